//! The thresholds by which methods are chosen. They change the time taken, never the answer.
//!
//! Costs are in units of counted work, set from the `search` and `convolution` benchmarks so that a
//! unit is about a nanosecond.

use super::key::Key;

/// Visiting one pair of an all-pairs sweep.
pub(crate) const PAIR_COST: u64 = 4;

/// Testing whether one key is in the scene.
pub(crate) const fn probe_cost<K: Key>() -> u64 {
    4 + 5 * K::WORDS as u64
}

/// One transform of `len` elements of a word-sized prime, with the passes around it.
pub(crate) fn transform_cost(len: usize) -> u64 {
    len as u64 * u64::from(len.max(2).ilog2() + 6) / 8
}

/// Building the Vandermonde circuit on `nodes` nodes over a word-sized prime.
pub(crate) fn vandermonde_cost(nodes: usize) -> u64 {
    nodes as u64 * u64::from(nodes.max(2).ilog2() + 4).pow(2) / 2
}

/// The thresholds that tests override, so that small inputs reach every path.
#[derive(Clone, Debug)]
pub(crate) struct Tuning {
    /// Pairs in one window of a sweep: few enough for their sums to stay in the second-level cache.
    pub(crate) window_pairs: usize,
    /// The most primes that are compared before each fold.
    pub(crate) moduli_tried: usize,
    /// A span of up to this many times a fold's modulus is multiplied whole instead of folded.
    pub(crate) dense_span: usize,
    /// Pairs that a sweep visits in the time that folding takes for each sum.
    pub(crate) pairs_per_sum: u64,
    /// Scaling starts at a modulus of this many times the input's size. With 0, it starts at 1.
    pub(crate) first_modulus: usize,
    /// What the planner takes folds and levels to cost, in percent of the estimates above.
    pub(crate) algebra_percent: u64,
}

impl Default for Tuning {
    fn default() -> Self {
        Self {
            window_pairs: 1 << 15,
            moduli_tried: 16,
            dense_span: 4,
            pairs_per_sum: 128,
            first_modulus: 4,
            algebra_percent: 100,
        }
    }
}

impl Tuning {
    /// The estimated `cost` of products, as the planner weighs it against pairs and probes.
    pub(crate) fn algebra(&self, cost: u64) -> u64 {
        (cost / 100).saturating_mul(self.algebra_percent)
    }
}
