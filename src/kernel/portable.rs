//! The back end for any processor: one residue at a time, with Shoup's multiplication.

use super::lanes::{Lanes, Pair};
use super::modulus::{Modulus, high_word};

/// Small values are below 2p and loose ones below 4p.
#[derive(Clone, Copy)]
pub(super) struct Portable(pub(super) Modulus);

impl Lanes for Portable {
    const WIDTH: usize = 1;
    const LAZY: bool = false;

    type Vector = u64;
    /// A factor w, and w * 2^64 / p rounded down. A table keeps only the latter.
    type Twiddle = (u64, u64);

    #[inline(always)]
    fn load(self, words: &[u64]) -> u64 {
        words[0]
    }

    #[inline(always)]
    fn store(self, words: &mut [u64], vector: u64) {
        words[0] = vector;
    }

    #[inline(always)]
    fn splat(self, word: u64) -> u64 {
        word
    }

    #[inline(always)]
    fn enter(self, canonical: u64) -> u64 {
        canonical
    }

    #[inline(always)]
    fn leave(self, small: u64) -> u64 {
        self.0.canonical(small)
    }

    #[inline(always)]
    fn shrink(self, loose: u64) -> u64 {
        loose.min(loose.wrapping_sub(2 * self.0.value))
    }

    #[inline(always)]
    fn sum(self, a: u64, b: u64) -> u64 {
        a + b
    }

    #[inline(always)]
    fn difference(self, a: u64, b: u64) -> u64 {
        a + 2 * self.0.value - b
    }

    #[inline(always)]
    fn product(self, a: u64, b: u64) -> u64 {
        self.0.mul(a, b)
    }

    #[inline(always)]
    fn encode(self, canonical: u64) -> u64 {
        self.0.mul(canonical, self.0.two_to_64).wrapping_mul(self.0.negated_inverse)
    }

    #[inline(always)]
    fn twiddle(self, encoded: u64) -> Self::Twiddle {
        (high_word(encoded, self.0.value) + 1, encoded)
    }

    #[inline(always)]
    fn times(self, loose: u64, (factor, quotient): Self::Twiddle) -> u64 {
        loose.wrapping_mul(factor).wrapping_sub(high_word(loose, quotient).wrapping_mul(self.0.value))
    }

    #[inline(always)]
    fn halves(self, word: u64) -> Pair<Self> {
        ((word as u32).into(), word >> 32)
    }

    #[inline(always)]
    fn add_short_product(self, total: u64, a: u64, b: u64) -> u64 {
        total + a * b
    }

    #[inline(always)]
    fn split(self, pair: Pair<Self>, _blocks: usize) -> Pair<Self> {
        pair
    }

    #[inline(always)]
    fn unsplit(self, pair: Pair<Self>, _blocks: usize) -> Pair<Self> {
        pair
    }

    #[inline(always)]
    fn per_block(self, words: &[u64]) -> u64 {
        words[0]
    }

    #[inline(always)]
    fn zip(self, pair: Pair<Self>) -> Pair<Self> {
        pair
    }

    #[inline(always)]
    fn unzip(self, pair: Pair<Self>) -> Pair<Self> {
        pair
    }
}
