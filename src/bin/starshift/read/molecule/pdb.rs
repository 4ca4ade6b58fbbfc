//! PDB files, after version 3.3 of the format: a record per line, with its fields at fixed places.

use std::ops::RangeInclusive;

use super::atoms;
use crate::read::contents::{Contents, Records};
use crate::read::record::{Record, lines, words};
use crate::read::source::{Source, to_text};

/// The places of `chain`, `resn`, `resi`, `atom` and `altloc`, from 1 as the format counts. `resn` takes in
/// place 21, where simulation programs put a fourth letter.
const LABELS: [RangeInclusive<usize>; 5] = [22..=22, 18..=21, 23..=27, 13..=16, 17..=17];
const ELEMENT: RangeInclusive<usize> = 77..=78;
const COORDINATES: [RangeInclusive<usize>; 3] = [31..=38, 39..=46, 47..=54];

/// The length of an atom record up to its last coordinate.
const SHORTEST_ATOM: usize = *COORDINATES[2].end();

/// The records that a file may open with, if not with an atom.
const OPENINGS: [&[u8]; 9] =
    [b"HEADER", b"OBSLTE", b"TITLE", b"COMPND", b"SOURCE", b"AUTHOR", b"REMARK", b"CRYST1", b"MODEL"];

fn field(line: &[u8], places: RangeInclusive<usize>) -> &[u8] {
    line.get(places.start() - 1..line.len().min(*places.end())).unwrap_or_default().trim_ascii()
}

fn keyword(line: &[u8]) -> &[u8] {
    field(line, 1..=6)
}

/// In a large structure, the serial number may run into the keyword's six places.
fn is_atom(line: &[u8]) -> bool {
    line.starts_with(b"HETATM")
        || matches!(line, [b'A', b'T', b'O', b'M'] | [b'A', b'T', b'O', b'M', b' ' | b'0'..=b'9', ..])
}

/// Whether a line is no record, nor a comment, and yet holds an atom. Passing over it would lose that atom.
fn is_displaced_atom(line: &[u8]) -> bool {
    !matches!(line, [b'A'..=b'Z' | b'#', ..])
        && line.windows(6).any(|word| word == b"ATOM  " || word == b"HETATM")
}

/// Whether `head` opens a PDB file, and not a table whose first column is headed `ATOM` or `MODEL`.
pub fn starts(head: &[u8]) -> bool {
    let is_sound_atom = |line: &[u8]| {
        let is_decimal = |text: &[u8]| text.contains(&b'.') && to_text(text).parse::<f64>().is_ok();
        let has_serial = || words(line).nth(1).is_some_and(|serial| serial.iter().all(u8::is_ascii_digit));
        is_atom(line)
            && line.len() >= SHORTEST_ATOM
            && (COORDINATES.into_iter().all(|places| is_decimal(field(line, places)))
                || line.starts_with(b"ATOM     ") && has_serial())
    };
    let is_opening = |line| OPENINGS.contains(&keyword(line));
    let mut first = lines(head);
    first.next().is_some_and(is_opening) && first.next().is_none_or(|line| is_opening(line) || is_atom(line))
        || lines(head).any(is_sound_atom)
}

pub fn open() -> Contents {
    atoms::contents("PDB", Pdb::default())
}

#[derive(Default)]
struct Pdb {
    has_atoms: bool,
    /// The record that must still come, if the file is whole.
    awaited: Option<&'static str>,
}

impl Records for Pdb {
    fn next(&mut self, source: &mut Source, record: &mut Record) -> Result<Option<u64>, String> {
        while let Some(line) = source.line()? {
            if is_atom(line) {
                self.has_atoms = true;
                split(line, record);
                if record.flaw.is_some() && source.ends_in_mid_line() {
                    return Err(format!(
                        "the PDB file is cut short in line {}. Fetch or save it again",
                        source.lines
                    ));
                }
                return Ok(Some(source.lines));
            }
            if is_displaced_atom(line) {
                record.flaw = Some("the atom record does not start at the start of its line");
                return Ok(Some(source.lines));
            }
            match keyword(line) {
                // Trajectories part their frames with any of these.
                b"ENDMDL" | b"END" | b"MODEL" if self.has_atoms => return Ok(None),
                b"MODEL" => self.awaited = Some("ENDMDL"),
                b"HEADER" => self.awaited = Some("END"),
                _ => {}
            }
        }
        match self.awaited {
            _ if !self.has_atoms => {
                Err("the PDB file has no ATOM or HETATM record, or is cut short before them".into())
            }
            Some(end) => Err(format!(
                "the PDB file is cut short: it has no {end} record. If it is whole, add that as a last line"
            )),
            None => Ok(None),
        }
    }
}

fn split(line: &[u8], record: &mut Record) {
    LABELS.into_iter().for_each(|places| record.push(field(line, places)));
    // Old entries have a line number where the element now is.
    let element = field(line, ELEMENT);
    record.push(if element.iter().all(u8::is_ascii_alphabetic) { element } else { &[] });
    COORDINATES.into_iter().for_each(|places| record.push(field(line, places)));
    if line.len() < SHORTEST_ATOM {
        record.flaw = Some("the atom record ends before its coordinates do");
    }
}
