//! What is known of a column before its rows are read.

/// A column of a table.
#[derive(Clone, Debug)]
pub struct Column {
    /// Empty if it has none.
    pub name: String,
    pub is_numeric: bool,
    /// It has neither a name nor, in the first rows, a value.
    pub is_blank: bool,
}
