//! Boxes in coordinates for the motions of a region.
//!
//! The coordinates are the pivot's offset, and then an angle for each plane (a, b), a < b, of the region's
//! axes. The planes with the same a form a level: their angles are spherical coordinates for where axis a
//! goes, and they leave the axes before it alone. The last plane turns first.

use std::f64::consts::{FRAC_PI_2, PI, SQRT_2};
use std::ops::Range;

use smallvec::{SmallVec, smallvec};

use crate::geometry::motion::pose::Pose;
use crate::geometry::motion::region::{Region, Turn};
use crate::geometry::problem::Problem;
use crate::geometry::spatial::vector::{
    Vector, dot, largest, length, minus, plus, times, times_transpose, transpose,
};

/// A bound on the rounding error of a chord between two rotations.
const CHORD_NOISE: f64 = 256.0 * f64::EPSILON;

type Coordinates = SmallVec<[f64; 6]>;

/// The motions whose coordinates are each within `half` of `centre`.
#[derive(Clone)]
pub(super) struct Cell<'a> {
    region: &'a Region,
    centre: Coordinates,
    half: Coordinates,
}

/// Which coordinates are the angles of a level.
fn level(dimensions: usize, axis: usize) -> Range<usize> {
    let start = dimensions + axis * (2 * dimensions - axis - 1) / 2;
    start..start + dimensions - axis - 1
}

/// For each level, how far a pattern point is from the flat that the level's angles leave in place.
pub(super) fn levers(region: &Region, point: &[f64]) -> Vector {
    let Some(turn) = &region.turn else { return Vector::new() };
    let parts = times(&turn.axes, &minus(point, &region.pivot));
    (0..turn.chords.len()).map(|axis| length(&parts[axis..])).collect()
}

/// The side of the cubes whose centres make the net under translation.
pub(super) fn mesh(problem: &Problem) -> f64 {
    2.0 * (problem.radii.fine - problem.radii.noise) / (problem.dimensions as f64).sqrt()
}

impl<'a> Cell<'a> {
    /// A cell that holds the whole region.
    pub(super) fn around(problem: &Problem, region: &'a Region) -> Self {
        let dimensions = problem.dimensions;
        let mut cell =
            Self { region, centre: smallvec![0.0; dimensions], half: smallvec![region.drift; dimensions] };
        let Some(turn) = &region.turn else {
            if problem.cover {
                cell.align(mesh(problem), problem.radii.noise);
            }
            return cell;
        };
        // An axis is off by its own angle, and by those of the levels before it.
        let mut earlier = 0.0;
        for (axis, &chord) in turn.chords.iter().enumerate() {
            let angle = earlier + if chord < SQRT_2 { 2.0 * (chord / 2.0).asin() } else { PI };
            earlier += angle;
            // The plane that turns first goes all the way round, and the others from pole to pole.
            cell.half.extend((axis + 2..dimensions).map(|_| angle.min(FRAC_PI_2)));
            cell.half.push(if angle < FRAC_PI_2 { angle } else { PI });
        }
        cell.centre.resize(cell.half.len(), 0.0);
        cell
    }

    /// Widens a cell of shifts so that halving it ends in the cubes of one grid, whatever the region.
    fn align(&mut self, mesh: f64, noise: f64) {
        let cubes = ((2.0 * (self.region.drift + noise) / mesh).ceil() as u64 + 1).next_power_of_two();
        for (axis, shift) in self.region.pose.shift.iter().enumerate() {
            let first = ((shift - self.region.drift - noise) / mesh).floor();
            self.half[axis] = cubes as f64 * mesh / 2.0;
            self.centre[axis] = first * mesh + self.half[axis] - shift;
        }
    }

    fn dimensions(&self) -> usize {
        self.region.pivot.len()
    }

    /// Whether the cell, whose centre is `pose`, has no motion in common with the region.
    pub(super) fn is_outside(&self, pose: &Pose, noise: f64) -> bool {
        let dimensions = self.dimensions();
        let gap = |axis: usize| (self.centre[axis].abs() - self.half[axis]).max(0.0).powi(2);
        // Up to three dimensions a rotation moves one plane only, and the chord is exact.
        (0..dimensions).map(gap).sum::<f64>().sqrt() > self.region.drift + noise
            || (dimensions <= 3
                && pose.chord_to(&self.region.pose) > self.region.chord() + self.angle() + CHORD_NOISE)
    }

    /// A bound on the angle between the centre's rotation and any other of the cell.
    fn angle(&self) -> f64 {
        match self.half[self.dimensions()..] {
            // In space the three axes of rotation are orthogonal, but for the sine of the middle angle.
            [outer, middle, inner] => {
                let sine = (self.centre[4].abs() + middle).min(1.0);
                (outer * outer + middle * middle + inner * inner + 2.0 * outer * inner * sine).sqrt()
            }
            ref angles => angles.iter().sum(),
        }
    }

    /// A region that holds the cell, whose centre is `pose`.
    pub(super) fn region(&self, pose: &Pose) -> Region {
        Region::ball(
            pose.clone(),
            self.region.pivot.clone(),
            (length(&self.half[..self.dimensions()]), self.angle()),
        )
    }

    /// The motion at the centre.
    pub(super) fn pose(&self) -> Pose {
        let Region { pose, pivot, turn, .. } = self.region;
        let dimensions = self.dimensions();
        let Some(Turn { axes, .. }) = turn else {
            return Pose { shift: plus(&pose.shift, &self.centre), ..pose.clone() };
        };
        let mut turned = axes.clone();
        for a in (0..dimensions - 1).rev() {
            for (b, &angle) in (a + 1..dimensions).zip(&self.centre[level(dimensions, a)]).rev() {
                let (sin, cos) = angle.sin_cos();
                for column in 0..dimensions {
                    let (x, y) = (turned[a * dimensions + column], turned[b * dimensions + column]);
                    turned[a * dimensions + column] = cos * x - sin * y;
                    turned[b * dimensions + column] = sin * x + cos * y;
                }
            }
        }
        let rotation = times_transpose(&times_transpose(&pose.rotation, axes), &transpose(&turned));
        Pose::through(rotation, pose.mirrored, pivot, &plus(&pose.apply(pivot), &self.centre[..dimensions]))
    }

    /// For a point with these levers, a bound on its distance from its image under the centre's motion.
    pub(super) fn play(&self) -> impl Fn(&[f64]) -> f64 + use<> {
        let dimensions = self.dimensions();
        let drift = length(&self.half[..dimensions]);
        let levels = if self.region.turn.is_some() { dimensions - 1 } else { 0 };
        let angles: Vector = (0..levels).map(|axis| length(&self.half[level(dimensions, axis)])).collect();
        let whole = self.angle();
        move |levers| match levers.first() {
            Some(radius) => drift + dot(&angles, levers).min(whole * radius),
            None => drift,
        }
    }

    /// Halves the cell along the coordinate that most moves a point with these levers. The half nearer to
    /// the region's own pose comes last.
    pub(super) fn halves(&self, point_levers: &[f64]) -> [Self; 2] {
        let dimensions = self.dimensions();
        let mut levers: Coordinates = smallvec![1.0; dimensions];
        for (axis, &lever) in point_levers.iter().enumerate() {
            levers.resize(level(dimensions, axis).end, lever);
        }
        let split = largest(self.half.iter().zip(&levers).map(|(half, lever)| half * lever));
        [1.0, -1.0].map(|side| {
            let mut cell = self.clone();
            cell.half[split] /= 2.0;
            cell.centre[split] += side * cell.half[split].copysign(self.centre[split]);
            cell
        })
    }
}
