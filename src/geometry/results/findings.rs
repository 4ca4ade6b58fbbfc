//! The sound rows that a search has met so far. They are its answer if it is stopped, and a listener may follow them.
//! No engine reads the rows, so the order in which threads add them changes no complete answer.

use std::sync::{Mutex, MutexGuard, PoisonError};

use super::occurrences::Occurrences;
use super::placement::Placement;
use super::row::Row;
use crate::context::Context;
use crate::geometry::meter::Meter;
use crate::geometry::problem::Problem;
use crate::index::StableSort;
use crate::runtime::{Attempt, split_stop};

/// After a stop, the rows are merged, best first, for this much work: about half a second. The rest are left out.
const MERGING_WORK: u64 = 500_000_000;

/// Is shown each new occurrence.
pub(crate) type Listener<'a> = &'a mut (dyn FnMut(&Placement) + Send);

pub(crate) struct Findings<'a> {
    problem: &'a Problem,
    /// A run that the monitor cannot stop.
    run: &'a Context<'a>,
    state: Mutex<State<'a>>,
}

struct State<'a> {
    rows: Vec<Row>,
    least_missing: u128,
    /// With the rows that it has been shown.
    listener: Option<(Listener<'a>, Occurrences<'a>)>,
}

impl<'a> Findings<'a> {
    pub(crate) fn new(problem: &'a Problem, run: &'a Context<'a>, listener: Option<Listener<'a>>) -> Self {
        let listener = listener.map(|listener| (listener, Occurrences::new(problem)));
        Self { problem, run, state: Mutex::new(State { rows: Vec::new(), least_missing: 0, listener }) }
    }

    /// A listener that panics leaves the state whole.
    fn state(&self) -> MutexGuard<'_, State<'a>> {
        self.state.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub(crate) fn add(&self, row: &Row) -> Attempt<()> {
        let (problem, state) = (self.problem, &mut *self.state());
        if problem.best {
            if state.rows.first().is_some_and(|best| best.order(row, problem).is_le()) {
                return Ok(());
            }
            state.rows.clear();
        }
        state.rows.push(row.clone());
        if let Some((listener, shown)) = &mut state.listener
            && (problem.best || problem.cover || shown.admit(row, &mut Meter::new(self.run, u64::MAX))?)
        {
            listener(&Placement::new(problem, row));
        }
        Ok(())
    }

    /// Notes the proof that every placement misses more than this weight.
    pub(crate) fn rule_out(&self, mismatches: u128) {
        let least = &mut self.state().least_missing;
        *least = (mismatches + 1).max(*least);
    }

    pub(crate) fn least_missing(&self) -> u128 {
        self.state().least_missing
    }

    /// The rows for an answer that is not complete.
    pub(crate) fn rows(&self) -> Attempt<Vec<Row>> {
        let mut rows = std::mem::take(&mut self.state().rows);
        if self.problem.cover {
            return Ok(rows);
        }
        rows.stable_sort_by(|a, b| a.order(b, self.problem));
        let (mut merged, budget) = (Occurrences::new(self.problem), self.run.work() + MERGING_WORK);
        let mut meter = Meter::new(self.run, budget);
        let _ = split_stop(rows.iter().try_for_each(|row| merged.admit(row, &mut meter).map(drop)))?;
        Ok(merged.into_rows())
    }
}
