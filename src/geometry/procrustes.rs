//! The rotation that best fits a covariance, with the measured error of its decomposition.

use nalgebra::{DMatrix, Matrix3};
use smallvec::smallvec;

use super::pose::{Matrix, Vector, distance, identity, length, unrolled, zero_matrix, zeros};

/// A decomposition of a 3 by 3 matrix that errs by more than this share is done again by the slower method.
const FAST_SVD_ERROR: f64 = 1e-12;

/// The solution of the orthogonal Procrustes problem for a covariance U Σ Vᵀ.
pub(super) struct BestTurn {
    pub(super) rotation: Matrix,
    /// The rows of Vᵀ, by falling singular value.
    pub(super) axes: Matrix,
    /// σ_a + σ_d for each axis a but the last, where σ_d is negated if U Vᵀ has the wrong hand.
    pub(super) stiffness: Vector,
    /// The Frobenius norm of what the decomposition misses.
    pub(super) error: f64,
}

impl BestTurn {
    #[inline(always)]
    pub(super) fn new(covariance: &[f64], dimensions: usize, mirrored: bool) -> Self {
        let hand: f64 = if mirrored { -1.0 } else { 1.0 };
        let scale: f64 =
            covariance.iter().fold(f64::MIN_POSITIVE, |most: f64, value: &f64| most.max(value.abs()));
        if let &[xx, xy, yx, yy] = covariance {
            let (along, across): (f64, f64) = (xx + hand * yy, yx - hand * xy);
            let stiffness: f64 = length(&[along / scale, across / scale]) * scale;
            let (cos, sin): (f64, f64) =
                if stiffness.is_normal() { (along / stiffness, across / stiffness) } else { (1.0, 0.0) };
            let rotation: Matrix = smallvec![cos, -hand * sin, sin, hand * cos];
            return Self { rotation, axes: identity(2), stiffness: smallvec![stiffness], error: 0.0 };
        }
        let mut scaled: Matrix = Matrix::from_slice(covariance);
        scaled.iter_mut().for_each(|value: &mut f64| *value /= scale);
        let mut svd: Svd = Svd::new(&scaled, dimensions);
        let last: usize = dimensions - 1;
        if svd.hand * hand < 0.0 {
            svd.values[last] *= -1.0;
            svd.left[last * dimensions..].iter_mut().for_each(|value: &mut f64| *value *= -1.0);
        }
        Self {
            rotation: svd.product(|_: usize| 1.0),
            stiffness: svd.values[..last]
                .iter()
                .map(|value: &f64| scale * (value + svd.values[last]))
                .collect(),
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
    hand: f64,
}

impl Svd {
    fn new(matrix: &[f64], dimensions: usize) -> Self {
        // nalgebra stores columns: it reads the transpose, and its U holds our right vectors one after another.
        if dimensions == 3
            && let nalgebra::SVD { u: Some(u), v_t: Some(v_t), singular_values } =
                Matrix3::from_column_slice(matrix).svd(true, true)
        {
            let fast: Self = Self {
                left: Matrix::from_slice(v_t.transpose().as_slice()),
                values: Vector::from_slice(singular_values.as_slice()),
                right: Matrix::from_slice(u.as_slice()),
                hand: u.determinant() * v_t.determinant(),
            };
            if fast.error(matrix) <= FAST_SVD_ERROR {
                return fast;
            }
        }
        match DMatrix::from_column_slice(dimensions, dimensions, matrix).try_svd(
            true,
            true,
            f64::EPSILON,
            100 * dimensions,
        ) {
            Some(nalgebra::SVD { u: Some(u), v_t: Some(v_t), singular_values })
                if singular_values.sum().is_finite() =>
            {
                Self {
                    left: Matrix::from_slice(v_t.transpose().as_slice()),
                    values: Vector::from_slice(singular_values.as_slice()),
                    right: Matrix::from_slice(u.as_slice()),
                    hand: (u * v_t).determinant(),
                }
            }
            // Its error is measured like any other, which leaves the bounds true and weak.
            _ => Self {
                left: identity(dimensions),
                values: zeros(dimensions),
                right: identity(dimensions),
                hand: 1.0,
            },
        }
    }

    /// U D Vᵀ for the given diagonal D.
    fn product(&self, diagonal: impl Fn(usize) -> f64) -> Matrix {
        unrolled(
            self.values.len(),
            #[inline(always)]
            |side: usize| {
                let (left, right): (&[f64], &[f64]) = (&self.left[..side * side], &self.right[..side * side]);
                let mut product: Matrix = zero_matrix(side);
                for (index, entry) in product[..side * side].iter_mut().enumerate() {
                    let term = |rank: usize| {
                        left[rank * side + index / side] * diagonal(rank) * right[rank * side + index % side]
                    };
                    *entry = (0..side).map(term).sum();
                }
                product
            },
        )
    }

    fn error(&self, matrix: &[f64]) -> f64 {
        distance(&self.product(|rank: usize| self.values[rank]), matrix)
    }
}
