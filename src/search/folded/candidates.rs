//! Listing the folded engine's first candidates, by whichever of three ways is cheapest.

use std::ops::ControlFlow;

use super::filter::Filter;
use super::strays::{core_anchors, most_matched, split_scene};
use crate::circuit::NOWHERE;
use crate::convolution::sumset::{Summands, Sumset};
use crate::index::{Key, Window, by_key, merge_repeats, sort_by};
use crate::runtime::{Attempt, GiveUp, split_stop};
use crate::search::cost;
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
    let (problem, sweep_cost) = (prober.problem, cost::sweep(prober.pairs()));
    let residue_cost =
        filter.map_or(u64::MAX, |filter| (filter.count() * prober.anchors.len()) as u64 * cost::RESIDUE);
    let admits = |sum| filter.is_none_or(|filter| filter.admits(sum));
    if sweep_cost.min(residue_cost).min(ceiling) > cost::listing_by_sumset(problem)
        && let Ok(sums) = split_stop(by_sumset(prober.problem, limit))?
    {
        return Ok(sums.into_iter().filter(|&sum| sum >= from && admits(sum)).map(|sum| (sum, 0)).collect());
    }
    if sweep_cost.min(residue_cost) > ceiling {
        return Err(GiveUp::OverBudget.into());
    }
    if let Some(filter) = filter.filter(|_| residue_cost < sweep_cost) {
        return by_residue(prober, filter, from, limit);
    }
    let admit = filter.map(|_| &admits as _);
    let mut all = Vec::with_capacity(prober.problem.scene.len());
    let list = |window: &Window<K>| prober.candidates(window, admit);
    let ending = prober.sweep(from)?.process(list, |_, candidates| {
        all.extend(candidates);
        problem.context.reserve(all.len(), 2 * size_of::<Candidate<K>>())?;
        Ok(if all.len() > limit { ControlFlow::Break(()) } else { ControlFlow::Continue(()) })
    })?;
    if ending.is_break() { Err(GiveUp::TooMany.into()) } else { Ok(all) }
}

/// The sums of anchors and scene points, if so many coincide that folding finds them faster than a sweep.
///
/// Each stray point would add a sum for every anchor, so strays are left out. One correlation bounds the
/// weight that any placement matches among them, and that much more weight is taken as anchors.
fn by_sumset<K: Key>(problem: &Problem<K>, limit: usize) -> Attempt<Vec<K>> {
    let [core, strays] = split_scene(problem)?;
    let unseen = problem.mismatches + if strays.is_empty() { 0 } else { most_matched(problem, &strays)? };
    if core.is_empty() || unseen >= problem.total_weight {
        return Err(GiveUp::TooMany.into());
    }
    let mut anchors = core_anchors(problem, unseen);
    sort_by(&mut anchors, Ord::cmp);
    let summands = Summands::new([&core, &anchors], limit);
    if summands.expected > limit {
        return Err(GiveUp::TooMany.into());
    }
    let Sumset { sums, .. } = summands.by_folds(problem.context)?;
    problem.context.report("candidates", || {
        format!("{} sums of {} anchors and all but {} stray points", sums.len(), anchors.len(), strays.len())
    });
    Ok(sums)
}

/// For each of a few admitted residues and each anchor, the scene points that complete them.
fn by_residue<K: Key>(
    prober: &Prober<K>,
    filter: &Filter,
    from: K,
    limit: usize,
) -> Attempt<Vec<Candidate<K>>> {
    let (problem, modulus) = (prober.problem, filter.fold.modulus);
    // The scene points of each residue form a linked list.
    let mut first = vec![NOWHERE; modulus];
    let link = |(point, &key)| std::mem::replace(&mut first[filter.fold.residue(key)], point);
    let next: Vec<_> = (0..).zip(problem.scene.iter()).map(link).collect();
    let anchor_residues = filter.fold.residues(&prober.anchors);
    let (mut all, mut visited) = (Vec::new(), 0);
    for residue in (0..modulus).filter(|&residue| filter.admits_residue(residue)) {
        let mut totals = Vec::new();
        for (depth, &offset) in anchor_residues.iter().enumerate() {
            let (key, weight) = problem.point(depth);
            let mut point = first[(residue + modulus - offset as usize) % modulus];
            while point != NOWHERE {
                totals.push((problem.scene[point as usize].plus(key), weight));
                point = next[point as usize];
            }
        }
        visited += totals.len() as u64;
        problem.context.charge((totals.len() + anchor_residues.len()) as u64 * cost::RESIDUE / 2)?;

        merge_repeats(&mut totals);
        all.extend(prober.within_allowance(totals).into_iter().filter(|(sum, _)| *sum >= from));
        if all.len() > limit {
            return Err(GiveUp::TooMany.into());
        }
    }
    problem
        .context
        .report("candidates", || format!("{} from {visited} pairs in the residues that pass", all.len()));
    sort_by(&mut all, by_key);
    Ok(all)
}
