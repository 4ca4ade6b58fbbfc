//! Lines that start with the comment marker, and may yet be rows or name the columns.

use std::ops::Range;

use super::dialect::{Dialect, SPACES};
use super::respell::readings;
use super::sample::{Kind, Line, Sample, names_of};
use crate::table::column::Column;
use crate::table::names::{axis, count_known, is_attribute, meaning};

/// What a line is that starts with the marker, in a table whose first column holds text.
#[derive(PartialEq, Eq)]
pub enum Marked {
    Comment,
    /// A row with a label such as `#12`.
    Row,
    /// A row with a label such as `#ff0000`, or one that was commented out.
    Either,
}

pub fn classify(text: &[u8], dialect: &Dialect, columns: &[Column]) -> Marked {
    let Some(after) = text.trim_ascii_start().strip_prefix(&dialect.comment[..]) else {
        return Marked::Comment;
    };
    let record = Dialect::cells(dialect.delimiter, after);
    let mut numeric = (0..columns.len()).filter(|column| columns[*column].is_numeric).peekable();
    let is_shaped = !after.starts_with(b" ")
        && (record.filled_width()..=record.width()).contains(&columns.len())
        && numeric.peek().is_some()
        && numeric.all(|column| Kind::of(record.cell(column)) == Kind::Number);
    match (is_shaped, record.cell(0).iter().all(u8::is_ascii_digit)) {
        (false, _) => Marked::Comment,
        (true, true) => Marked::Row,
        (true, false) => Marked::Either,
    }
}

/// The sample without comments, if the table has no rows but those that start with the marker.
pub fn unmarked<'a>(sample: &Sample<'a>, resample: impl Fn(&[u8]) -> Sample<'a>) -> Option<Sample<'a>> {
    if sample.comments.is_empty() || sample.rows().next().is_some() {
        return None;
    }
    let bare = resample(b"");
    let is_label = |row: &Line| {
        bare.raw(row).strip_prefix(&sample.dialect.comment[..]).is_some_and(|after| !after.starts_with(b" "))
    };
    let is_table = bare.width > 1 && (bare.has_names() || bare.dialect.delimiter != SPACES);
    (is_table && bare.rows().next().is_some() && bare.rows().all(is_label)).then_some(bare)
}

/// The names in a comment within `span`, as `numpy.savetxt` writes them.
pub fn commented_names(sample: &Sample, span: Range<usize>) -> Vec<String> {
    let mut candidates = Vec::new();
    for (_, comment) in sample.comments.iter().filter(|(offset, _)| span.contains(offset)) {
        // The names may follow a caption, as in `# columns: x y`.
        let captioned = comment.splitn(2, |byte| *byte == b':').nth(1);
        let named = |text| {
            let lines = readings(text, sample.dialect.delimiter).map(|record| Line::new(0..0, record));
            let fitting =
                lines.filter(|line| sample.fits(line) && !line.has_number() && !line.record.is_blank());
            fitting.map(|line| names_of(&line.record))
        };
        candidates.extend(named(comment));
        candidates.extend(captioned.into_iter().flat_map(named).filter(|names| count_known(names) > 1));
    }
    candidates.into_iter().max_by_key(|names| (!is_prose(names), count_known(names))).unwrap_or_default()
}

/// Whether the words of a comment may be a remark that just happens to have a word per column.
pub fn is_prose(words: &[String]) -> bool {
    is_sentence(words) || has_stray_x(words)
}

/// Whether they surely are, as in `name: X` or `x and y`.
pub fn is_sentence(words: &[String]) -> bool {
    const LINKS: [&str; 9] = ["=", "and", "vs", "vs.", "of", "the", "for", "is", "with"];
    words.iter().any(|word| word.ends_with(':') || LINKS.contains(&word.as_str()))
}

/// Whether an x stands among unknown words, as in `dataset X`, where it would oust the other columns.
fn has_stray_x(words: &[String]) -> bool {
    let (axes, others): (Vec<_>, Vec<_>) = words.iter().partition(|word| axis(word).is_some());
    matches!(axes[..], [only] if meaning(only) == "x")
        && words[0] != "x"
        && !others.iter().all(|word| word.is_empty() || is_attribute(word))
}
