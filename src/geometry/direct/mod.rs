//! The direct engine: a search for anchors, least-squares bounds, and branch and bound over the motions.
//!
//! A placement *holds* if the points that it leaves farther than δ from the scene weigh at most the
//! mismatches allowed. Only a bound ever rejects a placement. Heuristics choose the order of the search and
//! propose rows.
//!
//! 1. [`groups`] splits the pattern so that every placement that holds matches enough of some compact group.
//! 2. [`anchors`] pairs a few points of each group with the scene, in every way that the bounds allow.
//! 3. [`candidate`] grows each such seed into a candidate region of motions, or refutes it. Every placement
//!    that holds lies in some candidate region.
//! 4. ICP from the candidate regions proposes the rows.
//! 5. [`branch_and_bound`] proves that the rows account for every candidate region, and adds rows where they
//!    do not.

mod anchors;
mod bounding_balls;
mod branch_and_bound;
mod candidate;
mod correspondences;
mod domain;
mod groups;
mod motion_box;
mod shell_cache;
mod sites;
mod start;
mod targets;

use std::collections::HashSet;

use self::anchors::{AnchorSearch, Seed};
use self::bounding_balls::BoundingBalls;
use self::branch_and_bound::{BranchAndBound, Decision, Status, is_within_mesh, status};
use self::candidate::CandidateRegion;
use self::correspondences::Correspondences;
use self::groups::{Group, Groups};
use self::shell_cache::ShellCache;
use self::sites::Sites;
use self::start::Start;
use crate::geometry::meter::Meter;
use crate::geometry::motion::Pose;
use crate::geometry::problem::Problem;
use crate::geometry::results::net::{self, NetSize};
use crate::geometry::results::{Hint, Occurrences, Row};
use crate::runtime::Attempt;

/// How many sites one task tries as the partner of a first anchor.
const TASK_SITES: usize = 128;
/// The most tasks in a batch. The tasks of a batch run in parallel and prune against the bounding balls of
/// earlier batches, so the size of a batch must not depend on the number of threads.
const BATCH_TASKS: usize = 1024;
/// Batches start at this size and double, because the first seeds create the balls that prune the later ones.
const FIRST_BATCH_TASKS: usize = 32;

/// How many starts are sampled to choose the radius of the shell cache.
const SAMPLED_STARTS: usize = 1024;

/// How many fits, and how many partners of each, are checked for another scene point close by.
const SAMPLED_FITS: usize = 32;

/// The stricter tolerance is the distance between such close scene points divided by this.
const STRICTNESS: f64 = 6.0;

/// A stricter search runs if more than one sampled partner in this many has a neighbour within 2δ.
const AMBIGUOUS_DIVISOR: usize = 8;

/// Finds the rows of the answer: one for each occurrence, or a whole net with `cover`.
pub(super) fn search(problem: &Problem, meter: &mut Meter) -> Attempt<Vec<Row>> {
    let groups = Groups::new(problem);
    let sites = Sites::new(problem, meter)?;
    let solver = find_candidates(problem, &groups, &sites, meter)?;
    meter.run.report("direct", || {
        let (groups, sites, regions) = (groups.leaves.len(), sites.tree().len(), solver.candidates.len());
        format!("{groups} groups, {sites} sites, {regions} regions to examine")
    });
    if problem.cover {
        return net(&solver, meter);
    }
    let mut fits = fit_candidates(problem, &solver.candidates, meter)?;
    if let Some(strict) = stricter(problem, &fits) {
        let sites = Sites::new(&strict, meter)?;
        let candidates = find_candidates(&strict, &groups, &sites, meter)?.candidates;
        fits.extend(fit_candidates(problem, &candidates, meter)?);
    }
    Occurrences::build(problem, fits, meter, |found, meter| complete(&solver, found, meter))
}

/// How many candidate regions one task handles.
fn grain(candidates: &[CandidateRegion]) -> usize {
    candidates.len().div_ceil(BATCH_TASKS).max(1)
}

