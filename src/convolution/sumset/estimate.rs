//! Quick looks at the size of a sumset.

use crate::index::{Cursor, Key, spread};
use crate::runtime::work::PAIR_COST;
use crate::runtime::{Result, Run};

/// One pair's sum is examined for this many elements, within the bounds below.
const ELEMENTS_PER_SAMPLE: usize = 512;
const MIN_SAMPLES: usize = 32;
const MAX_SAMPLES: usize = 96;
/// Up to one element in this many is probed as another summand of a sample, before all are merged.
const PROBED_SHARE: usize = 8;
/// With this many hits among the probes, their share is a good enough guess.
const ENOUGH_HITS: usize = 4;

/// A guess at |A + B|, in linear time: the number of pairs times the mean of 1 / (pairs with that sum).
pub(crate) fn estimate<K: Key>([a, b]: [&[K]; 2]) -> usize {
    let (short, long) = if a.len() < b.len() { (a, b) } else { (b, a) };
    let pairs = short.len().saturating_mul(long.len());
    if short.len() <= 1 || pairs <= MIN_SAMPLES * MIN_SAMPLES {
        return pairs;
    }
    let samples = (long.len() / ELEMENTS_PER_SAMPLE).clamp(MIN_SAMPLES, MAX_SAMPLES);
    let share = |sample| {
        let sum = short[spread(sample, 0, short.len())].plus(long[spread(sample, 1, long.len())]);
        let hit =
            |probe: &usize| long.binary_search(&sum.minus(short[spread(*probe, 2, short.len())])).is_ok();
        if let Some(last) = (0..short.len() / PROBED_SHARE).filter(hit).nth(ENOUGH_HITS - 1) {
            return (last + 1) as f64 / (ENOUGH_HITS * short.len()) as f64;
        }
        let mut cursor = Cursor::new(long);
        1.0 / short.iter().rev().filter(|&&key| cursor.find_difference(sum, key).is_some()).count() as f64
    };
    let mean = (0..samples).map(share).sum::<f64>() / samples as f64;
    ((mean * short.len() as f64 * long.len() as f64) as usize).max(short.len() + long.len() - 1)
}

/// True only if there are more than `limit` sums, which it shows by counting their distinct hashes.
/// Takes O(`limit`) time, and half a byte to a byte per unit of `limit`.
pub(super) fn certainly_exceeds<K: Key>([a, b]: [&[K]; 2], limit: usize, run: &Run) -> Result<bool> {
    let bits = limit.max(64).ilog2() + 3;
    let mut seen = vec![0u64; 1 << (bits - 6)];
    let mut distinct = 0;
    let (short, long) = if a.len() < b.len() { (a, b) } else { (b, a) };
    for row in 0..short.len().min(3 * limit / long.len() + 2) {
        let offset = short[spread(row, 0, short.len())];
        for &key in long {
            let hash = (offset.plus(key).hashed() >> (64 - bits)) as usize;
            distinct += (!seen[hash / 64] >> (hash % 64) & 1) as usize;
            seen[hash / 64] |= 1 << (hash % 64);
        }
        run.charge(long.len() as u64 * PAIR_COST)?;
        if distinct > limit {
            return Ok(true);
        }
    }
    Ok(false)
}
