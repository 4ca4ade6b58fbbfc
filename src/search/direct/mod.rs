//! The direct engine: candidates from anchors, then probes into the scene until the first excess.

mod prober;

use std::ops::ControlFlow;

pub(super) use prober::{Admit, Prober};

use super::cost;
use super::engine::{Matches, SearchEngine};
use crate::index::{Key, Window};
use crate::runtime::{Attempt, GiveUp};

pub(super) struct Direct<'a, K: Key> {
    pub(super) prober: &'a Prober<'a, K>,
    pub(super) admit: Admit<'a, K>,
    /// The work after which it gives up.
    pub(super) budget: u64,
}

impl<K: Key> SearchEngine<K> for Direct<'_, K> {
    fn search(&self, matches: &mut Matches<K>) -> Attempt<()> {
        let Self { prober, admit, budget } = *self;
        let (run, anchors) = (prober.problem.context, prober.anchors.len());
        let search_window = |window: &Window<K>| {
            // A window that takes far more than its share of the budget is a sign of repetitive input, so
            // the engine gives up without waiting for the whole budget to run out.
            let share = (2.0 * budget as f64 * window.pairs as f64 / prober.pairs() as f64) as u64;
            let allowance = if budget == u64::MAX { budget } else { share.saturating_add(budget / 8) };
            let mut candidates = prober.candidates(window, admit)?;
            let work = prober.verify(&mut candidates, anchors, allowance)?;
            Ok(work.map(|work| (candidates, work + cost::sweep(prober.problem, window.pairs as u64))))
        };
        let (mut swept, mut spent, mut found, mut outcome) = (0, 0, 0, Ok(()));
        let _ = prober.sweep(matches.open_from)?.process(search_window, |window, result| {
            let Some((verified, work)) = result.filter(|_| spent <= budget) else {
                (matches.open_from, outcome) = (window.low, Err(GiveUp::OverBudget));
                return Ok(ControlFlow::Break(()));
            };
            (swept, spent, found) = (swept + window.pairs as u64, spent + work, found + verified.len());
            run.progress("direct", swept, prober.pairs())?;
            Ok(matches.deliver(verified))
        })?;
        let ending = outcome.map_or_else(|reason| format!(", then {reason}"), |()| String::new());
        run.report("direct", || format!("{anchors} anchors, {swept} pairs, {found} matches{ending}"));
        Ok(outcome?)
    }
}
