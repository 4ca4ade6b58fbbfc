//! Standard error: notes, and the progress bar that must make way for them.

use std::fmt::Display;
use std::io::{self, Write};
use std::sync::OnceLock;

use indicatif::{ProgressBar, ProgressStyle};

static BAR: OnceLock<ProgressBar> = OnceLock::new();

/// Runs `write` with the bar off the screen.
pub fn without_bar<T>(write: impl FnOnce() -> T) -> T {
    match BAR.get() {
        Some(bar) => bar.suspend(write),
        None => write(),
    }
}

/// Whether a terminal would act on a character and not show it. Some turn the direction of writing.
pub fn is_control(letter: char) -> bool {
    letter.is_control() || matches!(letter, '\u{202a}'..='\u{202e}' | '\u{2066}'..='\u{2069}')
}

/// `text` with its control characters spelled out, as in `\u{1b}`.
pub fn escaped(text: &str) -> String {
    let mut escaped = String::with_capacity(text.len());
    for letter in text.chars() {
        if is_control(letter) {
            escaped.extend(letter.escape_default());
        } else {
            escaped.push(letter);
        }
    }
    escaped
}

/// Writes one or more lines. If standard error is closed, there is nobody left to tell.
pub fn note(text: impl Display) {
    let text: String = text.to_string().split('\n').map(|line| escaped(line) + "\n").collect();
    without_bar(|| io::stderr().write_all(text.as_bytes())).ok();
}

/// Shows that `done` of the `total` steps of a task are done. A total of 0 is not known.
pub fn draw_bar(task: &str, done: u64, total: u64, seconds: u64) {
    let bar = BAR.get_or_init(ProgressBar::no_length);
    if bar.is_finished() {
        return;
    }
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
