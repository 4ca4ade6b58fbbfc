//! How many pairs the best placement would have if the pattern were not in the scene.
//!
//! The figure is the larger of two estimates.
//!
//! - Among scattered points, one placement pairs each point with a probability that follows from the scene's density, so
//!   its count is about Poisson. The best is the largest count that is still expected once among all the placements
//!   that differ by δ.
//! - On a lattice, with a clumped pattern, or at a scale that shrinks the pattern to a dot, points are not paired
//!   independently. So arbitrary placements are tried as well, each improved by ICP, and the figure is read off the best
//!   of them that are not the row itself.

use std::cmp::Reverse;
use std::f64::consts::PI;
use std::sync::OnceLock;

use super::meter::{Meter, PROBE, STEP};
use super::motion::{Fit, Pair, Pose};
use super::problem::Problem;
use super::results::{Row, chance_of_a_partner, follow};
use super::spatial::{distance, minus, squared_distance};
use crate::index::{StableSort, spread};
use crate::runtime::Attempt;

/// The points of each set from which the agreement of labels is estimated. A margin.
const LABEL_SAMPLE: usize = 64;
/// The trials put each of this many pattern points on as many scene points. A margin: `best/scale`.
const ANCHORS: usize = 12;
/// A trial is followed over the points nearest to its first anchor, and then over a sample of the others. Margins.
const NEAREST_POINTS: usize = 24;
const SAMPLED_POINTS: usize = 232;
/// A trial ends early unless it pairs this share of the points that scattered ones would leave unpaired. A margin:
/// lattices of which fewer sites are filled count as scattered.
const LEAST_SHARE: f64 = 0.125;
/// A further anchor is at least this many tolerances from the others, so that it fixes the rotation. A margin.
const BASELINE: f64 = 4.0;
/// The ranks, from 0, of the two trials that the figure is read from. The first is low enough that two further true
/// copies do not count as chance. Its lead over the second stands for the placements that were not tried. Set by the
/// tests in `tests/geometry/chance.rs`.
const RANKS: [usize; 2] = [2, 8];

pub(super) struct Chance<'a> {
    problem: &'a Problem,
    /// The Poisson estimate.
    pub(super) scattered: usize,
    /// The best distinct trials with their numbers of pairs, best first.
    trials: OnceLock<Vec<(Pose, usize)>>,
}

impl<'a> Chance<'a> {
    pub(super) fn new(problem: &'a Problem) -> Self {
        Self { problem, scattered: among_scattered_points(problem), trials: OnceLock::new() }
    }

    /// The figure to compare a `row` with.
    pub(super) fn pairs(&self, row: Option<&Row>, meter: &mut Meter) -> Attempt<usize> {
        let trials = match self.trials.get() {
            Some(trials) => trials,
            None => best_trials(self.problem, meter).map(|trials| self.trials.get_or_init(|| trials))?,
        };
        let others = || {
            trials.iter().filter(|trial| row.is_none_or(|row| !are_alike(self.problem, &trial.0, &row.pose)))
        };
        let [high, low] = RANKS.map(|rank| others().nth(rank).map(|trial| trial.1));
        let tried = high.map_or(0, |high| 2 * high - low.unwrap_or(high));
        Ok(self.scattered.max(tried).min(self.problem.pattern.len()))
    }
}

fn among_scattered_points(problem: &Problem) -> usize {
    let (count, scene) = (problem.pattern.len(), problem.scene.len());
    let sample = |len: usize| {
        (0..len as u32).step_by(len.div_ceil(if problem.has_labels() { LABEL_SAMPLE } else { 1 }))
    };
    let pairs = || sample(count).flat_map(|point| sample(scene).map(move |partner| (point, partner)));
    let agreeing = pairs().filter(|&(point, partner)| problem.agrees(point, partner)).count();
    let share = agreeing as f64 / pairs().count() as f64;
    let mean = count as f64 * (1.0 - (1.0 - chance_of_a_partner(problem)).powf(share));
    // Logarithms of the expected number of placements with 0, 1, 2 and more pairs.
    let expected = (1..=count).scan(log_placements(problem) - mean, |log, pairs| {
        *log += (mean / pairs as f64).ln();
        Some((pairs, *log))
    });
    expected.take_while(|&(pairs, log)| log >= 0.0 || pairs as f64 <= mean).count().max(1)
}

/// The logarithm of the number of placements that differ by about δ.
fn log_placements(problem: &Problem) -> f64 {
    let Problem { scene, radii, dimensions, pattern_radius, .. } = problem;
    let steps = |length: f64| (length / radii.sound).max(1.0).ln();
    let (low, high) = scene.bounds();
    let (radius, angle) =
        problem.limits.as_ref().map_or((f64::INFINITY, PI), |limits| (limits.radius(), limits.angle));
    let shifts: f64 = minus(high, low).into_iter().map(|side| steps(side.min(2.0 * radius))).sum();
    let angles = if problem.rotates() { dimensions * (dimensions - 1) / 2 } else { 0 };
    let (least, most) = problem.scale_range();
    // A typical point lies at half the radius.
    shifts + angles as f64 * steps(angle * pattern_radius) + steps((most - least) * pattern_radius / 2.0)
}

