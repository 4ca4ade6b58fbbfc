//! The fast path's rows: runs of them go straight from the chunk into the result.
//!
//! It takes only rows that the general path would read the same way, and stops before any other.

use super::plain::Plain;
use super::record::{Dialect, SPACES, is_line_end};
use super::row::is_total;

/// Appends the values of the leading plain rows of `text`, and returns how many bytes they took.
///
/// `slots` has, for each column of the table, its place among a row's values if it is wanted. `point`
/// is as in [`Plain::text`].
pub fn rows<T: Default>(
    text: &[u8],
    dialect: &Dialect,
    point: bool,
    slots: &[Option<usize>],
    plain: &impl Plain<T>,
    values: &mut Vec<T>,
) -> usize {
    let wanted: usize = slots.iter().flatten().count();
    let in_order: bool = slots.iter().flatten().is_sorted();
    let mut rest: &[u8] = text;
    loop {
        let before: usize = values.len();
        let next: Option<&[u8]> = if in_order {
            row(rest, dialect, point, slots, plain, |_, value: T| values.push(value))
        } else {
            values.resize_with(before + wanted, T::default);
            row(rest, dialect, point, slots, plain, |slot: usize, value: T| values[before + slot] = value)
        };
        let Some(next) = next else {
            values.truncate(before);
            return text.len() - rest.len();
        };
        rest = next;
    }
}

/// Reads the row that starts `text`, and returns what follows it.
#[inline(always)]
fn row<'a, T>(
    mut text: &'a [u8],
    dialect: &Dialect,
    point: bool,
    slots: &[Option<usize>],
    plain: &impl Plain<T>,
    mut put: impl FnMut(usize, T),
) -> Option<&'a [u8]> {
    for (column, slot) in slots.iter().enumerate() {
        if column > 0 {
            text = match text {
                [byte, rest @ ..]
                    if *byte == dialect.delimiter || dialect.delimiter == SPACES && *byte == b'\t' =>
                {
                    rest
                }
                _ => return None,
            };
        }
        if *text.first()? <= b' ' {
            text = &text[dialect.skip_padding(text, 0)..];
        }
        let length: usize = match *slot {
            Some(slot) => {
                let (value, length): (T, usize) = plain.text(text, point, slot)?;
                put(slot, value);
                length
            }
            None => unwanted_cell(text, dialect, column == 0)?,
        };
        text = &text[length..];
    }
    if let [b'\n', rest @ ..] = text {
        return Some(rest);
    }
    match &text[dialect.skip_padding(text, 0)..] {
        [b'\r', b'\n', rest @ ..] => Some(rest),
        [end, rest @ ..] if is_line_end(*end) && !rest.is_empty() => Some(rest),
        _ => None,
    }
}

/// The length of the cell that starts `text`, unless it needs a closer look.
fn unwanted_cell(text: &[u8], dialect: &Dialect, is_first: bool) -> Option<usize> {
    let marker: u8 = dialect.comment.first().copied().unwrap_or(b'"');
    let stops = |&byte: &u8| {
        byte < b' ' || byte == dialect.delimiter || byte == marker || byte == b'"' || byte == b'`'
    };
    let length: usize = text.iter().position(stops)?;
    let is_odd: bool =
        length == 0 && dialect.delimiter == SPACES || is_first && is_total(text[..length].trim_ascii());
    (dialect.ends_cell(text[length]) && !is_odd).then_some(length)
}
