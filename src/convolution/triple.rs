//! Three sets and their triples of a fixed total: the common form of partial convolution and 3SUM.
//!
//! Given values on two of the sets, *contracting* gives each element of the third the sum of the
//! products over its triples. One circuit, on the sumset of any two sets, serves all three contractions.

use std::ops::AddAssign;

use num_bigint::BigInt;
use num_traits::Zero;

use super::blueprint::{Blueprint, Side};
use super::driver::Driver;
use super::integers::Integers;
use super::key::Key;
use super::options::Engine;
use super::run::Run;
use super::sorted::{Cursor, ranked};
use super::sumset::Summands;
use super::tuning::PAIR_COST;
use crate::circuit::NOWHERE;
use crate::error::Result;

/// The triples are those of one element from each ascending set that add up to `total`.
pub(crate) struct Triple<'a, K> {
    pub(crate) sets: [&'a [K]; 3],
    pub(crate) total: K,
}

/// A circuit on the sums of two sets, with the third set's place among those sums.
#[derive(Clone, Debug)]
pub(crate) struct Layout {
    /// The set that completes the sums. The other two are the circuit's operands, in order.
    third: usize,
    /// For each element of that set, the sum that it completes.
    pub(crate) places: Vec<u32>,
    pub(crate) sums: usize,
}

impl Layout {
    /// The circuit's side that holds set `set`.
    pub(crate) fn side(&self, set: usize) -> Side {
        match set {
            _ if set == self.third => Side::Sums,
            _ if set == others(self.third)[0] => Side::Left,
            _ => Side::Right,
        }
    }

    /// The two sets that contract onto `set`, in the order of their sides.
    pub(crate) fn given(&self, set: usize) -> [usize; 2] {
        let [first, second] = others(set);
        if first == self.third { [second, first] } else { [first, second] }
    }
}

fn others(set: usize) -> [usize; 2] {
    [[1, 2], [0, 2], [0, 1]][set]
}

