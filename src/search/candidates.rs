//! Listing the folded engine's first candidates, by whichever of three ways is cheapest.

use std::ops::ControlFlow;

use super::direct::{Admit, Direct};
use super::filter::Filter;
use super::problem::{Candidate, Problem};
use crate::circuit::NOWHERE;
use crate::convolution::key::Key;
use crate::convolution::run::Run;
use crate::convolution::sorted::{by_key, sort_by};
use crate::convolution::sumset::{Outcome, Summands};
use crate::convolution::sweep::{Window, merge_repeats};
use crate::error::Result;

/// Following one residue to the scene for one anchor, in units of counted work.
pub(super) const RESIDUE_COST: u64 = 24;

/// Every candidate from `from` on that the `filter` admits, ascending, or `None` if there are more than
/// `limit`. What they miss among the anchors may be left uncounted.
pub(super) fn list<K: Key>(
    problem: &Problem<K>,
    direct: &Direct<K>,
    filter: Option<&Filter>,
    from: K,
    limit: usize,
    run: &Run,
) -> Result<Option<Vec<Candidate<K>>>> {
    let sweep_cost: u64 = direct.pairs() * crate::convolution::tuning::PAIR_COST;
    if let Some(filter) = filter
        .filter(|filter: &&Filter| (filter.count() * direct.anchors.len()) as u64 * RESIDUE_COST < sweep_cost)
    {
        return by_residue(problem, direct, filter, from, limit, run);
    }
    let admits = |sum: K| -> bool { filter.is_none_or(|filter: &Filter| filter.admits(sum)) };
    if let Some(sums) = by_sumset(problem, direct, limit, run)? {
        return Ok(Some(
            sums.into_iter().filter(|&sum: &K| sum >= from && admits(sum)).map(|sum: K| (sum, 0)).collect(),
        ));
    }
    let admit: Admit<K> = filter.map(|_| &admits as _);
    let mut all: Vec<Candidate<K>> = Vec::with_capacity(problem.scene.len());
    let collect = |_: &Window<K>, candidates: Vec<Candidate<K>>| -> Result<ControlFlow<()>> {
        all.extend(candidates);
        run.reserve(all.len(), 2 * size_of::<Candidate<K>>())?;
        Ok(if all.len() > limit { ControlFlow::Break(()) } else { ControlFlow::Continue(()) })
    };
    let ending: ControlFlow<()> =
        direct.sweep(from)?.run(|window: &Window<K>| direct.candidates(window, admit), collect)?;
    Ok(ending.is_continue().then_some(all))
}

/// The sums of the anchors and the scene, if so many coincide that folding finds them faster than a sweep.
fn by_sumset<K: Key>(
    problem: &Problem<K>,
    direct: &Direct<K>,
    limit: usize,
    run: &Run,
) -> Result<Option<Vec<K>>> {
    let most_sums: u64 = direct.pairs() / run.options.tuning.pairs_per_sum.max(1);
    if most_sums <= problem.scene.len() as u64 {
        return Ok(None);
    }
    let mut anchors: Vec<(K, u128)> =
        (0..direct.anchors.len()).map(|depth: usize| problem.point(depth)).collect();
    sort_by(&mut anchors, by_key);
    let anchors: Vec<K> = anchors.into_iter().map(|(key, _): (K, u128)| key).collect();
    let summands: Summands<K> = Summands::new([&problem.scene, &anchors], limit.min(most_sums as usize));
    if summands.expected > summands.limit {
        return Ok(None);
    }
    Ok(if let Outcome::Found(sumset) = summands.by_folds(run)? { Some(sumset.sums) } else { None })
}

/// For each of a few admitted residues and each anchor, the scene points that complete them.
fn by_residue<K: Key>(
    problem: &Problem<K>,
    direct: &Direct<K>,
    filter: &Filter,
    from: K,
    limit: usize,
    run: &Run,
) -> Result<Option<Vec<Candidate<K>>>> {
    let modulus: usize = filter.fold.modulus;
    // The scene points of each residue form a linked list.
    let mut first: Vec<u32> = vec![NOWHERE; modulus];
    let link =
        |(point, &key): (u32, &K)| -> u32 { std::mem::replace(&mut first[filter.fold.residue(key)], point) };
    let next: Vec<u32> = (0..).zip(problem.scene.iter()).map(link).collect();
    let anchor_residues: Vec<u32> = filter.fold.residues(&direct.anchors);
    let (mut all, mut visited): (Vec<Candidate<K>>, u64) = (Vec::new(), 0);
    for residue in (0..modulus).filter(|&residue: &usize| filter.admits_residue(residue)) {
        let mut totals: Vec<(K, u128)> = Vec::new();
        for (depth, &offset) in anchor_residues.iter().enumerate() {
            let (key, weight): (K, u128) = problem.point(depth);
            let mut point: u32 = first[(residue + modulus - offset as usize) % modulus];
            while point != NOWHERE {
                totals.push((problem.scene[point as usize].plus(key), weight));
                point = next[point as usize];
            }
        }
        visited += totals.len() as u64;
        run.charge((totals.len() + anchor_residues.len()) as u64 * RESIDUE_COST / 2)?;

        merge_repeats(&mut totals);
        all.extend(
            direct.within_allowance(totals).into_iter().filter(|(sum, _): &Candidate<K>| *sum >= from),
        );
        if all.len() > limit {
            return Ok(None);
        }
    }
    run.report("candidates", || format!("{} from {visited} pairs in the residues that pass", all.len()));
    sort_by(&mut all, by_key);
    Ok(Some(all))
}
