//! PDBx/mmCIF files, whose atoms are the rows of the category `atom_site`. A file without those may describe a ligand, in
//! the category `chem_comp_atom`.

use super::atoms::{self, NAMES};
use super::tokens::{Token, Tokens, starts_with};
use crate::table::contents::{Contents, Records};
use crate::table::models::{CRYSTAL, more_models, no_such_model};
use crate::table::record::{Record, lines};
use crate::table::settings::Settings;
use crate::table::source::{MAX_LINE, Source, to_text};

const SITES: &str = "_atom_site.";
const LIGAND: &str = "_chem_comp_atom.";

/// Far more atoms than any ligand has.
const MAX_LIGAND_ATOMS: usize = 10_000;

/// Far more items than the dictionary defines for an atom.
const MAX_ITEMS: usize = 1000;

/// For each column before the coordinates, the items that may give it. The author's numbering comes first, and a ligand's
/// item last.
const ITEMS: [&[&str]; NAMES.len() - 3] = [
    &["auth_asym_id", "label_asym_id"],
    &["auth_comp_id", "label_comp_id", "comp_id"],
    &["auth_seq_id", "label_seq_id"],
    &["auth_atom_id", "label_atom_id", "atom_id"],
    &["label_alt_id"],
    &["type_symbol"],
];

/// The items that may give the coordinates, best first, with `*` for the axis.
const COORDINATES: [&str; 4] = ["cartn_*", "model_cartn_*", "pdbx_model_cartn_*_ideal", "*"];

pub fn starts(head: &[u8]) -> bool {
    let mut lines = lines(head).map(<[u8]>::trim_ascii).filter(|line| !matches!(line, [] | [b'#', ..]));
    lines.next().is_some_and(|line| starts_with(line, "data_"))
        && lines.any(|line| line.starts_with(b"_") || starts_with(line, "loop_"))
}

pub fn open(source: &mut Source, settings: &Settings) -> Result<Contents, String> {
    let (mut tokens, wanted) = (Tokens::new(source)?, settings.model.unwrap_or(1));
    // A structure may list its ligands before its sites. So a ligand is held until the file has ended without sites.
    let (mut is_loop, mut is_crystal, mut ligands, mut ligand, mut doubt) = (false, false, 0, None, None);
    while tokens.token != Token::End {
        is_crystal |= is_at(&tokens, "_exptl_crystal.");
        let Some(category) = [SITES, LIGAND].into_iter().find(|category| is_at(&tokens, category)) else {
            is_loop = tokens.token == Token::Loop;
            tokens.advance(source)?;
            continue;
        };
        let (line, mut list) = (source.lines, List::open(&mut tokens, source, category, is_loop)?);
        if list.coordinates.is_empty() {
            continue;
        }
        if category == SITES {
            let format = format!("mmCIF{}", if is_crystal { CRYSTAL } else { "" });
            return Ok(atoms::contents(
                format,
                Sites { tokens, list, chosen: settings.model, models: Vec::new() },
            ));
        }
        ligands += 1;
        if ligands == wanted {
            ligand = Some(list.whole(&mut tokens, source)?);
        }
        doubt = doubt.or((ligands == 2 && settings.model.is_none()).then(|| more_models("component", line)));
    }
    source.doubts.extend(doubt);
    match ligand {
        Some(rows) => Ok(atoms::contents("CIF of a ligand".to_owned(), Ligand(rows.into_iter()))),
        None if ligands > 0 => Err(no_such_model(wanted, ligands)),
        None => {
            Err("this CIF or STAR file has no _atom_site.Cartn_x, y and z, or is cut short before them. \
                     Convert a crystal's fractional coordinates, as in: obabel FILE -O atoms.xyz"
                .into())
        }
    }
}

fn is_at(tokens: &Tokens, category: &str) -> bool {
    tokens.token == Token::Tag && starts_with(&tokens.text, category)
}

/// Pushes the next `count` values.
fn take_values(
    tokens: &mut Tokens,
    source: &mut Source,
    count: usize,
    row: &mut Record,
) -> Result<(), String> {
    let line = source.lines;
    for _ in 0..count {
        if tokens.token != Token::Value || tokens.text.len() > MAX_LINE / MAX_ITEMS {
            return Err(format!(
                "the atom in line {line} does not have a value for each item, \
                 so the mmCIF file is damaged or cut short. Fetch or save it again"
            ));
        }
        row.push(tokens.text.trim_ascii());
        tokens.advance(source)?;
    }
    Ok(())
}

/// A list of atoms, with the places of its items in a row.
struct List {
    width: usize,
    /// For each of the [`ITEMS`], the places of those that the list has.
    labels: [Vec<usize>; ITEMS.len()],
    /// The same for the [`COORDINATES`].
    coordinates: Vec<[usize; 3]>,
    insertion_code: Option<usize>,
    model: Option<usize>,
    row: Record,
    /// Whether `row` holds an atom that has not been handed out.
    is_pending: bool,
}