/// Runs ICP from the centre of each candidate region. Regions with an estimate are skipped, because the
/// bounding ball around that estimate is a candidate region too, and a better start.
fn fit_candidates(problem: &Problem, candidates: &[CandidateRegion], meter: &mut Meter) -> Attempt<Vec<Row>> {
    meter.run.progress("fitting", 0, 0)?;
    meter.gather(candidates, grain(candidates), |candidate, fits, meter| {
        if candidate.estimate.is_none() {
            fits.extend(Row::refine(problem, &candidate.region.pose, meter)?);
        }
        Ok(())
    })
}

/// The same problem at a smaller tolerance, if the partners of the fits are often ambiguous.
///
/// Where scene points lie within 2δ of each other, ICP may converge on a mixture of right and wrong partners.
/// A search at a tolerance that tells them apart finds any copy that is nearly exact, and so proposes better
/// fits.
fn stricter(problem: &Problem, fits: &[Row]) -> Option<Problem> {
    let sample = fits.iter().step_by(fits.len().div_ceil(SAMPLED_FITS).max(1));
    let partners =
        sample.flat_map(|fit| fit.paired().take(SAMPLED_FITS).map(|point| fit.partners[point as usize]));
    let gap_at = |partner| problem.scene.distance_to_neighbour(partner, 2.0 * problem.radii.delta);
    let mut gaps: Vec<_> = partners.map(gap_at).collect();
    gaps.sort_unstable_by(f64::total_cmp);
    let gap = gaps.get(gaps.len() / AMBIGUOUS_DIVISOR).copied().filter(|gap| gap.is_finite())?;
    let mut strict = problem.clone();
    strict.radii.delta = gap / STRICTNESS + problem.radii.noise;
    Some(strict)
}

/// Finds candidate regions that together contain every placement that holds.
fn find_candidates<'a>(
    problem: &'a Problem,
    groups: &'a Groups,
    sites: &'a Sites,
    meter: &mut Meter,
) -> Attempt<BranchAndBound<'a>> {
    let mut starts = Vec::new();
    for (group, Group { stages, pool }) in groups.leaves.iter().enumerate() {
        for (first, after, spare) in problem.first_matches(pool, stages[0].share) {
            let before = &pool[..pool.len() - after.len() - 1];
            for &mirrored in problem.orientations {
                starts.push(Start { group, mirrored, first, before, after, spare });
            }
        }
    }
    let sample = starts.iter().step_by(starts.len().div_ceil(SAMPLED_STARTS));
    let radii = sample.flat_map(|start| start.shell_radii(problem, sites));
    let shells = ShellCache::new(sites, radii.collect(), meter)?;
    let _shells = meter.run.hold(shells.bytes(), 1)?;
    let chunks = sites.tree().len().div_ceil(TASK_SITES);
    let tasks = starts.len() * chunks;
    let (mut balls, mut candidates) = (BoundingBalls::new(problem), Vec::new());
    let mut batch = 0..tasks.min(FIRST_BATCH_TASKS);
    while !batch.is_empty() {
        meter.run.progress("direct", batch.start as u64, tasks as u64)?;
        let task = |&task: &usize, found: &mut Vec<_>, meter: &mut Meter| {
            let start = &starts[task / chunks];
            let mut grow = |seed: Seed<'a, '_>, meter: &mut Meter| {
                found.extend(CandidateRegion::grow(problem, (groups, start), seed, &balls, meter)?);
                Ok(meter.run.reserve(found.len(), size_of::<CandidateRegion>())?)
            };
            let mut search = AnchorSearch::new(problem, sites, start, &mut grow);
            let first = task % chunks * TASK_SITES;
            (first..sites.tree().len().min(first + TASK_SITES))
                .try_for_each(|site| search.try_site(site as u32, &shells, meter))
        };
        for candidate in meter.gather(&batch.clone().collect::<Vec<_>>(), 1, task)? {
            if let Some(pose) = &candidate.estimate {
                balls.add_estimate(pose);
            }
            // With mismatches, many groups find the same occurrence, and a bounding ball joins their regions.
            // Without, there is only one group.
            if problem.mismatches == 0 || balls.is_too_wide(&candidate.region) {
                candidates.push(candidate);
            } else {
                balls.enclose(&candidate.region);
            }
        }
        meter.run.reserve(candidates.len() + balls.len(), problem.row_bytes())?;
        batch = batch.end..tasks.min(batch.end + BATCH_TASKS.min(2 * batch.len()));
    }
    candidates.extend(balls.regions().map(|region| CandidateRegion::whole(region, groups)));
    Ok(BranchAndBound { problem, groups, balls, candidates })
}

