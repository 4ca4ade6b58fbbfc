//! The scaling engine: the paper's *Constellation with Weighted Mismatches to Partial Convolution*, of which
//! *Constellation to Partial Convolution* is the case k = 0. With the theorem *Partial Convolution* it proves
//! *Deterministic Constellation* and *Deterministic Constellation with Mismatches*.
//!
//! A match modulo N is a match modulo N' = N/2. So given the matches S' modulo N', only the candidates
//! C = S' + {0, N'} have to be tested, which is a partial convolution. Its difference set is small, because
//! S' + P lies in the scene but for the few points that each match may miss.

mod oracle;

use self::oracle::Oracle;
use super::cost;
use super::direct::{Direct, Prober};
use super::engine::{Matches, SearchEngine};
use super::problem::Problem;
use crate::convolution::doubling::first_level;
use crate::index::Key;
use crate::runtime::{Attempt, Result, split_stop};

pub(super) struct Scaling<'a, K: Key> {
    pub(super) problem: &'a Problem<'a, K>,
    /// If given, probing may finish the job once that is cheaper than the levels that are left.
    pub(super) prober: Option<&'a Prober<'a, K>>,
}

impl<K: Key> SearchEngine<K> for Scaling<'_, K> {
    /// The paper's recursion over N = 2^level, from the bottom up. Modulo the last N nothing wraps around.
    fn search(&self, matches: &mut Matches<K>) -> Attempt<()> {
        let (problem, context) = (self.problem, self.problem.context);
        let last = problem.largest_sum().bits();
        let first =
            first_level(problem.scene.len().max(problem.pattern.len()), problem.largest_sum(), context);
        let is_match = |matched| matched >= problem.needed() as i128;

        let (mut oracle, mut shifts) = Oracle::dense(problem, first, &is_match)?;
        let mut failed_tries = 0;
        for level in first..last {
            context.progress("scaling", (level - first).into(), (last - first).into())?;
            // Each failed try at probing quarters the next one's budget, so all cost no more than the levels.
            let budget = cost::scaling(oracle.size(), last - level, context).unbounded_shr(2 * failed_tries);
            if shifts.is_empty() || self.probe(&shifts, level, budget, &mut failed_tries, matches)? {
                return Ok(());
            }
            // At the candidates C = S' + {0, N'}: both lifts of each shift.
            shifts = oracle.partial_convolution(&shifts, &is_match)?;
        }
        matches.finish(shifts.into_iter().map(|(sum, matched)| (sum, problem.total_weight - matched as u128)))
    }
}

impl<K: Key> Scaling<'_, K> {
    /// Runs the direct engine on the lifts of `shifts`, if it looks well within `budget`. True if it finished.
    fn probe(
        &self,
        shifts: &[(K, i128)],
        level: u32,
        budget: u64,
        failed_tries: &mut u32,
        matches: &mut Matches<K>,
    ) -> Result<bool> {
        let Some(prober) = self.prober else { return Ok(false) };
        let probes = shifts.len() as u64 * (self.problem.pattern.len() - prober.anchors.len()) as u64;
        if cost::sweep(self.problem, prober.pairs()).saturating_add(cost::probes(self.problem, probes))
            >= budget / 2
        {
            return Ok(false);
        }
        let is_lift = |sum: K| shifts.binary_search_by_key(&sum.low_bits(level), |(shift, _)| *shift).is_ok();
        let finished = split_stop(Direct { prober, admit: Some(&is_lift), budget }.search(matches))?.is_ok();
        *failed_tries += u32::from(!finished);
        Ok(finished)
    }
}
