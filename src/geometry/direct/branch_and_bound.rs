//! Branch and bound over the motions of a candidate region.
//!
//! The region is enclosed in a box, which is halved recursively. A box is pruned if a bound refutes it or a
//! bounding ball contains it. The caller decides on every other box, so that the same search can prove the
//! rows complete or list a net.

use std::cmp::Reverse;
use std::rc::Rc;
use std::sync::Arc;

use super::bounding_balls::BoundingBalls;
use super::candidate::{CandidateRegion, steps};
use super::correspondences::{Constraints, Correspondences};
use super::groups::Groups;
use super::motion_box::{MotionBox, arms};
use super::targets::{is_infeasible, tighten};
use crate::geometry::meter::{Meter, STEP};
use crate::geometry::motion::{Pair, Pose, Region};
use crate::geometry::problem::Problem;
use crate::geometry::results::Row;
use crate::geometry::spatial::{Matching, Vector, distance, largest};
use crate::runtime::{Attempt, Held, Run};

/// The work of one box, apart from that of its points.
const BOX_WORK: usize = 500;

/// Where ICP estimates are used, the boxes of a region with anchors are first tested on a stage of at least
/// this many points, or on the whole pattern if it has fewer.
const FIRST_POINTS: usize = 48;
/// A larger stage is taken on once the displacement bounds of the current one are down to this many
/// tolerances.
const NEXT_STEP_DISPLACEMENT: f64 = 6.0;

/// A box is fitted if it has this many points, of which no more than this fraction may be missing. With more, the fit
/// gives a wider region than the box.
const FITTED_POINTS: usize = 48;
const FITTED_SPARE: f64 = 0.125;

/// What to do with a set of placements that no bound refutes.
pub(crate) enum Decision {
    /// The set needs no further search.
    Prune,
    Split,
    /// Stop examining the whole candidate region.
    Abort,
}

/// A set of placements that no bound refutes: a candidate region, or one of its boxes.
pub(crate) struct Node<'a> {
    pub(super) matches: &'a Correspondences<'a>,
    pub(crate) centre: &'a Pose,
    /// Makes a region that contains the set.
    pub(crate) region: &'a dyn Fn() -> Region,
    /// How often the region's box was halved to reach it.
    pub(super) depth: u32,
    /// A 1, and a bit for the half that was taken each time. It tells the boxes of a region apart, down to depth 63.
    pub(super) path: u64,
}

impl Node<'_> {
    /// Whether the centre is within εδ of every placement of the set, on the points that they may match. If one of the
    /// placements holds, the centre is then sound.
    pub(crate) fn is_within_mesh(&self) -> bool {
        self.matches.max_displacement() <= self.matches.problem.radii.mesh
    }

    /// The centre as a row, if it is sound. A set that is not within the mesh gets `None` unless it looks sound at once.
    pub(crate) fn row(&self, meter: &mut Meter) -> Attempt<Option<Row>> {
        let is_worthwhile = self.is_within_mesh() || self.matches.looks_sound();
        if is_worthwhile { Row::measure(self.matches.problem, self.centre, meter) } else { Ok(None) }
    }

    /// The weight that every placement of the set misses, because points have no candidate or must share too few.
    pub(crate) fn least_missing(&self, meter: &mut Meter) -> Attempt<u128> {
        let (problem, entries) = (self.matches.problem, &self.matches.entries);
        let weight = |item: usize| problem.weight(entries[item].point);
        let mut missing = problem.total_weight - (0..entries.len()).map(weight).sum::<u128>();
        if problem.one_to_one {
            let listed = |item: usize| self.matches.listed(&entries[item]);
            let mut matching = Matching::new(entries.len(), &listed);
            // A point with too many candidates to list is taken to find a partner.
            let mut items: Vec<_> = (0..entries.len()).filter(|&item| !listed(item).is_empty()).collect();
            items.sort_by_key(|&item| Reverse(weight(item)));
            missing += items.into_iter().filter(|&item| !matching.add(item)).map(weight).sum::<u128>();
            meter.count(3 * STEP * matching.steps)?;
        }
        Ok(missing)
    }
}

