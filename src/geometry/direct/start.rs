//! The cases from which the search for anchors starts, and the measure of a good next anchor.

use super::groups::{Group, Groups};
use super::sites::Sites;
use crate::geometry::problem::Problem;
use crate::geometry::spatial::distance;
use crate::index::StableSort;

/// An anchor that is nearer to another than this many tolerances constrains the rotation only weakly. A margin:
/// `crowded`.
const GOOD_BASELINE: f64 = 4.0;
/// A shorter baseline than this share of that counts as this long, so that its usefulness is not 0. A margin.
const LEAST_BASELINE: f64 = 1e-3;

/// One case of the search: the placements of one orientation that miss at most a group's share, and whose
/// first matched point in the group's pool is `first`.
pub(super) struct Start<'a> {
    pub(super) group: usize,
    pub(super) mirrored: bool,
    pub(super) first: u32,
    /// The points of the pool before `first`, which are all missing.
    pub(super) before: &'a [u32],
    /// The points of the pool after `first`.
    pub(super) after: &'a [u32],
    /// The weight that the group may miss besides the points of `before`.
    pub(super) spare: u128,
}

impl<'a> Start<'a> {
    /// The cases of all groups. Every placement that holds is in one of them.
    pub(super) fn all(problem: &Problem, groups: &'a Groups) -> Vec<Self> {
        (0..groups.leaves.len()).flat_map(|group| Self::all_of(problem, groups, group)).collect()
    }

    pub(super) fn all_of(problem: &Problem, groups: &'a Groups, group: usize) -> Vec<Self> {
        let (Group { stages, pool }, mut starts) = (&groups.leaves[group], Vec::new());
        for (first, after, spare) in problem.first_matches(pool, stages[0].share) {
            let before = &pool[..pool.len() - after.len() - 1];
            starts.extend(problem.orientations.iter().map(|&mirrored| Self {
                group,
                mirrored,
                first,
                before,
                after,
                spare,
            }));
        }
        starts
    }

    /// The points after `first`, with their distances from it, ordered by their merit as the second anchor. A
    /// near point has few candidates, but one that is too near says little about the rotation.
    pub(super) fn others(&self, problem: &Problem, sites: &Sites) -> Vec<(u32, f64)> {
        let apart =
            |&point| (point, distance(problem.pattern.point(point), problem.pattern.point(self.first)));
        let mut others: Vec<_> = self.after.iter().map(apart).collect();
        let cost = |apart| (apart + sites.max_radius) / usefulness(apart, sites);
        others.stable_sort_by(|a, b| cost(a.1).total_cmp(&cost(b.1)));
        others
    }

    /// The outer radii of the shell queries that this case is likely to make around each site.
    pub(super) fn shell_radii(&self, problem: &Problem, sites: &Sites) -> Vec<f64> {
        let asked = match problem.determining() {
            1 => return Vec::new(),
            2 => usize::try_from(self.spare + 1).unwrap_or(usize::MAX),
            _ => usize::MAX,
        };
        let radius = |(_, apart)| problem.scale_range().1 * apart + 2.0 * sites.max_radius;
        self.others(problem, sites).into_iter().take(asked).map(radius).collect()
    }
}

/// How well an anchor at this distance from the nearest other constrains the rotation, from 0 to 1.
pub(super) fn usefulness(baseline: f64, sites: &Sites) -> f64 {
    (baseline / (GOOD_BASELINE * sites.max_radius)).clamp(LEAST_BASELINE, 1.0).powi(3)
}
