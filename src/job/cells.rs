//! The text of some columns, for every row that is used.

use std::borrow::Cow;
use std::collections::HashSet;

use crate::table::{Row, Table, to_text};

pub struct Cells {
    pub columns: Vec<usize>,
    bytes: Vec<u8>,
    /// Where each cell starts in `bytes`, row after row, and where the last one ends.
    bounds: Vec<usize>,
}

impl Cells {
    pub fn of(columns: Vec<usize>) -> Self {
        Self { columns, bytes: Vec::new(), bounds: vec![0] }
    }

    pub fn push(&mut self, row: &Row) {
        for column in &self.columns {
            self.bytes.extend_from_slice(row.text(*column));
            self.bounds.push(self.bytes.len());
            row.holds(2 * (row.text(*column).len() + size_of::<usize>()) as u64);
        }
    }

    /// The cell of the row that was pushed at `place`, in the `slot`th of the columns.
    pub fn get(&self, place: usize, slot: usize) -> Cow<'_, str> {
        let at = place * self.columns.len() + slot;
        to_text(&self.bytes[self.bounds[at]..self.bounds[at + 1]])
    }
}

/// A different name for each column of a table. One that has no name goes by its number, and so does, after
/// its name, one whose name is taken. `row` is taken by the number of the row.
pub fn distinct_names(table: &Table) -> Vec<String> {
    let mut taken = HashSet::from(["row".to_owned()]);
    let mut distinct = |name: &str, number: usize| {
        let mut name = if name.is_empty() { number.to_string() } else { name.to_owned() };
        while !taken.insert(name.clone()) {
            name = format!("{name}_{number}");
        }
        name
    };
    table.columns().iter().zip(1..).map(|(column, number)| distinct(&column.name, number)).collect()
}
