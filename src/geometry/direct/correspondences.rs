//! For a set of placements, the scene points that each pattern point may still match.
//!
//! The placements put a pattern point within its displacement bound of a central image. So its *candidates*
//! are the scene points within δ plus that bound of the image. A point with no candidate is missing in every
//! placement, and if too much weight is missing, the whole set is refuted.

use std::ops::{ControlFlow, Range};

use smallvec::SmallVec;

use super::groups::{Stage, outward};
use crate::geometry::meter::{Meter, PROBE, STEP};
use crate::geometry::motion::{Pair, Pose, Region};
use crate::geometry::problem::Problem;
use crate::geometry::results::{PlacementSet, Row, lands_near};
use crate::geometry::spatial::{
    Vector, distance, dot, farthest_in_both, largest, squared_distance, unrolled,
};
use crate::index::StableSort;
use crate::runtime::{Attempt, Heuristic};

/// A point with more candidates than this keeps no list of them, because another query of the tree is as quick as
/// filtering the list. A margin: `crowded`.
const LISTED: usize = 8;

/// A point also keeps no list if more scene points than this are in range, before the anchors filter them. A margin:
/// `dense`.
const LOOKED_AT: usize = 32;

/// A point with no list is looked up again once its displacement bound has shrunk to this fraction, or to δ. A margin:
/// `dense`.
const SHRINKAGE: f64 = 0.75;

/// A pattern point, and the scene points that it may match.
pub(super) type Candidates = (u32, SmallVec<[u32; LISTED]>);

/// What is known of a set of placements, besides the region that contains them.
#[derive(Clone, Copy)]
pub(super) struct Constraints<'a> {
    /// In each of these nested ranges of `order`, they miss at most the stage's share.
    pub(super) stages: &'a [Stage],
    pub(super) order: &'a [u32],
    /// The placements keep each of these pairs within its radius.
    pub(super) anchors: &'a [Pair<'a>],
    /// The placements match none of these points.
    pub(super) missing: &'a [u32],
    /// The placements miss at most this weight in all, which may be less than the stages allow.
    pub(super) most_missing: u128,
}

/// A pattern point that some of the placements may match.
#[derive(Clone)]
pub(super) struct Entry {
    pub(super) point: u32,
    /// The index of the first stage that contains it.
    pub(super) stage: u32,
    /// The point's displacement bound when its candidates were last looked up.
    looked_up: f64,
    /// A range of [`Correspondences::candidates`], which is empty if there are too many to list.
    candidates: Range<u32>,
    /// Every placement puts it within this distance of its central image.
    pub(super) displacement: f64,
}

/// The points of some stages that may still be matched, with their candidates.
pub(super) struct Correspondences<'a> {
    pub(super) problem: &'a Problem,
    pub(super) anchors: &'a [Pair<'a>],
    pub(super) entries: Vec<Entry>,
    /// The central image of each entry, one after another.
    images: Vec<f64>,
    candidates: Vec<u32>,
    /// For each stage, the weight that may be missing besides the points that have no entry.
    pub(super) spare: SmallVec<[u128; 2]>,
}

impl<'a> Correspondences<'a> {
    /// Finds the candidates of the points in the stages. `None` proves that no placement in the region meets
    /// the constraints.
    pub(super) fn of_region(
        problem: &'a Problem,
        constraints: Constraints<'a>,
        region: &Region,
        meter: &mut Meter,
    ) -> Attempt<Option<Self>> {
        let spare =
            constraints.stages.iter().map(|stage| stage.share.min(constraints.most_missing)).collect();
        let count = constraints.stages[constraints.stages.len() - 1].range.len();
        let mut matches = Self::empty(problem, constraints.anchors, spare, count);
        for (point, stage) in outward(constraints.order, constraints.stages) {
            let (image, displacement) = region.locate(problem.pattern.point(point));
            meter.count(PROBE + 2 * STEP)?;
            let is_missing = constraints.missing.contains(&point);
            let candidates = if is_missing { None } else { matches.look_up(point, &image, displacement) };
            if let Some(candidates) = candidates {
                matches.images.extend_from_slice(&image);
                let (stage, looked_up) = (stage as u32, displacement);
                matches.entries.push(Entry { point, stage, looked_up, candidates, displacement });
            } else if !matches.mark_missing(point, stage) {
                return Ok(None);
            }
        }
        Ok(Some(matches))
    }

