//! The hook through which a caller watches a computation, and stops it.

use std::ops::ControlFlow;
use std::time::Duration;

/// Watches a computation. Install one with [`Options::monitor`](crate::Options::monitor).
///
/// A monitor can stop a computation but never changes its answer. It may be called from any thread.
///
/// ```
/// use std::{ops::ControlFlow, sync::Arc};
/// use starshift::{Error, Monitor, Options, Pattern, Progress, Scene};
///
/// struct Impatient;
///
/// impl Monitor for Impatient {
///     fn progress(&self, _: &Progress) -> ControlFlow<()> {
///         ControlFlow::Break(())
///     }
/// }
///
/// let options = Options::new().monitor(Arc::new(Impatient));
/// let found = Scene::new(&[1, 2, 3], 1)?.find(&Pattern::new(&[0, 1], 1)?, 0, &options);
/// assert_eq!(found, Err(Error::Cancelled));
/// # Ok::<(), Error>(())
/// ```
pub trait Monitor: Send + Sync {
    /// Called between steps. On `Break` the computation stops at its next check, unless it ends first. It then returns
    /// [`Error::Cancelled`](crate::Error::Cancelled), except that a [`geometry::Scene`](crate::geometry::Scene) returns
    /// its rows so far, marked as not complete.
    fn progress(&self, _progress: &Progress) -> ControlFlow<()> {
        ControlFlow::Continue(())
    }

    /// Called when a stage has ended, with what it chose and what it cost.
    fn stage(&self, _stage: &Stage) {}
}

/// How far a computation has come.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Progress {
    /// The task under way, such as `"scaling"`.
    pub task: &'static str,
    /// Steps of this task that are done.
    pub done: u64,
    /// Steps that this task has in all, or 0 if that is not known.
    pub total: u64,
    /// Counted work since the call began. A unit is about a nanosecond, but no clock is read for it.
    pub work: u64,
    /// An estimate of the counted work that is still to come, or 0 if there is none. It covers this task, and in a search
    /// for the best placement within a tolerance the rest of the proof. It errs on the low side.
    pub work_left: u64,
    /// In such a search, if the proof is far from its end: a smaller number of mismatches with which the search is
    /// expected to end within seconds.
    pub quick_mismatches: Option<u128>,
}

/// A finished stage of a computation.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Stage {
    /// The stage's name, such as `"direct"` or `"sumset"`.
    pub name: &'static str,
    /// Its sizes and choices, worded for people.
    pub detail: String,
    /// Counted work since the call began, as in [`Progress::work`].
    pub work: u64,
    /// The time since the stage before it ended.
    pub elapsed: Duration,
}
