//! What a sample of the candidates says of all of them.

use super::cost;
use super::direct::Prober;
use super::problem::Problem;
use crate::index::{Key, spread};

/// One candidate is sampled for this many scene points, within the bounds below.
const POINTS_PER_SAMPLE: usize = 256;
const MIN_SAMPLES: usize = 12;
const MAX_SAMPLES: usize = 128;
/// A sampled candidate is probed at no more than this many points...
const SAMPLED_POINTS: usize = 64;
/// ...and no further once it has missed this many...
const ENOUGH_MISSES: usize = 4;
/// ...at a rate that is this many standard deviations above what a match can afford.
const DEVIATIONS: f64 = 2.5;
/// So many points do not land together by chance.
const REPEATING_POINTS: usize = 8;

/// What the direct engine would meet.
#[derive(Default)]
pub(super) struct Forecast {
    /// The probes after the sweep.
    probes: f64,
    /// The sums that are left after the sweep.
    candidates: f64,
    pub(super) matches: f64,
    /// The points that the matches miss, all together.
    pub(super) gaps: f64,
}

impl Forecast {
    pub(super) fn new<K: Key>(prober: &Prober<K>) -> Self {
        let (problem, anchors) = (prober.problem, prober.anchors.len());
        let samples = (problem.scene.len() / POINTS_PER_SAMPLE).clamp(MIN_SAMPLES, MAX_SAMPLES);
        let (mut forecast, mut repeats) = (Self::default(), false);
        for sample in 0..samples {
            let (point, anchor) = (spread(sample, 0, problem.scene.len()), spread(sample, 1, anchors));
            let fate = Fate::new(problem, problem.scene[point].plus(prober.anchors[anchor]), Some(anchor));
            // A candidate is met once for each anchor that lands, so a sample stands for fewer of them.
            let meetings = 1.0 + (anchors - 1) as f64 * (1.0 - fate.miss_rate);
            let share = prober.pairs() as f64 / samples as f64 / meetings;
            forecast.probes += share * (fate.depth - anchors as f64).max(0.0);
            forecast.candidates += if fate.is_match || fate.depth > anchors as f64 { share } else { 0.0 };
            if fate.is_match {
                forecast.matches += share;
                forecast.gaps += share * fate.miss_rate * problem.pattern.len() as f64;
            }
            repeats |= fate.landed >= REPEATING_POINTS && fate.miss_rate < 0.5;
        }
        // Where much of the pattern recurs, matches are likely even if no sample was one.
        if repeats {
            forecast.matches = forecast.matches.max((problem.scene.len() / samples) as f64);
        }
        forecast
    }

    /// The work of the direct engine.
    pub(super) fn directly<K: Key>(&self, prober: &Prober<K>) -> u64 {
        let problem = prober.problem;
        // Building the index takes as long as two probes for each scene point, and few probes go without it.
        let indexing = cost::probes(problem, (self.probes as u64).min(2 * problem.scene.len() as u64));
        cost::sweep(problem, prober.pairs())
            + cost::sorting(problem, self.candidates as u64)
            + indexing
            + cost::probes(problem, self.probes as u64)
    }
}

/// A guess at the probes that it takes to settle all of `sums`, which are not none.
pub(super) fn probes_to_settle<K: Key>(problem: &Problem<K>, sums: &[K]) -> u64 {
    let depth = |sample| Fate::new(problem, sums[spread(sample, 0, sums.len())], None).depth;
    ((0..MIN_SAMPLES).map(depth).sum::<f64>() / MIN_SAMPLES as f64 * sums.len() as f64) as u64
}

/// What will become of one candidate, as its first points tell.
struct Fate {
    /// The points that are probed until it fails, or all of them.
    depth: f64,
    /// The share of the points that miss.
    miss_rate: f64,
    /// The sampled points that landed.
    landed: usize,
    is_match: bool,
}

impl Fate {
    /// The point at depth `known` was chosen to land, and so says nothing of the others.
    fn new<K: Key>(problem: &Problem<K>, sum: K, known: Option<usize>) -> Self {
        let points = problem.pattern.len();
        // The weight that may still be missed, and the weight that has not been probed.
        let (mut slack, mut rest) = (problem.mismatches as f64, problem.total_weight as f64);
        let (mut depth, mut misses, mut miss_rate) = (0, 0, 0.0);
        while depth < points.min(SAMPLED_POINTS) && slack >= 0.0 {
            let (key, weight) = problem.point(depth);
            if !problem.lands(sum, key) {
                (misses, slack) = (misses + 1, slack - weight as f64);
            }
            (depth, rest) = (depth + 1, rest - weight as f64);
            let trials = (depth - usize::from(known.is_some_and(|known| known < depth))).max(1) as f64;
            miss_rate = misses as f64 / trials;
            let affordable = (slack / rest).min(1.0);
            let deviation = (affordable * (1.0 - affordable) / trials).sqrt();
            if misses >= ENOUGH_MISSES && miss_rate > affordable + DEVIATIONS * deviation {
                break;
            }
        }
        let is_match = miss_rate * rest <= slack;
        let endured = if is_match { 1.0 } else { (slack / (miss_rate * rest)).max(0.0) };
        Self {
            depth: depth as f64 + endured * (points - depth) as f64,
            miss_rate,
            landed: depth - misses,
            is_match,
        }
    }
}
