//! The size of the groups, and whether a filter goes before the search for anchors.
//!
//! Larger groups make a filter slower, but let fewer sites through. What is best depends on the scene's density and
//! on how much may be missing, so each choice is tried on a sample, and the one with the least counted work is taken.

use std::fmt;
use std::ops::Range;
use std::sync::Arc;

use super::anchors::{AnchorSearch, Seed};
use super::filter::{Filter, Scratch};
use super::groups::{Groups, wanted_matches};
use super::shell_cache::ShellCache;
use super::sites::{SITES, Sites};
use super::start::Start;
use crate::geometry::meter::{Meter, STEP};
use crate::geometry::problem::Problem;
use crate::index::spread;
use crate::runtime::{Attempt, Heuristic};

/// The tables of a filter do not pay for fewer starts, or for a search of less work: about 20 ms. Margins:
/// `two_epochs`.
const FEWEST_STARTS: usize = 16;
const LEAST_WORK: f64 = 2e7;

/// A trial runs this many starts on this many runs of sites, and searches for anchors at up to `SEARCHES` of them.
/// Margins: `best/scale`.
const TRIAL_STARTS: usize = 16;
const TRIAL_RUNS: usize = 2;
const SEARCHES: usize = 64;
/// The work of growing a seed that is refuted soon, and of examining one that has a single anchor. Margins:
/// `best/overlap_20`.
const SEED_WORK: usize = 2_000;
const WIDE_SEED_WORK: usize = 50_000;

pub(crate) struct Plan<'a> {
    pub(super) groups: Arc<Groups>,
    pub(super) filter: Option<Filter<'a>>,
    /// The [`estimate`](Self::estimate), if the choice of a filter has called for one, and otherwise infinity.
    pub(super) work: f64,
}

impl<'a> Plan<'a> {
    pub(crate) fn new(problem: &Problem, sites: &'a Sites, meter: &mut Meter) -> Attempt<Self> {
        let mut best = Self {
            groups: Groups::new(problem, wanted_matches(problem)).into(),
            filter: None,
            work: f64::INFINITY,
        };
        let sizes = Filter::group_sizes(problem);
        let applies = |pays| problem.switches.applies(Heuristic::Filter, pays);
        if sizes.is_empty() || !applies(Start::all(problem, &best.groups).len() >= FEWEST_STARTS) {
            return Ok(best);
        }
        best.work = best.estimate(problem, sites, meter)?;
        let mut before = f64::INFINITY;
        for &wanted in sizes {
            if !applies(best.work >= LEAST_WORK) {
                break;
            }
            let groups = Groups::new(problem, wanted);
            let filter = Filter::new(problem, sites, &Start::all(problem, &groups), wanted, meter)?;
            let is_largest = groups.leaves.len() == 1 && groups.sure_matches(problem) <= wanted;
            let plan = Self { groups: groups.into(), filter: Some(filter), work: f64::INFINITY };
            let work = plan.estimate(problem, sites, meter)?;
            if work < best.work || best.filter.is_none() && applies(false) {
                best = Self { work, ..plan };
            }
            if is_largest || (work > before && best.filter.is_some()) {
                break;
            }
            before = work;
        }
        Ok(best)
    }

    /// The sites of one run that start number `start` has to be tried at.
    pub(super) fn sites_to_try(
        &self,
        start: usize,
        run: Range<usize>,
        scratch: &mut Scratch,
        meter: &mut Meter,
    ) -> Attempt<impl Iterator<Item = u32> + use<>> {
        let passed = self
            .filter
            .as_ref()
            .map_or(Ok(u128::MAX), |filter| filter.passing(start, run.clone(), scratch, meter))?;
        let mut rest = passed & u128::MAX >> (SITES - run.len());
        Ok(std::iter::from_fn(move || {
            let place = (rest != 0).then(|| rest.trailing_zeros())?;
            rest &= rest - 1;
            Some(run.start as u32 + place)
        }))
    }

    /// Emits the seeds of start number `start` at one of those sites.
    pub(super) fn try_site(
        &self,
        search: &mut AnchorSearch,
        (start, site): (usize, u32),
        shells: &ShellCache,
        meter: &mut Meter,
    ) -> Attempt<()> {
        if !search.agrees_with(site) {
            return meter.count(STEP);
        }
        search.is_filtered = self.filter.is_some();
        match self.filter.as_ref().map_or(Ok(None), |filter| filter.sectors(start, site as usize, meter))? {
            Some(sectors) => search.try_sectors(site, &sectors, meter),
            None => search.try_site(site, shells, meter),
        }
    }

    /// The work of finding all seeds, from a sample.
    pub(crate) fn estimate(&self, problem: &Problem, sites: &Sites, meter: &mut Meter) -> Attempt<f64> {
        let (starts, count, mut scratch) =
            (Start::all(problem, &self.groups), sites.tree().len(), Scratch::default());
        let sample = |len: usize, most: usize| (0..most.min(len)).map(move |number| spread(number, 0, len));
        let (mut passed, mut tried, mut work, mut tables) = (Vec::new(), 0, 0, 0.0);
        for run in sample(count.div_ceil(SITES), TRIAL_RUNS).map(|number| sites.run(number)) {
            // The first query of a run also builds its table.
            let before = meter.counted();
            drop(self.sites_to_try(0, run.clone(), &mut scratch, meter)?);
            tables += (meter.counted() - before) as f64;
            let before = meter.counted();
            for start in sample(starts.len(), TRIAL_STARTS) {
                passed.extend(
                    self.sites_to_try(start, run.clone(), &mut scratch, meter)?.map(|site| (start, site)),
                );
                tried += run.len();
            }
            work += meter.counted() - before;
        }
        let (shells, before) = (ShellCache::none(sites), meter.counted());
        for (start, site) in sample(passed.len(), SEARCHES).map(|number| passed[number]) {
            let work = |seed: &Seed| if seed.anchors.len() == 1 { WIDE_SEED_WORK } else { SEED_WORK };
            let mut emit = |seed: Seed, meter: &mut Meter| meter.count(work(&seed));
            self.try_site(
                &mut AnchorSearch::new(problem, sites, &starts[start], &mut emit),
                (start, site),
                &shells,
                meter,
            )?;
        }
        let searches = (meter.counted() - before) as f64 * (passed.len() as f64 / SEARCHES as f64).max(1.0);
        let each =
            (work as f64 + searches + tables * TRIAL_STARTS as f64 / starts.len() as f64) / tried as f64;
        Ok(each * (starts.len() * count) as f64)
    }
}

impl fmt::Display for Plan<'_> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let filtered = if self.filter.is_some() { " behind a filter" } else { "" };
        write!(formatter, "{} groups{filtered}", self.groups.leaves.len())
    }
}
