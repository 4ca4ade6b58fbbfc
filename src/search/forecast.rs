//! What a sample of the candidates says of all of them.

use super::cost;
use super::direct::Prober;
use super::problem::Problem;
use crate::index::{Key, spread};

/// One candidate is sampled for this many scene points, within the bounds below.
const POINTS_PER_SAMPLE: usize = 256;
const MIN_SAMPLES: usize = 12;
const MAX_SAMPLES: usize = 128;
/// A sampled candidate is probed at this many points...
const SAMPLED_POINTS: usize = 64;
/// ...or up to this many while it has missed none, and even a match would have missed none.
const MOST_SAMPLED_POINTS: usize = 512;
/// A sampled candidate is dropped sooner once it has missed this many...
const ENOUGH_MISSES: usize = 4;
/// ...at a rate that is this many standard deviations above what a match can afford.
const DEVIATIONS: f64 = 2.5;
/// So many points seldom land together by chance.
const REPEATING_POINTS: usize = 8;

/// What the direct engine would meet.
#[derive(Default)]
pub(super) struct Forecast {
    /// The sums that are left after the sweep.
    candidates: f64,
    /// The probes that settle them.
    probes: f64,
    pub(super) matches: f64,
    /// The points that the matches miss, all together.
    pub(super) gaps: f64,
    /// If parts of the pattern recur in the scene, the number of matches that the sample could well have overlooked.
    pub(super) overlooked: Option<f64>,
}

impl Forecast {
    pub(super) fn new<K: Key>(prober: &Prober<K>) -> Self {
        let (problem, anchors) = (prober.problem, prober.anchors.len());
        let samples = (problem.scene.len() / POINTS_PER_SAMPLE).clamp(MIN_SAMPLES, MAX_SAMPLES);
        let mut forecast = Self::default();
        for sample in 0..samples {
            let (point, anchor) = (spread(sample, 0, problem.scene.len()), spread(sample, 1, anchors));
            let fate = Fate::new(problem, problem.scene[point].plus(prober.anchors[anchor]), Some(anchor));
            // A candidate is met once for each anchor that lands, so a sample stands for fewer of them.
            let meetings = 1.0 + (anchors - 1) as f64 * (1.0 - fate.miss_rate);
            let share = prober.pairs() as f64 / samples as f64 / meetings;
            if fate.is_match || fate.depth > anchors {
                forecast.candidates += share;
                forecast.probes += share * (fate.depth - anchors) as f64;
            }
            if fate.is_match {
                forecast.matches += share;
                forecast.gaps += share * fate.miss_rate * problem.pattern.len() as f64;
            }
            if fate.landed >= REPEATING_POINTS {
                forecast.overlooked = Some(problem.scene.len() as f64 / samples as f64);
            }
        }
        forecast
    }

    /// The work of the direct engine.
    pub(super) fn directly<K: Key>(&self, prober: &Prober<K>) -> u64 {
        let problem = prober.problem;
        // Building the index takes as long as two probes for each scene point, and few probes go without it.
        let indexing = self.probes.min(2.0 * problem.scene.len() as f64);
        cost::sweep(problem, prober.pairs())
            + cost::sorting(problem, self.candidates as u64)
            + cost::probes(problem, (indexing + self.probes) as u64)
    }
}

/// A guess at the work of settling some candidates by probes.
pub(super) struct Probing {
    pub(super) work: u64,
    /// The part of it that goes to false candidates.
    pub(super) in_vain: u64,
}

impl Probing {
    /// For `sums`, which are not none.
    pub(super) fn new<K: Key>(problem: &Problem<K>, sums: &[K]) -> Self {
        let mut probing = Self { work: 0, in_vain: 0 };
        for sample in 0..MIN_SAMPLES {
            let fate = Fate::new(problem, sums[spread(sample, 0, sums.len())], None);
            let work = cost::probes(problem, fate.depth as u64 * sums.len() as u64) / MIN_SAMPLES as u64;
            probing.work += work;
            probing.in_vain += if fate.is_match { 0 } else { work };
        }
        probing
    }
}

/// What will become of one candidate, as its first points tell.
struct Fate {
    /// The points that are probed until it fails, or all of them.
    depth: usize,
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
        while depth < points.min(MOST_SAMPLED_POINTS) && slack >= 0.0 {
            let (key, weight) = problem.point(depth);
            if !problem.lands(sum, key) {
                (misses, slack) = (misses + 1, slack - weight as f64);
            }
            (depth, rest) = (depth + 1, rest - weight as f64);
            let trials = (depth - usize::from(known.is_some_and(|known| known < depth))).max(1) as f64;
            miss_rate = misses as f64 / trials;
            let affordable = (slack / rest).min(1.0);
            let deviation = (affordable * (1.0 - affordable) / trials).sqrt();
            let is_hopeless = misses >= ENOUGH_MISSES && miss_rate > affordable + DEVIATIONS * deviation;
            if is_hopeless || depth >= SAMPLED_POINTS && (misses > 0 || affordable * trials > 1.0) {
                break;
            }
        }
        let (landed, is_match) = (depth - misses, miss_rate * rest <= slack);
        // From here on it is taken to miss at the same rate. Weights fall with the depth, so the strides are short.
        while depth < points && slack >= 0.0 {
            let stride = (depth / 4 + 1).min(points - depth);
            slack -= miss_rate * stride as f64 * problem.point(depth + stride / 2).1 as f64;
            depth += stride;
        }
        Self { depth: if is_match { points } else { depth }, miss_rate, landed, is_match }
    }
}
