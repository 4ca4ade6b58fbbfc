//! Many products with one polynomial.

use super::multiplier::Multiplier;
use super::polynomial::Polynomial;
use crate::field::Field;
use crate::field::product::by_pieces;
use crate::runtime::{Result, check_allocation};

/// A polynomial that is ready to multiply others.
///
/// Over a field with [roots of unity](Field::two_adicity) or a [lifting](Field::lifting), its transform is kept, which
/// saves one of the three in every product. Over any other field a product costs as much as with `*`.
///
/// ```
/// use starshift::{poly::PreparedMultiplier, prelude::*};
///
/// let factor: Polynomial<_> = (1..=500).map(Ntt63::from).collect();
/// let other: Polynomial<_> = (7..400).map(Ntt63::from).collect();
/// assert_eq!(PreparedMultiplier::new(&factor, 400)?.multiply(&other), factor * other);
/// # Ok::<(), starshift::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct PreparedMultiplier<F>(Multiplier<F>);

impl<F: Field> PreparedMultiplier<F> {
    /// Prepares `factor` for polynomials of about `terms` terms. Longer ones are multiplied in pieces.
    ///
    /// # Errors
    /// If no memory holds that many terms.
    pub fn new(factor: &Polynomial<F>, terms: usize) -> Result<Self> {
        let (factor, terms) = (factor.coefficients(), terms.max(1));
        check_allocation::<F>(terms.saturating_add(factor.len()))?;
        // Each piece takes all the room that the transform has.
        let len = (terms + factor.len().saturating_sub(1)).next_power_of_two();
        Ok(Self(Multiplier::new(factor, len - factor.len().saturating_sub(1), len)))
    }

    /// The product with `other`.
    pub fn multiply(&self, other: &Polynomial<F>) -> Polynomial<F> {
        Polynomial::new(by_pieces(other.coefficients(), self.0.inputs, &|piece| self.0.apply(piece)))
    }
}
