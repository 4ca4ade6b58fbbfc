//! Kronecker substitution itself.
//!
//! Each element is a polynomial of d coefficients in some θ, so a polynomial over the field is one in X and θ.
//! Putting X = θ^s for a stride s ≥ 2d - 1 leaves one variable, and the products of elements do not overlap.

use num_traits::Zero;

use crate::field::Field;

/// A way to write the elements of `F` as short polynomials.
pub(in crate::field) trait Substitution<F: Field> {
    /// The field of their coefficients.
    type Base: Field;

    /// The number d of coefficients.
    fn degree(&self) -> usize;

    /// Writes an element's d coefficients to the start of `slot`, which is all zeros.
    fn pack(&self, element: &F, slot: &mut [Self::Base]);

    /// The value at θ of a polynomial of 2d - 1 coefficients.
    fn unpack(&self, slot: &[Self::Base]) -> F;

    /// The product of two polynomials, neither of them empty.
    fn multiply(&self, a: &[F], b: &[F]) -> Vec<F> {
        let stride = 2 * self.degree() - 1;
        self.unpack_all(&Self::Base::multiply(&self.pack_all(a, stride), &self.pack_all(b, stride)), stride)
    }

    /// The product modulo X^len - 1, if one cyclic product gives it more quickly than wrapping would.
    fn multiply_cyclic(&self, a: &[F], b: &[F], len: usize) -> Option<Vec<F>> {
        let stride = (2 * self.degree() - 1).next_power_of_two();
        (len.is_power_of_two() && a.len().max(b.len()) <= len && a.len() + b.len() > len).then(|| {
            let (a, b) = (self.pack_all(a, stride), self.pack_all(b, stride));
            self.unpack_all(&Self::Base::multiply_cyclic(&a, &b, len * stride), stride)
        })
    }

    fn pack_all(&self, elements: &[F], stride: usize) -> Vec<Self::Base> {
        let mut packed = vec![Self::Base::zero(); (elements.len() - 1) * stride + self.degree()];
        elements.iter().zip(packed.chunks_mut(stride)).for_each(|(element, slot)| self.pack(element, slot));
        packed
    }

    fn unpack_all(&self, packed: &[Self::Base], stride: usize) -> Vec<F> {
        packed.chunks_exact(stride).map(|slot| self.unpack(&slot[..2 * self.degree() - 1])).collect()
    }
}
