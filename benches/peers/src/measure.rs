//! Timing the contestants of a race, and reporting the result.

use std::error::Error;
use std::time::Instant;

/// Whether a race could be run to its end.
pub type Outcome = Result<(), Box<dyn Error>>;

/// The sizes of the dense races: mostly between powers of two, and some just above one.
pub const SIZES: [usize; 12] =
    [20, 100, 300, 700, 1_500, 4_096, 9_000, 20_000, 50_000, 300_000, 1_100_000, 2_000_000];

/// The least time of each contestant, in seconds. They take turns, so that a busy spell of the machine does not
/// fall on one alone: for a fifth of a second and at least four times, or for three seconds.
pub fn in_turns<const N: usize>(mut contestants: [&mut dyn FnMut(); N]) -> [f64; N] {
    /// Quicker work is repeated to take this long, so that reading the clock does not count.
    const SHORTEST: f64 = 5e-5;
    let (start, mut least, mut turns) = (Instant::now(), [f64::INFINITY; N], 0);
    while start.elapsed().as_secs_f64() < if turns < 4 { 3.0 } else { 0.2 } {
        for (work, least) in contestants.iter_mut().zip(&mut least) {
            let (runs, before) = ((SHORTEST / *least) as u32 + 1, Instant::now());
            (0..runs).for_each(|_| work());
            *least = least.min(before.elapsed().as_secs_f64() / f64::from(runs));
        }
        turns += 1;
    }
    least
}

/// The least and the median of some ratios.
pub fn least_and_median(ratios: impl Iterator<Item = f64>) -> (f64, f64) {
    let mut ratios: Vec<_> = ratios.collect();
    ratios.sort_by(f64::total_cmp);
    (ratios[0], ratios[ratios.len() / 2].midpoint(ratios[(ratios.len() - 1) / 2]))
}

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
