//! Sorting rows of words by two passes on the leading bits of the first.
//!
//! On evenly spread rows this leaves almost nothing to compare, and is twice as fast as a comparison
//! sort. Whatever stays crowded in a bucket gets that sort, so the worst case is still O(n log n).

use super::sorted::sort_by;
use crate::kernel::copies;
use crate::runtime::{both, worth_sharing};

/// The first pass writes to this many places at once, which the caches can keep open.
const FIRST_BITS: u32 = 9;
/// Below this many rows a comparison sort is as fast.
const LEAST_ROWS: usize = 256;
/// A bucket of the second pass with more rows than this is too crowded for insertion.
const MOST_INSERTED: u32 = 24;

/// The rows in ascending order. No first entry exceeds `extent`.
pub(crate) fn sorted<const D: usize>(
    items: impl ExactSizeIterator<Item = [u64; D]> + Clone,
    extent: u64,
) -> Vec<[u64; D]> {
    let bits = u64::BITS - extent.leading_zeros();
    if items.len() < LEAST_ROWS || u32::try_from(items.len()).is_err() {
        let mut rows: Vec<_> = items.collect();
        sort_by(&mut rows, Ord::cmp);
        return rows;
    }
    let first_bits = FIRST_BITS.min((items.len() / LEAST_ROWS).ilog2().max(1));
    let shift = bits.saturating_sub(first_bits);
    let (mut rows, mut ends) = (copies([0; D], items.len()), vec![0; 1 << first_bits]);
    distribute(items, &mut rows, &mut ends, shift);
    finish(&mut rows, &ends, 0, shift);
    rows
}

/// Writes `source` to `target` by the digit at `shift`. Leaves each bucket's end in `ends`, which starts
/// as zeros, and returns the size of the fullest.
fn distribute<const D: usize>(
    source: impl Iterator<Item = [u64; D]> + Clone,
    target: &mut [[u64; D]],
    ends: &mut [u32],
    shift: u32,
) -> u32 {
    let mask = ends.len() - 1;
    source.clone().for_each(|row| ends[(row[0] >> shift) as usize & mask] += 1);
    let (mut start, mut fullest) = (0, 0);
    for end in ends.iter_mut() {
        fullest = fullest.max(*end);
        start += std::mem::replace(end, start);
    }
    for row in source {
        let end = &mut ends[(row[0] >> shift) as usize & mask];
        target[*end as usize] = row;
        *end += 1;
    }
    fullest
}

/// Sorts the buckets that end at `ends`, counted from `start`. Their rows differ only below bit `bits`.
fn finish<const D: usize>(rows: &mut [[u64; D]], ends: &[u32], mut start: u32, bits: u32) {
    if ends.len() > 1 && worth_sharing(rows.len()) {
        let (first, second) = ends.split_at(ends.len() / 2);
        let middle = first[first.len() - 1];
        let (low, high) = rows.split_at_mut((middle - start) as usize);
        both(&mut || finish(low, first, start, bits), &mut || finish(high, second, middle, bits));
        return;
    }
    let (mut rest, mut copy, mut counts) = (rows, Vec::new(), Vec::new());
    for &end in ends {
        let bucket;
        (bucket, rest) = rest.split_at_mut((end - std::mem::replace(&mut start, end)) as usize);
        let digit_bits = bits.min(bucket.len().max(1).ilog2() + 2).min(16);
        copy.clear();
        copy.extend_from_slice(bucket);
        counts.clear();
        counts.resize(1 << digit_bits, 0);
        if distribute(copy.iter().copied(), bucket, &mut counts, bits - digit_bits) > MOST_INSERTED {
            sort_by(bucket, Ord::cmp);
            continue;
        }
        for next in 1..bucket.len() {
            let (row, mut place) = (bucket[next], next);
            while place > 0 && row < bucket[place - 1] {
                bucket[place] = bucket[place - 1];
                place -= 1;
            }
            bucket[place] = row;
        }
    }
}
