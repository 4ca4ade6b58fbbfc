//! The direct engine: a search for anchors, least-squares bounds, and branch and bound over the motions.
//!
//! A placement *holds* if the points that it leaves farther than δ from the scene weigh at most the
//! mismatches allowed. Only a bound ever rejects a placement. Heuristics choose the order of the search and
//! propose rows.
//!
//! 1. [`groups`] splits the pattern so that every placement that holds matches enough of some compact group.
//! 2. [`anchors`] pairs a few points of each group with the scene, in every way that the bounds allow.
//!    With many mismatches, a [`filter`] goes first.
//! 3. [`candidate`] grows each such seed into a candidate region of motions, or refutes it. Every placement
//!    that holds lies in some candidate region.
//! 4. ICP from the candidate regions proposes the rows.
//! 5. [`completeness`] proves by [`branch_and_bound`] that the rows account for every candidate region, and adds rows
//!    where they do not. [`best`] proves instead that no region holds a better row.

mod anchors;
pub(super) mod best;
mod bounding_balls;
mod branch_and_bound;
mod candidate;
mod completeness;
mod correspondences;
mod domain;
mod filter;
mod goal;
mod groups;
mod motion_box;
mod pairings;
mod plan;
mod proposals;
mod regions;
mod reliance;
mod seeding;
mod shell_cache;
mod sites;
mod start;
mod targets;

use std::collections::HashSet;

pub(super) use self::branch_and_bound::{BranchAndBound, Decision, Node};
pub(super) use self::candidate::CandidateRegion;
use self::completeness::Proof;
pub(super) use self::goal::Goal;
pub(super) use self::regions::find_regions;
pub(super) use self::seeding::grain;
pub(super) use self::sites::Sites;
use crate::geometry::meter::Meter;
use crate::geometry::motion::Pose;
use crate::geometry::problem::Problem;
use crate::geometry::results::net::{self, NetSize};
use crate::geometry::results::{Findings, Row, merged_and_complete};
use crate::runtime::{Attempt, Held};

/// How many fits, and how many partners of each, are checked for another scene point close by.
const SAMPLED_FITS: usize = 32;

/// The stricter tolerance is the distance between such close scene points divided by this.
const STRICTNESS: f64 = 6.0;

/// A stricter search runs if more than one sampled partner in this many has a neighbour within 2δ.
const AMBIGUOUS_DIVISOR: usize = 8;

/// Finds the rows of the answer: one for each occurrence, or a whole net with `cover`.
pub(super) fn search(problem: &Problem, findings: &Findings, meter: &mut Meter) -> Attempt<Vec<Row>> {
    let (sites, mut fits, mut held) = (Sites::new(problem, meter)?, Vec::new(), meter.run.memory.share());
    let solver = regions_and_fits(problem, &sites, (&mut fits, &held), findings, meter)?;
    if problem.cover {
        return net(&solver, &fits, findings, meter);
    }
    if let Some(strict) = stricter(problem, &fits) {
        regions_and_fits(&strict, &Sites::new(&strict, meter)?, (&mut fits, &held), findings, meter)?;
    }
    // From here on the rows that are kept count instead, though the findings still have the fits.
    held.resize(fits.len(), size_of::<Row>())?;
    let mut proof = Proof::new(&solver);
    merged_and_complete(problem, fits, findings, meter, |found, meter| proof.complete(found, meter))
}

/// All the candidate regions. What ICP finds in them is added to `fits`, whose memory is `held`.
fn regions_and_fits<'a, 'm: 'a>(
    problem: &'a Problem,
    sites: &'a Sites,
    (fits, held): (&mut Vec<Row>, &Held),
    findings: &Findings,
    meter: &mut Meter<'m>,
) -> Attempt<BranchAndBound<'a>> {
    let mut keep = |more: Vec<Row>, _: &mut Meter| {
        held.grow(more.len() * problem.fit_bytes())?;
        fits.extend(more);
        Ok(Some(problem.mismatches))
    };
    let mut goal = Goal::new("direct", problem, Some(findings), &mut keep);
    let solver = find_regions(problem, sites, &mut goal, meter)?;
    if goal.prefers_bounds {
        let (fitter, pending) = (&goal.fitter, meter.run.memory.share());
        let more =
            meter.gather(&solver.candidates, grain(&solver.candidates), |candidate, fits, meter| {
                fits.extend(fitter.fit(&candidate.region.pose, meter)?);
                Ok(pending.grow(problem.fit_bytes())?)
            })?;
        drop(pending);
        goal.offer(more, meter)?;
    }
    Ok(solver)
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

/// The εδ-net for `cover`: the centres of all the boxes of that size that no bound refutes.
fn net(solver: &BranchAndBound, fits: &[Row], findings: &Findings, meter: &mut Meter) -> Attempt<Vec<Row>> {
    let BranchAndBound { problem, candidates, .. } = solver;
    for fit in fits {
        net::check_size(problem, problem.radii.delta - fit.max_residual)?;
    }
    meter.run.progress("covering", 0, 0)?;
    let size = NetSize::default();
    let mut members = meter.gather(candidates, grain(candidates), |candidate, members, meter| {
        let mut decide = |node: &Node, meter: &mut Meter| {
            if !node.is_within_mesh() {
                return Ok(Decision::Split);
            }
            size.grow(problem, meter.run)?;
            members.push(node.centre.clone());
            Ok(Decision::Prune)
        };
        solver.examine(candidate, &mut decide, meter).map(drop)
    })?;
    if problem.is_translation() {
        // Under translation the boxes are cubes of one grid, so overlapping regions yield the same centres.
        let side = motion_box::cube_side(problem);
        let cube = |pose: &Pose| Vec::from_iter(pose.shift.iter().map(|x| (2.0 * x / side).round() as i64));
        let mut seen = HashSet::new();
        members.retain(|pose| seen.insert((cube(pose), pose.mirrored)));
    }
    net::rows(problem, &members, findings, meter)
}
