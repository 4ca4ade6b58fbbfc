//! Writing rows in batches, and never half a row.

use std::fmt::Display;
use std::io::{self, ErrorKind, IsTerminal, Write};
use std::ops::ControlFlow;
use std::sync::{Mutex, MutexGuard, PoisonError};

use unicode_width::UnicodeWidthStr;

use super::fields::{Fields, Format, TABLE_SEPARATOR};
use crate::console;
use crate::failure::Failure;

/// Bytes written at a time: the capacity of a pipe.
const BATCH: usize = 1 << 16;

/// Collects rows and writes them in batches. The timer's thread shares it, to end a run between rows.
pub struct Printer {
    pub format: Format,
    is_terminal: bool,
    state: Mutex<State>,
}

#[derive(Default)]
struct State {
    /// Whole lines that are not yet written. A table's cells are aligned only when written.
    pending: Vec<u8>,
    /// The widths of a table's columns so far.
    widths: Vec<usize>,
    has_header: bool,
    has_written: bool,
    error: Option<io::Error>,
    is_finished: bool,
}

impl Printer {
    pub fn new(format: Option<Format>) -> Self {
        let is_terminal = io::stdout().is_terminal();
        let default = if is_terminal { Format::Table } else { Format::Csv };
        Self { format: format.unwrap_or(default), is_terminal, state: Mutex::default() }
    }

    /// Whether the output is a table on a terminal, which people read and no program does.
    pub fn is_for_people(&self) -> bool {
        self.is_terminal && self.format == Format::Table
    }

    fn lock(&self) -> MutexGuard<'_, State> {
        self.state.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Names the columns. Nothing is written yet, so a run that is refused prints nothing.
    pub fn header(&self, names: impl IntoIterator<Item = impl AsRef<str>>) {
        if self.format != Format::Jsonl {
            let mut state = self.lock();
            Fields::line(&mut state.pending, self.format, self.is_terminal, |fields| {
                names.into_iter().for_each(|name| fields.text(name.as_ref()));
            });
            state.has_header = true;
        }
    }

    /// For people, replaces the header of a table that got no rows with words.
    pub fn no_match(&self) {
        let mut state = self.lock();
        if self.is_for_people() && state.has_header && !state.has_written {
            state.pending = b"no match\n".to_vec();
        }
    }

    /// Prints a line that is the same in every format.
    pub fn line(&self, text: impl Display) {
        self.lock().pending.extend_from_slice(format!("{text}\n").as_bytes());
    }

    /// Prints a row. Breaks once nothing more can be written; [`finish`](Self::finish) says why.
    pub fn row(&self, fill: impl FnOnce(&mut Fields)) -> ControlFlow<()> {
        let mut state = self.lock();
        Fields::line(&mut state.pending, self.format, self.is_terminal, fill);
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
            exit(state.finish(self.format).err().unwrap_or(Failure::Stopped));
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
        for (column, cell) in
            text.lines().flat_map(|line| line.split(char::from(TABLE_SEPARATOR)).enumerate())
        {
            self.widths.resize(self.widths.len().max(column + 1), 1);
            self.widths[column] = self.widths[column].max(cell.width());
        }
        for line in text.lines() {
            for (column, cell) in line.split(char::from(TABLE_SEPARATOR)).enumerate() {
                let cell = if cell.is_empty() { "-" } else { cell };
                let padding = self.widths[column] - cell.width() + if column == 0 { 0 } else { 2 };
                self.pending.extend(std::iter::repeat_n(b' ', padding).chain(cell.bytes()));
            }
            self.pending.push(b'\n');
        }
    }
}
