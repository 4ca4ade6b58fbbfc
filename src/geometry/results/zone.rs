//! Under translation, the shifts around a sound row for which it accounts, whatever the size of the pattern.
//!
//! A shift within (2 + 3ε)δ of the row's is accounted for by the contract. A shift farther off moves each point that the
//! row pairs more than δ from its partner. If no other scene point is within a *gap* g of that partner, the point is
//! missing for as long as the shift is within g - (2 + ε)δ. Once such points outweigh the mismatches, no placement in
//! between holds. So one comparison settles what would otherwise take a probe for each point of the pattern.

use std::ops::ControlFlow;
use std::sync::OnceLock;

use crate::geometry::problem::Problem;
use crate::geometry::spatial::KdTree;
use crate::runtime::Heuristic;

/// The gap, as a share of the median distance between neighbours. Noise then crowds few points of a lattice. A margin.
const GAP_SHARE: f64 = 0.85;
/// The scene points from which that median is estimated. A margin.
const SAMPLE: usize = 64;

pub(crate) struct Zone<'a> {
    problem: &'a Problem,
    /// No row accounts for a shift that is farther off than this.
    pub(crate) radius: f64,
    gap: f64,
    /// Found on first use.
    crowded: OnceLock<Crowded>,
}

/// The scene points that have another within the gap.
struct Crowded {
    points: Option<KdTree>,
    /// The most of them that a row may pair, for the other points that it pairs to outweigh the mismatches.
    allowed: u128,
}

impl<'a> Zone<'a> {
    pub(crate) fn new(problem: &'a Problem) -> Self {
        let Problem { scene, radii, .. } = problem;
        let (mut radius, mut gap) = (radii.complete, 0.0);
        if problem.switches.is_on(Heuristic::Zone)
            && problem.is_translation()
            && 2 * problem.mismatches < problem.total_weight
            && scene.len() > 1
        {
            gap = GAP_SHARE * scene.median_gap(SAMPLE);
            radius = radius.max(gap - radii.delta - radii.sound - 4.0 * radii.noise);
        }
        Self { problem, radius, gap, crowded: OnceLock::new() }
    }

    fn crowded(&self) -> &Crowded {
        // They are found outside the lock, since a thread that waits for rayon may be handed work that needs them.
        self.crowded.get().unwrap_or_else(|| {
            let Problem { scene, total_weight, mismatches, .. } = self.problem;
            let is_crowded = |&point: &u32| scene.distance_to_neighbour(point, self.gap).is_finite();
            let points: Vec<_> =
                scene.indices().filter(is_crowded).flat_map(|point| scene.point(point)).copied().collect();
            let points = (!points.is_empty()).then(|| KdTree::new(points, self.problem.dimensions).0);
            let allowed = total_weight.saturating_sub(2 * mismatches + 1) / self.problem.heaviest_sharing();
            self.crowded.get_or_init(|| Crowded { points, allowed })
        })
    }

    /// Whether the sound row with this `shift` accounts for all the shifts within `radius` of it.
    pub(crate) fn holds(&self, shift: &[f64], radius: f64) -> bool {
        let radii = &self.problem.radii;
        if radius <= radii.complete || radius > self.radius {
            return radius <= radii.complete;
        }
        let Crowded { points: Some(points), allowed } = self.crowded() else { return true };
        let mut count = 0;
        let has_too_many = |_| {
            count += 1;
            if count > *allowed { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
        };
        points.len() as u128 <= *allowed
            || points.ball(shift, self.problem.pattern_radius + radii.merge, has_too_many).is_continue()
    }
}
