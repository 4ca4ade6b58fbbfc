//! Cheng's fields with the degree in the type.

use std::hash::{Hash, Hasher};

use generic_array::{ArrayLength, GenericArray};
use num_bigint::BigUint;
use num_traits::Zero;

use super::element::{self, Element, cheng_field};
use super::extension::{Extension, SCRATCH};
use crate::field::{Field, Liftable, ring_operators};

/// Cheng's field F_p\[X\]/(X^N - β), where p = N + 1 and β is the smallest primitive root modulo p.
///
/// X + 1 has order at least 2^p, so the field offers a large order at a small characteristic. The degree `N`
/// is a [`typenum`] number. A product of elements takes N² word operations, and polynomials are
/// multiplied by Kronecker substitution, as integers modulo a 50-bit NTT prime.
///
/// ```
/// use starshift::field::{Cheng, Field, typenum::U6};
///
/// let x = Cheng::<U6>::from_coefficients(&[0, 1]);
/// assert_eq!(x.pow(6), Cheng::from_u64(3));
/// assert_eq!(Cheng::<U6>::large_order_element(0).pow(117_648), Cheng::from_u64(1));
/// ```
///
/// Unless N + 1 is a prime from 7 to 1021, the type is rejected at compile time:
///
/// ```compile_fail
/// use starshift::field::{Cheng, Field, typenum::U8};
///
/// Cheng::<U8>::from_u64(1);
/// ```
pub struct Cheng<N: ArrayLength>(GenericArray<u16, N>);

impl<N: ArrayLength> Cheng<N> {
    const EXTENSION: &'static Extension = &Extension::new(N::USIZE);

    /// The value at X of the integer polynomial with these coefficients, lowest first and of any number.
    pub fn from_coefficients(coefficients: &[u64]) -> Self {
        let beta = Self::from_u64(Self::EXTENSION.beta.into());
        coefficients.chunks(N::USIZE).rev().fold(Self::zero(), |higher, turn| {
            let element = Self::with_coefficients(turn.iter().copied());
            if higher.is_zero() { element } else { higher * &beta + element }
        })
    }

    /// The `N` coefficients, lowest first, each in `0..p`.
    pub fn coefficients(&self) -> &[u16] {
        &self.0
    }
}

impl<N: ArrayLength> Element for Cheng<N> {
    fn extension() -> &'static Extension {
        Self::EXTENSION
    }

    fn zeros() -> Self {
        Self(GenericArray::default())
    }

    fn residues(&self) -> &[u16] {
        &self.0
    }

    fn residues_mut(&mut self) -> &mut [u16] {
        &mut self.0
    }
}

cheng_field!([N: ArrayLength] Cheng<N>, scratch: GenericArray::<[i16; SCRATCH], N>::default().as_flattened_mut());
crate::field_operators!([N: ArrayLength] Cheng<N>);

// Deriving these would ask the same traits of `N`, which `ArrayLength` does not promise.
impl<N: ArrayLength> Clone for Cheng<N> {
    fn clone(&self) -> Self {
        Self(self.0.clone())
    }
}

impl<N: ArrayLength> PartialEq for Cheng<N> {
    fn eq(&self, other: &Self) -> bool {
        self.0 == other.0
    }
}

impl<N: ArrayLength> Eq for Cheng<N> {}

impl<N: ArrayLength> Hash for Cheng<N> {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.0.hash(state);
    }
}
