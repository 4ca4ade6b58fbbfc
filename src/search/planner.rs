//! Choosing engines. Each cheap one runs under a budget of counted work and hands on what it has
//! settled. The last is a dense product or scaling, and every budget is within a constant of
//! scaling's own bound.

use super::cost;
use super::dense::Dense;
use super::direct::{Direct, Prober};
use super::engine::{Matches, SearchEngine};
use super::folded::{Filter, Folded};
use super::forecast::Forecast;
use super::problem::Problem;
use super::scaling::Scaling;
use crate::index::Key;
use crate::options::Engine;
use crate::runtime::{Result, split_stop};

pub(super) fn search<K: Key>(problem: &Problem<K>, matches: &mut Matches<K>) -> Result<()> {
    let prober = Prober::new(problem);
    for engine in plan(&prober) {
        if split_stop(engine.search(matches))?.is_ok() {
            return Ok(());
        }
    }
    unreachable!("every plan ends in an engine that cannot give up")
}

/// The engines to try in turn.
fn plan<'a, K: Key>(prober: &'a Prober<K>) -> Vec<Box<dyn SearchEngine<K> + 'a>> {
    let (problem, engine) = (prober.problem, prober.problem.context.strategy.search);
    if engine == Engine::Scaling {
        return vec![Box::new(Scaling { problem, prober: None })];
    }
    // Where the span is short, one dense product bounds every other plan.
    let (dense, least_fold) = (Dense(problem), cost::certifying(problem, problem.size()));
    let acceptable = least_fold * if engine == Engine::Folded { 1 } else { cost::SHORT_SPAN };
    let dense_cost = dense.cost().filter(|&cost| cost <= acceptable);
    let folds = dense_cost.is_none_or(|cost| engine == Engine::Auto && cost > least_fold);
    let budget = match (engine, dense_cost) {
        (Engine::Folded, _) => None,
        (Engine::Direct, None) => Some(u64::MAX),
        _ => direct_budget(prober, dense_cost, folds, least_fold),
    };

    let mut plan: Vec<Box<dyn SearchEngine<K>>> = Vec::new();
    if let Some(budget) = budget {
        plan.push(Box::new(Direct { prober, admit: None, budget }));
    }
    if folds {
        let ceiling = dense_cost.unwrap_or(u64::MAX);
        plan.push(Box::new(Folded { prober, may_probe: engine == Engine::Auto, ceiling }));
    }
    plan.push(if dense_cost.is_some() {
        Box::new(dense)
    } else {
        Box::new(Scaling { problem, prober: Some(prober) })
    });
    plan
}

/// The work that the direct engine may do, or `None` if a sample says that it is the slower choice.
/// `dense` is the cost of a dense product if the plan ends in one. `folds` says whether folding comes before
/// that, and `least_fold` is the least that it costs.
fn direct_budget<K: Key>(
    prober: &Prober<K>,
    dense: Option<u64>,
    folds: bool,
    least_fold: u64,
) -> Option<u64> {
    let (problem, context, anchors) = (prober.problem, prober.problem.context, prober.anchors.len());
    let at_worst = cost::probes::<K>(problem.scene.len() as u64 * problem.pattern.len() as u64);
    if at_worst <= dense.filter(|_| !folds).unwrap_or(least_fold) {
        return Some(u64::MAX);
    }
    let Forecast { screening, matches, gaps } = Forecast::new(prober);
    let sweeping = cost::sweep(prober.pairs()) as f64;
    let confirming = matches * cost::probes::<K>((problem.pattern.len() - anchors) as u64) as f64;
    let directly = sweeping + screening + confirming;

    // Where many pairs share each match, the input is repetitive, and the matches share their gaps too.
    let repetitive = matches * (context.tuning.pairs_per_sum as f64) < prober.pairs() as f64;
    let gaps = if repetitive { gaps.min(cost::SHARED_GAPS * matches) } else { gaps };
    let certifying = cost::certifying(problem, problem.size().saturating_add(gaps as usize)) as f64;
    let filter = Filter::modulus_for(problem).map(|modulus| cost::filter(modulus, context));
    let by_residue = filter.map_or(f64::INFINITY, |_| matches * (anchors as u64 * cost::RESIDUE) as f64);
    let by_sumset = if repetitive { cost::listing_by_sumset(problem) as f64 } else { f64::INFINITY };
    let listing = (filter.unwrap_or(0) as f64 + by_residue.min(by_sumset)).min(sweeping + screening);
    let folding = if folds { listing + confirming.min(certifying) } else { f64::INFINITY };
    let by_products = folding.min(dense.map_or(f64::INFINITY, |cost| cost as f64));
    context.report("planner", || {
        format!("about {matches:.0} matches; work of about {directly:.0} directly, and {by_products:.0} by products")
    });

    // The forecast may be wrong, so the budget is capped by what the paper's bound allows for sure.
    let budget = (cost::OVERRUN * sweeping + certifying).min(cost::CEILING * (sweeping + least_fold as f64));
    let budget = if folds { budget as u64 } else { u64::MAX };
    (directly <= cost::TIE * by_products).then(|| dense.map_or(budget, |cost| budget.min(cost + 1)))
}
