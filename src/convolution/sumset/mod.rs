//! Finding A + B in time near its size: by all pairs, by certified folds, or by scaling.

mod certificate;
mod certified;
mod estimate;
mod moments;
mod round;
mod scaling;

use std::ops::{AddAssign, ControlFlow};

use num_traits::Zero;

pub(crate) use estimate::estimate;

use super::key::Key;
use super::moduli::Fold;
use super::options::Engine;
use super::radix;
use super::run::Run;
use super::sorted::map_all;
use super::sweep::{Sweep, Window};
use super::tuning::PAIR_COST;
use crate::error::Result;

/// Each sum, ascending, with its number of pairs.
#[derive(Debug, Default, PartialEq, Eq)]
pub(crate) struct Sumset<K> {
    pub(crate) sums: Vec<K>,
    pub(crate) counts: Vec<u64>,
}

impl<K: Key> Sumset<K> {
    /// Puts distinct sums of up to `bits` bits, with their counts, in order.
    fn of(terms: &[(K, u64)], bits: u32) -> Self {
        let shift = bits.saturating_sub(63);
        let row = |(place, (sum, _)): (usize, &(K, u64))| [sum.digit(shift, 63), place as u64];
        let mut rows = radix::sorted(terms.iter().enumerate().map(row), (1 << (bits - shift)) - 1);
        let term = |[_, place]: &[u64; 2]| terms[*place as usize];
        for tied in rows.chunk_by_mut(|a, b| a[0] == b[0]).filter(|tied| tied.len() > 1) {
            tied.sort_unstable_by_key(|row| term(row).0);
        }
        Self { sums: map_all(&rows, |row| term(row).0), counts: map_all(&rows, |row| term(row).1) }
    }
}

/// How an attempt at all the sums ended.
pub(crate) enum Outcome<T> {
    Found(T),
    /// There are certainly more sums than the limit.
    TooMany,
    /// The method does not suit this input.
    GaveUp,
}

/// Two ascending sets, and what is known of their sumset's size.
#[derive(Clone, Copy)]
pub(crate) struct Summands<'a, K> {
    pub(crate) sets: [&'a [K]; 2],
    /// A guess at the size. It steers the choice of method, and no answer depends on it.
    pub(crate) expected: usize,
    /// The most sums that are wanted.
    pub(crate) limit: usize,
    /// The first fold to try, if the caller has reason to think it good and it has the right size.
    pub(crate) favourite: Option<Fold>,
}

impl<'a, K: Key> Summands<'a, K> {
    pub(crate) fn new(sets: [&'a [K]; 2], limit: usize) -> Self {
        Self { sets, expected: estimate(sets), limit, favourite: None }
    }

    pub(crate) fn pairs(&self) -> u64 {
        self.sets[0].len() as u64 * self.sets[1].len() as u64
    }

    /// The sumset, or `None` if it has more than `limit` sums.
    pub(crate) fn find(&self, engine: Engine, run: &Run) -> Result<Option<Sumset<K>>> {
        let mut found = Sumset::default();
        let keep = |(sum, count)| {
            found.sums.push(sum);
            found.counts.push(count);
        };
        match self.by_pairs(engine, run, |_, _| 1u64, keep)? {
            Outcome::Found(()) => Ok(Some(found)),
            Outcome::TooMany => Ok(None),
            Outcome::GaveUp => self.by_algebra(engine, run),
        }
    }

    /// [`find`](Self::find) without the all-pairs method.
    pub(crate) fn by_algebra(&self, engine: Engine, run: &Run) -> Result<Option<Sumset<K>>> {
        match if engine == Engine::Scaling { Outcome::GaveUp } else { self.by_folds(run)? } {
            Outcome::Found(sumset) => Ok(Some(sumset)),
            Outcome::TooMany => Ok(None),
            Outcome::GaveUp => scaling::find(self, run),
        }
    }

    /// The certified sumset, with no fallback.
    pub(crate) fn by_folds(&self, run: &Run) -> Result<Outcome<Sumset<K>>> {
        certified::find(self, run)
    }

    /// Totals `term(i, j)` over the pairs of each sum, and gives those that are not zero to `keep` in
    /// ascending order. This suits [`Engine::Direct`], and [`Engine::Auto`] while few sums coincide.
    pub(crate) fn by_pairs<V: Clone + Zero + AddAssign + Send>(
        &self,
        engine: Engine,
        run: &Run,
        term: impl Fn(usize, usize) -> V + Sync,
        mut keep: impl FnMut((K, V)),
    ) -> Result<Outcome<()>> {
        if self.pairs() == 0 {
            return Ok(Outcome::Found(()));
        }
        if self.expected > self.limit && estimate::certainly_exceeds(self.sets, self.limit, run)? {
            return Ok(Outcome::TooMany);
        }
        let inputs = self.sets[0].len() + self.sets[1].len();
        let budget = |sums| run.options.tuning.pairs_per_sum.saturating_mul((inputs + sums) as u64);
        if engine != Engine::Direct && (engine != Engine::Auto || self.pairs() > budget(self.expected)) {
            return Ok(Outcome::GaveUp);
        }
        let swapped = self.sets[0].len() > self.sets[1].len();
        let sweep =
            Sweep::new(self.sets[usize::from(swapped)], self.sets[usize::from(!swapped)], K::default(), run)?;
        let totals = |window: &Window<K>| {
            run.charge(window.pairs as u64 * PAIR_COST)?;
            Ok(window
                .totals(|_, row, column| Some(if swapped { term(column, row) } else { term(row, column) })))
        };
        let (mut visited, mut sums) = (0, 0);
        let ending = sweep.run(totals, |window, totals| {
            (visited, sums) = (visited + window.pairs as u64, sums + totals.len());
            run.progress("all pairs", visited, self.pairs())?;
            if sums > self.limit {
                return Ok(ControlFlow::Break(Outcome::TooMany));
            }
            totals.into_iter().for_each(&mut keep);
            // The estimate may be wrong, so the work must also be paid for by the sums really found.
            let unpaid = engine == Engine::Auto && visited < self.pairs() && visited > budget(2 * sums);
            Ok(if unpaid { ControlFlow::Break(Outcome::GaveUp) } else { ControlFlow::Continue(()) })
        })?;
        run.report("all pairs", || format!("{sums} sums from {visited} of {} pairs", self.pairs()));
        Ok(ending.break_value().unwrap_or(Outcome::Found(())))
    }
}
