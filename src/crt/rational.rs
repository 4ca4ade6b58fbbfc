//! The rational numbers as a field, over which a circuit gives its exact results with no bound.

use num_bigint::{BigInt, BigUint};
use num_integer::Integer;
use num_rational::BigRational;
use num_traits::{One, Zero};

use super::integers::Integers;
use crate::field::{Field, ring_operators};

#[derive(Clone, Debug, PartialEq)]
pub(super) struct Rational(pub(super) BigRational);

impl Rational {
    pub(super) fn magnitude(&self) -> Option<BigUint> {
        self.0.is_integer().then(|| self.0.numer().magnitude().clone())
    }

    /// Applies an operator. Integers are spared the gcds that fractions take.
    fn combine(
        self,
        other: Self,
        on_integers: fn(BigInt, BigInt) -> BigInt,
        on_fractions: fn(BigRational, BigRational) -> BigRational,
    ) -> Self {
        if self.0.is_integer() && other.0.is_integer() {
            return Self(on_integers(self.0.into_raw().0, other.0.into_raw().0).into());
        }
        Self(on_fractions(self.0, other.0))
    }
}

ring_operators!([] Rational, |a, b|
    add: a.combine(b, |a, b| a + b, |a, b| a + b),
    sub: a.combine(b, |a, b| a - b, |a, b| a - b),
    mul: a.combine(b, |a, b| a * b, |a, b| a * b),
    zero: Self(BigRational::zero()), one: Self(BigRational::one()), is_zero: a.0.is_zero());

impl Field for Rational {
    fn characteristic() -> BigUint {
        BigUint::ZERO
    }

    fn from_u64(value: u64) -> Self {
        Self(BigInt::from(value).into())
    }

    fn from_integer(value: &BigInt) -> Self {
        Self(value.clone().into())
    }

    fn inverse(&self) -> Option<Self> {
        (!self.is_zero()).then(|| Self(self.0.recip()))
    }

    fn name() -> String {
        "the field of rationals".to_owned()
    }

    /// The powers of any useful ω would fill the memory. With 0, a circuit that needs one fails at once.
    fn large_order_element(_: u32) -> Self {
        Self::zero()
    }

    fn multiply(a: &[Self], b: &[Self]) -> Vec<Self> {
        let [(a, below_a), (b, below_b)] = [a, b].map(|factor| {
            let fractions = factor.iter().filter(|x| !x.0.is_integer());
            let common = fractions.fold(BigInt::one(), |common, x| common.lcm(x.0.denom()));
            (Integers::from_iter(factor.iter().map(|x| x.0.numer() * (&common / x.0.denom()))), common)
        });
        let (product, common) = (a.convolve(&b).expect("the product fits the memory"), below_a * below_b);
        let divided = |above| {
            if common.is_one() { BigRational::from(above) } else { BigRational::new(above, common.clone()) }
        };
        product.into_big().into_iter().map(divided).map(Self).collect()
    }
}
