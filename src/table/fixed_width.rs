//! Lines whose cells stand at fixed places.

use std::ops::Range;

use super::record::Record;

/// Pushes a cell for each of `spans`, which count characters. Text outside them flaws the record, since it
/// shows that a value has overflowed its column.
pub fn split(line: &[u8], spans: &[Range<usize>], record: &mut Record) {
    let starts: Option<Vec<_>> = str::from_utf8(line)
        .ok()
        .filter(|text| !text.is_ascii())
        .map(|text| text.char_indices().map(|(offset, _)| offset).collect());
    let offset = |place: usize| match &starts {
        Some(starts) => starts.get(place).copied().unwrap_or(line.len()),
        None => place.min(line.len()),
    };
    let (mut end, mut overflows) = (0, false);
    for span in spans {
        overflows |= !line[end..offset(span.start)].trim_ascii().is_empty();
        end = offset(span.end);
        record.push(line[offset(span.start)..end].trim_ascii());
    }
    if overflows || !line[end..].trim_ascii().is_empty() {
        record.flaw = Some("the row has text outside the columns that the header marks");
    }
}

/// The runs of bytes that pass `test`.
pub fn runs(line: &[u8], test: impl Fn(u8) -> bool) -> Vec<Range<usize>> {
    let (mut runs, mut start) = (Vec::new(), 0);
    for run in line.chunk_by(|a, b| test(*a) == test(*b)) {
        if test(run[0]) {
            runs.push(start..start + run.len());
        }
        start += run.len();
    }
    runs
}