impl<K: Key> Triple<'_, K> {
    /// Contracts `values` onto each set in `wanted`. The values of a set are read only if another is wanted.
    pub(crate) fn contract(
        &self,
        values: [&Integers; 3],
        wanted: &[usize],
        engine: Engine,
        run: &Run,
    ) -> Result<Vec<Integers>> {
        let by_pairs = || wanted.iter().map(|&set| self.by_pairs(values, set, run)).collect();
        let pair_work = match engine {
            Engine::Direct => return by_pairs(),
            Engine::Auto => self.fewest_pairs().saturating_mul(wanted.len() as u64),
            _ => u64::MAX,
        };
        let Some((third, sums)) = self.smallest_sumset(&[0, 1, 2], pair_work, engine, run)? else {
            return by_pairs();
        };
        let (layout, blueprint) = self.lay_out(third, &sums, engine, run)?;
        drop(sums);
        contract_on(&layout, blueprint, values, wanted, run)
    }

    /// The pairs that the all-pairs method visits.
    pub(crate) fn fewest_pairs(&self) -> u64 {
        (0..3)
            .map(|third| others(third).map(|set| self.sets[set].len() as u64).iter().product())
            .min()
            .unwrap_or(0)
    }

    /// Among the sumsets that leave out one of `thirds`, one that is within a constant of the smallest,
    /// found without computing the larger ones: each is tried under a limit that grows fourfold.
    /// `None` once visiting `pair_work` pairs is cheaper.
    pub(crate) fn smallest_sumset(
        &self,
        thirds: &[usize],
        pair_work: u64,
        engine: Engine,
        run: &Run,
    ) -> Result<Option<(usize, Vec<K>)>> {
        let inputs = self.sets.iter().map(|set| set.len()).sum();
        let cheaper = |sums: usize| pair_work / run.options.tuning.pairs_per_sum.max(1) < sums as u64;
        if cheaper(inputs) {
            return Ok(None);
        }
        let summands = |&third| (third, Summands::new(others(third).map(|set| self.sets[set]), 0));
        let rivals: Vec<_> = thirds.iter().map(summands).collect();
        let order: Vec<_> = ranked(rivals.iter().map(|(_, rival)| rival.expected as i128));
        let most: usize = run.max_terms(size_of::<K>());
        // An estimate is trusted only so far, to keep the work near the size of the smallest sumset.
        let mut limit: usize =
            (4 * inputs).max((order[0].0 as usize).saturating_mul(2).min(64 * inputs)).min(most);
        while !cheaper(limit / 2) {
            for (third, rival) in order.iter().map(|&(_, place)| &rivals[place as usize]) {
                if let Some(sumset) = (Summands { limit, ..*rival }).find(engine, run)? {
                    return Ok(Some((*third, sumset.sums)));
                }
            }
            if limit == most {
                return Err(run.too_many_terms(size_of::<K>()));
            }
            limit = limit.saturating_mul(4).min(most);
        }
        Ok(None)
    }

    /// The circuit on `sums`, which must hold every sum of the two sets other than `third`.
    pub(crate) fn lay_out(
        &self,
        third: usize,
        sums: &[K],
        engine: Engine,
        run: &Run,
    ) -> Result<(Layout, Blueprint)> {
        let [left, right] = others(third);
        let blueprint = Blueprint::sparse(self.sets[left], self.sets[right], sums, engine, run)?;
        let mut cursor = Cursor::new(sums);
        let mut places: Vec<_> =
            self.sets[third].iter().rev().map(|&key| cursor.complement(self.total, key)).collect();
        places.reverse();
        Ok((Layout { third, places, sums: sums.len() }, blueprint))
    }

    /// Contracts onto `set` by looking up the complement of every pair from the two smallest sets.
    fn by_pairs(&self, values: [&Integers; 3], set: usize, run: &Run) -> Result<Integers> {
        let [x, y] = others(set).map(|other| values[other]);
        let totals = match (x, y) {
            (Integers::Small(x), Integers::Small(y)) if values_fit(x, y) => {
                self.accumulate(set, run, |i, j| i128::from(x[i]) * i128::from(y[j]))?.into_iter().collect()
            }
            _ => Integers::from_big(self.accumulate::<BigInt>(set, run, |i, j| x.get(i) * y.get(j))?),
        };
        run.report("all pairs", || format!("{} pairs looked up", self.fewest_pairs()));
        Ok(totals)
    }

    fn accumulate<V: Clone + Zero + AddAssign>(
        &self,
        set: usize,
        run: &Run,
        term: impl Fn(usize, usize) -> V,
    ) -> Result<Vec<V>> {
        let mut totals = vec![V::zero(); self.sets[set].len()];
        let by_size = ranked(self.sets.iter().map(|set| set.len() as i128));
        let [outer, inner, found] = std::array::from_fn(|rank| by_size[rank].1 as usize);
        let [x, y] = others(set);
        let mut at = [0; 3];
        for (row, &key) in self.sets[outer].iter().enumerate().take_while(|(_, key)| **key <= self.total) {
            run.progress("all pairs", row as u64, self.sets[outer].len() as u64)?;
            run.charge(self.sets[inner].len() as u64 * PAIR_COST)?;
            let mut cursor = Cursor::new(self.sets[found]);
            for (column, &other) in self.sets[inner].iter().enumerate().rev() {
                let place = cursor.complement(self.total.minus(key), other);
                if place != NOWHERE {
                    (at[outer], at[inner], at[found]) = (row, column, place as usize);
                    totals[at[set]] += term(at[x], at[y]);
                }
            }
        }
        Ok(totals)
    }
}

/// Whether every sum of products, one for each entry at most, fits an `i128`.
pub(crate) fn values_fit(x: &[i64], y: &[i64]) -> bool {
    let bits = |values: &[i64]| values.iter().fold(0, |all, value| all | value.unsigned_abs()).bits();
    bits(x) + bits(y) + (x.len().min(y.len()) as u64).bits() <= 127
}

/// [`Triple::contract`] on a circuit that is already laid out.
pub(crate) fn contract_on(
    layout: &Layout,
    blueprint: Blueprint,
    values: [&Integers; 3],
    wanted: &[usize],
    run: &Run,
) -> Result<Vec<Integers>> {
    let on_sums = values[layout.third].scatter(&layout.places, layout.sums);
    let mut driver = Driver::new(blueprint, run);
    let contract = |&set| {
        let given =
            layout.given(set).map(|other| if other == layout.third { &on_sums } else { values[other] });
        let result = driver.solve(layout.side(set), given)?;
        Ok(if set == layout.third { result.gather(&layout.places) } else { result })
    };
    let results = wanted.iter().map(contract).collect::<Result<_>>()?;
    run.report("convolution", || driver.describe());
    Ok(results)
}
