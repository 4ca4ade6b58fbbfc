//! Puts points in the order of a k-d tree.

use super::vector::{bounds, largest, minus};
use crate::runtime::both;

/// The most points in a leaf. Scanning this many costs about as much as one more level.
pub(crate) const LEAF: usize = 12;

/// Subtrees of more points than this are built in parallel.
const PARALLEL_BUILD: usize = 1 << 15;

/// The axis along which a box is widest.
pub(crate) fn widest(low: &[f64], high: &[f64]) -> usize {
    largest(minus(high, low).into_iter())
}

/// Partitions the points at the median of their widest axis, and recurses into both halves. `origins` is
/// permuted along with the points, and `keys` is scratch space.
pub(crate) fn arrange(coordinates: &mut [f64], origins: &mut [u32], keys: &mut [f64], dimensions: usize) {
    let count = origins.len();
    if count <= LEAF {
        return;
    }
    let (low, high) = bounds(coordinates.chunks_exact(dimensions), dimensions);
    let (axis, middle) = (widest(&low, &high), count / 2);
    for (key, point) in keys.iter_mut().zip(coordinates.chunks_exact(dimensions)) {
        *key = point[axis];
    }
    let median = *keys.select_nth_unstable_by(middle, f64::total_cmp).1;
    // The first pass moves the points below the median to the front. The second fills the rest of the lower
    // half with points equal to it. Every point is swapped, to avoid an unpredictable branch.
    let mut filled = 0;
    for ties in [false, true] {
        let start = filled;
        for index in start..count {
            if filled == middle {
                break;
            }
            let key = coordinates[index * dimensions + axis];
            for offset in 0..dimensions {
                coordinates.swap(filled * dimensions + offset, index * dimensions + offset);
            }
            origins.swap(filled, index);
            filled += usize::from((key < median) | (ties & (key == median)));
        }
    }
    let points = coordinates.split_at_mut(middle * dimensions);
    let origins = origins.split_at_mut(middle);
    let keys = keys.split_at_mut(middle);
    let mut lower = || arrange(points.0, origins.0, keys.0, dimensions);
    let mut upper = || arrange(points.1, origins.1, keys.1, dimensions);
    if count > PARALLEL_BUILD {
        both(&mut lower, &mut upper);
    } else {
        lower();
        upper();
    }
}
