//! Under limits on the shift and the angle, branch and bound can start from all the allowed motions and needs no anchors.

use crate::geometry::meter::STEP;
use crate::geometry::motion::Region;
use crate::geometry::problem::Problem;
use crate::geometry::spatial::ball_volume;

/// The work of one box, besides that of its points. A margin.
const BOX_WORK: f64 = 1_000.0;

/// The regions of the allowed motions, and the work that halving them is expected to take. Among scattered points a box is
/// refuted once its balls are so small that chance fills too few of them, so that size gives the number of boxes.
pub(super) fn allowed_regions(problem: &Problem) -> Option<(Vec<Region>, u64)> {
    let (regions, side) = (Region::within_limits(problem)?, problem.dimensions as f64);
    let matched = 1.0 - problem.mismatches as f64 / problem.total_weight as f64;
    // The radius within which chance gives half of that share a partner.
    let radius = problem.spacing * (matched / 2.0 / ball_volume(problem.dimensions)).powf(1.0 / side);
    let displacement = (radius - problem.radii.delta).max(problem.radii.mesh);
    let boxes = |region: &Region| {
        let steps = |length: f64| (2.0 * length / displacement).max(1.0);
        let angles = if problem.rotates() { side * (side - 1.0) / 2.0 } else { 0.0 };
        let (least, most) = problem.scale_range();
        steps(region.shift_radius).powf(side)
            * steps(region.chord() * most * problem.pattern_radius).powf(angles)
            * steps((most - least) / 2.0 * problem.pattern_radius)
    };
    let per_box = BOX_WORK + (2 * STEP * problem.pattern.len()) as f64 * matched;
    let work = regions.iter().map(boxes).sum::<f64>() * per_box;
    Some((regions, work as u64))
}
