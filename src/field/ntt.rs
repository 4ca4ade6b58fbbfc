//! Word-sized primes as fields, with every fast path on the kernel.

use num_bigint::{BigInt, BigUint, Sign};

use super::lifted::multiply_prime_field;
use super::operators::{ring_operators, word_field};
use super::{Field, Lifting, Transform, defaults, multiply_cyclic_lifted};
use crate::kernel::{Backend, Method, Ntt};
use crate::runtime::Result;

/// The integers modulo 63·2^44 + 1: the default field.
pub type Ntt63 = Ntt<{ (63 << 44) + 1 }>;
/// The integers modulo 247·2^42 + 1.
pub type Ntt247 = Ntt<{ (247 << 42) + 1 }>;
/// The integers modulo 207·2^42 + 1.
pub type Ntt207 = Ntt<{ (207 << 42) + 1 }>;

word_field!(Ntt, u64, |a, b|
    add: Self(Self::modulus().add(a.0, b.0)), sub: Self(Self::modulus().sub(a.0, b.0)), mul: Self(Self::modulus().mul(a.0, b.0)));

impl<const P: u64> Ntt<P> {
    /// [`Field::transform`] on a chosen back end, for comparing them.
    ///
    /// # Errors
    /// Those of [`Transform::check`].
    pub fn transform_on(backend: Backend, blocks: &mut [Self], transform: Transform) -> Result<()> {
        transform.check::<Self>(blocks.len())?;
        let Transform { len, negacyclic, direction } = transform;
        if !blocks.is_empty() {
            Self::with_tables(|prime| {
                prime.transform(backend, Self::words_mut(blocks), len, negacyclic, direction)
            });
        }
        Ok(())
    }

    fn product(method: Method, a: &[Self], b: &[Self], len: usize) -> Vec<Self> {
        Self::from_words(Self::with_tables(|prime| {
            prime.product(Backend::active(), method, [a, b].map(Self::words), len)
        }))
    }

    /// The words of `target`, up to the end of an operand of length `len`.
    #[inline]
    fn clipped(target: &mut [Self], len: usize) -> &mut [u64] {
        let len = len.min(target.len());
        Self::words_mut(&mut target[..len])
    }
}

impl<const P: u64> Field for Ntt<P> {
    fn characteristic() -> BigUint {
        Self::modulus().value.into()
    }

    #[inline]
    fn from_u64(value: u64) -> Self {
        let prime = Self::modulus().value;
        Self(if value < prime { value } else { value % prime })
    }

    fn from_integer(value: &BigInt) -> Self {
        let magnitude = Self(Self::modulus().reduce(value.iter_u64_digits()));
        if value.sign() == Sign::Minus { -magnitude } else { magnitude }
    }

    fn inverse(&self) -> Option<Self> {
        (self.0 != 0).then(|| Self(Self::modulus().inverse(self.0)))
    }

    fn name() -> String {
        format!("F({}*2^{}+1)", (Self::modulus().value - 1) >> Self::two_adicity(), Self::two_adicity())
    }

    /// The smallest generator, and then the integers after it.
    fn large_order_element(attempt: u32) -> Self {
        Self::from_u64(Self::with_tables(|prime| prime.generator) + u64::from(attempt))
    }

    fn proven_order() -> BigUint {
        (Self::modulus().value - 1).into()
    }

    fn two_adicity() -> u32 {
        Self::modulus().two_adicity()
    }

    fn root_of_unity() -> Self {
        Self(Self::with_tables(|prime| prime.root(Self::two_adicity())))
    }

    #[inline]
    fn add_slices(target: &mut [Self], other: &[Self]) {
        Self::modulus().arithmetic().add(Self::clipped(target, other.len()), Self::words(other));
    }

    #[inline]
    fn sub_slices(target: &mut [Self], other: &[Self]) {
        Self::modulus().arithmetic().sub(Self::clipped(target, other.len()), Self::words(other));
    }

    #[inline]
    fn mul_slices(target: &mut [Self], other: &[Self]) {
        Self::modulus().arithmetic().mul(Self::clipped(target, other.len()), Self::words(other));
    }

    #[inline]
    fn mul_add_slices(target: &mut [Self], a: &[Self], b: &[Self]) {
        let target = Self::clipped(target, a.len().min(b.len()));
        Self::modulus().arithmetic().mul_add(target, Self::words(a), Self::words(b));
    }

    #[inline]
    fn scale_slice(target: &mut [Self], factor: &Self) {
        Self::modulus().arithmetic().scale(Self::words_mut(target), factor.0);
    }

    #[inline]
    fn add_scaled_slice(target: &mut [Self], other: &[Self], factor: &Self) {
        Self::modulus().arithmetic().add_scaled(
            Self::clipped(target, other.len()),
            Self::words(other),
            factor.0,
        );
    }

    #[inline]
    fn dot(a: &[Self], b: &[Self]) -> Self {
        Self(Self::modulus().arithmetic().dot(Self::words(a), Self::words(b)))
    }

    fn transform(blocks: &mut [Self], transform: Transform) -> Result<()> {
        Self::transform_on(Backend::active(), blocks, transform)
    }

    fn multiply(a: &[Self], b: &[Self]) -> Vec<Self> {
        let (terms, modulus) = (a.len().min(b.len()), Self::modulus());
        let is_long = terms > modulus.schoolbook_len(false);
        match is_long.then(|| modulus.product_method(Backend::active(), a.len(), b.len())).flatten() {
            Some(method) => Self::product(method, a, b, a.len() + b.len() - 1),
            None if terms > modulus.schoolbook_len(true) => multiply_prime_field(a, b),
            None => Self::from_words(Self::modulus().arithmetic().schoolbook(Self::words(a), Self::words(b))),
        }
    }

    fn multiply_cyclic(a: &[Self], b: &[Self], len: usize) -> Vec<Self> {
        let has_roots = defaults::has_transform::<Self>(len);
        match has_roots.then(|| Self::modulus().cyclic_method(Backend::active(), len)).flatten() {
            Some(method) => Self::product(method, a, b, len),
            None if a.len().max(b.len()) <= len.min(Self::modulus().schoolbook_len(!has_roots)) => {
                defaults::wrapped(&Self::multiply(a, b), len)
            }
            None if has_roots => defaults::multiply_cyclic(a, b, len),
            None => multiply_cyclic_lifted(a, b, len),
        }
    }

    fn lifting() -> Option<Lifting<Self>> {
        Some(Lifting::new())
    }
}
