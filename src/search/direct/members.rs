//! Testing whether keys are in the scene, at a worst case of O(log n) each.

use std::sync::OnceLock;
use std::sync::atomic::{AtomicUsize, Ordering};

use crate::index::{Key, top};

/// A bitmap is kept if it has at most this many bits per key, which is no more than a table takes.
const BITS_PER_KEY: usize = 128;
/// Slots that a lookup tries before it falls back on binary search.
const MAX_PROBES: usize = 8;
const EMPTY: u64 = u64::MAX;

/// The scene's keys, and an index to them that is built once it is worth its cost.
pub(in crate::search) struct Members<'a, K> {
    keys: &'a [K],
    lookups: AtomicUsize,
    index: OnceLock<Index>,
}

pub(in crate::search) enum Index {
    Bitmap(Vec<u64>),
    /// Open addressing. A slot has 32 bits of a key's hash, and the key's position.
    Table(Vec<u64>),
}

impl<'a, K: Key> Members<'a, K> {
    pub(in crate::search) fn new(keys: &'a [K]) -> Self {
        Self { keys, lookups: AtomicUsize::new(0), index: OnceLock::new() }
    }

    /// Whether the index will be a bitmap, which beats even a sequential scan.
    pub(in crate::search) fn is_dense(&self) -> bool {
        top(self.keys).saturated() / BITS_PER_KEY < self.keys.len()
    }

    /// Announces `lookups`, and gives the index if those so far have cost as much as building it.
    pub(in crate::search) fn index_for(&self, lookups: usize) -> Option<&Index> {
        self.index.get().or_else(|| {
            let worth_it = self.lookups.fetch_add(lookups, Ordering::Relaxed) + lookups > self.keys.len() / 4;
            worth_it.then(|| self.index.get_or_init(|| self.build()))
        })
    }

    #[inline]
    pub(in crate::search) fn contains(&self, index: &Index, key: K) -> bool {
        match index {
            Index::Bitmap(bits) => {
                bits.get(key.saturated() / 64).is_some_and(|word| word >> (key.word(0) % 64) & 1 == 1)
            }
            Index::Table(slots) => {
                let (home, tag) = locate(key, slots.len());
                for &slot in &slots[home..home + MAX_PROBES] {
                    if slot == EMPTY {
                        return false;
                    }
                    if slot >> 32 == tag && self.keys[slot as u32 as usize] == key {
                        return true;
                    }
                }
                self.keys.binary_search(&key).is_ok()
            }
        }
    }

    fn build(&self) -> Index {
        if self.is_dense() {
            let mut bits = vec![0; top(self.keys).saturated() / 64 + 1];
            self.keys.iter().for_each(|key| bits[key.saturated() / 64] |= 1 << (key.word(0) % 64));
            return Index::Bitmap(bits);
        }
        let mut slots = vec![EMPTY; 3 * self.keys.len() + MAX_PROBES];
        for (position, &key) in (0..).zip(self.keys) {
            let (home, tag) = locate(key, slots.len());
            // A key with no free slot is left out, and its lookups reach the binary search.
            if let Some(slot) = slots[home..home + MAX_PROBES].iter_mut().find(|slot| **slot == EMPTY) {
                *slot = tag << 32 | position;
            }
        }
        Index::Table(slots)
    }
}

/// A key's first slot, and its tag.
#[inline]
fn locate<K: Key>(key: K, slots: usize) -> (usize, u64) {
    let hash = key.hashed();
    (((u128::from(hash) * (slots - MAX_PROBES) as u128) >> 64) as usize, hash >> 8 & u64::from(u32::MAX))
}
