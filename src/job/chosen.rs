//! The points of one table, and the choice of some of them.

use std::cmp::Ordering;

use super::values::Keep;

/// The rows that are used, in the order of the table, repeats included.
#[derive(Clone, Default)]
pub struct Chosen {
    /// The coordinates for exact matching, in steps of the grid if there is one. Either these or the `reals` are empty.
    pub integers: Vec<i64>,
    pub reals: Vec<f64>,
    pub dimensions: usize,
    pub(super) weights: Option<Vec<u64>>,
    /// Empty unless `--keep` is given.
    pub(super) ranks: Vec<Rank>,
    /// After a selection, the places of these rows among those read.
    pub(super) places: Option<Vec<usize>>,
}

/// The value by which `--keep` ranks a row: as a float, then as an integer (0 if it is none), which tells
/// apart large integers that round to the same float.
pub(super) type Rank = (f64, i128);

impl Chosen {
    pub fn len(&self) -> usize {
        (self.integers.len() + self.reals.len()) / self.dimensions
    }

    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// The real coordinates of a row.
    pub fn point(&self, row: usize) -> &[f64] {
        self.row_of(&self.reals, row)
    }

    fn row_of<'a, T>(&self, coordinates: &'a [T], row: usize) -> &'a [T] {
        coordinates.get(row * self.dimensions..(row + 1) * self.dimensions).unwrap_or_default()
    }

    /// The place of a row among those that were read.
    pub fn place(&self, row: usize) -> usize {
        self.places.as_ref().map_or(row, |places| places[row])
    }

    pub fn select(&self, rows: &[usize]) -> Self {
        Self {
            integers: rows.iter().flat_map(|row| self.row_of(&self.integers, *row)).copied().collect(),
            reals: rows.iter().flat_map(|row| self.point(*row)).copied().collect(),
            dimensions: self.dimensions,
            weights: self.weights.as_ref().map(|weights| rows.iter().map(|row| weights[*row]).collect()),
            ranks: rows.iter().filter_map(|row| self.ranks.get(*row)).copied().collect(),
            places: Some(rows.iter().map(|row| self.place(*row)).collect()),
        }
    }

    /// Applies `--keep`. Ties in rank are broken by coordinates and weight, so that the order of the rows
    /// makes no difference.
    pub(super) fn keep(&self, keep: &Keep) -> Self {
        let weight = |row: usize| self.weights.as_ref().map(|weights| weights[row]);
        let tie = |row| (self.row_of(&self.integers, row), self.point(row), weight(row), row);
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
