//! The AVX2 back end: the instructions for [`Doubles`], in one register.

use std::arch::asm;
use std::arch::x86_64::*;

use super::doubles::{Doubles, Instructions};
use super::lanes::Job;
use super::modulus::Modulus;
use super::pairs::{self, Halves};

#[derive(Clone, Copy)]
struct Avx2;

#[target_feature(enable = "avx2,fma")]
pub(super) fn run(modulus: &Modulus, job: impl Job) {
    job.run(Doubles::new(modulus, Avx2));
}

#[target_feature(enable = "avx2,fma")]
pub(super) fn run_on_pairs(modulus: &Modulus, job: impl Job) {
    pairs::run(modulus, Doubles::new(modulus, Avx2), job);
}

/// Hides a value from the optimizer, which would merge neighbouring shuffles into slower ones.
#[inline]
#[target_feature(enable = "avx2")]
fn opaque(mut vector: __m256d) -> __m256d {
    // SAFETY: it is only a comment.
    unsafe { asm!("/* {0} */", inout(ymm_reg) vector, options(pure, nomem, nostack, preserves_flags)) };
    vector
}

/// Calls intrinsics that touch no memory.
macro_rules! simd {
    ($body:expr) => {
        // SAFETY: used only in methods that take an `Avx2`, and only the two functions above make one.
        unsafe { $body }
    };
}

impl Instructions for Avx2 {
    type Vector = __m256d;

    #[inline(always)]
    fn load(self, words: &[u64; 4]) -> __m256d {
        // SAFETY: there are four words, and the load may be unaligned.
        unsafe { _mm256_loadu_pd(words.as_ptr().cast()) }
    }

    #[inline(always)]
    fn store(self, words: &mut [u64; 4], vector: __m256d) {
        // SAFETY: there are four words, and the store may be unaligned.
        unsafe { _mm256_storeu_pd(words.as_mut_ptr().cast(), vector) }
    }

    #[inline(always)]
    fn splat(self, word: u64) -> __m256d {
        simd!(_mm256_set1_pd(f64::from_bits(word)))
    }

    #[inline(always)]
    fn splat_two(self, first: u64, second: u64) -> __m256d {
        simd!(_mm256_blend_pd::<0b1100>(self.splat(first), self.splat(second)))
    }

    #[inline(always)]
    fn swap_halves(self, a: __m256d, b: __m256d) -> (__m256d, __m256d) {
        simd!((opaque(_mm256_permute2f128_pd::<0x20>(a, b)), opaque(_mm256_permute2f128_pd::<0x31>(a, b))))
    }

    #[inline(always)]
    fn swap_lanes(self, a: __m256d, b: __m256d) -> (__m256d, __m256d) {
        simd!((opaque(_mm256_unpacklo_pd(a, b)), opaque(_mm256_unpackhi_pd(a, b))))
    }

    #[inline(always)]
    fn add(self, a: __m256d, b: __m256d) -> __m256d {
        simd!(_mm256_add_pd(a, b))
    }

    #[inline(always)]
    fn sub(self, a: __m256d, b: __m256d) -> __m256d {
        simd!(_mm256_sub_pd(a, b))
    }

    #[inline(always)]
    fn mul(self, a: __m256d, b: __m256d) -> __m256d {
        simd!(_mm256_mul_pd(a, b))
    }

    #[inline(always)]
    fn add_product(self, total: __m256d, a: __m256d, b: __m256d) -> __m256d {
        simd!(_mm256_fmadd_pd(a, b, total))
    }

    #[inline(always)]
    fn sub_product(self, total: __m256d, a: __m256d, b: __m256d) -> __m256d {
        simd!(_mm256_fnmadd_pd(a, b, total))
    }

    #[inline(always)]
    fn add_error(self, total: __m256d, [a, b]: [__m256d; 2], rounded: __m256d) -> __m256d {
        simd!(_mm256_add_pd(total, _mm256_fmsub_pd(a, b, rounded)))
    }

    /// This tests the sign bit, which is never set on a zero: exact sums round to +0.
    #[inline(always)]
    fn if_negative(self, value: __m256d, raised: __m256d, plain: __m256d) -> __m256d {
        simd!(_mm256_blendv_pd(plain, raised, value))
    }

    #[inline(always)]
    fn xor(self, a: __m256d, b: __m256d) -> __m256d {
        simd!(_mm256_xor_pd(a, b))
    }

    #[inline(always)]
    fn halves(self, words: __m256d) -> (__m256d, __m256d) {
        let high = simd!(_mm256_castsi256_pd(_mm256_srli_epi64::<32>(_mm256_castpd_si256(words))));
        (simd!(_mm256_and_pd(words, self.splat(u32::MAX.into()))), high)
    }

    #[inline(always)]
    fn add_integers(self, a: __m256d, b: __m256d) -> __m256d {
        simd!(_mm256_castsi256_pd(_mm256_add_epi64(_mm256_castpd_si256(a), _mm256_castpd_si256(b))))
    }

    #[inline(always)]
    fn sub_modulo(self, a: __m256d, b: __m256d, modulus: __m256d) -> __m256d {
        let difference =
            simd!(_mm256_castsi256_pd(_mm256_sub_epi64(_mm256_castpd_si256(a), _mm256_castpd_si256(b))));
        self.if_negative(difference, self.add_integers(difference, modulus), difference)
    }

    #[inline(always)]
    fn add_short_product(self, total: __m256d, a: __m256d, b: __m256d) -> __m256d {
        self.add_integers(
            total,
            simd!(_mm256_castsi256_pd(_mm256_mul_epu32(_mm256_castpd_si256(a), _mm256_castpd_si256(b)))),
        )
    }
}

impl Halves for Doubles<Avx2> {
    #[inline(always)]
    fn add_halves(self, a: __m256d, b: __m256d) -> __m256d {
        simd!(_mm256_castsi256_pd(_mm256_add_epi32(_mm256_castpd_si256(a), _mm256_castpd_si256(b))))
    }

    #[inline(always)]
    fn sub_halves(self, a: __m256d, b: __m256d) -> __m256d {
        simd!(_mm256_castsi256_pd(_mm256_sub_epi32(_mm256_castpd_si256(a), _mm256_castpd_si256(b))))
    }

    #[inline(always)]
    fn mul_halves(self, a: __m256d, b: __m256d) -> __m256d {
        simd!(_mm256_castsi256_pd(_mm256_mullo_epi32(_mm256_castpd_si256(a), _mm256_castpd_si256(b))))
    }

    #[inline(always)]
    fn min_halves(self, a: __m256d, b: __m256d) -> __m256d {
        simd!(_mm256_castsi256_pd(_mm256_min_epu32(_mm256_castpd_si256(a), _mm256_castpd_si256(b))))
    }

    #[inline(always)]
    fn lower(self, words: __m256d) -> __m256d {
        simd!(_mm256_castsi256_pd(_mm256_shuffle_epi32::<0b10_10_00_00>(_mm256_castpd_si256(words))))
    }

    #[inline(always)]
    fn upper(self, words: __m256d) -> __m256d {
        simd!(_mm256_castsi256_pd(_mm256_shuffle_epi32::<0b11_11_01_01>(_mm256_castpd_si256(words))))
    }

    #[inline(always)]
    fn blend(self, low: __m256d, high: __m256d) -> __m256d {
        simd!(_mm256_castsi256_pd(_mm256_blend_epi32::<0b1010_1010>(
            _mm256_castpd_si256(low),
            _mm256_castpd_si256(high)
        )))
    }
}
