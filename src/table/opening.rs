//! A table whose columns are known, and whose rows are still to be read.

use std::fmt::{self, Display};
use std::io::Cursor;
use std::ops::Range;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::column::{Column, MAX_COLUMNS};
use super::contents::{Contents, Rows};
use super::detect;
use super::file::{failure, open_stream};
use super::filter::Filter;
use super::frame::{Frame, Values};
use super::number::{Marks, Role};
use super::settings::{Settings, over_memory};
use super::source::{SAMPLE_ROWS, Source, Stream, quote};
use crate::Options;
use crate::runtime::{Error, Monitor, Result};

/// An open file, or some columns in memory. The [module's page](super) has an example.
pub struct Table {
    /// What messages call it.
    #[doc(hidden)]
    pub name: String,
    pub(super) format: String,
    pub(super) columns: Vec<Column>,
    pub(super) source: Source,
    pub(super) rows: Rows,
    pub(super) settings: Settings,
    /// The file's size, or 0 for a pipe.
    pub(super) size: u64,
    /// The file's path, if it can be opened again, unlike a pipe.
    path: Option<PathBuf>,
    pub(super) monitor: Option<Arc<dyn Monitor>>,
    pub(super) filters: Vec<Filter>,
    /// The columns whose text is asked for, besides those that give values.
    pub(super) shown: Vec<usize>,
    /// The data rows so far, bad ones included.
    pub(super) seen: u64,
    /// How many of them a filter left out.
    pub(super) left_out: u64,
    /// The 1-based data rows that were skipped as bad, ascending.
    pub(super) skipped: Vec<u64>,
    pub(super) skip_reports: Vec<String>,
}

impl Table {
    /// Opens a file, and reads its header. The path `-` is standard input.
    ///
    /// # Errors
    /// A file that cannot be opened, is of a format that is not read, or has a damaged or ambiguous header.
    pub fn open(path: impl AsRef<Path>, settings: Settings) -> Result<Self> {
        let path = path.as_ref();
        let (name, stream, size) = open_stream(path)?;
        let path = (size > 0 && path.is_file()).then(|| path.to_owned());
        Ok(Self { path, ..Self::from_stream(name, stream, size, settings)? })
    }

    /// The same for the bytes of a file. Messages call it `name`.
    ///
    /// # Errors
    /// As for [`open`](Self::open).
    pub fn from_bytes(name: &str, bytes: impl Into<Vec<u8>>, settings: Settings) -> Result<Self> {
        let bytes = bytes.into();
        let size = bytes.len() as u64;
        Self::from_stream(name.to_owned(), Box::new(Cursor::new(bytes)), size, settings)
    }

    /// A table of named columns. A name may end in a unit, as in `x [nm]`.
    ///
    /// # Errors
    /// Columns of different lengths.
    ///
    /// ```
    /// use starshift::table::{Table, Values};
    ///
    /// let columns = [("onset", Values::Reals(vec![0.0, 0.5])), ("pitch", Values::Integers(vec![60, 64]))];
    /// assert_eq!(Table::from_columns("the theme", columns)?.names().len(), 2);
    /// # Ok::<(), starshift::Error>(())
    /// ```
    pub fn from_columns(
        name: &str,
        columns: impl IntoIterator<Item = (impl Into<String>, Values)>,
    ) -> Result<Self> {
        let mut table = Self::in_memory(name, Vec::new(), Settings::new());
        for (at, (name, values)) in columns.into_iter().enumerate() {
            table.columns.push(values.column(name.into(), SAMPLE_ROWS));
            table.load(at..at + 1, values)?;
        }
        Ok(table)
    }

    /// The name of each column. One that has none gives an empty text.
    pub fn names(&self) -> impl ExactSizeIterator<Item = &str> {
        self.columns.iter().map(|column| column.name.as_str())
    }

