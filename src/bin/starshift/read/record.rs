//! Splitting text into records and cells.

use std::ops::Range;

/// The delimiter that stands for any run of spaces and tabs.
pub const SPACES: u8 = b' ';

/// What a spreadsheet writes in a failed cell. A row that starts with one is no comment.
pub const SHEET_ERRORS: [&[u8]; 7] =
    [b"#N/A", b"#DIV/0!", b"#VALUE!", b"#REF!", b"#NAME?", b"#NUM!", b"#NULL!"];

/// How a file parts its cells and marks its comments.
#[derive(Clone, Debug)]
pub struct Dialect {
    pub delimiter: u8,
    /// Empty if the file has no comments.
    pub comment: Vec<u8>,
}

/// The cells of one line, or of several if a quoted cell spans them.
#[derive(Clone, Debug, Default)]
pub struct Record {
    bytes: Vec<u8>,
    cells: Vec<Range<usize>>,
    /// A comment has one cell: its text after the marker.
    pub is_comment: bool,
    /// The lines that it takes up.
    pub lines: u64,
}

impl Record {
    pub fn clear(&mut self) {
        self.bytes.clear();
        self.cells.clear();
        (self.is_comment, self.lines) = (false, 1);
    }

    pub fn push(&mut self, cell: &[u8]) {
        self.cells.push(self.bytes.len()..self.bytes.len() + cell.len());
        self.bytes.extend_from_slice(cell);
    }

    pub fn width(&self) -> usize {
        self.cells.len()
    }

    /// The width without the empty cells at the end.
    pub fn filled_width(&self) -> usize {
        self.cells.iter().rposition(|cell| !cell.is_empty()).map_or(0, |last| last + 1)
    }

    pub fn is_blank(&self) -> bool {
        self.bytes.is_empty()
    }

    /// A cell past the end is empty.
    pub fn cell(&self, column: usize) -> &[u8] {
        self.cells.get(column).map_or(&[], |cell| &self.bytes[cell.clone()])
    }

    pub fn cells(&self) -> impl Iterator<Item = &[u8]> {
        (0..self.width()).map(|column| self.cell(column))
    }

    /// Pushes what stood between a pair of quotes.
    fn push_quoted(&mut self, inside: &[u8]) {
        let start = self.bytes.len();
        let mut at = 0;
        while let Some(&byte) = inside.get(at) {
            self.bytes.push(byte);
            self.lines += u64::from(byte == b'\n' || byte == b'\r' && inside.get(at + 1) != Some(&b'\n'));
            at += 1 + usize::from(byte == b'"');
        }
        self.cells.push(start..self.bytes.len());
    }
}

pub fn is_line_end(byte: u8) -> bool {
    byte == b'\n' || byte == b'\r'
}

/// The length of the first line, without its end.
pub fn line_length(text: &[u8]) -> usize {
    text.iter().position(|byte| is_line_end(*byte)).unwrap_or(text.len())
}

/// The offset after the end of the line that holds `at`, or `None` if more text is needed to tell.
pub fn next_line(text: &[u8], at: usize, ended: bool) -> Option<usize> {
    let end = at + line_length(&text[at..]);
    match text[end..] {
        [] | [b'\r'] => ended.then_some(text.len()),
        [b'\r', b'\n', ..] => Some(end + 2),
        _ => Some(end + 1),
    }
}

impl Dialect {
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

    /// Whether a remark starts at `at`, as in `1 2 # remark`: after a digit and a space, and with text.
    fn starts_remark(&self, text: &[u8], at: usize) -> bool {
        self.comment.first() == text.get(at)
            && text[..at].ends_with(b" ")
            && text[..at].trim_ascii_end().last().is_some_and(u8::is_ascii_digit)
            && self.comment(&text[at..]).is_some_and(|remark| !remark.trim_ascii().is_empty())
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
        loop {
            at = self.skip_padding(text, self.split_cell(text, at, ended, record)?);
            if text.get(at).is_none_or(|byte| is_line_end(*byte)) || self.starts_remark(text, at) {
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
        let ends =
            |&at: &usize| may_end(text[at]) && (self.ends_cell(text[at]) || self.starts_remark(text, at));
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
