//! The fast path's rows: runs of them go straight from the chunk into the result.
//!
//! It takes only rows that the general path would read the same way, and stops before any other.

use rayon::prelude::*;

use super::dialect::{Dialect, SPACES};
use crate::table::plain::{Plain, Style};
use crate::table::totals;

/// Bytes for each thread at a time: about 0.3 ms of work, well above the cost of waking it.
const SHARE: usize = 1 << 18;

/// More threads would only wait for the one that reads the file.
const MOST_THREADS: usize = 8;

/// Bytes that one thread reads first. The rest is shared out only if these were all plain rows, so that a
/// file with many other rows does not wake the threads in vain.
const TRIAL: usize = 1 << 12;

/// The bytes to hand to [`Scan::rows`] at a time, if it can use more than one thread.
pub fn shared_window() -> Option<usize> {
    (threads() > 1).then(|| threads() * SHARE)
}

fn threads() -> usize {
    rayon::current_num_threads().min(MOST_THREADS)
}

/// How to read the plain rows of one table.
pub struct Scan<'a, P> {
    pub dialect: &'a Dialect,
    pub style: Style,
    /// For each column of the table, its place among a row's values if it is wanted.
    pub slots: &'a [Option<usize>],
    /// The column that may label a row of totals, as the first one may.
    pub label: usize,
    pub plain: &'a P,
}

impl<P> Scan<'_, P> {
    /// Appends the values of the leading plain rows of `text`, and returns how many bytes they took.
    pub fn rows<T: Default + Send>(&self, text: &[u8], values: &mut Vec<T>) -> usize
    where
        P: Plain<T>,
    {
        if text.len() < SHARE || threads() == 1 || !text[..2 * TRIAL].contains(&b'\n') {
            return self.run(text, values);
        }
        let (trial, mut rest) = split_after_line(text, TRIAL);
        let mut taken = self.run(trial, values);
        if taken < trial.len() {
            return taken;
        }
        let mut parts = Vec::new();
        while !rest.is_empty() {
            let (part, after) = split_after_line(rest, text.len() / threads());
            parts.push(part);
            rest = after;
        }
        let read = |part: &&[u8]| {
            let mut values = Vec::with_capacity(part.len() / 8);
            (self.run(part, &mut values), values)
        };
        // A part may begin inside a quoted cell that spans lines. It surely begins at a row only if every
        // earlier part was plain to its end, so stop after the first that was not.
        for ((length, more), part) in parts.par_iter().map(read).collect::<Vec<_>>().into_iter().zip(parts) {
            values.extend(more);
            taken += length;
            if length < part.len() {
                break;
            }
        }
        taken
    }

    /// The same on one thread.
    fn run<T: Default>(&self, text: &[u8], values: &mut Vec<T>) -> usize
    where
        P: Plain<T>,
    {
        let wanted = self.slots.iter().flatten().count();
        let in_order = self.slots.iter().flatten().is_sorted();
        let mut rest = text;
        loop {
            let before = values.len();
            let next = if in_order {
                self.row(rest, |_, value| values.push(value))
            } else {
                values.resize_with(before + wanted, T::default);
                self.row(rest, |slot, value| values[before + slot] = value)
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
    fn row<'t, T>(&self, mut text: &'t [u8], mut put: impl FnMut(usize, T)) -> Option<&'t [u8]>
    where
        P: Plain<T>,
    {
        let delimiter = self.style.delimiter;
        for (column, slot) in self.slots.iter().enumerate() {
            if column > 0 {
                text = match text {
                    [byte, rest @ ..] if *byte == delimiter || delimiter == SPACES && *byte == b'\t' => rest,
                    _ => return None,
                };
            }
            if *text.first()? <= b' ' {
                text = &text[self.dialect.skip_padding(text, 0)..];
            }
            let length = match *slot {
                Some(slot) => {
                    let (value, length) = self.plain.text(text, self.style, slot)?;
                    put(slot, value);
                    length
                }
                None => unwanted_cell(text, self.dialect, column == 0 || column == self.label)?,
            };
            text = &text[length..];
        }
        if let [b'\n', rest @ ..] = text {
            return Some(rest);
        }
        match &text[self.dialect.skip_padding(text, 0)..] {
            [b'\r', b'\n', rest @ ..] | [b'\n', rest @ ..] => Some(rest),
            [b'\r', rest @ ..] if !rest.is_empty() => Some(rest),
            _ => None,
        }
    }
}

/// Splits `text` after the first line feed from `least` on. It never splits after a carriage return, which
/// may be the first half of CRLF.
fn split_after_line(text: &[u8], least: usize) -> (&[u8], &[u8]) {
    text.split_at((least..text.len()).find(|at| text[*at] == b'\n').map_or(text.len(), |at| at + 1))
}

/// The length of the cell that starts `text`, unless it needs a closer look.
fn unwanted_cell(text: &[u8], dialect: &Dialect, is_label: bool) -> Option<usize> {
    let marker = dialect.comment.first().copied().unwrap_or(b'"');
    let stops =
        |&byte| byte < b' ' || byte == dialect.delimiter || byte == marker || byte == b'"' || byte == b'`';
    let length = text.iter().position(stops)?;
    let is_odd = length == 0 && dialect.delimiter == SPACES
        || is_label && totals::may_label(text[..length].trim_ascii());
    (dialect.ends_cell(text[length]) && !is_odd).then_some(length)
}
