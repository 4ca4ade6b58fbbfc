//! Prony's method over any finite field: a polynomial of t terms and a huge degree, from 2t + 1 of its values.

use std::hash::Hash;

use starshift::field::Binary64;
use starshift::sparse::SparsePolynomial;
use starshift::{Result, prelude::*};

/// No exponent is above this.
const DEGREE: u64 = 1_000_000_000;

fn demonstrate<F: Arithmetic + Eq + Hash>() -> Result<()> {
    let hidden = [(0, 7), (1_234, 3), (999_999_999, 43)].map(|(exponent, value)| (exponent, F::from(value)));
    let function = |x: &[F]| hidden.iter().map(|(exponent, value)| x[0].pow(*exponent) * value).sum();
    let found = SparsePolynomial::interpolate(function, [DEGREE], 5)?;
    println!("{}: {found}", F::name());
    assert_eq!(found, SparsePolynomial::from_terms(hidden.map(|(exponent, value)| ([exponent], value))));
    Ok(())
}

fn main() -> Result<()> {
    demonstrate::<Ntt63>()?;
    demonstrate::<Bn254Scalar>()?;
    demonstrate::<Binary64>()?;
    ModP::with(1_000_000_007, demonstrate::<ModP>)??;
    ModP::with((1 << 61) - 1, demonstrate::<ModP>)?
}
