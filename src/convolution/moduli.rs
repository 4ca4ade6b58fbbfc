//! The fixed sequence of primes that indices are folded by.

use super::key::{HASH_FACTOR, Key};
use super::run::Run;
use super::sorted::map_all;
use crate::error::{Limit, Result};
use crate::field::Field;
use crate::kernel::{is_prime, join};

/// The smallest room that [`Fold::nth`] takes, so that it has several primes to offer.
const MIN_ROOM: usize = 1 << 8;
/// Residues must fit 31 bits.
const MAX_ROOM: usize = 1 << 31;

/// The least modulus for folding `keys` keys. Rounding up to a power of two leaves it a third to two
/// thirds full.
pub(crate) fn modulus_for(keys: usize) -> usize {
    keys.saturating_mul(7) / 5
}

/// The power of two that a fold's modulus stays under, if it is to be about `wanted` or more.
pub(crate) fn room_for(wanted: usize) -> Result<usize> {
    Limit::Terms.check(wanted as u128, MAX_ROOM as u128)?;
    Ok(wanted.next_power_of_two().max(MIN_ROOM))
}

/// The product of two folded vectors, folded again in place. Its terms from 2 * `modulus` on are zero.
pub(crate) fn wrap_once<F: Field>(mut product: Vec<F>, modulus: usize) -> Vec<F> {
    product.resize(product.len().max(modulus), F::zero());
    let (residues, wrapped) = product.split_at_mut(modulus);
    F::add_slices(residues, wrapped);
    product.truncate(modulus);
    product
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

    /// Prime `number` of the sequence for `room`. They lie scattered over the top eighth below it, since
    /// neighbouring primes fold a narrow span much alike.
    pub(crate) fn nth(room: usize, number: usize) -> Self {
        let fraction = (number as u64).wrapping_mul(HASH_FACTOR) >> 32;
        let mut modulus = room as u64 - ((fraction * room as u64) >> 35);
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
    pub(crate) fn best<K: Key>(keys: &[K], room: usize, next: &mut usize, run: &Run) -> Result<Self> {
        // Twice the standard deviation of a count of chance collisions, in units of `crowding`.
        let scatter = |crowding: u64| 2 * (crowding / room as u64).isqrt() * room as u64;
        let mut best = (u64::MAX, Self::nth(room, *next));
        // Two at a time, whatever the threads, so that the choice does not depend on them.
        for _ in 0..run.options.tuning.moduli_tried.div_ceil(2) {
            let folds = [0, 1].map(|ahead| Self::nth(room, *next + ahead));
            let enough = best.0.saturating_add(2 * scatter(best.0));
            let crowding =
                join(keys.len(), || folds[0].crowding(keys, enough), || folds[1].crowding(keys, enough));
            run.charge((2 * keys.len() * (1 + K::WORDS)) as u64)?;
            for (crowding, fold) in [crowding.0, crowding.1].into_iter().zip(folds) {
                *next += 1;
                let tied = crowding.abs_diff(best.0) <= scatter(crowding);
                best = if crowding < best.0 { (crowding, fold) } else { best };
                if crowding == 0 || tied {
                    return Ok(best.1);
                }
            }
        }
        Ok(best.1)
    }

    /// The keys that find their residue taken, times the modulus, so that chance collisions weigh the
    /// same under every prime. Counting stops at `enough`.
    fn crowding<K: Key>(&self, keys: &[K], enough: u64) -> u64 {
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
