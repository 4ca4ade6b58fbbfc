//! The thresholds that unit tests shrink, so that small inputs reach every path.

use super::switches::Switches;

/// These change the time taken, never the answer. Other thresholds are constants beside their code.
#[derive(Clone, Debug)]
pub(crate) struct Tuning {
    /// Pairs in one window of a sweep: few enough for their sums to stay in the second-level cache.
    pub(crate) window_pairs: usize,
    /// The most moduli that are compared before each fold.
    pub(crate) moduli_tried: usize,
    /// A span of up to this many times a fold's modulus is multiplied whole instead of folded.
    pub(crate) dense_span: usize,
    /// Pairs that a partial convolution looks up in the time that its circuit takes for each sum.
    pub(crate) pairs_per_sum: u64,
    /// Scaling starts at a modulus of this many times the input's size. With 0, it starts at 1.
    pub(crate) first_modulus: usize,
    /// What the planner takes products to cost, in percent of its estimates.
    pub(crate) algebra_percent: u64,
    pub(crate) switches: Switches,
}

impl Default for Tuning {
    fn default() -> Self {
        Self {
            window_pairs: 1 << 15,
            moduli_tried: 256,
            dense_span: 4,
            pairs_per_sum: 128,
            first_modulus: 4,
            algebra_percent: 100,
            switches: Switches::default(),
        }
    }
}
