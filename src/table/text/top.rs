//! What the lines above the rows of a text table say.

/// What the top of a table holds.
#[derive(Default)]
pub struct Top {
    /// Empty if the columns have none.
    pub names: Vec<String>,
    /// Further lines of names, above the header.
    pub aliases: Vec<Vec<String>>,
    pub units: Vec<String>,
    /// The lines of the sample that come before the data.
    pub before_data: usize,
    /// How many of them are titles or units.
    pub passed_over: usize,
    /// Whether the names come from a comment that may just be a remark.
    pub may_be_prose: bool,
    /// A line that was not taken for the header, although it may name the columns.
    pub dropped: Option<Vec<u8>>,
    /// Why the data may start at another line.
    pub doubt: Option<String>,
}
