//! The layout of a text table, told from its first lines.

use super::column::Column;
use super::header::{self, Top};
use super::number::Marks;
use super::record::{Dialect, Record, SPACES, line_length, next_line};
use super::sample::{Kind, Line, Sample};
use super::settings::{Format, Settings};
use super::source::to_text;

/// All that is needed to read the rows of a text table.
pub struct Layout {
    pub format: Format,
    pub dialect: Dialect,
    pub marks: Marks,
    pub columns: Vec<Column>,
    /// The offset of the first row of data.
    pub start: usize,
    /// Lines of titles and units.
    pub passed_over: usize,
    /// Comments between the header and the data.
    pub comments: usize,
    /// The number of rows, where the file states it.
    pub stated_rows: Option<u64>,
    /// The mean length of a row in the sample.
    pub row_bytes: usize,
}

impl Layout {
    /// `text` is the start of the file, or all of it if `ended`.
    pub fn guess(text: &[u8], ended: bool, settings: &Settings) -> Result<Self, String> {
        let format = settings.format.unwrap_or_else(|| format_of(text));
        let hint = separator_hint(text);
        let preamble = if format == Format::Xyz { 2 } else { hint.is_some().into() };
        let skipped = (0..preamble).fold(0, |at, _| next_line(text, at, true).unwrap_or(at));
        let body = &text[skipped..];
        let comment = settings.comment.clone().unwrap_or_else(|| comment_marker(body).to_vec());
        let delimiter = settings.delimiter.or(hint).or(match format {
            Format::Ecsv => Some(ecsv_delimiter(text)),
            Format::Sextractor | Format::Xyz => Some(SPACES),
            _ => None,
        });
        let split = |delimiter| Sample::new(body, ended, Dialect { delimiter, comment: comment.clone() });
        let mut sample = delimiter.map_or_else(|| Sample::with_best_delimiter(body, ended, &comment), split);
        let is_quoted = body[..sample.length].contains(&b'"');
        if delimiter.is_none()
            && sample.dialect.delimiter == b','
            && settings.marks == Some(Marks::COMMA)
            && !is_quoted
        {
            sample = split(SPACES);
        }

        let unheaded = |names| Top { names, ..Top::default() };
        let top = match (format, settings.header) {
            (Format::Xyz, _) => {
                unheaded(padded(["element", "x", "y", "z"].map(String::from).to_vec(), sample.width))
            }
            (Format::Sextractor, _) => {
                unheaded(padded(sextractor_names(text).unwrap_or_default(), sample.width))
            }
            (_, Some(false)) => Top::default(),
            (Format::Ecsv, _) | (_, Some(true)) => sample.lines.first().map_or_else(Top::default, |line| {
                Top { names: header::names_of(&line.record), before_data: 1, passed_over: 0 }
            }),
            _ => header::guess(&sample)?,
        };
        let rows = &sample.lines[top.before_data..];
        let start = rows.first().map_or(sample.length, |row| row.offset);
        let header = sample.lines[..top.before_data].last().map_or(start, |line| line.offset);
        let stated_rows = match format {
            Format::Xyz => Some(atom_count(text).ok_or("line 1 of an XYZ file must be the number of atoms")?),
            _ => None,
        };
        Ok(Self {
            format,
            marks: settings
                .marks
                .unwrap_or_else(|| if format == Format::Text { sample.marks(start) } else { Marks::POINT }),
            columns: columns(top.names, rows, sample.width),
            start: skipped + start,
            passed_over: top.passed_over,
            comments: sample.comments.iter().filter(|(offset, _)| (header..start).contains(offset)).count(),
            stated_rows,
            row_bytes: (sample.length - start) / rows.len().max(1),
            dialect: sample.dialect,
        })
    }
}

/// The columns, without the empty ones that trailing delimiters make.
fn columns(mut names: Vec<String>, rows: &[Line], usual_width: usize) -> Vec<Column> {
    let widest = if names.is_empty() { usual_width } else { names.len() };
    let full_rows = || rows.iter().filter(|row| row.record.filled_width() <= widest);
    let named = names.iter().rposition(|name| !name.is_empty()).map_or(0, |last| last + 1);
    let width = full_rows().map(|row| row.record.filled_width()).fold(named, usize::max);
    let numeric = header::numeric_columns(rows.iter(), width);
    let has_numbers = numeric.contains(&true);
    names.resize(width, String::new());
    let column = |(at, name): (usize, String)| Column {
        is_numeric: numeric[at] || !has_numbers,
        is_blank: name.is_empty() && rows.iter().all(|row| row.kind(at) == Kind::Empty),
        name,
    };
    names.into_iter().enumerate().map(column).collect()
}

