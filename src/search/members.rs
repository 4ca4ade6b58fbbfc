//! Testing whether keys are in the scene, at a worst case of O(log n) each.

use std::sync::OnceLock;
use std::sync::atomic::{AtomicUsize, Ordering};

use crate::index::{Key, top};

/// A bitmap is kept if it has at most this many bits per key, which is no more than a table takes.
const BITS_PER_KEY: usize = 128;
/// Slots that a lookup tries before it falls back on binary search.
const MAX_PROBES: usize = 8;
const EMPTY: u64 = u64::MAX;

/// An index to the scene's keys, which is built once it is worth its cost. Every call must pass the same keys.
#[derive(Default)]
pub(super) struct Members {
    lookups: AtomicUsize,
    index: OnceLock<Index>,
}

pub(super) enum Index {
    Bitmap(Vec<u64>),
    /// Open addressing. A slot has 32 bits of a key's hash, and the key's position.
    Table(Vec<u64>),
}

impl Members {
    /// Announces `lookups`, and gives the index if those so far have cost as much as building it.
    pub(super) fn index_for<K: Key>(&self, keys: &[K], lookups: usize) -> Option<&Index> {
        self.index.get().or_else(|| {
            let worth_it = self.lookups.fetch_add(lookups, Ordering::Relaxed) + lookups > keys.len() / 4;
            worth_it.then(|| self.index.get_or_init(|| Index::new(keys)))
        })
    }
}

impl Index {
    /// Whether the index of these keys is a bitmap, which beats even a sequential scan.
    pub(super) fn is_bitmap<K: Key>(keys: &[K]) -> bool {
        top(keys).saturated() / BITS_PER_KEY < keys.len()
    }

    /// The words that the index of these keys takes.
    pub(super) fn words<K: Key>(keys: &[K]) -> usize {
        if Self::is_bitmap(keys) { top(keys).saturated() / 64 + 1 } else { 3 * keys.len() + MAX_PROBES }
    }

    /// Whether `key` is among the `keys` of this index.
    #[inline]
    pub(super) fn contains<K: Key>(&self, keys: &[K], key: K) -> bool {
        match self {
            Self::Bitmap(bits) => {
                bits.get(key.saturated() / 64).is_some_and(|word| word >> (key.word(0) % 64) & 1 == 1)
            }
            Self::Table(slots) => {
                let (home, tag) = locate(key, slots.len());
                for &slot in &slots[home..home + MAX_PROBES] {
                    if slot == EMPTY {
                        return false;
                    }
                    if slot >> 32 == tag && keys[slot as u32 as usize] == key {
                        return true;
                    }
                }
                keys.binary_search(&key).is_ok()
            }
        }
    }

    fn new<K: Key>(keys: &[K]) -> Self {
        if Self::is_bitmap(keys) {
            let mut bits = vec![0; Self::words(keys)];
            keys.iter().for_each(|key| bits[key.saturated() / 64] |= 1 << (key.word(0) % 64));
            return Self::Bitmap(bits);
        }
        let mut slots = vec![EMPTY; Self::words(keys)];
        for (position, &key) in (0..).zip(keys) {
            let (home, tag) = locate(key, slots.len());
            // A key with no free slot is left out, and its lookups reach the binary search.
            if let Some(slot) = slots[home..home + MAX_PROBES].iter_mut().find(|slot| **slot == EMPTY) {
                *slot = tag << 32 | position;
            }
        }
        Self::Table(slots)
    }
}

/// A key's first slot, and its tag.
#[inline]
fn locate<K: Key>(key: K, slots: usize) -> (usize, u64) {
    let hash = key.hashed();
    (((u128::from(hash) * (slots - MAX_PROBES) as u128) >> 64) as usize, hash >> 8 & u64::from(u32::MAX))
}
