//! Keeping the rows whose cell in some column has one of some values.

use num_rational::BigRational;
use unicode_normalization::UnicodeNormalization;

use super::number::{Marks, Number};
use super::source::to_text;

pub struct Filter {
    pub column: usize,
    /// In Unicode's composed form.
    texts: Vec<String>,
    /// In a numeric column, the values that are numbers: `7` then also keeps `7.0`.
    numbers: Vec<BigRational>,
}

impl Filter {
    pub fn new(column: usize, is_numeric: bool, values: &[String]) -> Self {
        let number = |value: &String| Number::parse(value.as_bytes(), Marks::POINT).ok();
        Self {
            column,
            texts: values.iter().map(|value| value.trim().nfc().collect()).collect(),
            numbers: values
                .iter()
                .filter(|_| is_numeric)
                .filter_map(number)
                .map(|n| n.to_rational())
                .collect(),
        }
    }

    pub fn keeps(&self, cell: &[u8], marks: Marks) -> bool {
        let cell = cell.trim_ascii();
        let is_same = |text: &String| {
            text.as_bytes() == cell || !cell.is_ascii() && to_text(cell).nfc().eq(text.chars())
        };
        self.texts.iter().any(is_same)
            || !self.numbers.is_empty()
                && Number::parse(cell, marks).is_ok_and(|number| self.numbers.contains(&number.to_rational()))
    }
}
