//! A uniform grid over the points of a tree, which answers queries for small balls in fewer steps.

use std::ops::ControlFlow;

use super::vector::{squared_distance, unrolled};

/// The most axes of a grid. Beyond them a small ball meets too many boxes.
const AXES: usize = 3;

/// A query that meets a row of boxes with more points than this goes to the tree.
const LONGEST_RUN: usize = 24;

/// A query that meets more rows of boxes than this goes to the tree.
const MOST_RUNS: usize = 9;

/// The resolution is lowered by this factor until there are at most two cells for each point.
const COARSENING: f64 = 0.8;

/// About one point to a box, with the boxes along the first axis adjacent in memory.
pub(crate) struct Grid {
    low: [f64; AXES],
    /// Boxes per unit of length.
    scale: f64,
    counts: [usize; AXES],
    /// Where each box starts in `points`, and where the last ends.
    starts: Vec<u32>,
    points: Vec<u32>,
    coordinates: Vec<f64>,
}

impl Grid {
    /// The grid of the points within a box, if they have few enough dimensions and any extent.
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
        // A counting sort, with the counts two places on, so that filling the boxes leaves their starts.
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

    /// The box of a coordinate, or the nearest box. It never falls as the coordinate rises.
    #[inline(always)]
    fn step(&self, axis: usize, value: f64) -> usize {
        (((value - self.low[axis]) * self.scale) as u32 as usize).min(self.counts[axis] - 1)
    }

    /// Visits the points within `radius` of `centre` with their squared distances, until `visit` breaks.
    /// `None`, before any visit, if the ball meets too much of the grid.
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
