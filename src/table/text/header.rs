//! Telling titles, names and units from data at the top of a plain table.

use super::comments::{commented_names, is_prose, is_sentence};
use super::dialect::SPACES;
use super::frames::{has_row_names, numbered_columns};
use super::sample::{Kind, Line, Sample, names_of};
use super::top::Top;
use super::units::{self, is_rule, is_units};
use crate::table::names::{count_known, is_well_known};
use crate::table::record::words;
use crate::table::source::{quote, to_text};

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
    if let Some(top) = numbered_columns(sample) {
        return Ok(top);
    }
    let clues = Clues::new(sample);
    let start_of = |line: usize| sample.lines.get(line).map_or(sample.length, |line| line.span.start);
    let top = &clues.above[..clues.above.iter().take_while(|line| clues.could_be_title(line)).count()];
    let known = clues.above.iter().rposition(|line| clues.is_known_header(line));
    let header = known.or_else(|| {
        let header = clues.likely_header(top)?;
        // Well-known names in a comment below it show that this line is a title.
        let below = commented_names(sample, start_of(header)..start_of(top.len()));
        (count_known(&below) == 0 || is_prose(&below)).then_some(header)
    });
    if let Some(header) = header {
        return Ok(clues.headed_by(header));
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
    let may_be_prose = !names.is_empty() && is_prose(&names);
    let comments = sample.comments.iter().filter(|(offset, _)| *offset < start_of(titles));
    let comment = comments.map(|(_, text)| &text[..]).rfind(|text| names_axes(text));
    let title = top[..titles].iter().rfind(|line| !is_rule(line)).map(|line| sample.raw(line));
    let dropped = title.or(comment).filter(|_| sample.width > 1 && (names.is_empty() || may_be_prose));
    let distrusted = (may_be_prose && !is_sentence(&names)).then(|| names.join(" ").into_bytes());
    let dropped = dropped.map(<[u8]>::to_vec).or(distrusted);
    Ok(Top { names, before_data: titles, passed_over: titles, may_be_prose, dropped, ..Top::default() })
}

/// Whether a text has two or more well-known names among its words.
fn names_axes(text: &[u8]) -> bool {
    let words = text.split(|byte| b",;|\"".contains(byte)).flat_map(words);
    words.filter(|word| is_well_known(&to_text(word))).nth(1).is_some()
}

/// What the rows of a sample say about the lines above them.
struct Clues<'a> {
    sample: &'a Sample<'a>,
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

    /// The top of the table, given that this line of `above` names the columns.
    fn headed_by(&self, header: usize) -> Top {
        let (titles, [line, below @ ..]) = self.above.split_at(header) else { return Top::default() };
        let corner = self.lacks_corner(line).then(String::new);
        let names: Vec<_> = corner.into_iter().chain(names_of(&line.record)).collect();
        let guessed = below.first().filter(|line| units::repeats_a_word(line, &self.columns));
        let known = units::count_below(below, &self.columns);
        let units = &below[..known.max(guessed.iter().len())];
        let doubt = guessed.filter(|_| known == 0).map(|line| {
            let line = quote(self.sample.raw(line));
            format!("the line {line} was taken for units. To settle it, put them in brackets")
        });
        let is_as_wide = |other: &&Line| other.record.width() == names.len();
        let is_weak = count_known(&names) < 2;
        let names_more = |title: &&Line| is_units(line) || names_axes(self.sample.raw(title));
        let dropped = titles.iter().filter(|title| is_weak && !is_rule(title)).rfind(names_more);
        Top {
            aliases: titles.iter().filter(is_as_wide).map(|title| names_of(&title.record)).collect(),
            units: units.first().filter(is_as_wide).map_or_else(Vec::new, |units| names_of(&units.record)),
            before_data: header + 1 + units.len(),
            passed_over: header + units.len(),
            dropped: dropped.map(|title| self.sample.raw(title).to_vec()),
            names,
            doubt,
            ..Top::default()
        }
    }

    /// Whether a line has words, and no number, where the rows have numbers.
    fn is_wordy(&self, line: &Line) -> bool {
        self.columns.iter().all(|column| line.kind(*column) != Kind::Number)
            && (self.columns.iter().any(|column| is_word(line, *column))
                || line.record.width() <= self.columns[0] && is_word(line, 0))
    }

    /// Whether a line can be passed over as a title, provided that a header follows it.
    fn could_be_title(&self, line: &Line) -> bool {
        self.is_wordy(line) || is_word(line, 0) || line.kind(0) == Kind::Word && !self.sample.fits(line)
    }

    /// Whether a line is a title even with no header below it.
    fn is_prose(&self, line: &Line) -> bool {
        self.is_wordy(line) || self.columns[0] == 0 && is_word(line, 0) && !self.sample.fits(line)
    }

    /// Whether a line names all columns but a first one of row names, as R and pandas print it.
    fn lacks_corner(&self, line: &Line) -> bool {
        line.record.width() + 1 == self.sample.width
            && self.above.last().is_some_and(|last| last.span == line.span)
            && has_row_names(self.sample, line)
    }

    fn could_name(&self, line: &Line) -> bool {
        let is_delimited = self.sample.dialect.delimiter != SPACES && line.record.width() > 1;
        self.is_wordy(line) && (is_delimited || self.sample.fits(line) || self.lacks_corner(line))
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

/// Whether a cell is a word that does not start like a number.
fn is_word(line: &Line, column: usize) -> bool {
    line.kind(column) == Kind::Word
        && !matches!(line.record.cell(column), [b'0'..=b'9', ..] | [b'-' | b'+' | b'.', b'0'..=b'9', ..])
}
