//! Unsigned indices of one, two or four words. Algorithms take the narrowest that fits.

use std::cmp::Ordering;
use std::fmt::Debug;

use num_bigint::BigUint;

/// An unsigned integer of a fixed number of words. Arithmetic wraps.
pub(crate) trait Key: Copy + Ord + Debug + Default + Send + Sync + 'static {
    const WORDS: usize;
    const MAX: Self;

    fn from_u128(value: u128) -> Self;
    /// Word `index`, least significant first, or 0 past the end.
    fn word(self, index: usize) -> u64;
    fn plus(self, other: Self) -> Self;
    fn minus(self, other: Self) -> Self;
    fn times(self, factor: u64) -> Self;
    fn div_rem(self, divisor: u64) -> (Self, u64);
    /// Shifts are by less than the width.
    fn shl(self, bits: u32) -> Self;
    fn shr(self, bits: u32) -> Self;

    /// The words as keys, without a copy, if a key is one word.
    fn borrowed(_words: &[u64]) -> Option<&[Self]> {
        None
    }

    #[inline]
    fn from_u64(value: u64) -> Self {
        Self::from_u128(value.into())
    }

    /// The lowest 128 bits.
    #[inline]
    fn to_u128(self) -> u128 {
        u128::from(self.word(1)) << 64 | u128::from(self.word(0))
    }

    /// The value, or `usize::MAX` if it is larger.
    #[inline]
    fn saturated(self) -> usize {
        if self > Self::from_u64(usize::MAX as u64) { usize::MAX } else { self.word(0) as usize }
    }

    fn to_big(self) -> BigUint {
        (0..Self::WORDS).map(|index| BigUint::from(self.word(index)) << (64 * index)).sum()
    }

    /// The length in bits.
    fn bits(self) -> u32 {
        let top = (0..Self::WORDS).rfind(|&index| self.word(index) != 0);
        top.map_or(0, |index| 64 * index as u32 + self.word(index).ilog2() + 1)
    }

    /// The `width` bits from bit `offset` on, where `width` is below 64.
    #[inline]
    fn digit(self, offset: u32, width: u32) -> u64 {
        let index = offset as usize / 64;
        let pair = u128::from(self.word(index + 1)) << 64 | u128::from(self.word(index));
        (pair >> (offset % 64)) as u64 & ((1 << width) - 1)
    }

    /// The remainder modulo 2^`bits`.
    #[inline]
    fn low_bits(self, bits: u32) -> Self {
        self.minus(self.shr(bits).shl(bits))
    }

    /// A fixed hash, best in its top bits. Keys may collide on purpose, so no user trusts it.
    #[inline]
    fn hashed(self) -> u64 {
        let mix = |hash: u64, index| (hash ^ hash >> 32 ^ self.word(index)).wrapping_mul(HASH_FACTOR);
        mix((0..Self::WORDS).fold(0, mix), Self::WORDS)
    }
}

/// 2^64 over the golden ratio.
pub(crate) const HASH_FACTOR: u64 = 0x9E37_79B9_7F4A_7C15;

/// Evaluates `$body` with `$key` as the narrowest key type for values of `$bits` bits. Two bits stay
/// free, since differences of sums are offset to be non-negative and scaling unrolls a modulus.
macro_rules! with_key {
    ($bits:expr, $key:ident => $body:expr) => {
        match $bits {
            0..=62 => {
                type $key = u64;
                $body
            }
            63..=126 => {
                type $key = u128;
                $body
            }
            _ => {
                type $key = $crate::index::key::Wide;
                $body
            }
        }
    };
}

pub(crate) use with_key;

