//! Axis-aligned boxes in coordinates for the motions of a region: the nodes of branch and bound.
//!
//! The first d coordinates are the offset of the pivot's image. The rest are the angles of Givens rotations,
//! one for each plane (a, b), a < b, of the region's axes. The planes with the same a form a *level*. Their
//! angles are spherical coordinates for the image of axis a, and they leave the axes before a in place. The
//! rotation in the last plane is applied first. The scale, if it is free, is one more coordinate.

use std::f64::consts::{FRAC_PI_2, PI, SQRT_2};
use std::ops::Range;

use smallvec::{SmallVec, smallvec};

use crate::geometry::motion::{Pose, Region, Rotations};
use crate::geometry::problem::Problem;
use crate::geometry::spatial::{
    Vector, distance, dot, largest, length, minus, plus, times, times_transpose, transpose,
};

/// A bound on the rounding error of a chord between two rotations. A margin.
const CHORD_NOISE: f64 = 256.0 * f64::EPSILON;

type Coordinates = SmallVec<[f64; 6]>;

/// The motions whose coordinates are each within `half` of `centre`.
#[derive(Clone)]
pub(super) struct MotionBox<'a> {
    region: &'a Region,
    centre: Coordinates,
    half: Coordinates,
    /// The centre and the half width of the scales.
    scale: (f64, f64),
}

/// The indices of the coordinates that are the angles of a level.
fn level(dimensions: usize, axis: usize) -> Range<usize> {
    let start = dimensions + axis * (2 * dimensions - axis - 1) / 2;
    start..start + dimensions - axis - 1
}

/// The lever arms of a pattern point: for each level, its distance from the flat that the level's rotations
/// leave in place. An angle of that level moves the point by at most the angle times the arm. The first is its
/// distance from the pivot, which is the arm of the scale too.
pub(super) fn arms(region: &Region, point: &[f64]) -> Vector {
    let Some(rotations) = &region.rotations else {
        return region.scales.iter().map(|_| distance(point, &region.pivot)).collect();
    };
    let parts = times(&rotations.axes, &minus(point, &region.pivot));
    (0..rotations.chords.len()).map(|axis| length(&parts[axis..])).collect()
}

/// The side of the cubes whose centres form the net under translation. Half their diagonal is just below εδ.
pub(super) fn cube_side(problem: &Problem) -> f64 {
    2.0 * (problem.radii.mesh - problem.radii.noise) / (problem.dimensions as f64).sqrt()
}

impl<'a> MotionBox<'a> {
    /// A box that contains the whole region.
    pub(super) fn around(problem: &Problem, region: &'a Region) -> Self {
        let dimensions = problem.dimensions;
        let half = smallvec![region.shift_radius; dimensions];
        let (least, most) = region.scales.map_or((1.0, 1.0), |scales| scales.range);
        let scale = (least.midpoint(most), (most - least) / 2.0);
        let mut node = Self { region, centre: smallvec![0.0; dimensions], half, scale };
        let Some(rotations) = &region.rotations else {
            if problem.cover && problem.is_translation() {
                node.align(cube_side(problem), problem.radii.noise);
            }
            return node;
        };
        // The angles of a level must cover the movement of its own axis, and also make up for the rotations
        // of the levels before it.
        let mut earlier = 0.0;
        for (axis, &chord) in rotations.chords.iter().enumerate() {
            let angle = earlier + if chord < SQRT_2 { 2.0 * (chord / 2.0).asin() } else { PI };
            earlier += angle;
            // As in spherical coordinates, the angle that is applied first can go all the way round, and the
            // others only from pole to pole.
            node.half.extend((axis + 2..dimensions).map(|_| angle.min(FRAC_PI_2)));
            node.half.push(if angle < FRAC_PI_2 { angle } else { PI });
        }
        node.centre.resize(node.half.len(), 0.0);
        node
    }

    /// Widens a box of shifts so that repeated halving ends in the cubes of one global grid. Overlapping
    /// regions then yield the same members of the net, and the repeats can be removed.
    fn align(&mut self, side: f64, noise: f64) {
        let cubes = ((2.0 * (self.region.shift_radius + noise) / side).ceil() as u64 + 1).next_power_of_two();
        for (axis, shift) in self.region.pose.shift.iter().enumerate() {
            let first = ((shift - self.region.shift_radius - noise) / side).floor();
            self.half[axis] = cubes as f64 * side / 2.0;
            self.centre[axis] = first * side + self.half[axis] - shift;
        }
    }

    fn dimensions(&self) -> usize {
        self.region.pivot.len()
    }

