//! The AVX2 back end: four residues as doubles, multiplied exactly with fused multiply-adds.
//!
//! Working values are signed integers. Bounds are in units of p, which is below 2^50. `times` takes
//! any B below 4 and returns at most 1/2 + B/8, and `shrink` returns 1/2. So two layers of
//! Cooley-Tukey butterflies that shrink one value in four keep B below 2.2, and two layers of
//! Gentleman-Sande butterflies that shrink the second layer's sums keep it below 1.

use std::arch::x86_64::*;

use super::lanes::{Job, Lanes, Pair};
use super::modulus::Modulus;

/// With this exponent, a double's low bits are the integer that was added to it.
const INTEGER_BIAS: f64 = (1u64 << 52) as f64;
/// Adding and subtracting this rounds a value below 2^51 to an integer.
const ROUNDER: f64 = (3u64 << 51) as f64;

#[derive(Clone, Copy)]
struct Avx2 {
    prime: __m256d,
    reciprocal: __m256d,
}

#[target_feature(enable = "avx2,fma")]
pub(super) fn run(modulus: &Modulus, job: impl Job) {
    let prime = modulus.value as i64 as f64;
    job.run(Avx2 { prime: _mm256_set1_pd(prime), reciprocal: _mm256_set1_pd(1.0 / prime) });
}

/// Calls intrinsics that touch no memory.
macro_rules! simd {
    ($body:expr) => {
        // SAFETY: used only in methods of `Avx2`, and only `run` makes one, where its features are present.
        unsafe { $body }
    };
}

impl Avx2 {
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
    fn split(self, (a, b): Pair<Self>, blocks: usize) -> Pair<Self> {
        if blocks == 2 {
            simd!((_mm256_permute2f128_pd::<0x20>(a, b), _mm256_permute2f128_pd::<0x31>(a, b)))
        } else {
            simd!((_mm256_unpacklo_pd(a, b), _mm256_unpackhi_pd(a, b)))
        }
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
