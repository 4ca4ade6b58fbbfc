//! Counted work, its budget, and parallel steps whose outcome does not depend on the threads.

use rayon::prelude::*;

use crate::Error;
use crate::context::Context;

/// A meter reports to the run once it has counted this much work, about a tenth of a millisecond. Reporting
/// more often would make the threads contend for the run's counter.
const FLUSH_WORK: u64 = 100_000;

/// The work of one query of a k-d tree for a small ball.
pub(super) const PROBE: usize = 80;

/// The work of placing one point and measuring one distance.
pub(super) const STEP: usize = 10;

/// Why an engine stopped early.
#[derive(Debug)]
pub(super) enum Stop {
    Failed(Error),
    /// The run's work has passed the budget. Work only grows, so this does not depend on the threads.
    OverBudget,
}

impl From<Error> for Stop {
    fn from(error: Error) -> Self {
        Self::Failed(error)
    }
}

pub(super) type Metered<T> = Result<T, Stop>;

/// Counts one thread's work.
pub(super) struct Meter<'a> {
    pub(super) run: &'a Context<'a>,
    budget: u64,
    pending: u64,
}

impl<'a> Meter<'a> {
    /// A meter that stops once the run's work passes `budget`.
    pub(super) fn new(run: &'a Context<'a>, budget: u64) -> Self {
        Self { run, budget, pending: 0 }
    }

    #[inline]
    pub(super) fn count(&mut self, units: usize) -> Metered<()> {
        self.pending += units as u64;
        if self.pending < FLUSH_WORK { Ok(()) } else { self.flush() }
    }

    pub(super) fn flush(&mut self) -> Metered<()> {
        self.run.charge(std::mem::take(&mut self.pending))?;
        if self.run.work() > self.budget { Err(Stop::OverBudget) } else { Ok(()) }
    }

    /// Calls `task` on each item, in parallel chunks of `grain` items. The results that it pushes are
    /// returned in the order of the items, so they do not depend on the threads.
    pub(super) fn gather<T: Sync, U: Send>(
        &mut self,
        items: &[T],
        grain: usize,
        task: impl Fn(&T, &mut Vec<U>, &mut Meter) -> Metered<()> + Sync,
    ) -> Metered<Vec<U>> {
        self.flush()?;
        let run_chunk = |items: &[T]| {
            let mut meter = Meter::new(self.run, self.budget);
            let mut results = Vec::new();
            items.iter().try_for_each(|item| task(item, &mut results, &mut meter))?;
            meter.flush().map(|()| results)
        };
        if items.len() <= grain {
            return run_chunk(items);
        }
        let chunks: Vec<_> = items.par_chunks(grain).map(run_chunk).collect::<Metered<_>>()?;
        let mut results = Vec::with_capacity(chunks.iter().map(Vec::len).sum());
        results.extend(chunks.into_iter().flatten());
        Ok(results)
    }
}
