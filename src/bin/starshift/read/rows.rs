//! The records of a file, one after another, whether it is text or an array.

use super::layout::Layout;
use super::npy::Array;
use super::number::Role;
use super::plain::{Plain, Style};
use super::record::{Record, is_line_end, next_line};
use super::sample::SAMPLE_ROWS;
use super::scan::{self, Scan};
use super::settings::Settings;
use super::source::Source;

/// The longest line, in bytes: room for forty numbers of the most digits.
pub const MAX_LINE: usize = 4 << 20;

/// Where the records come from.
pub enum Rows {
    Text(Text),
    Array {
        array: Array,
        /// The rows that were taken.
        taken: usize,
    },
}

/// A text table, from its first row of data on.
pub struct Text {
    pub source: Source,
    pub layout: Layout,
    /// The lines that were consumed.
    pub lines: u64,
    /// The comments among the data.
    pub comments: u64,
}

impl Rows {
    /// For each column, its place among `wanted`, if the fast path can read this table.
    pub fn slots(&self, width: usize, wanted: &[usize]) -> Option<Vec<Option<usize>>> {
        let in_numbers = |byte: &u8| byte.is_ascii_alphanumeric() || b"+-.".contains(byte);
        if let Self::Text(Text { layout, .. }) = self
            && (layout.stated_rows.is_some()
                || layout.dialect.comment.first().is_some_and(in_numbers)
                || in_numbers(&layout.dialect.delimiter))
        {
            return None;
        }
        let slots: Vec<_> =
            (0..width).map(|column| wanted.iter().position(|other| *other == column)).collect();
        (slots.iter().flatten().count() == wanted.len().max(1)).then_some(slots)
    }

    /// Appends the values of the plain rows that come next, and returns how many rows they were.
    pub fn scan<T: Default + Send>(
        &mut self,
        wanted: &[usize],
        slots: &[Option<usize>],
        plain: &impl Plain<T>,
        values: &mut Vec<T>,
    ) -> u64 {
        let before = values.len();
        let rows = |values: &[T]| (values.len() - before) / wanted.len();
        match self {
            Self::Text(Text { source, layout, lines, .. }) => {
                let style =
                    Style { point: layout.marks.point == Role::Decimal, delimiter: layout.dialect.delimiter };
                source.consume(
                    Scan { dialect: &layout.dialect, style, slots, plain }.rows(source.bytes(), values),
                );
                *lines += rows(values) as u64;
            }
            Self::Array { array, taken } => {
                array.scan(*taken, wanted, plain, values);
                *taken += rows(values);
            }
        }
        rows(values) as u64
    }

    /// Splits the next row into `record`, and returns its line, or its row in an array.
    pub fn next(&mut self, record: &mut Record) -> Result<Option<u64>, String> {
        match self {
            Self::Text(text) => text.next(record),
            Self::Array { array, taken } if *taken == array.rows => Ok(None),
            Self::Array { array, taken } => {
                array.spell_row(*taken, record);
                *taken += 1;
                Ok(Some(*taken as u64))
            }
        }
    }
}

impl Text {
    pub fn open(mut source: Source, settings: &Settings) -> Result<Self, String> {
        let mut lines = 0;
        while lines < settings.skip_lines && !(source.ended() && source.bytes().is_empty()) {
            match next_line(source.bytes(), 0, source.ended()) {
                Some(length) => {
                    source.consume(length);
                    lines += 1;
                }
                None => extend(&mut source, lines)?,
            }
        }
        while !source.ended() && source.bytes().len() <= MAX_LINE && !holds_sample(source.bytes()) {
            source.fill().map_err(|error| error.to_string())?;
        }
        let layout = Layout::guess(source.bytes(), source.ended(), settings)?;
        let mut above = &source.bytes()[..layout.start];
        while let Some(length @ 1..) = next_line(above, 0, true) {
            above = &above[length..];
            lines += 1;
        }
        source.consume(layout.start);
        if layout.columns.is_empty() && !source.ended() {
            return Err(too_long(lines));
        }
        if let Some(window) = scan::shared_window() {
            source.widen(window);
        }
        Ok(Self { source, comments: layout.comments as u64, layout, lines })
    }

    fn next(&mut self, record: &mut Record) -> Result<Option<u64>, String> {
        loop {
            match self.layout.dialect.split(self.source.bytes(), self.source.ended(), record) {
                None => extend(&mut self.source, self.lines)?,
                Some(0) => return Ok(None),
                Some(length) if length > MAX_LINE => return Err(too_long(self.lines)),
                Some(length) => {
                    self.source.consume(length);
                    self.lines += record.lines;
                    self.comments += u64::from(record.is_comment);
                    if !record.is_comment && !record.is_blank() {
                        return Ok(Some(self.lines + 1 - record.lines));
                    }
                }
            }
        }
    }
}

/// Whether `text` has enough lines that are not comments for the guesses.
fn holds_sample(text: &[u8]) -> bool {
    let is_row = |line: &&[u8]| {
        line.iter().any(u8::is_ascii_digit) && !matches!(line.trim_ascii_start(), [b'#' | b'%' | b'/', ..])
    };
    text.split(|byte| is_line_end(*byte)).filter(is_row).nth(SAMPLE_ROWS).is_some()
}

/// Reads on, to find the end of the line after the first `lines`.
fn extend(source: &mut Source, lines: u64) -> Result<(), String> {
    if source.bytes().len() > MAX_LINE {
        return Err(too_long(lines));
    }
    source.fill().map_err(|error| error.to_string())
}

fn too_long(lines: u64) -> String {
    format!(
        "line {} is over the limit on line length, {MAX_LINE} bytes. \
                 Put each row on its own line, and close every quote",
        lines + 1
    )
}