    fn empty(
        problem: &'a Problem,
        anchors: &'a [Pair<'a>],
        spare: SmallVec<[u128; 2]>,
        capacity: usize,
    ) -> Self {
        let images = Vec::with_capacity(capacity * problem.dimensions);
        let (entries, candidates) = (Vec::with_capacity(capacity), Vec::with_capacity(2 * capacity));
        Self { problem, anchors, entries, images, candidates, spare }
    }

    /// Restricts the set to the placements that put each point within `displacement` of its image under
    /// `pose`. Existing lists are filtered, which saves most queries of the tree. `None` proves that no
    /// placement is left.
    pub(super) fn narrow(
        &self,
        pose: &Pose,
        displacement: impl Fn(u32) -> f64,
        meter: &mut Meter,
    ) -> Attempt<Option<Self>> {
        let Problem { pattern, scene, radii, .. } = self.problem;
        let mut matches = Self::empty(self.problem, self.anchors, self.spare.clone(), self.entries.len());
        matches.images.resize(self.images.len(), 0.0);
        let (rotation, shift) = (&pose.rotation, &pose.shift);
        let mut work = 0;
        let holds = unrolled(
            self.problem.dimensions,
            #[inline(always)]
            |dimensions| {
                let at = |index| index * dimensions..(index + 1) * dimensions;
                for entry in &self.entries {
                    let position = &pattern.coordinates()[at(entry.point as usize)];
                    let image = &mut matches.images[at(matches.entries.len())];
                    for axis in 0..dimensions {
                        let rotated = if rotation.is_empty() {
                            position[axis]
                        } else {
                            dot(&rotation[at(axis)], position)
                        };
                        image[axis] = shift[axis] + rotated;
                    }
                    let (displacement, start) = (displacement(entry.point), matches.candidates.len() as u32);
                    work += 2 * STEP;
                    let mut looked_up = entry.looked_up;
                    let candidates = if !entry.candidates.is_empty() {
                        matches.candidates.extend_from_slice(self.listed(entry));
                        let mut end = start;
                        for &candidate in self.listed(entry) {
                            let squared =
                                squared_distance(&scene.coordinates()[at(candidate as usize)], image);
                            matches.candidates[end as usize] = candidate;
                            end += u32::from(squared <= (radii.delta + displacement).powi(2));
                        }
                        matches.candidates.truncate(end as usize);
                        (end > start).then_some(start..end)
                    } else if displacement > SHRINKAGE * looked_up && displacement > radii.delta {
                        Some(start..start)
                    } else {
                        (work, looked_up) = (work + 2 * PROBE, displacement);
                        let image = Vector::from_slice(image);
                        matches.look_up(entry.point, &image, displacement)
                    };
                    if let Some(candidates) = candidates {
                        matches.entries.push(Entry { looked_up, candidates, displacement, ..*entry });
                    } else if !matches.mark_missing(entry.point, entry.stage as usize) {
                        return false;
                    }
                }
                true
            },
        );
        meter.count(work)?;
        matches.images.truncate(matches.entries.len() * self.problem.dimensions);
        Ok(holds.then_some(matches))
    }

    /// Lists the scene points in range of an image that are also at the right distance from each anchor.
    /// Returns `None` if there are none, and an empty range if there are too many.
    fn look_up(&mut self, point: u32, image: &[f64], displacement: f64) -> Option<Range<u32>> {
        let (radii, start, mut seen) = (&self.problem.radii, self.candidates.len(), 0);
        let outcome = self.problem.candidates(point, image, radii.delta + displacement, |candidate| {
            if self.admits(point, candidate) {
                self.candidates.push(candidate);
            }
            seen += 1;
            if seen > LOOKED_AT || self.candidates.len() > start + LISTED {
                ControlFlow::Break(())
            } else {
                ControlFlow::Continue(())
            }
        });
        if outcome.is_break() {
            self.candidates.truncate(start);
        }
        (outcome.is_break() || self.candidates.len() > start)
            .then_some(start as u32..self.candidates.len() as u32)
    }

    /// Counts a point as missing in all stages that contain it. Returns false if one of them cannot spare its
    /// weight.
    fn mark_missing(&mut self, point: u32, stage: usize) -> bool {
        self.spare[stage..].iter_mut().all(|spare| self.problem.spend(spare, point))
    }

    /// The candidates of a point, or an empty slice if there are too many to list.
    #[inline]
    pub(super) fn listed(&self, entry: &Entry) -> &[u32] {
        &self.candidates[entry.candidates.start as usize..entry.candidates.end as usize]
    }

    /// Each point with all its candidates, the shortest lists first. `None` if some are too many to be listed, unless it
    /// `may_look_up` those again.
    pub(super) fn all_candidates(&self, may_look_up: bool) -> Option<Vec<Candidates>> {
        let mut lists = Vec::new();
        for (entry, image) in self.entries.iter().zip(self.images.chunks_exact(self.problem.dimensions)) {
            let mut list = SmallVec::from_slice(self.listed(entry));
            if list.is_empty() {
                let radius = may_look_up.then_some(self.problem.radii.delta + entry.displacement)?;
                let _ = self.problem.candidates(entry.point, image, radius, |candidate| {
                    list.extend(self.admits(entry.point, candidate).then_some(candidate));
                    ControlFlow::Continue(())
                });
            }
            lists.push((entry.point, list));
        }
        lists.stable_sort_by_key(|list| list.1.len());
        Some(lists)
    }

    /// Whether the anchors let a point be paired with a scene point. An anchor's own partner is in its site's cluster.
    fn admits(&self, point: u32, candidate: u32) -> bool {
        let Problem { pattern, scene, radii, .. } = self.problem;
        let (from, to) = (pattern.point(point), scene.point(candidate));
        self.anchors.iter().all(|anchor| match std::ptr::eq(anchor.from, from) {
            true => distance(anchor.to, to) <= anchor.radius - radii.delta + radii.noise,
            false => anchor.admits(self.problem, from, to),
        })
    }

    /// Whether every placement must match this point, because some stage cannot spare its weight.
    pub(super) fn must_match(&self, entry: &Entry) -> bool {
        self.spare[entry.stage as usize..].iter().any(|&spare| spare < self.problem.weight(entry.point))
    }

    pub(super) fn max_displacement(&self) -> f64 {
        self.entries.iter().map(|entry| entry.displacement).fold(0.0, f64::max)
    }

    /// Whether one row could possibly account for all these placements. None can if a point has no list of
    /// candidates and a displacement bound of (2 + 3ε)δ or more.
    pub(super) fn can_be_accounted_for(&self) -> bool {
        let limit = self.problem.radii.complete;
        self.entries.iter().all(|entry| !entry.candidates.is_empty() || entry.displacement < limit)
    }

    /// Whether the central images might make a sound row. This uses the lists where it can, so it is cheaper
    /// than measuring the row.
    pub(super) fn looks_sound(&self) -> bool {
        let Problem { scene, radii, .. } = self.problem;
        let mut spare = self.spare[self.spare.len() - 1];
        let images = self.images.chunks_exact(self.problem.dimensions);
        self.entries.iter().zip(images).all(|(entry, image)| {
            let is_near = match self.listed(entry) {
                [] => self.problem.has_candidate(entry.point, image, radii.sound),
                listed => listed.iter().any(|&point| distance(scene.point(point), image) <= radii.sound),
            };
            is_near || self.problem.spend(&mut spare, entry.point)
        })
    }
}

