//! Wildcards in the text too, by convolutions.
//!
//! Number the symbols. A shift matches exactly if Σ (p - t)² is zero, over the places where the pattern has a
//! symbol p and the text a symbol t. Multiplied out, that is three convolutions.

use std::collections::BTreeMap;
use std::ops::Range;

use num_traits::Zero;

use super::symbols::checked;
use crate::convolution::convolve;
use crate::index::merge_repeats;
use crate::options::Options;
use crate::runtime::Result;

/// [`find`](super::find), where a position that is not listed is a wildcard in the text as well.
///
/// Takes time near the input's size plus the number of shifts that put a symbol on a symbol. That is at most the
/// two lengths together, but in a sparse text it can be the product of the numbers of symbols, and so can the
/// number of runs in the answer.
///
/// # Errors
/// As for [`find`](super::find). Each such shift is a term towards [`Options::max_terms`].
///
/// ```
/// use starshift::{Options, wildcard::find_with_text_wildcards};
///
/// // "ab" in "a*b*".
/// let runs = find_with_text_wildcards(&[(0, 'a'), (1, 'b')], 2, &[(0, 'a'), (2, 'b')], 4, &Options::new())?;
/// assert_eq!(runs, [0..2]);
/// # Ok::<(), starshift::Error>(())
/// ```
pub fn find_with_text_wildcards<S: Ord>(
    pattern: &[(u64, S)],
    pattern_length: u64,
    text: &[(u64, S)],
    text_length: u64,
    options: &Options,
) -> Result<Vec<Range<u64>>> {
    let [pattern, text] = checked((pattern, pattern_length), (text, text_length))?;
    let Some(last) = text_length.checked_sub(pattern_length) else { return Ok(Vec::new()) };

    // The pattern's symbols are numbered from 1, and all others are 0.
    let mut numbers = BTreeMap::new();
    for (_, symbol) in &pattern {
        let next = numbers.len() as i128 + 1;
        numbers.entry(*symbol).or_insert(next);
    }
    let powers = |symbols: &[(u64, &S)], direction: i128, factor: i128, exponent| {
        let number = |symbol| numbers.get(symbol).copied().unwrap_or(0);
        Vec::from_iter(
            symbols
                .iter()
                .map(|&(at, symbol)| (direction * i128::from(at), factor * number(symbol).pow(exponent))),
        )
    };
    let mut squares = Vec::new();
    for (exponent, factor) in [(2, 1), (1, -2), (0, 1)] {
        // The terms so far count towards the limit, with their allocations.
        let held = (2 * size_of_val(&squares[..])) as u64;
        let options = options.clone().max_memory(options.limits.memory.saturating_sub(held));
        let terms =
            convolve(&powers(&pattern, -1, factor, exponent), &powers(&text, 1, 1, 2 - exponent), &options)?;
        squares
            .extend(terms.into_iter().filter_map(|(shift, value)| Some((u64::try_from(shift).ok()?, value))));
    }
    merge_repeats(&mut squares);

    let mismatches = squares.iter().filter(|(shift, total)| *shift <= last && !total.is_zero());
    let (mut runs, mut start) = (Vec::new(), 0);
    for end in mismatches.map(|(shift, _)| *shift).chain([last + 1]) {
        runs.extend((start < end).then_some(start..end));
        start = end.saturating_add(1);
    }
    Ok(runs)
}
