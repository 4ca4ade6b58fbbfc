//! The AVX-512 back end: eight residues, with Shoup's multiplication on the 52-bit IFMA units.

use std::arch::x86_64::*;

use super::lanes::{Job, Lanes, Pair};
use super::modulus::Modulus;
use super::pairs::{self, Halves};

/// Small values are below 2p and loose ones below 4p, which is below 2^52.
#[derive(Clone, Copy)]
struct Avx512<'a> {
    modulus: &'a Modulus,
    prime: __m512i,
    twice_prime: __m512i,
    negated_prime: __m512i,
    reciprocal: __m512i,
    /// The shift that makes the prime 52 bits long.
    headroom: __m512i,
}

#[target_feature(enable = "avx512f,avx512ifma")]
pub(super) fn run(modulus: &Modulus, job: impl Job) {
    job.run(Avx512::new(modulus));
}

#[target_feature(enable = "avx512f,avx512ifma")]
pub(super) fn run_on_pairs(modulus: &Modulus, job: impl Job) {
    pairs::run(modulus, Avx512::new(modulus), job);
}

/// Calls intrinsics that touch no memory.
macro_rules! simd {
    ($body:expr) => {
        // SAFETY: used only in methods of `Avx512`, and only `new` makes one, where its features are present.
        unsafe { $body }
    };
}

impl<'a> Avx512<'a> {
    #[inline]
    #[target_feature(enable = "avx512f,avx512ifma")]
    fn new(modulus: &'a Modulus) -> Self {
        Self {
            modulus,
            prime: _mm512_set1_epi64(modulus.value as i64),
            twice_prime: _mm512_set1_epi64(2 * modulus.value as i64),
            negated_prime: _mm512_set1_epi64((1 << 52) - modulus.value as i64),
            reciprocal: _mm512_set1_epi64(modulus.reciprocal as i64),
            headroom: _mm512_set1_epi64((52 - modulus.bits).into()),
        }
    }

    /// The upper 52 bits of a 104-bit product.
    #[inline(always)]
    fn high(self, a: __m512i, b: __m512i) -> __m512i {
        simd!(_mm512_madd52hi_epu64(_mm512_setzero_si512(), a, b))
    }

    /// a * b - quotient * p, for a result known to fit 52 bits.
    #[inline(always)]
    fn remainder(self, a: __m512i, b: __m512i, quotient: __m512i) -> __m512i {
        let low = simd!(_mm512_madd52lo_epu64(_mm512_setzero_si512(), a, b));
        let rest = simd!(_mm512_madd52lo_epu64(low, quotient, self.negated_prime));
        simd!(_mm512_and_si512(rest, self.splat((1 << 52) - 1)))
    }

    /// Picks sixteen lanes out of two vectors.
    #[inline(always)]
    fn permute(self, (a, b): Pair<Self>, order: [u64; 16]) -> Pair<Self> {
        simd!((
            _mm512_permutex2var_epi64(a, self.load(&order[..8]), b),
            _mm512_permutex2var_epi64(a, self.load(&order[8..]), b)
        ))
    }
}

