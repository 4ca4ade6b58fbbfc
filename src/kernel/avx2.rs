//! The AVX2 back end: four residues as doubles, multiplied exactly with fused multiply-adds.
//!
//! Working values are signed integers. Bounds are in units of p, which is below 2^50. `times` takes
//! any B below 4 and returns at most 1/2 + B/8, and `shrink` returns 1/2. So two layers of
//! Cooley-Tukey butterflies that shrink one value in four keep B below 2.2, and two layers of
//! Gentleman-Sande butterflies that shrink the second layer's sums keep it below 1.

use std::arch::asm;
use std::arch::x86_64::*;

use super::lanes::{Job, Lanes, Pair};
use super::modulus::Modulus;
use super::pairs::{Halves, Pairs};

/// With this exponent, a double's low bits are the integer that was added to it.
const INTEGER_BIAS: f64 = (1u64 << 52) as f64;
/// Adding and subtracting this rounds a value below 2^51 to an integer.
const ROUNDER: f64 = (3u64 << 51) as f64;

#[derive(Clone, Copy)]
struct Avx2 {
    prime: __m256d,
    reciprocal: __m256d,
    integer_prime: __m256i,
}

#[target_feature(enable = "avx2,fma")]
pub(super) fn run(modulus: &Modulus, job: impl Job) {
    job.run(Avx2::new(modulus));
}

#[target_feature(enable = "avx2,fma")]
pub(super) fn run_on_pairs(modulus: &Modulus, job: impl Job) {
    job.run(Pairs::new(modulus, Avx2::new(modulus)));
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
        // SAFETY: used only in methods of `Avx2`, and only `new` makes one, where its features are present.
        unsafe { $body }
    };
}

impl Avx2 {
    #[inline]
    #[target_feature(enable = "avx2,fma")]
    fn new(modulus: &Modulus) -> Self {
        Self {
            prime: _mm256_set1_pd(modulus.value as i64 as f64),
            reciprocal: _mm256_set1_pd(modulus.float_reciprocal),
            integer_prime: _mm256_set1_epi64x(modulus.value as i64),
        }
    }

    /// Brings an integer from -p..p into 0..p.
    #[inline(always)]
    fn non_negative(self, integer: __m256i) -> __m256d {
        let raised = simd!(_mm256_castsi256_pd(_mm256_add_epi64(integer, self.integer_prime)));
        simd!(_mm256_blendv_pd(_mm256_castsi256_pd(integer), raised, _mm256_castsi256_pd(integer)))
    }

    /// The integer nearest to a * b.
    #[inline(always)]
    fn rounded(self, a: __m256d, b: __m256d) -> __m256d {
        simd!(_mm256_sub_pd(_mm256_fmadd_pd(a, b, _mm256_set1_pd(ROUNDER)), _mm256_set1_pd(ROUNDER)))
    }
}

impl Lanes for Avx2 {
    const WIDTH: usize = 4;
    const LAZY: bool = true;

    type Vector = __m256d;
    /// A factor w of at most p/2 in magnitude, and w / p. A table keeps only the former.
    type Twiddle = (__m256d, __m256d);

    #[inline(always)]
    fn load(self, words: &[u64]) -> __m256d {
        // SAFETY: the slice has four words, and the load may be unaligned.
        unsafe { _mm256_loadu_pd(words[..4].as_ptr().cast()) }
    }

    #[inline(always)]
    fn store(self, words: &mut [u64], vector: __m256d) {
        // SAFETY: the slice has four words, and the store may be unaligned.
        unsafe { _mm256_storeu_pd(words[..4].as_mut_ptr().cast(), vector) }
    }

    #[inline(always)]
    fn splat(self, word: u64) -> __m256d {
        simd!(_mm256_set1_pd(f64::from_bits(word)))
    }

    #[inline(always)]
    fn enter(self, canonical: __m256d) -> __m256d {
        simd!(_mm256_sub_pd(
            _mm256_or_pd(canonical, _mm256_set1_pd(INTEGER_BIAS)),
            _mm256_set1_pd(INTEGER_BIAS)
        ))
    }

    #[inline(always)]
    fn leave(self, small: __m256d) -> __m256d {
        let bias = simd!(_mm256_set1_pd(INTEGER_BIAS));
        // The sign bit picks the offset. It is never set on a zero: exact sums round to +0.
        let offset = simd!(_mm256_blendv_pd(bias, _mm256_add_pd(bias, self.prime), small));
        simd!(_mm256_xor_pd(_mm256_add_pd(small, offset), bias))
    }

