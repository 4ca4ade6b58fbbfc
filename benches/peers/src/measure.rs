//! Timing the contestants of a race, and reporting the result.

use std::error::Error;
use std::time::Instant;

/// Whether a race could be run to its end.
pub type Outcome = Result<(), Box<dyn Error>>;

/// The last result of `work`, and its least time in seconds. It runs twice or more, and for half a
/// second, unless one run takes over three seconds.
pub fn fastest<T>(mut work: impl FnMut() -> T) -> (T, f64) {
    let (start, mut least, mut runs) = (Instant::now(), f64::INFINITY, 0_usize);
    loop {
        let before = Instant::now();
        let result = std::hint::black_box(work());
        (least, runs) = (least.min(before.elapsed().as_secs_f64()), runs + 1);
        if least > 3.0 || runs > 1 && (runs >= 200 || start.elapsed().as_secs_f64() > 0.5) {
            return (result, least);
        }
    }
}

pub fn print_row(work: &str, peer: &str, theirs: f64, ours: f64) {
    println!(
        "{work:<44} {peer:<11} {:>9.2} ms   starshift {:>8.2} ms   {:>6.2} times as fast",
        theirs * 1e3,
        ours * 1e3,
        theirs / ours
    );
}
