//! A prime of any size, chosen at run time.

use std::fmt;
use std::hash::{Hash, Hasher};
use std::sync::Arc;

use num_bigint::{BigInt, BigUint};
use num_traits::Euclid;

use super::primality::check_prime;
use crate::field::group::{generator, prime_root_of_unity, prime_two_adicity};
use crate::field::{Field, Liftable, Lifting, multiply_cyclic_lifted, multiply_lifted, ring_operators};
use crate::runtime::{Result, scope};

/// The integers modulo a prime of any size that is chosen at run time, by [`BigModP::with`].
///
/// It is used as [`ModP`](super::ModP) is, and panics in the same cases. Its choice is independent of `ModP`'s.
///
/// ```
/// use starshift::prelude::*;
///
/// let mersenne = (BigUint::from(1u8) << 521) - 1u8;
/// BigModP::with(&mersenne, || assert_eq!(BigModP::from(2).pow(521), BigModP::one()))?;
/// # Ok::<(), starshift::Error>(())
/// ```
#[derive(Clone)]
pub struct BigModP {
    value: BigUint,
    prime: Arc<BigUint>,
}

/// The prime in scope.
#[derive(Clone)]
struct Chosen(Arc<BigUint>);

impl BigModP {
    /// Runs `body` with `prime` as the modulus. Calls may be nested.
    ///
    /// Below 2^81 the primality is proved. Above that **you vouch for it**: thirteen fixed rounds of the
    /// Miller-Rabin test refuse a mistyped number, but a composite can be built to pass them.
    ///
    /// # Errors
    /// [`InvalidInput`](crate::Error::InvalidInput) if it is shown not to be a prime.
    pub fn with<R>(prime: &BigUint, body: impl FnOnce() -> R) -> Result<R> {
        check_prime(prime)?;
        Ok(scope::with(Chosen(Arc::new(prime.clone())), body))
    }

    /// The residue, below the prime.
    pub fn value(&self) -> &BigUint {
        &self.value
    }

    fn chosen() -> Arc<BigUint> {
        scope::required::<Chosen>("no prime is chosen on this thread: call `BigModP::with`").0
    }

    /// The residue, which must be modulo `prime`.
    fn modulo(&self, prime: &Arc<BigUint>) -> &BigUint {
        assert!(self.prime == *prime, "an element modulo {} was used modulo {prime}", self.prime);
        &self.value
    }

    fn reduced(value: BigUint, prime: Arc<BigUint>) -> Self {
        Self { value: if value < *prime { value } else { value % &*prime }, prime }
    }
}

ring_operators!([] BigModP, |a, b|
    add: Self::reduced(a.value + b.modulo(&a.prime), a.prime),
    sub: Self::reduced(a.value + &*a.prime - b.modulo(&a.prime), a.prime),
    mul: Self::reduced(a.value * b.modulo(&a.prime), a.prime),
    zero: Self::from_u64(0), one: Self::from_u64(1), is_zero: a.value.is_zero());
crate::field_operators!(BigModP, without Display);

impl Field for BigModP {
    fn characteristic() -> BigUint {
        BigUint::clone(&Self::chosen())
    }

    fn from_u64(value: u64) -> Self {
        Self::reduced(value.into(), Self::chosen())
    }

    fn inverse(&self) -> Option<Self> {
        self.value.modinv(&self.prime).map(|value| Self { value, prime: Arc::clone(&self.prime) })
    }

    fn name() -> String {
        format!("F({})", Self::chosen())
    }

    fn from_integer(value: &BigInt) -> Self {
        let (_, residue) = value.rem_euclid(&Self::characteristic().into()).into_parts();
        Self::reduced(residue, Self::chosen())
    }

    /// The least integer that the small factors of p - 1 allow to be a primitive root, and then the integers after it.
    fn large_order_element(attempt: u32) -> Self {
        Self::from_u64(generator(&Self::characteristic()).0 + u64::from(attempt))
    }

    fn proven_order() -> BigUint {
        generator(&Self::characteristic()).1
    }

    fn two_adicity() -> u32 {
        prime_two_adicity::<Self>()
    }

    fn root_of_unity() -> Self {
        prime_root_of_unity(None)
    }

    fn prefers_transforms() -> bool {
        false
    }

    fn multiply(a: &[Self], b: &[Self]) -> Vec<Self> {
        multiply_lifted(a, b)
    }

    fn multiply_cyclic(a: &[Self], b: &[Self], len: usize) -> Vec<Self> {
        multiply_cyclic_lifted(a, b, len)
    }

    fn lifting() -> Option<Lifting<Self>> {
        Some(Lifting::new())
    }
}

impl Liftable for BigModP {
    fn lift(&self) -> Option<BigUint> {
        Some(self.modulo(&Self::chosen()).clone())
    }

    fn from_lifted_words(words: &[u64]) -> Self {
        let halves = words.iter().flat_map(|&word| [word as u32, (word >> 32) as u32]);
        Self::reduced(BigUint::new(halves.collect()), Self::chosen())
    }
}

impl PartialEq for BigModP {
    fn eq(&self, other: &Self) -> bool {
        self.value == *other.modulo(&self.prime)
    }
}

impl Eq for BigModP {}

impl Hash for BigModP {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.value.hash(state);
    }
}

impl fmt::Display for BigModP {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.value.fmt(formatter)
    }
}

impl fmt::Debug for BigModP {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, formatter)
    }
}
