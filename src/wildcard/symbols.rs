//! Checking a caller's pattern and text.

use crate::runtime::{Error, Result, ensure};

/// Symbols by ascending position, each position once.
type Symbols<'a, S> = Vec<(u64, &'a S)>;

/// The pattern and the text in order, given each with its length.
pub(super) fn checked<'a, S: Ord>(
    (pattern, pattern_length): (&'a [(u64, S)], u64),
    (text, text_length): (&'a [(u64, S)], u64),
) -> Result<[Symbols<'a, S>; 2]> {
    ensure!(pattern_length != 0, "the pattern is empty");
    Ok([in_order(pattern, pattern_length, "pattern")?, in_order(text, text_length, "text")?])
}

fn in_order<'a, S: Ord>(symbols: &'a [(u64, S)], length: u64, name: &str) -> Result<Symbols<'a, S>> {
    let mut sorted: Vec<_> = symbols.iter().map(|(position, symbol)| (*position, symbol)).collect();
    sorted.sort_unstable_by_key(|(position, _)| *position);
    sorted.dedup();
    if let Some(pair) = sorted.windows(2).find(|pair| pair[0].0 == pair[1].0) {
        return Err(Error::invalid(format!("the {name} has two symbols at position {}", pair[0].0)));
    }
    match sorted.last() {
        Some((position, _)) if *position >= length => {
            Err(Error::invalid(format!("position {position} is outside the {name}, of length {length}")))
        }
        _ => Ok(sorted),
    }
}