    fn from_stream(name: String, stream: Stream, size: u64, settings: Settings) -> Result<Self> {
        let opened = Source::new(stream).and_then(|source| detect::open(source, &settings));
        let (source, Contents { format, columns, rows }) =
            opened.map_err(|problem| failure(&name, problem))?;
        let table = Self { format, source, rows, size, ..Self::in_memory(&name, columns, settings.clone()) };
        if table.columns.len() > MAX_COLUMNS {
            return Err(table.error(format_args!(
                "it is over the limit of {MAX_COLUMNS} columns. Put each point in a row"
            )));
        }
        if size_of_val(&table.columns[..]) as u64 > settings.memory() {
            return Err(table.error(over_memory(settings.memory())));
        }
        Ok(Self { settings, ..table })
    }
}

#[doc(hidden)]
impl Table {
    /// A table whose columns get their values later, by [`load`](Self::load), once it is known which of them are read.
    pub fn in_memory(name: &str, columns: Vec<Column>, settings: Settings) -> Self {
        Self {
            name: name.to_owned(),
            format: "in memory".to_owned(),
            columns,
            source: Source::empty(),
            rows: Rows::Frame(Frame::default()),
            settings: Settings { max_memory: None, ..settings },
            size: 0,
            path: None,
            monitor: None,
            filters: Vec::new(),
            shown: Vec::new(),
            seen: 0,
            left_out: 0,
            skipped: Vec::new(),
            skip_reports: Vec::new(),
        }
    }

    /// Gives a run of columns their values, row after row.
    pub fn load(&mut self, columns: Range<usize>, values: Values) -> Result<()> {
        let Rows::Frame(frame) = &mut self.rows else { return Err(self.error("a file has its own values")) };
        frame.load(columns, values).map_err(|problem| self.error(problem))
    }

    pub fn is_in_memory(&self) -> bool {
        matches!(self.rows, Rows::Frame(_))
    }

    /// Lets the reading of a file obey the limit on memory and the monitor of `options`.
    pub fn obey(&mut self, options: &Options) {
        if !self.is_in_memory() {
            self.settings.max_memory = Some(self.settings.memory().min(options.limits.memory));
            self.monitor.clone_from(&options.monitor);
        }
    }

    /// Goes back to the first row after a fault, and says whether that could be done.
    pub fn rewind(&mut self) -> bool {
        match (&mut self.rows, &self.path) {
            _ if self.seen == 0 => {}
            (Rows::Frame(frame), _) => frame.rewind(),
            (_, Some(path)) => match Self::open(path, self.settings.clone()) {
                Ok(fresh) if fresh.columns.len() == self.columns.len() => {
                    (self.source, self.rows) = (fresh.source, fresh.rows)
                }
                _ => return false,
            },
            _ => return false,
        }
        (self.seen, self.left_out, self.skipped) = (0, 0, Vec::new());
        true
    }

    /// An error about this table.
    pub fn error(&self, problem: impl Display) -> Error {
        failure(&self.name, problem)
    }

    pub fn columns(&self) -> &[Column] {
        &self.columns
    }

    /// The number that the user knows the first column by.
    pub(super) fn first_number(&self) -> usize {
        usize::from(!self.settings.counts_from_zero)
    }

    /// A column's number and name, safe for a terminal.
    pub(crate) fn describe(&self, column: usize) -> String {
        let number = column + self.first_number();
        match self.columns[column].name.as_str() {
            "" => number.to_string(),
            name => format!("{number} {}", quote(name.as_bytes())),
        }
    }

    /// Whether the table holds nothing at all, not even names.
    pub fn is_void(&self) -> bool {
        self.columns.is_empty()
    }

    /// The roles of point and comma in the table's numbers.
    pub fn marks(&self) -> Marks {
        match &self.rows {
            Rows::Text(text) => text.layout.marks,
            Rows::Frame(_) => Marks { point: Role::Decimal, comma: Role::Unsure },
            _ => Marks::POINT,
        }
    }
}

impl fmt::Debug for Table {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let names = Vec::from_iter(self.names());
        formatter
            .debug_struct("Table")
            .field("name", &self.name)
            .field("columns", &names)
            .finish_non_exhaustive()
    }
}
