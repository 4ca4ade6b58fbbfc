//! Reading the points of one table, and saying what was read.

use std::borrow::Cow;
use std::cmp::Ordering;
use std::time::Instant;

use super::cells::Cells;
use super::chosen::{Chosen, Rank};
use super::grid::{Snapper, Step};
use super::labels::labels_at;
use super::note::Note;
use super::request::Request;
use super::roles::Roles;
use super::running::report_stage;
use super::sky::{Projection, doubt_of_unit};
use crate::table::number::Flaw;
use crate::table::plain::{Integers, Plain, Reals};
use crate::table::{Convert, Fault, Row, Table};
use crate::{Labels, Options, Result, geometry};

/// A table of points whose columns are chosen.
pub struct PointTable {
    pub table: Table,
    pub roles: Roles,
    /// If the request keeps them, every cell of the rows that were read.
    pub cells: Cells,
    /// The step of each axis, or none without a grid.
    pub steps: Vec<Step>,
    /// Under `--label`, those cells of the rows that were read.
    labels: Cells,
    /// Under `--where`, the data row of each row that was read.
    data_rows: Vec<u64>,
    doubts: Vec<String>,
    /// For the report, how far the grid has moved the points.
    largest_snap: Option<String>,
    /// Whether exact matching has refused a coordinate because it is no integer.
    pub(super) met_fraction: bool,
}

/// Reads the coordinate of a row on an axis, from a column.
type Coordinate<'a, T> = &'a mut dyn FnMut(&Row, usize, usize) -> std::result::Result<T, Fault>;

impl PointTable {
    pub fn new(request: &Request, mut table: Table, roles: Roles) -> Result<Self> {
        for (column, values) in &roles.conditions {
            table.keep_where(*column, values);
        }
        let cells =
            Cells::of(if request.keeps_cells { (0..table.columns().len()).collect() } else { Vec::new() });
        table.show(&cells.columns);
        let mut doubts = roles.doubts(&table);
        let unread =
            Vec::from_iter(cells.columns.iter().copied().filter(|at| table.columns()[*at].unread.is_some()));
        if !unread.is_empty() {
            doubts.push(format!(
                "--pairs leaves empty the columns of a type that is not read: {}",
                table.list(&unread)
            ));
        }
        for doubt in
            roles.axes().iter().filter(|_| roles.is_sky).filter_map(|axis| doubt_of_unit(&table, *axis))
        {
            // A file may have a stray word for a unit, but the unit of an array was put there on purpose.
            if table.is_in_memory() {
                return Err(table.error(doubt));
            }
            doubts.push(format!("{doubt}, so its numbers are taken for degrees"));
        }
        let (steps, labels) = (request.steps(roles.axes().len())?, Cells::of(roles.labels.clone()));
        Ok(Self {
            table,
            roles,
            cells,
            steps,
            labels,
            data_rows: Vec::new(),
            doubts,
            largest_snap: None,
            met_fraction: false,
        })
    }

    /// The columns that are read as numbers, with the coordinates first.
    pub fn numeric_columns(&self) -> Vec<usize> {
        let Roles { weight, keep, .. } = &self.roles;
        self.roles
            .axes()
            .iter()
            .copied()
            .chain(*weight)
            .chain(keep.as_ref().map(|(_, column)| *column))
            .collect()
    }

    /// The columns whose text is compared.
    pub fn compared_columns(&self) -> Vec<usize> {
        [self.roles.labels.clone(), self.table.tested()].concat()
    }

