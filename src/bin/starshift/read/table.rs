//! A table: opened, read row by row, and summed up for the user.

use std::cell::Cell;
use std::fmt::Display;
use std::fs::File;
use std::io::{self, Read};
use std::path::Path;

use super::column::Column;
use super::error::{ReadError, over_memory};
use super::foreign;
use super::npy::{self, Array};
use super::number::Marks;
use super::plain::Plain;
use super::record::{Record, SPACES};
use super::row::{Fault, Row};
use super::rows::{Rows, Text};
use super::settings::{Format, Settings};
use super::source::{Source, quote};

/// Columns that a message lists before it trails off.
const COLUMNS_SHOWN: usize = 24;

/// Skipped rows that are reported one by one. The rest are counted.
const SKIPS_SHOWN: usize = 5;

/// Appends the values of a row. After a fault, what it appended is taken back.
pub type Convert<'a, T> = &'a mut dyn FnMut(&Row, &mut Vec<T>) -> Result<(), Fault>;

/// An open file whose columns are known.
pub struct Table {
    pub name: String,
    pub(super) columns: Vec<Column>,
    rows: Rows,
    settings: Settings,
    /// The file's size, or 0 for a pipe.
    size: u64,
    /// The data rows so far, bad ones included.
    seen: u64,
    /// The 1-based data rows that were skipped, ascending.
    skipped: Vec<u64>,
    skip_reports: Vec<String>,
}

/// A file's name for messages, its bytes and its size. `-` is standard input.
fn open_stream(path: &Path) -> Result<(String, Box<dyn Read>, u64), ReadError> {
    if path == Path::new("-") {
        return Ok(("standard input".to_owned(), Box::new(io::stdin()), 0));
    }
    let name = path.display().to_string();
    let file = File::open(path).map_err(|error| failure(&name, error))?;
    let size = file.metadata().map_or(0, |metadata| metadata.len());
    Ok((name, Box::new(file), size))
}

fn failure(name: &str, problem: impl Display) -> ReadError {
    ReadError(format!("{name}: {problem}"))
}

/// The name of a file that is plain text and no table, and all its text. The caller will need
/// `expansion` more bytes for each byte of it.
pub fn read_text(path: &Path, settings: &Settings, expansion: usize) -> Result<(String, String), ReadError> {
    let (name, stream, _) = open_stream(path)?;
    let most = settings.max_memory / (2 + expansion as u64);
    let mut bytes = Vec::new();
    Source::new(stream)
        .and_then(|source| source.decoded(settings.encoding))
        .and_then(|source| source.into_stream().take(most).read_to_end(&mut bytes))
        .map_err(|error| failure(&name, error))?;
    if bytes.len() as u64 == most {
        return Err(failure(&name, over_memory(settings.max_memory)));
    }
    match String::from_utf8(bytes) {
        Ok(text) => Ok((name, text)),
        Err(error) => {
            let byte = error.utf8_error().valid_up_to() + 1;
            Err(failure(
                &name,
                format_args!("byte {byte} is not UTF-8. Name the code page, as in --encoding windows-1252"),
            ))
        }
    }
}

fn open_rows(stream: Box<dyn Read>, size: u64, settings: &Settings) -> Result<Rows, String> {
    let source = Source::new(stream).map_err(|error| error.to_string())?;
    if settings.format.map_or(source.bytes().starts_with(npy::SIGNATURE), |format| format == Format::Npy) {
        return Ok(Rows::Array { array: Array::read(source, size, settings.max_memory)?, taken: 0 });
    }
    if settings.format.is_none() {
        foreign::refuse_by_signature(source.bytes())?;
    }
    let source = source.decoded(settings.encoding).map_err(|error| error.to_string())?;
    if settings.format.is_none() {
        foreign::refuse_by_content(source.bytes())?;
    }
    Text::open(source, settings).map(Rows::Text)
}

impl Table {
    pub fn open(path: &Path, settings: Settings) -> Result<Self, ReadError> {
        let (name, stream, size) = open_stream(path)?;
        Self::from_stream(name, stream, size, settings)
    }

