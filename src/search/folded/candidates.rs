//! Listing the folded engine's first candidates, by whichever of three ways is cheapest.

use std::ops::ControlFlow;

use super::filter::Filter;
use super::residues;
use super::strays::{core_anchors, most_matched, split_scene};
use crate::convolution::sumset::{Summands, Sumset};
use crate::index::{Key, Window, sort_by};
use crate::runtime::{Attempt, GiveUp, split_stop};
use crate::search::cost::{self, IMPOSSIBLE};
use crate::search::direct::Prober;
use crate::search::problem::{Candidate, Problem};

/// Every candidate from `from` on that the `filter` admits, ascending, unless there are more than `limit`,
/// or listing them would take more work than `ceiling`. What they miss among the anchors may be left uncounted.
pub(super) fn list<K: Key>(
    prober: &Prober<K>,
    filter: Option<&Filter>,
    from: K,
    limit: usize,
    ceiling: u64,
) -> Attempt<Vec<Candidate<K>>> {
    let (problem, sweep_cost) = (prober.problem, cost::sweep(prober.problem, prober.pairs()));
    let lookups = |filter: &Filter| filter.count() as u64 * prober.anchors.len() as u64;
    let residue_cost = filter.map_or(IMPOSSIBLE, |filter| cost::by_residue(problem, lookups(filter)));
    let admits = |sum| filter.is_none_or(|filter| filter.admits(sum));
    let rival = sweep_cost.min(residue_cost).min(ceiling);
    if rival > cost::listing_by_sumset(problem)
        && let Ok(sums) = split_stop(by_sumset(problem, limit, rival))?
    {
        return Ok(sums.into_iter().filter(|&sum| sum >= from && admits(sum)).map(|sum| (sum, 0)).collect());
    }
    if sweep_cost.min(residue_cost) > ceiling {
        return Err(GiveUp::OverBudget.into());
    }
    if let Some(filter) = filter.filter(|_| residue_cost < sweep_cost) {
        return residues::list(prober, filter, from, limit);
    }
    let admit = filter.map(|_| &admits as _);
    let (mut all, mut held) = (Vec::new(), problem.context.memory.share());
    let list = |window: &Window<K>| prober.candidates(window, admit);
    let ending = prober.sweep(from)?.process(list, |_, candidates| {
        all.extend(candidates);
        held.resize(all.capacity(), size_of::<Candidate<K>>())?;
        Ok(if all.len() > limit { ControlFlow::Break(()) } else { ControlFlow::Continue(()) })
    })?;
    if ending.is_break() { Err(GiveUp::TooMany.into()) } else { Ok(all) }
}

/// The sums of anchors and scene points, if so many coincide that folding finds them for less than `budget`.
///
/// Each stray point would add a sum for every anchor, so strays are left out. One correlation bounds the
/// weight that any placement matches among them, and that much more weight is taken as anchors.
fn by_sumset<K: Key>(problem: &Problem<K>, limit: usize, budget: u64) -> Attempt<Vec<K>> {
    let _parts = problem.context.hold(problem.scene.len(), 2 * size_of::<K>())?;
    let [core, strays] = split_scene(problem)?;
    let unseen = problem.mismatches + if strays.is_empty() { 0 } else { most_matched(problem, &strays)? };
    if core.is_empty() || unseen >= problem.total_weight {
        return Err(GiveUp::TooMany.into());
    }
    let mut anchors = core_anchors(problem, unseen);
    sort_by(&mut anchors, Ord::cmp);
    let summands = Summands::new([&core, &anchors], limit);
    if summands.expected > limit || cost::certifying(problem, summands.expected) > budget {
        return Err(GiveUp::TooMany.into());
    }
    let Sumset { sums, .. } = summands.by_folds(problem.context)?;
    problem.context.report("candidates", || {
        format!("{} sums of {} anchors and all but {} stray points", sums.len(), anchors.len(), strays.len())
    });
    Ok(sums)
}
