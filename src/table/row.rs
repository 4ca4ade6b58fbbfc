//! One data row: its cells as values, and what can be wrong with them.

use std::cell::Cell;
use std::fmt::Display;
use std::ops::RangeInclusive;

use super::number::{Flaw, MAX_DIGITS, Marks, Number, Role};
use super::plain::{self, Plain, Reals, Style};
use super::record::Record;
use super::source::quote;

/// What is wrong with a row.
#[derive(Debug)]
pub struct Fault {
    pub column: Option<usize>,
    pub problem: String,
    /// Advice for the user, if the options are at fault and not the row. `--skip-bad-rows` never skips such
    /// a row.
    pub remedy: Option<&'static str>,
}

/// A record with the conventions of its file.
pub struct Row<'a> {
    /// Its number among the data rows of the file, from 1.
    pub ordinal: u64,
    pub(super) record: &'a Record,
    pub(super) marks: Marks,
    /// The bytes that the rows so far hold besides their values.
    pub(super) held: &'a Cell<u64>,
}

impl Row<'_> {
    pub fn text(&self, column: usize) -> &[u8] {
        self.record.cell(column)
    }

    /// Counts memory that this row takes outside the list of values.
    pub fn holds(&self, bytes: u64) {
        self.held.set(self.held.get() + bytes);
    }

    /// A fault that shows the cell, followed by `problem`.
    pub fn fault(&self, column: usize, problem: impl Display) -> Fault {
        Fault {
            column: Some(column),
            problem: format!("{} {problem}", quote(self.text(column))),
            remedy: None,
        }
    }

    /// The fault that describes `flaw` in a cell. `range` says what the value had to be within.
    pub fn flaw(&self, column: usize, flaw: Flaw, range: impl Display) -> Fault {
        match flaw {
            Flaw::NotANumber if self.text(column).is_empty() => {
                self.fault(column, "is empty, NaN or masked, and a number is needed")
            }
            Flaw::NotANumber => self.fault(column, "is not a number"),
            Flaw::Ambiguous => Fault {
                remedy: Some("Name the decimal mark with --decimal point or --decimal comma"),
                ..self.fault(column, "is ambiguous: its mark may part thousands or decimals")
            },
            Flaw::TooLong => self.fault(column, format_args!("is over the limit of {MAX_DIGITS} digits")),
            Flaw::Fraction => self.fault(column, "is not an integer"),
            Flaw::OutOfRange => self.fault(column, format_args!("is outside the limits of {range}")),
        }
    }

    /// What `parse` makes of the cell, if it takes all of it.
    fn whole<T>(&self, column: usize, parse: impl Fn(&[u8], bool) -> Option<(T, usize)>) -> Option<T> {
        let (value, length) = parse(self.text(column), self.marks.point == Role::Decimal)?;
        (length == self.text(column).len()).then_some(value)
    }

    pub fn number(&self, column: usize) -> Result<Number, Fault> {
        self.whole(column, plain::decimal)
            .map_or_else(|| Number::parse(self.text(column), self.marks), Ok)
            .map_err(|flaw| self.flaw(column, flaw, "a number"))
    }

    pub fn integer<T>(&self, column: usize, range: RangeInclusive<T>) -> Result<T, Fault>
    where
        T: TryFrom<i128> + PartialOrd + Display,
    {
        self.number(column)?
            .to_integer()
            .and_then(|value| if range.contains(&value) { Ok(value) } else { Err(Flaw::OutOfRange) })
            .map_err(|flaw| self.flaw(column, flaw, format_args!("{} to {}", range.start(), range.end())))
    }

    pub fn real(&self, column: usize) -> Result<f64, Fault> {
        match self.whole(column, |text, point| Reals.text(text, Style { point, delimiter: b' ' }, 0)) {
            Some(value) => Ok(value),
            None => self.number(column)?.to_real().map_err(|flaw| self.flaw(column, flaw, "a 64-bit float")),
        }
    }

    /// Refuses a row whose cells may have moved to other columns.
    pub(super) fn check_shape(&self, width: usize) -> Result<(), Fault> {
        if let Some(flaw) = self.record.flaw {
            return Err(Fault { column: None, problem: flaw.to_owned(), remedy: None });
        }
        let found = self.record.width();
        if found < width || self.record.filled_width() > width {
            let cells = quote(&self.record.cells().collect::<Vec<_>>().join(&b'|'));
            let problem = format!("the table has {width} columns, but the row {cells} has {found}");
            return Err(Fault { column: None, problem, remedy: None });
        }
        Ok(())
    }
}
