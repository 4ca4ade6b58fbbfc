//! Short products modulo a prime of one word, term by term, and the lengths up to which that is the quicker way.
//! Those were set with the peers' `dense` race.

use super::IN_FIELD_LEN;
use super::basis::Basis;
use crate::kernel::{Arithmetic, Backend, Method, ProductSum};

impl Basis {
    /// With no more terms than this, a product is not worth lifting.
    pub(super) const FEWEST_TERMS: usize = 8;

    /// The most terms of the shorter operand for which a product is quicker term by term.
    pub(super) fn schoolbook_len(&self) -> usize {
        match &self.modulus {
            Some(modulus) => modulus.schoolbook_len(true),
            None if self.width() == 1 => 48,
            None => IN_FIELD_LEN,
        }
    }

    /// Whether transforms of length `len` are quicker than this many products of two coefficients.
    pub(super) fn pays(&self, products: usize, len: usize) -> bool {
        len >= Method::SHORTEST && products / len > self.schoolbook_len() / 2
    }

    /// The product of two polynomials that are not empty, for a characteristic of one word.
    pub(super) fn schoolbook(&self, a: &[u64], b: &[u64]) -> Vec<u64> {
        if let Some(modulus) = &self.modulus {
            return Arithmetic { modulus, backend: Backend::active() }.schoolbook(a, b);
        }
        let coefficient = |power: usize| {
            let (first, last) = (power.saturating_sub(b.len() - 1), power.min(a.len() - 1));
            let terms = a[first..=last].iter().zip(b[power - last..=power - first].iter().rev());
            ProductSum::of(terms.map(|(&x, &y)| (x, y))).modulo(self.characteristic[0])
        };
        (0..a.len() + b.len() - 1).map(coefficient).collect()
    }
}
