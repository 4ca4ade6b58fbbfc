//! Unsigned indices of one, two or four words. Algorithms take the narrowest that fits.

use std::convert::identity;
use std::fmt::Debug;

use num_bigint::BigUint;

/// A key of 256 bits.
pub(crate) type Wide = ethnum::U256;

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

    /// Long division, a word at a time.
    #[inline]
    fn div_rem(self, divisor: u64) -> (Self, u64) {
        (0..Self::WORDS).rev().fold((Self::default(), 0), |(quotient, rest), index| {
            let part = u128::from(rest) << 64 | u128::from(self.word(index));
            // Dividing one word is an instruction, and dividing two is a call.
            let digit = if rest == 0 { part as u64 / divisor } else { (part / u128::from(divisor)) as u64 };
            let rest = (part as u64).wrapping_sub(digit.wrapping_mul(divisor));
            (quotient.plus(Self::from_u64(digit).shl(64 * index as u32)), rest)
        })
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

/// Implements [`Key`] for an unsigned type, given its conversion from `u128` and to its words, lowest first.
macro_rules! key {
    ($type:ty, $from_u128:expr, $words:expr $(, $extra:item)?) => {
        impl Key for $type {
            const WORDS: usize = size_of::<$type>() / 8;
            const MAX: Self = <$type>::MAX;

            #[inline]
            fn from_u128(value: u128) -> Self {
                $from_u128(value)
            }

            #[inline]
            fn word(self, index: usize) -> u64 {
                $words(self).get(index).copied().unwrap_or(0)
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

key!(
    u64,
    |value| value as u64,
    |key| [key],
    fn borrowed(words: &[u64]) -> Option<&[u64]> {
        Some(words)
    }
);
key!(u128, identity, halves);
key!(Wide, Wide::new, |key: Wide| {
    let ([a, b], [c, d]) = (halves(*key.low()), halves(*key.high()));
    [a, b, c, d]
});

#[inline]
fn halves(value: u128) -> [u64; 2] {
    [value as u64, (value >> 64) as u64]
}
