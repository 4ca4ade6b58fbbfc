//! Euclid's algorithm in quasi-linear time, and the minimal polynomial that it gives.

use num_traits::Zero;

use super::polynomial::Polynomial;
use super::steps::{Pair, STEPWISE_DEGREES, Steps, divide};
use crate::field::Field;

/// A half-gcd pays on polynomials of more terms than this.
const STEPWISE_LEN: usize = 4 * STEPWISE_DEGREES;

/// The steps that take a quarter to a half of the degrees off a pair, if it is long and in order, and has any.
fn long_stride<F: Field>(pair: &Pair<F>) -> Option<Steps<F>> {
    let (len, other) = (pair[0].len(), pair[1].len());
    let degrees = (len / 4).next_power_of_two();
    (STEPWISE_LEN < other && other < len && len - other <= degrees).then(|| Steps::half_gcd(pair, degrees))
}

impl<F: Field> Polynomial<F> {
    /// The monic greatest common divisor, in O(M(n) log n). That of two zeros is zero.
    #[must_use]
    pub fn gcd(&self, other: &Self) -> Self {
        let mut pair = [self.clone(), other.clone()];
        while !pair[1].is_zero() {
            match long_stride(&pair) {
                Some(steps) => pair = steps.apply(&pair),
                None => divide(&mut pair, &mut []),
            }
        }
        pair[0].monic()
    }

    /// The [`gcd`](Self::gcd) g, and the s and t of least degree with s · `self` + t · `other` = g, as
    /// (g, s, t). Takes O(M(n) log n).
    pub fn extended_gcd(&self, other: &Self) -> (Self, Self, Self) {
        let (mut pair, mut steps) = ([self.clone(), other.clone()], Steps::none());
        while !pair[1].is_zero() {
            match long_stride(&pair) {
                Some(more) => (pair, steps) = (more.apply(&pair), steps.then(&more)),
                None => steps.divide(&mut pair),
            }
        }
        let (factor, [gcd, _], [[s, _], [t, _]]) = (pair[0].monic_factor(), pair, steps.0);
        (gcd.scaled(&factor), s.scaled(&factor), t.scaled(&factor))
    }

    /// The monic f of least degree with Σ f_j · sequence\[i + j\] = 0 wherever the sequence has those terms, in
    /// O(M(n) log n). It is unique if the sequence has at least twice as many terms as that degree.
    ///
    /// ```
    /// use starshift::prelude::*;
    ///
    /// let fibonacci = Polynomial::minimal_polynomial(&[1, 1, 2, 3, 5, 8].map(Ntt63::from));
    /// assert_eq!(fibonacci.coefficients(), [-Ntt63::one(), -Ntt63::one(), Ntt63::one()]);
    /// ```
    pub fn minimal_polynomial(sequence: &[F]) -> Self {
        // With the terms as the coefficients of S from the top down, f is a recurrence exactly if f · S modulo
        // X^n has a lower degree than f. The first such cofactor in Euclid's algorithm is the least.
        let power = sequence.iter().map(|_| F::zero()).chain([F::one()]).collect();
        let pair = [power, sequence.iter().rev().cloned().collect()];
        let mut steps = Steps::half_gcd(&pair, sequence.len() / 2);
        let mut pair = steps.apply(&pair);
        if pair[1].len() >= steps.0[1][1].len() {
            steps.divide(&mut pair);
        }
        steps.0[1][1].monic()
    }
}
