//! Telling titles, names and units from data at the top of a plain table.

use super::names::is_well_known;
use super::record::{Dialect, Record, SPACES};
use super::sample::{Kind, Line, Sample};
use super::source::{quote, to_text};

/// What the top of a table holds.
#[derive(Default)]
pub struct Top {
    /// Empty if the columns have none.
    pub names: Vec<String>,
    /// The lines of the sample that come before the data.
    pub before_data: usize,
    /// How many of them are titles or units.
    pub passed_over: usize,
}

pub fn names_of(record: &Record) -> Vec<String> {
    record.cells().map(|cell: &[u8]| to_text(cell).trim().to_owned()).collect()
}

/// For each column, whether it holds numbers rather than words.
pub fn numeric_columns<'a>(rows: impl Iterator<Item = &'a Line>, width: usize) -> Vec<bool> {
    let mut counts: Vec<[usize; 4]> = vec![[0; 4]; width];
    for row in rows {
        for (count, kind) in counts.iter_mut().zip(&row.kinds) {
            count[*kind as usize] += 1;
        }
    }
    let is_numeric = |count: &[usize; 4]| match count[Kind::Word as usize] {
        0 => count[Kind::Number as usize] + count[Kind::Spoilt as usize] > 0,
        words => count[Kind::Number as usize] >= words,
    };
    counts.iter().map(is_numeric).collect()
}

/// Finds the header and the first row of data. A line that could be a damaged row counts as data, so
/// that it is reported and not dropped.
pub fn guess(sample: &Sample) -> Result<Top, String> {
    let lines: &[Line] = &sample.lines;
    let numeric: Vec<bool> = numeric_columns(sample.rows(), sample.width);
    let columns: Vec<usize> =
        (0..sample.width).filter(|column: &usize| numeric[*column] || !numeric.contains(&true)).collect();
    let is_wordy = |line: &Line| is_wordy(line, &columns);
    let is_sound = |line: &Line| {
        line.record.width() == sample.width
            && columns.iter().all(|column: &usize| line.kind(*column) == Kind::Number)
    };
    let is_title = |line: &Line| {
        is_wordy(line) || line.kind(0) == Kind::Word && !starts_like_a_number(line.record.cell(0))
    };
    let first_sound: usize = lines.iter().position(is_sound).unwrap_or(lines.len());
    let top: &[Line] =
        &lines[..lines[..first_sound].iter().take_while(|line: &&Line| is_title(line)).count()];

    let has_known_name = |line: &Line| names_of(&line.record).iter().any(|name: &String| is_well_known(name));
    let has_row_names: bool = has_row_names(sample);
    let lacks_corner = |line: &Line| {
        has_row_names
            && line.record.width() + 1 == sample.width
            && top.last().is_some_and(|last: &Line| last.offset == line.offset)
    };
    let could_name = |line: &Line| {
        is_wordy(line)
            && (fits(line, sample)
                || lacks_corner(line)
                || sample.dialect.delimiter != SPACES && line.record.width() > 1)
    };
    let is_known = |line: &Line| {
        has_known_name(line) && (could_name(line) || !line.has_number() && is_mostly_known(line))
    };
    let header: Option<usize> = top.iter().rposition(is_known).or_else(|| match sample.rows().next() {
        Some(_) => top
            .iter()
            .rposition(|line: &Line| could_name(line) && !is_units(line))
            .or_else(|| top.iter().rposition(could_name)),
        None => top.iter().position(could_name),
    });
    if let Some(header) = header {
        let units: usize = top[header + 1..].iter().take_while(|line: &&Line| is_units(line)).count();
        let mut names: Vec<String> = names_of(&top[header].record);
        if lacks_corner(&top[header]) {
            names.insert(0, String::new());
        }
        return Ok(Top { names, before_data: header + 1 + units, passed_over: header + units });
    }

    let is_prose = |line: &&Line| is_wordy(line) || !fits(line, sample) && numeric.first() == Some(&true);
    let titles: usize = top.iter().take_while(is_prose).count();
    if let [.., title] = &top[..titles]
        && (sample.dialect.delimiter, sample.width) == (b',', 2)
        && !title.record.cell(0).contains(&b' ')
        && sample.rows().all(|row: &Line| row.record.cell(1).iter().all(u8::is_ascii_digit))
    {
        return Err(format!(
            "{} may name one column with decimal commas, or be a title above two. Pass --decimal comma, or --skip-lines",
            quote(title.record.cell(0))
        ));
    }
    let start: usize = lines.get(titles).map_or(sample.length, |line: &Line| line.offset);
    Ok(Top { names: commented_names(sample, start), before_data: titles, passed_over: titles })
}

