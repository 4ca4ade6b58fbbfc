//! Reading the rows of a table.

use std::cell::Cell;
use std::collections::HashMap;

use super::contents::Rows;
use super::filter::Filter;
use super::frame::Frame;
use super::opening::Table;
use super::plain::Plain;
use super::record::Record;
use super::row::{Fault, Row};
use super::settings::over_memory;
use super::source::Source;
use super::totals::Totals;
use crate::runtime::{Error, Progress};

/// After a bad row, so many more bytes of a gzipped file are unpacked in search of its checksum. That takes about 20 ms.
const VERIFIED_AFTER_FAULT: u64 = 16 << 20;

/// The rows of a file between two calls to the monitor.
const ROWS_PER_REPORT: u64 = 1 << 16;

/// Skipped rows that are reported one by one. The rest are counted.
const SKIPS_SHOWN: usize = 5;

/// Appends the values of a row. After a fault, what it appended is taken back.
pub type Convert<'a, T> = &'a mut dyn FnMut(&Row, &mut Vec<T>) -> Result<(), Fault>;

/// Appends the values of the plain rows that come next, and returns how many rows they were.
type FastPath<'a, T> = &'a mut dyn FnMut(&mut Rows, &mut Source, &mut Vec<T>) -> u64;

#[doc(hidden)]
impl Table {
    /// Leaves out the rows whose cell in `column` is none of `values`. Their other cells may hold anything.
    pub fn keep_where(&mut self, column: usize, values: &[String]) {
        self.filters.push(Filter::new(column, self.columns[column].is_numeric, values));
    }

    /// Makes [`Row::text`] give the cells of `columns` too, and not only those of the wanted ones.
    pub fn show(&mut self, columns: &[usize]) {
        self.shown.extend_from_slice(columns);
    }

    /// Reads every row through `convert`, which takes its values from the columns `wanted`.
    pub fn read<T>(&mut self, wanted: &[usize], convert: Convert<T>) -> Result<Vec<T>, Error> {
        self.read_into(Vec::new(), wanted, &mut |_, _, _| 0, convert)
    }

