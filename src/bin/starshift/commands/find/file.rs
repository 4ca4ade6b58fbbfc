//! Reading the points of one file, and saying what was read.

use super::cells::Cells;
use super::points::{Points, Rank};
use super::roles::Roles;
use crate::args::Find;
use crate::commands::job::Job;
use crate::failure::Failure;
use crate::read::plain::Plain;
use crate::read::{Convert, Fault, Row, Table};

/// A file of points whose columns are chosen.
pub struct PointFile {
    pub table: Table,
    pub roles: Roles,
    /// Under `--pairs`, every cell of the rows that were read.
    pub cells: Cells,
    /// Under `--label`, those cells of the rows that were read.
    pub labels: Cells,
    /// Under `--where`, the data row of each row that was read.
    data_rows: Vec<u64>,
    doubts: Vec<String>,
}

/// Reads the coordinate of a row on an axis, from a column.
pub type Coordinate<'a, T> = &'a mut dyn FnMut(&Row, usize, usize) -> Result<T, Fault>;

impl PointFile {
    pub fn new(args: &Find, mut table: Table, roles: Roles) -> Self {
        for (column, values) in &roles.conditions {
            table.keep_where(*column, values);
        }
        let cells = Cells::of(if args.pairs { (0..table.columns().len()).collect() } else { Vec::new() });
        let labels = Cells::of(roles.labels.clone());
        table.show(&cells.columns);
        let mut doubts = roles.doubts(args, &table);
        let unread: Vec<_> =
            cells.columns.iter().copied().filter(|at| table.columns()[*at].unread.is_some()).collect();
        if !unread.is_empty() {
            doubts.push(format!(
                "--pairs leaves empty the columns of a type that is not read: {}",
                table.list(&unread)
            ));
        }
        Self { doubts, table, roles, cells, labels, data_rows: Vec::new() }
    }

    pub fn axes(&self) -> &[usize] {
        &self.roles.axes.columns
    }

    /// Reads the rows that `--where` keeps. `plain` parses coordinates on the fast path and `coordinate` on
    /// the general one, so the two must agree wherever `plain` gives a value.
    pub fn read<T: Default + Send>(
        &mut self,
        plain: Option<&impl Plain<T>>,
        coordinate: Coordinate<T>,
    ) -> Result<Points<T>, Failure> {
        let Roles { axes, weight, labels, keep, conditions, .. } = &self.roles;
        let ranking = keep.as_ref().map(|(_, column)| *column);
        let wanted: Vec<_> =
            axes.columns.iter().copied().chain(*weight).chain(ranking).chain(labels.clone()).collect();
        let needs_only_axes = wanted == axes.columns && self.cells.columns.is_empty();

        let (mut weights, mut ranks) = (Vec::new(), Vec::new());
        let convert: Convert<T> = &mut |row, coordinates| {
            for (axis, column) in axes.columns.iter().enumerate() {
                coordinates.push(coordinate(row, axis, *column)?);
            }
            let weight = weight.map(|column| row.integer(column, 1..=u64::MAX)).transpose()?;
            if let Some(column) = ranking {
                ranks.push((row.real(column)?, row.number(column)?.to_integer().unwrap_or(0)));
                row.holds(2 * size_of::<Rank>() as u64);
            }
            weights.extend(weight);
            if !conditions.is_empty() {
                self.data_rows.push(row.ordinal);
                row.holds(2 * size_of::<u64>() as u64);
            }
            self.cells.push(row);
            self.labels.push(row);
            Ok(())
        };
        let coordinates = match plain {
            Some(plain) if needs_only_axes => self.table.read_fast(&wanted, plain, convert)?,
            _ => self.table.read(&wanted, convert)?,
        };
        let (dimensions, weights) = (axes.columns.len().max(1), weight.map(|_| weights));
        Ok(Points { coordinates, dimensions, weights, ranks, places: None })
    }

    /// Applies `--keep`.
    pub fn keep<T: Copy + PartialOrd>(&self, points: Points<T>) -> Points<T> {
        match &self.roles.keep {
            Some((keep, _)) => points.keep(keep),
            None => points,
        }
    }

    /// Refuses a pattern that has no points.
    pub fn check_pattern<T>(&self, points: &Points<T>) -> Result<(), Failure> {
        let cause = if self.table.is_all_left_out() {
            "--where keeps none of its rows"
        } else {
            "it has no sound row of data"
        };
        if points.len() == 0 {
            return Err(self.table.error(format_args!("the pattern is empty: {cause}")).into());
        }
        Ok(())
    }

    /// What was read, and what is in doubt. `distinct` counts the points without repeats.
    pub fn notes<T>(
        &self,
        job: &Job,
        points: &Points<T>,
        distinct: usize,
        mut remarks: Vec<String>,
    ) -> Vec<String> {
        if let Some((keep, column)) = &self.roles.keep {
            let end = if keep.greatest { "greatest" } else { "least" };
            remarks.insert(0, format!("{} kept for the {end} {:?}", points.len(), self.table.label(*column)));
        }
        let mut notes = job.notes(&self.table, self.axes(), points.len() - distinct, remarks);
        let left_out = self.table.is_all_left_out().then_some("--where keeps none of its rows");
        notes.extend(
            self.doubts.iter().map(String::as_str).chain(left_out).map(|doubt| self.table.warning(doubt)),
        );
        notes
    }

    /// Whether `points` may lack some of the file's data rows.
    pub fn may_lack_rows<T>(&self, points: &Points<T>) -> bool {
        points.places.is_some() || !self.roles.conditions.is_empty() || self.table.has_skipped()
    }

    /// The 1-based data row in the file of each of `points`.
    pub fn data_rows<T>(&self, points: &Points<T>) -> Vec<u64> {
        let read = if self.roles.conditions.is_empty() {
            &self.table.data_rows().collect()
        } else {
            &self.data_rows
        };
        (0..points.len()).map(|point| read[points.place(point)]).collect()
    }
}
