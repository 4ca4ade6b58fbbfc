//! The command's [`Monitor`]: `--explain`, `--time-limit` and the progress bar.

use std::io::{self, IsTerminal};
use std::ops::ControlFlow;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering};
use std::sync::{Arc, Mutex, PoisonError};
use std::thread;
use std::time::{Duration, Instant};

use starshift::{Monitor, Progress, Stage};

use crate::args::Common;
use crate::console;
use crate::failure::Failure;
use crate::print::Printer;

/// A shorter run shows no bar.
const BAR_DELAY: Duration = Duration::from_secs(1);

/// The time between drawings of the bar, and the time that a run has to stop by itself at the limit.
const TICK: Duration = Duration::from_millis(100);

pub struct Watch {
    explains: bool,
    expired: AtomicBool,
    /// The latest progress, if there is a terminal to show it on.
    latest: Option<Mutex<Option<Progress>>>,
    /// In a search of several scenes, their number, and how many are done.
    pub scenes: AtomicU64,
    pub scenes_done: AtomicU64,
}

impl Watch {
    /// Starts the clock. A thread that mostly sleeps is spawned only for a bar or a time limit.
    pub fn start(common: &Common, printer: Arc<Printer>) -> Result<Arc<Self>, Failure> {
        let latest = (!common.quiet && io::stderr().is_terminal()).then(Mutex::default);
        let watch = Arc::new(Self {
            explains: common.explain,
            expired: AtomicBool::new(false),
            latest,
            scenes: AtomicU64::new(0),
            scenes_done: AtomicU64::new(0),
        });
        if watch.latest.is_some() || common.time_limit.is_some() {
            let (shared, limit) = (watch.clone(), common.time_limit.unwrap_or(Duration::MAX));
            let start = Instant::now();
            thread::Builder::new()
                .spawn(move || shared.keep_time(start, limit, &printer))
                .map_err(|error| Failure::refused(format!("cannot start the timer: {error}")))?;
        }
        Ok(watch)
    }

    fn keep_time(&self, start: Instant, limit: Duration, printer: &Printer) {
        while let Some(left) = limit.checked_sub(start.elapsed()) {
            if let Some(latest) = self.latest.as_ref().filter(|_| start.elapsed() >= BAR_DELAY) {
                let progress = latest.lock().unwrap_or_else(PoisonError::into_inner).clone();
                self.draw(progress, start.elapsed().as_secs());
            }
            thread::sleep(left.min(TICK));
        }
        self.expired.store(true, Ordering::Relaxed);
        thread::sleep(TICK);
        // If the run has not stopped by now, it is reading, or in a stage that rarely calls the monitor, so
        // end the process from here.
        printer.cut_short(|failure| {
            console::end_bar();
            std::process::exit(failure.report().into())
        });
    }

    /// Draws the count of scenes, or else the library's latest progress. Before its first report, the files
    /// are being read.
    fn draw(&self, progress: Option<Progress>, seconds: u64) {
        let [done, total] = [&self.scenes_done, &self.scenes].map(|count| count.load(Ordering::Relaxed));
        match progress {
            _ if total > 1 => console::draw_bar(&format!("{done} of {total} scenes"), done, total, seconds),
            Some(progress) => console::draw_bar(progress.task, progress.done, progress.total, seconds),
            None => console::draw_bar("reading", 0, 0, seconds),
        }
    }

    /// Under `--explain`, reports a stage of the command or of the library.
    pub fn explain(&self, name: &str, elapsed: Duration, detail: &str) {
        if self.explains {
            console::note(format_args!("{:>10.1} ms  {name}: {detail}", 1e3 * elapsed.as_secs_f64()));
        }
    }
}

impl Monitor for Watch {
    fn progress(&self, progress: &Progress) -> ControlFlow<()> {
        if let Some(Ok(mut latest)) = self.latest.as_ref().map(Mutex::try_lock) {
            *latest = Some(progress.clone());
        }
        if self.expired.load(Ordering::Relaxed) { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
    }

    fn stage(&self, stage: &Stage) {
        self.explain(stage.name, stage.elapsed, &stage.detail);
    }
}
