//! How far `auto` falls behind the best forced engine, on many structured inputs with defects.
//!
//! `cargo bench --bench planner -- [FIRST [END [POINTS]]]` runs the draws from `FIRST` up to `END`, of up to
//! `POINTS` points. Given `FIRST` alone, it shows the stages of that draw, with their time and counted work.
//! The constants in `src/search/cost.rs` are set from those.

mod workloads;

use std::ops::ControlFlow;
use std::sync::Arc;
use std::time::{Duration, Instant};

use starshift::{Engine, Error, Monitor, Options, Progress, Stage};
use workloads::rough::{Draw, draw};

const DRAWS: u64 = 200;
const POINTS: u64 = 100_000;
/// `auto` is stopped after this long.
const PATIENCE: Duration = Duration::from_secs(20);
/// A run is repeated until this much time has gone into it, and the least time counts.
const LEAST_TOTAL: Duration = Duration::from_millis(30);

/// Stops an engine that can no longer be the best.
struct Referee {
    deadline: Instant,
    shows_stages: bool,
}

impl Monitor for Referee {
    fn progress(&self, _: &Progress) -> ControlFlow<()> {
        if Instant::now() > self.deadline { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
    }

    fn stage(&self, stage: &Stage) {
        if self.shows_stages {
            println!("{:>10.1?} {:>12} {}: {}", stage.elapsed, stage.work, stage.name, stage.detail);
        }
    }
}

/// The checksum and the time, unless the engine takes longer than `allowed`.
fn time(draw: &Draw, engine: Engine, allowed: Duration, shows_stages: bool) -> Option<(u64, Duration)> {
    let (first, mut best) = (Instant::now(), None);
    if shows_stages {
        println!("{engine:?}");
    }
    loop {
        let start = Instant::now();
        let referee = Arc::new(Referee { deadline: start + allowed, shows_stages });
        match (draw.run)(&Options::new().engine(engine).monitor(referee)) {
            Ok(checksum) => best = best.into_iter().chain([(checksum, start.elapsed())]).min(),
            Err(Error::Cancelled) => {}
            Err(error) => panic!("{engine:?} fails on {}: {error}", draw.description),
        }
        if shows_stages || first.elapsed() > LEAST_TOTAL {
            return best;
        }
    }
}

/// The time of `auto` over that of the best forced engine, or 1 if none is faster.
fn race(number: u64, draw: &Draw, shows_stages: bool) -> f64 {
    let auto = time(draw, Engine::Auto, PATIENCE, shows_stages);
    let auto_time = auto.map_or(PATIENCE, |(_, time)| time);
    let mut best = (auto_time, Engine::Auto);
    for engine in [Engine::Folded, Engine::Direct, Engine::Scaling] {
        if let Some((checksum, time)) = time(draw, engine, best.0, shows_stages) {
            assert!(auto.is_none_or(|(want, _)| want == checksum), "{engine:?} disagrees on draw {number}");
            best = if time < best.0 { (time, engine) } else { best };
        }
    }
    let ratio = auto_time.div_duration_f64(best.0);
    println!(
        "{number:>4} {auto_time:>9.1?} {ratio:>5.2} {:<7} {}",
        format!("{:?}", best.1),
        draw.description
    );
    ratio
}

fn main() {
    let arguments: Vec<u64> = std::env::args().filter_map(|argument| argument.parse().ok()).collect();
    let (numbers, points) = match arguments[..] {
        [] => (0..DRAWS, POINTS),
        [only] => (only..only + 1, POINTS),
        [first, end] => (first..end, POINTS),
        [first, end, points, ..] => (first..end, points),
    };
    let shows_stages = numbers.end == numbers.start + 1;
    println!("draw      auto ratio best");
    let mut ratios: Vec<_> =
        numbers.map(|number| (race(number, &draw(number, points as usize), shows_stages), number)).collect();
    ratios.sort_by(|a, b| a.0.total_cmp(&b.0));
    if let Some((worst, number)) = ratios.last() {
        let [median, high] = [50, 95].map(|percent| ratios[ratios.len() * percent / 100].0);
        println!(
            "The ratio is {median:.2} at the median, {high:.2} at 95%, and {worst:.2} at worst, on draw {number}."
        );
    }
}
