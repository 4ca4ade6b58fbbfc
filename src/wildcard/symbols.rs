//! Checking a caller's list of symbols.

use crate::runtime::{Error, Result};

/// The symbols by ascending position, each position once.
pub(super) fn in_order<'a, S: Ord>(
    symbols: &'a [(u64, S)],
    length: u64,
    name: &str,
) -> Result<Vec<(u64, &'a S)>> {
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