    /// Reads the rows that `--where` keeps. On the sky their coordinates are RA and Dec in degrees.
    pub fn read(&mut self, request: &Request, options: &Options) -> Result<Chosen> {
        let (start, mut points) = (Instant::now(), Chosen::default());
        self.table.obey(options);
        match *self.roles.axes() {
            [ra, dec] if self.roles.is_sky => {
                let axes = self.table.sky_axes([ra, dec]);
                points.reals =
                    self.read_rows(&mut points, &axes, &mut |row, axis, _| axes[axis].degrees(row))?;
            }
            _ if request.has("tolerance") => {
                points.reals = self.read_rows(&mut points, &Reals, &mut |row, _, column| row.real(column))?;
            }
            _ if self.steps.is_empty() => {
                let mut met_fraction = false;
                let integers = self.read_rows(&mut points, &Integers, &mut |row, _, column| {
                    row.number(column)?.to_integer().map_err(|flaw| {
                        met_fraction = flaw == Flaw::Fraction;
                        let remedy =
                            "Snap to a step with --grid, or match within a distance with --tolerance";
                        Fault {
                            remedy: met_fraction.then_some(remedy),
                            ..row.flaw(column, flaw, "a 64-bit integer")
                        }
                    })
                });
                self.met_fraction = met_fraction;
                points.integers = integers?;
            }
            _ => {
                let steps = self.steps.clone();
                let snapper = Snapper::new(&steps, !request.is_quiet);
                points.integers = self.read_rows(&mut points, &snapper, &mut |row, axis, column| {
                    snapper
                        .snap(&row.number(column)?, axis)
                        .map_err(|flaw| row.flaw(column, flaw, "2^63 steps of --grid"))
                })?;
                self.largest_snap = snapper.remark();
            }
        }
        report_stage(options, "read", start, self.table.name.clone());
        Ok(points)
    }

