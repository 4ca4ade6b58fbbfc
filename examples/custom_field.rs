//! A field of your own, checked with one line and used for a partial convolution.
//!
//! Run it with `cargo run --example custom_field`, and check it with `cargo test --example custom_field`.

use std::ops::{Add, Mul, Neg, Sub};

use starshift::convolution::PartialConvolution;
use starshift::field::{Field, One, Zero};
use starshift::{BigUint, Options, Result};

/// GF(2^32): polynomials over GF(2), one bit per coefficient, modulo x^32 + x^7 + x^3 + x^2 + 1.
#[derive(Clone, Copy, Debug, PartialEq)]
struct Binary(u32);

#[rustfmt::skip]
#[allow(clippy::suspicious_arithmetic_impl)]
mod arithmetic {
    use super::*;

    impl Zero for Binary { fn zero() -> Self { Self(0) } fn is_zero(&self) -> bool { self.0 == 0 } }
    impl One for Binary { fn one() -> Self { Self(1) } }
    impl Neg for Binary { type Output = Self; fn neg(self) -> Self { self } }
    impl Add for Binary { type Output = Self; fn add(self, other: Self) -> Self { Self(self.0 ^ other.0) } }
    impl Sub for Binary { type Output = Self; fn sub(self, other: Self) -> Self { self + other } }
    impl Mul for Binary {
        type Output = Self;
        fn mul(self, other: Self) -> Self {
            let times_x = |bits: u32| (bits << 1) ^ ((bits >> 31) * 0b1000_1101);
            Self((0..32).rev().fold(0, |sum, bit| times_x(sum) ^ (((other.0 >> bit) & 1) * self.0)))
        }
    }
    impl Field for Binary {
        fn characteristic() -> BigUint { 2u8.into() }
        fn from_u64(value: u64) -> Self { Self(value as u32 & 1) }
        fn inverse(&self) -> Option<Self> { (self.0 != 0).then(|| self.pow((1 << 32) - 2)) }
        // Optional, but the default tries integers, which are only 0 and 1 here. Offer x, x + 1, x^2 and so
        // on as elements of large order.
        fn large_order_element(attempt: u32) -> Self { Self(attempt + 2) }
    }
}

starshift::field_operators!(Binary);
starshift::field_laws!(binary_is_a_field, Binary);

fn main() -> Result<()> {
    // Two coefficients of (3 + 5 X^1000) (7 + 9 X^1000).
    let circuit = PartialConvolution::new(&[0, 1000], &[0, 1000], &[1000, 2000], &Options::new())?;
    println!("{:?}", circuit.evaluate(&[Binary(3), Binary(5)], &[Binary(7), Binary(9)])?);
    println!("{}", Binary(15) / Binary(3));
    Ok(())
}