macro_rules! primitive_key {
    ($type:ty $(, $extra:item)?) => {
        impl Key for $type {
            const WORDS: usize = size_of::<$type>() / 8;
            const MAX: Self = <$type>::MAX;

            #[inline]
            fn from_u128(value: u128) -> Self {
                value as Self
            }

            #[inline]
            fn word(self, index: usize) -> u64 {
                if index < Self::WORDS { (self >> (64 * index)) as u64 } else { 0 }
            }

            #[inline]
            fn plus(self, other: Self) -> Self {
                self.wrapping_add(other)
            }

            #[inline]
            fn minus(self, other: Self) -> Self {
                self.wrapping_sub(other)
            }

            #[inline]
            fn times(self, factor: u64) -> Self {
                self.wrapping_mul(factor.into())
            }

            #[inline]
            fn div_rem(self, divisor: u64) -> (Self, u64) {
                (self / Self::from(divisor), (self % Self::from(divisor)) as u64)
            }

            #[inline]
            fn shl(self, bits: u32) -> Self {
                self << bits
            }

            #[inline]
            fn shr(self, bits: u32) -> Self {
                self >> bits
            }

            $($extra)?
        }
    };
}

primitive_key!(
    u64,
    fn borrowed(words: &[u64]) -> Option<&[u64]> {
        Some(words)
    }
);
primitive_key!(u128);

/// A key of 256 bits.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Wide {
    low: u128,
    high: u128,
}

impl Wide {
    #[inline]
    fn from_words(words: [u64; 4]) -> Self {
        let join = |index| u128::from(words[index + 1]) << 64 | u128::from(words[index]);
        Self { low: join(0), high: join(2) }
    }

    /// Compares through one borrow chain, with no branch to mispredict.
    #[inline]
    fn is_below(&self, other: &Self) -> bool {
        (self.high < other.high) | ((self.high == other.high) & (self.low < other.low))
    }
}

impl Ord for Wide {
    #[inline]
    fn cmp(&self, other: &Self) -> Ordering {
        other.is_below(self).cmp(&self.is_below(other))
    }
}

impl PartialOrd for Wide {
    #[inline]
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }

    #[inline]
    fn lt(&self, other: &Self) -> bool {
        self.is_below(other)
    }
}

impl Key for Wide {
    const WORDS: usize = 4;
    const MAX: Self = Self { low: u128::MAX, high: u128::MAX };

    #[inline]
    fn from_u128(value: u128) -> Self {
        Self { low: value, high: 0 }
    }

    #[inline]
    fn word(self, index: usize) -> u64 {
        if index < 2 { self.low.word(index) } else { self.high.word(index - 2) }
    }

    #[inline]
    fn plus(self, other: Self) -> Self {
        let (low, carry) = self.low.overflowing_add(other.low);
        Self { low, high: self.high.wrapping_add(other.high).wrapping_add(carry.into()) }
    }

    #[inline]
    fn minus(self, other: Self) -> Self {
        let (low, borrow) = self.low.overflowing_sub(other.low);
        Self { low, high: self.high.wrapping_sub(other.high).wrapping_sub(borrow.into()) }
    }

    #[inline]
    fn times(self, factor: u64) -> Self {
        let mut carry = 0;
        Self::from_words(std::array::from_fn(|index| {
            carry = (carry >> 64) + u128::from(self.word(index)) * u128::from(factor);
            carry as u64
        }))
    }

    #[inline]
    fn div_rem(self, divisor: u64) -> (Self, u64) {
        let (mut words, mut rest) = ([0; 4], 0);
        for (index, word) in words.iter_mut().enumerate().rev() {
            let part = (u128::from(rest) << 64 | u128::from(self.word(index))).div_rem(divisor);
            (*word, rest) = (part.0 as u64, part.1);
        }
        (Self::from_words(words), rest)
    }

    #[inline]
    fn shl(self, bits: u32) -> Self {
        match bits {
            0 => self,
            1..128 => Self { low: self.low << bits, high: self.high << bits | self.low >> (128 - bits) },
            _ => Self { low: 0, high: self.low << (bits - 128) },
        }
    }

    #[inline]
    fn shr(self, bits: u32) -> Self {
        match bits {
            0 => self,
            1..128 => Self { low: self.low >> bits | self.high << (128 - bits), high: self.high >> bits },
            _ => Self { low: self.high >> (bits - 128), high: 0 },
        }
    }
}
