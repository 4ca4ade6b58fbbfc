//! The points of one file, and the choice of some of them.

use std::cmp::Ordering;

use crate::args::Keep;

/// The rows that are used, in the order of the file, repeats included.
#[derive(Clone)]
pub struct Points<T> {
    pub coordinates: Vec<T>,
    pub dimensions: usize,
    pub weights: Option<Vec<u64>>,
    /// Empty unless `--keep` is given.
    pub ranks: Vec<Rank>,
    /// After a selection, the places of these rows among those read.
    pub places: Option<Vec<usize>>,
}

/// The value by which `--keep` ranks a row: as a float, then as an integer (0 if it is none), which tells
/// apart large integers that round to the same float.
pub type Rank = (f64, i128);

impl<T> Points<T> {
    pub fn len(&self) -> usize {
        self.coordinates.len() / self.dimensions
    }

    pub fn point(&self, row: usize) -> &[T] {
        &self.coordinates[row * self.dimensions..][..self.dimensions]
    }

    /// The place of a row among those that were read.
    pub fn place(&self, row: usize) -> usize {
        self.places.as_ref().map_or(row, |places| places[row])
    }
}

impl<T: Copy + PartialOrd> Points<T> {
    pub fn select(&self, rows: &[usize]) -> Self {
        Self {
            coordinates: rows.iter().flat_map(|row| self.point(*row)).copied().collect(),
            dimensions: self.dimensions,
            weights: self.weights.as_ref().map(|weights| rows.iter().map(|row| weights[*row]).collect()),
            ranks: rows.iter().filter_map(|row| self.ranks.get(*row)).copied().collect(),
            places: Some(rows.iter().map(|row| self.place(*row)).collect()),
        }
    }

    /// Applies `--keep`. Ties in rank are broken by coordinates and weight, so that the order of the rows
    /// makes no difference.
    pub fn keep(&self, keep: &Keep) -> Self {
        let tie = |row| (self.point(row), self.weights.as_ref().map(|weights| weights[row]), row);
        let mut kept: Vec<_> = (0..self.len()).collect();
        if keep.rows.get() < kept.len() {
            kept.select_nth_unstable_by(keep.rows.get(), |&a, &b| {
                let (first, second) = if keep.greatest { (b, a) } else { (a, b) };
                (self.ranks[first], tie(a))
                    .partial_cmp(&(self.ranks[second], tie(b)))
                    .unwrap_or(Ordering::Equal)
            });
            kept.truncate(keep.rows.get());
            kept.sort_unstable();
        }
        self.select(&kept)
    }
}