type Decide<'a> = &'a mut dyn FnMut(&Node, &mut Meter) -> Attempt<Decision>;

/// The candidate regions, which together contain every placement that holds, and what is needed to examine
/// them.
pub(crate) struct BranchAndBound<'a> {
    pub(super) problem: &'a Problem,
    groups: Arc<Groups>,
    /// Each ball is also among the `candidates`, as a region with no anchors. Only regions with anchors are
    /// pruned against the balls, so a ball never prunes itself.
    pub(super) balls: BoundingBalls<'a>,
    pub(crate) candidates: Vec<CandidateRegion<'a>>,
    /// The memory of the first `accounted` candidates.
    held: Held<'a>,
    accounted: usize,
}

impl<'a> BranchAndBound<'a> {
    pub(super) fn new(problem: &'a Problem, groups: Arc<Groups>, run: &'a Run) -> Self {
        let (balls, held) = (BoundingBalls::new(problem), run.memory.share());
        Self { problem, groups, balls, candidates: Vec::new(), held, accounted: 0 }
    }

    pub(super) fn of_regions(problem: &'a Problem, regions: Vec<Region>, run: &'a Run) -> Attempt<Self> {
        let mut solver = Self::new(problem, Groups::none(problem).into(), run);
        solver.candidates = regions.into_iter().map(CandidateRegion::whole).collect();
        solver.account().map(|()| solver)
    }

    /// Holds the memory of the candidates that have been added.
    pub(super) fn account(&mut self) -> Attempt<()> {
        let new = &self.candidates[std::mem::replace(&mut self.accounted, self.candidates.len())..];
        Ok(self.held.grow(new.iter().map(CandidateRegion::bytes).sum())?)
    }
}

