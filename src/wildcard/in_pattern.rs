//! The paper's *Sparse Wildcard Matching*: one point search for each symbol of the pattern.

use std::collections::BTreeMap;
use std::ops::{ControlFlow, Range};

use super::symbols::checked;
use crate::context::Context;
use crate::options::{Engine, Options};
use crate::runtime::Result;
use crate::search::{Pattern, Scene};

/// Candidates are looked up one by one while that takes fewer steps than this many per text symbol.
const LOOKUPS_PER_SYMBOL: usize = 2;

/// The positions at which a pattern matches a text, as ascending runs that do not touch.
///
/// Both are lists of positions with their symbols, in any order. A position that is not listed is a
/// wildcard in the pattern, and in the text a blank that only a wildcard matches. The whole pattern,
/// outer wildcards included, must lie inside the text. Runs are returned because a pattern of wildcards
/// alone matches nearly everywhere.
///
/// Takes O(n polylog N) time for n symbols in a text of length N.
///
/// # Errors
/// A pattern length of 0, a position that is not below its length, two different symbols at one
/// position, or a limit or cancellation from `options`.
///
/// ```
/// use starshift::{Options, wildcard};
///
/// // "a*b*" in a text of length 2^63 that ends in "a b".
/// let end: u64 = 1 << 63;
/// let text = [(7, 'a'), (9, 'b'), (end - 3, 'a'), (end - 1, 'b')];
/// assert_eq!(wildcard::find(&[(0, 'a'), (2, 'b')], 4, &text, end, &Options::new())?, [7..8]);
/// # Ok::<(), starshift::Error>(())
/// ```
pub fn find<S: Ord>(
    pattern: &[(u64, S)],
    pattern_length: u64,
    text: &[(u64, S)],
    text_length: u64,
    options: &Options,
) -> Result<Vec<Range<u64>>> {
    let [pattern, text] = checked((pattern, pattern_length), (text, text_length))?;
    let mut symbols: BTreeMap<&S, [Vec<i64>; 2]> = BTreeMap::new();
    for (position, symbol) in pattern {
        symbols.entry(symbol).or_default()[0].push(coordinate(position));
    }
    for (position, symbol) in text {
        if let Some([_, places]) = symbols.get_mut(symbol) {
            places.push(coordinate(position));
        }
    }
    let Some(last) = text_length.checked_sub(pattern_length) else { return Ok(Vec::new()) };
    intersect(symbols.into_values().collect(), last, &Context::new(options))
}

/// Positions keep their order and differences.
fn coordinate(position: u64) -> i64 {
    i64::MIN.wrapping_add_unsigned(position)
}

/// The shifts up to `last` that put each symbol's places in the pattern among its places in the text.
fn intersect(mut symbols: Vec<[Vec<i64>; 2]>, last: u64, context: &Context) -> Result<Vec<Range<u64>>> {
    symbols.sort_unstable_by_key(|[_, text]| text.len());
    // Each place, and the shifts that it may give: those so far, and those that the next symbol agrees with.
    let _places = context.hold(symbols.iter().flatten().map(Vec::len).sum(), 3 * size_of::<u64>())?;
    let mut shifts = None;
    for [pattern, text] in &symbols {
        let planned = context.strategy.search == Engine::Auto;
        let few = |shifts: &&mut Vec<u64>| {
            shifts.is_empty() || planned && shifts.len() * pattern.len() <= LOOKUPS_PER_SYMBOL * text.len()
        };
        if let Some(shifts) = shifts.as_mut().filter(few) {
            shifts.retain(|&shift| {
                pattern.iter().all(|place| text.binary_search(&place.wrapping_add_unsigned(shift)).is_ok())
            });
            continue;
        }
        let mut common = Vec::new();
        Scene::new(text, 1)?.search(&Pattern::new(pattern, 1)?, 0, context, &mut |found| {
            let agreed = |shift: &u64| {
                *shift <= last && shifts.as_ref().is_none_or(|shifts| shifts.binary_search(shift).is_ok())
            };
            common.extend(u64::try_from(found.shift[0]).ok().filter(agreed));
            ControlFlow::Continue(())
        })?;
        shifts = Some(common);
    }
    let Some(shifts) = shifts else { return Ok(std::iter::once(0..last + 1).collect()) };
    Ok(shifts.chunk_by(|a, b| a + 1 == *b).map(|run| run[0]..run[0] + run.len() as u64).collect())
}