/// The names in a comment above `start`, as `numpy.savetxt` writes them.
fn commented_names(sample: &Sample, start: usize) -> Vec<String> {
    let mut candidates: Vec<Vec<String>> = Vec::new();
    for (_, comment) in sample.comments.iter().take_while(|(offset, _): &&(usize, Vec<u8>)| *offset < start) {
        for delimiter in [SPACES, b',', sample.dialect.delimiter] {
            let mut record: Record = Record::default();
            Dialect { delimiter, comment: Vec::new() }.split(comment, true, &mut record);
            let line: Line = Line::new(0, record);
            if fits(&line, sample) && !line.has_number() && line.record.filled_width() > 0 {
                candidates.push(names_of(&line.record));
            }
        }
    }
    let known: Option<usize> = candidates
        .iter()
        .rposition(|names: &Vec<String>| names.iter().any(|name: &String| is_well_known(name)));
    known.map(|at: usize| candidates.swap_remove(at)).or_else(|| candidates.pop()).unwrap_or_default()
}

fn starts_like_a_number(cell: &[u8]) -> bool {
    matches!(cell, [b'0'..=b'9', ..] | [b'-' | b'+' | b'.', b'0'..=b'9', ..])
}

/// Whether a line has words where the rows have numbers.
fn is_wordy(line: &Line, columns: &[usize]) -> bool {
    let is_word =
        |column: usize| line.kind(column) == Kind::Word && !starts_like_a_number(line.record.cell(column));
    let has = |kind: Kind| columns.iter().any(|column: &usize| line.kind(*column) == kind);
    !has(Kind::Number)
        && (columns.iter().copied().any(is_word) || line.record.width() <= columns[0] && is_word(0))
}

/// Whether a line has a cell for each column, give or take empty ones at the end.
fn fits(line: &Line, sample: &Sample) -> bool {
    let filled: usize =
        sample.rows().map(|row: &Line| row.record.filled_width()).max().unwrap_or(sample.width);
    line.record.width() >= filled && line.record.filled_width() <= sample.width
}

/// Whether a line reads as a list of names rather than as a sentence: at least half are well known.
fn is_mostly_known(line: &Line) -> bool {
    2 * names_of(&line.record).iter().filter(|name: &&String| is_well_known(name)).count()
        >= line.record.width()
}

/// Whether a line holds only units, or the dashes that underline names.
fn is_units(line: &Line) -> bool {
    const UNITS: [&str; 30] = [
        "px", "pix", "pixel", "pixels", "deg", "degrees", "°", "rad", "arcsec", "mas", "mag", "adu", "count",
        "counts", "km", "m", "cm", "mm", "um", "µm", "μm", "nm", "å", "angstrom", "s", "ms", "hz", "kg", "%",
        "unit",
    ];
    names_of(&line.record).iter().all(|cell: &String| {
        cell.starts_with(['[', '(']) && cell.ends_with([']', ')'])
            || cell.chars().all(|letter: char| "-=: ".contains(letter))
            || UNITS.contains(&cell.to_lowercase().as_str())
    })
}

/// Whether the first column labels the rows, which R and pandas print with no name above it.
fn has_row_names(sample: &Sample) -> bool {
    let counts_from = |first: usize| {
        sample
            .rows()
            .zip(first..)
            .all(|(row, number): (&Line, usize)| row.record.cell(0) == number.to_string().as_bytes())
    };
    matches!(sample.dialect.delimiter, SPACES | b'\t')
        && (counts_from(0) || counts_from(1) || sample.rows().all(|row: &Line| row.kind(0) == Kind::Word))
}
