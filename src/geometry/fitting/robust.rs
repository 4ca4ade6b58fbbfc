//! A fit that chance pairs do not pull, by expectation maximization (EM).
//!
//! The residual of a true pair is taken to be Gaussian, and that of a chance pair uniform in the ball that was searched. Each
//! round weighs every pair by the probability that it is true, and then estimates the map, the noise and the share of true
//! pairs anew.

use std::f64::consts::TAU;

use super::least_squares::{Fitted, Weighted};
use crate::geometry::map::Model;
use crate::geometry::meter::{Meter, STEP};
use crate::geometry::motion::Pose;
use crate::geometry::problem::Problem;
use crate::geometry::results::{Mapping, Neighbour, neighbours};
use crate::geometry::spatial::{ball_volume, squared_distance};
use crate::runtime::Attempt;

/// The share of true pairs that is assumed at first, and the most that ever is. Margins.
const FIRST_SHARE: f64 = 0.8;
const MOST_SHARE: f64 = 0.99;
/// The weights have settled once none changes by more than this. A margin.
const SETTLED_WEIGHT: f64 = 0.02;
/// The least weight, so that sums of weights never vanish.
const LEAST_WEIGHT: f64 = 1e-12;
/// The most rounds of EM in a final fit, and the most times that it pairs the points anew. Margins: a few are usual.
const FINAL_ROUNDS: usize = 30;
const MOST_PAIRINGS: usize = 20;

/// Fits maps that are near one pose.
#[derive(Clone, Copy)]
pub(super) struct Fitter<'a> {
    /// It allows any mismatches.
    pub(super) problem: &'a Problem,
    /// Gives the orientation, and about the scale.
    pub(super) near: &'a Pose,
}

/// A fit, and the pairs that it takes for true.
#[derive(Clone)]
pub(super) struct Estimate {
    pub(super) fitted: Fitted,
    pub(super) trusted: Vec<Neighbour>,
}

/// What is known of the residuals before a fit.
#[derive(Clone, Copy)]
pub(super) struct Prior {
    /// The radius within which partners were sought.
    pub(super) gate: f64,
    /// The noise is taken to be at least this, on each axis.
    pub(super) least_noise: f64,
    pub(super) rounds: usize,
}

impl Fitter<'_> {
    /// The robust fit to these pairs, whose `squared` residuals are those of an earlier fit. `None` if they are degenerate.
    pub(super) fn estimate(
        self,
        model: Model,
        pairs: &[Neighbour],
        prior: Prior,
        meter: &mut Meter,
    ) -> Attempt<Option<Estimate>> {
        let (problem, side, mut pairs) = (self.problem, self.problem.dimensions as f64, pairs.to_vec());
        let parameters =
            if model == Model::Same { problem.determining() } else { model.determining(problem.dimensions) };
        if pairs.len() < parameters {
            return Ok(None);
        }
        let mut squares = Vec::from_iter(pairs.iter().map(|pair| pair.squared));
        let median = *squares.select_nth_unstable_by(pairs.len() / 2, f64::total_cmp).1;
        let (mut variance, mut share) = (2.0 * median / side, FIRST_SHARE);
        let (mut weights, mut fitted) = (vec![1.0; pairs.len()], None);
        for _ in 0..prior.rounds {
            variance = variance.max(prior.least_noise.powi(2));
            // The logarithm of the odds against a pair whose residual is 0.
            let odds = ((1.0 - share) / share / ball_volume(problem.dimensions)).ln()
                + side * ((TAU * variance).sqrt() / prior.gate).ln();
            let weigh = |pair: &Neighbour| {
                (1.0 + (odds + pair.squared / (2.0 * variance)).exp()).recip().max(LEAST_WEIGHT)
            };
            let mut next = Vec::from_iter(pairs.iter().map(weigh));
            // Among few pairs, a map can fit some exactly and call the others chance. So there all pairs count.
            if next.iter().sum::<f64>() < (2 * parameters) as f64 {
                next.fill(1.0);
            }
            if fitted.is_some()
                && next.iter().zip(&weights).all(|(new, old)| (new - old).abs() <= SETTLED_WEIGHT)
            {
                break;
            }
            weights = next;
            meter.count(pairs.len() * (10 * STEP + parameters * parameters))?;
            let weighted = Weighted { pairs: &pairs, weights: &weights };
            let fit = match model {
                Model::Same => Some(Fitted::Pose(weighted.pose(problem, self.near.mirrored))),
                _ => weighted.map(problem, model, self.near.scale).map(Fitted::Map),
            };
            let Some(fit) = fit else { return Ok(None) };
            for pair in &mut pairs {
                pair.squared =
                    squared_distance(&fit.image(problem, pair.point), problem.scene.point(pair.partner));
            }
            let total: f64 = weights.iter().sum();
            let squares: f64 = pairs.iter().zip(&weights).map(|(pair, weight)| weight * pair.squared).sum();
            variance = squares / (side * (total - parameters as f64).max(1.0));
            (share, fitted) = ((total / pairs.len() as f64).min(MOST_SHARE), Some(fit));
        }
        let trusted = pairs
            .into_iter()
            .zip(weights)
            .filter_map(|(pair, weight)| (weight > 0.5).then_some(pair))
            .collect();
        Ok(fitted.map(|fitted| Estimate { fitted, trusted }))
    }

    /// The pairs of a fit within (1 + ε)δ, as a row has them.
    pub(super) fn pairs(self, fitted: &Fitted, meter: &mut Meter) -> Attempt<Vec<Neighbour>> {
        Ok(neighbours(self.problem, (fitted, self.problem.radii.sound), &[], meter)?.unwrap_or_default())
    }

    /// Fits these pairs, and then pairs and fits in turn until the pairs stay the same. `None` if they are degenerate.
    pub(super) fn settle(
        self,
        model: Model,
        mut pairs: Vec<Neighbour>,
        meter: &mut Meter,
    ) -> Attempt<Option<Estimate>> {
        let radii = &self.problem.radii;
        let (prior, mut last) =
            (Prior { gate: radii.sound, least_noise: 16.0 * radii.noise, rounds: FINAL_ROUNDS }, None);
        for _ in 0..MOST_PAIRINGS {
            let Some(estimate) = self.estimate(model, &pairs, prior, meter)? else { break };
            let before = std::mem::replace(&mut pairs, self.pairs(&estimate.fitted, meter)?);
            last = Some(estimate);
            let ends = |pair: &Neighbour| (pair.point, pair.partner);
            if pairs.iter().map(ends).eq(before.iter().map(ends)) {
                break;
            }
        }
        Ok(last)
    }
}
