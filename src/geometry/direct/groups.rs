//! Splits the pattern into compact groups, of which some loses no more than its share of the mismatches.
//!
//! If a set loses at most s, and s + 1 = (a + 1) + (b + 1), then one part of it loses at most a or the other
//! at most b. So each placement that holds keeps to the shares on a whole path from the root to a leaf.

use std::ops::Range;

use crate::geometry::problem::Problem;
use crate::geometry::spatial::arrange::widest;
use crate::geometry::spatial::vector::{Vector, bounds, distance, largest, mean};

/// Under rigid motion, a group must match this many points more than it takes to fix a pose. Smaller
/// groups have fewer ways to choose anchors, but leave more to the cells, which cost more beyond the plane.
const CHECKS_IN_PLANE: usize = 1;
const CHECKS_IN_SPACE: usize = 2;

/// A part whose box has a diagonal below this many tolerances says too little about the rotation.
const NARROWEST: f64 = 8.0;

/// How many points the anchors are chosen from, where the share does not call for more. Beyond the plane a
/// wrong choice is costly, and a wider window offers better ones.
const POOL_IN_PLANE: usize = 8;
const POOL_IN_SPACE: usize = 32;

/// The fewest groups for which basins are used.
const MANY_GROUPS: usize = 4;

/// A range of [`Groups::order`], and the weight that it may lose.
#[derive(Clone, Debug)]
pub(super) struct Stage {
    pub(super) range: Range<usize>,
    pub(super) share: u128,
}

/// The points of the stages, each with the first stage that holds it.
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
    /// Points of the leaf that outweigh its share, the most central first.
    pub(super) pool: Vec<u32>,
}

pub(super) struct Groups {
    /// Whether an occurrence raises enough suspects to be worth a basin, whose cells are few up to 3 dimensions.
    pub(super) use_estimates: bool,
    /// The pattern's points, so that every stage is a range.
    pub(super) order: Vec<u32>,
    pub(super) leaves: Vec<Group>,
    /// The single stage of a search that assumes no group.
    pub(super) whole: [Stage; 1],
}

impl Groups {
    pub(super) fn new(problem: &Problem) -> Self {
        let whole = Stage { range: 0..problem.pattern.len(), share: problem.mismatches };
        let mut groups = Self {
            use_estimates: false,
            order: problem.pattern.indices().collect(),
            leaves: Vec::new(),
            whole: [whole.clone()],
        };
        groups.split(problem, whole, &mut Vec::new());
        groups.use_estimates =
            problem.rotates() && problem.dimensions <= 3 && groups.leaves.len() >= MANY_GROUPS;
        groups
    }

    fn split(&mut self, problem: &Problem, mut stage: Stage, path: &mut Vec<Stage>) {
        let points = &mut self.order[stage.range.clone()];
        if points.iter().all(|&point| problem.weight(point) > stage.share) {
            stage.share = 0;
        }
        let parts = divide(problem, points, stage.share);
        path.push(stage.clone());
        if parts.is_empty() {
            let mut pool = pool(problem, points, stage.share);
            if problem.dimensions == 2 && stage.share == 0 {
                lead_with_shortest_pair(problem, &mut pool);
            }
            self.leaves.push(Group { stages: path.iter().rev().cloned().collect(), pool });
        }
        for Stage { range, share } in parts {
            let start = stage.range.start;
            self.split(problem, Stage { range: start + range.start..start + range.end, share }, path);
        }
        path.pop();
    }
}

/// How many points a group should be sure to match.
fn wanted_matches(problem: &Problem) -> usize {
    match problem.dimensions {
        _ if !problem.rotates() => 1,
        2 => 2 + CHECKS_IN_PLANE,
        dimensions => dimensions + CHECKS_IN_SPACE,
    }
}

fn pool_size(problem: &Problem) -> usize {
    match problem.dimensions {
        _ if !problem.rotates() => 1,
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

/// The fewest of the points that a placement matches if it loses no more than `share`.
fn sure_matches(problem: &Problem, points: &[u32], mut share: u128) -> usize {
    let mut weights: Vec<_> = points.iter().map(|&point| problem.weight(point)).collect();
    weights.sort_unstable();
    let missing = |weight: &u128| share.checked_sub(*weight).map(|rest| share = rest).is_some();
    points.len() - weights.into_iter().take_while(missing).count()
}

/// Sorts the points along their widest axis, and returns the parts to search instead of them, if any.
fn divide(problem: &Problem, points: &mut [u32], share: u128) -> Vec<Stage> {
    let count = points.len();
    if count < 2 || (share == 0 && count <= pool_size(problem)) {
        return Vec::new();
    }
    let (low, high) = corners(problem, points);
    let axis = widest(&low, &high);
    points.sort_by(|&a, &b| problem.pattern.point(a)[axis].total_cmp(&problem.pattern.point(b)[axis]));
    let is_useful = |part: &Stage| {
        let points = &points[part.range.clone()];
        sure_matches(problem, points, part.share) >= wanted_matches(problem)
            && (!problem.rotates() || diagonal(problem, points) >= NARROWEST * problem.radii.delta)
    };
    if share == 0 {
        // Nothing is lost, so either half will do.
        let halves = [0..count / 2, count / 2..count].into_iter().map(|range| Stage { range, share });
        let width = |part: &Stage| diagonal(problem, &points[part.range.clone()]);
        return halves.filter(is_useful).min_by(|a, b| width(a).total_cmp(&width(b))).into_iter().collect();
    }
    // A cut near the middle, at a point where the shares come out as whole numbers if they are small.
    let units = (share + 1).min(count as u128) as f64;
    let cut = ((count as f64 * (units / 2.0).floor() / units).round() as usize).clamp(1, count - 1);
    let fraction = problem.weight_of(&points[..cut]) as f64 / problem.weight_of(points) as f64;
    let lower = (((share + 1) as f64 * fraction).round() as u128).clamp(1, share);
    let parts =
        vec![Stage { range: 0..cut, share: lower - 1 }, Stage { range: cut..count, share: share - lower }];
    if parts.iter().all(is_useful) { parts } else { Vec::new() }
}

/// Picks the most central point of a leaf, and others that are spread out, until enough of them must match.
fn pool(problem: &Problem, points: &[u32], share: u128) -> Vec<u32> {
    let position = |point: &u32| problem.pattern.point(*point);
    let centre = mean(points.iter().map(position), problem.dimensions);
    let mut rest = points.to_vec();
    rest.sort_by(|a, b| {
        (problem.weight(*b).cmp(&problem.weight(*a)))
            .then(distance(position(a), &centre).total_cmp(&distance(position(b), &centre)))
    });
    // The heaviest come first, so the weights alone tell how many it takes.
    let wanted = wanted_matches(problem).min(sure_matches(problem, points, share));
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

/// Puts first an end of the shortest pair that says enough about the rotation: it has the fewest look-alikes.
fn lead_with_shortest_pair(problem: &Problem, pool: &mut [u32]) {
    let shortest = |&point| {
        let apart = |&other| distance(problem.pattern.point(point), problem.pattern.point(other));
        let is_long = |apart: &f64| *apart >= NARROWEST * problem.radii.delta;
        pool.iter().map(apart).filter(is_long).fold(f64::INFINITY, f64::min)
    };
    let lead = largest(pool.iter().map(|point| -shortest(point)));
    pool.swap(0, lead);
}
