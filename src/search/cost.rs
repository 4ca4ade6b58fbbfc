//! What each method is expected to cost, in units of counted work. These figures choose between methods, so
//! a wrong one costs time and never changes an answer.
//!
//! Each constant names its source. *Timed* ones were set from the stage times that `--explain` shows on the
//! workloads of the `search` benchmark. *Counted* ones are numbers of steps in the code. *Margins* are not
//! measurements: any constant would keep the bounds on the running time.

use super::problem::Problem;
use crate::context::Context;
use crate::index::{Key, capacity_for, modulus_for};
use crate::runtime::work::{PAIR_COST, product_cost, transform_cost, vandermonde_cost};

/// Testing whether a key is in the scene, apart from comparing it. Timed.
const PROBE: u64 = 4;
/// Comparing and hashing one word of that key. Timed.
const PROBE_PER_WORD: u64 = 5;
/// Following one residue that passes a filter to the scene, for one anchor. Timed.
pub(super) const RESIDUE: u64 = 24;
/// Filling and reading one entry of a dense correlation. Timed.
const DENSE_ENTRY: u64 = 4;

/// The bits of a sum's quotient that one product of the certified sumset finds. Counted: a 50-bit prime,
/// less 19 bits for the pairs in a residue class of a million-point lattice.
const DIGIT_BITS: u32 = 31;
/// Transforms in a certified sumset and the partial convolution after it, apart from those for digits.
/// Counted: three for the numbers of pairs, three for a round of peeling, and one towards later rounds.
const CERTIFYING_TRANSFORMS: u64 = 7;
/// Transforms for each digit. Counted: one for either set, and one back.
const TRANSFORMS_PER_DIGIT: u64 = 3;
/// Proving and sorting one sum. Timed.
const PER_SUM: u64 = 40;
/// The long division of one digit of one sum. Timed.
const PER_SUM_AND_DIGIT: u64 = 30;
/// What the rounds of a sumset cost for each digit, however small they are. Timed, on small scenes.
const PER_DIGIT: u64 = 40_000;
/// Scheduling the peeling circuit, for each of its sums. Timed.
const PEELING_PER_SUM: u64 = 30;
/// How many times slower a product is in a field of one word without transforms than in an NTT prime. It
/// grows as the 1.5th power of the words. From Goldilocks and BN254 in the `polynomials` benchmark.
const LIFTED_SLOWDOWN: f64 = 6.0;
/// The two-adicity from which a field has the transforms for most searches. Counted: 2^22 suits a million points.
const AMPLE_TWO_ADICITY: u32 = 22;

/// The direct engine keeps a tie, since it needs the least memory. A margin.
pub(super) const TIE: f64 = 1.01;
/// The direct engine may overrun the forecast of its sweep by this factor before it gives up. A margin.
pub(super) const OVERRUN: f64 = 2.0;
/// No budget is above this many times the sweep and one fold, which the paper's bound covers. A margin.
pub(super) const CEILING: f64 = 64.0;
/// A span is short if a dense product over it costs at most this many times the least that folding can. A margin.
pub(super) const SHORT_SPAN: u64 = 4;
/// The distinct points that each match misses on repetitive input, where matches share them. A margin.
pub(super) const SHARED_GAPS: f64 = 4.0;
/// A method that cannot be used. It is small enough to add and scale without overflow.
const IMPOSSIBLE: u64 = u64::MAX / 1024;

/// Testing whether `keys` keys are in the scene.
pub(super) const fn probes<K: Key>(keys: u64) -> u64 {
    keys.saturating_mul(PROBE + PROBE_PER_WORD * K::WORDS as u64)
}

/// Sweeping `pairs` pairs of an anchor and a scene point.
pub(super) const fn sweep(pairs: u64) -> u64 {
    pairs.saturating_mul(PAIR_COST)
}

/// Counting over `pairs` pairs of a pattern point and a gap, each looked up among the candidates. Timed.
pub(super) const fn gap_pairs<K: Key>(pairs: u64) -> u64 {
    probes::<K>(pairs).saturating_mul(2)
}

/// One product over the whole `span`.
pub(super) fn dense(span: usize, context: &Context) -> u64 {
    let work = |len| product_cost(len) + DENSE_ENTRY * len as u64;
    algebra(capacity_for(span).map_or(IMPOSSIBLE, work), context)
}

/// A filter whose modulus is about `modulus`.
pub(super) fn filter(modulus: usize, context: &Context) -> u64 {
    let work = |len| product_cost(2 * len) + DENSE_ENTRY * len as u64;
    algebra(capacity_for(modulus).map_or(IMPOSSIBLE, work), context)
}

/// A partial convolution on `sums` known sums, by the peeling circuit.
pub(super) fn peeling(sums: usize, context: &Context) -> u64 {
    filter(sums, context) + algebra(PEELING_PER_SUM * sums as u64, context)
}

/// Certifying a sumset of `sums` keys, and counting over it.
pub(super) fn certifying<K: Key>(problem: &Problem<K>, sums: usize) -> u64 {
    let quotient_bits = problem.largest_sum().bits().saturating_sub(sums.max(1).ilog2());
    let digits = u64::from(quotient_bits.div_ceil(DIGIT_BITS));
    let work = capacity_for(modulus_for(sums)).map_or(IMPOSSIBLE, |capacity| {
        (CERTIFYING_TRANSFORMS + TRANSFORMS_PER_DIGIT * digits) * transform_cost(2 * capacity)
            + (PER_SUM + PER_SUM_AND_DIGIT * digits) * sums as u64
            + PER_DIGIT * digits
    });
    algebra(work, problem.context)
}

/// Listing the candidates by a sumset, which has about twice the input's points if it succeeds at all.
pub(super) fn listing_by_sumset<K: Key>(problem: &Problem<K>) -> u64 {
    certifying(problem, 2 * problem.size())
}

/// `levels` levels of scaling on `sums` sums, each of which may have two lifts.
pub(super) fn scaling(sums: usize, levels: u32, context: &Context) -> u64 {
    algebra(vandermonde_cost(2 * sums).saturating_mul(levels.into()), context)
}

/// What `work` over an NTT prime costs in the family that is in use.
fn algebra(work: u64, context: &Context) -> u64 {
    let family = context.strategy.counting_family;
    let base = if family.two_adicity() < AMPLE_TWO_ADICITY { LIFTED_SLOWDOWN } else { 1.0 };
    let words = (family.element_bytes() / 8) as f64;
    let slowdown = (base * words * words.sqrt()) as u64;
    (work / 100).saturating_mul(context.tuning.algebra_percent * slowdown).min(IMPOSSIBLE)
}
