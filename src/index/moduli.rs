//! The fixed sequence of moduli that keys are folded by, and the choice among them.
//!
//! A power of two comes first, since a product modulo X^m - 1 then takes transforms of length m, and for any
//! other m of twice that. Primes follow. A structured set folds far better by some moduli than by others, and
//! counting its collisions costs much less than a product.

use super::fold::Fold;
use super::key::{HASH_FACTOR, Key};
use crate::kernel::is_prime;
use crate::runtime::{Result, Run};

/// Keys that a trial reads in a row.
const BLOCK: usize = 128;
/// The search for a modulus ends once it has read as many keys as this many passes over them. A margin.
const MAX_PASSES: usize = 12;
/// Finding a prime takes about as long as reading this many keys.
const KEYS_PER_PRIME: usize = 512;
/// Two counts of collisions are the same but for chance if they differ by less than this many deviations.
const DEVIATIONS: f64 = 3.0;
/// If more than this share of the keys collide under every modulus, one round will not do anyway.
const CROWDED: f64 = 0.125;
/// Where collisions cannot be avoided, this many times as many are a fair price for the power of two.
const TOLERATED: f64 = 1.5;

/// The moduli of one job. None is given out twice.
pub(crate) struct Moduli {
    /// The keys' common factor is 2 to this power. It would leave most residues of a power of two unused.
    shift: u32,
    primes_used: usize,
    /// Keys that collide modulo a power of two do so modulo all smaller ones, which are thus of no use.
    largest_power: usize,
}

impl Moduli {
    /// The moduli for sums that take one key from each of `summands`, and perhaps one from anywhere.
    pub(crate) fn new<K: Key>(summands: &[&[K]]) -> Self {
        let first = |set: &[K]| set.first().map_or(0, |key| key.word(0));
        let differences = summands.iter().flat_map(|set| set.iter().map(move |key| key.word(0) ^ first(set)));
        let shared = differences.fold(1 << 63, |all: u64, bits| all | bits).trailing_zeros();
        // The dropped bits are the same throughout each set, and in one set they must be zeros.
        let zeros = summands.iter().map(|set| first(set).trailing_zeros()).max().unwrap_or(0);
        Self { shift: shared.min(zeros), primes_used: 0, largest_power: 0 }
    }

    /// Prime `number` of the sequence for `capacity`. They lie scattered over the top eighth below it, since
    /// neighbouring primes fold a narrow span much alike.
    pub(crate) fn prime(capacity: usize, number: usize) -> usize {
        let fraction = (number as u64).wrapping_mul(HASH_FACTOR) >> 32;
        let mut modulus = capacity as u64 - ((fraction * capacity as u64) >> 35);
        while !is_prime(modulus) {
            modulus -= 1;
        }
        modulus as usize
    }

    /// The next fold of this capacity.
    pub(crate) fn next(&mut self, capacity: usize) -> Fold {
        if capacity > self.largest_power {
            self.largest_power = capacity;
            return Fold::shifted(capacity, self.shift);
        }
        self.primes_used += 1;
        Fold::new(Self::prime(capacity, self.primes_used - 1))
    }

    /// Of the next folds, the one that keeps the `keys` apart best.
    pub(crate) fn best<K: Key>(&mut self, keys: &[K], capacity: usize, run: &Run) -> Result<Fold> {
        self.search(keys, capacity, 0.0, run)
    }

    /// The next fold under which the `keys` collide not much more often than unrelated ones would.
    pub(crate) fn fair<K: Key>(&mut self, keys: &[K], capacity: usize, run: &Run) -> Result<Fold> {
        self.search(keys, capacity, TOLERATED * (keys.len() as f64).powi(2) / 2.0, run)
    }

    /// Ends at a score that is low `enough`, or when two folds tie for the best, since only chance collisions
    /// are then left.
    fn search<K: Key>(&mut self, keys: &[K], capacity: usize, enough: f64, run: &Run) -> Result<Fold> {
        let first = Trial::new(self.next(capacity), keys, &[]);
        let (mut best, mut read) = (first.clone(), keys.len());
        for _ in 1..run.tuning.moduli_tried {
            if best.score() <= enough + noise(enough, capacity)
                || read > MAX_PASSES * (keys.len() + KEYS_PER_PRIME)
            {
                break;
            }
            let trial = Trial::new(self.next(capacity), keys, &best.scores);
            read += trial.read + KEYS_PER_PRIME;
            if trial.scores.len() == best.scores.len() {
                let tied = (trial.score() - best.score()).abs() <= noise(best.score(), capacity);
                best = if trial.score() < best.score() { trial } else { best };
                if tied {
                    break;
                }
            }
        }
        run.charge((read * (1 + K::WORDS)) as u64)?;
        let is_crowded = best.score() > CROWDED * keys.len() as f64 * capacity as f64;
        let acceptable = if is_crowded { TOLERATED * best.score() } else { best.score() };
        let keeps_power =
            first.fold.modulus == capacity && first.score() <= acceptable + noise(acceptable, capacity);
        Ok(if keeps_power { first.fold } else { best.fold })
    }
}

/// How far chance moves a score.
fn noise(score: f64, capacity: usize) -> f64 {
    DEVIATIONS * (score * capacity as f64).sqrt()
}

/// The collisions of some keys under one fold.
#[derive(Clone)]
struct Trial {
    fold: Fold,
    /// The score after 1, 2, 4 and so on blocks of keys. It estimates the colliding pairs, times the modulus,
    /// so that chance collisions weigh the same under every modulus.
    scores: Vec<f64>,
    read: usize,
}

impl Trial {
    /// Reads the keys in a scrambled order, and stops once it is clearly behind the scores of a `rival`. So most
    /// bad moduli cost a small part of a pass.
    fn new<K: Key>(fold: Fold, keys: &[K], rival: &[f64]) -> Self {
        let mut trial = Self { fold, scores: Vec::new(), read: 0 };
        let (mut seen, mut repeats) = (vec![0u64; fold.modulus / 64 + 1], 0);
        let bits = keys.len().div_ceil(BLOCK).next_power_of_two().ilog2();
        for stage in 0..=bits {
            for block in ((1 << stage) / 2..1 << stage)
                .filter_map(|turn| keys.chunks(BLOCK).nth(scrambled(turn, bits)))
            {
                for &key in block {
                    let residue = fold.residue(key);
                    repeats += seen[residue / 64] >> (residue % 64) & 1;
                    seen[residue / 64] |= 1 << (residue % 64);
                }
                trial.read += block.len();
            }
            // A third key in one residue is one more repeat, but two more pairs.
            let pairs = repeats as f64 * (1.0 + 2.0 * repeats as f64 / (3 * trial.read.max(1)) as f64);
            let score = pairs * fold.modulus as f64;
            trial.scores.push(score);
            if rival
                .get(stage as usize)
                .is_some_and(|rival| score - rival > noise(score + rival, fold.modulus))
            {
                break;
            }
        }
        trial
    }

    fn score(&self) -> f64 {
        self.scores.last().copied().unwrap_or_default()
    }
}

/// A permutation of the numbers of `bits` bits.
fn scrambled(number: usize, bits: u32) -> usize {
    let stir = |number: usize| number.wrapping_mul(HASH_FACTOR as usize) & ((1 << bits) - 1);
    let stirred = stir(number);
    stir(stirred ^ stirred >> (bits / 2 + 1))
}
