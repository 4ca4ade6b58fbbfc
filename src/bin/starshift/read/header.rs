//! Telling titles, names and units from data at the top of a plain table.

use std::ops::Range;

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
    record.cells().map(|cell| to_text(cell).trim().to_owned()).collect()
}

/// For each column, whether it holds numbers rather than words.
pub fn numeric_columns<'a>(rows: impl Iterator<Item = &'a Line>, width: usize) -> Vec<bool> {
    let mut counts = vec![[0; 4]; width];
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
    let clues = Clues::new(sample);
    let start_of = |line: usize| sample.lines.get(line).map_or(sample.length, |line| line.offset);
    let top = &clues.above[..clues.above.iter().take_while(|line| clues.could_be_title(line)).count()];
    let known = clues.above.iter().rposition(|line| clues.is_known_header(line));
    let header = known.or_else(|| {
        let header = clues.likely_header(top)?;
        // Well-known names in a comment below it show that this line is a title.
        (count_known(&commented_names(sample, start_of(header)..start_of(top.len()))) == 0).then_some(header)
    });
    if let Some(header) = header {
        let units = clues.above[header + 1..].iter().take_while(|line| is_units(line)).count();
        let mut names = names_of(&clues.above[header].record);
        if clues.lacks_corner(&clues.above[header]) {
            names.insert(0, String::new());
        }
        return Ok(Top { names, before_data: header + 1 + units, passed_over: header + units });
    }

    let titles = top.iter().take_while(|line| clues.is_prose(line)).count();
    let names = commented_names(sample, 0..start_of(titles));
    if let [.., title] = &top[..titles]
        && (sample.dialect.delimiter, sample.width, title.record.width(), names.len()) == (b',', 2, 1, 0)
        && !title.record.cell(0).contains(&b' ')
        && sample.rows().all(|row| row.record.cell(1).iter().all(u8::is_ascii_digit))
    {
        return Err(format!(
            "{} may name one column with decimal commas, or be a title above two. \
             Pass --decimal comma, or --skip-lines",
            quote(title.record.cell(0))
        ));
    }
    Ok(Top { names, before_data: titles, passed_over: titles })
}

/// What the rows of a sample say about the lines above them.
struct Clues<'a> {
    sample: &'a Sample,
    /// The numeric columns, or all if none is.
    columns: Vec<usize>,
    /// The lines before the first full row that has a number in each of `columns`.
    above: &'a [Line],
}

impl<'a> Clues<'a> {
    fn new(sample: &'a Sample) -> Self {
        let numeric = numeric_columns(sample.rows(), sample.width);
        let has_numbers = numeric.contains(&true);
        let columns: Vec<_> = (0..sample.width).filter(|column| numeric[*column] || !has_numbers).collect();
        let is_sound = |line: &Line| {
            line.record.width() == sample.width
                && columns.iter().all(|column| line.kind(*column) == Kind::Number)
        };
        let above = &sample.lines[..sample.lines.iter().position(is_sound).unwrap_or(sample.lines.len())];
        Self { sample, columns, above }
    }

    /// Whether a line has words, and no number, where the rows have numbers.
    fn is_wordy(&self, line: &Line) -> bool {
        self.columns.iter().all(|column| line.kind(*column) != Kind::Number)
            && (self.columns.iter().any(|column| is_word(line, *column))
                || line.record.width() <= self.columns[0] && is_word(line, 0))
    }

    /// Whether a line can be passed over as a title, provided that a header follows it.
    fn could_be_title(&self, line: &Line) -> bool {
        self.is_wordy(line) || is_word(line, 0) || line.kind(0) == Kind::Word && !fits(line, self.sample)
    }

    /// Whether a line is a title even with no header below it.
    fn is_prose(&self, line: &Line) -> bool {
        self.is_wordy(line) || self.columns[0] == 0 && is_word(line, 0) && !fits(line, self.sample)
    }

    /// Whether a line names all columns but a first one of row names, as R and pandas print it.
    fn lacks_corner(&self, line: &Line) -> bool {
        line.record.width() + 1 == self.sample.width
            && self.above.last().is_some_and(|last| last.offset == line.offset)
            && has_row_names(self.sample)
    }

