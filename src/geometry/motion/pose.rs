//! A single translation, rigid motion or similarity.

use std::array::from_fn;

use crate::geometry::limits::angle_of;
use crate::geometry::problem::Problem;
use crate::geometry::spatial::{
    Matrix, Vector, distance, dot, identity, minus, plus, plus_times, squared_distance, times, transpose,
    unrolled, zeros,
};

/// The motion x ↦ rotation · x + shift.
#[derive(Clone, Debug)]
pub(crate) struct Pose {
    /// An orthogonal matrix times the scale, or empty for a translation.
    pub(crate) rotation: Matrix,
    pub(crate) scale: f64,
    pub(crate) shift: Vector,
    pub(crate) mirrored: bool,
}

impl Pose {
    /// The motion with this rotation that takes `from` to `to`.
    #[inline(always)]
    pub(crate) fn through(rotation: Matrix, mirrored: bool, from: &[f64], to: &[f64]) -> Self {
        let mut pose = Self { rotation, scale: 1.0, shift: Vector::new(), mirrored };
        pose.shift = minus(to, &pose.rotate(from));
        pose
    }

    /// The pose with this orthogonal matrix and scale that takes `from` to `to`. An empty matrix is the identity.
    pub(crate) fn scaled(rotation: Matrix, scale: f64, mirrored: bool, from: &[f64], to: &[f64]) -> Self {
        let mut matrix = if rotation.is_empty() { identity(from.len()) } else { rotation };
        matrix.iter_mut().for_each(|entry| *entry *= scale);
        Self { scale, ..Self::through(matrix, mirrored, from, to) }
    }

    pub(crate) fn angle(&self) -> Option<f64> {
        angle_of(&self.rotation, self.scale, self.mirrored)
    }

    /// Whether a row may have this motion: it is within the limits on the shift and the angle, or within their slack.
    #[inline]
    pub(crate) fn is_allowed(&self, problem: &Problem) -> bool {
        problem.limits.as_ref().is_none_or(|limits| {
            limits.may_allow((&self.shift, limits.slack.0), (self.angle(), limits.slack.1))
        })
    }

    /// The rotation alone as a full matrix, which is the identity for a translation.
    pub(crate) fn matrix(&self) -> Matrix {
        if self.rotation.is_empty() {
            identity(self.shift.len())
        } else {
            self.rotation.iter().map(|entry| entry / self.scale).collect()
        }
    }

    #[inline(always)]
    pub(crate) fn rotate(&self, offset: &[f64]) -> Vector {
        if self.rotation.is_empty() { Vector::from_slice(offset) } else { times(&self.rotation, offset) }
    }

    #[inline(always)]
    pub(crate) fn apply(&self, point: &[f64]) -> Vector {
        if self.rotation.is_empty() {
            plus(point, &self.shift)
        } else {
            plus(&times(&self.rotation, point), &self.shift)
        }
    }

    /// Calls `visit` with the index and the image of each of the points, until it returns false. This is far quicker than
    /// [`apply`](Self::apply) for each.
    #[inline(always)]
    pub(crate) fn all_images(&self, coordinates: &[f64], mut visit: impl FnMut(u32, &[f64]) -> bool) -> bool {
        #[inline(always)]
        fn in_registers<const D: usize>(
            pose: &Pose,
            coordinates: &[f64],
            mut visit: impl FnMut(u32, &[f64]) -> bool,
        ) -> bool {
            let matrix = if pose.rotation.is_empty() { identity(D) } else { pose.rotation.clone() };
            let rows: [[f64; D]; D] = from_fn(|row| from_fn(|column| matrix[row * D + column]));
            let shift: [f64; D] = from_fn(|axis| pose.shift[axis]);
            for (index, point) in coordinates.as_chunks::<D>().0.iter().enumerate() {
                if !visit(index as u32, &from_fn::<_, D, _>(|axis| dot(&rows[axis], point) + shift[axis])) {
                    return false;
                }
            }
            true
        }
        match self.shift.len() {
            2 => in_registers::<2>(self, coordinates, visit),
            3 => in_registers::<3>(self, coordinates, visit),
            side => (0..)
                .zip(coordinates.chunks_exact(side))
                .all(|(index, point)| visit(index, &self.apply(point))),
        }
    }

    /// The point that the motion takes to `image`.
    pub(crate) fn apply_inverse(&self, image: &[f64]) -> Vector {
        let offset = minus(image, &self.shift);
        if self.rotation.is_empty() {
            return offset;
        }
        unrolled(
            image.len(),
            #[inline(always)]
            |side| {
                let rows = self.rotation[..side * side].chunks_exact(side);
                let point = rows
                    .zip(&offset[..side])
                    .fold(zeros(side), |sum, (row, &part)| plus_times(&sum, part, row));
                if self.scale == 1.0 { point } else { plus_times(&zeros(side), self.scale.powi(-2), &point) }
            },
        )
    }

    /// The inverse of a motion without a scale.
    pub(crate) fn inverse(&self) -> Self {
        Self::through(transpose(&self.rotation), self.mirrored, &self.shift, &zeros(self.shift.len()))
    }

    /// A bound on how far apart the two motions put a point within `radius` of the origin.
    pub(crate) fn distance_to(&self, other: &Self, radius: f64) -> f64 {
        distance(&self.shift, &other.shift) + self.chord_to(other) * radius
    }

    /// A bound on the chordal distance between the two rotations, with their scales: the farthest apart that they put
    /// a unit vector.
    pub(crate) fn chord_to(&self, other: &Self) -> f64 {
        // That distance is the largest singular value of their difference, which the Frobenius norm bounds.
        // With equal orientations the largest comes twice, except on a line, so half the squared norm is
        // enough.
        let share = if self.mirrored == other.mirrored && self.shift.len() > 1 { 0.5 } else { 1.0 };
        (share * squared_distance(&self.rotation, &other.rotation)).sqrt()
    }
}
