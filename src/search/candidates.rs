//! Listing the folded engine's first candidates, by whichever of three ways is cheapest.

use std::ops::ControlFlow;

use super::direct::{Admit, Direct};
use super::filter::{Filter, most_matched};
use super::folded::certify_cost;
use super::problem::{Candidate, Problem};
use crate::circuit::NOWHERE;
use crate::convolution::key::Key;
use crate::convolution::run::Run;
use crate::convolution::sorted::{Cursor, by_key, sort_by, spread};
use crate::convolution::sumset::{Outcome, Summands, Sumset};
use crate::convolution::sweep::{Window, merge_repeats};
use crate::convolution::tuning::{PAIR_COST, probe_cost};
use crate::error::Result;

/// Steps between pattern points by which strays are told from the rest of the scene.
const SAMPLED_STEPS: usize = 8;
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
    let sweep_cost = direct.pairs() * PAIR_COST;
    let residue_cost =
        filter.map_or(u64::MAX, |filter| (filter.count() * direct.anchors.len()) as u64 * RESIDUE_COST);
    let admits = |sum| filter.is_none_or(|filter| filter.admits(sum));
    if sweep_cost.min(residue_cost) > sumset_cost(problem, run)
        && let Some(sums) = by_sumset(problem, limit, run)?
    {
        return Ok(Some(
            sums.into_iter().filter(|&sum| sum >= from && admits(sum)).map(|sum| (sum, 0)).collect(),
        ));
    }
    if let Some(filter) = filter.filter(|_| residue_cost < sweep_cost) {
        return by_residue(problem, direct, filter, from, limit, run);
    }
    let admit = filter.map(|_| &admits as _);
    let mut all = Vec::with_capacity(problem.scene.len());
    let collect = |_: &Window<K>, candidates| {
        all.extend(candidates);
        run.reserve(all.len(), 2 * size_of::<Candidate<K>>())?;
        Ok(if all.len() > limit { ControlFlow::Break(()) } else { ControlFlow::Continue(()) })
    };
    let ending = direct.sweep(from)?.run(|window| direct.candidates(window, admit), collect)?;
    Ok(ending.is_continue().then_some(all))
}

/// The work of listing by a sumset, if that succeeds.
pub(super) fn sumset_cost<K: Key>(problem: &Problem<K>, run: &Run) -> u64 {
    run.options.tuning.algebra(certify_cost(problem, 2 * problem.size()))
}

/// The sums of anchors and scene points, if so many coincide that folding finds them faster than a sweep.
///
/// Each stray point would add a sum for every anchor, so strays are left out. One correlation bounds the
/// weight that any placement matches among them, and that much more weight is taken as anchors.
fn by_sumset<K: Key>(problem: &Problem<K>, limit: usize, run: &Run) -> Result<Option<Vec<K>>> {
    let [core, strays] = split_off_strays(problem, run)?;
    let unseen =
        problem.mismatches + if strays.is_empty() { 0 } else { most_matched(problem, &strays, run)? };
    if core.is_empty() || unseen >= problem.total_weight {
        return Ok(None);
    }
    let mut anchors: Vec<_> =
        (0..problem.points_to_reach(unseen + 1)).map(|depth| problem.point(depth)).collect();
    sort_by(&mut anchors, by_key);
    let anchors: Vec<_> = anchors.into_iter().map(|(key, _)| key).collect();
    let summands = Summands::new([&core, &anchors], limit);
    let outcome = if summands.expected > limit { Outcome::TooMany } else { summands.by_folds(run)? };
    let Outcome::Found(Sumset { sums, .. }) = outcome else { return Ok(None) };
    run.report("candidates", || {
        format!("{} sums of {} anchors and all but {} stray points", sums.len(), anchors.len(), strays.len())
    });
    Ok(Some(sums))
}

/// The scene points that have another one a sampled step of the pattern away, and the rest.
fn split_off_strays<K: Key>(problem: &Problem<K>, run: &Run) -> Result<[Vec<K>; 2]> {
    let (scene, pattern) = (&problem.scene, &problem.pattern);
    let mut linked = vec![false; scene.len()];
    for sample in 0..SAMPLED_STEPS {
        let ends = [0, 1].map(|stream| pattern[spread(sample, stream, pattern.len())]);
        let (step, mut cursor) = (ends[0].max(ends[1]).minus(ends[0].min(ends[1])), Cursor::new(scene));
        for (point, key) in scene.iter().enumerate() {
            if let Some(other) = cursor.find(key.plus(step)).filter(|&other| other != point) {
                (linked[point], linked[other]) = (true, true);
            }
        }
        run.charge(scene.len() as u64 * probe_cost::<K>())?;
    }
    Ok([true, false].map(|wanted| {
        scene.iter().zip(&linked).filter_map(|(&key, &linked)| (linked == wanted).then_some(key)).collect()
    }))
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
    let modulus = filter.fold.modulus;
    // The scene points of each residue form a linked list.
    let mut first = vec![NOWHERE; modulus];
    let link = |(point, &key)| std::mem::replace(&mut first[filter.fold.residue(key)], point);
    let next: Vec<_> = (0..).zip(problem.scene.iter()).map(link).collect();
    let anchor_residues = filter.fold.residues(&direct.anchors);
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
        run.charge((totals.len() + anchor_residues.len()) as u64 * RESIDUE_COST / 2)?;

        merge_repeats(&mut totals);
        all.extend(direct.within_allowance(totals).into_iter().filter(|(sum, _)| *sum >= from));
        if all.len() > limit {
            return Ok(None);
        }
    }
    run.report("candidates", || format!("{} from {visited} pairs in the residues that pass", all.len()));
    sort_by(&mut all, by_key);
    Ok(Some(all))
}
