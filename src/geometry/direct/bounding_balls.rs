//! Bounding balls in the space of motions, which join the candidate regions of one occurrence.
//!
//! With mismatches, many groups find the same occurrence. A ball around their regions is examined once, under
//! no group's constraints, so it covers every placement inside it that holds. Any other region or box that
//! lies inside a ball can therefore be dropped.

use crate::geometry::motion::{Pose, Region};
use crate::geometry::problem::Problem;
use crate::geometry::spatial::{HashGrid, distance, squared_distance, zeros};
use crate::runtime::{Attempt, Heuristic};

/// A region is not put in a ball if the ball's displacement bound would exceed this many tolerances. It is examined on
/// its own, where its anchors help to prune. A margin: `two_epochs`.
const MAX_DISPLACEMENT: f64 = 12.0;

/// A region joins a ball only if the ball needs at most this many times the region's displacement bound to contain it.
/// A margin: `two_epochs`.
const MAX_GROWTH: f64 = 2.0;

/// For a pattern of at least this many points, a new ball is `INITIAL_SCALE` times as wide as its first region. Later
/// seeds then fall inside it, and are dropped, long before they have grown over the whole pattern. Margins:
/// `two_epochs`.
const LARGE_PATTERN: usize = 512;
const INITIAL_SCALE: f64 = 2.5;

/// The motions that put the centroid within a shift radius of where `pose` does, and whose rotation and scale
/// are within a chord of its own.
struct Ball {
    pose: Pose,
    /// The shift radius and the chord.
    size: (f64, f64),
}

impl Ball {
    /// The size that a ball with this centre needs to contain another ball.
    fn size_to_contain(&self, pose: &Pose, (shift_radius, chord): (f64, f64)) -> (f64, f64) {
        (distance(&self.pose.shift, &pose.shift) + shift_radius, self.pose.chord_to(pose) + chord)
    }

    /// The size to which this ball must grow to contain another ball as well.
    fn joined(&self, pose: &Pose, size: (f64, f64)) -> (f64, f64) {
        let (shift_radius, chord) = self.size_to_contain(pose, size);
        (shift_radius.max(self.size.0), chord.max(self.size.1))
    }
}

/// The balls so far, indexed by the shifts of their centres.
pub(crate) struct BoundingBalls<'a> {
    problem: &'a Problem,
    balls: Vec<Ball>,
    grid: HashGrid,
    /// The largest shift radius of a ball, which limits how far a query must look.
    max_radius: f64,
}

impl<'a> BoundingBalls<'a> {
    pub(super) fn new(problem: &'a Problem) -> Self {
        Self::for_boxes_like(problem, None)
    }

    /// No balls yet, in an index that suits boxes as wide as this one.
    pub(crate) fn for_boxes_like(problem: &'a Problem, region: Option<&Region>) -> Self {
        let side =
            MAX_DISPLACEMENT * problem.radii.delta.max(region.map_or(0.0, |region| region.shift_radius));
        Self { problem, balls: Vec::new(), grid: HashGrid::new(&problem.scene, side), max_radius: 0.0 }
    }

    pub(super) fn len(&self) -> usize {
        self.balls.len()
    }

    /// The size of a ball that contains the region and is centred on the region's pose.
    fn size(&self, region: &Region) -> (f64, f64) {
        (region.displacement(&zeros(self.problem.dimensions)) + self.problem.radii.noise, region.spread())
    }

    /// The displacement bound of a ball of this size, over all pattern points.
    fn displacement(&self, (shift_radius, chord): (f64, f64)) -> f64 {
        shift_radius + chord * self.problem.pattern_radius
    }

    /// Finds a ball that passes `test`, among those with the orientation of `pose` and a shift within
    /// `margin` of its shift.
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

    /// Whether some ball contains the whole region.
    pub(super) fn contain(&self, region: &Region) -> bool {
        self.contain_ball(&region.pose, self.size(region))
    }

    /// Widens the ball `item` to contain a ball of this size around the pose. With no `item`, adds that ball.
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

    /// Whether the region is too wide to be put in a ball.
    pub(crate) fn is_too_wide(&self, region: &Region) -> bool {
        self.displacement(self.size(region)) > MAX_DISPLACEMENT * self.problem.radii.delta
    }

    /// Makes sure that a ball contains the region, by widening a close one or adding a new one.
    pub(super) fn enclose(&mut self, region: &Region) {
        let (pose, size) = (&region.pose, self.size(region));
        if self.contain_ball(pose, size) {
            return;
        }
        let displacement = self.displacement(size);
        let is_close =
            |ball: &Ball| self.displacement(ball.size_to_contain(pose, size)) <= MAX_GROWTH * displacement;
        let item = self.find(pose, (MAX_GROWTH - 1.0) * displacement, is_close);
        let is_wide =
            self.problem.switches.applies(Heuristic::WideBalls, self.problem.pattern.len() >= LARGE_PATTERN);
        let scale = if item.is_none() && is_wide { INITIAL_SCALE } else { 1.0 };
        self.widen_or_add(item, pose, (scale * size.0, scale * size.1));
    }

    /// Makes sure that a ball contains a box that a correlation has left. Those of one occurrence lie within δ and three
    /// of their own displacement bounds of it, so a new ball is centred on the `estimate` of that occurrence.
    pub(crate) fn enclose_box(
        &mut self,
        region: &Region,
        estimate: impl FnOnce() -> Attempt<Pose>,
    ) -> Attempt<()> {
        let (pose, size) = (&region.pose, self.size(region));
        let limit = self.problem.radii.delta + 3.0 * self.displacement(size);
        let is_close = |ball: &Ball| self.displacement(ball.size_to_contain(pose, size)) <= limit;
        let mut item = self.find(pose, limit, is_close);
        if item.is_none() {
            let ball = Ball { pose: estimate()?, size: (0.0, 0.0) };
            if is_close(&ball) {
                item = Some(self.balls.len());
                self.widen_or_add(None, &ball.pose, ball.size);
            }
        }
        self.widen_or_add(item, pose, size);
        Ok(())
    }

    /// The centres of the balls from number `first` on.
    pub(super) fn centres_from(&self, first: usize) -> impl Iterator<Item = &Pose> {
        self.balls[first..].iter().map(|ball| &ball.pose)
    }

    pub(crate) fn regions(&self) -> impl Iterator<Item = Region> {
        let dimensions = self.problem.dimensions;
        self.balls
            .iter()
            .map(move |ball| Region::ball(self.problem, ball.pose.clone(), zeros(dimensions), ball.size))
    }
}
