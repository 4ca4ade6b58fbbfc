//! Division with remainder.

use super::divider::Divider;
use super::polynomial::Polynomial;
use super::slices::reversed;
use crate::field::{Field, defaults};
use crate::runtime::{Error, Result};

/// A quotient or divisor of up to this many terms is quicker by long division.
const LONG_DIVISION_LEN: usize = 32;

impl<F: Field> Polynomial<F> {
    /// The quotient and the remainder, in O(M(n)).
    ///
    /// # Errors
    /// [`Error::DivisionByZero`] if the divisor is zero.
    pub fn div_rem(&self, divisor: &Self) -> Result<(Self, Self)> {
        let quotient = self.quotient(divisor)?;
        // The remainder is shorter than the divisor, so it survives wrapping around at that length.
        let len = (divisor.len() - 1).next_power_of_two();
        let mut remainder = defaults::wrapped(self.coefficients(), len);
        let product = if quotient.len().min(divisor.len()) <= LONG_DIVISION_LEN {
            defaults::wrapped(&F::multiply(quotient.coefficients(), divisor.coefficients()), len)
        } else {
            F::multiply_cyclic(quotient.coefficients(), divisor.coefficients(), len)
        };
        F::sub_slices(&mut remainder, &product);
        Ok((quotient, Self::new(remainder)))
    }

    /// Read from the top down, the quotient is that of two power series, and only their first terms matter.
    pub(super) fn quotient(&self, divisor: &Self) -> Result<Self> {
        let degree = divisor.degree().ok_or(Error::DivisionByZero)?;
        let len = self.len().saturating_sub(degree);
        if len == 0 {
            return Ok(Self::default());
        }
        let factor = divisor.monic_factor();
        let mut series = reversed(&divisor.coefficients()[divisor.len().saturating_sub(len)..]);
        F::scale_slice(&mut series, &factor);
        let mut quotient = reversed(&self.coefficients()[degree..]);
        if series.len() <= LONG_DIVISION_LEN {
            for done in 1..len {
                let term = quotient[done - 1].clone();
                for (rest, next) in quotient[done..].iter_mut().zip(&series[1..]) {
                    *rest = rest.clone() - term.clone() * next.clone();
                }
            }
        } else {
            quotient = Divider::new(&series, len, len).apply(&quotient);
        }
        quotient.reverse();
        Ok(Self::new(quotient).scaled(&factor))
    }
}
