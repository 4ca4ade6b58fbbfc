//! Chemistry's XYZ: a count, a free line, then an element or its number and three coordinates per line.
//! In extended XYZ, the free line declares the columns instead.

use super::dialect::{Dialect, SPACES};
use super::sample::Kind;
use crate::read::column::{Column, MAX_COLUMNS};
use crate::read::record::lines;
use crate::read::source::{quote, to_text};

pub fn atom_count(text: &[u8]) -> Option<u64> {
    to_text(lines(text).next()?).trim().parse().ok()
}

pub fn starts(text: &[u8]) -> bool {
    let is_atom = |line| {
        let record = Dialect::cells(SPACES, line);
        let is_element = match to_text(record.cell(0)).parse::<u8>() {
            Ok(_) => record.width() == 4,
            Err(_) => Kind::of(record.cell(0)) != Kind::Number,
        };
        is_element
            && (1..4).all(|column| matches!(Kind::of(record.cell(column)), Kind::Number | Kind::Spoilt))
    };
    atom_count(text).is_some() && (properties(text).is_some() || lines(text).nth(2).is_some_and(is_atom))
}

/// The value of `Properties` in line 2, such as `species:S:1:pos:R:3`.
fn properties(text: &[u8]) -> Option<String> {
    let line = to_text(lines(text).nth(1)?);
    let lower = line.to_ascii_lowercase();
    lower.match_indices("properties").find_map(|(at, key)| {
        let is_key = lower[..at].trim_end_matches('"').chars().next_back().is_none_or(char::is_whitespace);
        let value = line[at + key.len()..].trim_start_matches(['"', ' ']).strip_prefix('=')?;
        let value = value.trim_start_matches(['"', ' ']).split(['"', ' ', '\t']).next()?;
        (is_key && value.contains(':')).then(|| value.to_owned())
    })
}

/// The columns that extended XYZ declares. The species is `element` and the position `x`, `y` and `z`, as
/// in plain XYZ.
pub fn declared_columns(text: &[u8]) -> Result<Option<Vec<Column>>, String> {
    let Some(properties) = properties(text) else { return Ok(None) };
    let damaged =
        || format!("line 2: Properties={} is not a list of name:type:count", quote(properties.as_bytes()));
    let mut columns = Vec::new();
    for property in properties.split(':').collect::<Vec<_>>().chunks(3) {
        let &[name, kind @ ("S" | "R" | "I" | "L"), count] = property else { return Err(damaged()) };
        let count = count.parse().ok().filter(|count| (1..=MAX_COLUMNS - columns.len()).contains(count));
        let column = Column::new(name, matches!(kind, "R" | "I"));
        match (name, count.ok_or_else(damaged)?) {
            ("species", 1) => {
                columns.push(Column { aliases: vec![name.into()], ..Column::new("element", false) })
            }
            ("pos" | "positions", 3) => columns.extend(["x", "y", "z"].map(|axis| Column::new(axis, true))),
            (_, count) => columns.extend(column.elements(count)),
        }
    }
    Ok(Some(columns))
}
