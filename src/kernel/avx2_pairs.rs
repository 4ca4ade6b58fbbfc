//! The AVX2 back end for products modulo a prime below 2^31: two residues to a word, and eight to a vector.
//!
//! A word holds two neighbouring coefficients, so a polynomial in X is read as one in Y = X² whose coefficients
//! are a + bX. A transform in Y treats both halves of a word alike, and only the product at a node mixes them.
//!
//! Small values are below p and loose ones below 2p. A *factor* is one residue, in the lower half of its word.

use std::arch::x86_64::*;

use super::avx2::Avx2;
use super::lanes::{Job, Lanes, Pair};
use super::modulus::Modulus;

#[derive(Clone, Copy)]
struct Avx2Pairs<'a> {
    modulus: &'a Modulus,
    /// Moves whole words.
    words: Avx2,
    prime: __m256i,
    /// -1/p modulo 2^32.
    negated_inverse: __m256i,
}

#[target_feature(enable = "avx2,fma")]
pub(super) fn run(modulus: &Modulus, job: impl Job) {
    job.run(Avx2Pairs {
        modulus,
        words: Avx2::new(modulus),
        prime: _mm256_set1_epi32(modulus.value as i32),
        negated_inverse: _mm256_set1_epi32(modulus.negated_inverse as i32),
    });
}

/// Calls intrinsics that touch no memory.
macro_rules! simd {
    ($body:expr) => {
        // SAFETY: used only in methods of `Avx2Pairs`, and only `run` makes one, where its features are present.
        unsafe { $body }
    };
}

impl Avx2Pairs<'_> {
    #[inline(always)]
    fn to_doubles(self, (a, b): Pair<Self>) -> Pair<Avx2> {
        simd!((_mm256_castsi256_pd(a), _mm256_castsi256_pd(b)))
    }

    #[inline(always)]
    fn to_integers(self, (a, b): Pair<Avx2>) -> Pair<Self> {
        simd!((_mm256_castpd_si256(a), _mm256_castpd_si256(b)))
    }

    /// Copies the upper half of each word to its lower half, which is the one that multiplications read.
    #[inline(always)]
    fn upper(self, words: __m256i) -> __m256i {
        simd!(_mm256_shuffle_epi32::<0b11_11_01_01>(words))
    }

    /// The upper halves of two words, as one word.
    #[inline(always)]
    fn upper_halves(self, first: __m256i, second: __m256i) -> __m256i {
        simd!(_mm256_blend_epi32::<0b1010_1010>(self.upper(first), second))
    }

    /// Montgomery's reduction of a word below 2p². Its upper half becomes the loose quotient by 2^32.
    #[inline(always)]
    fn montgomery(self, words: __m256i) -> __m256i {
        simd!(_mm256_add_epi64(
            words,
            _mm256_mul_epu32(_mm256_mul_epu32(words, self.negated_inverse), self.prime)
        ))
    }

    /// (a₀ + a₁X)(b₀ + b₁X) / 2^32, given what X² a₁ is in the upper halves of `turned`. That may be p.
    #[inline(always)]
    fn product_at_node(self, a: __m256i, turned: __m256i, b: __m256i) -> __m256i {
        let (a, b) = (self.shrink(a), self.shrink(b));
        let (a_upper, b_upper) = (self.upper(a), self.upper(b));
        let even =
            simd!(_mm256_add_epi64(_mm256_mul_epu32(a, b), _mm256_mul_epu32(self.upper(turned), b_upper)));
        let odd = simd!(_mm256_add_epi64(_mm256_mul_epu32(a, b_upper), _mm256_mul_epu32(a_upper, b)));
        self.shrink(self.upper_halves(self.montgomery(even), self.montgomery(odd)))
    }
}

