//! A set of integer points, sorted and moved into the corner of its bounding box.

use crate::index::radix;
use crate::index::sort_by;
use crate::runtime::{Limit, MAX_DIMENSIONS, MAX_POINTS, Result, ensure};

#[derive(Clone, Debug)]
pub(super) struct Points {
    /// The least coordinate on each axis.
    pub(super) corner: Vec<i64>,
    /// The greatest coordinate on each axis, less the least.
    pub(super) extents: Vec<u64>,
    /// The distinct points less the corner, in lexicographic order.
    pub(super) offsets: Vec<u64>,
}

impl Points {
    pub(super) fn new(coordinates: &[i64], dimensions: usize) -> Result<Self> {
        Self::count(coordinates, dimensions)?;
        let bounds = |axis| {
            let widen =
                |(low, high): (i64, i64), point: &[i64]| (low.min(point[axis]), high.max(point[axis]));
            let (low, high) = coordinates.chunks_exact(dimensions).fold((i64::MAX, i64::MIN), widen);
            (low, high.abs_diff(low))
        };
        let (corner, extents): (Vec<_>, Vec<_>) = (0..dimensions).map(bounds).unzip();
        let offsets = match dimensions {
            1 => sorted_rows::<1>(coordinates, &corner, extents[0]),
            2 => sorted_rows::<2>(coordinates, &corner, extents[0]),
            3 => sorted_rows::<3>(coordinates, &corner, extents[0]),
            _ => {
                let mut rows: Vec<_> = coordinates.chunks_exact(dimensions).collect();
                sort_by(&mut rows, Ord::cmp);
                rows.dedup();
                rows.into_iter().flat_map(|row| offsets_of(row, &corner)).collect()
            }
        };
        Ok(Self { corner, extents, offsets })
    }

    /// The number of rows, if the coordinates make whole points within the limits.
    pub(super) fn count(coordinates: &[i64], dimensions: usize) -> Result<usize> {
        Limit::Dimensions.check(dimensions as u128, MAX_DIMENSIONS as u128)?;
        check_whole(coordinates, dimensions)?;
        let count = coordinates.len() / dimensions;
        Limit::Points.check(count as u128, MAX_POINTS as u128).map(|()| count)
    }

    pub(super) fn dimensions(&self) -> usize {
        self.corner.len()
    }

    pub(super) fn len(&self) -> usize {
        self.offsets.len() / self.dimensions()
    }

    /// The place in the order of a point of this set.
    pub(super) fn rank(&self, point: &[i64]) -> usize {
        let (mut low, mut high) = (0, self.len());
        while high - low > 1 {
            let middle = low.midpoint(high);
            let row = &self.offsets[middle * point.len()..][..point.len()];
            if offsets_of(point, &self.corner).lt(row.iter().copied()) { high = middle } else { low = middle }
        }
        low
    }
}

pub(crate) fn check_whole(coordinates: &[i64], dimensions: usize) -> Result<()> {
    ensure!(
        dimensions != 0 && coordinates.len().is_multiple_of(dimensions),
        "{} coordinates do not make points of {dimensions} dimensions",
        coordinates.len()
    );
    Ok(())
}

fn offsets_of(point: &[i64], corner: &[i64]) -> impl Iterator<Item = u64> {
    point.iter().zip(corner).map(|(coordinate, least)| coordinate.abs_diff(*least))
}

/// The distinct rows less the corner, in order. `extent` is that of the first axis.
fn sorted_rows<const D: usize>(coordinates: &[i64], corner: &[i64], extent: u64) -> Vec<u64> {
    let (points, _) = coordinates.as_chunks();
    let corner: [i64; D] = std::array::from_fn(|axis| corner[axis]);
    let row = |point: &[i64; D]| -> [u64; D] {
        std::array::from_fn(|axis| point[axis].wrapping_sub(corner[axis]) as u64)
    };
    let mut rows = radix::sorted(points.iter().map(row), extent);
    rows.dedup();
    rows.into_flattened()
}
