//! Standard output: whole rows, as a table, CSV or JSON Lines.

use std::fmt::Display;
use std::io::{self, ErrorKind, IsTerminal, Write};
use std::ops::ControlFlow;
use std::sync::{Mutex, MutexGuard, PoisonError};

use clap::ValueEnum;

use crate::console;
use crate::failure::Failure;

/// Bytes written at a time: the capacity of a pipe.
const BATCH: usize = 1 << 16;

#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
pub enum Format {
    Table,
    Csv,
    Jsonl,
}

/// Collects rows and writes them in batches. The timer's thread shares it, to end a run between rows.
pub struct Printer {
    pub format: Format,
    state: Mutex<State>,
}

#[derive(Default)]
struct State {
    /// Whole lines that are not yet written. A table's lines are held as CSV, and aligned when written.
    pending: Vec<u8>,
    /// The widths of a table's columns so far.
    widths: Vec<usize>,
    has_written: bool,
    error: Option<io::Error>,
    is_finished: bool,
}

impl Printer {
    pub fn new(format: Option<Format>) -> Self {
        let default = if io::stdout().is_terminal() { Format::Table } else { Format::Csv };
        Self { format: format.unwrap_or(default), state: Mutex::default() }
    }

    fn lock(&self) -> MutexGuard<'_, State> {
        self.state.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Names the columns. Nothing is written yet, so a run that is refused prints nothing.
    pub fn header(&self, names: impl Display) {
        if self.format != Format::Jsonl {
            self.line(names);
        }
    }

    /// Prints a line that is the same in every format.
    pub fn line(&self, text: impl Display) {
        self.lock().pending.extend_from_slice(format!("{text}\n").as_bytes());
    }

    /// Prints a row. Breaks once nothing more can be written; [`finish`](Self::finish) says why.
    pub fn row(&self, fill: impl FnOnce(&mut Fields)) -> ControlFlow<()> {
        let mut state = self.lock();
        let is_json = self.format == Format::Jsonl;
        let mut fields = Fields { text: &mut state.pending, is_json, is_first: true };
        fields.enclose(*b"{}", fill);
        state.pending.push(b'\n');
        if state.pending.len() >= BATCH {
            state.flush(self.format);
        }
        if state.error.is_some() { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
    }

    /// Prints a row for each item, until nothing more can be written.
    pub fn rows<T>(&self, items: impl IntoIterator<Item = T>, mut fill: impl FnMut(&mut Fields, T)) {
        for item in items {
            if self.row(|fields| fill(fields, item)).is_break() {
                break;
            }
        }
    }

    /// Writes what is pending. From here on, the time limit no longer ends the run.
    pub fn finish(&self) -> Result<(), Failure> {
        self.lock().finish(self.format)
    }

    /// Ends a refused run: completes the rows if some are out, and prints nothing otherwise.
    pub fn abandon(&self) {
        let mut state = self.lock();
        if state.has_written {
            state.flush(self.format);
        }
        state.is_finished = true;
    }

    /// Unless the run is over, writes what is pending and calls `exit` while no row can be added.
    pub fn cut_short(&self, exit: impl FnOnce(Failure)) {
        let mut state = self.lock();
        if !state.is_finished {
            exit(state.finish(self.format).err().unwrap_or(Failure::TimeLimit));
        }
    }
}

impl State {
    fn flush(&mut self, format: Format) {
        if format == Format::Table {
            self.align();
        }
        if self.error.is_none() {
            let write = || io::stdout().write_all(&self.pending).and_then(|()| io::stdout().flush());
            self.error = console::without_bar(write).err();
        }
        self.pending.clear();
        self.has_written = true;
    }

    /// A reader that has closed the pipe has all that it wants, so that is no error.
    fn finish(&mut self, format: Format) -> Result<(), Failure> {
        self.flush(format);
        self.is_finished = true;
        match &self.error {
            Some(error) if error.kind() != ErrorKind::BrokenPipe => {
                Err(Failure::refused(format!("cannot write the results: {error}")))
            }
            _ => Ok(()),
        }
    }

    fn align(&mut self) {
        let text = String::from_utf8_lossy(&std::mem::take(&mut self.pending)).into_owned();
        for (column, cell) in text.lines().flat_map(|line| line.split(',').enumerate()) {
            self.widths.resize(self.widths.len().max(column + 1), 1);
            self.widths[column] = self.widths[column].max(cell.len());
        }
        for line in text.lines() {
            for (column, cell) in line.split(',').enumerate() {
                let cell = if cell.is_empty() { "-" } else { cell };
                let padding = self.widths[column] - cell.len() + if column == 0 { 0 } else { 2 };
                self.pending.extend(std::iter::repeat_n(b' ', padding).chain(cell.bytes()));
            }
            self.pending.push(b'\n');
        }
    }
}

/// A row being written. Only JSON has keys and brackets; in CSV and tables, each item of a list takes a
/// column.
pub struct Fields<'a> {
    text: &'a mut Vec<u8>,
    is_json: bool,
    is_first: bool,
}

impl Fields<'_> {
    fn separate(&mut self) {
        if !std::mem::take(&mut self.is_first) {
            self.text.push(b',');
        }
    }

    fn enclose(&mut self, brackets: [u8; 2], fill: impl FnOnce(&mut Self)) {
        if self.is_json {
            self.separate();
            self.text.push(brackets[0]);
            self.is_first = true;
        }
        fill(self);
        if self.is_json {
            self.text.push(brackets[1]);
            self.is_first = false;
        }
    }

    pub fn key(&mut self, name: &str) -> &mut Self {
        if self.is_json {
            self.word(name);
            self.text.push(b':');
            self.is_first = true;
        }
        self
    }

    pub fn list<T>(&mut self, items: impl IntoIterator<Item = T>, mut each: impl FnMut(&mut Self, T)) {
        self.enclose(*b"[]", |fields| items.into_iter().for_each(|item| each(fields, item)));
    }

    /// A value that is already spelled out, and needs no quotes.
    pub fn literal(&mut self, text: &str) {
        self.separate();
        self.text.extend_from_slice(text.as_bytes());
    }

    pub fn null(&mut self) {
        self.literal(if self.is_json { "null" } else { "" });
    }

    /// A string of the program's own, which needs no escapes.
    pub fn word(&mut self, word: &str) {
        let quote = if self.is_json { "\"" } else { "" };
        self.literal(quote);
        self.text.extend(word.bytes().chain(quote.bytes()));
    }

    pub fn integer<T: itoa::Integer + TryInto<i64>>(&mut self, value: T) {
        let mut buffer = itoa::Buffer::new();
        // Most values fit a word, and are then spelled without wide divisions.
        self.literal(match value.try_into() {
            Ok(short) => buffer.format(short),
            Err(_) => buffer.format(value),
        });
    }

    /// The shortest decimal that reads back as `value`.
    pub fn real(&mut self, value: f64) {
        // Adding zero drops the sign of a negative zero.
        self.literal(zmij::Buffer::new().format(value + 0.0));
    }
}

/// The names `stem_1,...,stem_count`.
pub fn numbered(stem: &str, count: usize) -> String {
    (1..=count).map(|number| format!("{stem}_{number}")).collect::<Vec<_>>().join(",")
}
