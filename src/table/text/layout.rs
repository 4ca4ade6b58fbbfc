//! The layout of a text table, told from its first lines.

use super::comments::{self, Marked};
use super::dialect::{Dialect, SPACES};
use super::ecsv::{self, Vectors};
use super::sample::{Line, Sample, names_of};
use super::top::Top;
use super::{catalogue, columns, header, respell, xyz};
use crate::table::column::Column;
use crate::table::models::PERIODIC;
use crate::table::number::Marks;
use crate::table::record::{line_length, next_line};
use crate::table::settings::{Format, Settings};
use crate::table::source::quote;

/// All that is needed to read the rows of a text table.
pub struct Layout {
    pub format: Format,
    pub dialect: Dialect,
    pub marks: Marks,
    pub columns: Vec<Column>,
    pub vectors: Vectors,
    /// The columns that may label a row of totals: the first, and ImageJ's `Label`.
    pub labels: Vec<usize>,
    /// Whether a line that starts with the comment marker could be a row.
    pub labels_may_be_marked: bool,
    /// The offset from which rows of data may come.
    pub start: usize,
    /// Lines of titles and units.
    pub passed_over: usize,
    /// The number of rows, where the file states it.
    pub stated_rows: Option<u64>,
    /// The mean length of a row in the sample.
    pub row_bytes: usize,
    pub header_fits_no_row: bool,
    /// Whether the names come from a comment that may just be a remark.
    pub names_may_be_prose: bool,
    /// A doubt that matters only if the coordinates are guessed.
    pub doubt_of_names: Option<String>,
    /// The doubts that matter whichever columns are used.
    pub doubts: Vec<String>,
}

impl Layout {
    /// `text` is the start of the file, or all of it if `ended`.
    pub fn guess(text: &[u8], ended: bool, settings: &Settings) -> Result<Self, String> {
        let format = settings.format.unwrap_or_else(|| format_of(text));
        let text = if format == Format::Xyz { xyz::first_frame(text) } else { text };
        let hint = separator_hint(text);
        let preamble = if format == Format::Xyz { 2 } else { hint.is_some().into() };
        let skipped = (0..preamble).fold(0, |at, _| next_line(text, at, true).unwrap_or(at));
        let delimiter = settings.delimiter.or(hint).or(match format {
            Format::Text => None,
            Format::Ecsv if ecsv::says_comma(text) => Some(b','),
            _ => Some(SPACES),
        });
        let mut sample = take_sample(&text[skipped..], ended, delimiter, format, settings);
        let top = read_top(text, format, settings, &mut sample)?;
        let (above, rows) = sample.lines.split_at(top.before_data);
        let first_row = rows.first().map_or(sample.length, |row| row.span.start);
        let mut columns = columns::suggested(&top, rows, sample.width);
        let mut doubts = Vec::from_iter(top.doubt);
        if format == Format::Xyz && xyz::is_periodic(text) {
            doubts.push(PERIODIC.to_owned());
        }
        let vectors = columns::obey_declarations(text, format, &mut columns, &mut doubts)?;

        let is_plain = format == Format::Text;
        let labels_may_be_marked =
            is_plain && settings.comment.is_none() && columns.first().is_some_and(|first| !first.is_numeric);
        let may_be_row = |offset: &usize| {
            let line = &sample.text[*offset..];
            labels_may_be_marked
                && comments::classify(&line[..line_length(line)], &sample.dialect, &columns)
                    != Marked::Comment
        };
        let start = above.last().map(|line| line.span.end).unwrap_or_else(|| {
            sample
                .comments
                .iter()
                .map(|(offset, _)| *offset)
                .find(may_be_row)
                .unwrap_or(first_row)
                .min(first_row)
        });
        let label = columns.iter().position(|column| column.name == "Label");
        let fits = |row: &Line| (row.record.filled_width()..=row.record.width()).contains(&columns.len());
        let stated_rows = match format {
            Format::Xyz => {
                Some(xyz::atom_count(text).ok_or("line 1 of an XYZ file must be the number of atoms")?)
            }
            _ => None,
        };
        Ok(Self {
            format,
            marks: settings
                .marks
                .unwrap_or_else(|| if is_plain { sample.marks(start) } else { Marks::POINT }),
            vectors,
            labels: [Some(0), label].into_iter().flatten().filter(|_| is_plain).collect(),
            labels_may_be_marked,
            start: skipped + start,
            passed_over: top.passed_over,
            stated_rows,
            row_bytes: (sample.length - first_row) / rows.len().max(1),
            header_fits_no_row: is_plain && !top.names.is_empty() && rows.len() > 1 && !rows.iter().any(fits),
            names_may_be_prose: top.may_be_prose,
            doubt_of_names: top.dropped.map(|line| {
                format!("the line {} was not taken for the header, but it may name the columns", quote(&line))
            }),
            doubts,
            columns,
            dialect: sample.dialect,
        })
    }