/// Proves that the rows account for every candidate region, and adds rows where they do not.
///
/// A parallel pass, which cannot change the rows, disposes of the regions that need no new row. The others
/// are then examined one at a time, so that the rows added do not depend on the threads.
fn complete(solver: &BranchAndBound, found: &mut Occurrences, meter: &mut Meter) -> Attempt<()> {
    let BranchAndBound { problem, candidates, .. } = solver;
    meter.run.progress("proving", 0, 0)?;
    let open = meter.gather(candidates, grain(candidates), |candidate, open, meter| {
        let mut hint = Hint::default();
        let mut decide = |matches: &Correspondences, pose: &Pose, meter: &mut Meter| {
            Ok(match status(problem, found, matches, pose, &mut hint, meter)? {
                Status::Accounted => Decision::Prune,
                Status::Undecided => Decision::Split,
                Status::New(_) => Decision::Abort,
            })
        };
        if !solver.examine(candidate, &mut decide, meter)? {
            open.push(candidate.clone());
        }
        Ok(())
    })?;
    let mut hint = Hint::default();
    let mut decide = |matches: &Correspondences, pose: &Pose, meter: &mut Meter| {
        loop {
            match status(problem, found, matches, pose, &mut hint, meter)? {
                Status::Accounted => return Ok(Decision::Prune),
                Status::Undecided => return Ok(Decision::Split),
                // An unrefined centre is a poor row, so it may become one only if it pairs its points within
                // δ, or if the box is too small to split. Otherwise only its refined fit may.
                Status::New(row)
                    if row.max_residual <= problem.radii.delta || is_within_mesh(problem, matches) =>
                {
                    found.insert(row, meter)?
                }
                Status::New(row) if found.add_fit(&row, meter)? => {}
                Status::New(_) => return Ok(Decision::Split),
            }
        }
    };
    for (done, candidate) in open.iter().enumerate() {
        meter.run.progress("proving", done as u64, open.len() as u64)?;
        solver.examine(candidate, &mut decide, meter)?;
    }
    Ok(())
}

/// The εδ-net for `cover`: the centres of all the boxes of that size that no bound refutes.
fn net(solver: &BranchAndBound, meter: &mut Meter) -> Attempt<Vec<Row>> {
    let BranchAndBound { problem, candidates, .. } = solver;
    for fit in fit_candidates(problem, candidates, meter)? {
        net::check_size(problem, problem.radii.delta - fit.max_residual)?;
    }
    meter.run.progress("covering", 0, 0)?;
    let size = NetSize::default();
    let mut members = meter.gather(candidates, grain(candidates), |candidate, members, meter| {
        let mut decide = |matches: &Correspondences, pose: &Pose, meter: &mut Meter| {
            if !is_within_mesh(problem, matches) {
                return Ok(Decision::Split);
            }
            size.grow(problem, meter.run)?;
            members.push(pose.clone());
            Ok(Decision::Prune)
        };
        solver.examine(candidate, &mut decide, meter).map(drop)
    })?;
    if !problem.rotates() {
        // Without rotations the boxes are cubes of one grid, so overlapping regions yield the same centres.
        let side = motion_box::cube_side(problem);
        let cube = |pose: &Pose| Vec::from_iter(pose.shift.iter().map(|x| (2.0 * x / side).round() as i64));
        let mut seen = HashSet::new();
        members.retain(|pose| seen.insert((cube(pose), pose.mirrored)));
    }
    net::rows(problem, &members, meter)
}
