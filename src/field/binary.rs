//! The binary field of 2^64 elements.

use std::fmt;

use num_bigint::BigUint;

use super::{Field, Liftable, ring_operators};
use crate::kernel::binary_product;

/// GF(2^64): polynomials over GF(2) modulo x^64 + x^4 + x^3 + x + 1, with bit i for the coefficient of x^i.
///
/// On x86-64, products use the carry-less multiplication instruction if the processor has it. The image of
/// an integer is its parity, so make other elements from their bits, as in `Binary64(0b110)`.
///
/// ```
/// use starshift::field::Binary64;
///
/// let x_plus_one = Binary64(0b11);
/// assert_eq!(x_plus_one * x_plus_one, Binary64(0b101));
/// assert_eq!((Binary64::from(7) + Binary64(0xfe)).to_string(), "0xff");
/// ```
#[derive(Clone, Copy, Default, PartialEq, Eq, Hash)]
pub struct Binary64(pub u64);

ring_operators!([] Binary64, |a, b|
    add: Self(a.0 ^ b.0), sub: Self(a.0 ^ b.0), mul: Self(binary_product(a.0, b.0)),
    zero: Self(0), one: Self(1), is_zero: a.0 == 0);
crate::field_operators!(Binary64);

impl Field for Binary64 {
    fn characteristic() -> BigUint {
        2u8.into()
    }

    fn from_u64(value: u64) -> Self {
        Self(value & 1)
    }

    fn inverse(&self) -> Option<Self> {
        (self.0 != 0).then(|| self.pow(u64::MAX - 1))
    }

    fn name() -> String {
        "F(2^64)".to_owned()
    }

    /// x, which generates the multiplicative group, and then the polynomials after it.
    fn large_order_element(attempt: u32) -> Self {
        Self(2 + u64::from(attempt))
    }

    fn proven_order() -> BigUint {
        u64::MAX.into()
    }
}

impl Liftable for Binary64 {
    fn lift(&self) -> Option<BigUint> {
        (self.0 < 2).then(|| self.0.into())
    }
}

impl fmt::Debug for Binary64 {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "{:#x}", self.0)
    }
}
