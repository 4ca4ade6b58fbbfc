//! What both reductions need: the lattice points near a scene, and exact patterns with 128-bit weights.

use std::f64::consts::PI;

use crate::geometry::meter::{Meter, STEP};
use crate::geometry::spatial::KdTree;
use crate::runtime::Attempt;
use crate::{Pattern, Result};

/// The memory that exact matching takes for a cell, besides its coordinates.
pub(super) const CELL_BYTES: usize = 96;

/// The points of a cubic lattice that come within `radius` of a scene point when moved by at most `margin` on
/// each axis. The margin allows for rounding to the lattice, and is in units of `spacing`.
pub(super) struct Neighbourhood {
    pub(super) spacing: f64,
    pub(super) radius: f64,
    pub(super) margin: f64,
}

impl Neighbourhood {
    /// The mean number of lattice points for one scene point. It is the volume of the Minkowski sum of a ball
    /// and a cube, which Steiner's formula gives as a sum over the faces of the cube.
    pub(super) fn size(&self, dimensions: usize) -> f64 {
        let radius = self.radius / self.spacing;
        let (mut total, mut faces) = (0.0, 1.0);
        // The volumes of the ball in `round` dimensions and in one more.
        let mut balls = (1.0, 2.0 * radius);
        for round in 0..=dimensions {
            total += faces * balls.0 * (2.0 * self.margin).powi((dimensions - round) as i32);
            faces *= (dimensions - round) as f64 / (round + 1) as f64;
            balls = (balls.1, balls.0 * 2.0 * PI * radius * radius / (round + 2) as f64);
        }
        total
    }

    /// The coordinates of the lattice points near each scene point in turn. A lattice point near several
    /// scene points is repeated.
    pub(super) fn cells(&self, scene: &KdTree, meter: &mut Meter) -> Attempt<Vec<i64>> {
        let mut cells = Vec::new();
        for point in scene.points() {
            let before = cells.len();
            self.extend(point, (self.radius / self.spacing).powi(2), &mut Vec::new(), &mut cells);
            meter.count(STEP * (cells.len() - before))?;
        }
        Ok(cells)
    }

    /// Appends to `cells` every lattice point near `point` that starts with `prefix`. `remaining` is the part
    /// of the squared radius that the prefix has not used.
    fn extend(&self, point: &[f64], remaining: f64, prefix: &mut Vec<i64>, cells: &mut Vec<i64>) {
        let Some(value) = point.get(prefix.len()) else { return cells.extend_from_slice(prefix) };
        let (centre, width) = (value / self.spacing, remaining.max(0.0).sqrt() + self.margin);
        for step in (centre - width).ceil() as i64..=(centre + width).floor() as i64 {
            let gap = ((step as f64 - centre).abs() - self.margin).max(0.0);
            prefix.push(step);
            self.extend(point, remaining - gap * gap, prefix, cells);
            prefix.pop();
        }
    }
}

/// The pattern of these cells for exact matching. That takes `u64` weights but adds up those of repeated
/// points, so a larger weight is spread over repeats of its cell.
pub(super) fn weighted_pattern(cells: &[i64], dimensions: usize, weights: &[u128]) -> Result<Pattern> {
    let (mut repeated, mut parts) = (Vec::new(), Vec::new());
    for (cell, &weight) in cells.chunks_exact(dimensions).zip(weights) {
        let mut rest = weight;
        while rest > 0 {
            let part = u64::try_from(rest).unwrap_or(u64::MAX);
            repeated.extend_from_slice(cell);
            parts.push(part);
            rest -= u128::from(part);
        }
    }
    Pattern::weighted(&repeated, dimensions, &parts)
}
