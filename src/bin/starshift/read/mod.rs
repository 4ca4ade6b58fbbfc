//! The one reader behind every command. It depends on nothing else in the program.
//!
//! [`Table::open`] tells the format and layout from the first bytes. The caller picks columns, and
//! [`Table::read`] streams the rows through its conversion.
//!
//! A row takes one of two paths. The *general path* splits it into a record of cells, and parses any
//! spelling of a number exactly. The *fast path* reads *plain* rows, whose numbers are spelled as programs
//! write them, straight from the bytes, and leaves every other row to the general path.
//!
//! What a format declares is obeyed. What it leaves open is guessed, and a guess with a plausible rival
//! becomes a *doubt*: a warning that names the option which settles it.

mod angle;
mod axes;
mod binary;
mod choice;
mod column;
mod contents;
mod correspond;
mod detect;
mod error;
mod file;
mod filter;
mod fits;
mod fixed_width;
mod foreign;
mod ipac;
mod molecule;
mod names;
pub mod number;
pub mod plain;
mod ply;
mod record;
mod report;
mod row;
mod settings;
mod source;
mod table;
#[cfg(test)]
mod tests;
mod text;
mod totals;

pub use axes::Choice;
pub use correspond::correspond;
pub use error::ReadError;
pub use file::read_text;
pub use row::{Fault, Row};
pub use settings::{Format, Settings};
pub use source::{quote, to_text};
pub use table::{Convert, Table};
pub use text::SPACES;
