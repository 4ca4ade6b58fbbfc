//! Races starshift against its peers on one thread, checks that results agree, and prints the ratios.

mod algebra;
mod baselines;
mod flint;
mod plot;
mod search;
#[path = "../../workloads/mod.rs"]
mod workloads;

use std::error::Error;
use std::process::Command;
use std::time::Instant;

use starshift::field::Backend;

type Outcome = Result<(), Box<dyn Error>>;

fn main() -> Outcome {
    rayon::ThreadPoolBuilder::new().num_threads(1).use_current_thread().build_global()?;
    let mut parts: Vec<String> = std::env::args().skip(1).collect();
    if parts.is_empty() {
        parts = ["dense", "sparse", "search"].map(str::to_owned).to_vec();
    }
    for part in parts {
        match part.as_str() {
            "dense" => {
                algebra::dense()?;
                // The back end is chosen once per process.
                let has_avx2: bool = Backend::available()
                    .iter()
                    .skip(1)
                    .any(|backend: &Backend| backend.to_string() == "avx2");
                if has_avx2
                    && !Command::new(std::env::current_exe()?)
                        .arg("flint")
                        .env("STARSHIFT_BACKEND", "avx2")
                        .status()?
                        .success()
                {
                    return Err("the run on AVX2 failed".into());
                }
                algebra::goldilocks();
            }
            "flint" => algebra::dense()?,
            "sparse" => algebra::sparse()?,
            "search" => search::race()?,
            _ => return Err(format!("{part} is none of dense, sparse and search").into()),
        }
    }
    Ok(())
}

/// The last result of `work`, and its least time in seconds. It runs twice or more, and for half a
/// second, unless one run takes over three seconds.
fn fastest<T>(mut work: impl FnMut() -> T) -> (T, f64) {
    let (start, mut least, mut runs): (Instant, f64, usize) = (Instant::now(), f64::INFINITY, 0);
    loop {
        let before: Instant = Instant::now();
        let result: T = std::hint::black_box(work());
        (least, runs) = (least.min(before.elapsed().as_secs_f64()), runs + 1);
        if least > 3.0 || runs > 1 && (runs >= 200 || start.elapsed().as_secs_f64() > 0.5) {
            return (result, least);
        }
    }
}

fn print_row(work: &str, peer: &str, theirs: f64, ours: f64) {
    println!(
        "{work:<44} {peer:<11} {:>9.2} ms   starshift {:>8.2} ms   {:>6.2} times as fast",
        theirs * 1e3,
        ours * 1e3,
        theirs / ours
    );
}
