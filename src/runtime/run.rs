//! The state of one call: its counted work, its limits and its line to the monitor.

use std::collections::BTreeSet;
use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::Instant;

use super::error::{Error, Limit, Result};
use super::memory::{Held, Memory};
use super::monitor::{Monitor, Progress, Stage};
use super::tuning::Tuning;

/// The most coordinates per point.
pub(crate) const MAX_DIMENSIONS: usize = 64;
/// The most points in a set, so that their positions fit 31 bits.
pub(crate) const MAX_POINTS: usize = 1 << 31;
/// What a term of a result takes: its index, a small value, and slack for a growing vector.
const TERM_BYTES: usize = 96;

/// The most weight that the best placement may miss, unless the caller says otherwise: 90% of the `total`.
pub(crate) fn default_most_missing(total: u128) -> u128 {
    total * 9 / 10
}

/// The limits that a caller sets.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Limits {
    pub(crate) memory: u64,
    pub(crate) terms: u64,
}

/// What the monitor is told.
#[derive(Clone, Copy, Default)]
struct Task {
    name: &'static str,
    done: u64,
    total: u64,
    /// The work of the call when this task began.
    began: u64,
    /// The work at which the whole call is expected to end, or 0.
    expected_end: u64,
    quick_mismatches: Option<u128>,
}

impl Task {
    fn at(self, work: u64) -> Progress {
        let Self { name, done, total, quick_mismatches, .. } = self;
        let at_this_rate =
            work.saturating_sub(self.began) as f64 * total.saturating_sub(done) as f64 / done.max(1) as f64;
        let work_left =
            self.expected_end.saturating_sub(work).max(if done > 0 { at_this_rate as u64 } else { 0 });
        Progress { task: name, done, total, work, work_left, quick_mismatches }
    }
}

/// One call of a public function. Stages share it by reference, across threads.
pub(crate) struct Run {
    max_terms: u64,
    pub(crate) memory: Memory,
    pub(crate) tuning: Tuning,
    monitor: Option<Arc<dyn Monitor>>,
    work: AtomicU64,
    task: Mutex<Task>,
    /// When the last stage ended. Only reports read it, never a decision.
    last_stage: Mutex<Instant>,
    /// The names of the fields that circuits have been built over, for reports.
    fields: Arc<Mutex<BTreeSet<String>>>,
}

impl Run {
    pub(crate) fn new(limits: Limits, tuning: Tuning, monitor: Option<Arc<dyn Monitor>>) -> Self {
        Self {
            max_terms: limits.terms,
            memory: Memory::new(limits.memory),
            tuning,
            monitor,
            work: AtomicU64::new(0),
            task: Mutex::new(Task { name: "starting", ..Task::default() }),
            last_stage: Mutex::new(Instant::now()),
            fields: Arc::default(),
        }
    }

    /// A run for one of many small jobs within this one. It reports nothing and counts its own work.
    /// The new run may take whatever memory this run does not hold.
    pub(crate) fn unwatched(&self) -> Self {
        let limits = Limits { memory: self.memory.spare(), terms: self.max_terms };
        Self { fields: Arc::clone(&self.fields), ..Self::new(limits, self.tuning.clone(), None) }
    }

    /// The work counted so far, at the prices of [`work`](super::work).
    pub(crate) fn work(&self) -> u64 {
        self.work.load(Ordering::Relaxed)
    }

    /// Counts work, and lets the monitor cancel.
    pub(crate) fn charge(&self, units: u64) -> Result<()> {
        self.work.fetch_add(units, Ordering::Relaxed);
        let Some(monitor) = &self.monitor else { return Ok(()) };
        let task = *locked(&self.task);
        if monitor.progress(&task.at(self.work())).is_break() {
            return Err(Error::Cancelled);
        }
        Ok(())
    }

    /// Says how far `task` has come, and lets the monitor cancel.
    pub(crate) fn progress(&self, task: &'static str, done: u64, total: u64) -> Result<()> {
        let mut current = locked(&self.task);
        let began = if done == 0 || current.name != task { self.work() } else { current.began };
        *current = Task { name: task, done, total, began, ..*current };
        drop(current);
        self.charge(0)
    }

    /// Says that the call is expected to take this much more `work`, and which mismatches would let it end soon.
    pub(crate) fn forecast(&self, work: u64, quick_mismatches: Option<u128>) {
        let task = &mut *locked(&self.task);
        *task = Task { expected_end: self.work().saturating_add(work), quick_mismatches, ..*task };
    }

    /// Reports a finished stage.
    pub(crate) fn report(&self, name: &'static str, detail: impl FnOnce() -> String) {
        let Some(monitor) = &self.monitor else { return };
        let now = Instant::now();
        let before = std::mem::replace(&mut *locked(&self.last_stage), now);
        monitor.stage(&Stage { name, detail: detail(), work: self.work(), elapsed: now - before });
    }

    /// The names of the fields that this run, and the unwatched ones within it, have computed in.
    pub(crate) fn fields(&self) -> MutexGuard<'_, BTreeSet<String>> {
        locked(&self.fields)
    }

    /// Refuses a step that takes `count` items of `bytes` each, if with all that is held they are over the limit.
    pub(crate) fn reserve(&self, count: usize, bytes: usize) -> Result<()> {
        self.memory.check(count as u128 * bytes as u128)
    }

    /// [`reserve`](Self::reserve) for memory that stays in use during further steps.
    pub(crate) fn hold(&self, count: usize, bytes: usize) -> Result<Held<'_>> {
        let mut held = self.memory.share();
        held.resize(count, bytes).map(|()| held)
    }

    /// The most terms that a product may have, if each holds `bytes` besides [`TERM_BYTES`].
    pub(crate) fn max_terms(&self, bytes: usize) -> usize {
        let most = self.max_terms.min(self.memory.spare() / (TERM_BYTES + bytes) as u64);
        most.min(u64::from(u32::MAX) / 2) as usize
    }

    /// The refusal of a product with more than [`max_terms`](Self::max_terms) terms.
    pub(crate) fn too_many_terms(&self, bytes: usize) -> Error {
        let allowed = self.max_terms(bytes) as u128;
        let terms = Error::LimitExceeded { limit: Limit::Terms, needed: allowed + 1, allowed };
        self.reserve(allowed as usize + 1, TERM_BYTES + bytes).err().unwrap_or(terms)
    }
}

/// Nothing that a run guards can be left half changed, so a panic elsewhere does not spoil it.
fn locked<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}
