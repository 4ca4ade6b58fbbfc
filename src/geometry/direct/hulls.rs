//! Joins the suspects that different groups raise for one occurrence, so that it is examined once.

use smallvec::smallvec;

use crate::geometry::buckets::Buckets;
use crate::geometry::pose::{Pose, distance, identity, squared_distance, zeros};
use crate::geometry::problem::Problem;
use crate::geometry::region::{Region, Turn};

/// A suspect whose hull would let a point stray by more than this many tolerances stays on its own.
const WIDEST: f64 = 12.0;

/// A hull may grow to this many times the play of a suspect that joins it.
const JOIN: f64 = 2.0;

/// The hull of a pattern of at least this many points starts this much wider than its first suspect. Later
/// seeds then fall within it long before they have grown over the whole pattern.
const LARGE_PATTERN: usize = 512;
const HEAD_START: f64 = 2.5;

/// The motions that put the centroid within a drift of where `pose` does, and turn within a chord of it.
struct Hull {
    pose: Pose,
    /// The drift and the chord.
    size: (f64, f64),
}

impl Hull {
    /// The size that it takes to hold another hull.
    fn need(&self, pose: &Pose, (drift, chord): (f64, f64)) -> (f64, f64) {
        (distance(&self.pose.shift, &pose.shift) + drift, self.pose.chord_to(pose) + chord)
    }

    /// The size that it takes to hold itself and another hull.
    fn joined(&self, pose: &Pose, size: (f64, f64)) -> (f64, f64) {
        let (drift, chord): (f64, f64) = self.need(pose, size);
        (drift.max(self.size.0), chord.max(self.size.1))
    }
}

/// Hulls, which are examined with no premise.
pub(super) struct Hulls<'a> {
    problem: &'a Problem,
    hulls: Vec<Hull>,
    buckets: Buckets,
    widest_drift: f64,
}

impl<'a> Hulls<'a> {
    pub(super) fn new(problem: &'a Problem) -> Self {
        Self {
            problem,
            hulls: Vec::new(),
            buckets: Buckets::new(&problem.scene, WIDEST * problem.radii.hold),
            widest_drift: 0.0,
        }
    }

    pub(super) fn len(&self) -> usize {
        self.hulls.len()
    }

    /// The drift and chord of the smallest hull around the region's own pose.
    fn size(&self, region: &Region) -> (f64, f64) {
        (region.play(&zeros(self.problem.dimensions)) + self.problem.radii.noise, region.chord())
    }

    fn play(&self, (drift, chord): (f64, f64)) -> f64 {
        drift + chord * self.problem.pattern_radius
    }

    /// A hull of the same hand within `margin` of `pose` that passes `test`.
    fn find(&self, pose: &Pose, margin: f64, test: impl Fn(&Hull) -> bool) -> Option<usize> {
        self.buckets.find((&pose.shift, &pose.shift), margin, |item: usize| {
            let hull: &Hull = &self.hulls[item];
            squared_distance(&hull.pose.shift, &pose.shift) <= margin * margin
                && hull.pose.mirrored == pose.mirrored
                && test(hull)
        })
    }

    /// Whether some hull holds all of the region.
    pub(super) fn hold(&self, region: &Region) -> bool {
        let size: (f64, f64) = self.size(region);
        let holds = |hull: &Hull| hull.joined(&region.pose, size) == hull.size;
        size.0 <= self.widest_drift && self.find(&region.pose, self.widest_drift - size.0, holds).is_some()
    }

    /// Makes a hull hold the region, unless it is too wide. Says whether one does.
    pub(super) fn take(&mut self, region: &Region) -> bool {
        let (pose, mut size): (&Pose, (f64, f64)) = (&region.pose, self.size(region));
        let play: f64 = self.play(size);
        if play > WIDEST * self.problem.radii.hold {
            return false;
        }
        if self.hold(region) {
            return true;
        }
        let is_close = |hull: &Hull| self.play(hull.need(pose, size)) <= JOIN * play;
        if let Some(item) = self.find(pose, (JOIN - 1.0) * play, is_close) {
            size = self.hulls[item].joined(pose, size);
            self.hulls[item].size = size;
        } else {
            if self.problem.pattern.len() >= LARGE_PATTERN {
                size = (HEAD_START * size.0, HEAD_START * size.1);
            }
            self.buckets.push(&pose.shift);
            self.hulls.push(Hull { pose: pose.clone(), size });
        }
        self.widest_drift = self.widest_drift.max(size.0);
        true
    }

    pub(super) fn into_regions(self) -> impl Iterator<Item = Region> {
        let dimensions: usize = self.problem.dimensions;
        self.hulls.into_iter().map(move |Hull { pose, size: (drift, chord) }: Hull| {
            let turn = || Turn {
                axes: identity(dimensions),
                chords: smallvec![chord; dimensions - 1],
                shares_slack: false,
            };
            Region { pose, pivot: zeros(dimensions), drift, turn: self.problem.turns().then(turn) }
        })
    }
}
