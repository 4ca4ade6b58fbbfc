//! The folded engine: thin the candidates, certify where they put the pattern, and count what each misses
//! by one partial convolution.

mod candidates;
mod filter;
mod strays;
mod witnesses;

pub(super) use filter::Filter;

use self::filter::Filters;
use super::cost;
use super::direct::Prober;
use super::engine::{Matches, SearchEngine};
use super::problem::Problem;
use crate::convolution::partial::with_superset;
use crate::convolution::sumset::Summands;
use crate::convolution::triple::{Differences, Set, Triple};
use crate::crt::Integers;
use crate::index::{Cursor, Key, reflected, top};
use crate::options::Engine;
use crate::runtime::{Attempt, GiveUp, Result, Stop};

/// Candidates per input point that are stored. The paper bounds true matches by n W / (W - k).
const MAX_CANDIDATES: usize = 16;
/// The sumset is first limited to this many times the input's size, and the limit grows by the same factor.
const GROWTH: usize = 4;
/// A filter that leaves more than one in this many of the candidates is not followed by another.
const THINNED: usize = 4;
/// Candidates that are probed together, within the second-level cache.
const PROBED_TOGETHER: usize = 1 << 13;

pub(super) struct Folded<'a, K: Key> {
    pub(super) prober: &'a Prober<'a, K>,
    /// Whether plain probing may finish the job once that is cheaper.
    pub(super) may_probe: bool,
    /// The work of the engine that comes next, if that is known. This one gives up before any dearer step.
    pub(super) ceiling: u64,
}

