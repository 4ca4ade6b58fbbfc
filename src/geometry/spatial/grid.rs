//! A uniform grid over the points of a k-d tree. It answers queries for small balls faster than the tree.

use std::ops::ControlFlow;

use super::vector::{squared_distance, unrolled};

/// The most dimensions for which a grid is built. In more, even a small ball meets too many cells.
const AXES: usize = 3;

/// A query is left to the tree if one of its runs has more points than this. A *run* is the cells that the
/// query meets in one row of the grid.
const LONGEST_RUN: usize = 24;

/// A query is left to the tree if it has more runs than this.
const MOST_RUNS: usize = 9;

/// The resolution is lowered by this factor until there are at most two cells for each point.
const COARSENING: f64 = 0.8;

/// A grid with about one point in each cell. Cells along the first axis are adjacent in memory, so a run of
/// them is one slice of points.
pub(crate) struct Grid {
    low: [f64; AXES],
    /// Cells per unit of length.
    scale: f64,
    counts: [usize; AXES],
    /// Where each cell starts in `points`, and where the last ends.
    starts: Vec<u32>,
    points: Vec<u32>,
    coordinates: Vec<f64>,
}

impl Grid {
    /// Builds the grid of points with this bounding box. Returns `None` if they have too many dimensions or
    /// no extent.
    pub(crate) fn new(coordinates: &[f64], (low, high): (&[f64], &[f64])) -> Option<Self> {
        let (dimensions, count) = (low.len(), coordinates.len() / low.len());
        let widths = std::array::from_fn(|axis| if axis < dimensions { high[axis] - low[axis] } else { 0.0 });
        let mut scale = count as f64 / widths.into_iter().fold(0.0, f64::max);
        if dimensions > AXES || !scale.is_finite() {
            return None;
        }
        let counts = |scale| widths.map(|width| (width * scale) as usize + 1);
        while counts(scale).iter().map(|&cells| cells as f64).product::<f64>() > (2 * count) as f64 {
            scale *= COARSENING;
        }
        let mut grid = Self {
            low: std::array::from_fn(|axis| low.get(axis).copied().unwrap_or(0.0)),
            scale,
            counts: counts(scale),
            starts: vec![0; counts(scale).iter().product::<usize>() + 2],
            points: vec![0; count],
            coordinates: vec![0.0; coordinates.len()],
        };
        let cell_of = |grid: &Self, point: &[f64]| {
            let axes = (0..dimensions).rev();
            axes.fold(0, |index, axis| index * grid.counts[axis] + grid.step(axis, point[axis]))
        };
        // This is a counting sort. The count of cell c is stored at c + 2, so after the prefix sums entry c +
        // 1 is the start of c. Filling the cell advances that entry to the start of c + 1.
        for point in coordinates.chunks_exact(dimensions) {
            let cell = cell_of(&grid, point);
            grid.starts[cell + 2] += 1;
        }
        (1..grid.starts.len()).for_each(|index| grid.starts[index] += grid.starts[index - 1]);
        for (index, point) in (0..).zip(coordinates.chunks_exact(dimensions)) {
            let cell = cell_of(&grid, point);
            let slot = grid.starts[cell + 1] as usize;
            grid.starts[cell + 1] += 1;
            grid.points[slot] = index;
            grid.coordinates[slot * dimensions..][..dimensions].copy_from_slice(point);
        }
        Some(grid)
    }

    /// The index along `axis` of the cell that contains a coordinate, clamped to the grid. It is monotone in
    /// the coordinate, so rounding cannot put a point outside the cells between the two ends of a query.
    #[inline(always)]
    fn step(&self, axis: usize, value: f64) -> usize {
        (((value - self.low[axis]) * self.scale) as u32 as usize).min(self.counts[axis] - 1)
    }

    /// Visits the points within `radius` of `centre` with their squared distances, until `visit` breaks.
    /// Returns `None`, before any visit, if the ball meets so much of the grid that the tree should answer.
    #[inline]
    pub(crate) fn ball(
        &self,
        centre: &[f64],
        radius: f64,
        mut visit: impl FnMut(u32, f64) -> ControlFlow<()>,
    ) -> Option<ControlFlow<()>> {
        unrolled(
            centre.len(),
            #[inline(always)]
            |dimensions| {
                let span = |axis| {
                    if axis < dimensions {
                        self.step(axis, centre[axis] - radius)..self.step(axis, centre[axis] + radius) + 1
                    } else {
                        0..1
                    }
                };
                let (xs, ys, zs) = (span(0), span(1), span(2));
                let (mut runs, mut used) = ([(0, 0); MOST_RUNS], 0);
                for z in zs {
                    for y in ys.clone() {
                        let row = (z * self.counts[1] + y) * self.counts[0];
                        let run = (self.starts[row + xs.start], self.starts[row + xs.end]);
                        *runs.get_mut(used)? =
                            Some(run).filter(|_| (run.1 - run.0) as usize <= LONGEST_RUN)?;
                        used += 1;
                    }
                }
                for &(start, end) in &runs[..used] {
                    for slot in start as usize..end as usize {
                        let point = &self.coordinates[slot * dimensions..][..dimensions];
                        let squared = squared_distance(point, &centre[..dimensions]);
                        if squared <= radius * radius && visit(self.points[slot], squared).is_break() {
                            return Some(ControlFlow::Break(()));
                        }
                    }
                }
                Some(ControlFlow::Continue(()))
            },
        )
    }
}
