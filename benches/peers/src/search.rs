//! Every method on every workload, from a hundred points to a million.

use starshift::Engine;

use crate::measure::{Outcome, fastest};
use crate::methods::{Curves, METHODS};
use crate::workloads::{Search, WORKLOADS, find};
use crate::{baselines, plot};

/// The engines behind the first four of [`METHODS`].
const ENGINES: [Engine; 4] = [Engine::Auto, Engine::Direct, Engine::Folded, Engine::Scaling];
/// A method leaves the race once its times so far point to more seconds than this at the next size.
const PATIENCE: f64 = 12.0;

pub fn race() -> Outcome {
    println!(
        "\n{:<8} {:>8}{}   auto/best  auto/MC",
        "ms",
        "points",
        METHODS.map(|name| format!("{name:>13}")).concat()
    );
    let mut plotted = Vec::new();
    for (name, workload) in WORKLOADS {
        let mut curves = Curves::default();
        for points in (2..=6).map(|exponent| 10usize.pow(exponent)) {
            let search = workload(points, 1);
            let want = find(&search, Engine::Auto)?;
            let seconds: [_; METHODS.len()] = std::array::from_fn(|method| {
                let applies = method < ENGINES.len() || (search.dimensions, search.mismatches) == (1, 0);
                let seconds =
                    (applies && in_time(&curves[method], points)).then(|| time(method, &search, &want))?;
                curves[method].push((points as f64, seconds));
                Some(seconds)
            });
            let ratio = |other: Option<f64>| {
                seconds[0].zip(other).map_or("-".to_owned(), |(auto, other)| format!("{:.2}", auto / other))
            };
            let cells = seconds
                .map(|seconds| {
                    seconds.map_or(format!("{:>13}", "-"), |seconds| format!("{:>13.3}", seconds * 1e3))
                })
                .concat();
            let best = seconds[1..ENGINES.len()].iter().flatten().copied().reduce(f64::min);
            println!("{name:<8} {points:>8}{cells}   {:>9}  {:>7}", ratio(best), ratio(seconds[4]));
        }
        if matches!(name, "scatter" | "lattice") {
            plotted.push((name, curves));
        }
    }
    plot::draw("search.svg", &plotted)?;
    println!("The plot is search.svg.");
    Ok(())
}

/// Whether a method that ran at the size before is likely to end in time at this one.
fn in_time(curve: &[(f64, f64)], points: usize) -> bool {
    match curve {
        [.., (_, before), (size, last)] => size * 10.0 == points as f64 && last * last / before <= PATIENCE,
        _ => true,
    }
}

fn time(method: usize, search: &Search, want: &[i128]) -> f64 {
    let (got, seconds) = fastest(|| match METHODS[method] {
        "Monte Carlo" => baselines::monte_carlo(search),
        "sorted sweep" => baselines::sorted_sweep(search),
        _ => find(search, ENGINES[method]).expect("the workload is valid"),
    });
    if METHODS[method] == "Monte Carlo" && got != want {
        assert!(want.iter().all(|shift| got.binary_search(shift).is_ok()), "Monte Carlo lost a shift");
        println!("Monte Carlo returns {} false shifts on the next row.", got.len() - want.len());
    } else {
        assert!(got == want, "{} disagrees with auto", METHODS[method]);
    }
    seconds
}
