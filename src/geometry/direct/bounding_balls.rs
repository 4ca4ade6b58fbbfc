//! Joins the suspects that different groups raise for one occurrence, so that it is examined once.

use crate::geometry::motion::pose::Pose;
use crate::geometry::motion::region::{LONGEST_CHORD, Region};
use crate::geometry::problem::Problem;
use crate::geometry::spatial::hash_grid::HashGrid;
use crate::geometry::spatial::vector::{distance, squared_distance, zeros};

/// A suspect whose hull would let a point stray by more than this many tolerances stays on its own.
const MAX_DISPLACEMENT: f64 = 12.0;

/// A hull may grow to this many times the play of a suspect that joins it.
const MAX_GROWTH: f64 = 2.0;

/// The hull of a pattern of at least this many points starts this much wider than its first suspect. Later
/// seeds then fall within it long before they have grown over the whole pattern.
const LARGE_PATTERN: usize = 512;
const INITIAL_SCALE: f64 = 2.5;

/// The drift of a basin, and the play that its chord adds at the pattern's edge, in tolerances. Suspects are
/// split until they fall within it, which is less work the wider it is, but the basin itself is more.
const ESTIMATE_SIZE: (f64, f64) = (4.0, 6.0);

/// The motions that put the centroid within a drift of where `pose` does, and turn within a chord of it.
struct Ball {
    pose: Pose,
    /// The drift and the chord.
    size: (f64, f64),
}

impl Ball {
    /// The size that it takes to hold another hull.
    fn size_to_contain(&self, pose: &Pose, (shift_radius, chord): (f64, f64)) -> (f64, f64) {
        (distance(&self.pose.shift, &pose.shift) + shift_radius, self.pose.chord_to(pose) + chord)
    }

    /// The size that it takes to hold itself and another hull.
    fn joined(&self, pose: &Pose, size: (f64, f64)) -> (f64, f64) {
        let (shift_radius, chord) = self.size_to_contain(pose, size);
        (shift_radius.max(self.size.0), chord.max(self.size.1))
    }
}

/// Hulls, which are examined with no premise.
pub(super) struct BoundingBalls<'a> {
    problem: &'a Problem,
    balls: Vec<Ball>,
    grid: HashGrid,
    max_radius: f64,
}

impl<'a> BoundingBalls<'a> {
    pub(super) fn new(problem: &'a Problem) -> Self {
        let grid = HashGrid::new(&problem.scene, MAX_DISPLACEMENT * problem.radii.delta);
        Self { problem, balls: Vec::new(), grid, max_radius: 0.0 }
    }

    pub(super) fn len(&self) -> usize {
        self.balls.len()
    }

    /// The drift and chord of the smallest hull around the region's own pose.
    fn size(&self, region: &Region) -> (f64, f64) {
        (region.displacement(&zeros(self.problem.dimensions)) + self.problem.radii.noise, region.chord())
    }

    fn displacement(&self, (shift_radius, chord): (f64, f64)) -> f64 {
        shift_radius + chord * self.problem.pattern_radius
    }

    /// A hull of the same hand within `margin` of `pose` that passes `test`.
    fn find(&self, pose: &Pose, margin: f64, test: impl Fn(&Ball) -> bool) -> Option<usize> {
        self.grid.find((&pose.shift, &pose.shift), margin, |item| {
            let ball = &self.balls[item];
            squared_distance(&ball.pose.shift, &pose.shift) <= margin * margin
                && ball.pose.mirrored == pose.mirrored
                && test(ball)
        })
    }

    fn contain_ball(&self, pose: &Pose, size: (f64, f64)) -> bool {
        let contains = |ball: &Ball| ball.joined(pose, size) == ball.size;
        size.0 <= self.max_radius && self.find(pose, self.max_radius - size.0, contains).is_some()
    }

    /// Whether some hull holds all of the region.
    pub(super) fn contain(&self, region: &Region) -> bool {
        self.contain_ball(&region.pose, self.size(region))
    }

    fn estimate_size(&self, share: f64) -> (f64, f64) {
        let tolerance = share * self.problem.radii.delta;
        let chord = (ESTIMATE_SIZE.1 * tolerance / self.problem.pattern_radius).min(LONGEST_CHORD);
        (ESTIMATE_SIZE.0 * tolerance, chord)
    }

    /// Whether a hull reaches well beyond the pose on all sides.
    pub(super) fn surround(&self, pose: &Pose) -> bool {
        self.contain_ball(pose, self.estimate_size(0.5))
    }

    /// Makes a hull surround the pose: a basin, in which wide suspects around it can end.
    pub(super) fn add_estimate(&mut self, pose: &Pose) {
        if !self.surround(pose) {
            let contains_pose = |ball: &Ball| ball.joined(pose, (0.0, 0.0)) == ball.size;
            self.widen_or_add(self.find(pose, self.max_radius, contains_pose), pose, self.estimate_size(1.0));
        }
    }

    /// Widens a hull to hold this size around the pose, or starts a new one.
    fn widen_or_add(&mut self, item: Option<usize>, pose: &Pose, mut size: (f64, f64)) {
        if let Some(item) = item {
            size = self.balls[item].joined(pose, size);
            self.balls[item].size = size;
        } else {
            self.grid.push(&pose.shift);
            self.balls.push(Ball { pose: pose.clone(), size });
        }
        self.max_radius = self.max_radius.max(size.0);
    }

    /// Whether the region is too wide for a hull.
    pub(super) fn is_too_wide(&self, region: &Region) -> bool {
        self.displacement(self.size(region)) > MAX_DISPLACEMENT * self.problem.radii.delta
    }

    /// Makes a hull hold the region.
    pub(super) fn enclose(&mut self, region: &Region) {
        let (pose, size) = (&region.pose, self.size(region));
        if self.contain_ball(pose, size) {
            return;
        }
        let displacement = self.displacement(size);
        let is_close =
            |ball: &Ball| self.displacement(ball.size_to_contain(pose, size)) <= MAX_GROWTH * displacement;
        let item = self.find(pose, (MAX_GROWTH - 1.0) * displacement, is_close);
        let scale =
            if item.is_none() && self.problem.pattern.len() >= LARGE_PATTERN { INITIAL_SCALE } else { 1.0 };
        self.widen_or_add(item, pose, (scale * size.0, scale * size.1));
    }

    pub(super) fn regions(&self) -> impl Iterator<Item = Region> {
        let dimensions = self.problem.dimensions;
        self.balls.iter().map(move |ball| Region::ball(ball.pose.clone(), zeros(dimensions), ball.size))
    }
}
