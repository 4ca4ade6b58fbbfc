//! How many pairs the best placement would have if the pattern were not in the scene.
//!
//! One placement pairs each point with a probability that follows from the scene's density, so its count is about
//! Poisson. The best is the largest count that is still expected once among all the placements that differ by δ.

use std::f64::consts::PI;

use super::problem::Problem;
use super::spatial::minus;

/// The points from which the density and the agreement of labels are estimated.
const SAMPLE: usize = 64;
/// The density is measured in a ball that holds about this many points.
const NEIGHBOURS: f64 = 8.0;

pub(super) fn pairs_by_chance(problem: &Problem) -> usize {
    let count = problem.pattern.len();
    let mean = count as f64 * -(-partners_by_chance(problem)).exp_m1();
    // Logarithms of the expected number of placements with 0, 1, 2 and more pairs.
    let expected = (1..=count).scan(log_placements(problem) - mean, |log, pairs| {
        *log += (mean / pairs as f64).ln();
        Some((pairs, *log))
    });
    let most = expected.take_while(|&(pairs, log)| log >= 0.0 || pairs as f64 <= mean).count();
    most.max(1)
}

/// The mean number of agreeing scene points within (1 + ε)δ of a position among them.
fn partners_by_chance(problem: &Problem) -> f64 {
    let Problem { pattern, scene, radii, .. } = problem;
    let wanted = NEIGHBOURS.min(scene.len() as f64);
    let (mut radius, mut count) = (radii.sound, scene.mean_count(0.0, radii.sound, SAMPLE));
    while count < wanted {
        radius *= 1.5;
        count = scene.mean_count(0.0, radius, SAMPLE);
    }
    let sample = |len: usize| (0..len as u32).step_by(len.div_ceil(SAMPLE));
    let pairs =
        || sample(pattern.len()).flat_map(|point| sample(scene.len()).map(move |partner| (point, partner)));
    let agreeing = pairs().filter(|&(point, partner)| problem.agrees(point, partner)).count();
    // The centre of each ball is no neighbour.
    (count - 1.0) * (radii.sound / radius).powi(problem.dimensions as i32) * agreeing as f64
        / pairs().count() as f64
}

/// The logarithm of the number of placements that differ by about δ.
fn log_placements(problem: &Problem) -> f64 {
    let Problem { scene, radii, dimensions, pattern_radius, .. } = problem;
    let steps = |length: f64| (length / radii.sound).max(1.0).ln();
    let (low, high) = scene.bounds();
    let shifts: f64 = minus(high, low).into_iter().map(steps).sum();
    let angles = if problem.rotates() { dimensions * (dimensions - 1) / 2 } else { 0 };
    let (least, most) = problem.scale_range();
    // A typical point lies at half the radius.
    shifts + angles as f64 * steps(PI * pattern_radius) + steps((most - least) * pattern_radius / 2.0)
}
