//! Inverses of power series.

use super::operand::Operand;
use crate::field::Field;
use crate::runtime::{Error, Result, check_allocation};

/// The first `len` coefficients of 1 / `series`, by Newton's iteration, in O(M(len)).
///
/// # Errors
/// [`Error::DivisionByZero`] if the constant term is zero or missing, and an error for a `len` that no memory
/// holds.
///
/// ```
/// use starshift::{field::{Field, Ntt63}, poly};
///
/// let one = Ntt63::from_u64(1);
/// assert_eq!(poly::series_inverse(&[one, -one, -one], 6)?, [1, 1, 2, 3, 5, 8].map(Ntt63::from_u64));
/// # Ok::<(), starshift::Error>(())
/// ```
pub fn series_inverse<F: Field>(series: &[F], len: usize) -> Result<Vec<F>> {
    let first = series.first().and_then(F::inverse).ok_or(Error::DivisionByZero)?;
    check_allocation::<F>(len)?;
    Ok(extend_inverse(series, first, len))
}

/// The inverse of `series`, given the inverse of its constant term.
pub(super) fn extend_inverse<F: Field>(series: &[F], first: F, len: usize) -> Vec<F> {
    let mut inverse = Vec::with_capacity(len.max(1));
    inverse.push(first);
    while inverse.len() < len {
        let known = inverse.len();
        let next = len.min(2 * known);
        let operand = Operand::new(&inverse, 2 * known);
        // series * inverse = 1 + X^known * error, and the wrap-around spoils only the known half.
        let product = operand.times(&series[..series.len().min(next)]);
        let correction = operand.times(&product[known..next]);
        inverse.resize(next, F::zero());
        F::sub_slices(&mut inverse[known..], &correction);
    }
    inverse.truncate(len);
    inverse
}
