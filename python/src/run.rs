//! Running a computation on other threads, while the calling one listens for Ctrl-C and reports progress.

use std::ops::ControlFlow;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError, Weak};
use std::time::{Duration, Instant};

use pyo3::exceptions::{PyRuntimeError, PyTimeoutError, PyValueError};
use pyo3::prelude::*;
use rayon::{ThreadPool, ThreadPoolBuilder};
use starshift::job::running;
use starshift::{Error, Monitor, Options, Progress, Stage};

use crate::keywords::respelled;

/// The time between checks for signals, and between reports of progress.
const TICK: Duration = Duration::from_millis(50);

/// As much as a main thread has.
const STACK_BYTES: usize = 8 << 20;

/// The pools that no call is using, each with the process that made it and the threads that were asked for. A forked
/// process has none of its parent's threads, so it must not touch those pools, nor rayon's global one.
static IDLE_POOLS: Mutex<Vec<((u32, usize), ThreadPool)>> = Mutex::new(Vec::new());

/// The work that calls have left behind after an exception. Each holds its watch until it ends.
static ABANDONED: Mutex<Vec<Weak<Watch>>> = Mutex::new(Vec::new());

/// Called before a fork. Abandoned work may hold a lock, such as that of a scene, which the child could then never take.
#[pyfunction]
pub fn wait_for_abandoned_work(py: Python) {
    while locked(&ABANDONED).iter().any(|watch| watch.strong_count() > 0) {
        py.detach(|| std::thread::sleep(Duration::from_millis(1)));
    }
}

/// The default limit on memory: what the process may still take, as for the command.
#[pyfunction]
pub fn memory_allowance() -> u64 {
    starshift::job::allowance()
}

/// The fields of `starshift._settings.Settings`.
#[derive(FromPyObject)]
pub struct Settings {
    engine: String,
    field: String,
    /// 0 is one per core.
    threads: usize,
    time_limit: Option<f64>,
    pub max_memory: u64,
    max_terms: Option<u64>,
    pub on_progress: Option<Py<PyAny>>,
    on_stage: Option<Py<PyAny>>,
}

/// What the working threads and the calling one share.
#[derive(Default)]
pub struct Watch {
    deadline: Option<Instant>,
    is_abandoned: AtomicBool,
    latest: Mutex<Option<Progress>>,
    stages: Mutex<Vec<Stage>>,
    /// The rows so far.
    pub found: AtomicU64,
}

impl Monitor for Watch {
    fn progress(&self, progress: &Progress) -> ControlFlow<()> {
        if let Ok(mut latest) = self.latest.try_lock() {
            *latest = Some(progress.clone());
        }
        let is_late = self.deadline.is_some_and(|deadline| Instant::now() >= deadline);
        if is_late || self.is_abandoned.load(Ordering::Relaxed) {
            ControlFlow::Break(())
        } else {
            ControlFlow::Continue(())
        }
    }

    fn stage(&self, stage: &Stage) {
        locked(&self.stages).push(stage.clone());
    }
}

impl Settings {
    /// Runs `work` without the GIL. After an exception from a signal or a callback this returns at once, and the work
    /// ends by itself at its next call to the monitor.
    pub fn run<T: Send + 'static>(
        &self,
        py: Python,
        work: impl FnOnce(&Options, &Watch) -> starshift::Result<T> + Send + 'static,
    ) -> PyResult<T> {
        let limit = self.time_limit.and_then(|seconds| Duration::try_from_secs_f64(seconds).ok());
        let deadline = limit.and_then(|limit| Instant::now().checked_add(limit));
        let watch = Arc::new(Watch { deadline, ..Watch::default() });
        let (options, shared) = (self.options()?.monitor(watch.clone()), watch.clone());
        let (sender, mut receiver) = mpsc::channel();
        let outcome = self.with_pool(|pool| {
            pool.spawn(move || drop(sender.send(work(&options, &shared))));
            loop {
                let receiver = &mut receiver;
                let waited = py.detach(move || receiver.recv_timeout(TICK));
                self.report_stages(py, &watch)?;
                match waited {
                    Ok(outcome) => return Ok(outcome),
                    Err(RecvTimeoutError::Timeout) => self.report_progress(py, &watch)?,
                    Err(RecvTimeoutError::Disconnected) => {
                        return Err(PyRuntimeError::new_err("starshift has panicked"));
                    }
                }
            }
        });
        if outcome.is_err() {
            watch.is_abandoned.store(true, Ordering::Relaxed);
            let mut abandoned = locked(&ABANDONED);
            abandoned.retain(|watch| watch.strong_count() > 0);
            abandoned.push(Arc::downgrade(&watch));
        }
        outcome?.map_err(raised)
    }

    /// Runs a short step without the GIL. It may borrow its input, but cannot be interrupted.
    pub fn step<T: Send>(
        &self,
        py: Python,
        work: impl FnOnce(&Options) -> starshift::Result<T> + Send,
    ) -> PyResult<T> {
        let options = self.options()?;
        self.with_pool(|pool| Ok(py.detach(|| pool.install(|| work(&options)))))?.map_err(raised)
    }

    /// Lends `body` a pool that no other call is using. After an error the pool may be busy, so it is not kept.
    fn with_pool<T>(&self, body: impl FnOnce(&ThreadPool) -> PyResult<T>) -> PyResult<T> {
        let key = (std::process::id(), self.threads);
        let idle = {
            let mut pools = locked(&IDLE_POOLS);
            pools.iter().position(|pool| pool.0 == key).map(|at| pools.swap_remove(at).1)
        };
        // Without a handler, rayon would end the process at a panic.
        let new = || {
            ThreadPoolBuilder::new()
                .num_threads(self.threads)
                .stack_size(STACK_BYTES)
                .panic_handler(drop)
                .build()
        };
        let pool = idle
            .map_or_else(new, Ok)
            .map_err(|error| PyRuntimeError::new_err(format!("cannot start the threads: {error}")))?;
        let result = body(&pool)?;
        locked(&IDLE_POOLS).push((key, pool));
        Ok(result)
    }

    fn options(&self) -> PyResult<Options> {
        let options =
            running::options(&self.engine, &self.field).map_err(raised)?.max_memory(self.max_memory);
        Ok(options.max_terms(self.max_terms.unwrap_or(Options::DEFAULT_MAX_TERMS)))
    }

    fn report_stages(&self, py: Python, watch: &Watch) -> PyResult<()> {
        let stages = std::mem::take(&mut *locked(&watch.stages));
        let Some(callback) = &self.on_stage else { return Ok(()) };
        stages.into_iter().try_for_each(|stage| {
            callback.call1(py, (stage.name, stage.elapsed.as_secs_f64(), stage.detail)).map(drop)
        })
    }

    fn report_progress(&self, py: Python, watch: &Watch) -> PyResult<()> {
        py.check_signals()?;
        let Some(callback) = &self.on_progress else { return Ok(()) };
        let (task, done, total) = locked(&watch.latest)
            .as_ref()
            .map_or(("working", 0, 0), |latest| (latest.task, latest.done, latest.total));
        callback.call1(py, (task, done, total, watch.found.load(Ordering::Relaxed))).map(drop)
    }
}

pub fn raised(error: Error) -> PyErr {
    match error {
        Error::Cancelled => PyTimeoutError::new_err("stopped at the time limit"),
        other => PyValueError::new_err(respelled(&running::with_remedy(&other))),
    }
}

/// Nothing here can be left half changed, so a panic elsewhere does not spoil it.
fn locked<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}
