//! Four residues as doubles, multiplied exactly with fused multiply-adds. AVX2 and NEON share this method.
//!
//! Working values are signed integers. Bounds are in units of p, which is below 2^50. `times` takes
//! any B below 4 and returns at most 1/2 + B/8, and `shrink` returns 1/2. So two layers of
//! Cooley-Tukey butterflies that shrink one value in four keep B below 2.2, and two layers of
//! Gentleman-Sande butterflies that shrink the second layer's sums keep it below 1.

use super::lanes::{Lanes, Pair};
use super::modulus::Modulus;

/// With this exponent, a double's low bits are the integer that was added to it.
const INTEGER_BIAS: f64 = (1u64 << 52) as f64;
/// Adding and subtracting this rounds a value below 2^51 to an integer.
const ROUNDER: f64 = (3u64 << 51) as f64;

/// The instructions of one processor on four words, which are read as doubles or as integers. A value of this type proves
/// that the processor has them. Implementations are `#[inline(always)]`.
pub(super) trait Instructions: Copy {
    type Vector: Copy;

    fn load(self, words: &[u64; 4]) -> Self::Vector;
    fn store(self, words: &mut [u64; 4], vector: Self::Vector);
    fn splat(self, word: u64) -> Self::Vector;
    /// The first word twice, and then the second twice.
    fn splat_two(self, first: u64, second: u64) -> Self::Vector;
    /// The first halves of two vectors, and their second halves.
    fn swap_halves(self, a: Self::Vector, b: Self::Vector) -> (Self::Vector, Self::Vector);
    /// The even lanes of two vectors in turn, and their odd lanes.
    fn swap_lanes(self, a: Self::Vector, b: Self::Vector) -> (Self::Vector, Self::Vector);

    fn add(self, a: Self::Vector, b: Self::Vector) -> Self::Vector;
    fn sub(self, a: Self::Vector, b: Self::Vector) -> Self::Vector;
    fn mul(self, a: Self::Vector, b: Self::Vector) -> Self::Vector;
    /// `total + a * b`, rounded once.
    fn add_product(self, total: Self::Vector, a: Self::Vector, b: Self::Vector) -> Self::Vector;
    /// `total - a * b`, rounded once.
    fn sub_product(self, total: Self::Vector, a: Self::Vector, b: Self::Vector) -> Self::Vector;
    /// `total + (a * b - rounded)`, where `rounded` is the rounded product, so that the difference is exact.
    fn add_error(
        self,
        total: Self::Vector,
        factors: [Self::Vector; 2],
        rounded: Self::Vector,
    ) -> Self::Vector;
    /// `raised` where `value` is below zero, and `plain` elsewhere. A zero that these instructions give is not below zero.
    fn if_negative(self, value: Self::Vector, raised: Self::Vector, plain: Self::Vector) -> Self::Vector;

    fn xor(self, a: Self::Vector, b: Self::Vector) -> Self::Vector;
    /// The lower and the upper 32 bits of each word.
    fn halves(self, words: Self::Vector) -> (Self::Vector, Self::Vector);
    fn add_integers(self, a: Self::Vector, b: Self::Vector) -> Self::Vector;
    /// `a - b` as integers, plus `modulus` where that is negative.
    fn sub_modulo(self, a: Self::Vector, b: Self::Vector, modulus: Self::Vector) -> Self::Vector;
    /// `total` plus the products of the lower 32 bits of `a` and `b`, as integers.
    fn add_short_product(self, total: Self::Vector, a: Self::Vector, b: Self::Vector) -> Self::Vector;
}

#[derive(Clone, Copy)]
pub(super) struct Doubles<I: Instructions> {
    cpu: I,
    prime: I::Vector,
    reciprocal: I::Vector,
    integer_prime: I::Vector,
}

impl<I: Instructions> Doubles<I> {
    #[inline(always)]
    pub(super) fn new(modulus: &Modulus, cpu: I) -> Self {
        Self {
            cpu,
            prime: cpu.splat((modulus.value as i64 as f64).to_bits()),
            reciprocal: cpu.splat(modulus.float_reciprocal.to_bits()),
            integer_prime: cpu.splat(modulus.value),
        }
    }

    /// The integer nearest to a * b.
    #[inline(always)]
    fn rounded(self, a: I::Vector, b: I::Vector) -> I::Vector {
        let rounder = self.splat(ROUNDER.to_bits());
        self.cpu.sub(self.cpu.add_product(rounder, a, b), rounder)
    }
}

