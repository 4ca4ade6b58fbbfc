//! What the reader of each format hands over: the columns, and a way to the rows.

use super::binary::array::Array;
use super::column::Column;
use super::frame::Frame;
use super::plain::Plain;
use super::record::Record;
use super::source::Source;
use super::text::Text;

/// A file whose header has been read.
pub struct Contents {
    /// The format, in words for the user.
    pub format: String,
    pub columns: Vec<Column>,
    pub rows: Rows,
}

/// Where the records come from. The first three have a fast path.
pub enum Rows {
    Text(Box<Text>),
    Array(Array),
    Frame(Frame),
    Other(Box<dyn Records>),
}

/// The rows of a format that has only the general path.
pub trait Records: Send + Sync {
    /// Puts the cells of the next row into `record`, which is empty. Returns the number of its line, or
    /// `None` after the last row.
    fn next(&mut self, source: &mut Source, record: &mut Record) -> Result<Option<u64>, String>;

    /// What the numbers from [`next`](Self::next) count.
    fn counts(&self) -> &'static str {
        "line"
    }
}

impl Rows {
    /// For each column, its place among `wanted`, if the fast path can read this table.
    pub fn slots(&self, width: usize, wanted: &[usize]) -> Option<Vec<Option<usize>>> {
        let has_fast_path = match self {
            Self::Text(text) => text.has_fast_path(),
            Self::Array(_) | Self::Frame(_) => true,
            Self::Other(_) => false,
        };
        let slots: Vec<_> =
            (0..width).map(|column| wanted.iter().position(|other| *other == column)).collect();
        (has_fast_path && slots.iter().flatten().count() == wanted.len().max(1)).then_some(slots)
    }

    /// Appends the values of the plain rows that come next, and returns how many rows they were.
    pub fn scan<T: Default + Send>(
        &mut self,
        source: &mut Source,
        wanted: &[usize],
        slots: &[Option<usize>],
        plain: &impl Plain<T>,
        values: &mut Vec<T>,
    ) -> u64 {
        match self {
            Self::Text(text) => text.scan(source, slots, wanted.len(), plain, values),
            Self::Array(array) => array.scan(source, wanted, plain, values),
            Self::Frame(frame) => frame.scan(wanted, plain, values),
            Self::Other(_) => 0,
        }
    }

    /// Splits the next row into `record`, and returns its place. Cells may be left empty in the columns
    /// where `is_needed` is false.
    pub fn next(
        &mut self,
        source: &mut Source,
        is_needed: &[bool],
        record: &mut Record,
    ) -> Result<Option<u64>, String> {
        record.clear();
        match self {
            Self::Text(text) => text.next(source, record),
            Self::Array(array) => array.next(source, is_needed, record),
            Self::Frame(frame) => Ok(frame.next(is_needed, record)),
            Self::Other(records) => records.next(source, record),
        }
    }

    /// What the places from [`next`](Self::next) count.
    pub fn counts(&self) -> &'static str {
        match self {
            Self::Text(_) => "line",
            Self::Array(_) | Self::Frame(_) => "row",
            Self::Other(records) => records.counts(),
        }
    }

    pub fn as_text(&self) -> Option<&Text> {
        match self {
            Self::Text(text) => Some(text),
            _ => None,
        }
    }

    /// An estimate of the rows in a file of `size` bytes.
    pub fn likely_count(&self, size: u64) -> u64 {
        match self {
            // With an eighth to spare.
            Self::Text(text) => (size + size / 8) / text.layout.row_bytes.max(2) as u64,
            Self::Array(array) => array.rows_within(size),
            Self::Frame(frame) => frame.rows(),
            Self::Other(_) => 0,
        }
    }
}
