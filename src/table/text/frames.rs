//! The data frames of pandas and R, whose rows have names and whose columns may have only numbers.

use super::comments::commented_names;
use super::dialect::SPACES;
use super::sample::{Kind, Line, Sample, names_of};
use super::top::Top;
use crate::table::names::PANDAS_INDEX;
use crate::table::source::quote;

/// The top of a table that opens with `0,1,2`, which is how pandas names columns that have no names. After
/// the empty corner of its row numbers, that is surely a header. Otherwise it may as well be a point.
pub fn numbered_columns(sample: &Sample) -> Option<Top> {
    let (first, rows) = sample.lines.split_first().filter(|(_, rows)| !rows.is_empty())?;
    let mut names = names_of(&first.record);
    if sample.dialect.delimiter == SPACES
        && names.len() + 1 == sample.width
        && has_blank_corner(sample, first)
    {
        names.insert(0, String::new());
    } else if !sample.fits(first) {
        return None;
    }
    let corner = names.iter().take_while(|name| name.is_empty() || name.starts_with(PANDAS_INDEX)).count();
    if corner == names.len()
        || !names[corner..].iter().zip(0_usize..).all(|(name, at)| *name == at.to_string())
    {
        return None;
    }
    if corner > 0 {
        // Rows that have no first cell either show that the line is one of them.
        let has_row_numbers = rows.iter().all(|row| row.kind(0) != Kind::Empty);
        return has_row_numbers.then(|| Top { names, before_data: 1, ..Top::default() });
    }
    // A lone 0 opens many a column, so it is in doubt only if it is spelled unlike the rest.
    let is_in_doubt = names.len() > 1 || rows.iter().all(|row| row.record.cell(0).contains(&b'.'));
    let is_headed = || !commented_names(sample, 0..first.span.start).is_empty();
    let doubt = format!(
        "the first line, {}, was read as data, but pandas writes such a header. \
         To settle it, pass --header yes or --header no",
        quote(sample.raw(first))
    );
    (is_in_doubt && rows[0].has_number() && !is_headed())
        .then(|| Top { doubt: Some(doubt), ..Top::default() })
}

/// Whether the first column labels the rows, which R and pandas print with no name above it in `header`.
pub fn has_row_names(sample: &Sample, header: &Line) -> bool {
    let counts_from = |first: usize| {
        sample.rows().zip(first..).all(|(row, number)| row.record.cell(0) == number.to_string().as_bytes())
    };
    // After filtering or sorting, the numbers of the rows no longer count. But R writes them in quotes,
    // unlike its other numbers.
    let is_quoted = |row: &Line| sample.raw(row).starts_with(b"\"") && row.record.quoted < row.record.width();
    sample.rows().all(is_quoted)
        || matches!(sample.dialect.delimiter, SPACES | b'\t')
            && (counts_from(0)
                || counts_from(1)
                || has_blank_corner(sample, header)
                || sample.rows().all(|row| row.kind(0) == Kind::Word))
}

/// Whether `header` leaves blank the room above the first column: a printed frame aligns names and rows on
/// the right, and pandas writes a lone delimiter there.
fn has_blank_corner(sample: &Sample, header: &Line) -> bool {
    let indent = |line: &Line| sample.raw(line).iter().take_while(|byte| **byte == b' ').count();
    let end = |line: &Line| sample.raw(line).trim_ascii_end().len();
    let is_printed =
        |row: &Line| indent(row) + row.record.cell(0).len() < indent(header) && end(row) == end(header);
    sample.rows().all(is_printed) || indent(header) == 1 && sample.rows().all(|row| indent(row) == 0)
}
