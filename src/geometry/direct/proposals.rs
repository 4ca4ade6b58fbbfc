//! Good placements of a large pattern, found quickly and with no proof.
//!
//! Where two lists overlap, most points of some small group are in both. So a few groups from all over the pattern are
//! searched for as if most were matched, and each seed is followed outward for as long as it keeps finding pairs.

use super::anchors::{AnchorSearch, Seed, Verdict};
use super::groups::{Groups, wanted_matches};
use super::shell_cache::ShellCache;
use super::sites::Sites;
use super::start::Start;
use crate::geometry::chance::pairs_by_chance;
use crate::geometry::meter::{Meter, PROBE, STEP};
use crate::geometry::motion::{Fit, Pair, Pose, fit_work};
use crate::geometry::problem::Problem;
use crate::geometry::results::Row;
use crate::geometry::spatial::squared_distance;
use crate::runtime::Attempt;

/// The share of a group that may be missing.
const MISSING_PERCENT: u128 = 40;
/// With fewer groups than this, a full search is about as quick.
const FEWEST_GROUPS: usize = 8;
const MOST_GROUPS: usize = 128;
/// The most work for each point of the two sets, after which repetitive input is left to the full search.
const WORK_PER_POINT: u64 = 200_000;

/// A seed is first tested on this many points around it. Up to four times as many, it must pair one in `SPARSEST`.
const NEAREST: usize = 16;
const SPARSEST: usize = 3;

/// A convincing row has this many times the pairs that chance gives.
const CONVINCING: usize = 2;

/// Whether a row is so far above chance that a much better one is unlikely. This only orders the search.
pub(super) fn is_convincing(problem: &Problem, row: &Row) -> bool {
    row.paired().count() >= CONVINCING * pairs_by_chance(problem)
}

/// Hands sound rows to `offer`, until one is convincing.
pub(super) fn propose(
    problem: &Problem,
    sites: &Sites,
    offer: &mut dyn FnMut(&Row) -> Attempt<()>,
    meter: &mut Meter,
) -> Attempt<()> {
    let local = problem.allowing(problem.total_weight * MISSING_PERCENT / 100);
    let groups = Groups::new(&local, wanted_matches(problem));
    if groups.leaves.len() < FEWEST_GROUPS {
        return Ok(());
    }
    // Neighbours in the list are neighbours in space, so counting with reversed bits spreads the first few widely.
    let count = groups.leaves.len().min(MOST_GROUPS);
    let spread = (0..count as u32)
        .map(|number| ((u64::from(number.reverse_bits()) * groups.leaves.len() as u64) >> 32) as usize);
    let starts: Vec<_> = spread.flat_map(|group| Start::all_of(&local, &groups, group)).collect();
    let shells = ShellCache::new(sites, &local, &starts, meter)?;
    let _shells = meter.run.hold(shells.bytes(), 1)?;
    let end = meter.counted() + WORK_PER_POINT * (problem.pattern.len() + problem.scene.len()) as u64;
    let enough = CONVINCING * pairs_by_chance(problem);
    for (done, start) in starts.iter().enumerate() {
        meter.run.progress("looking for a good placement", done as u64, starts.len() as u64)?;
        let mut outward: Vec<_> = problem.pattern.indices().collect();
        let centre = problem.pattern.point(start.first);
        outward.sort_by_cached_key(|&point| squared_distance(problem.pattern.point(point), centre).to_bits());
        meter.count(4 * STEP * outward.len())?;
        let is_over = std::cell::Cell::new(false);
        let mut emit = |seed: Seed, meter: &mut Meter| {
            if !is_over.get()
                && let Some(row) = follow(problem, seed.region.pose, &outward, meter)?
            {
                is_over.set(row.paired().count() >= enough);
                offer(&row)?;
            }
            is_over.set(is_over.get() || meter.counted() > end);
            Ok(Verdict::Taken)
        };
        let mut search = AnchorSearch::new(&local, sites, start, &mut emit);
        for site in sites.tree().indices() {
            if search.agrees_with(site) {
                search.try_site(site, &shells, meter)?;
            }
            if is_over.get() || meter.counted() > end {
                return Ok(());
            }
        }
    }
    Ok(())
}

/// ICP on twice as many of the points at each round. Returns `None` if the pose soon pairs too few, or ends unsound.
fn follow(problem: &Problem, mut pose: Pose, outward: &[u32], meter: &mut Meter) -> Attempt<Option<Row>> {
    let mut count = NEAREST;
    while count < outward.len() {
        let pair = |&point: &u32| {
            let position = problem.pattern.point(point);
            let (partner, _) = problem.nearest(point, &pose.apply(position), problem.radii.merge)?;
            Some(Pair::new(position, problem.scene.point(partner), 0.0))
        };
        let pairs: Vec<_> = outward[..count].iter().filter_map(pair).collect();
        meter.count(PROBE * count + fit_work(problem, pairs.len()))?;
        if pairs.len() * SPARSEST < count.min(4 * NEAREST) {
            return Ok(None);
        }
        pose = Fit::new(problem, &pairs, pose.mirrored).pose;
        count *= 2;
    }
    Row::refine(problem, &pose, meter)
}
