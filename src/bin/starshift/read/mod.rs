//! The one reader behind every command. It depends on nothing else in the program.
//!
//! [`Table::open`] tells the format and layout from the first lines. The caller picks columns, and
//! [`Table::read`] streams the rows through its conversion.

mod columns;
mod foreign;
mod header;
mod layout;
mod names;
mod npy;
pub mod number;
pub mod plain;
mod record;
mod row;
mod rows;
mod sample;
mod scan;
mod source;
mod table;
#[cfg(test)]
mod tests;

use encoding_rs::Encoding;

pub use columns::{Choice, correspond};
pub use record::SPACES;
pub use row::{Fault, Row};
pub use source::{quote, to_text};
pub use table::{Convert, Table, read_text};

/// The longest line, in bytes: room for forty numbers of the most digits.
pub const MAX_LINE: usize = 4 << 20;

/// The formats that are read.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Format {
    Text,
    Ecsv,
    Sextractor,
    Xyz,
    Npy,
}

/// What the user said about a file. What is `None` is guessed.
#[derive(Clone, Debug)]
pub struct Settings {
    pub format: Option<Format>,
    pub encoding: Option<&'static Encoding>,
    pub delimiter: Option<u8>,
    pub marks: Option<number::Marks>,
    pub header: Option<bool>,
    pub comment: Option<Vec<u8>>,
    pub skip_lines: u64,
    pub skip_bad_rows: bool,
    pub max_memory: u64,
}

impl Default for Settings {
    fn default() -> Self {
        Self {
            format: None,
            encoding: None,
            delimiter: None,
            marks: None,
            header: None,
            comment: None,
            skip_lines: 0,
            skip_bad_rows: false,
            max_memory: u64::MAX,
        }
    }
}

/// A column of a table.
#[derive(Clone, Debug)]
pub struct Column {
    /// Empty if it has none.
    name: String,
    is_numeric: bool,
    /// It has neither a name nor, in the first rows, a value.
    is_blank: bool,
}

/// Why a file cannot be read: its name, the place, the cause and the remedy.
#[derive(Debug, PartialEq, Eq)]
pub struct ReadError(pub String);

fn over_memory(max_memory: u64) -> String {
    format!("its contents are over the limit on memory, {max_memory} bytes. Raise --max-memory")
}
