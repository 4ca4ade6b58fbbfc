//! The first records of a text table, and the guesses drawn from them: delimiter and decimal mark.

use std::collections::BTreeMap;
use std::ops::Range;

use super::dialect::{Dialect, SHEET_ERRORS, SPACES};
use crate::table::names::sky_axis;
use crate::table::number::{Flaw, Marks, Number, Role};
use crate::table::record::{Record, line_length};
use crate::table::source::{SAMPLE_ROWS, to_text};

/// The delimiters that are tried before spaces. Of two that fit equally, the later is taken.
const DELIMITERS: [u8; 4] = [b'|', b',', b';', b'\t'];

/// What a cell looks like.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    Empty,
    Number,
    /// Meant as a number, but not one: `NaN`, `#N/A`, `(5)`, `1 000`.
    Spoilt,
    Word,
}

impl Kind {
    pub fn of(cell: &[u8]) -> Self {
        const MISSING: [&str; 10] =
            ["nan", "-nan", "na", "n/a", "null", "none", "inf", "-inf", "infinity", "-infinity"];
        let is_number = |text| !matches!(Number::parse(text, Marks::UNSURE), Err(Flaw::NotANumber));
        let bare = || cell.iter().copied().filter(|byte| !b"() %$".contains(byte)).collect::<Vec<_>>();
        if cell.is_empty() {
            Self::Empty
        } else if is_number(cell) {
            Self::Number
        } else if MISSING.iter().any(|word| cell.eq_ignore_ascii_case(word.as_bytes()))
            || SHEET_ERRORS.contains(&cell)
            || is_number(cell.strip_suffix(b"-").unwrap_or(&bare()))
        {
            Self::Spoilt
        } else {
            Self::Word
        }
    }
}

/// A record of the sample.
pub struct Line {
    /// Where it stands in the sampled text.
    pub span: Range<usize>,
    pub record: Record,
    pub kinds: Vec<Kind>,
}

impl Line {
    pub fn new(span: Range<usize>, record: Record) -> Self {
        Self { span, kinds: record.cells().map(Kind::of).collect(), record }
    }

    pub fn kind(&self, column: usize) -> Kind {
        self.kinds.get(column).copied().unwrap_or(Kind::Empty)
    }

    pub fn numbers(&self) -> impl Iterator<Item = &[u8]> {
        (0..self.kinds.len())
            .filter(|column| self.kinds[*column] == Kind::Number)
            .map(|column| self.record.cell(column))
    }

    pub fn has_number(&self) -> bool {
        self.kinds.contains(&Kind::Number)
    }
}

pub fn names_of(record: &Record) -> Vec<String> {
    record.cells().map(|cell| to_text(cell).trim().to_owned()).collect()
}

/// The start of a file, split by one dialect.
pub struct Sample<'a> {
    pub text: &'a [u8],
    pub dialect: Dialect,
    /// The records that are neither blank nor comments.
    pub lines: Vec<Line>,
    /// Each comment's offset and text.
    pub comments: Vec<(usize, Vec<u8>)>,
    /// The likely number of columns: the width whose lines hold the most numbers between them.
    pub width: usize,
    /// The same, without the columns at the end that are empty in every row.
    filled_width: usize,
    /// The bytes that were sampled.
    pub length: usize,
}

impl<'a> Sample<'a> {
    pub fn new(text: &'a [u8], ended: bool, dialect: Dialect) -> Self {
        let (lines, comments) = (Vec::new(), Vec::new());
        let mut sample = Self { text, dialect, lines, comments, width: 0, filled_width: 0, length: 0 };
        let mut record = Record::default();
        while sample.lines.len() < SAMPLE_ROWS
            && let Some(length @ 1..) = sample.dialect.split(&text[sample.length..], ended, &mut record)
        {
            if record.is_comment {
                sample.comments.push((sample.length, record.cell(0).to_vec()));
            } else if !record.is_blank() {
                sample.lines.push(Line::new(sample.length..sample.length + length, record.clone()));
            }
            sample.length += length;
        }
        let mut numbers = BTreeMap::new();
        for line in &sample.lines {
            *numbers.entry(line.record.width()).or_insert(0) += line.numbers().count();
        }
        sample.width = numbers.into_iter().max_by_key(|(_, count)| *count).unzip().0.unwrap_or(0);
        sample.filled_width =
            sample.rows().map(|row| row.record.filled_width()).max().unwrap_or(sample.width);
        sample
    }

