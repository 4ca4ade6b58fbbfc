//! What a sample of the anchors' candidates says of all of them.

use super::cost;
use super::direct::Prober;
use crate::index::{Key, spread};

/// One candidate is sampled for this many scene points, within the bounds below.
const POINTS_PER_SAMPLE: usize = 256;
const MIN_SAMPLES: usize = 8;
const MAX_SAMPLES: usize = 128;
/// A sampled candidate is probed until this many points have landed...
const SAMPLE_HITS: usize = 32;
/// ...or this many have missed.
const SAMPLE_MISSES: usize = 6;

#[derive(Default)]
pub(super) struct Forecast {
    /// The work of probing the false candidates until they fail.
    pub(super) screening: f64,
    pub(super) matches: f64,
    /// The points that the matches miss, all together.
    pub(super) gaps: f64,
}

impl Forecast {
    pub(super) fn new<K: Key>(prober: &Prober<K>) -> Self {
        let problem = prober.problem;
        let (anchors, points) = (prober.anchors.len(), problem.pattern.len());
        let samples = (problem.scene.len() / POINTS_PER_SAMPLE).clamp(MIN_SAMPLES, MAX_SAMPLES);
        let tolerated = problem.mismatches as f64 / problem.total_weight as f64;
        let mut forecast = Self::default();
        for sample in 0..samples {
            let sum =
                problem.scene[spread(sample, 0, problem.scene.len())].plus(prober.anchors[sample % anchors]);
            let (mut hits, mut misses) = (0, 0);
            for depth in (0..points).filter(|&depth| depth != sample % anchors) {
                *(if problem.lands(sum, problem.point(depth).0) { &mut hits } else { &mut misses }) += 1;
                if hits == SAMPLE_HITS || misses == SAMPLE_MISSES {
                    break;
                }
            }
            let miss_rate =
                misses as f64 / (hits + misses).max(1) as f64 * (points - 1) as f64 / points as f64;
            // A candidate is met once for each anchor that lands, so a sample stands for fewer of them.
            let share =
                prober.pairs() as f64 / samples as f64 / (1.0 + (anchors - 1) as f64 * (1.0 - miss_rate));
            if miss_rate <= tolerated {
                forecast.matches += share;
                forecast.gaps += share * miss_rate * points as f64;
            } else {
                let depth = (problem.anchors as f64 / miss_rate).min(points as f64) + 1.0 - anchors as f64;
                forecast.screening += share * depth.max(0.0) * cost::probes::<K>(1) as f64;
            }
        }
        forecast
    }
}
