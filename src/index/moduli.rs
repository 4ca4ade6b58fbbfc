//! The fixed sequence of primes that indices are *folded* by, that is, reduced modulo.

use super::key::{HASH_FACTOR, Key};
use crate::kernel::is_prime;
use crate::runtime::{Limit, Result, Run, join, map_all};

/// The smallest capacity that [`Fold::nth`] takes, so that it has several primes to offer.
const MIN_CAPACITY: usize = 1 << 8;
/// Residues must fit 31 bits.
const MAX_CAPACITY: usize = 1 << 31;

/// The least modulus for folding `keys` keys. Rounding up to a power of two leaves it a third to two
/// thirds full.
pub(crate) fn modulus_for(keys: usize) -> usize {
    keys.saturating_mul(7) / 5
}

/// A fold's *capacity*: the power of two that its modulus stays under, if it is to be about `wanted` or more.
pub(crate) fn capacity_for(wanted: usize) -> Result<usize> {
    Limit::Terms.check(wanted as u128, MAX_CAPACITY as u128)?;
    Ok(wanted.next_power_of_two().max(MIN_CAPACITY))
}

/// Reduction of keys modulo a number of at most 31 bits.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Fold {
    pub(crate) modulus: usize,
    reciprocal: u64,
    /// 2^(64 i) mod the modulus.
    word_weights: [u64; 4],
}

impl Fold {
    pub(crate) fn new(modulus: usize) -> Self {
        let radix = ((1u128 << 64) % modulus as u128) as u64;
        let square = radix * radix % modulus as u64;
        let word_weights = [1, radix, square, square * radix % modulus as u64];
        Self { modulus, reciprocal: u64::MAX / modulus as u64, word_weights }
    }

    /// Prime `number` of the sequence for `capacity`. They lie scattered over the top eighth below it, since
    /// neighbouring primes fold a narrow span much alike.
    pub(crate) fn nth(capacity: usize, number: usize) -> Self {
        let fraction = (number as u64).wrapping_mul(HASH_FACTOR) >> 32;
        let mut modulus = capacity as u64 - ((fraction * capacity as u64) >> 35);
        while !is_prime(modulus) {
            modulus -= 1;
        }
        Self::new(modulus as usize)
    }

    /// Of the next few primes from `*next` on, the one under which the fewest `keys` collide.
    ///
    /// Structured sets fold far better under some primes than under others, and looking costs much
    /// less than a product. The search ends when two tie for the best, since only chance collisions are
    /// then left.
    pub(crate) fn best<K: Key>(keys: &[K], capacity: usize, next: &mut usize, run: &Run) -> Result<Self> {
        // Twice the standard deviation of a count of chance collisions, in units of `collisions`.
        let noise = |collisions: u64| 2 * (collisions / capacity as u64).isqrt() * capacity as u64;
        let mut best = (u64::MAX, Self::nth(capacity, *next));
        // Two at a time, whatever the threads, so that the choice does not depend on them.
        for _ in 0..run.tuning.moduli_tried.div_ceil(2) {
            let folds = [0, 1].map(|ahead| Self::nth(capacity, *next + ahead));
            let enough = best.0.saturating_add(2 * noise(best.0));
            let collisions =
                join(keys.len(), || folds[0].collisions(keys, enough), || folds[1].collisions(keys, enough));
            run.charge((2 * keys.len() * (1 + K::WORDS)) as u64)?;
            for (collisions, fold) in [collisions.0, collisions.1].into_iter().zip(folds) {
                *next += 1;
                let tied = collisions.abs_diff(best.0) <= noise(collisions);
                best = if collisions < best.0 { (collisions, fold) } else { best };
                if collisions == 0 || tied {
                    return Ok(best.1);
                }
            }
        }
        Ok(best.1)
    }

    /// The keys that find their residue taken, times the modulus, so that chance collisions weigh the
    /// same under every prime. Counting stops at `enough`.
    fn collisions<K: Key>(&self, keys: &[K], enough: u64) -> u64 {
        let mut seen = vec![0; self.modulus / 64 + 1];
        let mut repeats = 0;
        for part in keys.chunks(1 << 12) {
            for &key in part {
                let residue = self.residue(key);
                repeats += seen[residue / 64] >> (residue % 64) & 1;
                seen[residue / 64] |= 1 << (residue % 64);
            }
            if repeats * self.modulus as u64 >= enough {
                break;
            }
        }
        repeats * self.modulus as u64
    }

    #[inline]
    pub(crate) fn residue<K: Key>(&self, key: K) -> usize {
        if K::WORDS == 1 {
            return self.reduce(key.word(0)) as usize;
        }
        let term = |index| u128::from(key.word(index)) * u128::from(self.word_weights[index]);
        let sum: u128 = (0..K::WORDS).map(term).sum();
        self.reduce(self.reduce(sum as u64) + (sum >> 64) as u64 * self.word_weights[1]) as usize
    }

    pub(crate) fn residues<K: Key>(&self, keys: &[K]) -> Vec<u32> {
        map_all(keys, |&key| self.residue(key) as u32)
    }

    #[inline]
    fn reduce(&self, word: u64) -> u64 {
        let quotient = ((u128::from(word) * u128::from(self.reciprocal)) >> 64) as u64;
        let rest = word - quotient * self.modulus as u64;
        rest.min(rest.wrapping_sub(self.modulus as u64))
    }
}
