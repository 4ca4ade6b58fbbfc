//! The paper's *Constructing Large-Order Elements*: extension fields in which X + 1 provably has a large order.

mod extension;
#[cfg(test)]
mod tests;

use std::fmt;
use std::hash::{Hash, Hasher};

use generic_array::{ArrayLength, GenericArray};
use num_bigint::BigUint;
use num_traits::Zero;

use self::extension::{Extension, SCRATCH};
use super::product::{by_length, by_pieces, schoolbook, wrapped};
use super::{Field, Liftable, Ntt63, ring_operators};

/// Operands up to this length are multiplied faster term by term.
const SCHOOLBOOK_LEN: usize = 3;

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
            let mut element = Self::zero();
            element.0.iter_mut().zip(turn).for_each(|(x, &value)| *x = Self::residue(value));
            if higher.is_zero() { element } else { higher * beta.clone() + element }
        })
    }

    /// The `N` coefficients, lowest first, each in `0..p`.
    pub fn coefficients(&self) -> &[u16] {
        &self.0
    }

    fn changed(mut self, change: impl FnOnce(&mut [u16])) -> Self {
        change(&mut self.0);
        self
    }

    fn residue(value: u64) -> u16 {
        (value % u64::from(Self::EXTENSION.prime)) as u16
    }

    fn packed(elements: &[Self], stride: usize) -> Vec<Ntt63> {
        Extension::pack(&mut elements.iter().map(Self::coefficients), elements.len(), stride)
    }

    fn unpacked(words: &[Ntt63], stride: usize) -> Vec<Self> {
        let mut elements = vec![Self::zero(); words.len() / stride];
        for (element, slot) in elements.iter_mut().zip(words.chunks_exact(stride)) {
            Self::EXTENSION.unpack(slot, &mut element.0);
        }
        elements
    }

    /// The product by Kronecker substitution, with no more than `capacity` terms summed in one word.
    fn substituted_product(a: &[Self], b: &[Self], capacity: usize) -> Vec<Self> {
        let (short, long) = by_length(a, b);
        if short.len() > capacity {
            return by_pieces(short, capacity, &|piece| Self::substituted_product(piece, long, capacity));
        }
        let stride = 2 * N::USIZE - 1;
        let product = Ntt63::multiply(&Self::packed(a, stride), &Self::packed(b, stride));
        Self::unpacked(&product, stride)
    }
}

impl<N: ArrayLength> Field for Cheng<N> {
    fn characteristic() -> BigUint {
        Self::EXTENSION.prime.into()
    }

    fn from_u64(value: u64) -> Self {
        let mut element = Self::zero();
        element.0[0] = Self::residue(value);
        element
    }

    fn inverse(&self) -> Option<Self> {
        let mut inverse = self.clone();
        Self::EXTENSION.invert(&mut inverse.0).map(|()| inverse)
    }

    fn name() -> String {
        format!("F({}^{})", Self::EXTENSION.prime, N::USIZE)
    }

    /// X + 1, and then that plus X² times the polynomial whose coefficients are the digits of `attempt`.
    fn large_order_element(attempt: u32) -> Self {
        let (mut element, mut rest) = (Self::zero(), attempt.into());
        element.0[..2].fill(1);
        for x in &mut element.0[2..] {
            (*x, rest) = (Self::residue(rest), rest / u64::from(Self::EXTENSION.prime));
        }
        element
    }

    fn proven_order() -> BigUint {
        BigUint::ONE << Self::EXTENSION.prime
    }

    fn add_slices(target: &mut [Self], other: &[Self]) {
        target.iter_mut().zip(other).for_each(|(x, y)| Self::EXTENSION.add(&mut x.0, &y.0));
    }

    fn sub_slices(target: &mut [Self], other: &[Self]) {
        target.iter_mut().zip(other).for_each(|(x, y)| Self::EXTENSION.sub(&mut x.0, &y.0));
    }

    fn multiply(a: &[Self], b: &[Self]) -> Vec<Self> {
        if a.len().min(b.len()) <= SCHOOLBOOK_LEN {
            return schoolbook(a, b);
        }
        Self::substituted_product(a, b, Self::EXTENSION.capacity())
    }

    fn multiply_cyclic(a: &[Self], b: &[Self], len: usize) -> Vec<Self> {
        let (short, long) = by_length(a, b);
        let fits = (SCHOOLBOOK_LEN + 1..=Self::EXTENSION.capacity()).contains(&short.len());
        if !fits || !len.is_power_of_two() || long.len() > len || a.len() + b.len() <= len {
            return wrapped(&Self::multiply(a, b), len);
        }
        let stride = (2 * N::USIZE - 1).next_power_of_two();
        let product =
            Ntt63::multiply_cyclic(&Self::packed(a, stride), &Self::packed(b, stride), len * stride);
        Self::unpacked(&product, stride)
    }
}

impl<N: ArrayLength> Liftable for Cheng<N> {
    fn lift(&self) -> Option<BigUint> {
        self.0[1..].iter().all(Zero::is_zero).then(|| self.0[0].into())
    }

    fn lift_words(&self, words: &mut [u64]) -> bool {
        words.iter_mut().take(1).for_each(|word| *word = self.0[0].into());
        self.0[1..].iter().all(Zero::is_zero)
    }
}

ring_operators!([N: ArrayLength] Cheng<N>, |a, b|
    add: a.changed(|a| Self::EXTENSION.add(a, &b.0)),
    sub: a.changed(|a| Self::EXTENSION.sub(a, &b.0)),
    mul: a.changed(|a| Self::EXTENSION.multiply(a, &b.0, GenericArray::<[i16; SCRATCH], N>::default().as_flattened_mut())),
    zero: Self(GenericArray::default()), one: Self::from_u64(1), is_zero: a.0.iter().all(Zero::is_zero));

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

/// The coefficients, lowest first, up to the last that is not zero.
impl<N: ArrayLength> fmt::Debug for Cheng<N> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0[..=self.0.iter().rposition(|&x| x != 0).unwrap_or(0)].fmt(formatter)
    }
}
