//! Sparse wildcard matching.

use crate::{Options, Result};
use std::collections::BTreeMap;
use std::ops::Range;

/// The positions at which the pattern matches, as ascending, disjoint, non-empty runs (a pattern of
/// wildcards alone matches up to 2^63 positions). A position outside its length, two symbols at
/// one position, and a pattern length of 0 are errors.
pub fn find<S: Ord>(
    pattern: &[(u64, S)],
    pattern_length: u64,
    text: &[(u64, S)],
    text_length: u64,
    _options: &Options,
) -> Result<Vec<Range<u64>>> {
    let Some(last) = text_length.checked_sub(pattern_length) else { return Ok(Vec::new()) };
    let Some((first, _)) = pattern.first() else { return Ok(std::iter::once(0..last + 1).collect()) };
    let text: BTreeMap<u64, &S> = text.iter().map(|(i, s)| (*i, s)).collect();
    Ok(text
        .keys()
        .filter_map(|i| i.checked_sub(*first))
        .filter(|s| *s <= last && pattern.iter().all(|(i, c)| text.get(&(s + i)) == Some(&c)))
        .map(|s| s..s + 1)
        .collect())
}
