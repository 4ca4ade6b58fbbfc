//! Growing a few pairs outward, with as rich a model as they can carry.
//!
//! Each step pairs the points that are near the trusted ones, within a *gate* that is wider than the tolerance, since the fit
//! is poor beyond its own pairs. The robust fit then tells the true pairs from the others.

use super::robust::{Estimate, Fitter, Prior};
use crate::geometry::map::Model;
use crate::geometry::meter::{Meter, PROBE};
use crate::geometry::problem::Problem;
use crate::geometry::results::{Mapping, Neighbour};
use crate::geometry::spatial::{KdTree, ball_volume, distance};
use crate::runtime::Attempt;

/// The gate holds this many scene points on average. A margin.
const POINTS_IN_GATE: f64 = 0.2;
/// A true patch pairs at least this share of the points that chance would leave unpaired. A margin.
const LEAST_SHARE: f64 = 0.4;
/// That share is asked for until more points than this are tried. Later steps may leave the overlap. A margin.
const DOUBTED_POINTS: usize = 48;
/// A step reaches beyond the trusted points by this share of their radius. A margin.
const STRIDE: f64 = 0.35;
/// After a step that gains nothing the stride doubles, so as to cross a gap, at most this many times. A margin.
const MOST_STALLS: i32 = 3;
/// A model is carried by this many times the pairs that determine it. A margin.
const CARRYING: usize = 2;
/// While growing, residuals of this share of the tolerance count as noise, and each step has so many rounds of EM. Margins.
const LEAST_NOISE: f64 = 0.3;
const ROUNDS: usize = 3;

/// The radius within which a step seeks partners.
pub(super) fn gate(problem: &Problem) -> f64 {
    let side = problem.dimensions;
    (problem.spacing * (POINTS_IN_GATE / ball_volume(side)).powf(1.0 / side as f64)).max(problem.radii.sound)
}

/// The fewest of so many `tried` points that a true patch pairs within the gate.
pub(super) fn least_pairs(problem: &Problem, tried: usize) -> usize {
    let side = problem.dimensions;
    let chance = -(-ball_volume(side) * (gate(problem) / problem.spacing).powi(side as i32)).exp_m1();
    (tried as f64 * (chance + (1.0 - chance) * LEAST_SHARE)).ceil() as usize
}

impl Fitter<'_> {
    /// Grows a fit until it gains no more pairs, towards the `model`. If the start `is_doubted`, this gives `None` once it
    /// pairs too few of the points around it.
    pub(super) fn grow(
        self,
        mut estimate: Estimate,
        model: Model,
        is_doubted: bool,
        meter: &mut Meter,
    ) -> Attempt<Option<Estimate>> {
        let (problem, pattern) = (self.problem, &self.problem.pattern);
        let prior =
            Prior { gate: gate(problem), least_noise: LEAST_NOISE * problem.radii.delta, rounds: ROUNDS };
        let (centre, mut most, mut stalls) =
            (pattern.point(estimate.trusted[0].point), estimate.trusted.len(), 0);
        while stalls <= MOST_STALLS {
            let trusted = || estimate.trusted.iter().map(|pair| pattern.point(pair.point));
            let radius = trusted().map(|point| distance(point, centre)).fold(0.0, f64::max);
            let (support, stride) = (
                KdTree::new(trusted().flatten().copied().collect(), centre.len()).0,
                STRIDE * radius * 2_f64.powi(stalls),
            );
            let mut tried = Vec::new();
            let _ = pattern.ball(centre, radius + stride, |point| {
                tried.extend(support.any_within(pattern.point(point), stride).then_some(point));
                std::ops::ControlFlow::Continue(())
            });
            meter.count(4 * PROBE * tried.len())?;
            let pairs = distinct_pairs(problem, &estimate.fitted, &tried, prior.gate);
            if is_doubted && tried.len() <= DOUBTED_POINTS && pairs.len() < least_pairs(problem, tried.len())
            {
                return Ok(None);
            }
            for model in carried(model, pairs.len(), problem.dimensions) {
                if let Some(next) =
                    self.estimate(model, &pairs, prior, meter)?.filter(|next| !next.trusted.is_empty())
                {
                    estimate = next;
                    break;
                }
            }
            let has_all = tried.len() == pattern.len();
            stalls = if estimate.trusted.len() > most {
                0
            } else if has_all {
                MOST_STALLS + 1
            } else {
                stalls + 1
            };
            most = most.max(estimate.trusted.len());
        }
        Ok(Some(estimate))
    }
}

/// The models up to `richest` that so many pairs carry, the richest first.
fn carried(richest: Model, pairs: usize, dimensions: usize) -> impl Iterator<Item = Model> {
    let polynomials = (2..=richest.degree()).rev().map(Model::Polynomial);
    let models = polynomials.chain((richest == Model::Projective).then_some(richest)).chain([Model::Affine]);
    models.filter(move |model| pairs > CARRYING * model.determining(dimensions)).chain([Model::Same])
}

/// The nearest partner of each of the points within the `gate`. Of several points with one partner, the nearest keeps it.
pub(super) fn distinct_pairs(
    problem: &Problem,
    mapping: &impl Mapping,
    points: &[u32],
    gate: f64,
) -> Vec<Neighbour> {
    let pair = |&point: &u32| {
        let (partner, squared) = problem.nearest(point, &mapping.image(problem, point), gate)?;
        Some(Neighbour { point, partner, squared })
    };
    let mut pairs = Vec::from_iter(points.iter().filter_map(pair));
    pairs.sort_unstable_by_key(|pair| (pair.partner, pair.squared.to_bits(), pair.point));
    pairs.dedup_by_key(|pair| pair.partner);
    pairs
}
