//! What the methods for sumsets and convolutions are expected to cost, in units of counted work, over the default
//! primes. The figures are set from the stages that the `planner` benchmark shows, on the AVX2 back end. They
//! choose between methods, so a wrong one costs time and never changes an answer.

use super::summands::Summands;
use crate::crt::WIDE_BITS;
use crate::index::{Key, top};
use crate::runtime::Run;
use crate::runtime::work::{CIRCUIT_COST, PAIR_COST};

/// The bits of a sum that one product of the certified sumset finds: a 50-bit prime, less 19 bits for the pairs
/// in a residue class of a million-point lattice.
const DIGIT_BITS: u32 = 31;
/// Certifying one sum, apart from its digits. A fold that keeps all the sums apart takes half of this and the
/// next figure, and sums with no pattern take over twice as much.
const PER_SUM: u64 = 150;
/// The further work on a sum, for each of its digits.
const PER_SUM_AND_DIGIT: u64 = 120;
/// The circuits in all the rounds of a sumset, for each digit.
const CIRCUITS_PER_DIGIT: u64 = 6;
/// Evaluating the peeling circuit in one field, for each sum, with a share of its schedule.
const PEELING_PER_SUM: u64 = 120;
/// One dense product, for each index of its span.
const DENSE_PER_INDEX: u64 = 40;
/// Recombining a value with its residue in a further field.
const RECOMBINING: u64 = 120;
/// The bits of a value that one field holds.
const FIELD_BITS: u64 = 49;
/// Adding up a pair with the others of its sum, where that takes a table rather than an array.
const TALLY: u64 = 6;
/// The allocations of a pair of big integers.
const BIG_PAIR: u64 = 70;

/// Certifying `sums` sums of up to `bits` bits by folds.
pub(crate) fn certifying(sums: usize, bits: u32) -> u64 {
    let digits = u64::from(bits.div_ceil(DIGIT_BITS));
    per(sums, PER_SUM + PER_SUM_AND_DIGIT * digits) + CIRCUITS_PER_DIGIT * CIRCUIT_COST * digits
}

/// The peeling circuit on `sums` known sums, in one field.
pub(crate) fn peeling(sums: usize) -> u64 {
    CIRCUIT_COST + per(sums, PEELING_PER_SUM)
}

/// `price` for each of `items`. More than any memory holds count as no more, so that costs can be added.
fn per(items: usize, price: u64) -> u64 {
    (items as u64).min(1 << 40) * price
}

/// What is added up over the pairs of each sum.
#[derive(Clone, Copy)]
pub(crate) enum Terms {
    /// Ones, which the sumset counts by itself.
    Counts,
    /// Products of values of up to these bits, as machine integers or as big ones.
    Products { bits: [u64; 2], are_big: bool },
    /// Products in a field of the caller's, which is priced as a prime of one word.
    Elements,
}

impl<K: Key> Summands<'_, K> {
    /// The work of one product over the whole span, if that is what a sumset of this many `sums` takes.
    fn dense_cost(&self, sums: usize, run: &Run) -> Option<u64> {
        let span = top(self.sets[0]).plus(top(self.sets[1])).saturated();
        (span / run.tuning.dense_span.max(1) < sums).then(|| CIRCUIT_COST + per(span, DENSE_PER_INDEX))
    }

    /// The work of finding the sumset by circuits, if there are this many `sums`.
    pub(crate) fn cost(&self, sums: usize, run: &Run) -> u64 {
        let bits = top(self.sets[0]).plus(top(self.sets[1])).bits();
        self.dense_cost(sums, run).unwrap_or_else(|| certifying(sums, bits))
    }

    /// How many pairs can be visited for the work that circuits take, if there are this many `sums`.
    pub(super) fn affordable_pairs(&self, sums: usize, terms: Terms, run: &Run) -> u64 {
        let (pair, circuits) = self.prices(sums, terms, run);
        (circuits / pair / 100).saturating_mul(run.tuning.algebra_percent)
    }

    /// The expected work of a convolution, by pairs or by circuits.
    pub(crate) fn product_cost(&self, terms: Terms, run: &Run) -> u64 {
        let (pair, circuits) = self.prices(self.expected, terms, run);
        pair.saturating_mul(self.pairs()).min(circuits)
    }

    /// The work of one pair, and that of the circuits if there are this many `sums`.
    fn prices(&self, sums: usize, terms: Terms, run: &Run) -> (u64, u64) {
        let ([a, b], largest) = (self.sets, top(self.sets[0]).plus(top(self.sets[1])));
        let (sums, span) = (sums.max(a.len() + b.len()), largest.saturated());
        let (each, sumset) =
            (self.dense_cost(sums, run).unwrap_or_else(|| peeling(sums)), self.cost(sums, run));
        let pair = PAIR_COST + if span as u64 / 2 < self.pairs() { 0 } else { TALLY };
        match terms {
            Terms::Counts => (pair, sumset),
            Terms::Elements => (2 * pair, sumset.saturating_add(each)),
            Terms::Products { bits, are_big } => {
                let word_products = bits[0].div_ceil(64).saturating_mul(bits[1].div_ceil(64));
                let total = bits[0] + bits[1] + u64::from((a.len().min(b.len()) as u64).bits());
                let fields = total.div_ceil(FIELD_BITS);
                let each = each + per(sums, if fields > 1 && total <= WIDE_BITS { RECOMBINING } else { 0 });
                let pair =
                    pair.saturating_add(if are_big { word_products.saturating_add(BIG_PAIR) } else { 0 });
                (pair, sumset.saturating_add(each.saturating_mul(fields)))
            }
        }
    }
}
