//! Arithmetic on short vectors and small square matrices, with fast paths for 2 and 3 dimensions.

use std::cmp::Ordering;

use smallvec::{SmallVec, smallvec};

use crate::runtime::MAX_DIMENSIONS;

/// A point or an offset. Up to three coordinates need no allocation.
pub(crate) type Vector = SmallVec<[f64; 3]>;

/// A square matrix, row after row.
pub(crate) type Matrix = SmallVec<[f64; 9]>;

/// Calls `body` with the number of dimensions. For 2 and 3 the argument is a constant, so the compiler makes
/// a copy of an inlined `body` with its loops unrolled.
#[inline(always)]
pub(crate) fn unrolled<T>(dimensions: usize, mut body: impl FnMut(usize) -> T) -> T {
    match dimensions {
        2 => body(2),
        3 => body(3),
        _ => body(dimensions),
    }
}

#[inline(always)]
fn pair(x: f64, y: f64) -> Vector {
    Vector::from_buf_and_len([x, y, 0.0], 2)
}

#[inline(always)]
fn combine(left: &[f64], right: &[f64], operation: impl Fn(f64, f64) -> f64) -> Vector {
    match (left, right) {
        (&[a, b], &[x, y]) => pair(operation(a, x), operation(b, y)),
        (&[a, b, c], &[x, y, z]) => Vector::from_buf([operation(a, x), operation(b, y), operation(c, z)]),
        _ => left.iter().zip(right).map(|(&a, &x)| operation(a, x)).collect(),
    }
}

#[inline(always)]
fn sum_over(left: &[f64], right: &[f64], term: impl Fn(f64, f64) -> f64) -> f64 {
    match (left, right) {
        (&[a, b], &[x, y]) => term(a, x) + term(b, y),
        (&[a, b, c], &[x, y, z]) => term(a, x) + term(b, y) + term(c, z),
        _ => left.iter().zip(right).fold(0.0, |sum, (&a, &x)| sum + term(a, x)),
    }
}

#[inline(always)]
pub(crate) fn plus(left: &[f64], right: &[f64]) -> Vector {
    plus_times(left, 1.0, right)
}

#[inline(always)]
pub(crate) fn minus(left: &[f64], right: &[f64]) -> Vector {
    plus_times(left, -1.0, right)
}

/// `left` + `factor` · `right`.
#[inline(always)]
pub(crate) fn plus_times(left: &[f64], factor: f64, right: &[f64]) -> Vector {
    combine(left, right, |a, x| a + factor * x)
}

#[inline(always)]
pub(crate) fn dot(left: &[f64], right: &[f64]) -> f64 {
    sum_over(left, right, |a, x| a * x)
}

#[inline(always)]
pub(crate) fn squared_distance(left: &[f64], right: &[f64]) -> f64 {
    sum_over(left, right, |a, x| (a - x) * (a - x))
}

#[inline(always)]
pub(crate) fn distance(left: &[f64], right: &[f64]) -> f64 {
    squared_distance(left, right).sqrt()
}

#[inline(always)]
pub(crate) fn length(vector: &[f64]) -> f64 {
    dot(vector, vector).sqrt()
}

#[inline(always)]
pub(crate) fn zeros(dimensions: usize) -> Vector {
    if dimensions <= 3 { Vector::from_buf_and_len([0.0; 3], dimensions) } else { smallvec![0.0; dimensions] }
}

#[inline(always)]
pub(crate) fn zero_matrix(side: usize) -> Matrix {
    if side <= 3 { Matrix::from_buf_and_len([0.0; 9], side * side) } else { smallvec![0.0; side * side] }
}

/// The volume of the ball of radius 1.
pub(crate) fn ball_volume(dimensions: usize) -> f64 {
    match dimensions {
        0 => 1.0,
        1 => 2.0,
        _ => ball_volume(dimensions - 2) * std::f64::consts::TAU / dimensions as f64,
    }
}

/// The mean of at least one point.
pub(crate) fn mean<'a>(points: impl Iterator<Item = &'a [f64]>, dimensions: usize) -> Vector {
    points.enumerate().fold(zeros(dimensions), |mean, (before, point)| {
        plus_times(&mean, 1.0 / (before + 1) as f64, &minus(point, &mean))
    })
}

/// The lowest and the highest corner of the box around the points.
pub(crate) fn bounds<'a>(points: impl Iterator<Item = &'a [f64]>, dimensions: usize) -> (Vector, Vector) {
    #[inline(always)]
    fn within<'a, const ROOM: usize>(
        points: impl Iterator<Item = &'a [f64]>,
        dimensions: usize,
    ) -> (Vector, Vector) {
        let (mut low, mut high) = ([f64::INFINITY; ROOM], [f64::NEG_INFINITY; ROOM]);
        for point in points {
            for (axis, &value) in point[..dimensions].iter().enumerate() {
                low[axis] = if value < low[axis] { value } else { low[axis] };
                high[axis] = if value > high[axis] { value } else { high[axis] };
            }
        }
        (Vector::from_slice(&low[..dimensions]), Vector::from_slice(&high[..dimensions]))
    }
    match dimensions {
        2 => within::<2>(points, 2),
        3 => within::<3>(points, 3),
        _ => within::<MAX_DIMENSIONS>(points, dimensions),
    }
}

/// The index of the first largest value, or 0 if there is none.
pub(crate) fn largest(values: impl Iterator<Item = f64>) -> usize {
    let keep = |best: (usize, f64), next: (usize, f64)| if next.1 > best.1 { next } else { best };
    values.enumerate().fold((0, f64::NEG_INFINITY), keep).0
}

/// Lexicographic order of finite vectors.
pub(crate) fn compare(left: &[f64], right: &[f64]) -> Ordering {
    left.partial_cmp(right).unwrap_or(Ordering::Equal)
}

#[inline(always)]
pub(crate) fn identity(side: usize) -> Matrix {
    let mut matrix = zero_matrix(side);
    (0..side).for_each(|axis| matrix[axis * (side + 1)] = 1.0);
    matrix
}

pub(crate) fn transpose(matrix: &[f64]) -> Matrix {
    let side = matrix.len().isqrt();
    (0..matrix.len()).map(|index| matrix[index % side * side + index / side]).collect()
}

#[inline(always)]
pub(crate) fn times(matrix: &[f64], vector: &[f64]) -> Vector {
    let row = |index| dot(&matrix[index * vector.len()..][..vector.len()], vector);
    match vector.len() {
        2 => pair(row(0), row(1)),
        3 => Vector::from_buf([row(0), row(1), row(2)]),
        side => (0..side).map(row).collect(),
    }
}

/// The product of `left` and the transpose of `right`.
pub(crate) fn times_transpose(left: &[f64], right: &[f64]) -> Matrix {
    unrolled(
        left.len().isqrt(),
        #[inline(always)]
        |side| {
            let mut product = zero_matrix(side);
            for (index, entry) in product[..side * side].iter_mut().enumerate() {
                *entry = dot(&right[index % side * side..][..side], &left[index / side * side..][..side]);
            }
            product
        },
    )
}
