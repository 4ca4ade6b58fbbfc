//! Splitting text into records and cells.

use std::ops::Range;

use crate::table::fixed_width;
use crate::table::number::{Flaw, Marks, Number};
pub use crate::table::record::SPACES;
use crate::table::record::{Record, is_line_end, line_length, next_line};

/// What a spreadsheet writes in a failed cell. A row that starts with one is no comment.
pub const SHEET_ERRORS: [&[u8]; 7] =
    [b"#N/A", b"#DIV/0!", b"#VALUE!", b"#REF!", b"#NAME?", b"#NUM!", b"#NULL!"];

/// How a file parts its cells and marks its comments.
#[derive(Clone, Debug)]
pub struct Dialect {
    pub delimiter: u8,
    /// Empty if the file has no comments.
    pub comment: Vec<u8>,
    /// Where the cells stand, in a table of fixed width. Empty in any other.
    pub spans: Vec<Range<usize>>,
}

impl Dialect {
    pub fn new(delimiter: u8, comment: &[u8]) -> Self {
        Self { delimiter, comment: comment.to_vec(), spans: Vec::new() }
    }

    /// The cells of the first record of `text`, with no regard for comments.
    pub fn cells(delimiter: u8, text: &[u8]) -> Record {
        let mut record = Record::default();
        Self::new(delimiter, b"").split(text, true, &mut record);
        record
    }

    /// Spaces and tabs, and the NUL and Ctrl-Z that old exports leave.
    fn is_padding(&self, byte: u8) -> bool {
        matches!(byte, b' ' | b'\t' | 0 | 0x1a) && (byte != self.delimiter || byte == SPACES)
    }

    pub fn ends_cell(&self, byte: u8) -> bool {
        byte == self.delimiter || is_line_end(byte) || self.delimiter == SPACES && self.is_padding(byte)
    }

    pub fn skip_padding(&self, text: &[u8], mut at: usize) -> usize {
        while text.get(at).is_some_and(|byte| self.is_padding(*byte)) {
            at += 1;
        }
        at
    }

    /// The text after the marker, if `text` starts a comment or a Markdown code fence.
    pub fn comment<'a>(&self, text: &'a [u8]) -> Option<&'a [u8]> {
        if ![*self.comment.first()?, b'`'].contains(text.first()?) {
            return None;
        }
        match text.strip_prefix(self.comment.as_slice()) {
            Some(_) if SHEET_ERRORS.iter().any(|error| text.starts_with(error)) => None,
            Some(rest) => Some(&rest[..line_length(rest)]),
            None => text.starts_with(b"```").then_some(&[]),
        }
    }

    /// Whether a remark starts at `at`, as in `1 2 # remark`, after the cell that starts at `start`.
    ///
    /// Between delimiters a cell may hold spaces, as `Site 1 #a` does. There a remark must follow a number,
    /// and must look neither like the rest of that cell nor like further cells.
    fn starts_remark(&self, text: &[u8], start: usize, at: usize) -> bool {
        if self.comment.first() != text.get(at) || !text[..at].ends_with(b" ") {
            return false;
        }
        let cell = text[start..at].trim_ascii();
        let is_number = || !matches!(Number::parse(cell, Marks::UNSURE), Err(Flaw::NotANumber));
        let is_prose = |remark: &[u8]| {
            remark[0] == b' ' || !remark[0].is_ascii_digit() && !remark.contains(&self.delimiter)
        };
        cell.last().is_some_and(u8::is_ascii_digit)
            && (self.delimiter == SPACES || is_number())
            && self.comment(&text[at..]).is_some_and(|remark| {
                !remark.trim_ascii().is_empty() && (self.delimiter == SPACES || is_prose(remark))
            })
    }

    /// Splits the first record of `text` and returns its length, or `None` if more text is needed.
    pub fn split(&self, text: &[u8], ended: bool, record: &mut Record) -> Option<usize> {
        record.clear();
        let mut at = self.skip_padding(text, 0);
        if let Some(comment) = self.comment(&text[at..]) {
            record.is_comment = true;
            record.push(comment.trim_ascii());
            return next_line(text, at, ended);
        }
        if !self.spans.is_empty() {
            fixed_width::split(&text[..line_length(text)], &self.spans, record);
            return next_line(text, at, ended);
        }
        loop {
            let start = at;
            at = self.skip_padding(text, self.split_cell(text, start, ended, record)?);
            if text.get(at).is_none_or(|byte| is_line_end(*byte)) || self.starts_remark(text, start, at) {
                return next_line(text, at, ended);
            }
            if self.delimiter != SPACES {
                at = self.skip_padding(text, at + 1);
            }
        }
    }

    /// Pushes the cell at `start`, and returns its end. A quote that is not closed at the end of a cell
    /// is an ordinary character, so that a stray one swallows no rows.
    fn split_cell(&self, text: &[u8], start: usize, ended: bool, record: &mut Record) -> Option<usize> {
        if text.get(start) == Some(&b'"') {
            let closes = |at| text.get(at).is_none_or(|byte| self.ends_cell(*byte));
            match closing_quote(text, start + 1) {
                Some(end) if closes(end + 1) || closes(self.skip_padding(text, end + 1)) => {
                    record.push_quoted(&text[start + 1..end]);
                    return Some(end + 1);
                }
                None if !ended => return None,
                _ => {}
            }
        }
        let may_end = |byte| byte <= b' ' || byte == self.delimiter || self.comment.first() == Some(&byte);
        let ends = |&at: &usize| {
            may_end(text[at]) && (self.ends_cell(text[at]) || self.starts_remark(text, start, at))
        };
        let end = (start..text.len()).find(ends).unwrap_or(text.len());
        let padding = text[start..end].iter().rev().take_while(|byte| self.is_padding(**byte)).count();
        record.push(&text[start..end - padding]);
        Some(end)
    }
}

/// The first quote from `at` on that is not doubled.
fn closing_quote(text: &[u8], mut at: usize) -> Option<usize> {
    loop {
        at += text[at..].iter().position(|byte| *byte == b'"')?;
        if text.get(at + 1) != Some(&b'"') {
            return Some(at);
        }
        at += 2;
    }
}
