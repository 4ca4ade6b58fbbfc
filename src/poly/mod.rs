//! Dense polynomials over any [`Field`], as a [`Polynomial`] or as slices with the lowest coefficient first.
//!
//! Below, M(n) is the cost of one product of length n: O(n log n) operations over a field with roots
//! of unity, and quasi-linear over any other.

mod divider;
mod division;
mod euclid;
mod few_points;
mod leaves;
mod levels;
mod multiplier;
mod operand;
mod operators;
mod polynomial;
mod prepared;
mod roots;
mod series;
mod slices;
mod steps;
mod taylor;
#[cfg(test)]
mod tests;
mod tree;

pub(crate) use divider::{Divider, block_len};
pub(crate) use multiplier::Multiplier;
pub(crate) use operand::Operand;
pub(crate) use operators::operator;
pub use polynomial::Polynomial;
pub use prepared::PreparedMultiplier;
pub(crate) use roots::finite_basis;
pub use series::series_inverse;
pub(crate) use slices::{padded, reversed};
pub use tree::ProductTree;

use crate::field::Field;
use crate::runtime::{Result, ensure};

/// The product of two polynomials: `a.len() + b.len() - 1` coefficients, or none if either is empty.
/// Costs M(n).
///
/// ```
/// use starshift::{field::{Field, Ntt63}, poly};
///
/// let [a, b] = [[1, 2], [3, 4]].map(|p| p.map(Ntt63::from_u64));
/// assert_eq!(poly::product(&a, &b), [3, 10, 8].map(Ntt63::from_u64));
/// ```
pub fn product<F: Field>(a: &[F], b: &[F]) -> Vec<F> {
    F::multiply(a, b)
}

/// The coefficients of `long * short` to which every term of `short` contributes: those from
/// `short.len() - 1` to `long.len() - 1`. Costs one cyclic product of `long`'s length.
///
/// # Errors
/// [`Error::InvalidInput`](crate::Error::InvalidInput) if `short` is empty or longer than `long`.
///
/// ```
/// use starshift::{field::{Field, Ntt63}, poly};
///
/// let (long, short) = ([1, 2, 3].map(Ntt63::from_u64), [1, 10].map(Ntt63::from_u64));
/// assert_eq!(poly::middle_product(&long, &short)?, [12, 23].map(Ntt63::from_u64));
/// # Ok::<(), starshift::Error>(())
/// ```
pub fn middle_product<F: Field>(long: &[F], short: &[F]) -> Result<Vec<F>> {
    let (most, len) = (long.len(), short.len());
    ensure!((1..=most).contains(&len), "a middle product's short operand needs 1 to {most} terms, not {len}");
    Ok(slices::middle(long, short))
}

/// The values of a polynomial at `points`, in O(M(n) log n). To evaluate many polynomials at the same
/// points, keep a [`ProductTree`].
///
/// ```
/// use starshift::{field::{Field, Ntt63}, poly};
///
/// let (square, points) = ([0, 0, 1].map(Ntt63::from_u64), [3, 5].map(Ntt63::from_u64));
/// assert_eq!(poly::evaluate(&square, &points), [9, 25].map(Ntt63::from_u64));
/// ```
pub fn evaluate<F: Field>(coefficients: &[F], points: &[F]) -> Vec<F> {
    if coefficients.len().min(points.len()) <= few_points::FEW {
        return few_points::evaluate(coefficients, points);
    }
    ProductTree::new(points).evaluate(coefficients)
}

/// The `points.len()` coefficients of the polynomial that takes `values` at `points`, in O(M(n) log n).
///
/// # Errors
/// [`Error::InvalidInput`](crate::Error::InvalidInput) if two points are equal, or the lengths differ.
///
/// ```
/// use starshift::{field::{Field, Ntt63}, poly};
///
/// let (points, values) = ([1, 2].map(Ntt63::from_u64), [5, 7].map(Ntt63::from_u64));
/// assert_eq!(poly::interpolate(&points, &values)?, [3, 2].map(Ntt63::from_u64));
/// # Ok::<(), starshift::Error>(())
/// ```
pub fn interpolate<F: Field>(points: &[F], values: &[F]) -> Result<Vec<F>> {
    let is_small = points.len() == values.len() && (1..=few_points::FEW).contains(&points.len());
    let result = is_small.then(|| few_points::interpolate(points, values)).flatten();
    // The tree also says what is wrong with an input.
    result.map_or_else(|| ProductTree::new(points).interpolate(values), Ok)
}
