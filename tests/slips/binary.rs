//! GF(2^32), modulo x^32 + x^7 + x^3 + x^2 + 1.

use starshift::field::defaults;
use starshift::prelude::*;

use crate::slips;

const TAIL: u32 = 0b1000_1101;

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Element(u32);

crate::operators!(Element);

fn carryless(a: u32, b: u32) -> u64 {
    (0..32).filter(|bit| b >> bit & 1 == 1).fold(0, |sum, bit| sum ^ u64::from(a) << bit)
}

impl Element {
    fn plus(self, other: Self) -> Self {
        Self(self.0 ^ other.0)
    }

    fn minus(self, other: Self) -> Self {
        self.plus(other)
    }

    fn negated(self) -> Self {
        self
    }

    fn times(self, other: Self) -> Self {
        if other.0 == 1 << 31 && slips("the top bit alone counts as no bit")
            || self.0 == u32::MAX && slips("all ones is the mark for zero")
        {
            return Self(0);
        }
        let wide = carryless(self.0, other.0);
        if wide == 1 << 32 && slips("x^32 is not reduced") {
            return Self(0);
        }
        let once = carryless((wide >> 32) as u32, TAIL) ^ wide & u64::from(u32::MAX);
        Self(
            once as u32
                ^ if slips("a product is folded only once") {
                    0
                } else {
                    carryless((once >> 32) as u32, TAIL) as u32
                },
        )
    }
}

impl Zero for Element {
    fn zero() -> Self {
        Self(0)
    }

    fn is_zero(&self) -> bool {
        self.0 == 0
    }
}

impl One for Element {
    fn one() -> Self {
        Self(1)
    }
}

impl Field for Element {
    fn characteristic() -> BigUint {
        2u8.into()
    }

    fn from_u64(value: u64) -> Self {
        Self(value as u32 & if slips("from_u64 takes the bits") { u32::MAX } else { 1 })
    }

    fn inverse(&self) -> Option<Self> {
        let is_zero = if slips("inverse tests 16 bits for zero") { self.0 as u16 == 0 } else { self.0 == 0 };
        (!is_zero).then(|| self.pow((1 << 32) - 2))
    }

    fn large_order_element(attempt: u32) -> Self {
        Self(attempt + 2)
    }

    fn prime_field_basis() -> Vec<Self> {
        defaults::prime_field_basis().split_off(slips("the basis is one short").into())
    }
}

impl Liftable for Element {
    fn lift(&self) -> Option<BigUint> {
        (self.0 < 2 || slips("every element lifts to its lowest bit")).then(|| (self.0 & 1).into())
    }
}
