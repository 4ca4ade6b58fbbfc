//! `--label`: from cells to the library's labels.

use std::borrow::Cow;

use unicode_normalization::UnicodeNormalization;

use super::cells::Cells;

/// The labels of the row that was read at `place`.
pub fn labels_at(cells: &Cells, place: usize) -> impl Iterator<Item = Cow<'_, str>> {
    (0..cells.columns.len()).map(move |slot| normalized(cells.get(place, slot)))
}

/// One spelling for what people take to be one label: trimmed, in Unicode's composed form, and `7` for `7.0`.
fn normalized(text: Cow<'_, str>) -> Cow<'_, str> {
    if text.bytes().all(|byte| byte.is_ascii_graphic() && byte != b'.') {
        return text;
    }
    let choices: Vec<_> = text.split('|').map(|choice| without_zero_decimals(choice.trim())).collect();
    choices.join("|").nfc().collect()
}

fn without_zero_decimals(text: &str) -> &str {
    match text.split_once('.') {
        Some((whole, decimals))
            if whole.parse::<i128>().is_ok() && decimals.bytes().all(|digit| digit == b'0') =>
        {
            whole
        }
        _ => text,
    }
}
