//! Finds the repeated points of a table.

use super::kd_tree::KdTree;
use super::vector::{compare, minus};
use crate::index::sort_by;

/// The first coordinate of a row, which decides most comparisons, and the number of the row.
type Keyed = (f64, u32);

/// The rows of a table, sorted so that equal points are adjacent. A *run* is all the rows of one point.
pub(crate) struct Distinct<'a> {
    coordinates: &'a [f64],
    dimensions: usize,
    sorted: Vec<Keyed>,
    /// Where each run starts, and where the last ends.
    starts: Vec<u32>,
}

impl<'a> Distinct<'a> {
    /// Rows of different `classes` are different points. That slice may be empty.
    pub(crate) fn new(coordinates: &'a [f64], dimensions: usize, classes: &[u32]) -> Self {
        let class = |row| classes.get(row as usize);
        let point = |row| &coordinates[row as usize * dimensions..][..dimensions];
        let by_point = |a: &Keyed, b: &Keyed| {
            a.0.total_cmp(&b.0)
                .then_with(|| compare(point(a.1), point(b.1)).then(class(a.1).cmp(&class(b.1))))
        };
        let by_row = |a: &Keyed, b: &Keyed| by_point(a, b).then(a.1.cmp(&b.1));
        // Adding zero turns -0 into 0.
        let mut sorted: Vec<_> =
            coordinates.iter().step_by(dimensions).map(|first| first + 0.0).zip(0..).collect();
        // The row breaks every tie, so the order does not depend on the threads.
        sort_by(&mut sorted, by_row);
        let is_start =
            |&at: &usize| at == 0 || at == sorted.len() || by_point(&sorted[at - 1], &sorted[at]).is_ne();
        let starts: Vec<_> = (0..=sorted.len()).filter(is_start).map(|at| at as u32).collect();
        Self { coordinates, dimensions, sorted, starts }
    }

    pub(crate) fn first_row(&self, run: u32) -> u32 {
        self.sorted[self.starts[run as usize] as usize].1
    }

    pub(crate) fn rows(&self, run: u32) -> impl Iterator<Item = usize> {
        (self.starts[run as usize]..self.starts[run as usize + 1])
            .map(|at| self.sorted[at as usize].1 as usize)
    }

    pub(crate) fn points(&self) -> impl Iterator<Item = &[f64]> {
        (0..self.starts.len() as u32 - 1)
            .map(|run| &self.coordinates[self.first_row(run) as usize * self.dimensions..][..self.dimensions])
    }

    /// Builds the k-d tree of the distinct points, relative to `origin`. Also returns the run of each of its
    /// points.
    pub(crate) fn index(&self, origin: &[f64]) -> (KdTree, Vec<u32>) {
        let mut centred = Vec::with_capacity(self.coordinates.len());
        self.points().for_each(|point| centred.extend_from_slice(&minus(point, origin)));
        KdTree::new(centred, self.dimensions)
    }
}
