//! The orthogonal Procrustes problem: the rotation that best aligns two centred sets of corresponding points.
//!
//! The solution comes from a singular value decomposition of their covariance, as in Kabsch's algorithm. The
//! error of the decomposition is measured, so that bounds derived from it stay valid.

use nalgebra::Matrix3;
use smallvec::smallvec;

use crate::geometry::spatial::{Matrix, Vector, distance, identity, length, unrolled, zero_matrix};
use crate::index::StableSort;

/// If nalgebra's decomposition of a 3 by 3 matrix, scaled to entries of at most 1, has a larger error than
/// this, the slower Jacobi method is used.
const FAST_SVD_ERROR: f64 = 1e-12;

/// The most sweeps of the Jacobi method. Whatever is still off the diagonal after them counts as error, which
/// weakens the bounds but keeps them valid.
const SWEEPS: usize = 40;

/// The solution of the orthogonal Procrustes problem for a covariance U Σ Vᵀ.
pub(crate) struct Procrustes {
    pub(crate) rotation: Matrix,
    /// The rows of Vᵀ, by falling singular value.
    pub(crate) axes: Matrix,
    /// σ_a + σ_d for each axis a but the last, where σ_d is negated if U Vᵀ has the wrong orientation. A
    /// further rotation that moves axis a by a chord c adds at least this times c² to the sum of squares.
    pub(crate) curvature: Vector,
    /// The Frobenius norm of the difference between the covariance and its computed decomposition.
    pub(crate) error: f64,
}

impl Procrustes {
    #[inline(always)]
    pub(crate) fn new(covariance: &[f64], dimensions: usize, mirrored: bool) -> Self {
        let sign = if mirrored { -1.0 } else { 1.0 };
        let scale = covariance.iter().fold(f64::MIN_POSITIVE, |most, value| most.max(value.abs()));
        // In the plane the best angle has a closed form, and no decomposition is needed.
        if let &[xx, xy, yx, yy] = covariance {
            let (along, across) = (xx + sign * yy, yx - sign * xy);
            let curvature = length(&[along / scale, across / scale]) * scale;
            let (cos, sin) =
                if curvature.is_normal() { (along / curvature, across / curvature) } else { (1.0, 0.0) };
            let rotation = smallvec![cos, -sign * sin, sin, sign * cos];
            return Self { rotation, axes: identity(2), curvature: smallvec![curvature], error: 0.0 };
        }
        let mut scaled = Matrix::from_slice(covariance);
        scaled.iter_mut().for_each(|value| *value /= scale);
        let mut svd = Svd::new(&scaled, dimensions);
        let last = dimensions - 1;
        if svd.determinant * sign < 0.0 {
            svd.values[last] *= -1.0;
            svd.left[last * dimensions..].iter_mut().for_each(|value| *value *= -1.0);
        }
        Self {
            rotation: svd.product(|_| 1.0),
            curvature: svd.values[..last].iter().map(|value| scale * (value + svd.values[last])).collect(),
            error: scale * svd.error(&scaled),
            axes: svd.right,
        }
    }
}

/// A singular value decomposition, with the singular vectors as rows.
struct Svd {
    left: Matrix,
    values: Vector,
    right: Matrix,
    /// The determinant of U Vᵀ.
    determinant: f64,
}

impl Svd {
    /// Decomposes a matrix whose entries are at most 1 in size.
    fn new(matrix: &[f64], dimensions: usize) -> Self {
        // nalgebra stores matrices by columns, so it decomposes the transpose of ours. Its U therefore holds
        // our right singular vectors, one after another.
        if dimensions == 3
            && let nalgebra::SVD { u: Some(u), v_t: Some(v_t), singular_values } =
                Matrix3::from_column_slice(matrix).svd(true, true)
        {
            let fast = Self {
                left: Matrix::from_slice(v_t.transpose().as_slice()),
                values: Vector::from_slice(singular_values.as_slice()),
                right: Matrix::from_slice(u.as_slice()),
                determinant: u.determinant() * v_t.determinant(),
            };
            if fast.error(matrix) <= FAST_SVD_ERROR {
                return fast;
            }
        }
        Self::jacobi(matrix, dimensions)
    }

    /// The two-sided Jacobi method. It is slower than nalgebra's, but stays accurate at low rank, and the
    /// covariance of only a few pairs has low rank.
    fn jacobi(matrix: &[f64], side: usize) -> Self {
        let (mut core, mut left, mut right) = (Matrix::from_slice(matrix), identity(side), identity(side));
        // Applies a Givens rotation to two rows, given the strides (side, 1), or to two columns, given (1,
        // side).
        let rotate = |matrix: &mut [f64], (p, q), (across, along), angle: f64| {
            let (sin, cos) = angle.sin_cos();
            for index in 0..side {
                let (p, q) = (p * across + index * along, q * across + index * along);
                (matrix[p], matrix[q]) =
                    (cos * matrix[p] + sin * matrix[q], cos * matrix[q] - sin * matrix[p]);
            }
        };
        let slope = |rise: f64, run: f64| if rise == 0.0 { 0.0 } else { (rise / run).atan() };
        for _ in 0..SWEEPS {
            let mut is_diagonal = true;
            for (p, q) in (0..side).flat_map(|p| (p + 1..side).map(move |q| (p, q))) {
                let [a, b, c, d] =
                    [p * side + p, p * side + q, q * side + p, q * side + q].map(|at| core[at]);
                if b.abs().max(c.abs()) > 2.0 * f64::EPSILON {
                    is_diagonal = false;
                    let (difference, sum) = (slope(c - b, a + d), slope(c + b, a - d));
                    rotate(&mut core, (p, q), (side, 1), (sum + difference) / 2.0);
                    rotate(&mut left, (p, q), (side, 1), (sum + difference) / 2.0);
                    rotate(&mut core, (p, q), (1, side), (sum - difference) / 2.0);
                    rotate(&mut right, (p, q), (side, 1), (sum - difference) / 2.0);
                }
            }
            if is_diagonal {
                break;
            }
        }
        let value = |axis| core[axis * (side + 1)];
        let mut order: Vec<_> = (0..side).collect();
        order.stable_sort_by(|&a, &b| value(b).abs().total_cmp(&value(a).abs()));
        let mut svd =
            Self { left: Matrix::new(), values: Vector::new(), right: Matrix::new(), determinant: 1.0 };
        for axis in order {
            let sign = value(axis).signum();
            svd.left.extend(left[axis * side..][..side].iter().map(|entry| sign * entry));
            svd.values.push(value(axis).abs());
            svd.right.extend_from_slice(&right[axis * side..][..side]);
            svd.determinant *= sign;
        }
        svd
    }

    /// U D Vᵀ for the given diagonal D.
    fn product(&self, diagonal: impl Fn(usize) -> f64) -> Matrix {
        unrolled(
            self.values.len(),
            #[inline(always)]
            |side| {
                let (left, right) = (&self.left[..side * side], &self.right[..side * side]);
                let mut product = zero_matrix(side);
                for (index, entry) in product[..side * side].iter_mut().enumerate() {
                    let term = |rank| {
                        left[rank * side + index / side] * diagonal(rank) * right[rank * side + index % side]
                    };
                    *entry = (0..side).map(term).sum();
                }
                product
            },
        )
    }

    fn error(&self, matrix: &[f64]) -> f64 {
        distance(&self.product(|rank| self.values[rank]), matrix)
    }
}