    #[inline(always)]
    fn shrink(self, loose: __m256d) -> __m256d {
        simd!(_mm256_fnmadd_pd(self.rounded(loose, self.reciprocal), self.prime, loose))
    }

    #[inline(always)]
    fn sum(self, a: __m256d, b: __m256d) -> __m256d {
        simd!(_mm256_add_pd(a, b))
    }

    #[inline(always)]
    fn difference(self, a: __m256d, b: __m256d) -> __m256d {
        simd!(_mm256_sub_pd(a, b))
    }

    #[inline(always)]
    fn product(self, a: __m256d, b: __m256d) -> __m256d {
        self.times(a, self.twiddle(b))
    }

    #[inline(always)]
    fn add(self, a: __m256d, b: __m256d) -> __m256d {
        let sum = simd!(_mm256_add_epi64(_mm256_castpd_si256(a), _mm256_castpd_si256(b)));
        self.non_negative(simd!(_mm256_sub_epi64(sum, self.integer_prime)))
    }

    #[inline(always)]
    fn sub(self, a: __m256d, b: __m256d) -> __m256d {
        self.non_negative(simd!(_mm256_sub_epi64(_mm256_castpd_si256(a), _mm256_castpd_si256(b))))
    }

    #[inline(always)]
    fn loose_product(self, a: __m256d, b: __m256d) -> __m256d {
        self.product(a, self.shrink(b))
    }

    #[inline(always)]
    fn encode(self, canonical: __m256d) -> __m256d {
        self.shrink(self.enter(canonical))
    }

    #[inline(always)]
    fn twiddle(self, encoded: __m256d) -> Self::Twiddle {
        (encoded, simd!(_mm256_mul_pd(encoded, self.reciprocal)))
    }

    #[inline(always)]
    fn times(self, loose: __m256d, (factor, quotient): Self::Twiddle) -> __m256d {
        let high = simd!(_mm256_mul_pd(loose, factor));
        let low = simd!(_mm256_fmsub_pd(loose, factor, high));
        simd!(_mm256_add_pd(_mm256_fnmadd_pd(self.rounded(loose, quotient), self.prime, high), low))
    }

    #[inline(always)]
    fn halves(self, words: __m256d) -> Pair<Self> {
        let high = simd!(_mm256_castsi256_pd(_mm256_srli_epi64::<32>(_mm256_castpd_si256(words))));
        (simd!(_mm256_and_pd(words, self.splat(u32::MAX.into()))), high)
    }

    #[inline(always)]
    fn add_short_product(self, total: __m256d, a: __m256d, b: __m256d) -> __m256d {
        let product = simd!(_mm256_mul_epu32(_mm256_castpd_si256(a), _mm256_castpd_si256(b)));
        simd!(_mm256_castsi256_pd(_mm256_add_epi64(_mm256_castpd_si256(total), product)))
    }

    /// Here `shrink` takes any integer below 2^51, so the lower half needs no product.
    #[inline(always)]
    fn reduce(self, words: __m256d, two_to_32: Self::Twiddle) -> __m256d {
        let (low, high) = self.halves(words);
        self.leave(self.shrink(self.sum(self.enter(low), self.times(self.enter(high), two_to_32))))
    }

    #[inline(always)]
    fn split(self, (a, b): Pair<Self>, blocks: usize) -> Pair<Self> {
        let (a, b) = if blocks == 2 {
            simd!((_mm256_permute2f128_pd::<0x20>(a, b), _mm256_permute2f128_pd::<0x31>(a, b)))
        } else {
            simd!((_mm256_unpacklo_pd(a, b), _mm256_unpackhi_pd(a, b)))
        };
        simd!((opaque(a), opaque(b)))
    }

    #[inline(always)]
    fn unsplit(self, pair: Pair<Self>, blocks: usize) -> Pair<Self> {
        self.split(pair, blocks)
    }

    #[inline(always)]
    fn per_block(self, words: &[u64]) -> __m256d {
        match *words {
            [first, second] => simd!(_mm256_blend_pd::<0b1100>(self.splat(first), self.splat(second))),
            _ => self.load(words),
        }
    }

    #[inline(always)]
    fn zip(self, pair: Pair<Self>) -> Pair<Self> {
        self.split(self.split(pair, 4), 2)
    }

    #[inline(always)]
    fn unzip(self, pair: Pair<Self>) -> Pair<Self> {
        self.split(self.split(pair, 2), 4)
    }
}

impl Halves for Avx2 {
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