    /// Returns the coordinates, and gives `points` all else. `plain` parses coordinates on the fast path and `coordinate`
    /// on the general one, so the two must agree wherever `plain` gives a value.
    fn read_rows<T: Default + Send + 'static>(
        &mut self,
        points: &mut Chosen,
        plain: &impl Plain<T>,
        coordinate: Coordinate<T>,
    ) -> Result<Vec<T>> {
        let wanted = [self.numeric_columns(), self.roles.labels.clone()].concat();
        let Roles { axes, weight, keep, conditions, .. } = &self.roles;
        let is_in_memory = self.table.is_in_memory();
        let needs_only_axes = wanted == axes.columns && self.cells.columns.is_empty();
        (points.dimensions, points.weights) = (axes.columns.len().max(1), weight.map(|_| Vec::new()));
        let convert: Convert<T> = &mut |row, coordinates| {
            for (axis, column) in axes.columns.iter().enumerate() {
                coordinates.push(coordinate(row, axis, *column)?);
            }
            let weight = weight.map(|column| row.integer(column, 1..=u64::MAX)).transpose()?;
            if let Some((_, column)) = *keep {
                // An infinite float has no exact value, but it has a rank.
                let rank = match row.text(column) {
                    b"inf" if is_in_memory => (f64::INFINITY, 0),
                    b"-inf" if is_in_memory => (f64::NEG_INFINITY, 0),
                    _ => (row.real(column)?, row.number(column)?.to_integer().unwrap_or(0)),
                };
                points.ranks.push(rank);
                row.holds(2 * size_of::<Rank>() as u64);
            }
            points.weights.iter_mut().for_each(|weights| weights.extend(weight));
            if !conditions.is_empty() {
                self.data_rows.push(row.ordinal);
                row.holds(2 * size_of::<u64>() as u64);
            }
            self.cells.push(row);
            self.labels.push(row);
            Ok(())
        };
        if needs_only_axes {
            self.table.read_fast(&wanted, plain, convert)
        } else {
            self.table.read(&wanted, convert)
        }
    }

    /// The typical distance between neighbouring points, for which the table is read again from its start.
    pub fn spacing(&mut self) -> Option<f64> {
        let axes = self.roles.axes();
        let coordinates =
            self.table.rewind().then_some(&mut self.table)?.read_fast(axes, &Reals, &mut |row, values| {
                axes.iter().try_for_each(|column| row.real(*column).map(|value| values.push(value)))
            });
        geometry::Scene::new(&coordinates.ok()?, axes.len()).ok()?.spacing()
    }

    /// Applies `--radius` and `--keep` to the points that were read, and projects them if there is a `projection`. Also
    /// returns the remarks for the report.
    pub(super) fn choose(
        &self,
        request: &Request,
        mut points: Chosen,
        projection: Option<&Projection>,
    ) -> Result<(Chosen, Vec<String>)> {
        let mut remarks = Vec::from_iter(self.largest_snap.clone());
        if let Some(projection) = projection {
            let (near, remark) = projection.near(request, points);
            points = near;
            remarks.push(remark);
        }
        if let Some((keep, column)) = &self.roles.keep {
            points = points.keep(keep);
            let end = if keep.greatest { "greatest" } else { "least" };
            remarks.insert(0, format!("{} kept for the {end} {:?}", points.len(), self.table.label(*column)));
        }
        let Some(projection) = projection else { return Ok((points, remarks)) };
        projection.project(&self.table, &mut points)?;
        if !self.steps.is_empty() {
            let snapper = Snapper::new(&self.steps, false);
            let counts =
                points.reals.drain(..).enumerate().map(|(at, real)| snapper.real(real, at % 2)).collect();
            points.integers =
                Option::ok_or(counts, self.table.error("its points are over 2^63 steps of --grid apart"))?;
        }
        Ok((points, remarks))
    }

    /// The labels of `points`, row after row.
    pub fn label_texts(&self, points: &Chosen) -> impl Iterator<Item = Cow<'_, str>> {
        let count = if self.roles.labels.is_empty() { 0 } else { points.len() };
        (0..count).flat_map(move |point| labels_at(&self.labels, points.place(point)))
    }

    /// The same for the library, if there are any.
    pub fn labels(&self, points: &Chosen) -> Result<Option<Labels>> {
        let columns = self.roles.labels.len();
        (columns > 0).then(|| Labels::new(self.label_texts(points), columns)).transpose()
    }

    /// How many of these real points differ, in position or in their labels.
    pub(super) fn count_distinct(&self, points: &Chosen) -> usize {
        // Each row is paired with a copy of its first coordinate, so that most comparisons in the sort need
        // not look the row up.
        let mut distinct: Vec<_> = (0..points.len()).map(|row| (points.point(row)[0], row)).collect();
        let labels = |row| labels_at(&self.labels, points.place(row));
        let compare = |&(first, a): &(f64, usize), &(second, b): &(f64, usize)| {
            let by_position = (first, points.point(a)).partial_cmp(&(second, points.point(b)));
            by_position.unwrap_or(Ordering::Equal).then_with(|| labels(a).cmp(labels(b)))
        };
        distinct.sort_unstable_by(compare);
        distinct.dedup_by(|a, b| compare(a, b).is_eq());
        distinct.len()
    }

    /// What was read, and what is in doubt. `repeated` counts the points that repeat another.
    pub(super) fn notes(
        &self,
        request: &Request,
        remarks: Vec<String>,
        repeated: impl FnOnce() -> usize,
    ) -> Vec<Note> {
        let mut notes = Note::of_table(&self.table, self.roles.axes(), request.is_quiet, remarks, repeated);
        let left_out = self.table.is_all_left_out().then_some("--where keeps none of its rows");
        let doubts = self.doubts.iter().map(String::as_str).chain(left_out);
        notes.extend(doubts.map(|doubt| Note::warning(&self.table.name, doubt)));
        notes
    }

    /// Whether `points` may lack some of the table's data rows.
    pub fn may_lack_rows(&self, points: &Chosen) -> bool {
        points.places.is_some() || !self.roles.conditions.is_empty() || self.table.has_skipped()
    }

    /// The 1-based data row in the table of each of `points`.
    pub fn data_rows(&self, points: &Chosen) -> Vec<u64> {
        let read = if self.roles.conditions.is_empty() {
            &self.table.data_rows().collect()
        } else {
            &self.data_rows
        };
        (0..points.len()).map(|point| read[points.place(point)]).collect()
    }
}
