//! Joins the suspects that different groups raise for one occurrence, so that it is examined once.

use crate::geometry::motion::pose::Pose;
use crate::geometry::motion::region::{LONGEST_CHORD, Region};
use crate::geometry::problem::Problem;
use crate::geometry::spatial::hash_grid::Buckets;
use crate::geometry::spatial::vector::{distance, squared_distance, zeros};

/// A suspect whose hull would let a point stray by more than this many tolerances stays on its own.
const WIDEST: f64 = 12.0;

/// A hull may grow to this many times the play of a suspect that joins it.
const JOIN: f64 = 2.0;

/// The hull of a pattern of at least this many points starts this much wider than its first suspect. Later
/// seeds then fall within it long before they have grown over the whole pattern.
const LARGE_PATTERN: usize = 512;
const HEAD_START: f64 = 2.5;

/// The drift of a basin, and the play that its chord adds at the pattern's edge, in tolerances. Suspects are
/// split until they fall within it, which is less work the wider it is, but the basin itself is more.
const BASIN: (f64, f64) = (4.0, 6.0);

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
        let (drift, chord) = self.need(pose, size);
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
        self.buckets.find((&pose.shift, &pose.shift), margin, |item| {
            let hull = &self.hulls[item];
            squared_distance(&hull.pose.shift, &pose.shift) <= margin * margin
                && hull.pose.mirrored == pose.mirrored
                && test(hull)
        })
    }

    fn hold_size(&self, pose: &Pose, size: (f64, f64)) -> bool {
        let holds = |hull: &Hull| hull.joined(pose, size) == hull.size;
        size.0 <= self.widest_drift && self.find(pose, self.widest_drift - size.0, holds).is_some()
    }

    /// Whether some hull holds all of the region.
    pub(super) fn hold(&self, region: &Region) -> bool {
        self.hold_size(&region.pose, self.size(region))
    }

    fn basin(&self, share: f64) -> (f64, f64) {
        let tolerance = share * self.problem.radii.hold;
        (BASIN.0 * tolerance, (BASIN.1 * tolerance / self.problem.pattern_radius).min(LONGEST_CHORD))
    }

    /// Whether a hull reaches well beyond the pose on all sides.
    pub(super) fn surround(&self, pose: &Pose) -> bool {
        self.hold_size(pose, self.basin(0.5))
    }

    /// Makes a hull surround the pose: a basin, in which wide suspects around it can end.
    pub(super) fn add_basin(&mut self, pose: &Pose) {
        if !self.surround(pose) {
            let holds_pose = |hull: &Hull| hull.joined(pose, (0.0, 0.0)) == hull.size;
            self.put(self.find(pose, self.widest_drift, holds_pose), pose, self.basin(1.0));
        }
    }

    /// Widens a hull to hold this size around the pose, or starts a new one.
    fn put(&mut self, item: Option<usize>, pose: &Pose, mut size: (f64, f64)) {
        if let Some(item) = item {
            size = self.hulls[item].joined(pose, size);
            self.hulls[item].size = size;
        } else {
            self.buckets.push(&pose.shift);
            self.hulls.push(Hull { pose: pose.clone(), size });
        }
        self.widest_drift = self.widest_drift.max(size.0);
    }

    /// Whether the region is too wide for a hull.
    pub(super) fn is_too_wide(&self, region: &Region) -> bool {
        self.play(self.size(region)) > WIDEST * self.problem.radii.hold
    }

    /// Makes a hull hold the region.
    pub(super) fn take(&mut self, region: &Region) {
        let (pose, size) = (&region.pose, self.size(region));
        if self.hold_size(pose, size) {
            return;
        }
        let play = self.play(size);
        let is_close = |hull: &Hull| self.play(hull.need(pose, size)) <= JOIN * play;
        let item = self.find(pose, (JOIN - 1.0) * play, is_close);
        let scale =
            if item.is_none() && self.problem.pattern.len() >= LARGE_PATTERN { HEAD_START } else { 1.0 };
        self.put(item, pose, (scale * size.0, scale * size.1));
    }

    pub(super) fn regions(&self) -> impl Iterator<Item = Region> {
        self.hulls
            .iter()
            .map(|Hull { pose, size }| Region::ball(pose.clone(), zeros(self.problem.dimensions), *size))
    }
}
