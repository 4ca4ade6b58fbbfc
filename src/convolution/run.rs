//! The state of one call: its counted work, its limits and its line to the monitor.

use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{LazyLock, Mutex, PoisonError};
use std::time::Instant;

use super::family::Family;
use super::options::{Engine, Options};
use crate::error::{Error, Limit, Result};
use crate::monitor::{Progress, Stage};

/// What a term of a result takes: its index, a small value, and slack for a growing vector.
const TERM_BYTES: usize = 96;

/// One call of a public function. Stages share it by reference, across threads.
pub(crate) struct Run<'a> {
    pub(crate) options: &'a Options,
    work: AtomicU64,
    task: Mutex<Progress>,
    /// When the last stage ended. Only reports read it, never a decision.
    last_stage: Mutex<Instant>,
}

impl<'a> Run<'a> {
    pub(crate) fn new(options: &'a Options) -> Self {
        Self {
            options,
            work: AtomicU64::new(0),
            task: Mutex::new(Progress { task: "starting", done: 0, total: 0, work: 0 }),
            last_stage: Mutex::new(Instant::now()),
        }
    }

    /// The work counted so far, in units of about a nanosecond.
    pub(crate) fn work(&self) -> u64 {
        self.work.load(Ordering::Relaxed)
    }

    /// Counts work, and lets the monitor cancel.
    pub(crate) fn charge(&self, units: u64) -> Result<()> {
        self.work.fetch_add(units, Ordering::Relaxed);
        let Some(monitor) = &self.options.monitor else { return Ok(()) };
        let task = self.task.lock().unwrap_or_else(PoisonError::into_inner).clone();
        if monitor.progress(&Progress { work: self.work(), ..task }).is_break() {
            return Err(Error::Cancelled);
        }
        Ok(())
    }

    /// Says how far `task` has come, and lets the monitor cancel.
    pub(crate) fn progress(&self, task: &'static str, done: u64, total: u64) -> Result<()> {
        *self.task.lock().unwrap_or_else(PoisonError::into_inner) = Progress { task, done, total, work: 0 };
        self.charge(0)
    }

    /// Reports a finished stage.
    pub(crate) fn report(&self, name: &'static str, detail: impl FnOnce() -> String) {
        let Some(monitor) = &self.options.monitor else { return };
        let now = Instant::now();
        let before: Instant =
            std::mem::replace(&mut self.last_stage.lock().unwrap_or_else(PoisonError::into_inner), now);
        monitor.stage(&Stage { name, detail: detail(), work: self.work(), elapsed: now - before });
    }

    /// Refuses a stage that would hold `count` items of `bytes` each, if that is over the limit.
    pub(crate) fn reserve(&self, count: usize, bytes: usize) -> Result<()> {
        Limit::Memory.check(count as u128 * bytes as u128, self.options.max_memory.into())
    }

    /// The fields to draw on.
    pub(crate) fn family(&self) -> &'a Family {
        static DEFAULT: LazyLock<Family> = LazyLock::new(Family::ntt);
        self.options.family.as_ref().unwrap_or_else(|| &DEFAULT)
    }

    /// What `engine` means for a search, given the family.
    pub(crate) fn search_engine(&self, engine: Engine) -> Engine {
        if engine == Engine::Auto && self.family().paper_only { Engine::Scaling } else { engine }
    }

    /// The engine for a convolution. The all-pairs method uses no field, so naming a family rules it
    /// out of the planner's choices.
    pub(crate) fn algebra_engine(&self) -> Engine {
        match self.search_engine(self.options.engine) {
            Engine::Auto if self.options.family.is_some() => Engine::Folded,
            engine => engine,
        }
    }

    /// The most terms that a product may have, if each holds `bytes` besides [`TERM_BYTES`].
    pub(crate) fn max_terms(&self, bytes: usize) -> usize {
        let most = self.options.max_terms.min(self.options.max_memory / (TERM_BYTES + bytes) as u64);
        most.min(u64::from(u32::MAX) / 2) as usize
    }

    /// The refusal of a product with more than [`max_terms`](Self::max_terms) terms.
    pub(crate) fn too_many_terms(&self, bytes: usize) -> Error {
        let allowed = self.max_terms(bytes);
        let terms = Error::LimitExceeded {
            limit: Limit::Terms,
            needed: allowed as u128 + 1,
            allowed: allowed as u128,
        };
        self.reserve(allowed + 1, TERM_BYTES + bytes).err().unwrap_or(terms)
    }
}
