//! Scalar arithmetic modulo a word-sized prime, and the constants that the back ends share.

/// An odd prime below 2^50, with its reduction constants.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Modulus {
    pub(crate) value: u64,
    /// The prime's length in bits.
    pub(super) bits: u32,
    /// Barrett's constant, 2^(bits + 50) / p.
    pub(super) reciprocal: u64,
    /// -1/p mod 2^64.
    pub(super) negated_inverse: u64,
    /// 1 / p.
    #[cfg_attr(not(any(target_arch = "x86_64", target_arch = "aarch64")), allow(dead_code))]
    pub(super) float_reciprocal: f64,
    /// How many products of two residues can be added to a residue within one word.
    pub(super) products_per_word: u64,
    /// 2^32 mod p.
    pub(super) two_to_32: u64,
    /// 2^52 mod p.
    #[cfg_attr(not(target_arch = "x86_64"), allow(dead_code))]
    pub(super) two_to_52: u64,
    /// 2^64 mod p.
    pub(super) two_to_64: u64,
}

impl Modulus {
    /// Four times a prime must fit the 52 bits that IFMA and doubles multiply.
    pub(crate) const BITS: u32 = 50;

    pub(crate) const fn new(value: u64) -> Self {
        let bits = value.ilog2() + 1;
        // Newton's iteration doubles the correct low bits, and an odd number is its own inverse mod 8.
        let mut inverse = value;
        while inverse.wrapping_mul(value) != 1 {
            inverse = inverse.wrapping_mul(2u64.wrapping_sub(value.wrapping_mul(inverse)));
        }
        Self {
            value,
            bits,
            reciprocal: ((1u128 << (bits + 50)) / value as u128) as u64,
            negated_inverse: inverse.wrapping_neg(),
            float_reciprocal: 1.0 / value as f64,
            products_per_word: ((u64::MAX - value) as u128 / ((value - 1) as u128).pow(2)) as u64,
            two_to_32: (1 << 32) % value,
            two_to_52: (1 << 52) % value,
            two_to_64: ((1u128 << 64) % value as u128) as u64,
        }
    }

    /// Brings a value below 2p into `0..p`.
    #[inline(always)]
    pub(super) fn canonical(&self, value: u64) -> u64 {
        value.min(value.wrapping_sub(self.value))
    }

    #[inline(always)]
    pub(crate) fn add(&self, a: u64, b: u64) -> u64 {
        self.canonical(a + b)
    }

    #[inline(always)]
    pub(crate) fn sub(&self, a: u64, b: u64) -> u64 {
        self.canonical(a + self.value - b)
    }

    #[inline(always)]
    pub(crate) fn mul(&self, a: u64, b: u64) -> u64 {
        // The quotient falls short by less than 1 from each of the two floors and 1/2 from the constant.
        let leading = high_word(a << (63 - self.bits), b << 3);
        let quotient = high_word(leading, self.reciprocal << 12);
        let rest = a.wrapping_mul(b).wrapping_sub(quotient.wrapping_mul(self.value));
        self.canonical(rest.min(rest.wrapping_sub(2 * self.value)))
    }

    /// The residue of the integer with these words, lowest first.
    pub(crate) fn reduce(&self, words: impl DoubleEndedIterator<Item = u64>) -> u64 {
        words.rfold(0, |high, word| self.add(self.mul(high, self.two_to_64), word % self.value))
    }

    pub(crate) fn pow(&self, mut base: u64, mut exponent: u64) -> u64 {
        let mut power = 1;
        while exponent > 0 {
            if exponent & 1 == 1 {
                power = self.mul(power, base);
            }
            base = self.mul(base, base);
            exponent >>= 1;
        }
        power
    }

    /// The inverse of a non-zero residue.
    pub(crate) fn inverse(&self, value: u64) -> u64 {
        inverse_modulo(value, self.value)
    }

    /// The inverse of a power of two that divides p - 1.
    pub(super) fn inverse_of_power_of_two(&self, power: usize) -> u64 {
        self.value - ((self.value - 1) >> power.ilog2())
    }

    /// The largest k such that 2^k divides p - 1.
    pub(crate) const fn two_adicity(&self) -> u32 {
        (self.value - 1).trailing_zeros()
    }
}

/// The inverse of a non-zero residue modulo any prime of one word, by Euclid's algorithm.
pub(crate) fn inverse_modulo(value: u64, prime: u64) -> u64 {
    // Each remainder is its cofactor times the value, with signs that alternate.
    let (mut remainders, mut cofactors, mut negative) = ((prime, value), (0, 1), false);
    while remainders.1 > 1 {
        cofactors = (cofactors.1, cofactors.0 + remainders.0 / remainders.1 * cofactors.1);
        remainders = (remainders.1, remainders.0 % remainders.1);
        negative = !negative;
    }
    if negative { prime - cofactors.1 } else { cofactors.1 }
}

/// The upper half of a 128-bit product.
#[inline(always)]
pub(super) fn high_word(a: u64, b: u64) -> u64 {
    ((u128::from(a) * u128::from(b)) >> 64) as u64
}

/// Decides primality. Miller-Rabin to the first twelve primes has no exception below 2^64
/// (Sorenson and Webster, 2015).
pub(crate) const fn is_prime(number: u64) -> bool {
    const BASES: [u64; 12] = [2, 3, 5, 7, 11, 13, 17, 19, 23, 29, 31, 37];
    if number < 2 {
        return false;
    }
    let mut index = 0;
    while index < BASES.len() {
        if number.is_multiple_of(BASES[index]) {
            return number == BASES[index];
        }
        index += 1;
    }
    while index > 0 {
        index -= 1;
        if proves_composite(BASES[index] as u128, number as u128) {
            return false;
        }
    }
    true
}

const fn proves_composite(mut base: u128, number: u128) -> bool {
    let mut squarings = (number - 1).trailing_zeros();
    let (mut exponent, mut power) = ((number - 1) >> squarings, 1);
    while exponent > 0 {
        if exponent & 1 == 1 {
            power = power * base % number;
        }
        base = base * base % number;
        exponent >>= 1;
    }
    if power == 1 {
        return false;
    }
    while squarings > 0 && power != number - 1 {
        power = power * power % number;
        squarings -= 1;
    }
    squarings == 0
}
