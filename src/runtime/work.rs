//! The prices at which work is counted. A unit is about a nanosecond, but no clock is read for it.
//!
//! They are the times of single steps, so every layer can charge them. The estimates that choose
//! between methods are built on them, in `search/cost.rs` and `convolution/sumset/cost.rs`.

/// Visiting one pair of an all-pairs sweep. From `search/scatter` in the `search` benchmark.
pub(crate) const PAIR_COST: u64 = 4;

/// Setting up a circuit, however small it is. From the small draws of the `planner` benchmark.
pub(crate) const CIRCUIT_COST: u64 = 30_000;

/// One transform of `len` elements of a word-sized prime, with the passes around it. From `ntt` in the
/// `polynomials` benchmark.
pub(crate) fn transform_cost(len: usize) -> u64 {
    len as u64 * u64::from(len.max(2).ilog2() + 6) / 8
}

/// A product of `len` terms over a word-sized prime: two transforms there and one back.
pub(crate) fn product_cost(len: usize) -> u64 {
    3 * transform_cost(len.next_power_of_two())
}

/// Building the Vandermonde circuit on `nodes` nodes over a word-sized prime. From
/// `partial/vandermonde` in the `convolution` benchmark.
pub(crate) fn vandermonde_cost(nodes: usize) -> u64 {
    nodes as u64 * u64::from(nodes.max(2).ilog2() + 4).pow(2) / 2
}

/// One pass up or down a product tree. An evaluation of the circuit has three, and takes half as long as
/// building it.
pub(crate) fn tree_pass_cost(nodes: usize) -> u64 {
    vandermonde_cost(nodes) / 6
}
