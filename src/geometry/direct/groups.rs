//! Splits the pattern into compact groups, one of which misses no more than its share of the mismatches.
//!
//! This is the pigeonhole principle. If a set misses a weight of at most s, and s + 1 = (a + 1) + (b + 1),
//! then one part of it misses at most a or the other at most b. The pattern is split recursively in this way.
//! So for each placement that holds, there is a path from the root to a leaf on which every set misses at
//! most its share. A search can therefore start from the leaves, which are small and allow few mismatches.

use std::ops::Range;

use crate::geometry::problem::Problem;
use crate::geometry::spatial::{Vector, bounds, distance, largest, mean, widest};
use crate::index::StableSort;
use crate::runtime::Heuristic;

/// Under rigid motion, a group must match this many points more than the d that determine a pose. Smaller groups have
/// fewer ways to choose anchors, but leave more to branch and bound, which costs more beyond the plane. Margins:
/// `two_epochs`.
const CHECKS_IN_PLANE: usize = 1;
const CHECKS_IN_SPACE: usize = 2;

/// A part whose bounding box has a diagonal below this many tolerances constrains the rotation too weakly to be a
/// group. A margin: `constellation`.
const NARROWEST: f64 = 8.0;

/// How many points the anchors are chosen from, unless the group's share calls for more. Beyond the plane a poor anchor
/// is costly, and a larger pool offers better ones. Margins: `motif_in_space`.
const POOL_IN_PLANE: usize = 8;
const POOL_IN_SPACE: usize = 32;

/// Each half of a set is allowed more mismatches where the best row so far has its own. That is done in sets of at least
/// this many matches, and moves a share by at most this many standard
/// deviations. In smaller sets that would leave some leaves with far more to miss, which costs more: see the benchmark
/// `beads`. Margins.
const LEANING_MATCHES: f64 = 200.0;
const LEANING_DEVIATIONS: f64 = 3.0;

/// One set on the path from a leaf to the root: a range of [`Groups::order`], and its *share*, the weight
/// that may be missing from it.
#[derive(Clone, Debug)]
pub(super) struct Stage {
    pub(super) range: Range<usize>,
    pub(super) share: u128,
}

/// The points of nested stages from the innermost outward, each with the index of the first stage that
/// contains it.
pub(super) fn outward<'a>(order: &'a [u32], stages: &'a [Stage]) -> impl Iterator<Item = (u32, usize)> {
    (0..stages.len()).flat_map(move |stage| {
        let outer = &stages[stage].range;
        let inner = if stage == 0 { outer.end..outer.end } else { stages[stage - 1].range.clone() };
        let points = order[outer.start..inner.start].iter().chain(&order[inner.end..outer.end]);
        points.map(move |&point| (point, stage))
    })
}

/// A leaf of the split.
pub(super) struct Group {
    /// The leaf and then its ancestors, up to the whole pattern.
    pub(super) stages: Vec<Stage>,
    /// The points of the leaf that may become anchors, in the order in which they are tried as the first.
    /// These points weigh more than the leaf's share of the mismatches, so at least one is matched.
    pub(super) pool: Vec<u32>,
}

/// The recursive split of the pattern.
pub(super) struct Groups {
    /// The pattern's points, ordered so that every stage is a range.
    pub(super) order: Vec<u32>,
    pub(super) leaves: Vec<Group>,
    /// The whole pattern as a single stage, for a candidate region that belongs to no group.
    pub(super) whole: [Stage; 1],
}

impl Groups {
    /// The whole pattern, with no leaves.
    pub(super) fn none(problem: &Problem) -> Self {
        let whole = [Stage { range: 0..problem.pattern.len(), share: problem.mismatches }];
        Self { order: problem.pattern.indices().collect(), leaves: Vec::new(), whole }
    }

    /// Each leaf is sure to match `wanted` points, if the whole pattern is.
    pub(super) fn new(problem: &Problem, wanted: usize) -> Self {
        let mut groups = Self::none(problem);
        groups.split(problem, wanted, groups.whole[0].clone(), &mut Vec::new());
        groups
    }

    /// The fewest points of the whole pattern that a placement matches.
    pub(super) fn sure_matches(&self, problem: &Problem) -> usize {
        sure_matches(problem, &self.order, problem.mismatches)
    }

