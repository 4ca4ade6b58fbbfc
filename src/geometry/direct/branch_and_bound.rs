//! Branch and bound over the motions of a candidate region.
//!
//! The region is enclosed in a box, which is halved recursively. A box is pruned if a bound refutes it or a
//! bounding ball contains it. The caller decides on every other box, so that the same search can prove the
//! rows complete or list a net.

use std::cmp::Reverse;
use std::rc::Rc;
use std::sync::Arc;

use super::bounding_balls::BoundingBalls;
use super::candidate::CandidateRegion;
use super::correspondences::Correspondences;
use super::groups::Groups;
use super::motion_box::{MotionBox, arms};
use super::targets::{is_infeasible, tighten};
use crate::geometry::meter::{Meter, STEP};
use crate::geometry::motion::{Pair, Pose, Region};
use crate::geometry::problem::Problem;
use crate::geometry::results::Row;
use crate::geometry::spatial::{Matching, Vector, distance, largest, length};
use crate::index::StableSort;
use crate::runtime::{Attempt, Held, Run};

/// The work of one box, apart from that of its points. A margin: `dense`.
const BOX_WORK: usize = 500;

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
    /// Whether the set is the whole region.
    pub(super) is_whole: bool,
}

impl Node<'_> {
    /// Whether the centre is within εδ of every placement of the set, on the points that they may match, and the limits
    /// on the pose allow it. If one of the placements holds, the centre is then sound.
    pub(crate) fn is_within_mesh(&self) -> bool {
        self.matches.max_displacement() <= self.matches.problem.radii.mesh
            && self.centre.is_allowed(self.matches.problem)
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
            items.stable_sort_by_key(|&item| Reverse(weight(item)));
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
    pub(crate) problem: &'a Problem,
    groups: Arc<Groups>,
    /// Only placements that miss at most this weight are examined.
    pub(super) most_missing: u128,
    /// Each ball is also among the `candidates`, as a region with no anchors. Only regions with anchors are
    /// pruned against the balls, so a ball never prunes itself.
    pub(crate) balls: BoundingBalls<'a>,
    pub(crate) candidates: Vec<CandidateRegion<'a>>,
    /// The memory of the first `accounted` candidates.
    held: Held<'a>,
    accounted: usize,
}

impl<'a> BranchAndBound<'a> {
    pub(super) fn new(problem: &'a Problem, groups: Arc<Groups>, run: &'a Run) -> Self {
        let (balls, held, most_missing) =
            (BoundingBalls::new(problem), run.memory.share(), problem.mismatches);
        Self { problem, groups, most_missing, balls, candidates: Vec::new(), held, accounted: 0 }
    }

    pub(crate) fn of_regions(problem: &'a Problem, regions: Vec<Region>, run: &'a Run) -> Attempt<Self> {
        let mut solver = Self::new(problem, Groups::none(problem).into(), run);
        solver.candidates = regions.into_iter().map(CandidateRegion::whole).collect();
        solver.account().map(|()| solver)
    }

    /// Holds the memory of the candidates that have been added.
    pub(super) fn account(&mut self) -> Attempt<()> {
        let new = &self.candidates[std::mem::replace(&mut self.accounted, self.candidates.len())..];
        Ok(self.held.grow(new.iter().map(CandidateRegion::bytes).sum())?)
    }

    /// Splits a candidate region into ever smaller boxes, until each is pruned by a bound or by `decide`.
    /// Returns false if `decide` aborted.
    pub(crate) fn examine(
        &self,
        candidate: &CandidateRegion,
        decide: Decide,
        meter: &mut Meter,
    ) -> Attempt<bool> {
        let (problem, constraints) = (self.problem, candidate.constraints(&self.groups, self.most_missing));
        let mut region = candidate.region.clone();
        if region.is_beyond_limits(problem) {
            return Ok(true);
        }
        let Some(mut matches) = Correspondences::of_region(problem, constraints, &region, meter)? else {
            return Ok(true);
        };
        // Splitting is costly, so the region is first tried as a whole: as it is, and again after least
        // squares has narrowed it.
        for is_narrowed in [false, true] {
            if is_narrowed
                && (tighten(&mut region, &mut matches, meter)?.is_none()
                    || is_infeasible(&matches, region.pose.mirrored, meter)?)
            {
                return Ok(true);
            }
            let whole =
                Node { matches: &matches, centre: &region.pose, region: &|| region.clone(), is_whole: true };
            match if problem.cover { Decision::Split } else { decide(&whole, meter)? } {
                Decision::Split => {}
                decision => return Ok(matches!(decision, Decision::Prune)),
            }
        }
        self.subdivide(&region, matches, decide, meter)
    }

    /// Searches the boxes of a region depth first.
    fn subdivide(
        &self,
        region: &Region,
        matches: Correspondences,
        decide: Decide,
        meter: &mut Meter,
    ) -> Attempt<bool> {
        let (problem, anchors) = (self.problem, matches.anchors);
        let point_arms: Vec<_> = problem.pattern.points().map(|point| arms(region, point)).collect();
        let anchor_arms: Vec<_> = anchors.iter().map(|anchor| arms(region, anchor.from)).collect();
        let longest_arms: Vector =
            point_arms[0].iter().map(|_| problem.pattern_radius + length(&region.pivot)).collect();
        meter.count(STEP * point_arms.len())?;
        let mut pending = vec![(MotionBox::around(problem, region), Rc::new(matches))];
        while let Some((node, outer)) = pending.pop() {
            meter.count(BOX_WORK)?;
            let (pose, bound) = (node.pose(), node.displacement());
            let region = || node.region(problem, &pose);
            let is_violated = |(anchor, arms): (&Pair, &Vector)| {
                distance(&pose.apply(anchor.from), anchor.to) > anchor.radius + bound(arms)
            };
            if node.is_outside(&pose, problem.radii.noise)
                || anchors.iter().zip(&anchor_arms).any(is_violated)
                || (problem.limits.is_some() && region().is_beyond_limits(problem))
                || (!anchors.is_empty() && self.balls.contain(&region()))
            {
                continue;
            }
            let Some(matches) = outer.narrow(&pose, |point| bound(&point_arms[point as usize]), meter)?
            else {
                continue;
            };
            match decide(&Node { matches: &matches, centre: &pose, region: &region, is_whole: false }, meter)?
            {
                Decision::Prune => {}
                Decision::Abort => return Ok(false),
                Decision::Split => {
                    let loosest =
                        &matches.entries[largest(matches.entries.iter().map(|entry| entry.displacement))];
                    // A box that is small at its points may still straddle a limit, and must then shrink in every coordinate.
                    let is_at_limit = problem.limits.is_some() && loosest.displacement <= problem.radii.mesh;
                    let arms = if is_at_limit { &longest_arms } else { &point_arms[loosest.point as usize] };
                    let (halves, matches) = (node.halves(arms), Rc::new(matches));
                    pending.extend(halves.map(|half| (half, Rc::clone(&matches))));
                }
            }
        }
        Ok(true)
    }
}
