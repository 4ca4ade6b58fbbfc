//! Plain fields of small prime order, for tests and examples.

use num_bigint::BigUint;

use super::group::generator;
use super::lifted::multiply_prime_field;
use super::operators::{ring_operators, word_field};
use super::{Field, Lifting, multiply_cyclic_lifted};
use crate::kernel::{ProductSum, inverse_modulo, is_prime};

/// The integers modulo a prime `P` below 2^32, with scalar arithmetic and no roots of unity on offer.
///
/// It drives generic code down the paths that [`Ntt`](super::Ntt) never takes. A `P` that is not
/// prime is rejected at compile time.
///
/// ```
/// use starshift::field::{Field, SmallPrime};
///
/// assert_eq!(SmallPrime::<7>::from_u64(3).inverse(), Some(SmallPrime::from_u64(5)));
/// ```
#[derive(Clone, Copy, Default, PartialEq, Eq, Hash)]
pub struct SmallPrime<const P: u32>(u32);

/// The integers modulo 1,000,003, whose only roots of unity of two-power order are 1 and -1.
pub type TestField = SmallPrime<1_000_003>;

impl<const P: u32> SmallPrime<P> {
    const MODULUS: u64 = {
        assert!(is_prime(P as u64), "SmallPrime needs a prime");
        P as u64
    };
}

word_field!(SmallPrime, u32, |a, b|
    add: Self::from_u64(u64::from(a.0) + u64::from(b.0)),
    sub: Self::from_u64(u64::from(a.0) + Self::MODULUS - u64::from(b.0)),
    mul: Self::from_u64(u64::from(a.0) * u64::from(b.0)));

impl<const P: u32> Field for SmallPrime<P> {
    fn characteristic() -> BigUint {
        P.into()
    }

    #[inline]
    fn from_u64(value: u64) -> Self {
        Self((value % Self::MODULUS) as u32)
    }

    fn inverse(&self) -> Option<Self> {
        (self.0 != 0).then(|| Self(inverse_modulo(self.0.into(), Self::MODULUS) as u32))
    }

    fn name() -> String {
        format!("F({P})")
    }

    /// The least primitive root, and then the integers after it.
    fn large_order_element(attempt: u32) -> Self {
        Self::from_u64(generator(&Self::characteristic()).0 + u64::from(attempt))
    }

    #[inline]
    fn dot(a: &[Self], b: &[Self]) -> Self {
        Self(ProductSum::of(a.iter().zip(b).map(|(x, y)| (x.0.into(), y.0.into()))).modulo(Self::MODULUS)
            as u32)
    }

    fn multiply(a: &[Self], b: &[Self]) -> Vec<Self> {
        multiply_prime_field(a, b)
    }

    fn multiply_cyclic(a: &[Self], b: &[Self], len: usize) -> Vec<Self> {
        multiply_cyclic_lifted(a, b, len)
    }

    fn lifting() -> Option<Lifting<Self>> {
        Some(Lifting::new())
    }
}
