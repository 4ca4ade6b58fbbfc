//! Tiny extension fields, in which properties meet coincidences that large fields hide.

use num_bigint::BigUint;

use crate::field::{Field, Liftable, ring_operators};

/// The field of `P`^`DEGREE` elements: polynomials over the integers modulo `P`, in which X^`DEGREE` is `POWER`. The
/// coefficients of an element, and of `POWER`, are its digits in base `P`. X generates the multiplicative group.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct SmallExtension<const P: u32, const DEGREE: u32, const POWER: u32>(u32);

/// The field of 4 elements.
pub type F4 = SmallExtension<2, 2, 0b11>;
/// The field of 256 elements.
pub type F256 = SmallExtension<2, 8, 0b1_1101>;
/// The field of 243 elements, of characteristic 3.
pub type F243 = SmallExtension<3, 5, 5>;

impl<const P: u32, const DEGREE: u32, const POWER: u32> SmallExtension<P, DEGREE, POWER> {
    const SIZE: u32 = P.pow(DEGREE);

    /// This element plus `factor` times `other`.
    fn plus(self, factor: u32, other: u32) -> Self {
        let places = (0..DEGREE).map(|power| P.pow(power));
        Self(places.map(|place| (self.0 / place + factor * (other / place)) % P * place).sum())
    }

    fn times(self, other: Self) -> Self {
        (0..DEGREE).rev().fold(Self(0), |higher, power| {
            let shifted = Self(higher.0 * P % Self::SIZE).plus(higher.0 * P / Self::SIZE, POWER);
            shifted.plus(other.0 / P.pow(power) % P, self.0)
        })
    }
}

ring_operators!([const P: u32, const DEGREE: u32, const POWER: u32] SmallExtension<P, DEGREE, POWER>, |a, b|
    add: a.plus(1, b.0), sub: a.plus(P - 1, b.0), mul: a.times(b), zero: Self(0), one: Self(1), is_zero: a.0 == 0);
crate::field_operators!([const P: u32, const DEGREE: u32, const POWER: u32] SmallExtension<P, DEGREE, POWER>);

impl<const P: u32, const DEGREE: u32, const POWER: u32> Field for SmallExtension<P, DEGREE, POWER> {
    fn characteristic() -> BigUint {
        P.into()
    }

    fn from_u64(value: u64) -> Self {
        Self((value % u64::from(P)) as u32)
    }

    fn inverse(&self) -> Option<Self> {
        (self.0 != 0).then(|| self.pow((Self::SIZE - 2).into()))
    }

    fn name() -> String {
        format!("F({P}^{DEGREE})")
    }

    fn large_order_element(attempt: u32) -> Self {
        Self(P + attempt % (Self::SIZE - P))
    }

    fn proven_order() -> BigUint {
        (Self::SIZE - 1).into()
    }
}

impl<const P: u32, const DEGREE: u32, const POWER: u32> Liftable for SmallExtension<P, DEGREE, POWER> {
    fn lift(&self) -> Option<BigUint> {
        (self.0 < P).then(|| self.0.into())
    }
}