    pub fn from_stream(
        name: String,
        stream: Box<dyn Read>,
        size: u64,
        settings: Settings,
    ) -> Result<Self, ReadError> {
        let rows = open_rows(stream, size, &settings).map_err(|problem| failure(&name, problem))?;
        let columns = match &rows {
            Rows::Text(text) => text.layout.columns.clone(),
            Rows::Array { array, .. } => array.columns.clone(),
        };
        Ok(Self {
            name,
            columns,
            rows,
            settings,
            size,
            seen: 0,
            skipped: Vec::new(),
            skip_reports: Vec::new(),
        })
    }

    /// An error about this file.
    pub fn error(&self, problem: impl Display) -> ReadError {
        failure(&self.name, problem)
    }

    /// A column's name, or else its number.
    pub fn label(&self, column: usize) -> String {
        match self.columns[column].name.as_str() {
            "" => format!("column {}", column + 1),
            name => name.to_owned(),
        }
    }

    /// A column's number and name, safe for a terminal.
    pub(super) fn describe(&self, column: usize) -> String {
        match self.columns[column].name.as_str() {
            "" => (column + 1).to_string(),
            name => format!("{} {}", column + 1, quote(name.as_bytes())),
        }
    }

    pub(super) fn list(&self, columns: &[usize]) -> String {
        let shown: Vec<_> = columns.iter().take(COLUMNS_SHOWN).map(|column| self.describe(*column)).collect();
        shown.join(", ") + if columns.len() > COLUMNS_SHOWN { ", ..." } else { "" }
    }

    /// Whether the file holds nothing at all, not even names.
    pub fn is_void(&self) -> bool {
        self.columns.is_empty()
    }

    /// Reads every row through `convert`, which looks at the columns `wanted`.
    pub fn read<T>(&mut self, wanted: &[usize], convert: Convert<T>) -> Result<Vec<T>, ReadError> {
        self.read_into(Vec::new(), wanted, &mut |_, _| 0, convert)
    }

    /// Like [`read`](Self::read), but plain rows take the fast path, through `plain`. That must give what
    /// `convert` would: one value per wanted column.
    pub fn read_fast<T: Default + Send>(
        &mut self,
        wanted: &[usize],
        plain: &impl Plain<T>,
        convert: Convert<T>,
    ) -> Result<Vec<T>, ReadError> {
        let Some(slots) = self.rows.slots(self.columns.len(), wanted) else {
            return self.read(wanted, convert);
        };
        let most = usize::try_from(self.settings.max_memory).unwrap_or(usize::MAX) / (2 * size_of::<T>());
        let values = Vec::with_capacity(self.likely_rows().saturating_mul(wanted.len()).min(most));
        self.read_into(values, wanted, &mut |rows, values| rows.scan(wanted, &slots, plain, values), convert)
    }

    fn read_into<T>(
        &mut self,
        mut values: Vec<T>,
        wanted: &[usize],
        scan: &mut dyn FnMut(&mut Rows, &mut Vec<T>) -> u64,
        convert: Convert<T>,
    ) -> Result<Vec<T>, ReadError> {
        let (marks, stated_rows) = match &self.rows {
            Rows::Text(text) => (text.layout.marks, text.layout.stated_rows),
            Rows::Array { .. } => (Marks::POINT, None),
        };
        let (mut record, held) = (Record::default(), Cell::new(0));
        loop {
            self.seen += scan(&mut self.rows, &mut values);
            // Twice the size, because a vector that grows may hold its old and its new buffer at once.
            if 2 * (size_of_val(&values[..]) + size_of_val(&self.skipped[..])) as u64 + held.get()
                > self.settings.max_memory
            {
                return Err(self.error(over_memory(self.settings.max_memory)));
            }
            let Some(line) = self.rows.next(&mut record).map_err(|problem| self.error(problem))? else {
                break;
            };
            if stated_rows == Some(self.seen) {
                return Err(self.error(format_args!(
                    "line {line} follows the {} atoms that line 1 announces. \
                 Keep one frame per file, or correct the count",
                    self.seen
                )));
            }
            self.seen += 1;
            let (row, before) = (Row { record: &record, marks, held: &held }, values.len());
            if let Err(fault) = row
                .check_shape(self.columns.len(), wanted.contains(&0))
                .and_then(|()| convert(&row, &mut values))
            {
                values.truncate(before);
                self.reject(line, &fault)?;
            }
        }
        match stated_rows {
            Some(stated) if stated != self.seen => Err(self.error(format_args!(
                "line 1 announces {stated} atoms, but {} follow. Correct the count",
                self.seen
            ))),
            _ => Ok(values),
        }
    }

