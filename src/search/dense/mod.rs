//! The dense engine: one product over the whole span, for when that is short.

use super::correlation::{correlate, dropped_bits};
use super::cost;
use super::engine::{Matches, SearchEngine};
use super::problem::Problem;
use crate::index::{Fold, Key, capacity_for};
use crate::runtime::Attempt;

pub(super) struct Dense<'a, K: Key>(pub(super) &'a Problem<'a, K>);

impl<K: Key> Dense<'_, K> {
    /// The work of the product, if it is exact and fits in memory.
    pub(super) fn cost(&self) -> Option<u64> {
        let (problem, context) = (self.0, self.0.context);
        let bytes = 5 * context.strategy.counting_family.element_bytes();
        let fits = context.reserve(capacity_for(self.span()).ok()?, bytes).is_ok();
        (fits && dropped_bits(problem) == 0 && context.tuning.dense_span > 0)
            .then(|| cost::dense(self.span(), context))
    }

    fn span(&self) -> usize {
        self.0.largest_sum().saturated().saturating_add(1)
    }
}

impl<K: Key> SearchEngine<K> for Dense<'_, K> {
    fn search(&self, matches: &mut Matches<K>) -> Attempt<()> {
        let (problem, context) = (self.0, self.0.context);
        let (matched, fields) = correlate(problem, &problem.scene, Fold::new(self.span()))?;
        context.report("dense", || format!("one product of {} terms {fields}", matched.len()));
        let placements =
            (0..).zip(matched).map(|(sum, weight)| (K::from_u64(sum), problem.total_weight - weight as u128));
        matches.finish(placements.filter(|(_, missing)| *missing <= problem.mismatches))
    }
}