    /// Like [`read`](Self::read), but plain rows take the fast path, through `plain`. That must give what
    /// `convert` would: one value per wanted column.
    pub fn read_fast<T: Default + Send + 'static>(
        &mut self,
        wanted: &[usize],
        plain: &impl Plain<T>,
        convert: Convert<T>,
    ) -> Result<Vec<T>, Error> {
        let is_plain =
            self.filters.is_empty() && self.masks().iter().all(|(column, _)| !wanted.contains(column));
        let Some(slots) = self.rows.slots(self.columns.len(), wanted).filter(|_| is_plain) else {
            return self.read(wanted, convert);
        };
        if let Rows::Frame(frame) = &mut self.rows
            && let Some(values) = frame.take(wanted, plain)
        {
            self.seen = frame.rows();
            return self.read_into(values, wanted, &mut |_, _, _| 0, convert);
        }
        let likely = self.rows.likely_count(self.size).saturating_mul(wanted.len() as u64);
        let most = self.settings.memory() / (2 * size_of::<T>() as u64);
        let values = Vec::with_capacity(likely.min(most).try_into().unwrap_or(0));
        let scan: FastPath<T> = &mut |rows, source, values| rows.scan(source, wanted, &slots, plain, values);
        self.read_into(values, wanted, scan, convert)
    }

    /// The columns that are tested in each row, whichever are wanted.
    pub(crate) fn tested(&self) -> Vec<usize> {
        self.filters
            .iter()
            .map(|filter| filter.column)
            .chain(self.masks().iter().map(|(_, mask)| *mask))
            .collect()
    }

    /// Each column that has a mask, with the column of that mask. astropy names it `NAME.mask`.
    fn masks(&self) -> Vec<(usize, usize)> {
        let names = || self.columns.iter().map(|column| column.name.as_str()).zip(0..);
        let masks: HashMap<_, _> =
            names().filter_map(|(name, mask)| Some((name.strip_suffix(".mask")?, mask))).collect();
        names().filter_map(|(name, column)| Some((column, *masks.get(name)?))).collect()
    }

    fn read_into<T>(
        &mut self,
        mut values: Vec<T>,
        wanted: &[usize],
        scan: FastPath<T>,
        convert: Convert<T>,
    ) -> Result<Vec<T>, Error> {
        let (marks, masks) = (self.marks(), self.masks());
        let mut is_needed = vec![false; self.columns.len()];
        for column in wanted.iter().chain(&self.shown).copied().chain(self.tested()) {
            // A void table has no columns, whichever are wanted.
            is_needed.get_mut(column).into_iter().for_each(|is_needed| *is_needed = true);
        }
        let labels = self.rows.as_text().map_or(&[][..], |text| &text.layout.labels);
        let mut totals =
            Totals::in_columns(labels.iter().copied().filter(|at| !wanted.contains(at)).collect());
        let (mut record, held) = (Record::default(), Cell::new(0));
        let mut reported = 0;
        loop {
            if let Some(monitor) = self.monitor.as_ref().filter(|_| self.seen >= reported + ROWS_PER_REPORT) {
                reported = self.seen;
                let progress = Progress {
                    task: "reading",
                    done: reported,
                    total: 0,
                    work: 0,
                    work_left: 0,
                    quick_mismatches: None,
                };
                monitor.progress(&progress).continue_value().ok_or(Error::Cancelled)?;
            }
            self.seen += scan(&mut self.rows, &mut self.source, &mut values);
            // Twice the size, because a vector that grows may hold its old and its new buffer at once.
            if 2 * (size_of_val(&values[..]) + size_of_val(&self.skipped[..])) as u64 + held.get()
                > self.settings.memory()
            {
                return Err(self.error(over_memory(self.settings.memory())));
            }
            let next = self.rows.next(&mut self.source, &is_needed, &mut record);
            let Some(place) = next.map_err(|problem| self.error(problem))? else { break };
            self.seen += 1;
            for (column, mask) in &masks {
                if matches!(record.cell(*mask), b"True" | b"true" | b"T" | b"1") {
                    record.blank(*column);
                }
            }
            let (row, before) =
                (Row { ordinal: self.seen, record: &record, marks, held: &held }, values.len());
            let taken = row.check_shape(self.columns.len()).and_then(|()| {
                let total = totals.label_of(&record, self.seen);
                if !self.filters.iter().all(|filter| filter.keeps(record.cell(filter.column), marks)) {
                    self.left_out += 1;
                    return Ok(());
                }
                match total {
                    Some(label) => Err(row.fault(label, "labels a row of totals or statistics, not of data")),
                    None => convert(&row, &mut values),
                }
            });
            if let Err(fault) = taken {
                values.truncate(before);
                self.reject(place, &fault)?;
            }
        }
        self.source.verify(u64::MAX).map_err(|problem| self.error(problem))?;
        self.source.close();
        if let Rows::Frame(frame) = &mut self.rows {
            *frame = Frame::default();
        }
        match self.skip_reports.first() {
            Some(first) if self.skipped.len() as u64 == self.seen => Err(self.error(format_args!(
                "every row is bad, so the layout or the columns are likely misjudged. \
                 See --columns, --header and --delimiter\n{first}"
            ))),
            _ => Ok(values),
        }
    }

    /// Skips the row at `place` if the user asked for that, and fails otherwise.
    fn reject(&mut self, place: u64, fault: &Fault) -> Result<(), Error> {
        let column =
            fault.column.map_or_else(String::new, |column| format!(", column {}", self.describe(column)));
        let place = place - u64::from(self.settings.counts_from_zero && self.rows.counts() == "row");
        let report = format!("{}, {} {place}{column}: {}", self.name, self.rows.counts(), fault.problem);
        let layout = self.rows.as_text().map(|text| &text.layout);
        let remedy = match fault.remedy {
            Some(remedy) => remedy,
            None if layout.is_some_and(|layout| layout.header_fits_no_row) => {
                "The header fits none of the first rows. Name every column and quote names that hold a space; \
                 or pass over the header with --skip-lines, and choose --columns by number"
            }
            None if self.settings.skip_bad_rows => {
                self.skipped.push(self.seen);
                if self.skip_reports.len() < SKIPS_SHOWN {
                    self.skip_reports.push(format!("skipped {report}"));
                }
                return Ok(());
            }
            None if self.is_in_memory() => "Correct it, or leave its row out",
            None if self.seen == 1 && layout.is_some() => {
                "Correct it or pass --skip-bad-rows; if it holds units, put them in brackets; \
                 if the layout was misjudged, see --header, --skip-lines and --delimiter"
            }
            None => "Correct it, or pass --skip-bad-rows",
        };
        // Damaged gzip data unpacks to nonsense well before its checksum is reached.
        self.source.verify(VERIFIED_AFTER_FAULT).map_err(|problem| self.error(problem))?;
        Err(Error::invalid(format!("{report}. {remedy}")))
    }
}
