//! Inverting many elements at once.

use super::traits::Field;
use crate::runtime::{Error, Result};

/// The inverse of every element, for one inversion and three products each.
///
/// # Errors
/// [`Error::DivisionByZero`] if an element is zero.
///
/// ```
/// use starshift::field::{SmallPrime, batch_inverse};
///
/// assert_eq!(batch_inverse(&[2, 3, 6].map(SmallPrime::<7>::from))?, [4, 5, 6].map(SmallPrime::from));
/// # Ok::<(), starshift::Error>(())
/// ```
pub fn batch_inverse<F: Field>(values: &[F]) -> Result<Vec<F>> {
    if values.len() <= 1 {
        return values.iter().map(|value| value.inverse().ok_or(Error::DivisionByZero)).collect();
    }
    // 1/a = b/(ab) and 1/b = a/(ab), on whole halves so that vector arithmetic can do it.
    let (low, high) = values.split_at(values.len().div_ceil(2));
    let mut products = low.to_vec();
    F::mul_slices(&mut products, high);
    let mut inverses = batch_inverse(&products)?;
    inverses.extend_from_within(..high.len());
    F::mul_slices(&mut inverses[..low.len()], high);
    F::mul_slices(&mut inverses[low.len()..], low);
    Ok(inverses)
}
