//! Branch and bound over the cells of a suspect, until each is refuted or accounted for.

use std::rc::Rc;

use super::bounding_balls::BoundingBalls;
use super::candidate::{CandidateRegion, steps};
use super::correspondences::{Constraints, Correspondences};
use super::groups::Groups;
use super::motion_box::{MotionBox, arms};
use super::targets::{is_infeasible, tighten};
use crate::geometry::meter::{Meter, Metered, STEP};
use crate::geometry::motion::fit::Pair;
use crate::geometry::motion::pose::Pose;
use crate::geometry::motion::region::Region;
use crate::geometry::problem::Problem;
use crate::geometry::results::occurrences::{Hint, Occurrences};
use crate::geometry::results::row::Row;
use crate::geometry::spatial::vector::{Vector, distance, largest};

/// The work of one cell, apart from its points.
const BOX_WORK: usize = 500;

/// Cells near a basin are first tried on at least this many points, and on more once the play of those is
/// down to this many tolerances.
const FIRST_POINTS: usize = 48;
const NEXT_STEP_DISPLACEMENT: f64 = 6.0;

/// What to do with a set of placements that no bound refutes.
pub(super) enum Decision {
    Prune,
    Split,
    /// Give up on the suspect.
    Abort,
}

/// Decides on the placements that a survey describes, given the one at their centre.
type Decide<'a> = &'a mut dyn FnMut(&Correspondences, &Pose, &mut Meter) -> Metered<Decision>;

/// The suspects that hold every placement, with what it takes to examine them.
pub(super) struct BranchAndBound<'a> {
    pub(super) problem: &'a Problem,
    pub(super) groups: &'a Groups,
    /// Each hull is also a suspect, and one with no anchors.
    pub(super) balls: BoundingBalls<'a>,
    pub(super) candidates: Vec<CandidateRegion<'a>>,
}

impl BranchAndBound<'_> {
    /// Shows the judge ever smaller cells, until it has settled all that hold a placement. False if it gave up.
    pub(super) fn examine(
        &self,
        candidate: &CandidateRegion,
        decide: Decide,
        meter: &mut Meter,
    ) -> Metered<bool> {
        let (problem, constraints) = (self.problem, candidate.constraints(self.groups));
        // A suspect that ends in a basin, or is refuted nearby, may never need the far points.
        let is_large = |step: &Constraints| {
            step.stages[step.stages.len() - 1].range.len() >= FIRST_POINTS.min(constraints.order.len())
        };
        let steps = if self.groups.use_estimates && !constraints.anchors.is_empty() {
            steps(constraints).filter(is_large).collect()
        } else {
            vec![constraints]
        };
        let Some(mut matches) = Correspondences::of_region(problem, steps[0], &candidate.region, meter)?
        else {
            return Ok(true);
        };
        let mut region = candidate.region.clone();
        // A region is judged as it comes, and once more after least squares has narrowed it.
        for is_narrowed in [false, true] {
            if is_narrowed
                && (tighten(&mut region, &mut matches, meter)?.is_none()
                    || is_infeasible(&matches, region.pose.mirrored, meter)?)
            {
                return Ok(true);
            }
            let must_split = problem.cover || steps.len() > 1;
            match if must_split { Decision::Split } else { decide(&matches, &region.pose, meter)? } {
                Decision::Split => {}
                decision => return Ok(matches!(decision, Decision::Prune)),
            }
        }
        self.subdivide(&region, (&steps, matches), decide, meter)
    }

    /// Examines the cells of a region, given its survey on the first of the steps.
    fn subdivide<'a>(
        &'a self,
        region: &Region,
        (steps, matches): (&[Constraints<'a>], Correspondences<'a>),
        decide: Decide,
        meter: &mut Meter,
    ) -> Metered<bool> {
        let (problem, anchors) = (self.problem, steps[0].anchors);
        let point_arms: Vec<_> = problem.pattern.points().map(|point| arms(region, point)).collect();
        let anchor_arms: Vec<_> = anchors.iter().map(|anchor| arms(region, anchor.from)).collect();
        meter.count(STEP * point_arms.len())?;
        let mut pending = vec![(MotionBox::around(problem, region), 0, Rc::new(matches))];
        while let Some((node, mut step, outer)) = pending.pop() {
            meter.count(BOX_WORK)?;
            let pose = node.pose();
            let bound = node.displacement();
            let is_violated =
                |(anchor, arms): (&Pair, &Vector)| violates_anchor(problem, anchor, &pose, bound(arms));
            if node.is_outside(&pose, problem.radii.noise)
                || anchors.iter().zip(&anchor_arms).any(is_violated)
                || (!anchors.is_empty() && self.balls.contain(&node.region(&pose)))
            {
                continue;
            }
            let displacement = |point| bound(&point_arms[point as usize]);
            let threshold = NEXT_STEP_DISPLACEMENT * problem.radii.delta;
            let matches = if step + 1 < steps.len() && outer.max_displacement() <= threshold {
                step += 1;
                let locate = |point| (pose.apply(problem.pattern.point(point)), displacement(point));
                Correspondences::new(problem, steps[step], locate, meter)?
            } else {
                outer.narrow(&pose, displacement, meter)?
            };
            let Some(matches) = matches else { continue };
            match if step + 1 < steps.len() { Decision::Split } else { decide(&matches, &pose, meter)? } {
                Decision::Prune => {}
                Decision::Abort => return Ok(false),
                Decision::Split => {
                    let loosest =
                        &matches.entries[largest(matches.entries.iter().map(|entry| entry.displacement))];
                    let halves = node.halves(&point_arms[loosest.point as usize]);
                    let matches = Rc::new(matches);
                    pending.extend(halves.map(|half| (half, step, Rc::clone(&matches))));
                }
            }
        }
        Ok(true)
    }
}

/// Whether no motion within this play of `pose` keeps the anchor. A point is paired with the site of its
/// nearest scene point, so no other scene point may be certainly nearer.
fn violates_anchor(problem: &Problem, anchor: &Pair, pose: &Pose, displacement: f64) -> bool {
    let image = pose.apply(anchor.from);
    let excess = distance(&image, anchor.to) - anchor.radius - displacement;
    let nearer = excess + problem.radii.delta - displacement - 2.0 * problem.radii.noise;
    excess > 0.0 || (nearer > 0.0 && problem.scene.any_within(&image, nearer))
}

/// Whether the centre is within εδ of every placement, on the points that it may match. It is then sound.
pub(super) fn is_within_mesh(problem: &Problem, matches: &Correspondences) -> bool {
    matches.max_displacement() <= problem.radii.mesh
}

/// What the rows so far say about a cell.
pub(super) enum Status {
    Accounted,
    Undecided,
    /// Its centre is sound, and no row absorbs it.
    New(Row),
}

pub(super) fn status(
    problem: &Problem,
    found: &Occurrences,
    matches: &Correspondences,
    pose: &Pose,
    hint: &mut Hint,
    meter: &mut Meter,
) -> Metered<Status> {
    if matches.can_be_accounted_for() && found.find_accounting(matches, hint, meter)?.is_some() {
        return Ok(Status::Accounted);
    }
    let is_small = is_within_mesh(problem, matches);
    if !found.has_row_near(pose)
        && (is_small || matches.looks_sound())
        && let Some(row) = Row::measure(problem, pose, meter)?
        && found.merge_target(&row, hint, meter)?.is_none()
    {
        return Ok(Status::New(row));
    }
    Ok(if is_small { Status::Accounted } else { Status::Undecided })
}
