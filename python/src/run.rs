//! Running a computation on other threads, while the calling one listens for Ctrl-C and reports progress.

use std::ops::ControlFlow;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

use pyo3::exceptions::{PyRuntimeError, PyTimeoutError, PyValueError};
use pyo3::prelude::*;
use rayon::{ThreadPool, ThreadPoolBuilder};
use starshift::{Engine, Error, Family, Monitor, Options, Progress, Stage};

/// The time between checks for signals, and between reports of progress.
const TICK: Duration = Duration::from_millis(50);

/// As much as a main thread has.
const STACK_BYTES: usize = 8 << 20;

/// The pools that no call is using, each with the process that made it and the threads that were asked for. A forked
/// process has none of its parent's threads, so it must not touch those pools, nor rayon's global one.
static IDLE_POOLS: Mutex<Vec<((u32, usize), ThreadPool)>> = Mutex::new(Vec::new());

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
        watch.is_abandoned.store(true, Ordering::Relaxed);
        outcome?.map_err(raised)
    }

    /// Runs a short step without the GIL. It may borrow its input, but cannot be interrupted.
    pub fn step<T: Send>(
        &self,
        py: Python,
        work: impl FnOnce() -> starshift::Result<T> + Send,
    ) -> PyResult<T> {
        self.with_pool(|pool| Ok(py.detach(|| pool.install(work))))?.map_err(raised)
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
        starshift::field::Backend::selected().map_err(raised)?;
        let engines = [
            ("auto", Engine::Auto),
            ("direct", Engine::Direct),
            ("folded", Engine::Folded),
            ("scaling", Engine::Scaling),
        ];
        let options =
            Options::new().engine(choose("engine", &self.engine, engines)?).max_memory(self.max_memory);
        let options = options.max_terms(self.max_terms.unwrap_or(Options::DEFAULT_MAX_TERMS));
        let families = [
            ("auto", None),
            ("ntt", Some(Family::ntt as fn() -> Family)),
            ("cheng", Some(Family::cheng)),
            ("ark", Some(Family::ark)),
        ];
        Ok(match choose("field", &self.field, families)? {
            Some(family) => options.family(family()),
            None => options,
        })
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

/// The one of the `choices` that has this `name`.
pub fn choose<T, const N: usize>(option: &str, name: &str, choices: [(&str, T); N]) -> PyResult<T> {
    let names = choices.each_ref().map(|choice| choice.0).join(", ");
    let chosen = choices.into_iter().find(|choice| choice.0 == name).map(|choice| choice.1);
    chosen.ok_or_else(|| PyValueError::new_err(format!("{option} must be one of {names}, not {name:?}")))
}

pub fn raised(error: Error) -> PyErr {
    match error {
        Error::Cancelled => PyTimeoutError::new_err("stopped at the time limit"),
        other => PyValueError::new_err(other.to_string()),
    }
}

/// Nothing here can be left half changed, so a panic elsewhere does not spoil it.
fn locked<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}
