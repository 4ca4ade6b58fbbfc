//! *Folding* keys: reducing them modulo a number that is near the length of a transform.

use super::key::Key;
use crate::kernel::map_all;
use crate::runtime::{Limit, Result};

/// The smallest capacity. It has several primes just below it.
const MIN_CAPACITY: usize = 1 << 8;
/// Residues must fit 31 bits.
const MAX_CAPACITY: usize = 1 << 31;

/// The least modulus for folding `keys` keys. Rounding up to a power of two leaves it a third to two
/// thirds full.
pub(crate) fn modulus_for(keys: usize) -> usize {
    keys.saturating_mul(7) / 5
}

/// A fold's *capacity*: the power of two that its modulus does not exceed, if it is to be about `wanted` or more.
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
    /// The low bits that are dropped from a key first.
    pub(crate) shift: u32,
}

impl Fold {
    pub(crate) fn new(modulus: usize) -> Self {
        let radix = ((1u128 << 64) % modulus as u128) as u64;
        let square = radix * radix % modulus as u64;
        let word_weights = [1, radix, square, square * radix % modulus as u64];
        Self { modulus, reciprocal: u64::MAX / modulus as u64, word_weights, shift: 0 }
    }

    /// The fold by a `power` of two that first drops `shift` bits, fewer than 64. The residue of a sum is still
    /// the sum of the residues, if one of the summands has only zeros there.
    pub(super) fn shifted(power: usize, shift: u32) -> Self {
        Self { shift, ..Self::new(power) }
    }

    #[inline]
    pub(crate) fn residue<K: Key>(&self, key: K) -> usize {
        if self.modulus.is_power_of_two() {
            return (key.to_u128() >> (self.shift % 64)) as usize & (self.modulus - 1);
        }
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
