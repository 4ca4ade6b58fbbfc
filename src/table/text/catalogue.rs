//! The catalogues of SExtractor and DAOPHOT, which name their columns in comments.

use crate::table::column::MAX_COLUMNS;
use crate::table::record::{lines, words};
use crate::table::source::{MAX_LINE, to_text};

/// The column names in a SExtractor header, whose lines look like `#   5 X_IMAGE  Position`. A vector field
/// such as `FLUX_APER` has one line for several columns, so the numbers after it jump. Its further columns
/// are named `FLUX_APER_2` and so on.
pub fn sextractor_names(text: &[u8]) -> Option<Result<Vec<String>, String>> {
    let (mut names, mut bytes) = (Vec::<String>::new(), 0);
    for comment in lines(text).map_while(|line| line.trim_ascii().strip_prefix(b"#")) {
        let comment = to_text(comment).into_owned();
        let words: Vec<_> = comment.split_whitespace().take(2).collect();
        let [number, name] = words[..] else { break };
        let Ok(number) = number.parse::<usize>() else { break };
        let is_name =
            name.starts_with(|letter: char| letter.is_ascii_uppercase()) && name == name.to_uppercase();
        let gap = number.checked_sub(names.len() + 1).filter(|_| is_name && number <= MAX_COLUMNS)?;
        if gap > 0 {
            let vector = names.last()?.clone();
            bytes += gap * vector.len();
            if bytes > MAX_LINE {
                return Some(Err(format!("the names of its columns are over the limit of {MAX_LINE} bytes")));
            }
            names.extend((2..gap + 2).map(|element| format!("{vector}_{element}")));
        }
        names.push(name.to_owned());
    }
    (names.len() > 1).then_some(Ok(names))
}

/// The column names in a DAOPHOT header, whose lines `#N` have names, `#U` units and `#F` formats.
pub fn daophot_names(text: &[u8]) -> Option<Vec<String>> {
    let header = || lines(text).take_while(|line| line.starts_with(b"#") || line.is_empty());
    let names = header().filter_map(|line| line.strip_prefix(b"#N ")).flat_map(words);
    let names: Vec<_> = names.filter(|name| name != b"\\").map(|name| to_text(name).into_owned()).collect();
    (!names.is_empty() && header().any(|line| line.starts_with(b"#F "))).then_some(names)
}
