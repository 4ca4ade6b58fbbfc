//! Choosing the few pattern points whose probes remove the most false candidates.

use crate::index::{Cursor, Key, spread};
use crate::runtime::Result;
use crate::search::cost;
use crate::search::problem::{Candidate, Problem};

/// The most points in a sample.
const MAX_POINTS: usize = 192;
/// The most candidates in a sample.
const MAX_CANDIDATES: usize = 1024;
/// A sample has one lookup for this much of the budget, of which it then takes about a sixteenth.
const BUDGET_PER_LOOKUP: u64 = 1500;
/// The most rejected candidates that are followed up, and the most points that are probed for them.
const FOLLOWED: usize = 16;

/// The depths, from `start` on, of points that remove all the candidates that a sample shows to
/// be false, or `None` if probing them would take more work than `budget`.
///
/// On a lattice these turn out to be the pattern's corners. A bad choice costs time only.
pub(super) fn choose<K: Key>(
    problem: &Problem<K>,
    candidates: &[Candidate<K>],
    start: usize,
    budget: u64,
) -> Option<Vec<usize>> {
    let size = (candidates.len().isqrt() / 4).clamp(8, MAX_POINTS);
    if 2 * problem.anchors > size {
        // So few points could not show a candidate to be false.
        return None;
    }
    let depths: Vec<_> = (start..problem.pattern.len()).take(size).collect();
    // For each false candidate of the sample: what it is known to miss, and which points it misses.
    let mut false_ones = Vec::new();
    let samples =
        ((budget / BUDGET_PER_LOOKUP) as usize / size).clamp(size, MAX_CANDIDATES).min(candidates.len());
    for sample in 0..samples {
        let (sum, missing) = candidates[spread(sample, 0, candidates.len())];
        let misses: Vec<_> =
            depths.iter().map(|&depth| !problem.lands(sum, problem.point(depth).0)).collect();
        let missed = depths.iter().zip(&misses).filter(|(_, missed)| **missed);
        let more: u128 = missed.map(|(&depth, _)| problem.point(depth).1).sum();
        if missing + more > problem.mismatches {
            false_ones.push((missing, misses));
        }
    }
    let true_ones = samples - false_ones.len();
    let (mut chosen, mut work) = (Vec::new(), 0);
    while !false_ones.is_empty() {
        work += cost::probes(
            problem,
            ((true_ones + false_ones.len()) * candidates.len().div_ceil(samples)) as u64,
        );
        if work > budget {
            return None;
        }
        let caught = |&point: &usize| false_ones.iter().filter(|(_, misses)| misses[point]).count();
        let best = (0..depths.len()).max_by_key(caught)?;
        false_ones.retain_mut(|(missing, misses)| {
            *missing += u128::from(std::mem::take(&mut misses[best])) * problem.point(depths[best]).1;
            *missing <= problem.mismatches
        });
        chosen.push(depths[best]);
    }
    Some(chosen)
}

/// Drops the `sums` that fail on the same points as a few of those that a filter has `rejected`.
///
/// A false candidate slips through a filter when what it misses shares residues with the scene. Its
/// neighbours seldom all do, and they show where to probe.
pub(super) fn follow_up<K: Key>(problem: &Problem<K>, rejected: &[K], sums: &mut Vec<K>) -> Result<()> {
    let fails = |sum, points: &[(K, u128)]| {
        let missed = points.iter().filter(|&&(key, _)| !problem.lands(sum, key));
        missed.map(|(_, weight)| weight).sum::<u128>() > problem.mismatches
    };
    let (mut groups, mut probed): (Vec<Vec<(K, u128)>>, usize) = (Vec::new(), 0);
    for sample in 0..FOLLOWED.min(rejected.len()) {
        let sum = rejected[spread(sample, 0, rejected.len())];
        if probed + problem.anchors > FOLLOWED || groups.iter().any(|group| fails(sum, group)) {
            continue;
        }
        let points = (0..problem.pattern.len().min(sums.len() / FOLLOWED)).map(|depth| problem.point(depth));
        let group: Vec<_> =
            points.filter(|&(key, _)| !problem.lands(sum, key)).take(problem.anchors).collect();
        probed += group.len();
        if fails(sum, &group) {
            problem.context.charge(cost::probes(problem, (sums.len() * group.len()) as u64))?;
            let mut cursors: Vec<_> = group.iter().map(|_| Cursor::new(problem.scene)).collect();
            sums.retain(|&sum| {
                let missed = group.iter().zip(&mut cursors).filter_map(|(&(key, weight), cursor)| {
                    cursor.find_difference(sum, key).is_none().then_some(weight)
                });
                missed.sum::<u128>() <= problem.mismatches
            });
            groups.push(group);
        }
    }
    Ok(())
}