impl BranchAndBound<'_> {
    /// Splits a candidate region into ever smaller boxes, until each is pruned by a bound or by `decide`.
    /// Returns false if `decide` aborted.
    pub(crate) fn examine(
        &self,
        candidate: &CandidateRegion,
        decide: Decide,
        meter: &mut Meter,
    ) -> Attempt<bool> {
        let (problem, constraints) = (self.problem, candidate.constraints(&self.groups));
        // A box that falls inside a bounding ball, or that the points near the anchors refute, never needs
        // the far points. So the stages are taken on step by step.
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
        // Splitting is costly, so the region is first tried as a whole: as it is, and again after least
        // squares has narrowed it.
        for is_narrowed in [false, true] {
            if is_narrowed
                && (tighten(&mut region, &mut matches, meter)?.is_none()
                    || is_infeasible(&matches, region.pose.mirrored, meter)?)
            {
                return Ok(true);
            }
            let must_split = problem.cover || steps.len() > 1;
            let whole = Node {
                matches: &matches,
                centre: &region.pose,
                region: &|| region.clone(),
                depth: 0,
                path: 1,
            };
            match if must_split { Decision::Split } else { decide(&whole, meter)? } {
                Decision::Split => {}
                decision => return Ok(matches!(decision, Decision::Prune)),
            }
        }
        self.subdivide(&region, (&steps, matches), decide, meter)
    }

    /// Whether least squares refutes a box, or draws it into a bounding ball, as it grows over the `later` steps. Many
    /// points with unambiguous partners do that for a box that would otherwise be split many times over.
    fn is_pruned_by_fits<'a>(
        &'a self,
        (matches, later): (&Correspondences<'a>, &[Constraints<'a>]),
        mut region: Region,
        meter: &mut Meter,
    ) -> Attempt<bool> {
        let (problem, mut later) = (self.problem, later.iter());
        let can_be_fitted = |matches: &Correspondences| {
            let (count, spare) = (matches.entries.len(), matches.spare[matches.spare.len() - 1]);
            let spare_points = spare as f64 / problem.total_weight as f64 * problem.pattern.len() as f64;
            count >= FITTED_POINTS && spare_points <= FITTED_SPARE * count as f64
        };
        let mut next = can_be_fitted(matches).then(|| matches.clone());
        while let Some(mut matches) = next {
            if tighten(&mut region, &mut matches, meter)?.is_none() || self.balls.contain(&region) {
                return Ok(true);
            }
            let Some(&step) = later.next() else { break };
            let Some(more) = Correspondences::of_region(problem, step, &region, meter)? else {
                return Ok(true);
            };
            next = Some(more).filter(can_be_fitted);
        }
        Ok(false)
    }

    /// Searches the boxes of a region depth first, given its correspondences on the first of the steps.
    /// `decide` sees a box only at the last step, when all points have been taken on.
    fn subdivide<'a>(
        &'a self,
        region: &Region,
        (steps, matches): (&[Constraints<'a>], Correspondences<'a>),
        decide: Decide,
        meter: &mut Meter,
    ) -> Attempt<bool> {
        let (problem, anchors) = (self.problem, steps[0].anchors);
        let point_arms: Vec<_> = problem.pattern.points().map(|point| arms(region, point)).collect();
        let anchor_arms: Vec<_> = anchors.iter().map(|anchor| arms(region, anchor.from)).collect();
        meter.count(STEP * point_arms.len())?;
        let mut pending = vec![(MotionBox::around(problem, region), (0, 1), 0, Rc::new(matches))];
        while let Some((node, (depth, path), mut step, outer)) = pending.pop() {
            meter.count(BOX_WORK)?;
            let pose = node.pose();
            let bound = node.displacement();
            let is_violated =
                |(anchor, arms): (&Pair, &Vector)| violates_anchor(problem, anchor, &pose, bound(arms));
            if node.is_outside(&pose, problem.radii.noise)
                || anchors.iter().zip(&anchor_arms).any(is_violated)
                || (!anchors.is_empty() && self.balls.contain(&node.region(problem, &pose)))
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
            if !anchors.is_empty()
                && self.is_pruned_by_fits(
                    (&matches, &steps[step + 1..]),
                    node.region(problem, &pose),
                    meter,
                )?
            {
                continue;
            }
            let seen = Node {
                matches: &matches,
                centre: &pose,
                region: &|| node.region(problem, &pose),
                depth,
                path,
            };
            match if step + 1 < steps.len() { Decision::Split } else { decide(&seen, meter)? } {
                Decision::Prune => {}
                Decision::Abort => return Ok(false),
                Decision::Split => {
                    let loosest =
                        &matches.entries[largest(matches.entries.iter().map(|entry| entry.displacement))];
                    let halves = node.halves(&point_arms[loosest.point as usize]);
                    let matches = Rc::new(matches);
                    let entry = |(half, bit)| (half, (depth + 1, path << 1 | bit), step, Rc::clone(&matches));
                    pending.extend(halves.into_iter().zip(0..).map(entry));
                }
            }
        }
        Ok(true)
    }
}

/// Whether the anchor rules out every motion that puts its point within `displacement` of where `pose` does.
///
/// It does if the point is certainly too far from its site. It also does if some scene point is certainly
/// nearer than all points of the site's cluster. It is enough to pair each point with the site of its nearest
/// scene point, so another seed covers those placements. That is not so with labels or distinct partners.
fn violates_anchor(problem: &Problem, anchor: &Pair, pose: &Pose, displacement: f64) -> bool {
    let image = pose.apply(anchor.from);
    let excess = distance(&image, anchor.to) - anchor.radius - displacement;
    let nearer = excess + problem.radii.delta - displacement - 2.0 * problem.radii.noise;
    let takes_nearest = !problem.has_labels() && !problem.one_to_one;
    excess > 0.0 || (takes_nearest && nearer > 0.0 && problem.scene.any_within(&image, nearer))
}