/// A row accounts for a point if its image comes within (2 + 3ε)δ of wherever a placement that matches the
/// point can put it. That holds if the row comes this near to the whole ball around the central image, or to
/// the part of it within δ of each candidate.
impl PlacementSet for Correspondences<'_> {
    fn positions(&self) -> &[f64] {
        &self.images
    }

    fn margin(&self) -> f64 {
        self.problem.radii.complete + self.max_displacement()
    }

    fn landmark(&self) -> (&[f64], f64) {
        let Problem { radii, dimensions, .. } = self.problem;
        let index = largest(self.entries.iter().map(|entry| -entry.displacement));
        (&self.images[index * dimensions..][..*dimensions], radii.complete + self.entries[index].displacement)
    }

    fn is_accounted_for(&self, index: usize, image: &[f64], row: &Row) -> bool {
        let (Problem { pattern, scene, radii, .. }, entry) = (self.problem, &self.entries[index]);
        let own = row.pose.apply(pattern.point(entry.point));
        let apart = distance(&own, image);
        let within = |position, slack| lands_near(self.problem, row, &own, position, radii.complete - slack);
        let is_near = |&candidate| {
            let (partner, reach) = (scene.point(candidate), radii.complete - radii.noise);
            row.partners[entry.point as usize] == candidate
                || self.problem.switches.applies(Heuristic::Lens, apart - entry.displacement <= reach)
                    && farthest_in_both(&own, (image, entry.displacement), (partner, radii.delta)) <= reach
                || within(partner, radii.delta)
        };
        apart + entry.displacement <= radii.complete
            || (!entry.candidates.is_empty() && self.listed(entry).iter().all(is_near))
            || within(image, entry.displacement)
    }
}
