//! Counted work, its budget, and parallel steps whose outcome does not depend on the threads.

use std::sync::OnceLock;

use crate::context::Context;
use crate::runtime::{Attempt, GiveUp, Stop, map_tasks};

/// A meter reports to the run once it has counted this much work, about a tenth of a millisecond. Reporting
/// more often would make the threads contend for the run's counter.
const FLUSH_WORK: u64 = 100_000;

/// The work of one query of a k-d tree for a small ball.
pub(super) const PROBE: usize = 80;

/// The work of placing one point and measuring one distance.
pub(super) const STEP: usize = 10;

/// Counts one thread's work.
pub(super) struct Meter<'a> {
    pub(super) run: &'a Context<'a>,
    budget: u64,
    pending: u64,
    /// What this meter has reported to the run.
    flushed: u64,
    /// The work that tasks did after they had passed their budgets. It depends on the threads, so it is left out.
    overshoot: u64,
}

impl<'a> Meter<'a> {
    /// A meter that gives up once the run's work passes `budget`. Work only grows, so whether that happens
    /// does not depend on the threads.
    pub(super) fn new(run: &'a Context<'a>, budget: u64) -> Self {
        Self { run, budget, pending: 0, flushed: 0, overshoot: 0 }
    }

    #[inline]
    pub(super) fn count(&mut self, units: usize) -> Attempt<()> {
        self.pending += units as u64;
        if self.pending < FLUSH_WORK { Ok(()) } else { self.flush() }
    }

    /// The work that this meter has counted, without that of its parallel steps.
    pub(super) fn counted(&self) -> u64 {
        self.flushed + self.pending
    }

    pub(super) fn flush(&mut self) -> Attempt<()> {
        self.flushed += self.pending;
        self.run.charge(std::mem::take(&mut self.pending))?;
        if self.work() > self.budget { Err(GiveUp::OverBudget.into()) } else { Ok(()) }
    }

    /// The work of the whole search so far. Between parallel steps it does not depend on the threads.
    pub(super) fn work(&self) -> u64 {
        self.run.work() + self.pending - self.overshoot
    }

    /// The result of `task`, or `None` if it takes more than this much `work`.
    pub(super) fn within<T>(
        &mut self,
        work: u64,
        task: impl FnOnce(&mut Self) -> Attempt<T>,
    ) -> Attempt<Option<T>> {
        let (outer, inner) = (self.budget, self.work().saturating_add(work));
        self.budget = outer.min(inner);
        let outcome = task(self).and_then(|result| self.flush().map(|()| result));
        self.budget = outer;
        match outcome {
            Err(Stop::GaveUp(GiveUp::OverBudget)) if inner < outer => {
                self.overshoot += self.work().saturating_sub(inner);
                Ok(None)
            }
            outcome => outcome.map(Some),
        }
    }

    /// Calls `task` on each item, in parallel. The results that it pushes are returned in the order of the items, so they
    /// do not depend on the threads.
    pub(super) fn gather<T: Sync, U: Send>(
        &mut self,
        items: &[T],
        task: impl Fn(&T, &mut Vec<U>, &mut Meter) -> Attempt<()> + Sync,
    ) -> Attempt<Vec<U>> {
        const MOST_CHUNKS: usize = 1024;
        self.gather_chunks(items, items.len().div_ceil(MOST_CHUNKS).max(1), task)
    }

    /// [`gather`](Self::gather) for short tasks, of which a thread takes `grain` at a time.
    pub(super) fn gather_chunks<T: Sync, U: Send>(
        &mut self,
        items: &[T],
        grain: usize,
        task: impl Fn(&T, &mut Vec<U>, &mut Meter) -> Attempt<()> + Sync,
    ) -> Attempt<Vec<U>> {
        self.flush()?;
        let run_chunk = |items: &[T]| {
            let mut meter = Meter { pending: 0, flushed: 0, ..*self };
            let mut results = Vec::new();
            items.iter().try_for_each(|item| task(item, &mut results, &mut meter))?;
            meter.flush().map(|()| results)
        };
        if items.len() <= grain {
            return run_chunk(items);
        }
        // Once a chunk has failed or given up, those that have not started are skipped.
        let stop = OnceLock::new();
        let parts = map_tasks(&Vec::from_iter(items.chunks(grain)), &|chunk| match stop.get() {
            Some(_) => None,
            None => run_chunk(chunk).map_err(|reason| stop.set(reason)).ok(),
        });
        stop.into_inner().map_or(Ok(()), Err)?;
        let mut results = Vec::with_capacity(parts.iter().flatten().map(Vec::len).sum());
        parts.into_iter().flatten().for_each(|part| results.extend(part));
        Ok(results)
    }
}