impl<I: Instructions> Lanes for Doubles<I> {
    const WIDTH: usize = 4;
    const LAZY: bool = true;

    type Vector = I::Vector;
    /// A factor w of at most p/2 in magnitude, and w / p. A table keeps only the former.
    type Twiddle = Pair<Self>;

    #[inline(always)]
    fn load(self, words: &[u64]) -> I::Vector {
        self.cpu.load(words.first_chunk().expect("a whole vector"))
    }

    #[inline(always)]
    fn store(self, words: &mut [u64], vector: I::Vector) {
        self.cpu.store(words.first_chunk_mut().expect("a whole vector"), vector);
    }

    #[inline(always)]
    fn splat(self, word: u64) -> I::Vector {
        self.cpu.splat(word)
    }

    #[inline(always)]
    fn enter(self, canonical: I::Vector) -> I::Vector {
        let bias = self.splat(INTEGER_BIAS.to_bits());
        self.cpu.sub(self.cpu.xor(canonical, bias), bias)
    }

    #[inline(always)]
    fn leave(self, small: I::Vector) -> I::Vector {
        let (cpu, bias) = (self.cpu, self.splat(INTEGER_BIAS.to_bits()));
        cpu.xor(cpu.add(small, cpu.if_negative(small, cpu.add(bias, self.prime), bias)), bias)
    }

    #[inline(always)]
    fn shrink(self, loose: I::Vector) -> I::Vector {
        self.cpu.sub_product(loose, self.rounded(loose, self.reciprocal), self.prime)
    }

    #[inline(always)]
    fn sum(self, a: I::Vector, b: I::Vector) -> I::Vector {
        self.cpu.add(a, b)
    }

    #[inline(always)]
    fn difference(self, a: I::Vector, b: I::Vector) -> I::Vector {
        self.cpu.sub(a, b)
    }

    #[inline(always)]
    fn product(self, a: I::Vector, b: I::Vector) -> I::Vector {
        self.times(a, self.twiddle(b))
    }

    #[inline(always)]
    fn add(self, a: I::Vector, b: I::Vector) -> I::Vector {
        self.cpu.sub_modulo(self.cpu.add_integers(a, b), self.integer_prime, self.integer_prime)
    }

    #[inline(always)]
    fn sub(self, a: I::Vector, b: I::Vector) -> I::Vector {
        self.cpu.sub_modulo(a, b, self.integer_prime)
    }

    #[inline(always)]
    fn loose_product(self, a: I::Vector, b: I::Vector) -> I::Vector {
        self.product(a, self.shrink(b))
    }

    #[inline(always)]
    fn encode(self, canonical: I::Vector) -> I::Vector {
        self.shrink(self.enter(canonical))
    }

    #[inline(always)]
    fn twiddle(self, encoded: I::Vector) -> Self::Twiddle {
        (encoded, self.cpu.mul(encoded, self.reciprocal))
    }

    #[inline(always)]
    fn times(self, loose: I::Vector, (factor, quotient): Self::Twiddle) -> I::Vector {
        let high = self.cpu.mul(loose, factor);
        let reduced = self.cpu.sub_product(high, self.rounded(loose, quotient), self.prime);
        self.cpu.add_error(reduced, [loose, factor], high)
    }

    #[inline(always)]
    fn halves(self, words: I::Vector) -> Pair<Self> {
        self.cpu.halves(words)
    }

    #[inline(always)]
    fn add_short_product(self, total: I::Vector, a: I::Vector, b: I::Vector) -> I::Vector {
        self.cpu.add_short_product(total, a, b)
    }

    /// Here `shrink` takes any integer below 2^51, so the lower half needs no product.
    #[inline(always)]
    fn reduce(self, words: I::Vector, two_to_32: Self::Twiddle) -> I::Vector {
        let (low, high) = self.halves(words);
        self.leave(self.shrink(self.sum(self.enter(low), self.times(self.enter(high), two_to_32))))
    }

    #[inline(always)]
    fn split(self, (a, b): Pair<Self>, blocks: usize) -> Pair<Self> {
        if blocks == 2 { self.cpu.swap_halves(a, b) } else { self.cpu.swap_lanes(a, b) }
    }

    #[inline(always)]
    fn unsplit(self, pair: Pair<Self>, blocks: usize) -> Pair<Self> {
        self.split(pair, blocks)
    }

    #[inline(always)]
    fn per_block(self, words: &[u64]) -> I::Vector {
        match *words {
            [first, second] => self.cpu.splat_two(first, second),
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
