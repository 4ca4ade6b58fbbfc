//! Three sets, and the triples from them that have a fixed total.
//!
//! Partial convolution and 3SUM both ask, for each element of one set, for the sum of products over its
//! triples. For partial convolution the sets are A, B and -C, and the total is zero.

use std::ops::{AddAssign, Index, IndexMut};

use num_traits::Zero;

use super::sumset::{Summands, values_fit};
use crate::context::Context;
use crate::crt::Integers;
use crate::index::{Cursor, Key, StableSort};
use crate::options::Engine;
use crate::runtime::work::PAIR_COST;
use crate::runtime::{Result, Run};

/// The limit on a sumset's size starts at this many times the input's size, and grows by the same factor.
const GROWTH: usize = 4;
/// An estimate may raise the first limit, but only to this many times the input's size.
const MOST_TRUSTED: usize = 64;

/// One of the three sets. It indexes any array with an item for each.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Set {
    A,
    B,
    C,
}

impl Set {
    pub(crate) const ALL: [Self; 3] = [Self::A, Self::B, Self::C];

    pub(crate) fn others(self) -> [Self; 2] {
        [[Self::B, Self::C], [Self::A, Self::C], [Self::A, Self::B]][self]
    }
}

impl<T> Index<Set> for [T; 3] {
    type Output = T;

    fn index(&self, set: Set) -> &T {
        &self[set as usize]
    }
}

impl<T> IndexMut<Set> for [T; 3] {
    fn index_mut(&mut self, set: Set) -> &mut T {
        &mut self[set as usize]
    }
}

/// The triples are those of one element from each ascending set that add up to `total`.
pub(crate) struct Triple<'a, K> {
    pub(crate) sets: [&'a [K]; 3],
    pub(crate) total: K,
}

/// The paper's T: ascending keys that hold every sum of the two sets other than `third`. With A as the third
/// set it is the difference set C - B, negated.
pub(crate) struct Differences<K> {
    pub(crate) third: Set,
    pub(crate) sums: Vec<K>,
}

impl<'a, K: Key> Triple<'a, K> {
    /// The two sets other than `third`.
    pub(crate) fn without(&self, third: Set) -> [&'a [K]; 2] {
        third.others().map(|set| self.sets[set])
    }

    /// The pairs that the all-pairs method visits.
    pub(crate) fn fewest_pairs(&self) -> u64 {
        let [a, b, c] = self.sets.map(|set| set.len() as u64);
        (a * b).min(a * c).min(b * c)
    }

    /// Among the sumsets that leave out one of `thirds`, one that is within a constant of the smallest.
    /// The larger ones are never computed, since all are tried under a limit that grows. `None` once it is
    /// cheaper to visit `pair_work` pairs.
    pub(crate) fn smallest_sumset(
        &self,
        thirds: &[Set],
        pair_work: u64,
        engine: Engine,
        context: &Context,
    ) -> Result<Option<Differences<K>>> {
        let inputs = self.sets.iter().map(|set| set.len()).sum();
        let pairs_are_cheaper = |sums| pair_work / context.tuning.pairs_per_sum.max(1) < sums as u64;
        if pairs_are_cheaper(inputs) {
            return Ok(None);
        }
        let mut rivals: Vec<_> =
            thirds.iter().map(|&third| (third, Summands::new(self.without(third), 0))).collect();
        rivals.stable_sort_by_key(|(_, rival)| rival.expected);
        let most = context.max_terms(size_of::<K>());
        let mut limit =
            rivals[0].1.expected.saturating_mul(2).clamp(GROWTH * inputs, MOST_TRUSTED * inputs).min(most);
        while !pairs_are_cheaper(limit / 2) {
            for &(third, rival) in &rivals {
                if let Some(sumset) =
                    (Summands { limit, ..rival }).like(self.sets[third]).find(engine, context)?
                {
                    return Ok(Some(Differences { third, sums: sumset.sums }));
                }
            }
            if limit == most {
                return Err(context.too_many_terms(size_of::<K>()));
            }
            limit = limit.saturating_mul(GROWTH).min(most);
        }
        Ok(None)
    }

    /// The all-pairs method. For each element of `wanted`, the sum over its triples of the product of the
    /// other two `values`.
    pub(crate) fn by_pairs(&self, values: [&Integers; 3], wanted: Set, run: &Run) -> Result<Integers> {
        let totals = match wanted.others().map(|set| values[set]) {
            [Integers::Small(x), Integers::Small(y)] if values_fit(x, y) => {
                let totals = self.accumulate(wanted, run, |i, j| i128::from(x[i]) * i128::from(y[j]))?;
                Integers::of_counts(totals.iter().copied())
            }
            [x, y] => self.accumulate(wanted, run, |i, j| x.entry(i) * y.entry(j))?.into_iter().collect(),
        };
        run.report("all pairs", || format!("{} pairs looked up", self.fewest_pairs()));
        Ok(totals)
    }

    /// Completes each pair from the two smallest sets in the largest, and adds `term` of each triple found.
    pub(super) fn accumulate<V: Clone + Zero + AddAssign>(
        &self,
        wanted: Set,
        run: &Run,
        term: impl Fn(usize, usize) -> V,
    ) -> Result<Vec<V>> {
        run.reserve(self.sets[wanted].len(), 2 * size_of::<V>())?;
        let mut totals = vec![V::zero(); self.sets[wanted].len()];
        let mut by_size = Set::ALL;
        by_size.stable_sort_by_key(|&set| self.sets[set].len());
        let ([outer, inner, largest], [x, y]) = (by_size, wanted.others());
        let mut at = [0; 3];
        for (row, &key) in self.sets[outer].iter().enumerate().take_while(|(_, key)| **key <= self.total) {
            run.progress("all pairs", row as u64, self.sets[outer].len() as u64)?;
            run.charge(self.sets[inner].len() as u64 * PAIR_COST)?;
            let mut cursor = Cursor::new(self.sets[largest]);
            for (column, &other) in self.sets[inner].iter().enumerate().rev() {
                if let Some(place) = cursor.find_difference(self.total.minus(key), other) {
                    (at[outer], at[inner], at[largest]) = (row, column, place);
                    totals[at[wanted]] += term(at[x], at[y]);
                }
            }
        }
        Ok(totals)
    }
}
