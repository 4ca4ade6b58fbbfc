//! Multiplication in GF(2^64), by the processor's carry-less multiplication where it has one.

/// The terms of the modulus x^64 + x^4 + x^3 + x + 1 below the leading one.
const LOW_TERMS: u64 = 0b1_1011;

/// The product of two polynomials over GF(2), a bit for each coefficient, modulo that.
#[inline]
pub(crate) fn binary_product(a: u64, b: u64) -> u64 {
    #[cfg(target_arch = "x86_64")]
    if is_x86_feature_detected!("pclmulqdq") {
        // SAFETY: the instruction has just been detected.
        return unsafe { by_instruction(a, b) };
    }
    #[cfg(target_arch = "aarch64")]
    if std::arch::is_aarch64_feature_detected!("aes") {
        // SAFETY: the instruction comes with that feature, which has just been detected.
        return unsafe { by_instruction(a, b) };
    }
    by_shifts(a, b)
}

#[cfg(target_arch = "aarch64")]
#[target_feature(enable = "neon,aes")]
fn by_instruction(a: u64, b: u64) -> u64 {
    use std::arch::aarch64::vmull_p64;
    let product = vmull_p64(a, b);
    let once = vmull_p64((product >> 64) as u64, LOW_TERMS);
    (product ^ once ^ vmull_p64((once >> 64) as u64, LOW_TERMS)) as u64
}

#[cfg(target_arch = "x86_64")]
#[target_feature(enable = "pclmulqdq")]
fn by_instruction(a: u64, b: u64) -> u64 {
    use std::arch::x86_64::{_mm_clmulepi64_si128, _mm_cvtsi64_si128, _mm_cvtsi128_si64, _mm_xor_si128};
    let [a, b, low_terms] = [a, b, LOW_TERMS].map(|word| _mm_cvtsi64_si128(word as i64));
    let product = _mm_clmulepi64_si128::<0>(a, b);
    // x^64 equals the low terms, so the high word is multiplied by them, and once more for what overflows.
    let once = _mm_clmulepi64_si128::<1>(product, low_terms);
    let twice = _mm_clmulepi64_si128::<1>(once, low_terms);
    _mm_cvtsi128_si64(_mm_xor_si128(_mm_xor_si128(product, once), twice)) as u64
}

/// Horner's rule on the bits of `b`.
fn by_shifts(a: u64, b: u64) -> u64 {
    (0..64).rev().fold(0, |sum, bit| (sum << 1) ^ ((sum >> 63) * LOW_TERMS) ^ ((b >> bit & 1) * a))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::words;

    #[test]
    fn the_instruction_agrees_with_shifts() {
        assert_eq!(by_shifts(1 << 63, 2), LOW_TERMS);
        for (a, b) in words(1).zip(words(2)).take(1000).chain([(u64::MAX, u64::MAX), (0, 5)]) {
            assert_eq!(binary_product(a, b), by_shifts(a, b));
        }
    }
}
