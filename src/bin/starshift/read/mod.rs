//! The one reader behind every command. It depends on nothing else in the program.
//!
//! [`Table::open`] tells the format and layout from the first lines. The caller picks columns, and
//! [`Table::read`] streams the rows through its conversion.
//!
//! A row takes one of two paths. The *general path* splits it into a record of cells, and parses any
//! spelling of a number exactly. The *fast path* reads *plain* rows, whose numbers are spelled as programs
//! write them, straight from the bytes, and leaves every other row to the general path.

mod choice;
mod column;
mod error;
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
mod settings;
mod source;
mod table;
#[cfg(test)]
mod tests;

pub use choice::{Choice, correspond};
pub use error::ReadError;
pub use record::SPACES;
pub use row::{Fault, Row};
pub use settings::{Format, Settings};
pub use source::quote;
pub use table::{Convert, Table, read_text};
