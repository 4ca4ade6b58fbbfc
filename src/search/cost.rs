//! What each method is expected to cost, in units of counted work. These figures choose between methods, so
//! a wrong one costs time and never changes an answer.
//!
//! Each constant names its source. *Timed* ones were set from the stages that the `planner` benchmark shows, on
//! the AVX2 back end. *Counted* ones are numbers of steps in the code. *Margins* are not measurements: any
//! constant would keep the bounds on the running time.

use super::members::Index;
use super::problem::Problem;
use crate::context::Context;
use crate::convolution::sumset;
use crate::index::{Key, capacity_for};
use crate::runtime::work::{CIRCUIT_COST, PAIR_COST, product_cost, vandermonde_cost};

/// Testing whether a key is in the scene, apart from comparing it. A bitmap needs no more. Timed.
const PROBE: u64 = 4;
/// Comparing and hashing one word of a key. Timed.
const PER_WORD: u64 = 6;
/// Adding up a pair with the others of its sum, where that takes a table rather than an array. Timed.
const TALLY: u64 = 1;
/// Looking up one anchor in one residue that passes a filter, apart from comparing keys. Timed.
const RESIDUE: u64 = 7;
/// Grouping the scene by residue, for each point. Timed.
const GROUPING: u64 = 20;
/// Filling and reading one entry of a dense correlation. Timed.
const DENSE_ENTRY: u64 = 8;
/// Sorting one candidate among those of its window. Timed.
const SORTING: u64 = 50;

/// Sums are taken to have no pattern that a fold could keep apart, if they are more than this many for each
/// point of the input. A margin.
const ORDERLY_SUMS_PER_POINT: usize = 2;
/// How many times dearer such sums are, which take round after round. Timed.
const CROWDED_SLOWDOWN: u64 = 2;
/// The sums of the anchors and the scene, for each point of a repetitive input. Timed.
const LISTED_PER_POINT: usize = 2;

/// The direct engine keeps a tie, since it needs the least memory. A margin.
pub(super) const TIE: f64 = 1.1;
/// Probing may overrun its forecast by this factor before it gives up. A margin.
pub(super) const OVERRUN: u64 = 2;
/// No budget is above this many times k sweeps and one fold, which the paper's bound covers. A margin.
pub(super) const CEILING: u64 = 64;
/// A span is short if a dense product over it costs at most this many times the least that folding can. A margin.
pub(super) const SHORT_SPAN: u64 = 16;
/// The distinct points that each match misses on repetitive input, where matches share them. Timed.
pub(super) const SHARED_GAPS: f64 = 2.0;
/// A method that cannot be used. It is small enough to add and scale without overflow.
pub(super) const IMPOSSIBLE: u64 = u64::MAX / 1024;

/// Testing whether `keys` keys are in the scene.
pub(super) fn probes<K: Key>(problem: &Problem<K>, keys: u64) -> u64 {
    times(keys, PROBE + if Index::is_bitmap(problem.scene) { 0 } else { PER_WORD * K::WORDS as u64 })
}

/// Sweeping `pairs` pairs of an anchor and a scene point.
pub(super) fn sweep<K: Key>(problem: &Problem<K>, pairs: u64) -> u64 {
    times(pairs, PAIR_COST + if needs_table(problem) { TALLY + PER_WORD * K::WORDS as u64 } else { 0 })
}

/// Putting in order the `candidates` of a sweep.
pub(super) fn sorting<K: Key>(problem: &Problem<K>, candidates: u64) -> u64 {
    times(candidates, if needs_table(problem) { SORTING } else { 0 })
}

/// Whether the sums of a sweep neither come in order, nor are dense enough for an array.
fn needs_table<K: Key>(problem: &Problem<K>) -> bool {
    problem.anchors > 1 && problem.largest_sum().saturated() / problem.anchors >= 2 * problem.scene.len()
}

/// Grouping the scene by residue, and making `lookups` of an anchor in a residue.
pub(super) fn by_residue<K: Key>(problem: &Problem<K>, lookups: u64) -> u64 {
    GROUPING * problem.scene.len() as u64 + residue_lookups::<K>(lookups)
}

/// The lookups of [`by_residue`] alone.
pub(super) fn residue_lookups<K: Key>(lookups: u64) -> u64 {
    times(lookups, RESIDUE + PER_WORD * K::WORDS as u64)
}

/// Counting over `pairs` pairs of a pattern point and a gap, each looked up among the candidates. Timed.
pub(super) fn gap_pairs<K: Key>(pairs: u64) -> u64 {
    times(pairs, 2 * (PROBE + PER_WORD * K::WORDS as u64))
}

/// One product of `len` terms, which is read at each sum of a `span`.
pub(super) fn dense(len: usize, span: usize, context: &Context) -> u64 {
    let work = |capacity| CIRCUIT_COST + product_cost(capacity) + DENSE_ENTRY * (capacity + span / 4) as u64;
    algebra(capacity_for(len).map_or(IMPOSSIBLE, work), context)
}

/// A filter whose modulus is about `modulus`. That is between the cost for a power of two and that for a prime.
pub(super) fn filter(modulus: usize, context: &Context) -> u64 {
    let work = |len| CIRCUIT_COST + 3 * product_cost(len) / 2 + DENSE_ENTRY * len as u64;
    algebra(capacity_for(modulus).map_or(IMPOSSIBLE, work), context)
}

/// A partial convolution on `sums` known sums, by the peeling circuit.
pub(super) fn peeling(sums: usize, context: &Context) -> u64 {
    algebra(sumset::cost::peeling(sums), context)
}

/// Certifying a sumset of `sums` keys.
pub(super) fn certifying<K: Key>(problem: &Problem<K>, sums: usize) -> u64 {
    let slowdown = if sums > ORDERLY_SUMS_PER_POINT * problem.size() { CROWDED_SLOWDOWN } else { 1 };
    algebra(slowdown * sumset::cost::certifying(sums, problem.largest_sum().bits()), problem.context)
}

/// [`certifying`] the sumset, and then a partial convolution on its keys.
pub(super) fn counting<K: Key>(problem: &Problem<K>, sums: usize) -> u64 {
    certifying(problem, sums) + peeling(sums, problem.context)
}

/// Listing the candidates by a sumset, if the input is repetitive.
pub(super) fn listing_by_sumset<K: Key>(problem: &Problem<K>) -> u64 {
    certifying(problem, LISTED_PER_POINT * problem.size())
}

/// `levels` levels of scaling on `sums` sums, each of which may have two lifts.
pub(super) fn scaling(sums: usize, levels: u32, context: &Context) -> u64 {
    algebra(vandermonde_cost(2 * sums).saturating_mul(levels.into()), context)
}

fn times(steps: u64, price: u64) -> u64 {
    steps.saturating_mul(price).min(IMPOSSIBLE)
}

fn algebra(work: u64, context: &Context) -> u64 {
    context.algebra_cost(work).min(IMPOSSIBLE)
}
