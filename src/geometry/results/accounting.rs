//! What it takes for a row to stand in for other placements.

use super::row::{Row, UNPAIRED};
use crate::geometry::problem::Problem;
use crate::geometry::spatial::distance;

/// A set of placements that one row may account for. The row must pass a test for each point that the
/// placements may match.
pub(crate) trait PlacementSet {
    /// The approximate images of those points, with their coordinates one after another.
    fn positions(&self) -> &[f64];
    /// If a row accounts for the set, its image has a point within this distance of each position.
    fn margin(&self) -> f64;
    /// A small ball in which every such image has a point.
    fn landmark(&self) -> (&[f64], f64);
    /// Whether the row passes the test for the point with this index and position.
    fn is_accounted_for(&self, index: usize, position: &[f64], row: &Row) -> bool;
}

/// Whether the row puts some pattern point within `radius` of `position`. `own` is the row's image of the
/// most likely point, and is tried first to save a query of the pattern's tree.
#[inline]
pub(crate) fn lands_near(problem: &Problem, row: &Row, own: &[f64], position: &[f64], radius: f64) -> bool {
    let apart = distance(own, position);
    apart <= radius
        || (radius > 0.0
            && apart + radius + problem.radii.noise >= row.pose.scale * problem.pattern_gap
            && problem.pattern.any_within(&row.pose.apply_inverse(position), radius / row.pose.scale))
}

/// Positions of some pattern points. A row accounts for them if its image comes within a margin of each.
pub(crate) struct Image<'a> {
    problem: &'a Problem,
    points: Vec<u32>,
    positions: Vec<f64>,
    margin: f64,
}

impl<'a> Image<'a> {
    /// The image that decides whether `row` can be merged into another: that of the points which have a candidate.
    /// Only with distinct partners can such a point be unpaired.
    pub(super) fn of_row(problem: &'a Problem, row: &Row) -> Self {
        let mut image = Self::empty(problem, row.partners.len(), problem.radii.merge);
        row.pose.all_images(
            problem.pattern.coordinates(),
            #[inline(always)]
            |point, position| {
                let is_paired = row.partners[point as usize] != UNPAIRED;
                if is_paired
                    || problem.one_to_one && problem.has_candidate(point, position, problem.radii.sound)
                {
                    image.push(point, position);
                }
                true
            },
        );
        image
    }

    /// Stands for all the placements that keep these points within δ of these partners.
    pub(crate) fn of_partners(problem: &'a Problem, pairs: &[(u32, u32)]) -> Self {
        let mut image = Self::empty(problem, pairs.len(), problem.radii.complete - problem.radii.delta);
        pairs.iter().for_each(|&(point, partner)| image.push(point, problem.scene.point(partner)));
        image
    }

    fn empty(problem: &'a Problem, room: usize, margin: f64) -> Self {
        Self {
            problem,
            points: Vec::with_capacity(room),
            positions: Vec::with_capacity(room * problem.dimensions),
            margin,
        }
    }

    #[inline(always)]
    fn push(&mut self, point: u32, position: &[f64]) {
        self.points.push(point);
        self.positions.extend_from_slice(position);
    }
}

impl PlacementSet for Image<'_> {
    fn positions(&self) -> &[f64] {
        &self.positions
    }

    fn margin(&self) -> f64 {
        self.margin
    }

    fn landmark(&self) -> (&[f64], f64) {
        (&self.positions[..self.problem.dimensions], self.margin)
    }

    fn is_accounted_for(&self, index: usize, position: &[f64], row: &Row) -> bool {
        let own = row.pose.apply(self.problem.pattern.point(self.points[index]));
        lands_near(self.problem, row, &own, position, self.margin)
    }
}
