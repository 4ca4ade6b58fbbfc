//! The points of `find`: one file's columns, weights and kept rows.

use std::cmp::Ordering;

use super::job::Job;
use crate::args::Keep;
use crate::failure::Failure;
use crate::read::plain::Plain;
use crate::read::{Convert, Fault, Row, Table};

/// A file of points whose columns are chosen.
pub struct PointFile {
    pub table: Table,
    pub is_pattern: bool,
    pub axes: Vec<usize>,
    pub weight: Option<usize>,
    /// The rows to keep, and the column that ranks them.
    pub keep: Option<(Keep, usize)>,
}

/// The rows that are used, in the order of the file, repeats included.
pub struct Points<T> {
    pub coordinates: Vec<T>,
    pub weights: Option<Vec<u64>>,
    /// Under `--keep`, the places of these rows among those read.
    kept: Option<Vec<usize>>,
}

/// Reads the coordinate of a row on an axis, from a column.
pub type Coordinate<'a, T> = &'a mut dyn FnMut(&Row, usize, usize) -> Result<T, Fault>;

/// The value by which `--keep` ranks a row: as a float, then as an integer (0 if it is none), which tells
/// apart large integers that round to the same float.
type Rank = (f64, i128);

impl PointFile {
    /// Reads the rows. `plain` parses coordinates on the fast path and `coordinate` on the general one, so
    /// the two must agree wherever `plain` gives a value.
    pub fn read<T: Copy + Default + PartialOrd + Send>(
        &mut self,
        plain: &impl Plain<T>,
        coordinate: Coordinate<T>,
    ) -> Result<Points<T>, Failure> {
        let ranking = self.keep.as_ref().map(|(_, column)| *column);
        let wanted: Vec<_> = self.axes.iter().copied().chain(self.weight).chain(ranking).collect();

        let (mut weights, mut ranks) = (Vec::new(), Vec::new());
        let convert: Convert<T> = &mut |row, coordinates| {
            for (axis, column) in self.axes.iter().enumerate() {
                coordinates.push(coordinate(row, axis, *column)?);
            }
            let weight = self.weight.map(|column| row.integer(column, 1..=u64::MAX)).transpose()?;
            if let Some(column) = ranking {
                ranks.push((row.real(column)?, row.number(column)?.to_integer().unwrap_or(0)));
                row.holds(2 * size_of::<Rank>() as u64);
            }
            weights.extend(weight);
            Ok(())
        };
        let coordinates = if wanted == self.axes {
            self.table.read_fast(&wanted, plain, convert)?
        } else {
            self.table.read(&wanted, convert)?
        };
        if self.is_pattern && coordinates.is_empty() {
            return Err(self.table.error("the pattern is empty: it has no sound row of data").into());
        }
        let points = Points { coordinates, weights: self.weight.map(|_| weights), kept: None };
        Ok(match &self.keep {
            Some((keep, _)) => points.keep(keep, &ranks, self.axes.len()),
            None => points,
        })
    }

    /// Says what was read. `distinct` counts the points without repeats.
    pub fn report<T>(&self, job: &Job, points: &Points<T>, distinct: usize, mut remarks: Vec<String>) {
        let rows = points.coordinates.len() / self.axes.len().max(1);
        if let Some((keep, column)) = &self.keep {
            let end = if keep.greatest { "greatest" } else { "least" };
            remarks.insert(0, format!("{rows} kept for the {end} {:?}", self.table.label(*column)));
        }
        job.report(&self.table, &self.axes, rows - distinct, remarks);
    }

    /// The 1-based data row in the file of each of `points`.
    pub fn data_rows<T>(&self, points: &Points<T>) -> Vec<u64> {
        let read: Vec<_> = self.table.data_rows().collect();
        match &points.kept {
            Some(kept) => kept.iter().map(|place| read[*place]).collect(),
            None => read,
        }
    }
}

impl<T: Copy + PartialOrd> Points<T> {
    /// Applies `--keep`. Ties in rank are broken by coordinates and weight, so that the order of the rows
    /// makes no difference.
    fn keep(self, keep: &Keep, ranks: &[Rank], dimensions: usize) -> Self {
        let point = |row| &self.coordinates[row * dimensions..][..dimensions];
        let weight = |row| self.weights.as_ref().map(|weights| weights[row]);
        let mut kept: Vec<_> = (0..ranks.len()).collect();
        if keep.rows.get() < kept.len() {
            kept.select_nth_unstable_by(keep.rows.get(), |&a, &b| {
                let (first, second) = if keep.greatest { (b, a) } else { (a, b) };
                let order = (ranks[first], point(a), weight(a), a).partial_cmp(&(
                    ranks[second],
                    point(b),
                    weight(b),
                    b,
                ));
                order.unwrap_or(Ordering::Equal)
            });
            kept.truncate(keep.rows.get());
            kept.sort_unstable();
        }
        Self {
            coordinates: kept.iter().flat_map(|row| point(*row)).copied().collect(),
            weights: self.weights.as_ref().map(|_| kept.iter().filter_map(|row| weight(*row)).collect()),
            kept: Some(kept),
        }
    }
}
