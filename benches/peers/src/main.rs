//! Races starshift against its peers on one thread, checks that results agree, and prints the ratios.

mod algebra;
mod baselines;
mod draws;
mod flint;
mod flint_polynomials;
mod grid;
mod measure;
mod methods;
mod plot;
mod polynomials;
mod search;
mod series;
mod tfhe;
#[path = "../../workloads/mod.rs"]
mod workloads;

use measure::Outcome;

fn main() -> Outcome {
    rayon::ThreadPoolBuilder::new().num_threads(1).use_current_thread().build_global()?;
    let arguments: Vec<_> = std::env::args().skip(1).collect();
    match arguments.split_first().map(|(part, choices)| (part.as_str(), choices)) {
        Some(("dense", choices)) => grid::race(choices)?,
        Some(("ark", [])) => algebra::ark(),
        Some(("integers", [])) => algebra::integers()?,
        Some(("series", [])) => series::race()?,
        Some(("polynomials", [])) => polynomials::race()?,
        Some(("sparse", [])) => algebra::sparse()?,
        Some(("search", [])) => search::race()?,
        Some(("draws", names)) => draws::race(names)?,
        Some(("partial", [])) => draws::partial()?,
        Some(("tfhe", [])) => tfhe::race()?,
        _ => {
            return Err(
                "name one of dense, plonky3, tfhe, ark, polynomials, series, integers, sparse, search, draws and partial".into()
            );
        }
    }
    Ok(())
}
