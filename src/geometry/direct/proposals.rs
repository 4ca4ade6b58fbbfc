//! Good placements of a large pattern, found quickly and with no proof.
//!
//! Where two lists overlap, most points of some small group are in both. So groups from all over the smaller list are
//! searched for as if most were matched, and each seed is followed outward for as long as it keeps finding pairs.

use super::anchors::{AnchorSearch, Seed};
use super::groups::{Groups, wanted_matches};
use super::shell_cache::ShellCache;
use super::sites::Sites;
use super::start::Start;
use crate::geometry::meter::{Meter, STEP};
use crate::geometry::motion::Pose;
use crate::geometry::problem::Problem;
use crate::geometry::results::follow;
use crate::geometry::spatial::squared_distance;
use crate::index::spread;
use crate::runtime::{Attempt, Heuristic};

/// The share of a group that may be missing. A margin: `best`.
const MISSING_PERCENT: u128 = 40;
/// With fewer groups than this, a full search is about as quick. A margin: `best`.
const FEWEST_GROUPS: usize = 8;
/// A seed must pair this share of the points around it, beyond chance. A margin: `best`.
const LEAST_SHARE: f64 = 0.3;

/// The groups that one turn is expected to reach, which the cache of shells is sized for. A margin.
const CACHED_GROUPS: usize = 128;

/// A search that can be taken up again where it has paused.
pub(crate) struct Proposals {
    local: Problem,
    is_reversed: bool,
    groups: Groups,
    /// The groups that have been tried. Within the next, the starts, and for the next of those the sites.
    done: (usize, usize, u32),
}

impl Proposals {
    /// With `is_reversed`, groups of the scene's points are searched for in the pattern.
    pub(crate) fn new(problem: &Problem, is_reversed: bool, meter: &Meter) -> Self {
        let mut local = if is_reversed { problem.reversed(0, meter.run) } else { problem.clone() };
        local.mismatches = local.total_weight * MISSING_PERCENT / 100;
        Self { groups: Groups::new(&local, wanted_matches(&local)), local, is_reversed, done: (0, 0, 0) }
    }

    /// Shows poses to `offer`, until that returns true or about this much `work` is done. `sites` are the problem's own.
    pub(crate) fn resume(
        &mut self,
        sites: &Sites,
        work: u64,
        offer: &mut dyn FnMut(&Pose, &mut Meter) -> Attempt<bool>,
        meter: &mut Meter,
    ) -> Attempt<()> {
        let Self { local, groups, is_reversed, done } = self;
        let (count, end) = (groups.leaves.len(), meter.work() + work);
        if !local.switches.applies(Heuristic::Proposals, count >= FEWEST_GROUPS) || done.0 == count {
            return Ok(());
        }
        let own_sites = is_reversed.then(|| Sites::new(local, meter)).transpose()?;
        let sites = own_sites.as_ref().unwrap_or(sites);
        let starts_of = |number| Start::all_of(local, groups, spread(number, 0, count));
        let shells = ShellCache::new(
            sites,
            local,
            &Vec::from_iter((done.0..count).take(CACHED_GROUPS).flat_map(starts_of)),
            meter,
        )?;
        let _shells = meter.run.hold(shells.bytes(), 1)?;
        while done.0 < count {
            let starts = starts_of(done.0);
            let Some(start) = starts.get(done.1) else {
                *done = (done.0 + 1, 0, 0);
                continue;
            };
            let (mut outward, centre) =
                (Vec::from_iter(local.pattern.indices()), local.pattern.point(start.first));
            outward
                .sort_by_cached_key(|&point| squared_distance(local.pattern.point(point), centre).to_bits());
            meter.count(4 * STEP * outward.len())?;
            let is_over = std::cell::Cell::new(false);
            let mut emit = |seed: Seed, meter: &mut Meter| {
                if !is_over.get()
                    && let Some((pose, _)) = follow(local, seed.region.pose, (&outward, LEAST_SHARE), meter)?
                {
                    is_over.set(offer(&if *is_reversed { pose.inverse() } else { pose }, meter)?);
                }
                is_over.set(is_over.get() || meter.work() > end);
                Ok(())
            };
            let mut search = AnchorSearch::new(local, sites, start, &mut emit);
            for site in done.2..sites.tree().len() as u32 {
                done.2 = site + 1;
                if search.agrees_with(site) {
                    search.try_site(site, &shells, meter)?;
                }
                if is_over.get() || meter.work() > end {
                    return Ok(());
                }
            }
            *done = (done.0, done.1 + 1, 0);
        }
        Ok(())
    }
}
