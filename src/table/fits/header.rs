//! The header of an HDU: cards of 80 characters, such as `NAXIS2  = 1724 / rows`.

use std::collections::HashMap;
use std::str::FromStr;

use crate::table::number::{Marks, Number};
use crate::table::source::{Source, quote, to_text};

/// Headers and data both fill whole blocks of this many bytes.
pub const BLOCK: usize = 2880;

const CARD: usize = 80;

/// Far more keywords than the 999 columns of a table need.
const MAX_KEYWORDS: usize = 100_000;

pub struct Header {
    /// The number of its HDU. The primary one is 0.
    pub number: usize,
    values: HashMap<String, String>,
}

impl Header {
    pub fn read(source: &mut Source, number: usize) -> Result<Self, String> {
        let mut header = Self { number, values: HashMap::new() };
        loop {
            if !source.has(BLOCK)? || header.values.len() > MAX_KEYWORDS {
                return Err(header.damaged("it is cut short, or has no END card"));
            }
            let cards = source.bytes()[..BLOCK].chunks(CARD).map(|card| card.split_at(8));
            let before_end = cards.take_while(|(keyword, _)| keyword != b"END     ");
            let mut count = 0;
            for (keyword, rest) in before_end {
                count += 1;
                if let Some(value) = rest.strip_prefix(b"=") {
                    let keyword = to_text(keyword).trim().to_owned();
                    header.values.entry(keyword).or_insert_with(|| unquoted(&to_text(value)));
                }
            }
            source.consume(BLOCK);
            if count < BLOCK / CARD {
                return Ok(header);
            }
        }
    }

    pub fn damaged(&self, problem: impl std::fmt::Display) -> String {
        format!("the FITS header of HDU {} is damaged: {problem}. Fetch or save the file again", self.number)
    }

    /// The value of a keyword, or nothing if it has none.
    pub fn text(&self, keyword: &str) -> &str {
        self.values.get(keyword).map_or("", String::as_str)
    }

    /// What `parse` makes of a keyword's value, if it has one.
    fn parsed<T>(&self, keyword: &str, parse: impl Fn(&str) -> Option<T>) -> Result<Option<T>, String> {
        match self.text(keyword) {
            "" => Ok(None),
            text => parse(text).map(Some).ok_or_else(|| self.invalid(keyword)),
        }
    }

    pub fn invalid(&self, keyword: &str) -> String {
        match self.text(keyword) {
            "" => self.damaged(format_args!("{keyword} is missing")),
            text => self.damaged(format_args!("{keyword} cannot be {}", quote(text.as_bytes()))),
        }
    }

    pub fn optional<T: FromStr>(&self, keyword: &str) -> Result<Option<T>, String> {
        self.parsed(keyword, |text| text.parse().ok())
    }

    pub fn required<T: FromStr>(&self, keyword: &str) -> Result<T, String> {
        self.optional(keyword)?.ok_or_else(|| self.invalid(keyword))
    }

    /// The exact value of a decimal number.
    pub fn decimal(&self, keyword: &str) -> Result<Option<Number>, String> {
        self.parsed(keyword, |text| {
            let text = text.replace(['D', 'd'], "E");
            text.parse::<f64>().ok().filter(|real| real.is_finite())?;
            Number::parse(text.as_bytes(), Marks::POINT).ok()
        })
    }

    /// The bytes of data that follow, without their padding.
    pub fn data_size(&self) -> Result<u64, String> {
        let axes: u16 = self.required("NAXIS")?;
        // In the obsolete random groups, the first axis is a 0 that only marks them.
        let first = if self.text("GROUPS") == "T" { 2 } else { 1 };
        let mut values = u64::from(axes > 0);
        for axis in first..=axes {
            values = values.saturating_mul(self.required(&format!("NAXIS{axis}"))?);
        }
        let group = values.saturating_add(self.optional("PCOUNT")?.unwrap_or(0));
        let bytes = self.required::<i8>("BITPIX")?.unsigned_abs() / 8;
        Ok(group.saturating_mul(self.optional("GCOUNT")?.unwrap_or(1)).saturating_mul(bytes.into()))
    }
}

/// A card's value without its comment, and a string without its quotes and the spaces at its ends.
fn unquoted(value: &str) -> String {
    let Some(string) = value.trim_start().strip_prefix('\'') else {
        return value.split('/').next().unwrap_or_default().trim().to_owned();
    };
    // A quote within a string is doubled. No card holds a NUL, so one can stand in for it meanwhile.
    string.replace("''", "\0").split('\'').next().unwrap_or_default().trim().replace('\0', "'")
}
