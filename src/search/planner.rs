//! Choosing engines. Each cheap one runs under a budget of counted work and hands on what it has
//! settled. The last is scaling, and every budget is within a constant of scaling's own bound.

use super::candidates::{RESIDUE_COST, sumset_cost};
use super::direct::Direct;
use super::filter::{Filter, dense_cost, search_dense};
use super::folded::{Folded, certify_cost};
use super::problem::{Ending, Problem, Sink};
use super::scaling;
use crate::convolution::key::Key;
use crate::convolution::options::Engine;
use crate::convolution::run::Run;
use crate::convolution::sorted::spread;
use crate::convolution::tuning::{PAIR_COST, Tuning, probe_cost};
use crate::error::Result;

/// The most candidates that a forecast looks at.
const MAX_SAMPLES: usize = 128;
/// A sampled candidate is probed until this many points have landed...
const SAMPLE_HITS: usize = 32;
/// ...or this many have missed.
const SAMPLE_MISSES: usize = 6;

pub(super) fn search<K: Key>(problem: &Problem<K>, engine: Engine, run: &Run, sink: Sink<K>) -> Result<()> {
    let mut from = K::default();
    if engine == Engine::Scaling {
        return scaling::search(problem, from, None, run, sink);
    }
    let (direct, tuning) = (Direct::new(problem, run), &run.options.tuning);
    let dense = dense_cost(problem, run).map(|cost| tuning.algebra(cost));
    let least_fold = tuning.algebra(certify_cost(problem, problem.size()));
    // A dense product stands in for folding if it is no dearer. The direct engine has no other.
    let dense =
        dense.filter(|&cost| cost <= if engine == Engine::Direct { 4 * least_fold } else { least_fold });

    if engine != Engine::Folded {
        let budget = match (engine, dense) {
            (Engine::Direct, None) => Some(u64::MAX),
            _ => direct_budget(problem, &direct, dense, run),
        };
        if let Some(budget) = budget {
            let Ending::OpenFrom(sum) = direct.search(from, None, budget, sink)? else { return Ok(()) };
            from = sum;
        }
    }
    if dense.is_some() {
        return search_dense(problem, from, run, sink);
    }
    match (Folded { problem, direct: &direct, may_probe: engine == Engine::Auto, run }).search(from, sink)? {
        Ending::Finished => Ok(()),
        Ending::OpenFrom(sum) => scaling::search(problem, sum, Some(&direct), run, sink),
    }
}

/// The work that the direct engine may do, or `None` if a sample says that it is the slower choice.
fn direct_budget<K: Key>(
    problem: &Problem<K>,
    direct: &Direct<K>,
    dense: Option<u64>,
    run: &Run,
) -> Option<u64> {
    let tuning = &run.options.tuning;
    let filter = Filter::modulus_for(problem).map(|modulus| tuning.algebra(Filter::cost(modulus)));
    let at_worst =
        (problem.scene.len() as u64 * problem.pattern.len() as u64).saturating_mul(probe_cost::<K>());
    let least_fold = tuning.algebra(certify_cost(problem, problem.size()));
    if at_worst <= dense.unwrap_or(least_fold) {
        return Some(u64::MAX);
    }
    let Forecast { screening, matches, gaps } = Forecast::new(problem, direct);
    let sweeping = (direct.pairs() * PAIR_COST) as f64;
    let confirming =
        matches * ((problem.pattern.len() - direct.anchors.len()) as u64 * probe_cost::<K>()) as f64;
    // Where many pairs share each match, the input is repetitive, and the matches share their gaps too.
    let repetitive = matches * (tuning.pairs_per_sum as f64) < direct.pairs() as f64;
    let gaps = if repetitive { gaps.min(4.0 * matches) } else { gaps };
    let certifying =
        tuning.algebra(certify_cost(problem, problem.size().saturating_add(gaps as usize))) as f64;
    let by_residue =
        filter.map_or(f64::INFINITY, |_| matches * (direct.anchors.len() as u64 * RESIDUE_COST) as f64);
    let by_sumset = if repetitive { sumset_cost(problem, run) as f64 } else { f64::INFINITY };
    let listing = filter.unwrap_or(0) as f64 + by_residue.min(by_sumset);
    let rival =
        dense.map_or(listing.min(sweeping + screening) + confirming.min(certifying), |cost| cost as f64);
    let chosen = sweeping + screening + confirming <= 1.01 * rival;
    run.report("planner", || {
        let (own, rival) = (sweeping + screening + confirming, rival);
        format!("about {matches:.0} matches; work of about {own:.0} directly, and {rival:.0} by products")
    });
    // The forecast may be wrong, so the budget is capped by what the paper's bound allows for sure.
    let ceiling = (sweeping + least_fold as f64) * 64.0;
    chosen.then(|| dense.map_or((2.0 * sweeping + certifying).min(ceiling) as u64, |cost| cost + 1))
}

/// What a sample of the anchors' candidates says of all of them.
#[derive(Default)]
struct Forecast {
    /// The work of probing the false candidates until they fail.
    screening: f64,
    matches: f64,
    /// The points that the matches miss, all together.
    gaps: f64,
}

impl Forecast {
    fn new<K: Key>(problem: &Problem<K>, direct: &Direct<K>) -> Self {
        let (anchors, points) = (direct.anchors.len(), problem.pattern.len());
        let samples = (problem.scene.len() / 256).clamp(8, MAX_SAMPLES);
        let tolerated = problem.mismatches as f64 / problem.total_weight as f64;
        let mut forecast = Self::default();
        for sample in 0..samples {
            let sum =
                problem.scene[spread(sample, 0, problem.scene.len())].plus(direct.anchors[sample % anchors]);
            let (mut hits, mut misses) = (0, 0);
            for depth in (0..points).filter(|&depth| depth != sample % anchors) {
                *(if problem.lands(sum, problem.point(depth).0) { &mut hits } else { &mut misses }) += 1;
                if hits == SAMPLE_HITS || misses == SAMPLE_MISSES {
                    break;
                }
            }
            let miss_rate =
                misses as f64 / (hits + misses).max(1) as f64 * (points - 1) as f64 / points as f64;
            // A candidate is met once for each anchor that lands, so a sample stands for fewer of them.
            let share =
                direct.pairs() as f64 / samples as f64 / (1.0 + (anchors - 1) as f64 * (1.0 - miss_rate));
            if miss_rate <= tolerated {
                forecast.matches += share;
                forecast.gaps += share * miss_rate * points as f64;
            } else {
                let depth =
                    ((problem.anchors as f64 / miss_rate).min(points as f64) + 1.0 - anchors as f64).max(0.0);
                forecast.screening += share * depth * probe_cost::<K>() as f64;
            }
        }
        forecast
    }
}
