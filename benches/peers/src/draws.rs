//! Typical figures. How well a lattice folds depends on its steps, so these races draw the steps several times.

use starshift::convolution::PartialConvolution;
use starshift::field::Ntt63;
use starshift::{Engine, Options, poly};

use crate::baselines::monte_carlo;
use crate::measure::{Outcome, fastest, least_and_median};
use crate::workloads::{WORKLOADS, elements, find, words};

const DRAWS: u64 = 7;
const POINTS: usize = 1_000_000;

/// The median and the greatest of some figures.
fn summary(figures: impl Iterator<Item = f64>) -> String {
    let (least, median) = least_and_median(figures.map(|figure| -figure));
    format!("{:.2} (worst {:.2})", -median, -least)
}

/// Searches a million points for certain, on one thread and on two, and by Monte Carlo.
pub fn race(names: &[String]) -> Outcome {
    let two_threads = rayon::ThreadPoolBuilder::new().num_threads(2).build()?;
    let is_chosen =
        |name: &str| names.is_empty() && name != "dense" || names.iter().any(|chosen| chosen == name);
    for (name, workload) in WORKLOADS.into_iter().filter(|(name, _)| is_chosen(name)) {
        let (mut times, mut ratios, mut wrong) = (Vec::new(), Vec::new(), 0);
        for draw in 1..=DRAWS {
            let search = workload(POINTS, draw);
            let (want, alone) = fastest(|| find(&search, Engine::Auto));
            let (again, shared) = two_threads.install(|| fastest(|| find(&search, Engine::Auto)));
            let want = want?;
            assert!(again? == want, "two threads disagree with one");
            times.push((alone, shared));
            print!("  {name}, draw {draw}: {:.0} ms, on two threads {:.0} ms", 1e3 * alone, 1e3 * shared);
            if (search.dimensions, search.mismatches) == (1, 0) {
                let (got, theirs) = fastest(|| monte_carlo(&search));
                assert!(
                    want.iter().all(|shift| got.binary_search(shift).is_ok()),
                    "Monte Carlo lost a shift"
                );
                print!(", Monte Carlo {:.0} ms with {} false shifts", 1e3 * theirs, got.len() - want.len());
                wrong += usize::from(got != want);
                ratios.push(alone / theirs);
            }
            println!();
        }
        let (least, median) = least_and_median(times.iter().map(|(alone, shared)| alone / shared));
        print!(
            "{name}: {} s; two threads {median:.2} times as fast (worst {least:.2})",
            summary(times.iter().map(|time| time.0))
        );
        if !ratios.is_empty() {
            print!(
                "; {} times Monte Carlo, which is wrong in {wrong} of {DRAWS}",
                summary(ratios.into_iter())
            );
        }
        println!();
    }
    Ok(())
}

/// A partial convolution of squares of a lattice, from scratch and prepared, in dense products of as many terms as it has sums.
pub fn partial() -> Outcome {
    for side in [292, 480] {
        let mut ratios = Vec::new();
        for draw in 1..=DRAWS {
            let steps = Vec::from_iter(words(draw).take(2).map(|word| i128::from(word >> 15)));
            let square = |side: i128| {
                Vec::from_iter((0..side * side).map(|cell| cell / side * steps[0] + cell % side * steps[1]))
            };
            let (a, wanted) = (square(2 * side - 1), square(side));
            let b = Vec::from_iter(wanted.iter().map(|index| -index));
            let (x, y) = (elements::<Ntt63>(a.len(), 1), elements(b.len(), 2));
            let prepare = || PartialConvolution::new(&a, &b, &wanted, &Options::new());
            let (prepared, dense) = (prepare()?, fastest(|| poly::product(&x, &x)).1);
            let (first, whole) = fastest(|| prepare()?.evaluate(&x, &y));
            let (second, evaluation) = fastest(|| prepared.evaluate(&x, &y));
            assert!(first? == second?);
            ratios.push((whole / dense, evaluation / dense));
        }
        let [whole, prepared] =
            [summary(ratios.iter().map(|ratio| ratio.0)), summary(ratios.iter().map(|ratio| ratio.1))];
        println!("{} sums: {whole} dense products from scratch, {prepared} prepared", (2 * side - 1).pow(2));
    }
    Ok(())
}
