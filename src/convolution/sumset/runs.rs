//! The sums of two sets that consist of runs of consecutive keys, as the exponents of a polynomial often do.
//!
//! Two runs add up to one run. So it is enough to visit the pairs of runs, and to keep the longest from each start.

use std::ops::{Add, AddAssign};

use num_traits::Zero;

use super::cost::Terms;
use super::summands::Summands;
use crate::context::Context;
use crate::index::Key;
use crate::options::Engine;
use crate::runtime::work::PAIR_COST;
use crate::runtime::{Result, split_stop};

/// A length, where adding keeps the larger.
#[derive(Clone)]
struct Longest(u64);

impl<K: Key> Summands<'_, K> {
    /// The sums without their counts, or `None` if there are more than `limit`.
    pub(crate) fn sums_by_algebra(&self, engine: Engine, context: &Context) -> Result<Option<Vec<K>>> {
        let by_runs = if engine == Engine::Auto { self.by_runs(context)? } else { None };
        by_runs.map_or_else(
            || Ok(self.by_algebra(engine, context)?.map(|sumset| sumset.sums)),
            |sums| Ok(Some(sums)),
        )
    }

    /// `None` if the runs are too many, or the sums.
    fn by_runs(&self, context: &Context) -> Result<Option<Vec<K>>> {
        let runs = |keys: &[K]| -> (Vec<K>, Vec<u64>) {
            keys.chunk_by(|a, b| a.plus(K::from_u64(1)) == *b).map(|run| (run[0], run.len() as u64)).unzip()
        };
        let [(a, x), (b, y)] = self.sets.map(runs);
        let starts = Summands { sets: [&a, &b], expected: 0, ..*self };
        if starts.pairs().saturating_mul(2 * PAIR_COST) > self.cost(self.expected, context) {
            return Ok(None);
        }
        let mut sums = Vec::<K>::new();
        let keep = |(start, Longest(len)): (K, Longest)| {
            let known =
                sums.last().filter(|last| **last >= start).map_or(0, |last| last.minus(start).word(0) + 1);
            let room = (self.limit + 1).saturating_sub(sums.len());
            sums.extend((known..len).take(room).map(|step| start.plus(K::from_u64(step))));
        };
        let outcome =
            starts.by_pairs(Engine::Direct, Terms::Counts, context, |i, j| Longest(x[i] + y[j] - 1), keep);
        Ok((split_stop(outcome)?.is_ok() && sums.len() <= self.limit).then_some(sums))
    }
}

impl Add for Longest {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        Self(self.0.max(other.0))
    }
}

impl AddAssign for Longest {
    fn add_assign(&mut self, other: Self) {
        self.0 = self.0.max(other.0);
    }
}

impl Zero for Longest {
    fn zero() -> Self {
        Self(0)
    }

    fn is_zero(&self) -> bool {
        self.0 == 0
    }
}
