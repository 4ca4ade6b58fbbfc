//! The question that every method for sumsets takes, and its answer.

use super::estimate::estimate;
use crate::index::{Key, radix};
use crate::kernel::map_all;

/// An estimate of a sumset's size is seldom too high by more than this factor...
const OVERESTIMATE: usize = 2;
/// ...or too low by more than this one. It misses the many sums that have few pairs.
const UNDERESTIMATE: usize = 8;

/// Two ascending sets, and what is known of their sumset's size.
#[derive(Clone, Copy)]
pub(crate) struct Summands<'a, K> {
    pub(crate) sets: [&'a [K]; 2],
    /// A guess at the size. It steers the choice of method, and no answer depends on it.
    pub(crate) expected: usize,
    /// The most sums that are wanted. Beyond that, a method gives up with `TooMany`.
    pub(crate) limit: usize,
    /// Keys that may be laid out much as the sums are, or none. The first fold is chosen to keep them apart.
    pub(crate) likeness: &'a [K],
}

impl<'a, K: Key> Summands<'a, K> {
    pub(crate) fn new(sets: [&'a [K]; 2], limit: usize) -> Self {
        Self { sets, expected: estimate(sets), limit, likeness: &[] }
    }

    /// These summands with a `likeness`, if the estimate allows that there are about as many sums.
    pub(crate) fn like(self, likeness: &'a [K]) -> Self {
        let plausible = self.expected / OVERESTIMATE..=self.expected.saturating_mul(UNDERESTIMATE);
        let is_plausible = plausible.contains(&likeness.len()) && likeness.len() as u64 <= self.pairs();
        if is_plausible { Self { expected: likeness.len(), likeness, ..self } } else { self }
    }

    pub(crate) fn pairs(&self) -> u64 {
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
        if bits <= 63 {
            let rows = radix::sorted(terms.iter().map(|(sum, count)| [sum.word(0), *count]), (1 << bits) - 1);
            return Self {
                sums: map_all(&rows, |row| K::from_u64(row[0])),
                counts: map_all(&rows, |row| row[1]),
            };
        }
        // The radix sort takes words, so it gets the leading 63 bits, and ties are sorted afterwards.
        let shift = bits - 63;
        let rows = terms.iter().enumerate().map(|(place, (sum, _))| [sum.digit(shift, 63), place as u64]);
        let mut rows = radix::sorted(rows, (1 << 63) - 1);
        let term = |[_, place]: &[u64; 2]| terms[*place as usize];
        for tied in rows.chunk_by_mut(|a, b| a[0] == b[0]).filter(|tied| tied.len() > 1) {
            tied.sort_unstable_by_key(|row| term(row).0);
        }
        Self { sums: map_all(&rows, |row| term(row).0), counts: map_all(&rows, |row| term(row).1) }
    }
}
