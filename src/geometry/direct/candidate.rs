//! Candidate regions, which are sets of motions that no bound has refuted, and how a seed grows into one.
//!
//! A seed's anchors are close together, so its displacement bounds are tight only near them. Growth finds the
//! correspondences of a small stage, fits them to narrow the region, and repeats with a larger stage.

use super::anchors::Seed;
use super::bounding_balls::BoundingBalls;
use super::correspondences::{Constraints, Correspondences};
use super::groups::{Groups, outward};
use super::start::Start;
use super::targets::tighten;
use crate::geometry::meter::{Meter, PROBE};
use crate::geometry::motion::{Pair, Region};
use crate::geometry::problem::Problem;
use crate::runtime::{Attempt, Heuristic};

/// Most seeds are wrong, so a check that allocates nothing comes first. It stops once this many points have a scene
/// point in range. A margin: `million`.
const PRECHECKED_POINTS: usize = 12;

/// Growth skips a stage unless it has this many times the points of the last one used. A margin: `two_epochs`.
const GROWTH: f64 = 1.7;

/// Growth stops at a stage where fewer than one point in this many has an unambiguous target. A margin: `beads`.
const MAX_POINTS_PER_TARGET: usize = 8;

/// What the proof records for a region. Counted: a list of a few rows, with its allocation.
const PROOF_BYTES: usize = 128;

/// The placements in a region that meet some constraints. Each must be refuted, or accounted for by a row.
#[derive(Clone)]
pub(crate) struct CandidateRegion<'a> {
    pub(crate) region: Region,
    /// The group whose stages are among its [`Constraints`], with the next two fields.
    group: Option<usize>,
    anchors: Vec<Pair<'a>>,
    missing: Vec<u32>,
}

impl<'a> CandidateRegion<'a> {
    /// All the placements in a region that hold, with no further constraints.
    pub(crate) fn whole(region: Region) -> Self {
        Self { region, group: None, anchors: Vec::new(), missing: Vec::new() }
    }

    pub(crate) fn has_anchors(&self) -> bool {
        !self.anchors.is_empty()
    }

    /// The bytes that this candidate and the record of its proof take.
    pub(super) fn bytes(&self) -> usize {
        size_of::<Self>() + size_of_val(&self.anchors[..]) + size_of_val(&self.missing[..]) + PROOF_BYTES
    }

    /// Grows a seed over the stages of its group. Returns `None` if that refutes it, or if a bounding ball
    /// already contains it.
    pub(super) fn grow(
        problem: &Problem,
        (groups, start): (&Groups, &Start),
        Seed { mut region, anchors, missing }: Seed<'a, '_>,
        balls: &BoundingBalls,
        meter: &mut Meter,
    ) -> Attempt<Option<Self>> {
        if region.is_beyond_limits(problem) {
            return Ok(None);
        }
        let stages = &groups.leaves[start.group].stages;
        // Under translation, the region is exactly the motions that keep the one anchor, so that adds
        // nothing.
        let anchors = if problem.is_translation() { &[] } else { anchors };
        let constraints =
            Constraints { stages, order: &groups.order, anchors, missing, most_missing: problem.mismatches };
        if problem.switches.is_on(Heuristic::Precheck)
            && !passes_precheck(problem, constraints, (start.first, &region), meter)?
        {
            return Ok(None);
        }
        let of_anchors = region.clone();
        // Under translation, far points have the same displacement bound as near ones, so there is no reason
        // to go stage by stage.
        for so_far in steps(constraints).take_while(|_| !problem.is_translation()) {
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
        // A fit to many points can lower the displacement bounds and yet leave far more boxes, by loosening the shift.
        let pays = balls.is_too_wide(&region) && of_anchors.volume() < region.volume();
        if problem.switches.applies(Heuristic::AnchorRegions, pays) {
            region = of_anchors;
        }
        Ok(Some(Self { region, group: Some(start.group), anchors: anchors.into(), missing: missing.into() }))
    }

    pub(super) fn constraints<'b>(&'b self, groups: &'b Groups, most_missing: u128) -> Constraints<'b> {
        let Self { anchors, missing, .. } = self;
        let stages = self.group.map_or(&groups.whole[..], |group| &groups.leaves[group].stages);
        Constraints { stages, order: &groups.order, anchors, missing, most_missing }
    }
}

/// The constraints restricted to ever more of their stages, and at last to all. The number of points grows
/// geometrically from one step to the next, except perhaps at the last.
fn steps(constraints: Constraints) -> impl Iterator<Item = Constraints> {
    let mut last = 0;
    (0..constraints.stages.len()).filter_map(move |index| {
        let count = constraints.stages[index].range.len();
        (count as f64 >= GROWTH * last as f64 || index + 1 == constraints.stages.len()).then(|| {
            last = count;
            Constraints { stages: &constraints.stages[..=index], ..constraints }
        })
    })
}

/// Tests the points from the group outward for a scene point in range, until a few have one. Returns false if
/// a stage misses more than its share before then, which refutes the seed.
fn passes_precheck(
    problem: &Problem,
    constraints: Constraints,
    (first, region): (u32, &Region),
    meter: &mut Meter,
) -> Attempt<bool> {
    let (mut missing, mut passed) = (problem.weight_of(constraints.missing), 0);
    // Except under translation, the search for anchors has already tested the pool of the first stage, so that stage is
    // skipped.
    let known = if problem.is_translation() { 0 } else { constraints.stages[0].range.len() };
    for (point, stage) in outward(constraints.order, constraints.stages).skip(known) {
        if point == first || constraints.missing.contains(&point) {
            continue;
        }
        meter.count(PROBE)?;
        let (image, displacement) = region.locate(problem.pattern.point(point));
        if problem.has_candidate(point, &image, problem.radii.delta + displacement) {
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