    fn could_name(&self, line: &Line) -> bool {
        let is_delimited = self.sample.dialect.delimiter != SPACES && line.record.width() > 1;
        self.is_wordy(line) && (is_delimited || fits(line, self.sample) || self.lacks_corner(line))
    }

    /// Well-known names make a header even of a line that has the wrong width, or a number for a name.
    fn is_known_header(&self, line: &Line) -> bool {
        let known = count_known(&names_of(&line.record));
        match (known, line.has_number()) {
            (0, _) => false,
            _ if self.could_name(line) => true,
            (_, false) => 2 * known >= line.record.width() && self.is_wordy(line),
            (_, true) => {
                self.columns
                    .iter()
                    .filter(|column| is_well_known(&to_text(line.record.cell(**column))))
                    .count()
                    > 1
            }
        }
    }

    /// The line of `top` that most likely names the columns. Of those that could, lines of units are the
    /// last resort. The last one is taken if the sample has rows of data, and otherwise the first.
    fn likely_header(&self, top: &[Line]) -> Option<usize> {
        let mut candidates: Vec<_> = (0..top.len()).filter(|line| self.could_name(&top[*line])).collect();
        if self.sample.rows().next().is_some() {
            candidates.reverse();
        }
        candidates.into_iter().min_by_key(|line| is_units(&top[*line]))
    }
}

fn count_known(names: &[String]) -> usize {
    names.iter().filter(|name| is_well_known(name)).count()
}

/// The names in a comment within `span`, as `numpy.savetxt` writes them.
fn commented_names(sample: &Sample, span: Range<usize>) -> Vec<String> {
    let mut candidates = Vec::new();
    for (_, comment) in sample.comments.iter().filter(|(offset, _)| span.contains(offset)) {
        for delimiter in [SPACES, b',', sample.dialect.delimiter] {
            let mut record = Record::default();
            Dialect { delimiter, comment: Vec::new() }.split(comment, true, &mut record);
            let line = Line::new(0, record);
            if fits(&line, sample) && !line.has_number() && line.record.filled_width() > 0 {
                candidates.push(names_of(&line.record));
            }
        }
    }
    candidates.into_iter().max_by_key(|names| count_known(names)).unwrap_or_default()
}

/// Whether a cell is a word that does not start like a number.
fn is_word(line: &Line, column: usize) -> bool {
    line.kind(column) == Kind::Word
        && !matches!(line.record.cell(column), [b'0'..=b'9', ..] | [b'-' | b'+' | b'.', b'0'..=b'9', ..])
}

/// Whether a line has a cell for each column, give or take empty ones at the end.
fn fits(line: &Line, sample: &Sample) -> bool {
    let filled = sample.rows().map(|row| row.record.filled_width()).max().unwrap_or(sample.width);
    line.record.width() >= filled && line.record.filled_width() <= sample.width
}

/// Whether a line holds only units, or the dashes that underline names.
fn is_units(line: &Line) -> bool {
    const UNITS: [&str; 30] = [
        "px", "pix", "pixel", "pixels", "deg", "degrees", "°", "rad", "arcsec", "mas", "mag", "adu", "count",
        "counts", "km", "m", "cm", "mm", "um", "µm", "μm", "nm", "å", "angstrom", "s", "ms", "hz", "kg", "%",
        "unit",
    ];
    names_of(&line.record).iter().all(|cell| {
        cell.starts_with(['[', '(']) && cell.ends_with([']', ')'])
            || cell.chars().all(|letter| "-=: ".contains(letter))
            || UNITS.contains(&cell.to_lowercase().as_str())
    })
}

/// Whether the first column labels the rows, which R and pandas print with no name above it.
fn has_row_names(sample: &Sample) -> bool {
    let counts_from = |first: usize| {
        sample.rows().zip(first..).all(|(row, number)| row.record.cell(0) == number.to_string().as_bytes())
    };
    matches!(sample.dialect.delimiter, SPACES | b'\t')
        && (counts_from(0) || counts_from(1) || sample.rows().all(|row| row.kind(0) == Kind::Word))
}
