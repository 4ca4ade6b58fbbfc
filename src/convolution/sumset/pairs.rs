//! Sumsets and convolutions by visiting all pairs, which is the quickest way while few sums coincide.

use std::ops::{AddAssign, ControlFlow};

use num_traits::Zero;

use super::cost::Terms;
use super::estimate::certainly_exceeds;
use super::summands::Summands;
use crate::index::{Key, Sweep, Window};
use crate::options::Engine;
use crate::runtime::work::PAIR_COST;
use crate::runtime::{Attempt, GiveUp, Run};

impl<K: Key> Summands<'_, K> {
    /// Totals `term(i, j)` over the pairs of each sum, and gives those that are not zero to `keep` in
    /// ascending order. Only [`Engine::Direct`] lets it visit far more pairs than there are sums.
    pub(crate) fn by_pairs<V: Clone + Zero + AddAssign + Send>(
        &self,
        engine: Engine,
        terms: Terms,
        run: &Run,
        term: impl Fn(usize, usize) -> V + Sync,
        mut keep: impl FnMut((K, V)),
    ) -> Attempt<()> {
        if self.pairs() == 0 {
            return Ok(());
        }
        if self.expected > self.limit && certainly_exceeds(self.sets, self.limit, run)? {
            return Err(GiveUp::TooMany.into());
        }
        let [a, b] = self.sets;
        let allowed_pairs = |sums: usize| match engine {
            Engine::Direct => u64::MAX,
            Engine::Auto => self.affordable_pairs(sums, terms, run),
            _ => 0,
        };
        if self.pairs() > allowed_pairs(self.expected) {
            return Err(GiveUp::OverBudget.into());
        }
        let swapped = a.len() > b.len();
        let (rows, columns) = if swapped { (b, a) } else { (a, b) };
        let totals = |window: &Window<K>| {
            run.charge(window.pairs as u64 * PAIR_COST)?;
            Ok(window
                .totals(|_, row, column| Some(if swapped { term(column, row) } else { term(row, column) })))
        };
        let (mut visited, mut sums) = (0, 0);
        let ending = Sweep::new(rows, columns, K::default(), run)?.process(totals, |window, totals| {
            (visited, sums) = (visited + window.pairs as u64, sums + totals.len());
            run.progress("all pairs", visited, self.pairs())?;
            if sums > self.limit {
                return Ok(ControlFlow::Break(GiveUp::TooMany));
            }
            totals.into_iter().for_each(&mut keep);
            // The estimate may be wrong, so the sums that are really found must justify the work too.
            let over_budget = visited < self.pairs() && visited > allowed_pairs(2 * sums);
            Ok(if over_budget { ControlFlow::Break(GiveUp::OverBudget) } else { ControlFlow::Continue(()) })
        })?;
        run.report("all pairs", || format!("{sums} sums from {visited} of {} pairs", self.pairs()));
        ending.break_value().map_or(Ok(()), |reason| Err(reason.into()))
    }
}

/// Whether every sum of products, one for each entry at most, fits an `i128`.
pub(crate) fn values_fit(x: &[i64], y: &[i64]) -> bool {
    let bits = |values: &[i64]| values.iter().fold(0, |all, value| all | value.unsigned_abs()).bits();
    bits(x) + bits(y) + (x.len().min(y.len()) as u64).bits() <= 127
}