    /// Adds the leaves below `stage`, whose ancestors are `path`.
    fn split(&mut self, problem: &Problem, wanted: usize, mut stage: Stage, path: &mut Vec<Stage>) {
        let points = &mut self.order[stage.range.clone()];
        if points.iter().all(|&point| problem.weight(point) > stage.share) {
            stage.share = 0;
        }
        let parts = divide(problem, points, stage.share, wanted);
        path.push(stage.clone());
        if parts.is_empty() {
            let mut pool = pool(problem, points, stage.share, wanted);
            if stage.share == 0
                && problem.switches.applies(Heuristic::ShortestPair, problem.determining() == 2)
            {
                lead_with_shortest_pair(problem, &mut pool);
            }
            self.leaves.push(Group { stages: path.iter().rev().cloned().collect(), pool });
        }
        for Stage { range, share } in parts {
            let start = stage.range.start;
            self.split(problem, wanted, Stage { range: start + range.start..start + range.end, share }, path);
        }
        path.pop();
    }
}

/// How many points a group should be sure to match, if no filter asks for more.
pub(super) fn wanted_matches(problem: &Problem) -> usize {
    match problem.determining() {
        1 => 1,
        2 => 2 + CHECKS_IN_PLANE,
        dimensions => dimensions + CHECKS_IN_SPACE,
    }
}

fn pool_size(problem: &Problem) -> usize {
    match problem.determining() {
        1 => 1,
        2 => POOL_IN_PLANE,
        _ => POOL_IN_SPACE,
    }
}

fn corners(problem: &Problem, points: &[u32]) -> (Vector, Vector) {
    bounds(points.iter().map(|&point| problem.pattern.point(point)), problem.dimensions)
}

fn diagonal(problem: &Problem, points: &[u32]) -> f64 {
    let (low, high) = corners(problem, points);
    distance(&low, &high)
}

/// The fewest of the points that a placement matches if it misses a weight of at most `share`.
pub(crate) fn sure_matches(problem: &Problem, points: &[u32], mut share: u128) -> usize {
    let mut weights: Vec<_> = points.iter().map(|&point| problem.weight(point)).collect();
    weights.sort_unstable();
    let missing = |weight: &u128| share.checked_sub(*weight).map(|rest| share = rest).is_some();
    points.len() - weights.into_iter().take_while(missing).count()
}

/// Sorts the points along their widest axis, and returns the parts to search in their place. Returns none if
/// the points should stay together as a leaf.
fn divide(problem: &Problem, points: &mut [u32], share: u128, wanted: usize) -> Vec<Stage> {
    let count = points.len();
    if count < 2 || (share == 0 && count <= pool_size(problem)) {
        return Vec::new();
    }
    let (low, high) = corners(problem, points);
    let axis = widest(&low, &high);
    points.stable_sort_by(|&a, &b| problem.pattern.point(a)[axis].total_cmp(&problem.pattern.point(b)[axis]));
    let is_useful = |part: &Stage| {
        let points = &points[part.range.clone()];
        sure_matches(problem, points, part.share) >= wanted
            && (problem.is_translation() || diagonal(problem, points) >= NARROWEST * problem.radii.delta)
    };
    if share == 0 {
        // No point may be missing, so every placement matches both halves, and it is enough to search one.
        let halves = [0..count / 2, count / 2..count].into_iter().map(|range| Stage { range, share });
        let width = |part: &Stage| diagonal(problem, &points[part.range.clone()]);
        return halves.filter(is_useful).min_by(|a, b| width(a).total_cmp(&width(b))).into_iter().collect();
    }
    // Cut near the middle. Two things are divided in proportion to weight: the s + 1 units of the share, and the leaves
    // that the sure matches suffice for. The cut is placed where points of equal weight would divide the scarcer exactly.
    let leaves = (sure_matches(problem, points, share) - 1).checked_div(wanted - 1).unwrap_or(count);
    let units = (share + 1).min(leaves.max(2) as u128) as f64;
    let cut = ((count as f64 * (units / 2.0).floor() / units).round() as usize).clamp(1, count - 1);
    let fraction = problem.weight_of(&points[..cut]) as f64 / problem.weight_of(points) as f64;
    let lower = (share + 1) as f64 * fraction + leaning(problem, (points, cut), share, fraction);
    let lower = (lower.round() as u128).clamp(1, share);
    let parts =
        vec![Stage { range: 0..cut, share: lower - 1 }, Stage { range: cut..count, share: share - lower }];
    if parts.iter().all(is_useful) { parts } else { Vec::new() }
}

