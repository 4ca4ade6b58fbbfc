//! Division with remainder.

use super::divider::Divider;
use super::polynomial::Polynomial;
use super::slices::{padded, reversed};
use crate::field::{Field, defaults};
use crate::runtime::{Error, Result};

/// A quotient or divisor of up to this many terms is multiplied in full.
const SHORT_LEN: usize = 32;

impl<F: Field> Polynomial<F> {
    /// The quotient and the remainder, in O(M(n)).
    ///
    /// # Errors
    /// [`Error::DivisionByZero`] if the divisor is zero.
    pub fn div_rem(&self, divisor: &Self) -> Result<(Self, Self)> {
        let quotient = self.quotient(divisor)?;
        let remainder = self.remainder(quotient.coefficients(), divisor.coefficients());
        Ok((quotient, Self::new(remainder)))
    }

    /// What `quotient` times `divisor` leaves, from as little of that product as fixes it.
    fn remainder(&self, quotient: &[F], divisor: &[F]) -> Vec<F> {
        let degree = divisor.len() - 1;
        let lowest = |count: usize| {
            let mut terms = padded(self.coefficients(), count);
            F::sub_slices(
                &mut terms,
                &F::multiply(&quotient[..count.min(quotient.len())], &divisor[..count]),
            );
            terms
        };
        // The remainder survives wrapping around at its own length. A few terms more can be told apart afterwards.
        let len = (degree - degree / 5).next_power_of_two();
        let excess = degree.saturating_sub(len);
        if quotient.len().min(degree) <= SHORT_LEN || degree + quotient.len() <= len + 2 * excess {
            return lowest(degree);
        }
        let mut remainder = defaults::wrapped(self.coefficients(), len);
        F::sub_slices(&mut remainder, &F::multiply_cyclic(quotient, divisor, len));
        let lowest = lowest(excess);
        remainder.extend_from_within(..excess);
        F::sub_slices(&mut remainder[len..], &lowest);
        remainder[..excess].clone_from_slice(&lowest);
        remainder
    }

    /// Read from the top down, the quotient is that of two power series, and only their first terms matter.
    pub(super) fn quotient(&self, divisor: &Self) -> Result<Self> {
        let degree = divisor.degree().ok_or(Error::DivisionByZero)?;
        let len = self.len().saturating_sub(degree);
        if len == 0 {
            return Ok(Self::default());
        }
        let series = reversed(&divisor.coefficients()[divisor.len().saturating_sub(len)..]);
        let divider = Divider::new(&series, divisor.monic_factor(), len, len);
        Ok(Self::new(divider.apply_transposed(&self.coefficients()[degree..])))
    }
}
