//! The columns of a text table: as its first rows suggest them, and as its format declares them.

use super::ecsv::{self, Vectors};
use super::sample::{Kind, Line};
use super::top::Top;
use super::{header, xyz};
use crate::table::column::{Column, Counting};
use crate::table::settings::Format;
use crate::table::source::to_text;

/// Overrules what the first rows suggest about `columns` with what the format declares.
pub fn obey_declarations(
    text: &[u8],
    format: Format,
    columns: &mut Vec<Column>,
    doubts: &mut Vec<String>,
) -> Result<Vectors, String> {
    if format == Format::Xyz
        && let Some(declared) = xyz::declared_columns(text)?
    {
        *columns = declared;
    }
    if format == Format::Ecsv {
        let problem = match ecsv::entries(text) {
            Ok(entries) if [0, columns.len()].contains(&entries.len()) => {
                return Ok(Vectors::declare(columns, &entries));
            }
            Ok(entries) => {
                format!("it declares {} columns, and the table has {}", entries.len(), columns.len())
            }
            Err(problem) => problem,
        };
        doubts.push(format!(
            "the types and units in the ECSV header were not used, since it is damaged: {problem}"
        ));
    }
    Ok(Vectors::default())
}

/// The columns, without the empty ones that trailing delimiters make.
pub fn suggested(top: &Top, rows: &[Line], usual_width: usize) -> Vec<Column> {
    let widest = if top.names.is_empty() { usual_width } else { top.names.len() };
    let full_rows = || rows.iter().filter(|row| row.record.filled_width() <= widest);
    let named = top.names.iter().rposition(|name| !name.is_empty()).map_or(0, |last| last + 1);
    let width = full_rows().map(|row| row.record.filled_width()).fold(named, usize::max);
    let numeric = header::numeric_columns(rows.iter(), width);
    let has_numbers = numeric.contains(&true);
    let column = |at| {
        let cell = |line: &Vec<String>| line.get(at).cloned().unwrap_or_default();
        let name = cell(&top.names);
        Column {
            aliases: top.aliases.iter().map(cell).collect(),
            unit: cell(&top.units),
            is_blank: name.is_empty() && rows.iter().all(|row| row.kind(at) == Kind::Empty),
            // Row numbers come first, or second if the table was read and written once more.
            counting: if at < 2 {
                Counting::of(rows.iter().map(|row| to_text(row.record.cell(at))))
            } else {
                Counting::No
            },
            ..Column::new(name, numeric[at] || !has_numbers)
        }
    };
    (0..width).map(column).collect()
}