impl List {
    /// A loop lists its items and then its rows. A lone atom has its value after each item instead.
    fn open(tokens: &mut Tokens, source: &mut Source, category: &str, is_loop: bool) -> Result<Self, String> {
        let (mut items, mut row) = (Vec::new(), Record::default());
        while is_at(tokens, category) && items.len() < MAX_ITEMS {
            items.push(to_text(&tokens.text[category.len()..]).to_lowercase());
            tokens.advance(source)?;
            if !is_loop {
                take_values(tokens, source, 1, &mut row)?;
            }
        }
        let place = |item: &str| items.iter().position(|own| own == item);
        let axes = |item: &str| {
            let [x, y, z] = ["x", "y", "z"].map(|axis| place(&item.replace('*', axis)));
            Some([x?, y?, z?])
        };
        Ok(Self {
            width: items.len(),
            labels: ITEMS.map(|choices| choices.iter().filter_map(|item| place(item)).collect()),
            coordinates: COORDINATES.into_iter().filter_map(axes).collect(),
            insertion_code: place("pdbx_pdb_ins_code"),
            model: place("pdbx_pdb_model_num"),
            row,
            is_pending: !is_loop,
        })
    }

    /// Moves on to the next atom, and returns its line.
    fn advance(&mut self, tokens: &mut Tokens, source: &mut Source) -> Result<Option<u64>, String> {
        let line = source.lines;
        if !std::mem::take(&mut self.is_pending) {
            if tokens.token != Token::Value {
                return Ok(None);
            }
            self.row.clear();
            take_values(tokens, source, self.width, &mut self.row)?;
        }
        Ok(Some(line))
    }

    /// Puts a `row` of the list into the usual columns.
    fn arrange(&self, row: &Record, axes: [usize; 3], record: &mut Record) {
        let cell = |place: Option<usize>| place.map_or(&[][..], |place| row.cell(place));
        for (name, places) in NAMES.into_iter().zip(&self.labels) {
            let value = cell(places.iter().copied().find(|place| !row.cell(*place).is_empty()));
            match (name, cell(self.insertion_code)) {
                ("resi", code @ [_, ..]) => record.push(&[value, code].concat()),
                _ => record.push(value),
            }
        }
        axes.into_iter().for_each(|place| record.push(row.cell(place)));
    }

    /// All the atoms with their lines, by the first kind of coordinates that none of them lacks.
    fn whole(&mut self, tokens: &mut Tokens, source: &mut Source) -> Result<Vec<(u64, Record)>, String> {
        let (mut rows, first_line) = (Vec::new(), source.lines);
        let mut bytes = 0;
        while let Some(line) = self.advance(tokens, source)? {
            bytes += self.row.cells().map(|cell| cell.len() + size_of::<[usize; 2]>()).sum::<usize>();
            if rows.len() == MAX_LIGAND_ATOMS || bytes > MAX_LINE {
                return Err(format!(
                    "the ligand in line {first_line} is over the limit of {MAX_LIGAND_ATOMS} atoms or {MAX_LINE} bytes"
                ));
            }
            rows.push((line, self.row.clone()));
        }
        let is_full = |axes: &&[usize; 3]| rows.iter().all(|(_, row)| !row.cell(axes[0]).is_empty());
        let axes = *self.coordinates.iter().find(is_full).unwrap_or(&self.coordinates[0]);
        for (_, row) in &mut rows {
            self.arrange(&std::mem::take(row), axes, row);
        }
        Ok(rows)
    }
}

struct Ligand(std::vec::IntoIter<(u64, Record)>);

impl Records for Ligand {
    fn next(&mut self, _: &mut Source, record: &mut Record) -> Result<Option<u64>, String> {
        let Some((line, row)) = self.0.next() else { return Ok(None) };
        *record = row;
        Ok(Some(line))
    }
}

struct Sites {
    tokens: Tokens,
    list: List,
    /// The place among the models of the one to read, if the user has given one.
    chosen: Option<u64>,
    /// What the file calls each model so far, up to the one after the wanted one.
    models: Vec<Vec<u8>>,
}

impl Records for Sites {
    fn next(&mut self, source: &mut Source, record: &mut Record) -> Result<Option<u64>, String> {
        let wanted = self.chosen.unwrap_or(1);
        while let Some(line) = self.list.advance(&mut self.tokens, source)? {
            let model = self.list.model.map_or(&[][..], |place| self.list.row.cell(place));
            if self.models.len() as u64 <= wanted && !self.models.iter().rev().any(|known| known == model) {
                self.models.push(model.to_vec());
                source.doubts.extend(
                    (self.chosen.is_none() && self.models.len() == 2).then(|| more_models("model", line)),
                );
            }
            if self.models.get(wanted as usize - 1).is_some_and(|known| known == model) {
                self.list.arrange(&self.list.row, self.list.coordinates[0], record);
                return Ok(Some(line));
            }
        }
        match self.models.len() as u64 {
            0 => return Err("the mmCIF file lists no atom, or is cut short before them".into()),
            last if last < wanted => return Err(no_such_model(wanted, last)),
            _ => {}
        }
        while self.tokens.token != Token::End {
            if is_at(&self.tokens, SITES) {
                return Err(format!(
                    "line {} starts a second list of atoms. Keep one structure per file",
                    source.lines
                ));
            }
            self.tokens.advance(source)?;
        }
        Ok(None)
    }
}
