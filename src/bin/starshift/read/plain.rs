//! The fast path: runs of rows of plain numbers, parsed straight from the chunk into the result.
//!
//! It takes only rows that the general path would read the same way, and stops before any other.

use super::record::{Dialect, SPACES, is_line_end};
use super::row::is_total;

/// What the fast path knows of a table.
pub struct Plan {
    pub dialect: Dialect,
    /// For each column of the table, its place among a row's values, if it is wanted.
    pub slots: Vec<Option<usize>>,
    /// The values per row.
    pub wanted: usize,
    /// Whether a point is known to be the decimal mark.
    pub point_is_decimal: bool,
}

/// Appends the values of the leading plain rows, and returns how many bytes they took.
pub type Scan<T> = fn(&[u8], &Plan, &mut Vec<T>) -> usize;

/// Scans rows of integers such as `-12` and `12.0`.
pub fn integers<T: From<i64> + Copy + Default>(text: &[u8], plan: &Plan, values: &mut Vec<T>) -> usize {
    rows(text, plan, values, |at: usize| {
        let (value, length): (i64, usize) = integer(text.get(at..)?.first_chunk()?)?;
        let mut end: usize = at + length;
        if text[end] == b'.' && plan.point_is_decimal {
            end +=
                1 + text[end + 1..].iter().take(LONGEST_REAL).take_while(|byte: &&u8| **byte == b'0').count();
        }
        Some((value.into(), end))
    })
}

/// Scans rows of numbers such as `-1.5e3`.
pub fn reals(text: &[u8], plan: &Plan, values: &mut Vec<f64>) -> usize {
    if !plan.point_is_decimal {
        return 0;
    }
    rows(text, plan, values, |at: usize| {
        let (value, length): (f64, usize) = real(text.get(at..)?)?;
        Some((value, at + length))
    })
}

/// Longer spellings take the general path, which checks the limit on digits.
const LONGEST_REAL: usize = 64;

/// The finite number with a decimal point that starts `text`, and its length.
#[inline]
pub fn real(text: &[u8]) -> Option<(f64, usize)> {
    fast_float2::parse_partial(&text[..text.len().min(LONGEST_REAL)])
        .ok()
        .filter(|(value, _): &(f64, usize)| value.is_finite())
}

#[inline(always)]
fn rows<T: Copy + Default>(
    text: &[u8],
    plan: &Plan,
    values: &mut Vec<T>,
    number: impl Fn(usize) -> Option<(T, usize)>,
) -> usize {
    let mut done: usize = 0;
    loop {
        let before: usize = values.len();
        for _ in 0..plan.wanted {
            values.push(T::default());
        }
        let Some(end) = row(text, done, plan, &mut values[before..], &number) else {
            values.truncate(before);
            return done;
        };
        done = end;
    }
}

/// Reads the row at `at`, and returns the offset of the next.
#[inline(always)]
fn row<T>(
    text: &[u8],
    mut at: usize,
    plan: &Plan,
    values: &mut [T],
    number: impl Fn(usize) -> Option<(T, usize)>,
) -> Option<usize> {
    let dialect: &Dialect = &plan.dialect;
    for (column, slot) in plan.slots.iter().enumerate() {
        if column > 0 {
            let byte: u8 = *text.get(at)?;
            if byte != dialect.delimiter && (dialect.delimiter != SPACES || byte != b'\t') {
                return None;
            }
            at += 1;
        }
        if *text.get(at)? <= b' ' {
            at = dialect.skip_padding(text, at);
        }
        match slot {
            Some(slot) => (values[*slot], at) = number(at)?,
            None => at = skip_cell(text, at, dialect, column == 0)?,
        }
    }
    if *text.get(at)? == b'\n' {
        return Some(at + 1);
    }
    at = dialect.skip_padding(text, at);
    match *text.get(at..)? {
        [b'\r', b'\n', ..] => Some(at + 2),
        [end, _, ..] if is_line_end(end) => Some(at + 1),
        _ => None,
    }
}

/// The end of a cell that is not wanted, unless it needs a closer look.
fn skip_cell(text: &[u8], at: usize, dialect: &Dialect, is_first: bool) -> Option<usize> {
    let rest: &[u8] = &text[at..];
    let marker: u8 = dialect.comment.first().copied().unwrap_or(b'"');
    let stops = |byte: &u8| dialect.ends_cell(*byte) || [b'"', b'`', 0, 0x1a, marker].contains(byte);
    let length: usize = rest.iter().position(stops)?;
    let is_odd: bool =
        length == 0 && dialect.delimiter == SPACES || is_first && is_total(rest[..length].trim_ascii());
    (dialect.ends_cell(rest[length]) && !is_odd).then_some(at + length)
}

/// The `i64` of up to 19 digits that starts `text`, and its length. It takes eight digits at a time.
#[inline(always)]
fn integer(text: &[u8; 32]) -> Option<(i64, usize)> {
    const POWERS: [u64; 9] = [1, 10, 100, 1_000, 10_000, 100_000, 1_000_000, 10_000_000, 100_000_000];
    let negative: bool = text[0] == b'-';
    let start: usize = usize::from(negative);
    let word = |index: usize| text[start + 8 * index..].first_chunk().copied().map(leading_digits);
    let (mut magnitude, mut length): (u64, usize) = word(0)?;
    if length == 8 {
        let (more, count): (u64, usize) = word(1)?;
        (magnitude, length) = (magnitude * POWERS[count] + more, 8 + count);
        if count == 8 {
            let (more, count): (u64, usize) = word(2)?;
            if count > 3 {
                return None;
            }
            (magnitude, length) = (magnitude * POWERS[count] + more, 16 + count);
        }
    }
    let magnitude: i64 = i64::try_from(magnitude).ok()?;
    (length > 0).then_some((magnitude * (1 - 2 * i64::from(negative)), start + length))
}

/// The value and the number of the digits that start eight bytes.
#[inline(always)]
fn leading_digits(bytes: [u8; 8]) -> (u64, usize) {
    const EACH_BYTE: u64 = u64::MAX / 0xff;
    let digits: u64 = u64::from_le_bytes(bytes) ^ (EACH_BYTE * 0x30);
    // A byte above 9 gets its top bit. A carry can only disturb bytes after the first such.
    let others: u64 = (digits.wrapping_add(EACH_BYTE * 0x76) | digits) & (EACH_BYTE * 0x80);
    let count: u32 = others.trailing_zeros() / 8;
    let ones: u64 = digits.unbounded_shl(64 - 8 * count);
    let twos: u64 = (ones.wrapping_mul(10 << 8 | 1) >> 8) & 0x00ff_00ff_00ff_00ff;
    let fours: u64 = (twos.wrapping_mul(100 << 16 | 1) >> 16) & 0x0000_ffff_0000_ffff;
    (fours.wrapping_mul(10_000 << 32 | 1) >> 32, count as usize)
}
