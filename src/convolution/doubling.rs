//! One step of scaling: from what is known modulo M = 2^level to the same modulo 2M.
//!
//! A vector modulo 2M has two entries over each residue modulo M. Their sum is its *even* part and
//! their difference its *odd* part. Convolving acts on each part alone: cyclically on the even one, and
//! on the odd one with a change of sign for each wrap. So one circuit on the residues modulo M serves
//! both, and it is half the size of a circuit modulo 2M.

use std::fmt;

use super::circuits::{Cyclic, CyclicVandermonde, TreeCache};
use crate::context::Context;
use crate::crt::{Driver, Integers};
use crate::index::{Key, ranked};
use crate::runtime::{Held, Result, Run};

/// The entries of a vector modulo 2M at a residue r modulo M, and at r + M.
pub(crate) type Lifts = [i128; 2];

/// The level at which scaling starts, for sets of up to `size` keys whose sums go up to `top`.
pub(crate) fn first_level<K: Key>(size: usize, top: K, run: &Run) -> u32 {
    (size * run.tuning.first_modulus).next_power_of_two().ilog2().min(top.bits())
}

/// A driver for dense convolution modulo 2^`level`, with which scaling starts.
pub(crate) fn dense_driver<'a>(level: u32, context: &'a Context) -> Driver<'a, Cyclic> {
    let cyclic = Cyclic { lengths: [1 << level; 2], modulus: 1 << level };
    context.driver(cyclic, cyclic.footprint())
}

/// Weighted keys as a vector modulo 2^level.
pub(crate) struct Reduced<K> {
    /// In the order of their residues.
    keys: Vec<(K, i128)>,
    level: u32,
}

impl<K: Key> Reduced<K> {
    pub(crate) fn new(keys: impl Iterator<Item = (K, i128)>, level: u32) -> Self {
        let keys = Vec::from_iter(keys);
        let order = ranked(keys.iter().map(|(key, _)| key.digit(0, level).into()));
        Self { keys: order.into_iter().map(|(_, place)| keys[place as usize]).collect(), level }
    }

    /// The total weight of every residue, passed through `convert`.
    pub(crate) fn dense(&self, convert: fn(i128) -> i128) -> Integers {
        let mut totals = vec![0; 1 << self.level];
        self.keys.iter().for_each(|(key, weight)| totals[key.low_bits(self.level).saturated()] += weight);
        Integers::of_counts(totals.iter().copied().map(convert))
    }

    /// Doubles the modulus. Returns the ascending residues modulo the old one, and the weights of their lifts.
    pub(crate) fn double(&mut self) -> (Vec<K>, Vec<Lifts>) {
        let len = self.keys.len();
        let (mut residues, mut weights) = (Vec::with_capacity(len), Vec::with_capacity(len));
        // A stable partition by the new bit, with no branch on it.
        let mut next = [0, self.keys.iter().filter(|(key, _)| key.digit(self.level, 1) == 0).count()];
        let mut reordered = vec![Default::default(); len];
        for &(key, weight) in &self.keys {
            let (residue, lift) = (key.low_bits(self.level), key.digit(self.level, 1) as usize);
            if residues.last() != Some(&residue) {
                residues.push(residue);
                weights.push([0; 2]);
            }
            weights[residues.len() - 1][lift] += weight;
            reordered[next[lift]] = (key, weight);
            next[lift] += 1;
        }
        self.keys = reordered;
        self.level += 1;
        (residues, weights)
    }
}

/// Which combination of the two entries over a residue, and so which output of the circuit.
#[derive(Clone, Copy)]
pub(crate) enum Parity {
    Even,
    Odd,
}

impl Parity {
    pub(crate) fn part(self, vector: &[Lifts]) -> Integers {
        let sign = if matches!(self, Self::Even) { 1 } else { -1 };
        Integers::of_counts(vector.iter().map(|[low, high]| low + sign * high))
    }
}

/// The two entries whose even and odd parts these are.
pub(crate) fn from_parts(even: i128, odd: i128) -> Lifts {
    [(even + odd) / 2, (even - odd) / 2]
}

/// Both lifts of the `residues` modulo 2^`level`, ascending, each with its entry of `vector`.
pub(crate) fn lifted<K: Key>(
    residues: &[K],
    vector: &[Lifts],
    level: u32,
) -> impl Iterator<Item = (K, i128)> {
    let half = |lift: usize| {
        let offset = K::from_u64(lift as u64).shl(level);
        residues.iter().zip(vector).map(move |(residue, entries)| (residue.plus(offset), entries[lift]))
    };
    half(0).chain(half(1))
}

/// Convolution modulo 2M, by the Vandermonde circuit on residues modulo M.
pub(crate) struct Level<'a> {
    driver: Driver<'a, CyclicVandermonde<'a>>,
    /// The vectors on the sums, here and in the caller.
    _held: Held<'a>,
}

impl<'a> Level<'a> {
    /// The last of the `sets` must hold every sum of the first two modulo 2^level.
    pub(crate) fn new<K: Key>(
        sets: [&[K]; 3],
        level: u32,
        cache: &mut TreeCache<K>,
        context: &'a Context,
    ) -> Result<Self> {
        let _held = context.hold(sets[2].len(), 3 * size_of::<K>() + 128)?;
        let circuit = CyclicVandermonde::new(sets, level, cache, context);
        let footprint = circuit.footprint();
        Ok(Self { driver: context.driver(circuit, footprint), _held })
    }

    /// One part of x * y, on the sums.
    pub(crate) fn convolve(&mut self, parity: Parity, x: &[Lifts], y: &[Lifts]) -> Result<Integers> {
        self.driver.evaluate_output(parity as usize, &[&parity.part(x), &parity.part(y)])
    }

    /// One part of the partial convolution Σ_b y_b z_(a+b), given that part of z. It is the derivative of
    /// Σ z · (x * y) by x.
    pub(crate) fn partial_convolution(
        &mut self,
        parity: Parity,
        y: &[Lifts],
        z: &Integers,
    ) -> Result<Integers> {
        let [by_x] = self.driver.gradient_of_output(
            parity as usize,
            [0],
            &[&Integers::default(), &parity.part(y)],
            z,
        )?;
        Ok(by_x)
    }
}

impl fmt::Display for Level<'_> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "{} {}", self.driver.blueprint, self.driver)
    }
}
