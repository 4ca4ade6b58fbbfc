//! Chemistry's XYZ: a count, a free line, then an element or its number and three coordinates per line.
//! In extended XYZ, the free line declares the columns instead.

use super::dialect::{Dialect, SPACES};
use super::sample::Kind;
use crate::table::column::{Column, MAX_COLUMNS};
use crate::table::record::{lines, next_line};
use crate::table::source::{Source, quote, to_text};

/// The largest atomic number.
const LAST_ELEMENT: u8 = 118;

pub fn atom_count(text: &[u8]) -> Option<u64> {
    to_text(lines(text).next()?).trim().parse().ok()
}

/// The text up to the end of its first frame.
pub fn first_frame(text: &[u8]) -> &[u8] {
    let mut ends = std::iter::successors(Some(0), |&at| next_line(text, at, true).filter(|next| *next > at));
    let lines = atom_count(text).and_then(|atoms| usize::try_from(atoms).ok()?.checked_add(2));
    &text[..lines.and_then(|lines| ends.nth(lines)).unwrap_or(text.len())]
}

/// Passes over the frames before the one with this `number`, counted from 1.
pub fn skip_frames(source: &mut Source, number: u64) -> Result<(), String> {
    for frame in 1..number {
        let atoms = source.peek_line()?.and_then(atom_count);
        let end = source.lines.saturating_add(atoms.unwrap_or(0)).saturating_add(2);
        while source.peek_line()?.is_some_and(|line| line.trim_ascii().is_empty()) || source.lines < end {
            if source.line()?.is_none() {
                break;
            }
        }
        if source.peek_line()?.and_then(atom_count).is_none() {
            return Err(format!("there is no frame {number}: the last is frame {frame}. Lower --model"));
        }
    }
    source.fill_sample()
}

/// Whether line 2 declares a periodic cell.
pub fn is_periodic(text: &[u8]) -> bool {
    let flags = value_of(text, "pbc");
    value_of(text, "lattice").is_some() && flags.is_none_or(|flags| flags.contains(['T', 't', '1']))
}

pub fn starts(text: &[u8]) -> bool {
    // A point cloud may open with its number of points too, but has no free line after that.
    let has_row_in_line_2 = |width| {
        let record = Dialect::cells(SPACES, lines(text).nth(1).unwrap_or_default());
        record.width() == width && record.cells().all(|cell| Kind::of(cell) == Kind::Number)
    };
    let is_atom = |line| {
        let record = Dialect::cells(SPACES, line);
        let is_element = match to_text(record.cell(0)).parse::<u8>() {
            Ok(number) => record.width() == 4 || number <= LAST_ELEMENT && !has_row_in_line_2(record.width()),
            Err(_) => Kind::of(record.cell(0)) != Kind::Number,
        };
        is_element
            && (1..4).all(|column| matches!(Kind::of(record.cell(column)), Kind::Number | Kind::Spoilt))
    };
    atom_count(text).is_some() && (properties(text).is_some() || lines(text).nth(2).is_some_and(is_atom))
}

/// The value of `Properties` in line 2, such as `species:S:1:pos:R:3`.
fn properties(text: &[u8]) -> Option<String> {
    value_of(text, "properties").filter(|value| value.contains(':'))
}

/// The value of a `key` in line 2, without its quotes. The key is given in lower case.
fn value_of(text: &[u8], key: &str) -> Option<String> {
    let line = to_text(lines(text).nth(1)?);
    let lower = line.to_ascii_lowercase();
    lower.match_indices(key).find_map(|(at, _)| {
        let is_key = lower[..at].trim_end_matches('"').chars().next_back().is_none_or(char::is_whitespace);
        let value = line[at + key.len()..].trim_start_matches(['"', ' ']).strip_prefix('=')?.trim_start();
        let value = match value.strip_prefix('"') {
            Some(quoted) => quoted.split('"').next()?.trim(),
            None => value.split_whitespace().next()?,
        };
        is_key.then(|| value.to_owned())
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
