//! Lines of names that do not split as the rows below them do.

use super::dialect::{Dialect, SPACES};
use super::sample::{Line, Sample, names_of};
use crate::table::fixed_width;
use crate::table::names::{axis, count_known};
use crate::table::record::{Record, lines};
use crate::table::source::to_text;

/// Splits the lines of words above the rows anew, where that makes them fit.
pub fn respell_names(sample: &mut Sample) {
    let delimiter = sample.dialect.delimiter;
    let above = sample.lines.iter().position(Line::has_number).unwrap_or(1).min(sample.lines.len());
    for at in 0..above {
        let line = &sample.lines[at];
        let with = |record| Line::new(line.span.clone(), record);
        let own =
            with(if delimiter == SPACES { glued(&line.record, is_unit_of) } else { line.record.clone() });
        // A spreadsheet that took the header for one cell has put it in quotes as a whole.
        let is_wrapped = own.record.filled_width() == 1 && own.record.quoted > 0;
        let text = if is_wrapped { line.record.cell(0) } else { sample.raw(line) };
        // Between delimiters, a title with a word per column needs more evidence.
        let is_likely =
            |line: &Line| is_wrapped || delimiter == SPACES || count_known(&names_of(&line.record)) > 1;
        let other = (!sample.fits(&own))
            .then(|| readings(text, delimiter).map(with).find(|line| sample.fits(line) && is_likely(line)));
        sample.lines[at] = other.flatten().unwrap_or(own);
    }
}

/// The ways to split a line into names, for rows that are parted by `delimiter`.
pub fn readings(text: &[u8], delimiter: u8) -> impl Iterator<Item = Record> {
    let words = glued(&Dialect::cells(SPACES, text), is_unit_of);
    let axes = glued(&words, |name, word| axis(&format!("{name}{word}")).is_some());
    let mut phrases = Record::default();
    for phrase in
        to_text(text).replace('\t', "  ").split("  ").map(str::trim).filter(|phrase| !phrase.is_empty())
    {
        phrases.push(phrase.as_bytes());
    }
    let delimited = [b',', b';', delimiter].into_iter().filter(|delimiter| *delimiter != SPACES);
    [words, phrases, axes].into_iter().chain(delimited.map(|delimiter| Dialect::cells(delimiter, text)))
}

/// Whether `word` is the unit of `name` or part of it, as in `x [px]` or `v (km / s)`.
fn is_unit_of(name: &str, word: &str) -> bool {
    let (opens, closes) = (['[', '('], [']', ')']);
    name.rfind(opens) > name.rfind(closes) || word.starts_with(opens) && !name.ends_with(closes)
}

/// The cells, with each joined to the one before it if it `belongs` to that.
fn glued(record: &Record, belongs: impl Fn(&str, &str) -> bool) -> Record {
    /// A name that has grown this long holds a bracket that never closes.
    const LONGEST: usize = 200;
    let mut names: Vec<String> = Vec::new();
    for word in record.cells().map(to_text) {
        match names.last_mut() {
            Some(name) if name.len() < LONGEST && belongs(name, &word) => name.extend([" ", &word]),
            _ => names.push(word.into_owned()),
        }
    }
    if names.len() == record.width() {
        return record.clone();
    }
    let mut glued = Record::default();
    names.iter().for_each(|name| glued.push(name.as_bytes()));
    glued
}

/// The sample as a table of fixed width, if dashes under the names mark its columns, and spaces do not
/// part them: some name or cell holds a space, or some cell is empty.
pub fn by_underlines<'a>(spaced: &Sample<'a>, ended: bool) -> Option<Sample<'a>> {
    let is_rule = |line: &[u8]| line.iter().all(|byte| b"-= ".contains(byte));
    let mut top = lines(&spaced.text[..spaced.length]).skip_while(|line| is_rule(line)).take(TOP_LINES);
    let rule = top.find(|line| is_rule(line) && !line.trim_ascii().is_empty())?;
    let mut spans = fixed_width::runs(rule, |byte| byte != b' ');
    if spans.len() < 2 || spaced.lines.iter().all(|line| line.record.width() == spans.len()) {
        return None;
    }
    spans.last_mut()?.end = usize::MAX;
    let fixed = Sample::new(spaced.text, ended, Dialect { spans, ..spaced.dialect.clone() });
    let names =
        fixed.lines.iter().rposition(|line| fixed.raw(line).as_ptr() == rule.as_ptr())?.checked_sub(1)?;
    let is_whole = |line: &Line| line.record.flaw.is_none();
    (is_whole(&fixed.lines[names])
        && fixed.lines[names..].iter().filter(|line| line.has_number()).all(is_whole))
    .then_some(fixed)
}

/// How far down the dashes are looked for: below titles, names, units and types.
const TOP_LINES: usize = 16;
