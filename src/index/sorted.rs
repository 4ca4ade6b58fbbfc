//! Small tools for ascending lists of distinct keys.

use std::cmp::Ordering;

use super::key::{HASH_FACTOR, Key};
use crate::runtime::{both, worth_sharing};

/// Sorts, on all threads if that pays. The order of equal items may depend on the threads.
pub(crate) fn sort_by<T: Clone + Send>(items: &mut [T], compare: impl Fn(&T, &T) -> Ordering + Copy + Sync) {
    /// Items whose median splits the rest.
    const SAMPLES: usize = 63;
    if !worth_sharing(items.len() / 2) || items.is_sorted_by(|a, b| compare(a, b).is_le()) {
        return items.sort_unstable_by(compare);
    }
    let mut sample: Vec<_> =
        (0..SAMPLES).map(|number| items[spread(number, 0, items.len())].clone()).collect();
    sample.sort_unstable_by(compare);
    let mut below = 0;
    for next in 0..items.len() {
        items.swap(below, next);
        below += usize::from(compare(&items[below], &sample[SAMPLES / 2]).is_lt());
    }
    let (low, high) = items.split_at_mut(below);
    if low.len().min(high.len()) < low.len().max(high.len()) / 8 {
        // Splitting so unevenly again and again could take quadratic time.
        return items.sort_unstable_by(compare);
    }
    both(&mut || sort_by(low, compare), &mut || sort_by(high, compare));
}

/// The standard library's stable sorts, with far less code for each place that uses one. Long slices take about twice as long.
pub(crate) trait StableSort<T> {
    fn stable_sort_by(&mut self, compare: impl Fn(&T, &T) -> Ordering);

    fn stable_sort_by_key<K: Ord>(&mut self, key: impl Fn(&T) -> K) {
        self.stable_sort_by(|a, b| key(a).cmp(&key(b)));
    }
}

impl<T> StableSort<T> for [T] {
    fn stable_sort_by(&mut self, compare: impl Fn(&T, &T) -> Ordering) {
        /// Up to this many items are sorted by insertion, as the standard library sorts them.
        const INSERTED: usize = 20;
        fn order(len: usize, compare: &dyn Fn(usize, usize) -> Ordering) -> Vec<usize> {
            let mut places = Vec::from_iter(0..len);
            places.sort_by(|&a, &b| compare(a, b));
            places
        }
        if self.len() <= INSERTED {
            for mut place in 1..self.len() {
                while place > 0 && compare(&self[place], &self[place - 1]).is_lt() {
                    self.swap(place, place - 1);
                    place -= 1;
                }
            }
            return;
        }
        // Place i gets the item from `sources[i]`. Each cycle of that permutation is followed once, and marked as done.
        let mut sources = order(self.len(), &|a, b| compare(&self[a], &self[b]));
        for first in 0..self.len() {
            let mut place = first;
            while sources[place] != first {
                let source = std::mem::replace(&mut sources[place], place);
                self.swap(place, source);
                place = source;
            }
            sources[place] = place;
        }
    }
}

/// Compares pairs by their first half. Naming it lets all sorts of one type share their code.
#[inline]
pub(crate) fn by_key<K: Ord, V>(a: &(K, V), b: &(K, V)) -> Ordering {
    a.0.cmp(&b.0)
}

/// The values with their positions, by ascending value and then position.
pub(crate) fn ranked(values: impl Iterator<Item = i128>) -> Vec<(i128, u32)> {
    let mut entries: Vec<_> = values.zip(0..).collect();
    sort_by(&mut entries, Ord::cmp);
    entries
}

/// The largest key, or 0 if there is none.
pub(crate) fn top<K: Key>(keys: &[K]) -> K {
    keys.last().copied().unwrap_or_default()
}

/// `top(keys)` minus each key, ascending. Key i becomes key `len - 1 - i`.
pub(crate) fn reflected<K: Key>(keys: &[K]) -> Vec<K> {
    keys.iter().rev().map(|&key| top(keys).minus(key)).collect()
}

/// The first index from `start` on whose key is not below `key`, in time logarithmic in the distance.
#[inline]
pub(crate) fn gallop<K: Key>(keys: &[K], mut start: usize, key: K) -> usize {
    /// Most moves are short, and counting in a few keys has no branch to mispredict.
    const NEAR: usize = 4;
    if let Some(near) = keys.get(start..start + NEAR) {
        let passed: usize = near.iter().map(|other| usize::from(*other < key)).sum();
        if passed < NEAR {
            return start + passed;
        }
        start += NEAR;
    }
    let mut stride = 4 * NEAR;
    while keys.get(start + stride).is_some_and(|other| *other < key) {
        start += stride;
        stride *= 2;
    }
    start + keys[start..keys.len().min(start + stride)].partition_point(|other| *other < key)
}

/// Looks up ascending keys, each in time logarithmic in its distance from the one before.
pub(crate) struct Cursor<'a, K> {
    keys: &'a [K],
    index: usize,
}

impl<'a, K: Key> Cursor<'a, K> {
    pub(crate) fn new(keys: &'a [K]) -> Self {
        Self { keys, index: 0 }
    }

    #[inline]
    pub(crate) fn find(&mut self, key: K) -> Option<usize> {
        self.index = gallop(self.keys, self.index, key);
        (self.keys.get(self.index) == Some(&key)).then_some(self.index)
    }

    /// The position of `total - key`, which may be negative. It is the differences that must ascend.
    #[inline]
    pub(crate) fn find_difference(&mut self, total: K, key: K) -> Option<usize> {
        if key > total { None } else { self.find(total.minus(key)) }
    }
}

/// Term `number` of a fixed sequence that spreads evenly over `0..len`. Each `stream` gives another.
pub(crate) fn spread(number: usize, stream: u32, len: usize) -> usize {
    let fraction = (number as u64 + 1).wrapping_mul(HASH_FACTOR.wrapping_pow(stream + 1));
    ((u128::from(fraction) * len as u128) >> 64) as usize
}
