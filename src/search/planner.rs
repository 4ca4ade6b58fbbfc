//! Choosing engines. Each cheap one runs under a budget of counted work and hands on what it has
//! settled. The last is a dense product or scaling, and every budget is within a constant of
//! scaling's own bound.

use super::cost::{self, IMPOSSIBLE};
use super::dense::Dense;
use super::direct::{Direct, Prober};
use super::engine::{Matches, SearchEngine};
use super::folded::Folded;
use super::forecast::Forecast;
use super::problem::Problem;
use super::scaling::Scaling;
use crate::index::Key;
use crate::options::Engine;
use crate::runtime::{Result, split_stop};

/// An engine, with the work at which it gives up.
#[derive(Clone, Copy)]
enum Step {
    /// Stops when it has spent the budget.
    Direct {
        budget: u64,
    },
    /// Stops before any stage that is dearer than the ceiling.
    Folded {
        ceiling: u64,
    },
    Dense,
    Scaling,
}

/// The engine that needs the least memory, and never gives up.
const DIRECT_TO_THE_END: Step = Step::Direct { budget: u64::MAX };

pub(super) fn search<K: Key>(problem: &Problem<K>, matches: &mut Matches<K>) -> Result<()> {
    let (prober, context) = (Prober::new(problem), problem.context);
    let outcome = follow(&plan(&prober), &prober, matches);
    context.or_leaner(context.strategy.search, outcome, || {
        let dense = short_dense(problem).map(|_| Step::Dense);
        follow(&[dense.unwrap_or(DIRECT_TO_THE_END)], &prober, matches)
    })
}

/// Tries the steps in turn.
fn follow<K: Key>(plan: &[Step], prober: &Prober<K>, matches: &mut Matches<K>) -> Result<()> {
    let (problem, engine) = (prober.problem, prober.problem.context.strategy.search);
    for &step in plan {
        let attempt = match step {
            Step::Direct { budget } => Direct { prober, admit: None, budget }.search(matches),
            Step::Folded { ceiling } => {
                Folded { prober, may_probe: engine == Engine::Auto, ceiling }.search(matches)
            }
            Step::Dense => Dense(problem).search(matches),
            Step::Scaling => {
                Scaling { problem, prober: (engine != Engine::Scaling).then_some(prober) }.search(matches)
            }
        };
        if split_stop(attempt)?.is_ok() {
            return Ok(());
        }
    }
    unreachable!("every plan ends in an engine that cannot give up")
}

fn plan<K: Key>(prober: &Prober<K>) -> Vec<Step> {
    let problem = prober.problem;
    match (problem.context.strategy.search, short_dense(problem)) {
        (Engine::Scaling, _) => vec![Step::Scaling],
        (Engine::Folded, Some(dense)) if dense <= least_fold(problem) => vec![Step::Dense],
        (Engine::Folded, _) => vec![Step::Folded { ceiling: IMPOSSIBLE }, Step::Scaling],
        (Engine::Direct, None) => vec![DIRECT_TO_THE_END],
        (Engine::Direct, Some(dense)) => by_forecast(prober, &|_| IMPOSSIBLE, (Step::Dense, dense)),
        (_, dense) => {
            let last = dense.map_or((Step::Scaling, IMPOSSIBLE), |dense| (Step::Dense, dense));
            by_forecast(prober, &|forecast| Folded::cost(prober, forecast), last)
        }
    }
}

/// The direct and the folded engine in the order of their forecasts, and then the `last` step. An engine is left
/// out if it cannot beat that.
fn by_forecast<K: Key>(
    prober: &Prober<K>,
    folding: &dyn Fn(&Forecast) -> u64,
    (last, last_cost): (Step, u64),
) -> Vec<Step> {
    let (problem, points) = (prober.problem, prober.problem.scene.len() as u64);
    let least_fold = least_fold(problem);
    let at_worst =
        cost::sweep(problem, prober.pairs()) + cost::probes(problem, points * problem.pattern.len() as u64);
    if at_worst <= least_fold.min(last_cost) {
        return vec![DIRECT_TO_THE_END];
    }
    let forecast = Forecast::new(prober);
    let directly = forecast.directly(prober);
    let folding = folding(&forecast);
    let by_products = folding.min(last_cost);
    problem.context.report("planner", || {
        let matches = forecast.matches;
        format!(
            "about {matches:.0} matches; work of about {directly} directly, and {by_products} by products"
        )
    });

    // The forecast may be wrong, so the budget is capped by what the paper's bound allows for sure.
    let bound = cost::CEILING * (cost::sweep(problem, points * problem.most_missed() as u64) + least_fold);
    let budget = (cost::OVERRUN * directly + least_fold).min(bound).min(last_cost.max(directly.min(bound)));
    let mut plan = Vec::new();
    if directly <= bound && directly as f64 <= cost::TIE * last_cost as f64 {
        if directly as f64 > cost::TIE * by_products as f64 {
            // Folding learns its true cost on the way, and yields if that turns out higher.
            plan.push(Step::Folded { ceiling: directly });
        }
        plan.push(Step::Direct { budget });
    }
    if folding < last_cost {
        plan.push(Step::Folded { ceiling: last_cost });
    }
    plan.push(last);
    plan
}

/// The cost of one dense product, if the span is short. It then bounds every other plan.
fn short_dense<K: Key>(problem: &Problem<K>) -> Option<u64> {
    Dense(problem).cost().filter(|&dense| dense <= cost::SHORT_SPAN * least_fold(problem))
}

/// What folding costs if matches cover the scene, and nothing else.
fn least_fold<K: Key>(problem: &Problem<K>) -> u64 {
    cost::certifying(problem, problem.size())
}
