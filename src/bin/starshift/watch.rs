//! The command's [`Monitor`]: `--explain`, `--time-limit`, Ctrl-C and the progress bar.

use std::io::{self, IsTerminal};
use std::ops::ControlFlow;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering};
use std::sync::{Arc, Mutex, Once, PoisonError};
use std::thread;
use std::time::{Duration, Instant};

use signal_hook::consts::SIGINT;
use signal_hook::flag;
use starshift::{Monitor, Progress, Stage};

use crate::args::Common;
use crate::console;
use crate::failure::Failure;
use crate::print::Printer;

/// A shorter run shows no bar.
const BAR_DELAY: Duration = Duration::from_secs(1);

/// The time between drawings of the bar, and the time that a run has to stop by itself at the limit.
const TICK: Duration = Duration::from_millis(100);

/// The further time that a search within a tolerance has, to merge and print the rows that it has found.
const GRACE: Duration = Duration::from_secs(5);

/// The stage of the library after which a search within a tolerance may have rows.
const INDEXING: &str = "indexing";

pub struct Watch {
    explains: bool,
    expired: AtomicBool,
    interrupted: Arc<AtomicBool>,
    /// Done once the run may hold rows that ending the process would lose.
    has_rows: Once,
    /// What has been found so far, in words.
    found: Mutex<String>,
    /// Whether there is a terminal to show a bar on.
    has_bar: bool,
    latest: Mutex<Option<Progress>>,
    start: Instant,
    /// In a search of several scenes, their number, and how many are done.
    pub scenes: AtomicU64,
    pub scenes_done: AtomicU64,
}

impl Watch {
    /// Starts the clock. A thread that mostly sleeps is spawned only for a bar or a time limit.
    pub fn start(common: &Common, printer: Arc<Printer>) -> Result<Arc<Self>, Failure> {
        let watch = Arc::new(Self {
            explains: common.explain,
            expired: AtomicBool::new(false),
            interrupted: Arc::default(),
            has_rows: Once::new(),
            found: Mutex::default(),
            has_bar: !common.quiet && io::stderr().is_terminal(),
            latest: Mutex::default(),
            start: Instant::now(),
            scenes: AtomicU64::new(0),
            scenes_done: AtomicU64::new(0),
        });
        if watch.has_bar || common.time_limit.is_some() {
            let (shared, limit) = (watch.clone(), common.time_limit.unwrap_or(Duration::MAX));
            thread::Builder::new()
                .spawn(move || shared.keep_time(limit, &printer))
                .map_err(|error| Failure::refused(format!("cannot start the timer: {error}")))?;
        }
        Ok(watch)
    }

    fn keep_time(&self, limit: Duration, printer: &Printer) {
        while let Some(left) = limit.checked_sub(self.start.elapsed()) {
            if self.has_bar && self.start.elapsed() >= BAR_DELAY {
                self.draw(self.latest(), self.start.elapsed().as_secs());
            }
            thread::sleep(left.min(TICK));
        }
        self.expired.store(true, Ordering::Relaxed);
        thread::sleep(TICK);
        if self.has_rows.is_completed() {
            thread::sleep(GRACE);
        }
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
            Some(Progress { task, done, total, .. }) => {
                let found = self.found.lock().unwrap_or_else(PoisonError::into_inner).clone();
                let outlook = self.outlook().map_or(String::new(), |outlook| format!("; {outlook}"));
                console::draw_bar(&format!("{found}{task}{outlook}"), done, total, seconds);
            }
            None => console::draw_bar("reading", 0, 0, seconds),
        }
    }

    fn latest(&self) -> Option<Progress> {
        self.latest.lock().unwrap_or_else(PoisonError::into_inner).clone()
    }

    /// If the end is far off: how far, at the rate of the work so far, and which `-k` would bring it near.
    pub fn outlook(&self) -> Option<String> {
        let Progress { work, work_left, quick_mismatches, .. } = self.latest()?;
        let seconds = self.start.elapsed().as_secs_f64() * work_left as f64 / work.max(1) as f64;
        let units = [(86_400.0, "days"), (3_600.0, "hours"), (60.0, "minutes"), (1.0, "seconds")];
        let (unit, name) = units.into_iter().find(|(unit, _)| seconds >= 2.0 * unit)?;
        let advice =
            quick_mismatches.map_or(String::new(), |k| format!(", but with -k {k} it would end in seconds"));
        Some(format!("about {:.0} {name} or more are left{advice}", seconds / unit))
    }

    pub fn has_bar(&self) -> bool {
        self.has_bar
    }

    /// Has the bar say what has been `found`.
    pub fn show(&self, found: &str) {
        *self.found.lock().unwrap_or_else(PoisonError::into_inner) = format!("{found}, ");
    }

    pub fn is_interrupted(&self) -> bool {
        self.interrupted.load(Ordering::Relaxed)
    }

    /// Whether the time is up, or Ctrl-C has been pressed.
    pub fn is_stopped(&self) -> bool {
        self.expired.load(Ordering::Relaxed) || self.is_interrupted()
    }

    /// From here on Ctrl-C stops the search, and only a second one ends the process. If the system refuses that,
    /// the first one still does.
    fn keep_rows(&self) {
        self.has_rows.call_once(|| {
            let second = flag::register_conditional_default(SIGINT, self.interrupted.clone());
            second.and_then(|_| flag::register(SIGINT, self.interrupted.clone())).ok();
        });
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
        if let Ok(mut latest) = self.latest.try_lock() {
            *latest = Some(progress.clone());
        }
        if self.is_stopped() { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
    }

    fn stage(&self, stage: &Stage) {
        if stage.name == INDEXING {
            self.keep_rows();
        }
        self.explain(stage.name, stage.elapsed, &stage.detail);
    }
}
