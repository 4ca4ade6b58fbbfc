//! Listing the candidates without a filter, when no point may be missing.
//!
//! On a lattice the candidates that pass a few probes fill a box, and the false ones are layers on its faces. The first and the
//! last candidate are opposite corners of that box. So probing where those two fail, until they hold, leaves only matches. On other
//! input the list may keep false candidates, which costs time only.

use crate::index::{Cursor, Key, spread};
use crate::kernel::map_all;
use crate::runtime::{Result, join, worth_sharing};
use crate::search::cost;
use crate::search::problem::Problem;

/// The candidates that must hold besides the first and the last. They show up a scene with vacancies.
const SAMPLES: usize = 4;
/// The points at either end of the pattern that are tried first. On a lattice they stick out the furthest.
const END_POINTS: usize = 64;

/// Ascending sums from `from` on, among which are all the matches. Also whether all those that were checked are matches, before
/// the probes had taken more work than `budget`.
pub(super) fn list<K: Key>(problem: &Problem<K>, from: K, budget: u64) -> Result<(Vec<K>, bool)> {
    let (anchor, mut work) = (problem.pattern[0], 0);
    let points = &problem.scene[problem.scene.partition_point(|key| key.plus(anchor) < from)..];
    let _sums = problem.context.hold(points.len(), size_of::<K>())?;
    let mut sums = map_all(points, |key| key.plus(anchor));
    let mut sample = 0;
    while sample < 2 + SAMPLES && !sums.is_empty() {
        let place = [0, sums.len() - 1].get(sample).copied().unwrap_or_else(|| spread(sample, 0, sums.len()));
        let Some(key) = missed_point(problem, sums[place], &mut work)? else {
            sample += 1;
            continue;
        };
        let probing = cost::probes(problem, sums.len() as u64);
        work += probing;
        if work > budget {
            break;
        }
        problem.context.charge(probing)?;
        let kept = keep_landing(&mut sums, key, problem.scene);
        sums.truncate(kept);
    }
    sums.shrink_to_fit();
    problem
        .context
        .report("probes", || format!("{} candidates, {} after probes at the ends", points.len(), sums.len()));
    let seem_true = sample == 2 + SAMPLES || sums.is_empty();
    Ok((sums, seem_true))
}

/// A pattern key that `sum` puts on no scene point. A scan of the whole pattern is added to the `work`.
fn missed_point<K: Key>(problem: &Problem<K>, sum: K, work: &mut u64) -> Result<Option<K>> {
    let pattern = &problem.pattern;
    let mut ends =
        pattern.iter().rev().zip(pattern).take(END_POINTS).flat_map(|(&last, &first)| [last, first]);
    if let Some(key) = ends.find(|&key| !problem.lands(sum, key)) {
        return Ok(Some(key));
    }
    let scanning = cost::probes(problem, pattern.len() as u64);
    *work += scanning;
    problem.context.charge(scanning)?;
    let search = |keys: &[K]| {
        let mut scene = Cursor::new(problem.scene);
        keys.iter().rev().copied().find(|&key| scene.find_difference(sum, key).is_none())
    };
    let (low, high) = pattern.split_at(pattern.len() / 2);
    let (low, high) = join(pattern.len(), || search(low), || search(high));
    Ok(low.or(high))
}

/// Moves the ascending `sums` that put `key` on the `scene` to the front, and returns their number.
fn keep_landing<K: Key>(sums: &mut [K], key: K, scene: &[K]) -> usize {
    if worth_sharing(sums.len()) {
        let middle = sums.len() / 2;
        let (low, high) = sums.split_at_mut(middle);
        let kept = join(usize::MAX, || keep_landing(low, key, scene), || keep_landing(high, key, scene));
        sums.copy_within(middle..middle + kept.1, kept.0);
        return kept.0 + kept.1;
    }
    let (mut scene, mut kept) = (Cursor::new(scene), 0);
    for next in 0..sums.len() {
        sums[kept] = sums[next];
        kept += usize::from(scene.find_difference(sums[next], key).is_some());
    }
    kept
}