fn are_alike(problem: &Problem, a: &Pose, b: &Pose) -> bool {
    a.distance_to(b, problem.pattern_radius / 2.0) <= problem.radii.merge
}

/// Enough of the best distinct trials for [`RANKS`], even if one of them is the row.
fn best_trials(problem: &Problem, meter: &mut Meter) -> Attempt<Vec<(Pose, usize)>> {
    // Beyond space a pose takes many anchors, and its fits are slow.
    let anchors = if problem.determining() > 3 { 0 } else { ANCHORS };
    let mut shrunken = problem.clone();
    shrunken.scales = problem.scales.map(|(least, _)| (least, least));
    let mut trials = Vec::new();
    for anchor in 0..anchors {
        let outward = outward_sample(problem, spread(anchor, 0, problem.pattern.len()) as u32, meter)?;
        for number in anchor * ANCHORS..(anchor + 1) * ANCHORS {
            // The least scale brings the most points onto one partner.
            let problem = if number % 3 == 0 { &shrunken } else { problem };
            if let Some(pose) = arbitrary_pose(problem, &outward, number, meter)? {
                trials.extend(follow(problem, pose, (&outward, LEAST_SHARE), meter)?);
            }
        }
    }
    trials.stable_sort_by_key(|trial| Reverse(trial.1));
    let (any, mut best) = (problem.allowing_any(), Vec::<(Pose, usize)>::new());
    for (pose, _) in trials {
        if best.len() < RANKS[1] + 2 && best.iter().all(|other| !are_alike(problem, &other.0, &pose)) {
            let pairs = Row::measure(&any, &pose, meter)?.map_or(0, |row| row.paired().count());
            best.push((pose, pairs));
        }
    }
    best.stable_sort_by_key(|trial| Reverse(trial.1));
    Ok(best)
}

/// The pattern point `first`, its nearest neighbours and a sample of the other points, by rising distance from it.
fn outward_sample(problem: &Problem, first: u32, meter: &mut Meter) -> Attempt<Vec<u32>> {
    let centre = problem.pattern.point(first);
    let squares = problem.pattern.points().map(|point| squared_distance(point, centre).to_bits());
    let mut keyed: Vec<_> = squares.zip(0..).collect();
    let (nearest, others) = (NEAREST_POINTS.min(keyed.len() - 1), keyed.len().div_ceil(SAMPLED_POINTS));
    let farthest = *keyed.select_nth_unstable(nearest).1;
    keyed.retain(|&key| key <= farthest || (key.1 as usize).is_multiple_of(others));
    keyed.sort_unstable();
    meter.count(STEP * problem.pattern.len())?;
    Ok(keyed.into_iter().map(|key| key.1).collect())
}

/// Trial `number`: puts the first of the points on some scene point, and as many more as determine a motion on any
/// scene points at the right distances.
fn arbitrary_pose(
    problem: &Problem,
    outward: &[u32],
    number: usize,
    meter: &mut Meter,
) -> Attempt<Option<Pose>> {
    let Problem { pattern, scene, radii, orientations, .. } = problem;
    let mut sites =
        (0..LABEL_SAMPLE).map(|more| spread(number + more * ANCHORS * ANCHORS, 1, scene.len()) as u32);
    let Some(site) = sites.find(|&site| problem.agrees(outward[0], site)) else { return Ok(None) };
    let mut pairs = vec![Pair::new(pattern.point(outward[0]), scene.point(site), radii.delta)];
    let mut rest = outward.iter();
    while pairs.len() < problem.determining() {
        let apart = |point, pair: &Pair| problem.scaled(distance(pattern.point(point), pair.from));
        let is_far = |&&point: &&u32| pairs.iter().all(|pair| apart(point, pair).0 >= BASELINE * radii.delta);
        let Some(&point) = rest.find(is_far) else { break };
        let ((middle, spread), from, mut partners) =
            (apart(point, &pairs[0]), pattern.point(point), Vec::new());
        let seen = scene.shell(pairs[0].to, middle, spread + 2.0 * radii.delta, |partner, _| {
            let is_admitted = pairs.iter().all(|pair| pair.admits(problem, from, scene.point(partner)));
            partners.extend((is_admitted && problem.agrees(point, partner)).then_some(partner));
        });
        meter.count(PROBE + STEP * seen)?;
        let Some(&partner) = partners.get(number % partners.len().max(1)) else { break };
        pairs.push(Pair::new(from, scene.point(partner), radii.delta));
    }
    Ok(Some(Fit::new(problem, &pairs, orientations[number / 3 % orientations.len()]).pose))
}
