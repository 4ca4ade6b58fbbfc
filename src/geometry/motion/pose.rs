//! A single translation or rigid motion.

use crate::geometry::spatial::{
    Matrix, Vector, identity, minus, plus, squared_distance, times, unrolled, zeros,
};

/// The motion x ↦ rotation · x + shift.
#[derive(Clone, Debug)]
pub(crate) struct Pose {
    /// An orthogonal matrix, or empty for a translation.
    pub(crate) rotation: Matrix,
    pub(crate) shift: Vector,
    pub(crate) mirrored: bool,
}

impl Pose {
    /// The motion with this rotation that takes `from` to `to`.
    #[inline(always)]
    pub(crate) fn through(rotation: Matrix, mirrored: bool, from: &[f64], to: &[f64]) -> Self {
        let mut pose = Self { rotation, shift: Vector::new(), mirrored };
        pose.shift = minus(to, &pose.rotate(from));
        pose
    }

    /// The rotation as a full matrix, which is the identity for a translation.
    pub(crate) fn matrix(&self) -> Matrix {
        if self.rotation.is_empty() { identity(self.shift.len()) } else { self.rotation.clone() }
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
                let mut point = zeros(side);
                for axis in 0..side {
                    point[axis] = (0..side).map(|row| self.rotation[row * side + axis] * offset[row]).sum();
                }
                point
            },
        )
    }

    /// A bound on the chordal distance between the two rotations: the farthest apart that they put a unit
    /// vector.
    pub(crate) fn chord_to(&self, other: &Self) -> f64 {
        // That distance is the largest singular value of their difference, which the Frobenius norm bounds.
        // With equal orientations the singular values come in equal pairs, so half the squared norm is
        // enough.
        let share = if self.mirrored == other.mirrored { 0.5 } else { 1.0 };
        (share * squared_distance(&self.rotation, &other.rotation)).sqrt()
    }
}
