//! Tries every start at every site, and grows the seeds into candidate regions.

use std::ops::ControlFlow;

use super::anchors::{AnchorSearch, Seed, Verdict};
use super::bounding_balls::BoundingBalls;
use super::branch_and_bound::BranchAndBound;
use super::candidate::CandidateRegion;
use super::filter::Scratch;
use super::plan::Plan;
use super::shell_cache::ShellCache;
use super::sites::{SITES, Sites};
use super::start::Start;
use crate::geometry::meter::Meter;
use crate::geometry::motion::Pose;
use crate::geometry::problem::Problem;
use crate::geometry::results::{Findings, Row};
use crate::runtime::Attempt;

/// The most tasks in a batch. A task is one start at one run of sites. The tasks of a batch run in parallel and prune
/// against the bounding balls of earlier batches, so the size of a batch must not depend on the number of threads.
const BATCH_TASKS: usize = 1024;
/// Batches start at this size and double, because the first seeds create the balls that prune the later ones.
const FIRST_BATCH_TASKS: usize = 32;

/// Gets the fits that ICP has found in a batch, and may end the search.
pub(super) type Collect<'a> = &'a mut dyn FnMut(Vec<Row>) -> Attempt<ControlFlow<()>>;

/// How many items one task of a later parallel pass handles.
pub(super) fn grain<T>(items: &[T]) -> usize {
    items.len().div_ceil(BATCH_TASKS).max(1)
}

/// Finds candidate regions that together contain every placement that holds, unless `collect` ends the search. `task`
/// is what progress is reported as.
pub(super) fn find_candidates<'a>(
    problem: &'a Problem,
    sites: &'a Sites,
    plan: &'a Plan,
    (task, findings): (&'static str, &Findings),
    collect: Collect,
    meter: &mut Meter,
) -> Attempt<Option<BranchAndBound<'a>>> {
    let (groups, starts) = (&plan.groups, Start::all(problem, &plan.groups));
    let shells = if plan.filter.is_some() {
        ShellCache::none(sites)
    } else {
        ShellCache::new(sites, problem, &starts, meter)?
    };
    let _tables =
        meter.run.hold(shells.bytes() + plan.filter.as_ref().map_or(0, |filter| filter.bytes), 1)?;
    let runs = sites.tree().len().div_ceil(SITES);
    let tasks = starts.len() * runs;
    let (mut balls, mut candidates) = (BoundingBalls::new(problem), Vec::new());
    let fit = |pose: &Pose, meter: &mut Meter| {
        let fit = Row::refine(problem, pose, meter)?;
        fit.iter().try_for_each(|fit| findings.add(fit)).map(|()| fit)
    };
    // With mismatches, many groups find the same occurrence, and a bounding ball joins their regions. Without, there is
    // only one group.
    let stays_apart = |balls: &BoundingBalls, candidate: &CandidateRegion| {
        problem.mismatches == 0 || balls.is_too_wide(&candidate.region)
    };
    let mut batch = 0..tasks.min(FIRST_BATCH_TASKS);
    while !batch.is_empty() {
        meter.run.progress(task, batch.start as u64, tasks as u64)?;
        let numbers: Vec<_> = batch.clone().collect();
        let grain = if plan.filter.is_some() { FIRST_BATCH_TASKS / 2 } else { 1 };
        let grown = meter.gather(&Vec::from_iter(numbers.chunks(grain)), 1, |numbers, found, meter| {
            let mut scratch = Scratch::default();
            for (number, run) in numbers.iter().map(|number| (number / runs, sites.run(number % runs))) {
                let mut to_try = plan.sites_to_try(number, run, &mut scratch, meter)?.peekable();
                if to_try.peek().is_none() {
                    continue;
                }
                let start = &starts[number];
                let mut grow = |seed: Seed<'a, '_>, meter: &mut Meter| {
                    let can_branch = seed.can_branch;
                    let Some(candidate) =
                        CandidateRegion::grow(problem, (groups, start), seed, &balls, meter)?
                    else {
                        return Ok(Verdict::Taken);
                    };
                    // Behind a filter so much may be missing that growth hardly narrows a region, but anchors do.
                    if can_branch && plan.filter.is_some() && balls.is_too_wide(&candidate.region) {
                        return Ok(Verdict::TooWide);
                    }
                    // The ball around a region or an estimate is a better start for ICP. But a first row should not
                    // have to wait for the end of a long batch.
                    let is_own_start = stays_apart(&balls, &candidate) && candidate.estimate.is_none();
                    let is_early = found.is_empty() && balls.len() == 0 && !problem.best;
                    let pose = candidate.estimate.as_ref().unwrap_or(&candidate.region.pose);
                    let row = if is_own_start || is_early { fit(pose, meter)? } else { None };
                    found.push((candidate, row.filter(|_| is_own_start)));
                    meter.run.reserve(found.len(), size_of::<CandidateRegion>())?;
                    Ok(Verdict::Taken)
                };
                let mut search = AnchorSearch::new(problem, sites, start, &mut grow);
                to_try.try_for_each(|site| plan.try_site(&mut search, (number, site), &shells, meter))?;
            }
            Ok(())
        })?;
        let (old_balls, mut fits) = (balls.len(), Vec::new());
        for (candidate, row) in grown {
            fits.extend(row);
            if let Some(pose) = &candidate.estimate {
                balls.add_estimate(pose);
            }
            if stays_apart(&balls, &candidate) {
                candidates.push(candidate);
            } else {
                balls.enclose(&candidate.region);
            }
        }
        meter.run.reserve(candidates.len() + balls.len(), problem.row_bytes())?;
        let centres: Vec<_> = balls.centres_from(old_balls).collect();
        fits.extend(meter.gather(&centres, self::grain(&centres), |pose, fits, meter| {
            fit(pose, meter).map(|row| fits.extend(row))
        })?);
        if collect(fits)?.is_break() {
            return Ok(None);
        }
        batch = batch.end..tasks.min(batch.end + BATCH_TASKS.min(2 * batch.len()));
    }
    candidates.extend(balls.regions().map(|region| CandidateRegion::whole(region, groups)));
    Ok(Some(BranchAndBound { problem, groups, balls, candidates }))
}
