//! PDB files, after version 3.3 of the format: a record per line, with its fields at fixed places.

use std::collections::BTreeSet;
use std::ops::RangeInclusive;

use super::atoms;
use crate::table::contents::{Contents, Records};
use crate::table::models::{CRYSTAL, PERIODIC, more_models, no_such_model};
use crate::table::record::{Record, lines, words};
use crate::table::settings::Settings;
use crate::table::source::{Source, to_text};

/// The places of `resi`, `atom` and `altloc`, from 1 as the format counts.
const LABELS: [RangeInclusive<usize>; 3] = [23..=27, 13..=16, 17..=17];
const ELEMENT: RangeInclusive<usize> = 77..=78;
const COORDINATES: [RangeInclusive<usize>; 3] = [31..=38, 39..=46, 47..=54];

/// The length of an atom record up to its last coordinate.
const SHORTEST_ATOM: usize = *COORDINATES[2].end();

/// The residues whose names are known to end at place 20.
const RESIDUES: &str =
    "ALA ARG ASN ASP CYS GLN GLU GLY HIS ILE LEU LYS MET MSE PHE PRO SER THR TRP TYR VAL UNK HOH";

/// What simulation programs call some of those residues, by their state of protonation.
const PROTONATED: &str = "ARGN ASPH ASPP CYS2 CYSH GLUH GLUP HIS1 HISD HISE HISH HISP LYSH LYSN";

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

/// `head` is the start of the file.
pub fn open(head: &[u8], settings: &Settings) -> Contents {
    let is_crystal = head.starts_with(b"HEADER") && lines(head).any(declares_cell);
    let format = format!("PDB{}", if is_crystal { CRYSTAL } else { "" });
    atoms::contents(
        format,
        Pdb { chosen: settings.model, is_deposited: head.starts_with(b"HEADER"), ..Pdb::default() },
    )
}

/// A structure that has no cell is given one with sides of 1, or of 0.
fn declares_cell(line: &[u8]) -> bool {
    keyword(line) == b"CRYST1" && to_text(field(line, 7..=15)).parse::<f64>().is_ok_and(|side| side > 1.0)
}

#[derive(Default)]
struct Pdb {
    /// The number of the model to read, if the user has given one.
    chosen: Option<u64>,
    /// Whether the file opens as those of the Protein Data Bank do. A cell is then a crystal's, and not a simulation's.
    is_deposited: bool,
    /// The number of the model that the last atom belongs to, and whether that model may have more.
    model: u64,
    is_in_model: bool,
    /// The record that must still come, if the file is whole.
    awaited: Option<&'static str>,
    /// The chains of two letters so far.
    long_chains: BTreeSet<Vec<u8>>,
}

impl Records for Pdb {
    fn next(&mut self, source: &mut Source, record: &mut Record) -> Result<Option<u64>, String> {
        let wanted = self.chosen.unwrap_or(1);
        while let Some(line) = source.line()? {
            let is_atom = is_atom(line);
            if is_atom || is_displaced_atom(line) {
                self.model += u64::from(!std::mem::replace(&mut self.is_in_model, true));
                if self.model < wanted {
                    continue;
                }
                if self.model > wanted {
                    source.doubts.extend(self.chosen.is_none().then(|| more_models("model", source.lines)));
                    return Ok(None);
                }
                if !is_atom {
                    record.flaw = Some("the atom record does not start at the start of its line");
                    return Ok(Some(source.lines));
                }
                self.split(line, record);
                if record.flaw.is_some() && source.ends_in_mid_line() {
                    return Err(format!(
                        "the PDB file is cut short in line {}. Fetch or save it again",
                        source.lines
                    ));
                }
                return Ok(Some(source.lines));
            }
            let is_cell = declares_cell(line) && !self.is_deposited;
            match keyword(line) {
                // Trajectories part their frames with any of these three.
                b"ENDMDL" | b"END" => (self.is_in_model, self.awaited) = (false, None),
                b"MODEL" => (self.is_in_model, self.awaited) = (false, Some("ENDMDL")),
                b"HEADER" => self.awaited = Some("END"),
                _ if is_cell => {
                    source.doubts.extend(source.doubts.is_empty().then(|| PERIODIC.to_owned()));
                }
                _ => {}
            }
        }
        match self.model {
            0 => return Err("the PDB file has no ATOM or HETATM record, or is cut short before them".into()),
            last if last < wanted => return Err(no_such_model(wanted, last)),
            _ => {}
        }
        source.doubts.extend(
            self.awaited.map(|end| format!("the PDB file has no {end} record, so it may be cut short")),
        );
        Ok(None)
    }
}

impl Pdb {
    fn split(&mut self, line: &[u8], record: &mut Record) {
        let last_of_residue = if self.has_long_chain(line) { 20 } else { 21 };
        record.push(field(line, last_of_residue + 1..=22));
        record.push(field(line, 18..=last_of_residue));
        LABELS.into_iter().for_each(|places| record.push(field(line, places)));
        // Old entries have a line number where the element now is.
        let element = field(line, ELEMENT);
        record.push(if element.iter().all(u8::is_ascii_alphabetic) { element } else { &[] });
        COORDINATES.into_iter().for_each(|places| record.push(field(line, places)));
        if line.len() < SHORTEST_ATOM {
            record.flaw = Some("the atom record ends before its coordinates do");
        }
    }

    /// The format leaves place 21 blank. Crystallographers put there the first letter of a chain of two, and simulation
    /// programs the fourth letter of a residue. It is a chain's if the residue is a known one, or the chain is.
    fn has_long_chain(&mut self, line: &[u8]) -> bool {
        let (chain @ [_, _], residue) = (field(line, 21..=22), field(line, 18..=20)) else { return false };
        let is_among = |names: &str, name| names.split(' ').any(|known| known.as_bytes() == name);
        let is_known =
            line[17] == b' ' || is_among(RESIDUES, residue) && !is_among(PROTONATED, field(line, 18..=21));
        if is_known && !self.long_chains.contains(chain) {
            self.long_chains.insert(chain.to_vec());
        }
        self.long_chains.contains(chain)
    }
}
