//! The question that every method for sumsets takes, and its answer.

use super::estimate::estimate;
use crate::index::radix;
use crate::index::{Fold, Key};
use crate::runtime::map_all;

/// Two ascending sets, and what is known of their sumset's size.
#[derive(Clone, Copy)]
pub(crate) struct Summands<'a, K> {
    pub(crate) sets: [&'a [K]; 2],
    /// A guess at the size. It steers the choice of method, and no answer depends on it.
    pub(crate) expected: usize,
    /// The most sums that are wanted. Beyond that, a method gives up with `TooMany`.
    pub(crate) limit: usize,
    /// A fold that the caller has reason to think good. It is tried first, if it has the right size.
    pub(crate) first_fold: Option<Fold>,
}

impl<'a, K: Key> Summands<'a, K> {
    pub(crate) fn new(sets: [&'a [K]; 2], limit: usize) -> Self {
        Self { sets, expected: estimate(sets), limit, first_fold: None }
    }

    pub(super) fn pairs(&self) -> u64 {
        self.sets[0].len() as u64 * self.sets[1].len() as u64
    }
}

/// Each sum, ascending, with its number of pairs.
#[derive(Debug, Default, PartialEq, Eq)]
pub(crate) struct Sumset<K> {
    pub(crate) sums: Vec<K>,
    pub(crate) counts: Vec<u64>,
}

impl<K: Key> Sumset<K> {
    /// Puts distinct sums of up to `bits` bits, with their counts, in order.
    pub(super) fn sorted(terms: &[(K, u64)], bits: u32) -> Self {
        // The radix sort takes words, so it gets the leading 63 bits, and ties are sorted afterwards.
        let shift = bits.saturating_sub(63);
        let rows = terms.iter().enumerate().map(|(place, (sum, _))| [sum.digit(shift, 63), place as u64]);
        let mut rows = radix::sorted(rows, (1 << (bits - shift)) - 1);
        let term = |[_, place]: &[u64; 2]| terms[*place as usize];
        for tied in rows.chunk_by_mut(|a, b| a[0] == b[0]).filter(|tied| tied.len() > 1) {
            tied.sort_unstable_by_key(|row| term(row).0);
        }
        Self { sums: map_all(&rows, |row| term(row).0), counts: map_all(&rows, |row| term(row).1) }
    }
}