impl Lanes for Avx2Pairs<'_> {
    const WIDTH: usize = 4;
    const LAZY: bool = false;

    type Vector = __m256i;
    /// A factor w in both halves, and w * 2^32 / p rounded down. A table keeps the two in one word.
    type Twiddle = (__m256i, __m256i);

    #[inline(always)]
    fn load(self, words: &[u64]) -> __m256i {
        simd!(_mm256_castpd_si256(self.words.load(words)))
    }

    #[inline(always)]
    fn store(self, words: &mut [u64], vector: __m256i) {
        self.words.store(words, simd!(_mm256_castsi256_pd(vector)));
    }

    #[inline(always)]
    fn splat(self, word: u64) -> __m256i {
        simd!(_mm256_set1_epi64x(word as i64))
    }

    #[inline(always)]
    fn enter(self, canonical: __m256i) -> __m256i {
        canonical
    }

    #[inline(always)]
    fn leave(self, small: __m256i) -> __m256i {
        small
    }

    #[inline(always)]
    fn shrink(self, loose: __m256i) -> __m256i {
        simd!(_mm256_min_epu32(loose, _mm256_sub_epi32(loose, self.prime)))
    }

    #[inline(always)]
    fn sum(self, a: __m256i, b: __m256i) -> __m256i {
        simd!(_mm256_add_epi32(a, b))
    }

    #[inline(always)]
    fn difference(self, a: __m256i, b: __m256i) -> __m256i {
        simd!(_mm256_sub_epi32(_mm256_add_epi32(a, self.prime), b))
    }

    /// Both residues of `a`, times the factor `b`.
    #[inline(always)]
    fn product(self, a: __m256i, b: __m256i) -> __m256i {
        self.times(a, self.twiddle(self.encode(b)))
    }

    #[inline(always)]
    fn products_at_nodes(self, a: Pair<Self>, b: Pair<Self>, node: Self::Twiddle) -> Pair<Self> {
        let negated = simd!(_mm256_sub_epi32(self.prime, self.times(a.1, node)));
        (self.product_at_node(a.0, self.times(a.0, node), b.0), self.product_at_node(a.1, negated, b.1))
    }

    #[inline(always)]
    fn encode(self, canonical: __m256i) -> __m256i {
        // With r = w * 2^32 mod p, the quotient is (w * 2^32 - r) / p, which is -r/p modulo 2^32.
        let scaled = self.montgomery(simd!(_mm256_mul_epu32(canonical, self.splat(self.modulus.two_to_64))));
        let quotient = simd!(_mm256_mullo_epi32(self.shrink(scaled), self.negated_inverse));
        simd!(_mm256_blend_epi32::<0b1010_1010>(canonical, quotient))
    }

    #[inline(always)]
    fn twiddle(self, encoded: __m256i) -> Self::Twiddle {
        (simd!(_mm256_shuffle_epi32::<0b10_10_00_00>(encoded)), self.upper(encoded))
    }

    /// Shoup's multiplication.
    #[inline(always)]
    fn times(self, loose: __m256i, (factor, quotient): Self::Twiddle) -> __m256i {
        let estimates =
            simd!((_mm256_mul_epu32(loose, quotient), _mm256_mul_epu32(self.upper(loose), quotient)));
        let multiple = simd!(_mm256_mullo_epi32(self.upper_halves(estimates.0, estimates.1), self.prime));
        self.shrink(simd!(_mm256_sub_epi32(_mm256_mullo_epi32(loose, factor), multiple)))
    }

    #[inline(always)]
    fn halves(self, words: __m256i) -> Pair<Self> {
        self.to_integers(self.words.halves(simd!(_mm256_castsi256_pd(words))))
    }

    #[inline(always)]
    fn add_short_product(self, total: __m256i, a: __m256i, b: __m256i) -> __m256i {
        simd!(_mm256_add_epi64(total, _mm256_mul_epu32(a, b)))
    }

    #[inline(always)]
    fn split(self, pair: Pair<Self>, blocks: usize) -> Pair<Self> {
        self.to_integers(self.words.split(self.to_doubles(pair), blocks))
    }

    #[inline(always)]
    fn unsplit(self, pair: Pair<Self>, blocks: usize) -> Pair<Self> {
        self.split(pair, blocks)
    }

    #[inline(always)]
    fn per_block(self, words: &[u64]) -> __m256i {
        simd!(_mm256_castpd_si256(self.words.per_block(words)))
    }

    #[inline(always)]
    fn zip(self, pair: Pair<Self>) -> Pair<Self> {
        self.to_integers(self.words.zip(self.to_doubles(pair)))
    }

    #[inline(always)]
    fn unzip(self, pair: Pair<Self>) -> Pair<Self> {
        self.to_integers(self.words.unzip(self.to_doubles(pair)))
    }
}