fn padded(mut names: Vec<String>, width: usize) -> Vec<String> {
    names.resize(names.len().max(width), String::new());
    names
}

fn lines(mut text: &[u8]) -> impl Iterator<Item = &[u8]> {
    std::iter::from_fn(move || {
        let line = text[..line_length(text)].trim_ascii();
        text = &text[next_line(text, 0, true).filter(|next| *next > 0)?..];
        Some(line)
    })
}

fn format_of(text: &[u8]) -> Format {
    if text.starts_with(b"# %ECSV") {
        Format::Ecsv
    } else if sextractor_names(text).is_some() {
        Format::Sextractor
    } else if is_xyz(text) {
        Format::Xyz
    } else {
        Format::Text
    }
}

/// The delimiter of a first line such as `sep=;`, which is meant for Excel.
fn separator_hint(text: &[u8]) -> Option<u8> {
    match &text[..line_length(text)] {
        [b's', b'e', b'p', b'=', delimiter] | [b'"', b's', b'e', b'p', b'=', delimiter, b'"'] => {
            Some(*delimiter)
        }
        _ => None,
    }
}

/// `#`, unless the file opens with another common marker.
fn comment_marker(text: &[u8]) -> &'static [u8] {
    let markers: [&[u8]; 2] = [b"//", b"%"];
    markers.into_iter().find(|marker| text.trim_ascii_start().starts_with(marker)).unwrap_or(b"#")
}

fn ecsv_delimiter(text: &[u8]) -> u8 {
    let says_comma = |line: &[u8]| line.starts_with(b"# delimiter:") && line.contains(&b',');
    if lines(text).any(says_comma) { b',' } else { SPACES }
}

/// The column names in a SExtractor header, whose lines look like `#   5 X_IMAGE  Position`. A vector field
/// such as `FLUX_APER` has one line for several columns, so the numbers after it jump. Its further columns
/// are named `FLUX_APER_2` and so on.
fn sextractor_names(text: &[u8]) -> Option<Vec<String>> {
    /// More than the pixels in any `VIGNET` field, the cut-out image that SExtractor stores as a vector.
    const LONGEST_VECTOR: usize = 100_000;
    let mut names: Vec<String> = Vec::new();
    for comment in lines(text).map_while(|line| line.strip_prefix(b"#")) {
        let comment = to_text(comment).into_owned();
        let words: Vec<_> = comment.split_whitespace().take(2).collect();
        let [number, name] = words[..] else { break };
        let Ok(number) = number.parse::<usize>() else { break };
        let is_name =
            name.starts_with(|letter: char| letter.is_ascii_uppercase()) && name == name.to_uppercase();
        let gap = number.checked_sub(names.len() + 1).filter(|_| is_name && number <= LONGEST_VECTOR)?;
        if gap > 0 {
            let vector = names.last()?.clone();
            names.extend((2..gap + 2).map(|element| format!("{vector}_{element}")));
        }
        names.push(name.to_owned());
    }
    (names.len() > 1).then_some(names)
}

fn atom_count(text: &[u8]) -> Option<u64> {
    to_text(lines(text).next()?).parse().ok()
}

/// Chemistry's XYZ: a count, a free line, then an element or its number and three coordinates per line.
fn is_xyz(text: &[u8]) -> bool {
    let is_atom = |line| {
        let mut record = Record::default();
        Dialect { delimiter: SPACES, comment: Vec::new() }.split(line, true, &mut record);
        let is_element = match to_text(record.cell(0)).parse::<u8>() {
            Ok(_) => record.width() == 4,
            Err(_) => Kind::of(record.cell(0)) != Kind::Number,
        };
        is_element
            && (1..4).all(|column| matches!(Kind::of(record.cell(column)), Kind::Number | Kind::Spoilt))
    };
    atom_count(text).is_some() && lines(text).nth(2).is_some_and(is_atom)
}
