//! Where a search for anchors starts, and what makes a good next anchor.

use super::sites::Sites;
use crate::geometry::problem::Problem;
use crate::geometry::spatial::vector::distance;

/// An anchor nearer than this many tolerances to another adds little about the rotation.
const GOOD_BASELINE: f64 = 4.0;

/// The placements of one hand that keep to a group's share, and whose first match in its window is `first`.
pub(super) struct Start<'a> {
    pub(super) group: usize,
    pub(super) mirrored: bool,
    pub(super) first: u32,
    /// The points of the window before and after it.
    pub(super) before: &'a [u32],
    pub(super) after: &'a [u32],
    /// The weight that the group may lose besides the points before it.
    pub(super) spare: u128,
}

impl Start<'_> {
    /// The points after the first, with their distances from it, the best second anchor first.
    pub(super) fn others(&self, problem: &Problem, sites: &Sites) -> Vec<(u32, f64)> {
        let apart =
            |&point| (point, distance(problem.pattern.point(point), problem.pattern.point(self.first)));
        let mut others: Vec<_> = self.after.iter().map(apart).collect();
        let cost = |apart| (apart + sites.max_radius) / usefulness(apart, sites);
        others.sort_by(|a, b| cost(a.1).total_cmp(&cost(b.1)));
        others
    }

    /// The outer radii of the shells that it is likely to ask for around each site.
    pub(super) fn shell_radii(&self, problem: &Problem, sites: &Sites) -> Vec<f64> {
        let asked = match problem.dimensions {
            _ if !problem.rotates() => return Vec::new(),
            2 => usize::try_from(self.spare + 1).unwrap_or(usize::MAX),
            _ => usize::MAX,
        };
        let radius = |(_, apart)| apart + 2.0 * sites.max_radius;
        self.others(problem, sites).into_iter().take(asked).map(radius).collect()
    }
}

/// How much an anchor at this distance from the others is worth, from 0 to 1.
pub(super) fn usefulness(baseline: f64, sites: &Sites) -> f64 {
    (baseline / (GOOD_BASELINE * sites.max_radius)).clamp(1e-3, 1.0).powi(3)
}