    /// Samples with the delimiter that explains the text best.
    pub fn with_best_delimiter(text: &'a [u8], ended: bool, comment: &[u8]) -> Self {
        let split = |delimiter| Self::new(text, ended, Dialect::new(delimiter, comment));
        let spaced = split(SPACES);
        let best = DELIMITERS
            .into_iter()
            .filter(|delimiter| text[..spaced.length].contains(delimiter))
            .map(split)
            .filter(|sample| sample.width > 1)
            .max_by_key(|sample| {
                (sample.rows().count() + usize::from(sample.has_names()), sample.number_bytes())
            });
        match best {
            Some(best) if best.names_sky() || !spaced.explains_more_than(&best) => best,
            _ => spaced,
        }
    }

    /// The lines that look like data.
    pub fn rows(&self) -> impl Iterator<Item = &Line> {
        self.lines.iter().filter(|line| line.record.width() == self.width && line.has_number())
    }

    /// The text of a line, up to its first line end.
    pub fn raw(&self, line: &Line) -> &'a [u8] {
        let text = &self.text[line.span.clone()];
        &text[..line_length(text)]
    }

    /// Whether a line has a cell for each column, give or take empty ones at the end.
    pub fn fits(&self, line: &Line) -> bool {
        line.record.width() >= self.filled_width && line.record.filled_width() <= self.width
    }

    /// Whether a line names RA and Dec, and the last is as wide. Sexagesimal cells such as `05 35 17` are no
    /// numbers, so they give no other evidence for their delimiter.
    fn names_sky(&self) -> bool {
        let is_header = |line: &&Line| {
            names_of(&line.record).iter().filter(|name| sky_axis(name).is_some()).nth(1).is_some()
        };
        let header = self.lines.iter().take_while(|line| !line.has_number()).find(is_header);
        header.zip(self.lines.last()).is_some_and(|(header, row)| header.record.width() == row.record.width())
    }

    fn number_bytes(&self) -> usize {
        self.rows().flat_map(Line::numbers).map(<[u8]>::len).sum()
    }

    /// Whether a line of words as wide as the rows stands right above them.
    pub fn has_names(&self) -> bool {
        let start = self.rows().next().map_or(0, |row| row.span.start);
        let above = self.lines.iter().rfind(|line| line.span.start < start);
        above.is_some_and(|line| line.record.width() == self.width && !line.has_number())
    }

    /// Whether this sample, split at spaces, fits the text better than `other`, split at a delimiter.
    /// Spaces also occur inside names and beside other delimiters, so they need stronger evidence.
    fn explains_more_than(&self, other: &Self) -> bool {
        let is_run_of_numbers = |cell: &[u8]| {
            cell.contains(&b' ')
                && cell.split(u8::is_ascii_whitespace).all(|part| Kind::of(part) != Kind::Word)
        };
        self.number_bytes() > other.number_bytes()
            && !other.has_names()
            && (self.has_names() && self.width > 1
                || self.rows().count() > other.rows().count()
                    && (self.width > 1 || other.lines.len() > 2 * other.rows().count())
                || other.rows().any(|row| row.record.cells().any(is_run_of_numbers)))
    }

    /// The roles of point and comma, as far as the rows from `start` on prove them.
    pub fn marks(&self, start: usize) -> Marks {
        let rows = || self.rows().filter(|row| row.span.start >= start);
        let proven = |marks, other| {
            let only = |cell| Number::parse(cell, marks).is_ok() && Number::parse(cell, other).is_err();
            rows().flat_map(Line::numbers).any(only)
        };
        let is_ambiguous = |cell| matches!(Number::parse(cell, Marks::UNSURE), Err(Flaw::Ambiguous));
        // A column with both `1,234` and `56` suggests that the mark parts thousands, since with a fixed
        // number of decimals every cell would have it.
        let mixes = |column| {
            let cells =
                || rows().filter(|row| row.kind(column) == Kind::Number).map(|row| row.record.cell(column));
            cells().any(is_ambiguous) && !cells().all(is_ambiguous)
        };
        let has = |mark| rows().flat_map(Line::numbers).any(|cell| cell.contains(&mark));
        match (proven(Marks::POINT, Marks::COMMA), proven(Marks::COMMA, Marks::POINT)) {
            (true, false) => Marks::POINT,
            (false, true) => Marks::COMMA,
            (true, true) => Marks::UNSURE,
            _ if self.dialect.delimiter != b';' => Marks { point: Role::Decimal, comma: Role::Unsure },
            _ if (0..self.width).any(mixes) => Marks::UNSURE,
            _ => match (has(b'.'), has(b',')) {
                (true, false) => Marks::POINT,
                (false, true) => Marks::COMMA,
                _ => Marks::UNSURE,
            },
        }
    }
}
