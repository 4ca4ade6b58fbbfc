//! The points of a cubic lattice that lie near a given point.

use super::vector::ball_volume;

/// The points of a cubic lattice that come within `radius` of a point when moved by at most `margin` on each axis.
/// The margin allows for rounding to the lattice, and is in units of `spacing`.
#[derive(Clone, Copy)]
pub(crate) struct Neighbourhood {
    pub(crate) spacing: f64,
    pub(crate) radius: f64,
    pub(crate) margin: f64,
}

impl Neighbourhood {
    /// The mean number of lattice points near one point. It is the volume of the Minkowski sum of a ball and a cube,
    /// which Steiner's formula gives as a sum over the faces of the cube.
    pub(crate) fn size(&self, dimensions: usize) -> f64 {
        let (radius, mut total, mut faces) = (self.radius / self.spacing, 0.0, 1.0);
        for round in 0..=dimensions {
            let ball = ball_volume(round) * radius.powi(round as i32);
            total += faces * ball * (2.0 * self.margin).powi((dimensions - round) as i32);
            faces *= (dimensions - round) as f64 / (round + 1) as f64;
        }
        total
    }

    /// Calls `visit` with each lattice point near `point`, in steps from the origin. `cell` is scratch space with an
    /// entry for each axis.
    pub(crate) fn each(&self, point: &[f64], cell: &mut [i64], visit: &mut impl FnMut(&[i64])) {
        self.extend(point, point.len(), (self.radius / self.spacing).powi(2), cell, visit);
    }

    /// Chooses the steps along the first `axes` axes. `remaining` is the part of the squared radius that the later axes
    /// have not used.
    fn extend(
        &self,
        point: &[f64],
        axes: usize,
        remaining: f64,
        cell: &mut [i64],
        visit: &mut impl FnMut(&[i64]),
    ) {
        let axis = axes - 1;
        let (centre, width) = (point[axis] / self.spacing, remaining.max(0.0).sqrt() + self.margin);
        for step in (centre - width).ceil() as i64..=(centre + width).floor() as i64 {
            cell[axis] = step;
            if axis == 0 {
                visit(cell);
            } else {
                let gap = ((step as f64 - centre).abs() - self.margin).max(0.0);
                self.extend(point, axis, remaining - gap * gap, cell, visit);
            }
        }
    }
}