/// What is added to the share of the points before the `cut`, which have this `fraction` of the weight.
///
/// Any division of a share is right. But the row that is to be beaten misses only just too much, and by chance it misses
/// less in one half. That half would have weight to spare, and the placements near the row would be slow to refute in
/// it. So each half is allowed more mismatches where the row has its own, if those are spread as evenly as by chance.
fn leaning(problem: &Problem, (points, cut): (&[u32], usize), share: u128, fraction: f64) -> f64 {
    let Some(rival) = &problem.rival else { return 0.0 };
    let missed = |points: &[u32]| points.iter().map(|&point| rival[point as usize]).sum::<u128>() as f64;
    let weight = problem.weight_of(points) as f64;
    let mean = weight / points.len() as f64;
    let (matches, surplus) =
        ((weight - share as f64) / mean, missed(&points[..cut]) - fraction * missed(points));
    let pays =
        matches >= LEANING_MATCHES && surplus.abs() <= LEANING_DEVIATIONS * mean * matches.sqrt() / 2.0;
    if problem.switches.applies(Heuristic::Leaning, pays) { surplus } else { 0.0 }
}

/// Chooses a leaf's pool of anchors. Heavy and central points come first, until enough of them must be
/// matched. If there is room for more, farthest-point sampling adds points that are spread out.
fn pool(problem: &Problem, points: &[u32], share: u128, wanted: usize) -> Vec<u32> {
    let position = |point: &u32| problem.pattern.point(*point);
    let centre = mean(points.iter().map(position), problem.dimensions);
    let mut rest = points.to_vec();
    rest.stable_sort_by(|a, b| {
        (problem.weight(*b).cmp(&problem.weight(*a)))
            .then(distance(position(a), &centre).total_cmp(&distance(position(b), &centre)))
    });
    // The heaviest come first, so the worst case matches the first `wanted - 1` points and misses those after
    // them for as long as the share lasts.
    let wanted = wanted.min(sure_matches(problem, points, share));
    let mut weight = 0;
    let outweighs = |point: &u32| {
        weight += problem.weight(*point);
        weight > share
    };
    let needed = wanted + rest[wanted - 1..].iter().position(outweighs).unwrap_or(rest.len() - wanted);
    if needed >= pool_size(problem) || rest.len() <= pool_size(problem) {
        rest.truncate(needed.max(pool_size(problem)));
        return rest;
    }
    let kept = if share == 0 { 1 } else { needed };
    let mut chosen: Vec<_> = rest.drain(..kept).collect();
    let gap = |point: &u32, chosen: &[u32]| {
        chosen.iter().map(|other| distance(position(point), position(other))).fold(f64::INFINITY, f64::min)
    };
    let mut gaps: Vec<_> = rest.iter().map(|point| gap(point, &chosen)).collect();
    while chosen.len() < pool_size(problem) {
        let farthest = largest(gaps.iter().copied());
        gaps.swap_remove(farthest);
        chosen.push(rest.swap_remove(farthest));
        for (known, point) in gaps.iter_mut().zip(&rest) {
            *known = known.min(gap(point, &chosen[chosen.len() - 1..]));
        }
    }
    chosen
}

/// Moves to the front an end of the shortest pair that is long enough to constrain the rotation. A short
/// distance occurs least often in the scene, so it gives the fewest candidates for the second anchor.
fn lead_with_shortest_pair(problem: &Problem, pool: &mut [u32]) {
    let shortest = |&point| {
        let apart = |&other| distance(problem.pattern.point(point), problem.pattern.point(other));
        let is_long = |apart: &f64| *apart >= NARROWEST * problem.radii.delta;
        pool.iter().map(apart).filter(is_long).fold(f64::INFINITY, f64::min)
    };
    let lead = largest(pool.iter().map(|point| -shortest(point)));
    pool.swap(0, lead);
}
