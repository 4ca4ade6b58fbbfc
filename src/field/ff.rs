//! The adapter for the prime fields of the crate `ff`.

use std::fmt;
use std::hash::{Hash, Hasher};

use ::ff::PrimeField;
use num_bigint::BigUint;

use super::group::{prime_root_of_unity, prime_two_adicity};
use super::lifted::multiply_prime_field;
use super::{Field, Liftable, Lifting, multiply_cyclic_lifted, ring_operators};

/// Any [`ff::PrimeField`](PrimeField) as a [`Field`], behind the feature `ff`. Products go through NTT primes,
/// as in [`multiply_lifted`](super::multiply_lifted).
///
/// Nothing in this crate runs in constant time, so keep secrets out of it.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub struct Ff<F: PrimeField>(pub F);

ring_operators!([F: PrimeField] Ff<F>, |a, b|
    add: Self(a.0 + b.0), sub: Self(a.0 - b.0), mul: Self(a.0 * b.0),
    zero: Self(F::ZERO), one: Self(F::ONE), is_zero: a.0.is_zero_vartime());
crate::field_operators!([F: PrimeField] Ff<F>);

impl<F: PrimeField> Ff<F> {
    /// The integer below the prime. `ff` leaves the encoding open, so that of a known value is looked at.
    fn integer(self) -> BigUint {
        let (sample, bytes) = (F::from(0x0102).to_repr(), self.0.to_repr());
        let decodings = [BigUint::from_bytes_le, BigUint::from_bytes_be];
        if let Some(decode) = decodings.iter().find(|decode| decode(sample.as_ref()) == 0x0102u16.into()) {
            return decode(bytes.as_ref());
        }
        // Any other encoding: take off the lowest bit, and halve.
        let (mut integer, mut rest) = (BigUint::ZERO, self.0);
        for bit in 0..F::NUM_BITS {
            let is_odd = bool::from(rest.is_odd());
            integer.set_bit(bit.into(), is_odd);
            rest = (rest - F::from(is_odd.into())) * F::TWO_INV;
        }
        integer
    }
}

impl<F: PrimeField> Field for Ff<F> {
    fn characteristic() -> BigUint {
        Self(-F::ONE).integer() + 1u8
    }

    fn from_u64(value: u64) -> Self {
        Self(F::from(value))
    }

    fn inverse(&self) -> Option<Self> {
        self.0.invert().into_option().map(Self)
    }

    fn name() -> String {
        format!("F({})", Self::characteristic())
    }

    /// The declared generator, and then the integers after it. Nothing checks it, so no order is claimed.
    fn large_order_element(attempt: u32) -> Self {
        Self(F::MULTIPLICATIVE_GENERATOR + F::from(attempt.into()))
    }

    fn two_adicity() -> u32 {
        prime_two_adicity::<Self>()
    }

    fn root_of_unity() -> Self {
        prime_root_of_unity(Some(Self(F::ROOT_OF_UNITY)))
    }

    fn prefers_transforms() -> bool {
        false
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

impl<F: PrimeField> Liftable for Ff<F> {
    fn lift(&self) -> Option<BigUint> {
        Some(self.integer())
    }
}

impl<F: PrimeField> Hash for Ff<F> {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.0.to_repr().as_ref().hash(state);
    }
}

impl<F: PrimeField> fmt::Debug for Ff<F> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.integer().fmt(formatter)
    }
}
