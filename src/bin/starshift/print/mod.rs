//! Standard output: whole rows, as a table, CSV or JSON Lines.

mod fields;
mod printer;

pub use fields::{Fields, Format, numbered};
pub use printer::Printer;