    /// An estimate from the file's size, with an eighth to spare.
    fn likely_rows(&self) -> usize {
        match &self.rows {
            Rows::Text(text) => {
                usize::try_from(self.size + self.size / 8).unwrap_or(0) / text.layout.row_bytes.max(2)
            }
            Rows::Array { array, .. } => array.rows,
        }
    }

    /// Skips the row on `line` if the user asked for that, and fails otherwise.
    fn reject(&mut self, line: u64, fault: &Fault) -> Result<(), ReadError> {
        let unit = if matches!(self.rows, Rows::Text(_)) { "line" } else { "row" };
        let column =
            fault.column.map_or_else(String::new, |column| format!(", column {}", self.describe(column)));
        let report = format!("{}, {unit} {line}{column}: {}", self.name, fault.problem);
        let remedy = match fault.remedy {
            Some(remedy) => remedy,
            None if self.settings.skip_bad_rows => {
                self.skipped.push(self.seen);
                if self.skip_reports.len() < SKIPS_SHOWN {
                    self.skip_reports.push(format!("skipped {report}"));
                }
                return Ok(());
            }
            None if self.seen == 1 && unit == "line" => {
                "Correct it or pass --skip-bad-rows; \
                 if the layout was misjudged, see --header, --skip-lines and --delimiter"
            }
            None => "Correct it, or pass --skip-bad-rows",
        };
        Err(ReadError(format!("{report}. {remedy}")))
    }

    pub fn has_skipped(&self) -> bool {
        !self.skipped.is_empty()
    }

    /// The 1-based data rows that were read and not skipped.
    pub fn data_rows(&self) -> impl Iterator<Item = u64> {
        (1..=self.seen).filter(|row| self.skipped.binary_search(row).is_err())
    }

    /// What was read, for standard error. `remarks` come from the caller.
    pub fn summary(&self, used: &[usize], remarks: &[String]) -> String {
        let count = |count, thing| format!("{count} {thing}{}", if count == 1 { "" } else { "s" });
        let mut parts = vec![format!("{} read", count(self.seen - self.skipped.len() as u64, "row"))];
        parts.extend_from_slice(remarks);
        let mut passed = vec![(self.skipped.len() as u64, "bad row")];
        if let Rows::Text(text) = &self.rows {
            passed
                .extend([(text.layout.passed_over as u64, "title or unit line"), (text.comments, "comment")]);
        }
        for (number, thing) in passed.into_iter().filter(|(number, _)| *number > 0) {
            parts.push(format!("{} skipped", count(number, thing)));
        }
        let columns = if used.len() == 1 { "column" } else { "columns" };
        let columns = if self.is_void() { String::new() } else { format!("; {columns} {}", self.list(used)) };
        let line = format!("{}: {}{columns}; {}", self.name, parts.join(", "), self.format_name());
        [&self.skip_reports[..], &[line]].concat().join("\n")
    }

    fn format_name(&self) -> String {
        let Rows::Text(Text { layout, .. }) = &self.rows else { return "NumPy array".to_owned() };
        let format = match (layout.format, layout.dialect.delimiter) {
            (Format::Ecsv, _) => "ECSV".to_owned(),
            (Format::Sextractor, _) => "SExtractor catalogue".to_owned(),
            (Format::Xyz, _) => "XYZ molecule".to_owned(),
            (_, SPACES) if self.columns.len() <= 1 => "text".to_owned(),
            (_, SPACES) => "parted by spaces".to_owned(),
            (_, delimiter) => format!("parted by {:?}", char::from(delimiter)),
        };
        match layout.marks {
            Marks::COMMA => format + ", decimal comma",
            Marks::POINT if layout.dialect.delimiter == b';' => format + ", decimal point",
            _ => format,
        }
    }
}
