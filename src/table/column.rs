//! What is known of a column before its rows are read.

/// The most columns that a header may declare: far more than any table of points has.
pub const MAX_COLUMNS: usize = 100_000;

/// The longest vector that gets a column per element. No point has more coordinates.
pub const MAX_VECTOR: usize = 64;

/// A column of a table.
#[derive(Clone, Debug, Default)]
pub struct Column {
    /// Empty if it has none.
    pub name: String,
    /// Other names that the file gives it.
    pub aliases: Vec<String>,
    /// Empty if the file declares none.
    pub unit: String,
    pub is_numeric: bool,
    /// It has neither a name nor, in the first rows, a value.
    pub is_blank: bool,
    pub counting: Counting,
    /// What it holds, if that is something which the reader does not decode. Its cells are then empty.
    pub unread: Option<String>,
    /// The name of the vector that it is an element of, or nothing.
    pub vector: String,
    /// It is declared to be text, although its first cells are all numbers.
    pub has_numbers_as_text: bool,
}

/// How much the first rows of a column look like row numbers.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Counting {
    #[default]
    No,
    /// Whole numbers that rise, as row numbers do after some rows were filtered out.
    WithGaps,
    /// So many whole numbers that rise by one, from 0 or 1.
    ByOne(usize),
}

impl Counting {
    /// For a column that starts with these cells.
    pub fn of(cells: impl Iterator<Item: AsRef<str>>) -> Self {
        let numbers: Option<Vec<u64>> = cells.map(|cell| cell.as_ref().parse().ok()).collect();
        match numbers.as_deref() {
            Some(numbers @ [first, .., last]) if numbers.is_sorted_by(|a, b| a < b) => {
                let is_gapless = *first <= 1 && last - first == numbers.len() as u64 - 1;
                if is_gapless { Self::ByOne(numbers.len()) } else { Self::WithGaps }
            }
            _ => Self::No,
        }
    }
}

impl Column {
    pub fn new(name: impl Into<String>, is_numeric: bool) -> Self {
        Self { name: name.into(), is_numeric, ..Self::default() }
    }

    /// The columns for a vector of `length` such values: `NAME_1`, `NAME_2` and so on.
    pub fn elements(&self, length: usize) -> impl Iterator<Item = Self> {
        (1..=length).map(move |number| match length {
            1 => self.clone(),
            _ => Self { name: format!("{}_{number}", self.name), vector: self.name.clone(), ..self.clone() },
        })
    }
}
