//! Regions that no bound has refuted yet, and how a seed grows into one.

use super::anchors::Seed;
use super::bounding_balls::BoundingBalls;
use super::correspondences::{Constraints, Correspondences};
use super::groups::{Groups, Stage, outward};
use super::start::Start;
use super::targets::tighten;
use crate::geometry::meter::{Meter, Metered, PROBE};
use crate::geometry::motion::fit::{Fit, Pair, fit_work};
use crate::geometry::motion::pose::Pose;
use crate::geometry::motion::region::Region;
use crate::geometry::problem::Problem;
use crate::geometry::results::row::Row;

/// How many points of a seed must find a candidate before anything is allocated for it.
const PRECHECKED_POINTS: usize = 12;

/// A stage is worth surveying once it has this many times the points of the last one.
const GROWTH: f64 = 1.7;

/// Growth stops at a stage where fewer than one point in this many has a clear target.
const MAX_POINTS_PER_TARGET: usize = 8;

/// Placements that must be refuted or accounted for.
#[derive(Clone)]
pub(super) struct CandidateRegion<'a> {
    pub(super) region: Region,
    /// A guess at the occurrence that it holds, if it is too wide for a hull.
    pub(super) estimate: Option<Pose>,
    /// The parts of its [`Premise`].
    stages: &'a [Stage],
    anchors: Vec<Pair<'a>>,
    missing: Vec<u32>,
}

impl<'a> CandidateRegion<'a> {
    /// All the placements of a region that hold.
    pub(super) fn whole(region: Region, groups: &'a Groups) -> Self {
        Self { region, estimate: None, stages: &groups.whole, anchors: Vec::new(), missing: Vec::new() }
    }

    /// Extends a seed over the stages of its group. `None` if that refutes it, or one of the hulls holds it.
    pub(super) fn grow(
        problem: &Problem,
        (groups, start): (&'a Groups, &Start),
        Seed { mut region, anchors, missing }: Seed<'a, '_>,
        balls: &BoundingBalls,
        meter: &mut Meter,
    ) -> Metered<Option<Self>> {
        let stages = &groups.leaves[start.group].stages;
        // Without rotations, the region says all that the one anchor does.
        let anchors = if problem.rotates() { anchors } else { &[] };
        let constraints = Constraints { stages, order: &groups.order, anchors, missing };
        if !passes_precheck(problem, constraints, (start.first, &region), meter)? {
            return Ok(None);
        }
        // Without rotations a seed is as sure of far points as of near ones, and has nothing to gain.
        for so_far in steps(constraints).take_while(|_| problem.rotates()) {
            if balls.contain(&region) {
                return Ok(None);
            }

            let Some(mut matches) = Correspondences::of_region(problem, so_far, &region, meter)? else {
                return Ok(None);
            };
            let Some(targets) = tighten(&mut region, &mut matches, meter)? else { return Ok(None) };
            if targets * MAX_POINTS_PER_TARGET < matches.entries.len() {
                break;
            }
        }
        let estimate = if groups.use_estimates && balls.is_too_wide(&region) {
            estimate_by_icp(problem, constraints, &region.pose, balls, meter)?
        } else {
            None
        };
        Ok(Some(Self { region, estimate, stages, anchors: anchors.to_vec(), missing: missing.to_vec() }))
    }

    pub(super) fn constraints<'b>(&'b self, groups: &'b Groups) -> Constraints<'b> {
        let Self { stages, anchors, missing, .. } = self;
        Constraints { stages, order: &groups.order, anchors, missing }
    }
}

/// The premise on ever more of its stages, and at last on all.
pub(super) fn steps(constraints: Constraints) -> impl Iterator<Item = Constraints> {
    let mut last = 0;
    (0..constraints.stages.len()).filter_map(move |index| {
        let count = constraints.stages[index].range.len();
        (count as f64 >= GROWTH * last as f64 || index + 1 == constraints.stages.len()).then(|| {
            last = count;
            Constraints { stages: &constraints.stages[..=index], ..constraints }
        })
    })
}

/// Follows a pose outward by nearest points and least squares, until it fits the whole pattern or a hull
/// surrounds it. This proves nothing: it only says where a basin would help.
fn estimate_by_icp(
    problem: &Problem,
    constraints: Constraints,
    start: &Pose,
    balls: &BoundingBalls,
    meter: &mut Meter,
) -> Metered<Option<Pose>> {
    let mut pose = start.clone();
    for Constraints { stages, order, .. } in steps(constraints) {
        if balls.surround(&pose) {
            break;
        }
        let Stage { range, share } = &stages[stages.len() - 1];
        let (mut pairs, mut spare) = (Vec::with_capacity(range.len()), *share);
        meter.count(PROBE * range.len() + fit_work(problem, range.len()))?;
        for &point in &order[range.clone()] {
            let position = problem.pattern.point(point);
            match problem.scene.nearest(&pose.apply(position), problem.radii.merge) {
                Some((partner, _)) => pairs.push(Pair::new(position, problem.scene.point(partner), 0.0)),
                None if problem.spend(&mut spare, point) => {}
                None => return Ok(None),
            }
        }
        pose = Fit::new(problem, &pairs, pose.mirrored).pose;
    }
    let is_sound = balls.surround(&pose) || Row::measure(problem, &pose, meter)?.is_some();
    Ok(is_sound.then_some(pose))
}

/// Whether the points keep to their shares until a few have found a candidate.
fn passes_precheck(
    problem: &Problem,
    constraints: Constraints,
    (first, region): (u32, &Region),
    meter: &mut Meter,
) -> Metered<bool> {
    let (mut missing, mut passed) = (problem.weight_of(constraints.missing), 0);
    // Under rigid motion the first stage has been through the search for anchors.
    let known = if problem.rotates() { constraints.stages[0].range.len() } else { 0 };
    for (point, stage) in outward(constraints.order, constraints.stages).skip(known) {
        if point == first || constraints.missing.contains(&point) {
            continue;
        }
        meter.count(PROBE)?;
        let (image, displacement) = region.locate(problem.pattern.point(point));
        if problem.scene.any_within(&image, problem.radii.delta + displacement) {
            passed += 1;
        } else {
            missing += problem.weight(point);
        }
        if missing > constraints.stages[stage].share || passed == PRECHECKED_POINTS {
            return Ok(passed == PRECHECKED_POINTS);
        }
    }
    Ok(true)
}
