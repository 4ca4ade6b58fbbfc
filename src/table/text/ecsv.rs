//! ECSV: a table whose comments hold a YAML document that declares the delimiter and the columns.

use saphyr_parser::{Event, Parser};

use crate::table::column::{Column, MAX_COLUMNS, MAX_VECTOR};
use crate::table::record::{Record, lines};
use crate::table::source::to_text;

pub const SIGNATURE: &[u8] = b"# %ECSV";

/// What the header says of one column.
#[derive(Default)]
pub struct Entry {
    datatype: String,
    /// For a vector, its type and shape, such as `float64[3]`.
    subtype: String,
    unit: String,
}

/// The lines of the YAML document.
fn document(text: &[u8]) -> impl Iterator<Item = &[u8]> {
    let comments = lines(text).filter(|line| !line.is_empty()).map_while(|line| line.strip_prefix(b"#"));
    comments.skip(1).map(|line| line.strip_prefix(b" ").unwrap_or(line))
}

pub fn says_comma(text: &[u8]) -> bool {
    document(text).any(|line| line.starts_with(b"delimiter:") && line.contains(&b','))
}

/// The entries of the list `datatype`. The document is followed event by event and never built, so that its
/// aliases cannot multiply it.
pub fn entries(text: &[u8]) -> Result<Vec<Entry>, String> {
    /// The collections that are open within an entry: the document, the list and the entry itself.
    const ENTRY_DEPTH: usize = 3;
    let yaml: String = document(text).map(|line| to_text(line) + "\n").collect();
    let (mut entries, mut is_in_list) = (Vec::<Entry>::new(), false);
    // For each open collection, how many nodes it has had and the last scalar among them. In a mapping, the
    // nodes are a key and a value in turn.
    let mut open: Vec<(usize, String)> = Vec::new();
    for event in Parser::new_from_str(&yaml) {
        let event = event.map_err(|error| error.info().to_owned())?.0;
        let depth = open.len();
        let key = open.last().filter(|(nodes, _)| nodes % 2 == 1).map_or("", |(_, key)| key);
        let mut scalar = String::new();
        match event {
            Event::SequenceStart(..) | Event::MappingStart(..) => {
                is_in_list |= depth == 1 && key == "datatype";
                if is_in_list && depth + 1 == ENTRY_DEPTH {
                    entries.push(Entry::default());
                }
                open.push(Default::default());
                continue;
            }
            Event::SequenceEnd | Event::MappingEnd if is_in_list && depth < ENTRY_DEPTH => break,
            Event::SequenceEnd | Event::MappingEnd => drop(open.pop()),
            Event::Scalar(value, ..) => scalar = value.into_owned(),
            Event::Alias(_) => {}
            _ => continue,
        }
        let Some((nodes, key)) = open.last_mut() else { break };
        if let Some(entry) = entries.last_mut().filter(|_| depth == ENTRY_DEPTH && *nodes % 2 == 1) {
            match key.as_str() {
                "datatype" => entry.datatype.clone_from(&scalar),
                "subtype" => entry.subtype.clone_from(&scalar),
                "unit" => entry.unit.clone_from(&scalar),
                _ => {}
            }
        }
        (*nodes, *key) = (*nodes + 1, scalar);
    }
    Ok(entries)
}

fn is_numeric(datatype: &str) -> bool {
    ["int", "uint", "float"].iter().any(|kind| datatype.starts_with(kind))
}

/// The columns that hold a vector in each cell, such as `[1.5,2.0]`. Each element gets a column of its own,
/// after those of the file, which so keep their numbers.
#[derive(Default)]
pub struct Vectors {
    /// The number of columns in the file.
    width: usize,
    /// Each such column, with its length.
    lengths: Vec<(usize, usize)>,
}

impl Vectors {
    /// Gives `columns` their declared types and units, and appends the elements of the vectors.
    pub fn declare(columns: &mut Vec<Column>, entries: &[Entry]) -> Self {
        let mut vectors = Self { width: columns.len(), lengths: Vec::new() };
        for (at, entry) in entries.iter().enumerate() {
            columns[at].unit.clone_from(&entry.unit);
            if !entry.datatype.is_empty() {
                columns[at].is_numeric = is_numeric(&entry.datatype);
            }
            let shape = entry.subtype.split_once('[').and_then(|(_, shape)| shape.strip_suffix(']'));
            if let Some(length @ 2..=MAX_VECTOR) = shape.and_then(|length| length.parse().ok())
                && is_numeric(&entry.subtype)
                && columns.len() < MAX_COLUMNS
            {
                let element = Column { is_numeric: true, ..columns[at].clone() };
                columns.extend(element.elements(length));
                vectors.lengths.push((at, length));
            }
        }
        vectors
    }

    pub fn is_empty(&self) -> bool {
        self.lengths.is_empty()
    }

    /// Appends the elements to a row's cells. Those of a masked or damaged vector are empty.
    pub fn spread(&self, record: &mut Record) {
        if !self.is_empty() && record.width() != self.width {
            record.flaw = Some("the row does not have a cell for each column of the header");
        }
        for (column, length) in &self.lengths {
            let cell = to_text(record.cell(*column)).into_owned();
            let mut elements: Vec<_> = cell.trim_matches(['[', ']']).split(',').map(str::trim).collect();
            if elements.len() != *length {
                elements = vec![""; *length];
            }
            for element in elements {
                record.push(if element == "null" { b"" } else { element.as_bytes() });
            }
        }
    }
}
