//! The rows of a table that is in memory: an array, or a data frame.

use std::any::Any;
use std::ops::Range;

use super::column::{Column, Counting};
use super::plain::{self, Plain};
use super::record::Record;
use super::text::Kind;

/// The cells of a column in memory. [`Table::from_columns`](super::Table::from_columns) has an example.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Values {
    /// Whole numbers.
    Integers(Vec<i64>),
    /// Floats, of which NaN stands for an empty cell.
    Reals(Vec<f64>),
    /// Text. Such a column holds coordinates only if it is chosen, or has a name such as `x`.
    Texts(Vec<String>),
}

impl Values {
    fn len(&self) -> usize {
        match self {
            Self::Integers(values) => values.len(),
            Self::Reals(values) => values.len(),
            Self::Texts(values) => values.len(),
        }
    }

    /// A column of these values.
    pub(super) fn column(&self, name: String, sampled: usize) -> Column {
        let first = match self {
            Self::Integers(values) => values.iter().take(sampled).map(i64::to_string).collect(),
            Self::Reals(_) => Vec::new(),
            Self::Texts(texts) => texts.iter().take(sampled).cloned().collect(),
        };
        Column::starting_with(name, !matches!(self, Self::Texts(_)), &first)
    }
}

impl Column {
    /// A column in memory whose `first` cells are spelled so.
    ///
    /// One mistyped cell turns a whole column of a data frame into text. So text that is mostly numbers counts as numeric, as
    /// in a file, and the bad cell is then refused. Text that is all numbers may be meant as text.
    #[doc(hidden)]
    pub fn starting_with(name: String, is_numeric: bool, first: &[String]) -> Self {
        let count = |kind| {
            first.iter().filter(|cell| !is_numeric && Kind::of(cell.trim().as_bytes()) == kind).count()
        };
        let (numbers, others) = (count(Kind::Number), count(Kind::Word) + count(Kind::Spoilt));
        Self {
            counting: Counting::of(first.iter()),
            has_numbers_as_text: numbers > 0 && others == 0,
            ..Self::new(name, is_numeric || (1..=numbers).contains(&others))
        }
    }
}

/// The columns that have been given their values. A column that is never read needs none.
#[derive(Default)]
pub struct Frame {
    /// Runs of columns, each with its values row after row.
    blocks: Vec<(Range<usize>, Values)>,
    rows: usize,
    taken: usize,
}

impl Frame {
    pub fn load(&mut self, columns: Range<usize>, values: Values) -> Result<(), String> {
        let rows = values.len() / columns.len().max(1);
        if !self.blocks.is_empty() && rows != self.rows {
            return Err(format!("its columns have different lengths, {} and {rows}", self.rows));
        }
        self.rows = rows;
        self.blocks.push((columns, values));
        Ok(())
    }

    pub fn rows(&self) -> u64 {
        self.rows as u64
    }

    pub fn rewind(&mut self) {
        self.taken = 0;
    }

    /// A column's block, the place in it of the column's first value, and the distance from each to the next.
    fn locate(&self, column: usize) -> Option<(&Values, usize, usize)> {
        let (columns, values) = self.blocks.iter().find(|(columns, _)| columns.contains(&column))?;
        Some((values, column - columns.start, columns.len()))
    }

    /// Gives up the block that holds just the `wanted` columns, if its values are of the right type as they stand.
    pub fn take<T: 'static>(&mut self, wanted: &[usize], plain: &impl Plain<T>) -> Option<Vec<T>> {
        let (_, block) =
            self.blocks.iter_mut().find(|(columns, _)| columns.clone().eq(wanted.iter().copied()))?;
        let values: &mut Vec<T> = match block {
            Values::Integers(values) => (values as &mut dyn Any).downcast_mut()?,
            Values::Reals(values) => (values as &mut dyn Any).downcast_mut()?,
            Values::Texts(_) => return None,
        };
        let values = plain.keeps(values).then(|| std::mem::take(values))?;
        self.taken = self.rows;
        Some(values)
    }

    /// Appends the `wanted` values of the plain rows that come next, and returns how many rows they were.
    pub fn scan<T>(&mut self, wanted: &[usize], plain: &impl Plain<T>, values: &mut Vec<T>) -> u64 {
        let Some(places) = wanted.iter().map(|column| self.locate(*column)).collect::<Option<Vec<_>>>()
        else {
            return 0;
        };
        let mut read_row = |row: &usize| {
            for (slot, (block, first, stride)) in places.iter().enumerate() {
                let value = match block {
                    Values::Integers(block) => plain.integer(block[first + row * stride], slot),
                    Values::Reals(block) => plain.real(block[first + row * stride], slot),
                    Values::Texts(_) => None,
                };
                let Some(value) = value else {
                    values.truncate(values.len() - slot);
                    return false;
                };
                values.push(value);
            }
            true
        };
        let rows = (self.taken..self.rows).take_while(&mut read_row).count();
        self.taken += rows;
        rows as u64
    }

    /// Spells the needed cells of the next row into `record`, and returns the row's number, from 1.
    pub fn next(&mut self, is_needed: &[bool], record: &mut Record) -> Option<u64> {
        let row = (self.taken < self.rows).then_some(self.taken)?;
        for (column, is_needed) in is_needed.iter().enumerate() {
            let place = is_needed.then(|| self.locate(column)).flatten();
            match place.map(|(block, first, stride)| (block, first + row * stride)) {
                Some((Values::Integers(block), at)) => {
                    record.push(itoa::Buffer::new().format(block[at]).as_bytes())
                }
                Some((Values::Reals(block), at)) if !block[at].is_nan() => {
                    record.push(plain::spell(block[at], &mut zmij::Buffer::new()).as_bytes());
                }
                Some((Values::Texts(block), at)) => record.push(block[at].as_bytes()),
                _ => record.push(&[]),
            }
        }
        self.taken += 1;
        Some(self.taken as u64)
    }
}
