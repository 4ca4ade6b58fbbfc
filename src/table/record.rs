//! The cells of a row, and the lines of a text.

use std::ops::Range;

use super::column::MAX_COLUMNS;

/// The delimiter that stands for any run of spaces and tabs.
pub const SPACES: u8 = b' ';

/// The cells of one line, or of several if a quoted cell spans them.
#[derive(Clone, Debug, Default)]
pub struct Record {
    bytes: Vec<u8>,
    cells: Vec<Range<usize>>,
    /// A comment has one cell: its text after the marker.
    pub is_comment: bool,
    /// The lines that it takes up.
    pub lines: u64,
    /// How many of its cells were in quotes.
    pub quoted: usize,
    /// What makes the row bad, whichever of its cells are used.
    pub flaw: Option<&'static str>,
}

impl Record {
    pub fn clear(&mut self) {
        self.bytes.clear();
        self.cells.clear();
        (self.is_comment, self.lines, self.quoted, self.flaw) = (false, 1, 0, None);
    }

    /// Whether the record has more cells than any table. Further cells are dropped, so that a line of millions costs little.
    fn is_too_wide(&mut self) -> bool {
        if self.cells.len() > MAX_COLUMNS {
            self.flaw = Some("the row is over the limit on columns");
        }
        self.cells.len() > MAX_COLUMNS
    }

    pub fn push(&mut self, cell: &[u8]) {
        if self.is_too_wide() {
            return;
        }
        self.cells.push(self.bytes.len()..self.bytes.len() + cell.len());
        self.bytes.extend_from_slice(cell);
    }

    /// Empties a cell whose value is null or masked.
    pub fn blank(&mut self, column: usize) {
        if let Some(cell) = self.cells.get_mut(column) {
            cell.end = cell.start;
        }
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
    pub fn push_quoted(&mut self, inside: &[u8]) {
        if self.is_too_wide() {
            return;
        }
        self.quoted += 1;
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

/// The lines of `text`, without their ends.
pub fn lines(mut text: &[u8]) -> impl Iterator<Item = &[u8]> {
    std::iter::from_fn(move || {
        let line = &text[..line_length(text)];
        text = &text[next_line(text, 0, true).filter(|next| *next > 0)?..];
        Some(line)
    })
}

/// The runs of a line that hold no white space.
pub fn words(line: &[u8]) -> impl Iterator<Item = &[u8]> {
    line.split(u8::is_ascii_whitespace).filter(|word| !word.is_empty())
}
