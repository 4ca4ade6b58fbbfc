//! Standard error: notes, and the progress bar that must make way for them.

use std::fmt::Display;
use std::io::{self, Write};
use std::sync::OnceLock;

use indicatif::{ProgressBar, ProgressStyle};
use starshift::Progress;

static BAR: OnceLock<ProgressBar> = OnceLock::new();

/// Runs `write` with the bar off the screen.
pub fn without_bar<T>(write: impl FnOnce() -> T) -> T {
    match BAR.get() {
        Some(bar) => bar.suspend(write),
        None => write(),
    }
}

/// Writes a line. If standard error is closed, there is nobody left to tell.
pub fn note(line: impl Display) {
    let line = format!("{line}\n");
    without_bar(|| io::stderr().write_all(line.as_bytes())).ok();
}

/// Shows the library's latest progress. Before its first report, the files are being read.
pub fn draw_bar(progress: Option<&Progress>, seconds: u64) {
    let bar = BAR.get_or_init(ProgressBar::no_length);
    if bar.is_finished() {
        return;
    }
    let (task, done, total) =
        progress.map_or(("reading", 0, 0), |progress| (progress.task, progress.done, progress.total));
    let template = if total == 0 { "{spinner} {msg}" } else { "{spinner} {msg} [{bar:30}] {percent}%" };
    if let Ok(style) = ProgressStyle::with_template(template) {
        bar.set_style(style.progress_chars("=> "));
    }
    bar.set_length(total);
    bar.set_position(done);
    bar.set_message(format!("{seconds} s, {task}"));
}

pub fn end_bar() {
    if let Some(bar) = BAR.get() {
        bar.finish_and_clear();
    }
}
