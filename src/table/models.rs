//! What the readers of molecules say about the parts of a file that are not searched.

/// The warning for a file that declares a periodic cell.
pub const PERIODIC: &str = "it declares a periodic cell, but only the atoms that it lists are searched. \
    A match across a face of the cell is not found";

/// What follows the name of a format in the report, if the file describes a crystal.
pub const CRYSTAL: &str = " of a crystal, without its symmetry mates";

/// The warning for a file whose second model, frame or component starts in this `line`.
pub fn more_models(kind: &str, line: u64) -> String {
    format!("only the first {kind} was read, and another starts in line {line}. Choose one with --model")
}

pub fn no_such_model(number: u64, count: u64) -> String {
    format!("there is no model {number}: the last is model {count}. Lower --model")
}
