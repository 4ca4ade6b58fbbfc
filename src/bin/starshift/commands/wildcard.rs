//! `wildcard`.

use std::collections::BTreeMap;
use std::time::Instant;

use starshift::table::{self, Fault, Row};
use starshift::wildcard;
use unicode_normalization::UnicodeNormalization;

use super::job::Job;
use super::outcome::Outcome;
use crate::args::Wildcard;
use crate::failure::Failure;

/// The longest pattern or text.
const MAX_LENGTH: u64 = 1 << 63;

/// A position, and the number of its symbol.
type Entry = (u64, u32);

/// A pattern or a text.
struct Sequence {
    entries: Vec<Entry>,
    length: u64,
}

pub fn run(job: &Job, args: &Wildcard) -> Result<Outcome, Failure> {
    let (pattern, text) = if args.dense {
        (read_dense(job, 0, Some('*'))?, read_dense(job, 1, args.text_wildcards.then_some('*'))?)
    } else {
        let mut alphabet = Alphabet::default();
        (
            read_sparse(job, 0, args, (args.pattern_length, "--pattern-length"), &mut alphabet)?,
            read_sparse(job, 1, args, (args.text_length, "--text-length"), &mut alphabet)?,
        )
    };
    if pattern.length == 0 {
        return Err(Failure::refused(format!("{}: the pattern is empty", args.pattern.display())));
    }
    let find = if args.text_wildcards { wildcard::find_with_text_wildcards } else { wildcard::find };
    let runs = find(&pattern.entries, pattern.length, &text.entries, text.length, &job.options)?;
    let count: u64 = runs.iter().map(|run| run.end - run.start).sum();
    if args.listing.count {
        job.printer.line(count.min(args.listing.most()));
    } else {
        job.printer.header(["position"]);
        let positions = runs.into_iter().flatten().zip(0..args.listing.rows());
        job.printer.rows(positions, |fields, (position, _)| fields.key("position").integer(position));
    }
    Ok(Outcome::of_matches(count))
}

/// Numbers the symbols of both files.
#[derive(Default)]
struct Alphabet {
    numbers: BTreeMap<Vec<u8>, u32>,
    /// Whether the first symbol that was not ASCII was valid UTF-8. `None` until there is one.
    is_utf8: Option<bool>,
}

impl Alphabet {
    /// The number of the symbol in `column`. Symbols in a code page that `--encoding` did not name are
    /// compared as bytes. That is sound unless other symbols are UTF-8, so such a mix is refused.
    fn number(&mut self, row: &Row, column: usize) -> Result<u32, Fault> {
        let cell = row.text(column);
        if let Some(number) = self.numbers.get(cell) {
            return Ok(*number);
        }
        if cell.is_empty() {
            return Err(row.fault(column, "is empty, and a symbol is needed (quote a space)"));
        }
        if cell.trim_ascii().contains(&b'\n') {
            return Err(row.fault(column, "spans lines (write a quote as \"\"\"\")"));
        }
        let text = str::from_utf8(cell).ok();
        if !cell.is_ascii() && *self.is_utf8.get_or_insert(text.is_some()) != text.is_some() {
            let remedy = "Name each file's encoding, as in --encoding utf-8 --encoding windows-1252";
            return Err(Fault {
                remedy: Some(remedy),
                ..row.fault(column, "is not in the encoding of the symbols before it")
            });
        }
        let symbol = text.map_or_else(|| cell.to_vec(), |text| text.nfc().collect::<String>().into_bytes());
        let next = u32::try_from(self.numbers.len())
            .map_err(|_| row.fault(column, "is over the limit of 2^32 symbols"))?;
        row.holds((symbol.len() + 2 * size_of::<(Vec<u8>, u32)>()) as u64);
        Ok(*self.numbers.entry(symbol).or_insert(next))
    }
}

fn read_sparse(
    job: &Job,
    file: usize,
    args: &Wildcard,
    (length, option): (Option<u64>, &str),
    alphabet: &mut Alphabet,
) -> Result<Sequence, Failure> {
    if length > Some(MAX_LENGTH) {
        return Err(Failure::refused(format!("{option} is over the limit of {MAX_LENGTH}")));
    }
    let start = Instant::now();
    let (mut table, [position, symbol]) = job.open_with(file, &args.roles, ["position", "symbol"])?;
    let mut entries = table.read(&[position, symbol], &mut |row, entries| {
        let at = row.integer(position, 0..=MAX_LENGTH - 1)?;
        if let Some(length) = length.filter(|length| at >= *length) {
            let remedy = Some("Positions start at 0; raise the length");
            return Err(Fault {
                remedy,
                ..row.fault(position, format_args!("is not below {option} {length}"))
            });
        }
        alphabet.number(row, symbol).map(|number| entries.push((at, number)))
    })?;
    let rows = entries.len();
    entries.sort_unstable();
    entries.dedup();
    if let Some(pair) = entries.windows(2).find(|pair| pair[0].0 == pair[1].0) {
        let symbols: Vec<_> = alphabet
            .numbers
            .iter()
            .filter(|(_, number)| [pair[0].1, pair[1].1].contains(number))
            .map(|(symbol, _)| table::quote(symbol))
            .collect();
        return Err(table
            .error(format_args!("position {} holds both {}. Keep one", pair[0].0, symbols.join(" and ")))
            .into());
    }
    job.report(start, &table, &[position, symbol], rows - entries.len());
    let length = length.unwrap_or_else(|| entries.last().map_or(0, |(last, _)| last + 1));
    Ok(Sequence { entries, length })
}

/// Reads a file for `--dense`. A line end (LF, CR or CRLF) is one character, and line ends at the end of
/// the file are dropped.
fn read_dense(job: &Job, file: usize, wildcard: Option<char>) -> Result<Sequence, Failure> {
    let start = Instant::now();
    let (name, text) = table::read_text(job.files[file], &job.settings(file)?, size_of::<Entry>())?;
    let text = text.trim_end_matches(['\r', '\n']).replace("\r\n", "\n").replace('\r', "\n");
    let mut sequence = Sequence { entries: Vec::with_capacity(text.chars().count()), length: 0 };
    for letter in text.nfc() {
        if Some(letter) != wildcard {
            sequence.entries.push((sequence.length, letter.into()));
        }
        sequence.length += 1;
    }
    job.watch.explain("read", start.elapsed(), &name);
    if !job.common.quiet {
        crate::console::note(format_args!("{name}: {} characters read", sequence.length));
    }
    Ok(sequence)
}
