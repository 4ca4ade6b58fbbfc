//! PDBx/mmCIF files, whose atoms are the rows of the category `atom_site`.

use super::atoms::{self, NAMES};
use super::tokens::{Token, Tokens, starts_with};
use crate::read::contents::{Contents, Records};
use crate::read::record::{Record, lines};
use crate::read::source::{MAX_LINE, Source, to_text};

const CATEGORY: &str = "_atom_site.";

/// Far more items than the dictionary defines for an atom.
const MAX_ITEMS: usize = 1000;

/// For each column, the items that may give it. The author's numbering comes first.
const ITEMS: [&[&str]; NAMES.len()] = [
    &["auth_asym_id", "label_asym_id"],
    &["auth_comp_id", "label_comp_id"],
    &["auth_seq_id", "label_seq_id"],
    &["auth_atom_id", "label_atom_id"],
    &["label_alt_id"],
    &["type_symbol"],
    &["cartn_x"],
    &["cartn_y"],
    &["cartn_z"],
];

pub fn starts(head: &[u8]) -> bool {
    let mut lines = lines(head).map(<[u8]>::trim_ascii).filter(|line| !matches!(line, [] | [b'#', ..]));
    lines.next().is_some_and(|line| starts_with(line, "data_"))
        && lines.any(|line| line.starts_with(b"_") || starts_with(line, "loop_"))
}

pub fn open(source: &mut Source) -> Result<Contents, String> {
    let mut tokens = Tokens::new(source)?;
    let mut is_loop = false;
    while tokens.token != Token::End && !is_at_item(&tokens) {
        is_loop = tokens.token == Token::Loop;
        tokens.advance(source)?;
    }
    // A loop lists its items and then its rows. A lone atom has its value after each item instead.
    let (mut items, mut lone) = (Vec::new(), Record::default());
    while is_at_item(&tokens) && items.len() < MAX_ITEMS {
        items.push(to_text(&tokens.text[CATEGORY.len()..]).to_lowercase());
        tokens.advance(source)?;
        if !is_loop {
            take_values(&mut tokens, source, 1, &mut lone)?;
        }
    }
    let place = |item: &str| items.iter().position(|own| own == item);
    let places = ITEMS.map(|choices| choices.iter().filter_map(|item| place(item)).collect::<Vec<_>>());
    if places[NAMES.len() - 3..].iter().any(Vec::is_empty) {
        return Err(
            "this CIF or STAR file has no _atom_site.Cartn_x, y and z, or is cut short before them. \
                    Convert a crystal's fractional coordinates, as in: obabel FILE -O atoms.xyz"
                .into(),
        );
    }
    let sites = Sites {
        tokens,
        width: items.len(),
        places,
        insertion_code: place("pdbx_pdb_ins_code"),
        model: place("pdbx_pdb_model_num"),
        first_model: None,
        is_pending: !is_loop,
        row: lone,
    };
    Ok(atoms::contents("mmCIF", sites))
}

fn is_at_item(tokens: &Tokens) -> bool {
    tokens.token == Token::Tag && starts_with(&tokens.text, CATEGORY)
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

struct Sites {
    tokens: Tokens,
    /// The number of items.
    width: usize,
    /// For each column, the places of its [`ITEMS`] in a row.
    places: [Vec<usize>; NAMES.len()],
    insertion_code: Option<usize>,
    model: Option<usize>,
    /// The number of the first model, once an atom has been read.
    first_model: Option<Vec<u8>>,
    row: Record,
    /// Whether `row` holds an atom that has not been handed out.
    is_pending: bool,
}

impl Records for Sites {
    fn next(&mut self, source: &mut Source, record: &mut Record) -> Result<Option<u64>, String> {
        while self.is_pending || self.tokens.token == Token::Value {
            let line = source.lines;
            if !std::mem::take(&mut self.is_pending) {
                self.row.clear();
                take_values(&mut self.tokens, source, self.width, &mut self.row)?;
            }
            let cell = |place: Option<usize>| place.map_or(&[][..], |place| self.row.cell(place));
            if self.first_model.get_or_insert_with(|| cell(self.model).to_vec()) != cell(self.model) {
                continue;
            }
            for (name, places) in NAMES.into_iter().zip(&self.places) {
                let value = cell(places.iter().copied().find(|place| !self.row.cell(*place).is_empty()));
                match (name, cell(self.insertion_code)) {
                    ("resi", code @ [_, ..]) => record.push(&[value, code].concat()),
                    _ => record.push(value),
                }
            }
            return Ok(Some(line));
        }
        if self.first_model.is_none() {
            return Err("the mmCIF file lists no atom, or is cut short before them".into());
        }
        while self.tokens.token != Token::End {
            if is_at_item(&self.tokens) {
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
