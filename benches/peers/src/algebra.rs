//! The races against ark-poly's product and transform, and FLINT's products over the integers.

use std::collections::BTreeMap;

use ark_poly::{EvaluationDomain, Radix2EvaluationDomain};
use starshift::field::{Ark, Direction, Transform};
use starshift::prelude::*;
use starshift::sparse::SparsePolynomial;
use starshift::{convolution, poly};

use crate::flint::{self, Term};
use crate::measure::{Outcome, fastest, in_turns, print_row};
use crate::workloads::{elements, square, words};

pub fn ark() {
    let (a, b) = (elements::<Goldilocks>(1 << 20, 1), elements(1 << 20, 2));
    let [left, right] = [&a, &b].map(|ours| Goldilocks::to_polynomial(ours));
    // This is the product of ark-poly's `DensePolynomial`.
    let (want, theirs) = fastest(|| &left * &right);
    let (got, ours) = fastest(|| poly::product(&a, &b));
    assert!(Goldilocks::to_polynomial(&got) == want, "the products over Goldilocks differ");
    print_row("product over Goldilocks, 2^20", "ark-poly", theirs, ours);
    transforms(Goldilocks::one());
    transforms(Bn254Scalar::one());
}

/// Over the field of the argument. Ours leave the values in bit-reversed order.
fn transforms<F: ark_ff::PrimeField>(_: Ark<F>) {
    for log in [4, 8, 12, 16, 20] {
        let (mut ours, len) = (elements::<Ark<F>>(1 << log, 1), 1 << log);
        let domain = Radix2EvaluationDomain::<F>::new(len).expect("the field has the domain");
        let mut theirs: Vec<_> = ours.iter().map(|x| x.0).collect();
        let apply = |values: &mut [Ark<F>], direction| {
            Ark::transform(values, Transform::cyclic(len, direction)).expect("the field has the roots")
        };
        let (mut got, want) = (ours.clone(), domain.fft(&theirs));
        apply(&mut got, Direction::Forward);
        assert!(
            (0..len).all(|at| got[at].0 == want[at.reverse_bits() >> (usize::BITS - log)]),
            "the transforms differ"
        );
        let [want, got] = in_turns([&mut || domain.fft_in_place(&mut theirs), &mut || {
            apply(&mut ours, Direction::Forward)
        }]);
        print_row(&format!("transform, {}, 2^{log}", Ark::<F>::name()), "ark-poly", want, got);
        let [want, got] = in_turns([&mut || domain.ifft_in_place(&mut theirs), &mut || {
            apply(&mut ours, Direction::Inverse)
        }]);
        print_row(&format!("inverse, {}, 2^{log}", Ark::<F>::name()), "ark-poly", want, got);
    }
}

/// Dense products over the integers, by `Integers::convolve` and as sparse vectors by `convolution::convolve`.
pub fn integers() -> Outcome {
    const TERMS: [usize; 4] = [30, 1_000, 9_000, 100_000];
    println!("FLINT's time over ours, dense and as sparse vectors, at {TERMS:?} terms");
    for bits in [8, 20, 50, 64, 100, 200, 500, 1_000, 4_000, 30_000, 300_000_usize] {
        print!("{bits:>7} bits");
        for terms in TERMS.into_iter().filter(|terms| terms * bits <= 400_000_000) {
            let [a, b] = [1, 2].map(|seed| {
                let mut bytes = words(seed).flat_map(u64::to_le_bytes);
                let mut draw = || {
                    BigInt::from_signed_bytes_le(&Vec::from_iter(bytes.by_ref().take(bits.div_ceil(8) + 1)))
                };
                Vec::from_iter(
                    (0..terms).map(|_| draw() >> (8 + bits.next_multiple_of(8) - bits - 1) | BigInt::one()),
                )
            });
            let [x, y] = [&a, &b].map(|factor| Integers::from_iter(factor.iter().cloned()));
            let [u, v] = [&a, &b].map(|factor| Vec::from_iter((0..).zip(factor.iter().cloned())));
            let (mut dense, mut sparse) = (Ok(Integers::default()), Ok(Vec::new()));
            let ours: [&mut dyn FnMut(); 2] = [&mut || dense = x.convolve(&y), &mut || {
                sparse = convolution::convolve(&u, &v, &Options::new())
            }];
            let (want, [theirs, first, second]) = flint::dense([&a, &b], ours);
            assert!(dense?.iter().eq(want.iter().cloned()), "the dense products differ");
            assert!(
                sparse?.into_iter().eq((0..).zip(want).filter(|(_, x)| !x.is_zero())),
                "the sparse products differ"
            );
            print!("   {:5.2} {:5.2}", theirs / first, theirs / second);
        }
        println!();
    }
    Ok(())
}

pub fn sparse() -> Outcome {
    let on_lattice = |side| -> Vec<_> {
        square(side)
            .into_iter()
            .zip(words(side as u64))
            .map(|(index, word)| (vec![index as u64], (word % 1000) as i64 + 1))
            .collect()
    };
    race("lattices of 150² and 149² terms", [&on_lattice(150), &on_lattice(149)])?;

    // Fateman's benchmark: f (f + 1) with f = (1 + x + y + z + t)^20.
    let fateman = power(&[(0, 1, 1), (1, 1, 1), (2, 1, 1), (3, 1, 1)], 20);
    let mut plus_one = fateman.clone();
    plus_one[0].1 += 1;
    race("Fateman, power 20", [&fateman, &plus_one])?;

    // Pearce's benchmark: (1 + x + y + 2z² + 3t³ + 5u⁵)^12 (1 + u + t + 2z² + 3y³ + 5x⁵)^12.
    let left = power(&[(0, 1, 1), (1, 1, 1), (2, 2, 2), (3, 3, 3), (4, 5, 5)], 12);
    let right = power(&[(4, 1, 1), (3, 1, 1), (2, 2, 2), (1, 3, 3), (0, 5, 5)], 12);
    race("Pearce, power 12", [&left, &right])
}

/// Races the product of two polynomials in several variables.
fn race(name: &str, factors: [&[Term]; 2]) -> Outcome {
    let (exponents, coefficients, theirs) = flint::sparse(factors);
    let [f, g] = factors.map(|terms| {
        SparsePolynomial::from_terms(terms.iter().map(|(row, value)| (row.clone(), BigInt::from(*value))))
    });
    let (got, ours) = fastest(|| &f * &g);
    assert!(
        got.exponents() == exponents.into() && got.coefficients() == coefficients,
        "the products of {name} differ"
    );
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
