//! The Taylor shift.

use std::iter::successors;

use super::polynomial::Polynomial;
use crate::field::Field;

/// Polynomials of up to this many terms are shifted by Horner's rule.
const HORNER_LEN: usize = 16;

impl<F: Field> Polynomial<F> {
    /// The Taylor shift f(X + `offset`), in O(M(n)) if the characteristic is above the degree, and otherwise in O(M(n) log n).
    #[must_use]
    pub fn taylor_shift(&self, offset: &F) -> Self {
        // In characteristic 0 the factorials would be far larger than the result.
        if self.len() > HORNER_LEN && F::characteristic() >= self.len().into() {
            return Self::new(by_factorials(self.coefficients(), offset));
        }
        // Entry i is (X + offset)^(2^i).
        let mut powers = vec![vec![offset.clone(), F::one()]];
        while 1 << powers.len() < self.len() {
            let last = &powers[powers.len() - 1];
            powers.push(F::multiply(last, last));
        }
        Self::new(shifted(self.coefficients(), offset, &powers))
    }
}

/// By the binomial theorem, k! times coefficient k of the shift is Σ (i! fᵢ) · offset^(i - k) / (i - k)!, which is one product.
fn by_factorials<F: Field>(coefficients: &[F], offset: &F) -> Vec<F> {
    let len = coefficients.len();
    let running_product = |first: F, factors: &mut dyn Iterator<Item = u64>| {
        Vec::from_iter(successors(Some(first), |last| Some(last.clone() * F::from_u64(factors.next()?))))
    };
    let mut weighted = running_product(F::one(), &mut (1..len as u64));
    let last = weighted[len - 1].inverse().expect("no factor reaches the characteristic");
    let mut inverses = running_product(last, &mut (1..len as u64).rev());
    inverses.reverse();
    F::mul_slices(&mut weighted, coefficients);
    weighted.reverse();

    let (mut exponential, mut step) = (vec![F::one()], offset.clone());
    while exponential.len() < len {
        let known = exponential.len();
        exponential.extend_from_within(..known.min(len - known));
        F::scale_slice(&mut exponential[known..], &step);
        step = step.clone() * step;
    }
    F::mul_slices(&mut exponential, &inverses);

    let mut result = F::multiply(&weighted, &exponential);
    result.truncate(len);
    result.reverse();
    F::mul_slices(&mut result, &inverses);
    result
}

/// If f = low + X^k · high, then its shift is that of low, plus (X + offset)^k times that of high.
fn shifted<F: Field>(coefficients: &[F], offset: &F, powers: &[Vec<F>]) -> Vec<F> {
    if coefficients.len() <= HORNER_LEN {
        let mut result = coefficients.to_vec();
        for done in 1..result.len() {
            for term in (done..result.len()).rev() {
                result[term - 1] = result[term - 1].clone() + offset.clone() * result[term].clone();
            }
        }
        return result;
    }
    let level = (coefficients.len() - 1).ilog2() as usize;
    let (low, high) = coefficients.split_at(1 << level);
    let mut result = F::multiply(&shifted(high, offset, powers), &powers[level]);
    F::add_slices(&mut result, &shifted(low, offset, powers));
    result
}
