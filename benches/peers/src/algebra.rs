//! The races against ark-poly's product and FLINT's sparse one.

use std::collections::BTreeMap;

use starshift::field::ark::Goldilocks;
use starshift::{Options, convolution, poly};

use crate::flint::{self, Term};
use crate::measure::{Outcome, fastest, print_row};
use crate::workloads::{elements, square, words};

pub fn goldilocks() {
    let (a, b) = (elements::<Goldilocks>(1 << 20, 1), elements(1 << 20, 2));
    let [left, right] = [&a, &b].map(|ours| Goldilocks::to_polynomial(ours));
    // This is the product of ark-poly's `DensePolynomial`.
    let (want, theirs) = fastest(|| &left * &right);
    let (got, ours) = fastest(|| poly::product(&a, &b));
    assert!(Goldilocks::to_polynomial(&got) == want, "the products over Goldilocks differ");
    print_row("product over Goldilocks, 2^20", "ark-poly", theirs, ours);
}

pub fn sparse() -> Outcome {
    let on_lattice = |side| -> Vec<_> {
        square(side)
            .into_iter()
            .zip(words(side as u64))
            .map(|(index, word)| (vec![index as u64], (word % 1000) as i64 + 1))
            .collect()
    };
    race("lattices of 150² and 149² terms", [&on_lattice(150), &on_lattice(149)], 0)?;

    // Fateman's benchmark: f (f + 1) with f = (1 + x + y + z + t)^20.
    let fateman = power(&[(0, 1, 1), (1, 1, 1), (2, 1, 1), (3, 1, 1)], 20);
    let mut plus_one = fateman.clone();
    plus_one[0].1 += 1;
    race("Fateman, power 20", [&fateman, &plus_one], 41)?;

    // Pearce's benchmark: (1 + x + y + 2z² + 3t³ + 5u⁵)^12 (1 + u + t + 2z² + 3y³ + 5x⁵)^12.
    let left = power(&[(0, 1, 1), (1, 1, 1), (2, 2, 2), (3, 3, 3), (4, 5, 5)], 12);
    let right = power(&[(4, 1, 1), (3, 1, 1), (2, 2, 2), (1, 3, 3), (0, 5, 5)], 12);
    race("Pearce, power 12", [&left, &right], 73)
}

/// Races the product of two polynomials in several variables. Starshift takes one index per term, so the
/// exponents become its digits, in a `radix` above the product's degrees.
fn race(name: &str, factors: [&[Term]; 2], radix: i128) -> Outcome {
    let index =
        |exponents: &[u64]| exponents.iter().fold(0, |high, &exponent| high * radix + i128::from(exponent));
    let (want, theirs) = flint::sparse(factors, index);
    let [x, y]: [Vec<_>; 2] =
        factors.map(|terms| terms.iter().map(|(exponents, value)| (index(exponents), *value)).collect());
    let (got, ours) = fastest(|| convolution::convolve(&x, &y, &Options::new()));
    assert!(got?.iter().eq(want.iter().rev()), "the products of {name} differ");
    print_row(&format!("sparse, {name}"), "FLINT", theirs, ours);
    Ok(())
}

/// (1 + Σ coefficient · variable^degree)^`exponent`, from triples in the order variable, degree, coefficient.
fn power(summands: &[(usize, u64, i64)], exponent: u32) -> Vec<Term> {
    let mut terms = BTreeMap::from([(vec![0; summands.len()], 1)]);
    for _ in 0..exponent {
        for (exponents, value) in terms.clone() {
            for &(variable, degree, coefficient) in summands {
                let mut raised = exponents.clone();
                raised[variable] += degree;
                *terms.entry(raised).or_default() += value * coefficient;
            }
        }
    }
    terms.into_iter().collect()
}
