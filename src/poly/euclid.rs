//! Euclid's algorithm in quasi-linear time, and the minimal polynomial that it gives.
//!
//! The first quotients of two polynomials depend only on their leading halves. So the *half-gcd* finds the steps
//! that halve the degree by two recursive calls on polynomials of half the length, and applies them all at once.

use num_traits::{One, Zero};

use super::polynomial::Polynomial;
use crate::field::Field;

/// Polynomials of up to this many terms are reduced one division at a time.
const STEPWISE_LEN: usize = 64;

/// Two consecutive remainders, or two cofactors.
type Pair<F> = [Polynomial<F>; 2];

/// Some steps of Euclid's algorithm, as the two columns of the matrix that takes (a, b) to later remainders.
struct Steps<F>([Pair<F>; 2]);

impl<F: Field> Steps<F> {
    fn none() -> Self {
        Self([[Polynomial::one(), Polynomial::zero()], [Polynomial::zero(), Polynomial::one()]])
    }

    fn apply(&self, [a, b]: &Pair<F>) -> Pair<F> {
        let [of_a, of_b] = &self.0;
        [0, 1].map(|row| &of_a[row] * a + &of_b[row] * b)
    }

    /// These steps, and after them the `later` ones.
    fn then(&self, later: &Self) -> Self {
        Self(self.0.each_ref().map(|column| later.apply(column)))
    }

    /// Takes one more step on `pair`, whose second is not zero.
    fn divide(&mut self, pair: &mut Pair<F>) {
        let quotient = divide(pair);
        for column in &mut self.0 {
            column.swap(0, 1);
            column[1] = &column[1] - &quotient * &column[0];
        }
    }

    /// The steps from a and b, with deg a > deg b, to the first remainder whose degree is below half of a's.
    fn half_gcd(pair: &Pair<F>) -> Self {
        let half = pair[0].len() / 2;
        let top = |pair: &Pair<F>, from: usize| {
            pair.each_ref().map(|each| each.coefficients().iter().skip(from).cloned().collect())
        };
        if pair[0].len() <= STEPWISE_LEN || pair[1].len() <= half {
            let (mut steps, mut pair) = (Self::none(), pair.clone());
            while pair[1].len() > half {
                steps.divide(&mut pair);
            }
            return steps;
        }
        let mut steps = Self::half_gcd(&top(pair, half));
        let mut pair = steps.apply(pair);
        if pair[1].len() > half {
            steps.divide(&mut pair);
        }
        if pair[1].len() <= half {
            return steps;
        }
        // Cut so that halving what is left ends at the degree that we want.
        steps.then(&Self::half_gcd(&top(&pair, 2 * half + 1 - pair[0].len())))
    }
}

/// Replaces (a, b) by (b, a mod b), and returns the quotient. b must not be zero.
fn divide<F: Field>(pair: &mut Pair<F>) -> Polynomial<F> {
    let (quotient, remainder) = pair[0].div_rem(&pair[1]).expect("Euclid's algorithm stops at zero");
    pair[0] = std::mem::replace(&mut pair[1], remainder);
    quotient
}

impl<F: Field> Polynomial<F> {
    /// The monic greatest common divisor, in O(M(n) log n). That of two zeros is zero.
    #[must_use]
    pub fn gcd(&self, other: &Self) -> Self {
        let mut pair = [self.clone(), other.clone()];
        while !pair[1].is_zero() {
            divide(&mut pair);
            if pair[1].len() > STEPWISE_LEN {
                pair = Steps::half_gcd(&pair).apply(&pair);
            }
        }
        pair[0].monic()
    }

    /// The [`gcd`](Self::gcd) g, and the s and t of least degree with s · `self` + t · `other` = g, as
    /// (g, s, t). Takes O(M(n) log n).
    pub fn extended_gcd(&self, other: &Self) -> (Self, Self, Self) {
        let (mut pair, mut steps) = ([self.clone(), other.clone()], Steps::none());
        while !pair[1].is_zero() {
            steps.divide(&mut pair);
            if pair[1].len() > STEPWISE_LEN {
                let more = Steps::half_gcd(&pair);
                (pair, steps) = (more.apply(&pair), steps.then(&more));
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
        let mut steps = Steps::half_gcd(&pair);
        let mut pair = steps.apply(&pair);
        if pair[1].len() >= steps.0[1][1].len() {
            steps.divide(&mut pair);
        }
        steps.0[1][1].monic()
    }
}
