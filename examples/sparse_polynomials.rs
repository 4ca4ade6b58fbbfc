//! Sparse polynomials in several variables: a product, some coefficients without the rest, and interpolation.

use starshift::sparse::SparsePolynomial;
use starshift::{Result, prelude::*};

fn main() -> Result<()> {
    let options = Options::new();
    let [x, y, z, t] = [0, 1, 2, 3].map(SparsePolynomial::<BigInt>::variable);
    let f = (SparsePolynomial::one() + &x + &y + &z + &t).pow(12, &options)?;
    let square = &f * &f;
    println!("(1 + x + y + z + t)^24 has {} terms.", square.terms().len());
    assert_eq!(square.evaluate(&[1, 1, 1, 1].map(BigInt::from))?, BigInt::from(5).pow(24));
    println!("Below degree 2 it is {}.", f.truncated_product(&f, 2, &options)?);

    let wanted = [[5, 5, 5, 5], [24, 0, 0, 0], [20, 0, 0, 5]];
    let chosen = f.coefficients_of_product(&f, wanted, &options)?;
    println!("Its coefficients at {wanted:?} are {chosen:?}, which takes no whole product.");
    assert_eq!(chosen, wanted.map(|exponents| square.coefficient(exponents)));

    // Exponents never overflow, and may be negative.
    let huge = x.pow(u64::MAX, &options)?.pow(u64::MAX, &options)?
        + SparsePolynomial::from_terms([([0, -1], BigInt::one())]);
    println!("({huge})^2 = {}", &huge * &huge);

    // A determinant of three rows, from 13 of its values.
    let vandermonde = |v: &[Goldilocks]| (v[1] - v[0]) * (v[2] - v[0]) * (v[2] - v[1]);
    let found = SparsePolynomial::interpolate(vandermonde, [1_000; 3], 6)?;
    let expanded = (&y - &x) * (&z - &x) * (&z - &y);
    println!("Interpolation finds {expanded}.");
    assert_eq!(found, expanded.map(Goldilocks::from_integer));
    Ok(())
}
