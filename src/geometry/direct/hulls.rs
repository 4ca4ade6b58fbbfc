//! Joins the suspects that different groups raise for one occurrence, so that it is examined once.

use smallvec::smallvec;

use crate::geometry::buckets::Buckets;
use crate::geometry::pose::{Pose, distance, identity, zeros};
use crate::geometry::problem::Problem;
use crate::geometry::region::{Region, Turn};

/// A suspect whose hull would let a point stray by more than this many tolerances stays on its own.
const WIDEST: f64 = 12.0;

/// A hull may grow to this many times the play of a suspect that joins it.
const JOIN: f64 = 1.6;

/// The hull of a pattern of at least this many points starts this much wider than its first suspect. Later
/// seeds then fall within it long before they have grown over the whole pattern.
const LARGE_PATTERN: usize = 512;
const HEAD_START: f64 = 2.5;

/// The motions that put the centroid within `drift` of where `pose` does, and turn within `chord` of it.
struct Hull {
    pose: Pose,
    drift: f64,
    chord: f64,
}

/// Hulls, which are examined with no premise.
pub(super) struct Hulls<'a> {
    problem: &'a Problem,
    hulls: Vec<Hull>,
    buckets: Buckets,
}

impl<'a> Hulls<'a> {
    pub(super) fn new(problem: &'a Problem) -> Self {
        Self {
            problem,
            hulls: Vec::new(),
            buckets: Buckets::new(&problem.scene, 2.0 * WIDEST * problem.radii.hold),
        }
    }

    pub(super) fn len(&self) -> usize {
        self.hulls.len()
    }

    /// The drift and chord that a hull around `pose` needs to hold the region.
    fn need(&self, pose: &Pose, region: &Region) -> (f64, f64) {
        let centroid_play: f64 = region.play(&zeros(self.problem.dimensions)) + self.problem.radii.noise;
        (
            distance(&pose.shift, &region.pose.shift) + centroid_play,
            pose.chord_to(&region.pose) + region.chord(),
        )
    }

    fn play(&self, (drift, chord): (f64, f64)) -> f64 {
        drift + chord * self.problem.pattern_radius
    }

    /// A hull near the region whose size, and the size that it needs, pass `test`.
    fn find(&self, region: &Region, test: impl Fn(&Hull, (f64, f64)) -> bool) -> Option<usize> {
        let shift: &[f64] = &region.pose.shift;
        self.buckets.find((shift, shift), WIDEST * self.problem.radii.hold / 2.0, |item: usize| {
            let hull: &Hull = &self.hulls[item];
            hull.pose.mirrored == region.pose.mirrored && test(hull, self.need(&hull.pose, region))
        })
    }

    /// Whether some hull holds all of the region.
    pub(super) fn hold(&self, region: &Region) -> bool {
        self.find(region, |hull: &Hull, (drift, chord): (f64, f64)| {
            drift <= hull.drift && chord <= hull.chord
        })
        .is_some()
    }

    /// Makes a hull hold the region, unless it is too wide. Says whether one does.
    pub(super) fn take(&mut self, region: &Region) -> bool {
        let own: (f64, f64) = self.need(&region.pose, region);
        if self.play(own) > WIDEST * self.problem.radii.hold {
            return false;
        }
        let joined = |hull: &Hull, (drift, chord): (f64, f64)| (drift.max(hull.drift), chord.max(hull.chord));
        let is_close = |hull: &Hull, need: (f64, f64)| {
            self.play(need) <= JOIN * self.play(own) || joined(hull, need) == (hull.drift, hull.chord)
        };
        if let Some(item) = self.find(region, is_close) {
            let need: (f64, f64) = self.need(&self.hulls[item].pose, region);
            let hull: &mut Hull = &mut self.hulls[item];
            (hull.drift, hull.chord) = joined(hull, need);
        } else {
            let scale: f64 = if self.problem.pattern.len() >= LARGE_PATTERN { HEAD_START } else { 1.0 };
            self.buckets.push(&region.pose.shift);
            self.hulls.push(Hull { pose: region.pose.clone(), drift: scale * own.0, chord: scale * own.1 });
        }
        true
    }

    pub(super) fn into_regions(self) -> impl Iterator<Item = Region> {
        let dimensions: usize = self.problem.dimensions;
        self.hulls.into_iter().map(move |Hull { pose, drift, chord }: Hull| {
            let turn = || Turn {
                axes: identity(dimensions),
                chords: smallvec![chord; dimensions - 1],
                shares_slack: false,
            };
            Region { pose, pivot: zeros(dimensions), drift, turn: self.problem.turns().then(turn) }
        })
    }
}
