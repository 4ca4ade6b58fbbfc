//! Prony's method over any prime field: a polynomial of t terms and a large degree, from 2t of its values.

use std::iter::successors;

use starshift::Result;
use starshift::poly::ProductTree;
use starshift::prelude::*;

/// Exponents are below this.
const DEGREE_BOUND: u64 = 10_000;

/// The exponents and coefficients of a function that has at most `terms` terms.
fn interpolate<F: Arithmetic + Liftable>(function: impl Fn(&F) -> F, terms: usize) -> Result<Vec<(u64, F)>> {
    let omega = F::large_order_element(0);
    let powers = || successors(Some(F::one()), |power| Some(power.clone() * &omega));
    // The value at ω^i is Σ c (ω^e)^i, so the values obey a recurrence whose roots are the ω^e.
    let values: Vec<_> = powers().take(2 * terms).map(|point| function(&point)).collect();
    let roots = Polynomial::minimal_polynomial(&values).roots()?;
    let (exponents, nodes): (Vec<_>, Vec<_>) =
        (0..DEGREE_BOUND).zip(powers()).filter(|(_, power)| roots.contains(power)).unzip();
    let coefficients = ProductTree::new(&nodes).solve_power_sums(&values[..nodes.len()])?;
    Ok(exponents.into_iter().zip(coefficients).collect())
}

fn demonstrate<F: Arithmetic + Liftable>() -> Result<()> {
    let hidden = [(0, 7), (1_234, 3), (9_999, 42)].map(|(exponent, value)| (exponent, F::from(value)));
    let function = |x: &F| hidden.iter().map(|(exponent, value)| x.pow(*exponent) * value).sum();
    let found = interpolate(function, 5)?;
    let terms: Vec<_> = found.iter().map(|(exponent, value)| format!("{value}*X^{exponent}")).collect();
    println!("{}: {}", F::name(), terms.join(" + "));
    assert_eq!(found, hidden);
    Ok(())
}

fn main() -> Result<()> {
    demonstrate::<Ntt63>()?;
    demonstrate::<Bn254Scalar>()?;
    ModP::with(1_000_000_007, demonstrate::<ModP>)?
}