impl Lanes for Avx512<'_> {
    const WIDTH: usize = 8;
    const LAZY: bool = false;

    type Vector = __m512i;
    /// A factor w, and w * 2^52 / p rounded down. A table keeps only the latter.
    type Twiddle = (__m512i, __m512i);

    #[inline(always)]
    fn load(self, words: &[u64]) -> __m512i {
        // SAFETY: the slice has eight words, and the load may be unaligned.
        unsafe { _mm512_loadu_si512(words[..8].as_ptr().cast()) }
    }

    #[inline(always)]
    fn store(self, words: &mut [u64], vector: __m512i) {
        // SAFETY: the slice has eight words, and the store may be unaligned.
        unsafe { _mm512_storeu_si512(words[..8].as_mut_ptr().cast(), vector) }
    }

    #[inline(always)]
    fn splat(self, word: u64) -> __m512i {
        simd!(_mm512_set1_epi64(word as i64))
    }

    #[inline(always)]
    fn enter(self, canonical: __m512i) -> __m512i {
        canonical
    }

    #[inline(always)]
    fn leave(self, small: __m512i) -> __m512i {
        simd!(_mm512_min_epu64(small, _mm512_sub_epi64(small, self.prime)))
    }

    #[inline(always)]
    fn shrink(self, loose: __m512i) -> __m512i {
        simd!(_mm512_min_epu64(loose, _mm512_sub_epi64(loose, self.twice_prime)))
    }

    #[inline(always)]
    fn sum(self, a: __m512i, b: __m512i) -> __m512i {
        simd!(_mm512_add_epi64(a, b))
    }

    #[inline(always)]
    fn difference(self, a: __m512i, b: __m512i) -> __m512i {
        simd!(_mm512_sub_epi64(_mm512_add_epi64(a, self.twice_prime), b))
    }

    #[inline(always)]
    fn product(self, a: __m512i, b: __m512i) -> __m512i {
        // Barrett's reduction, as in `Modulus::mul`.
        let leading = simd!(self.high(_mm512_sllv_epi64(a, self.headroom), _mm512_slli_epi64::<2>(b)));
        self.shrink(self.remainder(a, b, self.high(leading, self.reciprocal)))
    }

    /// Montgomery's reduction, which divides by 2^52 and is half the work of Barrett's.
    #[inline(always)]
    fn loose_product(self, a: __m512i, b: __m512i) -> __m512i {
        let (a, b, zero) = (self.shrink(a), self.shrink(b), self.splat(0));
        let inverse = self.splat(self.modulus.negated_inverse.wrapping_neg());
        let multiple = simd!(_mm512_madd52lo_epu64(zero, _mm512_madd52lo_epu64(zero, a, b), inverse));
        simd!(_mm512_sub_epi64(_mm512_madd52hi_epu64(self.prime, a, b), self.high(multiple, self.prime)))
    }

    #[inline(always)]
    fn encode(self, canonical: __m512i) -> __m512i {
        let scaled = self.leave(self.product(canonical, self.splat(self.modulus.two_to_52)));
        simd!(_mm512_madd52lo_epu64(_mm512_setzero_si512(), scaled, self.splat(self.modulus.negated_inverse)))
    }

    #[inline(always)]
    fn twiddle(self, encoded: __m512i) -> Self::Twiddle {
        (simd!(_mm512_madd52hi_epu64(self.splat(1), encoded, self.prime)), encoded)
    }

    #[inline(always)]
    fn times(self, loose: __m512i, (factor, quotient): Self::Twiddle) -> __m512i {
        self.remainder(loose, factor, self.high(loose, quotient))
    }

    #[inline(always)]
    fn halves(self, words: __m512i) -> Pair<Self> {
        simd!((_mm512_and_si512(words, self.splat(u32::MAX.into())), _mm512_srli_epi64::<32>(words)))
    }

    #[inline(always)]
    fn add_short_product(self, total: __m512i, a: __m512i, b: __m512i) -> __m512i {
        simd!(_mm512_add_epi64(total, _mm512_mul_epu32(a, b)))
    }

    #[inline(always)]
    fn split(self, pair: Pair<Self>, _blocks: usize) -> Pair<Self> {
        self.zip(pair)
    }

    #[inline(always)]
    fn unsplit(self, pair: Pair<Self>, _blocks: usize) -> Pair<Self> {
        self.unzip(pair)
    }

    #[inline(always)]
    fn per_block(self, words: &[u64]) -> __m512i {
        // SAFETY: each arm reads exactly the words that it has matched.
        unsafe {
            match words.len() {
                2 => _mm512_broadcast_i32x4(_mm_loadu_si128(words.as_ptr().cast())),
                4 => _mm512_broadcast_i64x4(_mm256_loadu_si256(words.as_ptr().cast())),
                _ => self.load(words),
            }
        }
    }

    #[inline(always)]
    fn zip(self, pair: Pair<Self>) -> Pair<Self> {
        self.permute(pair, [0, 8, 1, 9, 2, 10, 3, 11, 4, 12, 5, 13, 6, 14, 7, 15])
    }

    #[inline(always)]
    fn unzip(self, pair: Pair<Self>) -> Pair<Self> {
        self.permute(pair, [0, 2, 4, 6, 8, 10, 12, 14, 1, 3, 5, 7, 9, 11, 13, 15])
    }
}

impl Halves for Avx512<'_> {
    #[inline(always)]
    fn add_halves(self, a: __m512i, b: __m512i) -> __m512i {
        simd!(_mm512_add_epi32(a, b))
    }

    #[inline(always)]
    fn sub_halves(self, a: __m512i, b: __m512i) -> __m512i {
        simd!(_mm512_sub_epi32(a, b))
    }

    #[inline(always)]
    fn mul_halves(self, a: __m512i, b: __m512i) -> __m512i {
        simd!(_mm512_mullo_epi32(a, b))
    }

    #[inline(always)]
    fn min_halves(self, a: __m512i, b: __m512i) -> __m512i {
        simd!(_mm512_min_epu32(a, b))
    }

    #[inline(always)]
    fn lower(self, words: __m512i) -> __m512i {
        simd!(_mm512_shuffle_epi32::<0b10_10_00_00>(words))
    }

    #[inline(always)]
    fn upper(self, words: __m512i) -> __m512i {
        simd!(_mm512_shuffle_epi32::<0b11_11_01_01>(words))
    }

    #[inline(always)]
    fn blend(self, low: __m512i, high: __m512i) -> __m512i {
        simd!(_mm512_mask_blend_epi32(0xaaaa, low, high))
    }
}
