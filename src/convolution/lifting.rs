//! One step of scaling: from what is known modulo M = 2^level to the same modulo 2M.
//!
//! A vector modulo 2M has two entries over each residue modulo M. Their sum is its *even* part and
//! their difference its *odd* part. Convolving acts on each part alone: cyclically on the even one, and
//! on the odd one with a change of sign for each wrap. So one circuit on the residues modulo M serves
//! both, and it is half the size of a circuit modulo 2M.

use super::blueprint::{Blueprint, Side};
use super::driver::Driver;
use super::integers::Integers;
use super::key::Key;

use super::run::Run;
use super::sorted::ranked;
use super::wrapped::{Base, Wrapped};
use crate::error::Result;

/// The level at which scaling starts, for sets of up to `size` keys whose sums go up to `top`.
pub(crate) fn first_level<K: Key>(size: usize, top: K, run: &Run) -> u32 {
    (size * run.options.tuning.first_modulus).next_power_of_two().ilog2().min(top.bits())
}

/// Weighted keys, in the order of their residues modulo 2^level.
pub(crate) struct Ladder<K> {
    keys: Vec<(K, i128)>,
    level: u32,
}

/// A vector modulo 2M.
pub(crate) struct Halves<K> {
    /// Ascending residues modulo M.
    pub(crate) residues: Vec<K>,
    /// The entries at each residue, and at it plus M.
    pub(crate) entries: Vec<[i128; 2]>,
}

impl<K: Key> Ladder<K> {
    pub(crate) fn new(keys: &[(K, i128)], level: u32) -> Self {
        let order = ranked(keys.iter().map(|(key, _)| key.digit(0, level).into()));
        Self { keys: order.into_iter().map(|(_, place)| keys[place as usize]).collect(), level }
    }

    /// The total weight of each residue, as a dense vector.
    pub(crate) fn dense(&self) -> Vec<i128> {
        let mut totals = vec![0; 1 << self.level];
        self.keys.iter().for_each(|(key, weight)| totals[key.low_bits(self.level).saturated()] += weight);
        totals
    }

    /// Goes up a level, and returns the total weights there.
    pub(crate) fn climb(&mut self) -> Halves<K> {
        let len = self.keys.len();
        let mut halves = Halves { residues: Vec::with_capacity(len), entries: Vec::with_capacity(len) };
        // A stable partition by the new bit, with no branch on it.
        let mut next = [0, self.keys.iter().filter(|(key, _)| key.digit(self.level, 1) == 0).count()];
        let mut reordered = vec![Default::default(); len];
        for &(key, weight) in &self.keys {
            let (residue, half) = (key.low_bits(self.level), key.digit(self.level, 1) as usize);
            if halves.residues.last() != Some(&residue) {
                halves.residues.push(residue);
                halves.entries.push([0; 2]);
            }
            halves.entries[halves.residues.len() - 1][half] += weight;
            reordered[next[half]] = (key, weight);
            next[half] += 1;
        }
        self.keys = reordered;
        self.level += 1;
        halves
    }
}

/// Which combination of the two entries over a residue, and so which output of the circuit.
#[derive(Clone, Copy)]
pub(crate) enum Parity {
    Even,
    Odd,
}

impl Parity {
    pub(crate) fn part(self, entries: &[[i128; 2]]) -> Integers {
        entries
            .iter()
            .map(|[low, high]| if matches!(self, Self::Even) { low + high } else { low - high })
            .collect()
    }
}

/// The two entries whose even and odd parts these are.
pub(crate) fn from_parts(even: i128, odd: i128) -> [i128; 2] {
    [(even + odd) / 2, (even - odd) / 2]
}

/// The residues modulo 2M, ascending, whose entries pass `keep`, and those entries.
pub(crate) fn lifted<K: Key>(
    residues: &[K],
    entries: &[[i128; 2]],
    level: u32,
    keep: impl Fn(i128) -> bool,
) -> (Vec<K>, Vec<i128>) {
    let half = |half| {
        let offset = K::from_u64(half as u64).shl(level);
        residues.iter().zip(entries).map(move |(residue, pair)| (residue.plus(offset), pair[half]))
    };
    half(0).chain(half(1)).filter(|&(_, entry)| keep(entry)).unzip()
}

/// The Vandermonde circuit of one level.
pub(crate) struct Level<'a> {
    pub(crate) driver: Driver<'a>,
}

impl<'a> Level<'a> {
    /// The last of the `sets` must hold every sum of the other two modulo 2^level.
    pub(crate) fn new<K: Key>(
        sets: [&[K]; 3],
        level: u32,
        base: &mut Base<K>,
        run: &'a Run<'a>,
    ) -> Result<Self> {
        run.reserve(sets[2].len(), 3 * size_of::<K>() + 128)?;
        Ok(Self { driver: Driver::new(Blueprint::Wrapped(Wrapped::new(sets, level, base)), run) })
    }

    /// One part of x * y, on the sums.
    pub(crate) fn convolve(&mut self, parity: Parity, x: &[[i128; 2]], y: &[[i128; 2]]) -> Result<Integers> {
        self.driver.solve_with(parity as usize, Side::Sums, [&parity.part(x), &parity.part(y)])
    }

    /// One part of the partial convolution Σ_b y_b z_(a+b), on the left residues, given that part of z.
    pub(crate) fn correlate(&mut self, parity: Parity, y: &[[i128; 2]], z: &Integers) -> Result<Integers> {
        self.driver.solve_with(parity as usize, Side::Left, [&parity.part(y), z])
    }
}
