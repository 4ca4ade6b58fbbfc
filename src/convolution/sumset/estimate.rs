//! Quick looks at the size of a sumset.

use crate::index::{Cursor, Key, spread};
use crate::runtime::work::PAIR_COST;
use crate::runtime::{Result, Run};

/// Pairs whose sums are examined.
const SAMPLES: usize = 32;
/// Elements tried as other summands of a sample, before resorting to all of them.
const PROBES: usize = 128;
/// With this many hits among the probes, their share is a good enough guess.
const ENOUGH_HITS: usize = 3;

/// A guess at |A + B|, in linear time: the number of pairs times the mean of 1 / (pairs with that sum).
pub(crate) fn estimate<K: Key>([a, b]: [&[K]; 2]) -> usize {
    let (short, long) = if a.len() < b.len() { (a, b) } else { (b, a) };
    if short.len() <= SAMPLES {
        return short.len().saturating_mul(long.len());
    }
    let share = |sample| {
        let sum = short[spread(sample, 0, short.len())].plus(long[spread(sample, 1, long.len())]);
        let hit =
            |probe: &usize| long.binary_search(&sum.minus(short[spread(*probe, 2, short.len())])).is_ok();
        let hits = if short.len() > 4 * PROBES { (0..PROBES).filter(hit).count() } else { 0 };
        if hits >= ENOUGH_HITS {
            return PROBES as f64 / (hits * short.len()) as f64;
        }
        let mut cursor = Cursor::new(long);
        1.0 / short.iter().rev().filter(|&&key| cursor.find_difference(sum, key).is_some()).count() as f64
    };
    let mean = (0..SAMPLES).map(share).sum::<f64>() / SAMPLES as f64;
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