    /// The format, in words for the user.
    pub fn describe(&self) -> String {
        let format = match (self.format, self.dialect.delimiter) {
            (Format::Ecsv, _) => "ECSV".to_owned(),
            (Format::Sextractor, _) => "SExtractor catalogue".to_owned(),
            (Format::Daophot, _) => "DAOPHOT table".to_owned(),
            (Format::Xyz, _) => "XYZ molecule".to_owned(),
            _ if !self.dialect.spans.is_empty() => "fixed width".to_owned(),
            (_, SPACES) if self.columns.len() <= 1 => "text".to_owned(),
            (_, SPACES) => "parted by spaces".to_owned(),
            (_, delimiter) => format!("parted by {:?}", char::from(delimiter)),
        };
        match self.marks {
            Marks::COMMA => format + ", decimal comma",
            Marks::POINT if self.dialect.delimiter == b';' => format + ", decimal point",
            _ => format,
        }
    }
}

/// Splits the first lines of `body`, guessing the delimiter and the comment marker where they are open.
fn take_sample<'a>(
    body: &'a [u8],
    ended: bool,
    delimiter: Option<u8>,
    format: Format,
    settings: &Settings,
) -> Sample<'a> {
    let with_comment = |comment: &[u8]| {
        let split = |delimiter| Sample::new(body, ended, Dialect::new(delimiter, comment));
        if let Some(delimiter) = delimiter {
            return split(delimiter);
        }
        let sample = Sample::with_best_delimiter(body, ended, comment);
        let is_quoted = body[..sample.length].contains(&b'"');
        match sample.dialect.delimiter {
            b',' if settings.marks == Some(Marks::COMMA) && !is_quoted => split(SPACES),
            SPACES => respell::by_underlines(&sample, ended).unwrap_or(sample),
            _ => sample,
        }
    };
    let sample = with_comment(settings.comment.as_deref().unwrap_or_else(|| comment_marker(body)));
    if format == Format::Text && settings.comment.is_none() {
        comments::unmarked(&sample, with_comment).unwrap_or(sample)
    } else {
        sample
    }
}

/// Finds the names of the columns, wherever the format has them.
fn read_top(text: &[u8], format: Format, settings: &Settings, sample: &mut Sample) -> Result<Top, String> {
    if format == Format::Text && settings.header != Some(false) && sample.dialect.spans.is_empty() {
        respell::respell_names(sample);
    }
    let unheaded = |names: Option<Vec<String>>| {
        let mut names = names.unwrap_or_default();
        names.resize(names.len().max(sample.width), String::new());
        Top { names, ..Top::default() }
    };
    Ok(match (format, settings.header) {
        (Format::Xyz, _) => unheaded(Some(["element", "x", "y", "z"].map(String::from).to_vec())),
        (Format::Sextractor, _) => unheaded(catalogue::sextractor_names(text).transpose()?),
        (Format::Daophot, _) => unheaded(catalogue::daophot_names(text)),
        (_, Some(false)) => Top::default(),
        (Format::Ecsv, _) | (_, Some(true)) => sample.lines.first().map_or_else(Top::default, |line| Top {
            names: names_of(&line.record),
            before_data: 1,
            ..Top::default()
        }),
        _ => header::guess(sample)?,
    })
}

fn format_of(text: &[u8]) -> Format {
    if text.starts_with(ecsv::SIGNATURE) {
        Format::Ecsv
    } else if catalogue::sextractor_names(text).is_some() {
        Format::Sextractor
    } else if catalogue::daophot_names(text).is_some() {
        Format::Daophot
    } else if xyz::starts(text) {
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
