//! The rows of a text table, one after another.

use super::comments::{Marked, classify};
use super::dialect::Dialect;
use super::layout::Layout;
use super::scan::{self, Scan};
use super::xyz;
use crate::table::models::more_models;
use crate::table::number::Role;
use crate::table::plain::{Plain, Style};
use crate::table::record::{Record, lines};
use crate::table::settings::{Format, Settings};
use crate::table::source::{MAX_LINE, Source, quote};

/// A text table, from its first row of data on.
pub struct Text {
    pub layout: Layout,
    /// The comments among the data.
    pub comments: u64,
    /// The rows that the general path has taken.
    taken: u64,
    has_doubted_comment: bool,
    /// Whether the user has chosen a frame, and so knows of the others.
    is_frame_chosen: bool,
}

impl Text {
    pub fn open(source: &mut Source, settings: &Settings) -> Result<Self, String> {
        if lines(source.bytes()).next().is_some_and(|first| first.len() > MAX_LINE) {
            return Err(source.too_long());
        }
        let layout = Layout::guess(source.bytes(), source.ended(), settings)?;
        source.lines += lines(&source.bytes()[..layout.start]).count() as u64;
        source.consume(layout.start);
        if layout.columns.is_empty() && !source.ended() {
            return Err(source.too_long());
        }
        if let Some(window) = scan::shared_window() {
            source.widen(window);
        }
        Ok(Self {
            layout,
            comments: 0,
            taken: 0,
            has_doubted_comment: false,
            is_frame_chosen: settings.model.is_some(),
        })
    }

    pub fn has_fast_path(&self) -> bool {
        let in_numbers = |byte: &u8| byte.is_ascii_alphanumeric() || b"+-.".contains(byte);
        let Layout { dialect, stated_rows, vectors, .. } = &self.layout;
        stated_rows.is_none()
            && vectors.is_empty()
            && dialect.spans.is_empty()
            && !dialect.comment.first().is_some_and(in_numbers)
            && !in_numbers(&dialect.delimiter)
    }

    /// Appends `wanted` values for each of the plain rows that come next, and returns how many rows they were.
    pub fn scan<T: Default + Send>(
        &self,
        source: &mut Source,
        slots: &[Option<usize>],
        wanted: usize,
        plain: &impl Plain<T>,
        values: &mut Vec<T>,
    ) -> u64 {
        let Layout { dialect, marks, labels, .. } = &self.layout;
        let style = Style { point: marks.point == Role::Decimal, delimiter: dialect.delimiter };
        let (before, label) = (values.len(), labels.last().copied().unwrap_or(0));
        source.consume(Scan { dialect, style, slots, label, plain }.rows(source.bytes(), values));
        let rows = ((values.len() - before) / wanted) as u64;
        source.lines += rows;
        rows
    }

    /// Splits the next row into `record`, and returns its line.
    pub fn next(&mut self, source: &mut Source, record: &mut Record) -> Result<Option<u64>, String> {
        let line = self.next_record(source, record)?;
        match (self.layout.stated_rows, line) {
            (Some(stated), Some(line)) if stated == self.taken => {
                if record.width() > 1 || xyz::atom_count(record.cell(0)).is_none() {
                    return Err(format!(
                        "line {line} follows the {stated} atoms that the frame announces. Correct the count"
                    ));
                }
                source.doubts.extend((!self.is_frame_chosen).then(|| more_models("frame", line)));
                Ok(None)
            }
            (Some(stated), None) if stated != self.taken => Err(format!(
                "the frame announces {stated} atoms, but {} follow. Correct the count",
                self.taken
            )),
            (_, None) => Ok(None),
            _ => {
                self.taken += 1;
                self.layout.vectors.spread(record);
                Ok(line)
            }
        }
    }

    fn next_record(&mut self, source: &mut Source, record: &mut Record) -> Result<Option<u64>, String> {
        loop {
            let length = match self.layout.dialect.split(source.bytes(), source.ended(), record) {
                None => {
                    source.extend_line()?;
                    continue;
                }
                Some(0) => return Ok(None),
                Some(length) if length > MAX_LINE => return Err(source.too_long()),
                Some(length) => length,
            };
            let line = source.lines + 1;
            if record.is_comment && self.layout.labels_may_be_marked {
                self.review_comment(&source.bytes()[..length], line, record);
            }
            source.consume(length);
            source.lines += record.lines;
            self.comments += u64::from(record.is_comment);
            // In ECSV, empty cells make a row whose values are all masked.
            let is_masked = self.layout.format == Format::Ecsv && (record.width() > 1 || record.quoted > 0);
            if !record.is_comment && (!record.is_blank() || is_masked) {
                return Ok(Some(line));
            }
        }
    }

    /// Turns a comment into a row if it is one, and raises a doubt if it may be.
    fn review_comment(&mut self, text: &[u8], line: u64, record: &mut Record) {
        let Layout { dialect, columns, doubts, .. } = &mut self.layout;
        match classify(text, dialect, columns) {
            Marked::Row => *record = Dialect::cells(dialect.delimiter, text),
            Marked::Either if !std::mem::replace(&mut self.has_doubted_comment, true) => {
                doubts.push(format!(
                    "line {line}, {}, was skipped as a comment, but it has the shape of a row. \
                 To settle it, pass --comment none or --comment '{}'",
                    quote(text.trim_ascii()),
                    String::from_utf8_lossy(&dialect.comment)
                ))
            }
            _ => {}
        }
    }
}