/// The candidates that are left, and the means of thinning them further.
struct Thinning<'a, K: Key> {
    sums: Vec<K>,
    filters: Filters<'a, K>,
    /// Whether a few probes have removed nearly all the false candidates of a sample.
    well_probed: bool,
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
    /// Lists the candidates from the sum `from` on, and probes the few points that remove the most.
    fn list(&self, from: K) -> Attempt<Thinning<'a, K>> {
        let (prober, context) = (self.prober, self.prober.problem.context);
        let mut filters = Filters::new(prober.problem)?;
        let first = if cost::sweep(prober.pairs()) > filters.cost { filters.next()? } else { None };
        let mut candidates = candidates::list(
            prober,
            first.as_ref(),
            from,
            MAX_CANDIDATES * prober.problem.size(),
            self.ceiling,
        )?;
        let listed = candidates.len();
        let depths = witnesses::choose(prober.problem, &candidates, prober.anchors.len(), filters.cost);
        for &depth in depths.iter().flatten() {
            context.charge(cost::probes::<K>(candidates.len() as u64))?;
            let merging = prober.merges_well(&candidates);
            prober.probe(&mut candidates, depth, merging);
        }
        let (left, probes) = (candidates.len(), depths.as_ref().map_or(0, Vec::len));
        context.report("probes", || format!("{listed} candidates, {left} after {probes} probes"));
        let sums = candidates.iter().map(|(sum, _)| *sum).collect();
        // One filter always pays: it keeps the sumset small, and often leaves no gaps to count.
        let wants_filter = depths.is_none() || first.is_none();
        Ok(Thinning { sums, filters, well_probed: depths.is_some(), wants_filter })
    }

    /// Filters the candidates until they can be counted, or until probing them all is cheaper.
    fn settle(&self, mut thinning: Thinning<K>, matches: &mut Matches<K>) -> Attempt<()> {
        let problem = self.prober.problem;
        // True matches put the pattern on the scene, and on at most k other points each.
        let most_missed = (problem.mismatches + 1).min(problem.pattern.len() as u128) as usize;
        let mut limit = GROWTH * problem.size();
        loop {
            let Thinning { sums, filters, well_probed, wants_filter } = &thinning;
            let pairs = sums.len().saturating_mul(problem.pattern.len());
            let expected = (limit / GROWTH).min(pairs);
            let certifying = cost::certifying(problem, expected);
            let next_step =
                if *wants_filter && !well_probed { filters.cost.min(certifying) } else { certifying };
            if sums.is_empty()
                || self.may_probe && cost::probes::<K>(pairs as u64) <= next_step.min(self.ceiling)
            {
                return self.probe_all(sums, matches);
            }
            if next_step > self.ceiling {
                return Err(GiveUp::OverBudget.into());
            }
            if *wants_filter {
                thinning.filter(problem)?;
                continue;
            }
            match self.count(&thinning, expected, limit) {
                Ok(missing) => {
                    let placements = sums.iter().copied().zip(missing);
                    return matches.finish(placements.filter(|(_, missing)| *missing <= problem.mismatches));
                }
                Err(Stop::GaveUp(GiveUp::TooMany)) if limit < 2 * GROWTH * problem.size() * most_missed => {
                    (limit, thinning.wants_filter) = (GROWTH * limit, true);
                }
                Err(stop) => return Err(stop),
            }
        }
    }

    /// The weight that each candidate misses, unless they put the pattern on more than `limit` keys.
    ///
    /// The pattern's strays are probed, if that is no dearer than such a sumset, and the rest is convolved.
    fn count(&self, thinning: &Thinning<K>, expected: usize, limit: usize) -> Attempt<Vec<u128>> {
        let (problem, sums) = (self.prober.problem, &thinning.sums);
        let mut strays = strays::in_pattern(problem, sums);
        let probing = cost::probes::<K>(strays.len() as u64 * sums.len() as u64);
        if strays.len() == problem.pattern.len() || probing > cost::certifying(problem, limit) {
            strays.clear();
        }
        let core = (0..problem.pattern.len()).filter(|place| strays.binary_search(place).is_err());
        let (keys, weights): (Vec<_>, Vec<_>) =
            core.map(|place| (problem.pattern[place], problem.weights[place])).unzip();
        let in_core = self.count_by_convolution(thinning, (&keys, &weights), expected, limit)?;
        let mut missing = strays::missing(problem, sums, &strays)?;
        missing.iter_mut().enumerate().for_each(|(index, missing)| *missing += in_core.count(index) as u128);
        if !strays.is_empty() {
            problem.context.report("folded", || format!("{} stray pattern points probed", strays.len()));
        }
        Ok(missing)
    }

    /// [`count`](Self::count) for some of the pattern's `keys`, with their `weights`.
    fn count_by_convolution(
        &self,
        thinning: &Thinning<K>,
        (keys, weights): (&[K], &[u128]),
        expected: usize,
        limit: usize,
    ) -> Attempt<Integers> {
        let (sums, first_fold) = (&thinning.sums, thinning.filters.first_fold);
        let (problem, context) = (self.prober.problem, self.prober.problem.context);
        // The sum c puts the pattern on the keys c - b. To keep them positive, all are raised by the largest b.
        let (offsets, raise) = (reflected(keys), top(keys));
        let covered =
            Summands { sets: [&offsets, sums], expected, limit, first_fold }.by_folds(context)?.sums;
        let mut scene = Cursor::new(&problem.scene);
        let is_gap = |key: &&K| scene.find_difference(**key, raise).is_none();
        let mut gaps: Vec<_> = covered.iter().filter(is_gap).map(|&key| top(&covered).minus(key)).collect();
        gaps.reverse();
        context.report("folded", || {
            let (candidates, keys, gaps) = (sums.len(), covered.len(), gaps.len());
            format!("{candidates} candidates land on {keys} keys, {gaps} of them not in the scene")
        });

        // What a candidate misses is the partial convolution of the gaps A with the weights on B, at C.
        let triple = Triple { sets: [&gaps, &offsets, sums], total: top(&covered) };
        let weights = Integers::of_counts(weights.iter().rev().map(|&weight| weight as i128));
        let values = [&Integers::ones(gaps.len()), &weights, &Integers::default()];
        let few_gaps = cost::gap_pairs::<K>(triple.fewest_pairs()) < cost::peeling(covered.len(), context);
        if gaps.is_empty() || self.may_probe && few_gaps {
            return Ok(triple.by_pairs(values, Set::C, context)?);
        }
        let differences = Differences { third: Set::A, sums: covered };
        Ok(with_superset(&triple, differences, values, &[Set::C], Engine::Folded, context)?.swap_remove(0))
    }

    fn probe_all(&self, sums: &[K], matches: &mut Matches<K>) -> Attempt<()> {
        for part in sums.chunks(PROBED_TOGETHER) {
            let mut candidates = part.iter().map(|&sum| (sum, 0)).collect();
            self.prober.verify(&mut candidates, 0, u64::MAX)?;
            if matches.deliver(candidates).is_break() {
                break;
            }
        }
        self.prober.problem.context.report("direct", || format!("{} candidates probed", sums.len()));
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
        self.wants_filter = self.sums.len() < before / THINNED;
        Ok(())
    }
}
