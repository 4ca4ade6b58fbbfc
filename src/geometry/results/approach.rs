//! Rounds of ICP on a few of the pattern's points, which improve a rough pose at a cost that does not grow with the
//! pattern. They prove nothing.

use crate::geometry::meter::{Meter, PROBE};
use crate::geometry::motion::{Fit, Pair, Pose, Region, fit_work};
use crate::geometry::problem::Problem;
use crate::geometry::spatial::{ball_volume, distance};
use crate::index::spread;
use crate::runtime::Attempt;

/// The pairs that [`approach`] wants in its sample. Their mean is off by a fifth of the noise of one. Counted.
const SAMPLED_PAIRS: f64 = 32.0;
/// The points in the first round of [`follow`], and in the last round that can reject a pose. With fewer, a pose from
/// three anchors could not be told from chance. Beyond the last, the overlap of two lists may end. A margin: `best`.
const FIRST_ROUND: usize = 16;
const LAST_TESTED_ROUND: usize = 64;

/// The probability that a position among the scene's points has one of them within (1 + ε)δ, if they are scattered.
pub(crate) fn chance_of_a_partner(problem: &Problem) -> f64 {
    let mean = ball_volume(problem.dimensions)
        * (problem.radii.sound / problem.spacing).powi(problem.dimensions as i32);
    -(-mean).exp_m1()
}

/// One round: fits the pose to the `points` that have a scene point within `radius`, if there are any. Returns how many
/// of those pairs are then within (1 + ε)δ.
fn refit(
    problem: &Problem,
    pose: &mut Pose,
    points: &[u32],
    radius: f64,
    meter: &mut Meter,
) -> Attempt<usize> {
    let pair = |&point: &u32| {
        let position = problem.pattern.point(point);
        let (partner, _) = problem.nearest(point, &pose.apply(position), radius)?;
        Some(Pair::new(position, problem.scene.point(partner), 0.0))
    };
    let pairs: Vec<_> = points.iter().filter_map(pair).collect();
    meter.count(PROBE * points.len() + fit_work(problem, pairs.len()))?;
    if !pairs.is_empty() {
        *pose = Fit::new(problem, &pairs, pose.mirrored).pose;
    }
    Ok(pairs.iter().filter(|pair| distance(&pose.apply(pair.from), pair.to) <= problem.radii.sound).count())
}

/// A pose near the occurrence in a region, if it has one. The rounds use one sample, and halve the radius.
pub(crate) fn approach(problem: &Problem, region: &Region, meter: &mut Meter) -> Attempt<Pose> {
    let matched = 1.0 - problem.mismatches as f64 / problem.total_weight as f64;
    let (wanted, len) = ((SAMPLED_PAIRS / matched) as usize, problem.pattern.len());
    let sample: Vec<_> =
        (0..len.min(wanted)).map(|at| if wanted < len { spread(at, 0, len) } else { at } as u32).collect();
    let displacements = sample.iter().map(|&point| region.displacement(problem.pattern.point(point)));
    let (mut pose, mut radius) =
        (region.pose.clone(), problem.radii.sound + displacements.fold(0.0, f64::max));
    loop {
        refit(problem, &mut pose, &sample, radius, meter)?;
        if radius <= problem.radii.sound {
            return Ok(pose);
        }
        radius = problem.radii.sound.max(radius / 2.0);
    }
}

/// Follows a pose that fits the first of the points `outward`, on twice as many of them in each round. Returns the last
/// pose with its number of pairs, or `None` once an early round pairs less than the `share` of the points that chance
/// would leave unpaired.
pub(crate) fn follow(
    problem: &Problem,
    mut pose: Pose,
    (outward, share): (&[u32], f64),
    meter: &mut Meter,
) -> Attempt<Option<(Pose, usize)>> {
    let (by_chance, mut count) = (chance_of_a_partner(problem), FIRST_ROUND);
    loop {
        let points = &outward[..count.min(outward.len())];
        let paired = refit(problem, &mut pose, points, problem.radii.merge, meter)?;
        if (paired as f64)
            < points.len().min(LAST_TESTED_ROUND) as f64 * (by_chance + share * (1.0 - by_chance))
        {
            return Ok(None);
        }
        if count >= outward.len() {
            return Ok(Some((pose, paired)));
        }
        count *= 2;
    }
}
