//! Tables with named columns, from files of many formats or from memory. This needs the feature `table`.
//!
//! A [`Table`] is what a [`Request`](crate::job::Request) searches. Opening a file tells its format and layout from its
//! first bytes, and the rows are read later, by the request.
//!
//! ```
//! use starshift::table::{Settings, Table};
//!
//! let table = Table::from_bytes("stars.csv", "name;x;y\nVega;1,5;2,25\n", Settings::new())?;
//! assert_eq!(Vec::from_iter(table.names()), ["name", "x", "y"]);
//! # Ok::<(), starshift::Error>(())
//! ```
//!
//! What a format declares is obeyed, or else warned of. What a format leaves open is guessed, and a guess with a plausible
//! rival becomes a *doubt*: a warning that names the option which settles it.

// A row takes one of two paths. The *general path* splits the row into a record of cells, and parses any spelling of a
// number exactly. The *fast path* reads *plain* rows, whose numbers are spelled as programs write them, straight from the
// bytes, and leaves every other row to the general path.
//
// The hidden items serve the command and the Python package. Any release may change them.

#[doc(hidden)]
mod angle;
#[doc(hidden)]
mod axes;
mod binary;
#[doc(hidden)]
mod choice;
#[doc(hidden)]
mod column;
mod contents;
mod detect;
#[doc(hidden)]
mod file;
mod filter;
mod fits;
mod fixed_width;
mod foreign;
mod frame;
mod gzip;
mod ipac;
mod models;
mod molecule;
pub(crate) mod names;
#[doc(hidden)]
pub mod number;
mod opening;
#[doc(hidden)]
pub mod plain;
mod ply;
#[doc(hidden)]
mod reading;
mod record;
#[doc(hidden)]
mod report;
#[doc(hidden)]
mod row;
mod settings;
#[doc(hidden)]
mod source;
#[cfg(test)]
mod tests;
mod text;
mod totals;
pub(crate) mod unit;

pub(crate) use axes::Choice;
pub use frame::Values;
pub use opening::Table;
pub use settings::Settings;
#[doc(hidden)]
pub use {
    column::Column,
    file::read_text,
    reading::Convert,
    row::{Fault, Row},
    source::{quote, to_text},
};
