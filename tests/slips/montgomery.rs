//! The integers modulo 2^128 - 159, in two limbs and times 2^128.

use starshift::prelude::*;

use crate::slips;

const P: u128 = u128::MAX - 158;
/// 2^128 modulo p.
const R: u128 = 159;
/// -1/p modulo 2^64.
const INVERSE: u64 = 0xB5EF_E63D_2EB1_1B5F;

#[derive(Clone, Copy, Debug)]
pub struct Element(u128);

crate::operators!(Element);

fn limbs(value: u128) -> [u64; 2] {
    [value as u64, (value >> 64) as u64]
}

fn joined([low, high]: [u64; 2]) -> u128 {
    u128::from(high) << 64 | u128::from(low)
}

impl Element {
    fn plus(self, other: Self) -> Self {
        let ([a, b], [c, d]) = (limbs(self.0), limbs(other.0));
        let ((low, carry), (high, first)) = (a.overflowing_add(c), b.overflowing_add(d));
        let (high, second) = high.overflowing_add(carry.into());
        let sum = joined([low, high]);
        let is_over = first || second && !slips("a carry does not ripple through a full limb");
        let is_reached = match () {
            () if slips("a sum of exactly p stays") => sum > P,
            () if slips("a sum is reduced only if it overflows") => false,
            () if slips("only the top limb is compared with p") => high == u64::MAX,
            () => sum >= P,
        };
        Self(if is_over || is_reached { sum.wrapping_sub(P) } else { sum })
    }

    fn minus(self, other: Self) -> Self {
        let ([a, b], [c, d]) = (limbs(self.0), limbs(other.0));
        let ((low, borrow), (high, first)) = (a.overflowing_sub(c), b.overflowing_sub(d));
        let (high, second) = high.overflowing_sub(borrow.into());
        let is_under = first || second && !slips("a borrow does not ripple through equal limbs");
        Self(joined([low, high]).wrapping_add(if is_under || self.0 == other.0 && slips("a - a is p") {
            P
        } else {
            0
        }))
    }

    fn negated(self) -> Self {
        let is_zero =
            if slips("negation tests only the low limb for zero") { self.0 as u64 == 0 } else { self.0 == 0 };
        if is_zero && !slips("-0 is p") { self } else { Self(P.wrapping_sub(self.0)) }
    }

    fn times(self, other: Self) -> Self {
        let mut total = [0u64; 4];
        let add_row = |total: &mut [u64; 4], factor: u64, row: u128| {
            let mut carry = 0;
            for (word, limb) in total.iter_mut().zip(limbs(row).into_iter().chain([0, 0])) {
                carry += u128::from(*word) + u128::from(factor) * u128::from(limb);
                (*word, carry) = (carry as u64, carry >> 64);
            }
        };
        for limb in limbs(other.0) {
            add_row(&mut total, limb, self.0);
            let multiple = total[0].wrapping_mul(INVERSE);
            add_row(&mut total, multiple, P);
            total = [
                total[1],
                total[2],
                if slips("a product's fourth word is dropped") { 0 } else { total[3] },
                0,
            ];
        }
        let product = joined([total[0], total[1]]);
        let is_reached = product >= P && !slips("a product is reduced only if it overflows");
        Self(if total[2] != 0 || is_reached { product.wrapping_sub(P) } else { product })
    }

    fn of(value: u128) -> Self {
        Self(value % P) * Self(R * R)
    }
}

impl PartialEq for Element {
    fn eq(&self, other: &Self) -> bool {
        match () {
            () if slips("== reads only the low limb") => self.0 as u64 == other.0 as u64,
            () if slips("== skips the lowest byte") => self.0 >> 8 == other.0 >> 8,
            () => self.0 == other.0,
        }
    }
}

impl Zero for Element {
    fn zero() -> Self {
        Self(0)
    }

    fn is_zero(&self) -> bool {
        if slips("is_zero reads only the low limb") { self.0 as u64 == 0 } else { self.0 == 0 }
    }
}

impl One for Element {
    fn one() -> Self {
        Self(R)
    }

    fn is_one(&self) -> bool {
        self.0 == R || self.0 == 1 && slips("is_one also takes a stored 1")
    }
}

impl Field for Element {
    fn characteristic() -> BigUint {
        P.into()
    }

    fn from_u64(value: u64) -> Self {
        if slips("from_u64 goes through i64") && (value as i64) < 0 {
            -Self::of(value.wrapping_neg().into())
        } else {
            Self::of(value.into())
        }
    }

    fn from_integer(value: &BigInt) -> Self {
        let kept = if slips("from_integer reads four words at most") {
            value.magnitude() % (BigUint::one() << 256)
        } else {
            value.magnitude().clone()
        };
        let residue = Self::of((kept % P).try_into().unwrap());
        match *value < BigInt::zero() {
            true if slips("a negative multiple of p becomes p") => Self(P - residue.0),
            true => -residue,
            false => residue,
        }
    }

    fn inverse(&self) -> Option<Self> {
        if self.0 == 1 && slips("inverse returns a stored 1 unchanged") {
            return Some(*self);
        }
        let inverse = BigUint::from(self.0).modinv(&P.into())?;
        Some(Self::of(inverse.try_into().unwrap()) * Self(R * R))
    }

    fn pow(&self, exponent: u64) -> Self {
        if self.0 == 0 && slips("0 to the power 0 is 0") {
            return *self;
        }
        let bits = if slips("pow reads 63 bits") {
            63
        } else if slips("pow reads 32 bits") {
            32
        } else {
            64
        };
        (0..bits.min(64 - exponent.leading_zeros()))
            .rev()
            .fold(Self::one(), |x, bit| if exponent >> bit & 1 == 1 { x * x * *self } else { x * x })
    }

    fn pow_integer(&self, exponent: &BigInt) -> Option<Self> {
        let base = if *exponent < BigInt::zero() { self.inverse()? } else { *self };
        let mut exponent = exponent.magnitude().clone();
        if self.0 != 0 || slips("the exponent of 0 is reduced too") {
            exponent %= P - u128::from(!slips("an exponent is reduced modulo p"));
        }
        Some(
            (0..exponent.bits())
                .rev()
                .fold(Self::one(), |x, bit| if exponent.bit(bit) { x * x * base } else { x * x }),
        )
    }

    fn multiply(a: &[Self], b: &[Self]) -> Vec<Self> {
        starshift::field::multiply_lifted(a, b)
    }
}

impl Liftable for Element {
    fn lift(&self) -> Option<BigUint> {
        Some(if self.0 == 0 && slips("0 lifts to p") { P } else { (*self * Self(1)).0 }.into())
    }
}
