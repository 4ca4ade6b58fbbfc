//! Inverses of power series.

use super::divider::Divider;
use crate::field::Field;
use crate::runtime::{Error, Result, check_allocation};

/// The first `len` coefficients of 1 / `series`, in O(M(len)).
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
    Ok(Divider::new(series, first, 1, len).into_inverse())
}
