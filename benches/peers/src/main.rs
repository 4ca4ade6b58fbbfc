//! Races starshift against its peers on one thread, checks that results agree, and prints the ratios.

mod algebra;
mod baselines;
mod flint;
mod flint_polynomials;
mod measure;
mod methods;
mod plot;
mod polynomials;
mod search;
#[path = "../../workloads/mod.rs"]
mod workloads;

use std::process::Command;

use starshift::field::Backend;

use measure::Outcome;

fn main() -> Outcome {
    rayon::ThreadPoolBuilder::new().num_threads(1).use_current_thread().build_global()?;
    let mut parts: Vec<_> = std::env::args().skip(1).collect();
    if parts.is_empty() {
        parts = ["dense", "polynomials", "sparse", "search"].map(str::to_owned).to_vec();
    }
    for part in parts {
        match part.as_str() {
            "dense" => {
                algebra::dense()?;
                // The back end is chosen once per process, so timing AVX2 as well takes a second one.
                let has_avx2 =
                    Backend::available().iter().skip(1).any(|backend| backend.to_string() == "avx2");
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
            "polynomials" => polynomials::race()?,
            "sparse" => algebra::sparse()?,
            "search" => search::race()?,
            _ => return Err(format!("{part} is none of dense, polynomials, sparse and search").into()),
        }
    }
    Ok(())
}
