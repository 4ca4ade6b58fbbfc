//! The folded engine: thin the candidates, certify where they put the pattern, and count what each misses
//! by one partial convolution.

mod candidates;
mod correlation;
mod counting;
mod extremes;
mod filter;
mod residues;
mod strays;
mod witnesses;

use self::counting::Counting;
use self::filter::{Filter, Filters};
use super::cost::{self, IMPOSSIBLE};
use super::direct::Prober;
use super::engine::{Matches, SearchEngine};
use super::forecast::{Forecast, Probing};
use super::problem::{Candidate, Problem};
use crate::index::Key;
use crate::runtime::{Attempt, GiveUp, Result, Stop};

/// Candidates per input point that are stored. The paper bounds true matches by n W / (W - k).
const MAX_CANDIDATES: usize = 16;
/// The sumset is limited to this many times the size that is expected of it, or that the input has.
const GROWTH: usize = 4;
/// A filter that removes less than one in this many of the candidates is not followed by another.
const THINNED: usize = 32;
/// A filter is worth trying if it costs at most one part in this many of the work that it may save.
const FILTER_SHARE: u64 = 3;
/// Candidates that are probed together, within the second-level cache.
const PROBED_TOGETHER: usize = 1 << 13;

pub(super) struct Folded<'a, K: Key> {
    pub(super) prober: &'a Prober<'a, K>,
    /// Whether plain probing may finish the job once that is cheaper.
    pub(super) may_probe: bool,
    /// The work of the engine that comes next. This one gives up before any dearer step.
    pub(super) ceiling: u64,
}

/// The candidates that are left, and the means of thinning them further.
struct Thinning<'a, K: Key> {
    sums: Vec<K>,
    filters: Filters<'a, K>,
    /// Whether to apply another filter before counting.
    wants_filter: bool,
}

impl<K: Key> SearchEngine<K> for Folded<'_, K> {
    fn search(&self, matches: &mut Matches<K>) -> Attempt<()> {
        let context = self.prober.problem.context;
        context.progress("folded", 0, 0)?;
        self.list(matches.open_from).and_then(|thinning| self.settle(thinning, matches)).inspect_err(|stop| {
            if let Stop::GaveUp(reason) = stop {
                context.report("folded", || format!("gave up: {reason}"));
            }
        })
    }
}

impl<'a, K: Key> Folded<'a, K> {
    /// The work, if the forecast holds. It errs on the low side, since the engine learns more on the way and can
    /// still yield.
    pub(super) fn cost(prober: &Prober<K>, forecast: &Forecast) -> u64 {
        let (problem, &Forecast { matches, gaps, overlooked, .. }) = (prober.problem, forecast);
        let (filter, by_residue) = Filter::modulus_for(problem).map_or((0, IMPOSSIBLE), |modulus| {
            let passing =
                matches.max(overlooked.unwrap_or(0.0)) + Filter::passing_by_chance(problem, modulus);
            let lookups = passing * prober.anchors.len() as f64;
            (cost::filter(modulus, problem.context), cost::by_residue(problem, lookups as u64))
        });
        let (by_sumset, gaps) = match overlooked {
            Some(_) => (cost::listing_by_sumset(problem), gaps.min(cost::SHARED_GAPS * matches)),
            None => (IMPOSSIBLE, gaps),
        };
        let listing = cost::sweep(problem, prober.pairs()).min(by_residue).min(by_sumset);
        let probing = cost::probes(problem, (matches * problem.pattern.len() as f64) as u64);
        filter + listing + probing.min(cost::counting(problem, problem.scene.len().max(gaps as usize)))
    }

