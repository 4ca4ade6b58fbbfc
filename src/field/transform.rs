//! The description of a number-theoretic transform.

use super::traits::Field;
use crate::kernel::Direction;
use crate::runtime::{Result, ensure};

/// A transform between a polynomial's coefficients and its values at roots of unity.
///
/// Let ζ be the field's root of order 2n, a repeated square of [`Field::root_of_unity`], and rev the
/// reversal of log₂(2n) bits. Value i of the cyclic transform of length n is taken at ζ^rev(i), and of
/// the negacyclic one at ζ^rev(n + i). So the cyclic transform of length 2n is the cyclic transform
/// of the remainder modulo Xⁿ - 1, followed by the negacyclic one of the remainder modulo Xⁿ + 1.
///
/// ```
/// use starshift::field::{Direction, Field, Ntt63, Transform};
///
/// let mut block = [5, 3].map(Ntt63::from_u64);
/// Ntt63::transform(&mut block, Transform::cyclic(2, Direction::Forward))?;
/// assert_eq!(block, [8, 2].map(Ntt63::from_u64));
/// # Ok::<(), starshift::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Transform {
    /// The length of a block: a power of two.
    pub len: usize,
    /// Whether the nodes are the roots of X^len + 1, rather than of X^len - 1.
    pub negacyclic: bool,
    /// Whether the transform is the forward one or the inverse.
    pub direction: Direction,
}

impl Transform {
    /// The transform on the roots of X^len - 1.
    pub fn cyclic(len: usize, direction: Direction) -> Self {
        Self { len, negacyclic: false, direction }
    }

    /// The transform on the roots of X^len + 1.
    pub fn negacyclic(len: usize, direction: Direction) -> Self {
        Self { len, negacyclic: true, direction }
    }

    /// The transform whose matrix is the transpose of this one's.
    #[must_use]
    pub fn transposed(self) -> Self {
        Self { direction: self.direction.transposed(), ..self }
    }

    /// Checks that `F` can apply this transform to a slice of `elements` elements.
    ///
    /// # Errors
    /// [`Error::InvalidInput`](crate::Error::InvalidInput) if the length is no power of two, does not divide
    /// `elements`, or needs a root of unity that the field does not declare.
    pub fn check<F: Field>(self, elements: usize) -> Result<()> {
        let Self { len, .. } = self;
        let divides = len.is_power_of_two() && elements & (len - 1) == 0;
        ensure!(divides, "a transform's length, {len}, must be a power of two that divides {elements}");
        let log_order = len.ilog2() + u32::from(self.negacyclic);
        ensure!(
            log_order <= F::two_adicity(),
            "{} declares no root of unity of order 2^{log_order}: its `two_adicity` is {}",
            F::name(),
            F::two_adicity()
        );
        Ok(())
    }
}
