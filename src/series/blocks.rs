//! Steps that the functions on series share.

use crate::field::Field;
use crate::poly::padded;

/// Up to this many terms are quicker one at a time than in blocks. It was set with the peers' `series` race.
pub(super) const TERMWISE_LEN: usize = 128;

/// At most the first `len` coefficients.
pub(super) fn head<F>(series: &[F], len: usize) -> &[F] {
    &series[..len.min(series.len())]
}

/// The first `len` coefficients of a product.
pub(super) fn product<F: Field>(a: &[F], b: &[F], len: usize) -> Vec<F> {
    let mut product = F::multiply(head(a, len), head(b, len));
    product.resize(len, F::zero());
    product
}

/// The first `len` coefficients of X^`power` times the series.
pub(super) fn raised<F: Field>(series: &[F], power: usize, len: usize) -> Vec<F> {
    let mut result = vec![F::zero(); power.min(len)];
    result.extend(padded(series, len - result.len()));
    result
}

/// X times the derivative: each coefficient times its power.
pub(super) fn weighted_by_power<F: Field>(series: &[F]) -> Vec<F> {
    let mut result = Vec::from_iter((0..series.len() as u64).map(F::from_u64));
    F::mul_slices(&mut result, series);
    result
}