    /// Lists the candidates from the sum `from` on, and probes the few points that remove the most.
    fn list(&self, from: K) -> Attempt<Thinning<'a, K>> {
        let (prober, problem) = (self.prober, self.prober.problem);
        let mut filters = Filters::new(problem)?;
        let mut exact = None;
        if problem.mismatches == 0 {
            let (sums, seem_true) = extremes::list(
                problem,
                from,
                filters.cost / 2 + cost::probes(problem, 2 * problem.scene.len() as u64),
            )?;
            if seem_true {
                return Ok(Thinning { sums, filters, wants_filter: false });
            }
            exact = Some(sums);
        }
        // Otherwise one filter pays: it keeps the list and the sumset small, and often leaves no gaps to count.
        let first = filters.next()?;
        let admits = |sum: &K| first.as_ref().is_none_or(|filter| filter.admits(*sum));
        let mut candidates = match exact {
            Some(sums) => sums.into_iter().filter(admits).map(|sum| (sum, 0)).collect(),
            None => {
                candidates::list(prober, first.as_ref(), from, MAX_CANDIDATES * problem.size(), self.ceiling)?
            }
        };
        let listed = candidates.len();
        let depths = witnesses::choose(problem, &candidates, prober.anchors.len(), filters.cost);
        for &depth in depths.iter().flatten() {
            problem.context.charge(cost::probes(problem, candidates.len() as u64))?;
            let merging = prober.merges_well(&candidates);
            prober.probe(&mut candidates, problem.point(depth), merging);
        }
        let (left, probes) = (candidates.len(), depths.as_ref().map_or(0, Vec::len));
        problem.context.report("probes", || format!("{listed} candidates, {left} after {probes} probes"));
        let sums = candidates.iter().map(|(sum, _)| *sum).collect();
        Ok(Thinning { sums, filters, wants_filter: depths.is_none() })
    }

    /// Filters the candidates until they can be counted, or until probing them all is cheaper.
    fn settle(&self, mut thinning: Thinning<K>, matches: &mut Matches<K>) -> Attempt<()> {
        let problem = self.prober.problem;
        // The list, its core and strays, the weights that they miss, and the matches.
        let _lists =
            problem.context.hold(thinning.sums.len(), 3 * size_of::<K>() + 8 + size_of::<Candidate<K>>())?;
        // True matches put the pattern on the scene, and on at most k other points each.
        let most_keys = 2 * problem.size() * problem.most_missed();
        // What earlier tries have shown: a number of keys that is too low, and whether samples can be trusted.
        let (mut too_few_keys, mut trusts_sample) = (0, true);
        while !thinning.sums.is_empty() {
            let Probing { work: probing, in_vain } = self.probing(&thinning.sums, trusts_sample);
            // A filter spares probes only the false candidates, but may spare a sumset many keys.
            let at_stake =
                if probing < cost::counting(problem, problem.scene.len()) { in_vain } else { probing };
            if thinning.wants_filter && FILTER_SHARE * thinning.filters.cost < at_stake.min(self.ceiling) {
                thinning.filter(problem)?;
                continue;
            }
            let mut counting = Counting::new(self.prober, &thinning.sums);
            counting.keys = counting.keys.max(too_few_keys).min(most_keys);
            let counting_cost = counting.probing + cost::counting(problem, counting.keys);
            if probing.min(counting_cost)
                > self.ceiling.min(cost::CEILING * cost::counting(problem, most_keys))
            {
                return Err(GiveUp::OverBudget.into());
            }
            if probing <= counting_cost {
                let allowance = cost::OVERRUN * counting_cost.min(cost::OVERRUN * probing);
                self.probe(&mut thinning.sums, if trusts_sample { allowance } else { u64::MAX }, matches)?;
                (trusts_sample, thinning.wants_filter) = (false, true);
                continue;
            }
            let limit = GROWTH * counting.keys.max(problem.size());
            match counting.matches(limit, self.may_probe) {
                Ok(found) => return matches.finish(found),
                Err(Stop::GaveUp(GiveUp::TooMany)) if counting.keys < most_keys => {
                    (too_few_keys, thinning.wants_filter) = (limit, true);
                }
                // Probing takes no more memory, and the next engine would start from far more candidates.
                Err(Stop::Failed(error))
                    if error.is_over_memory() && self.may_probe && probing < self.ceiling =>
                {
                    self.probe(&mut thinning.sums, u64::MAX, matches)?;
                }
                Err(stop) => return Err(stop),
            }
        }
        Ok(())
    }

    /// The work of probing all the `sums`: as a sample has it, or at worst.
    fn probing(&self, sums: &[K], trusts_sample: bool) -> Probing {
        let problem = self.prober.problem;
        if self.may_probe && trusts_sample {
            return Probing::new(problem, sums);
        }
        let pairs = sums.len() as u64 * problem.pattern.len() as u64;
        let work = if self.may_probe { cost::probes(problem, pairs) } else { IMPOSSIBLE };
        Probing { work, in_vain: work }
    }

    /// Settles the `sums` by probes, and leaves those that the `allowance` does not reach.
    pub(super) fn probe(
        &self,
        sums: &mut Vec<K>,
        mut allowance: u64,
        matches: &mut Matches<K>,
    ) -> Result<()> {
        let mut settled = 0;
        for part in sums.chunks(PROBED_TOGETHER) {
            let mut candidates = part.iter().map(|&sum| (sum, 0)).collect();
            let Some(work) = self.prober.verify(&mut candidates, 0, allowance)? else {
                matches.open_from = part[0];
                break;
            };
            (settled, allowance) = (settled + part.len(), allowance.saturating_sub(work));
            if matches.deliver(candidates).is_break() {
                settled = sums.len();
                break;
            }
        }
        sums.drain(..settled);
        self.prober.problem.context.report("direct", || format!("{settled} candidates probed"));
        Ok(())
    }
}

impl<K: Key> Thinning<'_, K> {
    /// Applies the next filter, if there is one, and follows up what it rejects.
    fn filter(&mut self, problem: &Problem<K>) -> Result<()> {
        let before = self.sums.len();
        if let Some(filter) = self.filters.next()? {
            let rejected: Vec<_> = self.sums.extract_if(.., |sum| !filter.admits(*sum)).collect();
            witnesses::follow_up(problem, &rejected, &mut self.sums)?;
        }
        self.wants_filter = (before - self.sums.len()) * THINNED > before;
        Ok(())
    }
}