    /// Whether the box, whose centre is `pose`, certainly has no motion in common with the region.
    pub(super) fn is_outside(&self, pose: &Pose, noise: f64) -> bool {
        let dimensions = self.dimensions();
        let gap = |axis: usize| (self.centre[axis].abs() - self.half[axis]).max(0.0).powi(2);
        // The test of the rotation needs a lower bound on the chord. `chord_to` is exact up to three
        // dimensions, where a rotation moves only one plane, but beyond them it is only an upper bound.
        (0..dimensions).map(gap).sum::<f64>().sqrt() > self.region.shift_radius + noise
            || (dimensions <= 3
                && self.region.scales.is_none()
                && pose.chord_to(&self.region.pose) > self.region.chord() + self.angle() + CHORD_NOISE)
    }

    /// A bound on the angle between the rotation at the centre and any other rotation of the box.
    fn angle(&self) -> f64 {
        match self.half[self.dimensions()..] {
            // In 3D these are Euler angles. The middle axis of rotation is orthogonal to the other two, whose
            // inner product is the sine of the middle angle, up to sign.
            [outer, middle, inner] => {
                let sine = (self.centre[4].abs() + middle).min(1.0);
                (outer * outer + middle * middle + inner * inner + 2.0 * outer * inner * sine).sqrt()
            }
            ref angles => angles.iter().sum(),
        }
    }

    /// A region that contains the box, whose centre is `pose`.
    pub(super) fn region(&self, problem: &Problem, pose: &Pose) -> Region {
        let size = (length(&self.half[..self.dimensions()]), self.scale.1 + self.scale.0 * self.angle());
        Region::ball(problem, pose.clone(), self.region.pivot.clone(), size)
    }

    /// The motion at the centre.
    pub(super) fn pose(&self) -> Pose {
        let (pose, pivot) = (self.at_scale_of_region(), &self.region.pivot);
        if self.region.scales.is_none() {
            return pose;
        }
        Pose::scaled(pose.matrix(), self.scale.0, pose.mirrored, pivot, &pose.apply(pivot))
    }

    /// The motion with the shift and the rotation of the centre.
    fn at_scale_of_region(&self) -> Pose {
        let Region { pose, pivot, rotations, .. } = self.region;
        let dimensions = self.dimensions();
        let Some(Rotations { axes, .. }) = rotations else {
            return Pose { shift: plus(&pose.shift, &self.centre), ..pose.clone() };
        };
        let mut rotated = axes.clone();
        for a in (0..dimensions - 1).rev() {
            for (b, &angle) in (a + 1..dimensions).zip(&self.centre[level(dimensions, a)]).rev() {
                let (sin, cos) = angle.sin_cos();
                for column in 0..dimensions {
                    let (x, y) = (rotated[a * dimensions + column], rotated[b * dimensions + column]);
                    rotated[a * dimensions + column] = cos * x - sin * y;
                    rotated[b * dimensions + column] = sin * x + cos * y;
                }
            }
        }
        let rotation = times_transpose(&times_transpose(&pose.rotation, axes), &transpose(&rotated));
        let image = plus(&pose.apply(pivot), &self.centre[..dimensions]);
        Pose { scale: pose.scale, ..Pose::through(rotation, pose.mirrored, pivot, &image) }
    }

    /// Returns the function that takes a point's lever arms to its displacement bound within the box.
    pub(super) fn displacement(&self) -> impl Fn(&[f64]) -> f64 + use<> {
        let dimensions = self.dimensions();
        let shift_radius = length(&self.half[..dimensions]);
        let levels = if self.region.rotations.is_some() { dimensions - 1 } else { 0 };
        let angles: Vector = (0..levels).map(|axis| length(&self.half[level(dimensions, axis)])).collect();
        let (whole, (scale, stretch)) = (self.angle(), self.scale);
        move |arms| match arms.first() {
            Some(radius) => shift_radius + stretch * radius + scale * dot(&angles, arms).min(whole * radius),
            None => shift_radius,
        }
    }

    /// Halves the box along the coordinate that most displaces a point with these lever arms. The half nearer
    /// to the region's own pose comes last, so a stack pops it first.
    pub(super) fn halves(&self, point_arms: &[f64]) -> [Self; 2] {
        let dimensions = self.dimensions();
        let mut arms: Coordinates = smallvec![1.0; dimensions];
        for (axis, &lever) in point_arms.iter().enumerate() {
            arms.resize(level(dimensions, axis).end, self.scale.0 * lever);
        }
        let split = largest(self.half.iter().zip(&arms).map(|(half, lever)| half * lever));
        let splits_scale =
            point_arms.first().is_some_and(|radius| self.scale.1 * radius > self.half[split] * arms[split]);
        [1.0, -1.0].map(|sign| {
            let mut node = self.clone();
            if splits_scale {
                node.scale.1 /= 2.0;
                node.scale.0 += sign * node.scale.1.copysign(self.scale.0 - self.region.pose.scale);
                return node;
            }
            node.half[split] /= 2.0;
            node.centre[split] += sign * node.half[split].copysign(self.centre[split]);
            node
        })
    }
}
