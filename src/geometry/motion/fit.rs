//! Weighted least-squares fits of a motion to corresponding points.
//!
//! A fit proposes a motion, and it also gives a bound. A motion that keeps each pair within its radius has a
//! weighted sum of squared residuals of at most [`max_squares`]. The sum is least at the fit and grows at a
//! known rate away from it, so all such motions lie in a [`Region`] around the fit. If even the least sum is
//! too large, there is no such motion.

use smallvec::{SmallVec, smallvec};

use super::pose::Pose;
use super::procrustes::Procrustes;
use super::region::{Region, Rotations, Scales};
use crate::geometry::meter::{Meter, STEP};
use crate::geometry::problem::Problem;
use crate::geometry::spatial::{
    Matrix, Vector, distance, dot, length, minus, plus_times, times, zero_matrix,
};
use crate::runtime::{Attempt, MAX_DIMENSIONS};

/// Reweighting aims for residuals of this fraction of their radius. Aiming below 1 makes a pair that is only
/// just outside its radius gain weight at a steady rate.
const TARGET_RATIO: f64 = 0.92;

/// Larger ratios of residual to radius count as this one, which limits the gain of weight in one round.
const MAX_RATIO: f64 = 2.0;

/// The most rounds of reweighting. At that rate, they let one pair gain a factor of 600,000.
const ROUNDS: usize = 160;

/// The chord of an axis that the pairs do not constrain. It is finite so that its square is too.
const UNBOUNDED: f64 = 1e30;

/// A correspondence: the pattern point `from` should land within `radius` of `to`.
#[derive(Clone, Copy)]
pub(crate) struct Pair<'a> {
    pub(crate) from: &'a [f64],
    pub(crate) to: &'a [f64],
    pub(crate) radius: f64,
    /// Its weight in the sum of squares. This is unrelated to the weights that count mismatches.
    pub(crate) weight: f64,
}

impl<'a> Pair<'a> {
    pub(crate) fn new(from: &'a [f64], to: &'a [f64], radius: f64) -> Self {
        Self { from, to, radius, weight: 1.0 }
    }

    /// Whether a motion that keeps this pair can put `from` within δ of `to`, as far as their distances from it tell.
    #[inline]
    pub(crate) fn admits(&self, problem: &Problem, from: &[f64], to: &[f64]) -> bool {
        let (apart, spread) = problem.scaled(distance(from, self.from));
        (distance(to, self.to) - apart).abs() <= problem.radii.delta + self.radius + spread
    }
}

/// The work of a fit to this many pairs.
pub(crate) fn fit_work(problem: &Problem, pairs: usize) -> usize {
    let dimensions = problem.dimensions;
    let solving = if problem.rotates() && dimensions > 2 { 2 * STEP * dimensions.pow(3) } else { 4 * STEP };
    solving + STEP * dimensions * pairs
}

/// The largest weighted sum of squared residuals of a motion that keeps each pair within its radius.
pub(crate) fn max_squares(pairs: &[Pair]) -> f64 {
    pairs.iter().map(|pair| pair.weight * pair.radius * pair.radius).sum()
}

/// The motion with the least weighted sum of squares, and how that sum grows away from it.
pub(crate) struct Fit {
    pub(crate) pose: Pose,
    /// The weighted mean of the pattern points.
    pivot: Vector,
    weight: f64,
    /// A lower bound on the sum of squares of every motion: the least sum, less its rounding error.
    lower_bound: f64,
    procrustes: Option<Procrustes>,
    /// The scales allowed, and the weighted sum of the pattern's squared offsets from the pivot. Changing the scale
    /// by c adds at least that times c² to the sum of squares.
    scaling: Option<((f64, f64), f64)>,
}

impl Fit {
    /// Fits at least one pair.
    pub(crate) fn new(problem: &Problem, pairs: &[Pair], mirrored: bool) -> Self {
        match problem.dimensions {
            2 => Self::solve::<2>(problem, pairs, mirrored, 2),
            3 => Self::solve::<3>(problem, pairs, mirrored, 3),
            dimensions => Self::solve::<MAX_DIMENSIONS>(problem, pairs, mirrored, dimensions),
        }
    }

    /// The sums are kept in arrays of `ROOM` entries, which for few dimensions stay in registers.
    #[inline(always)]
    fn solve<const ROOM: usize>(
        problem: &Problem,
        pairs: &[Pair],
        mirrored: bool,
        dimensions: usize,
    ) -> Self {
        let (first_from, first_to) = (&pairs[0].from[..dimensions], &pairs[0].to[..dimensions]);
        // The means are summed relative to the first pair, which keeps the terms and their rounding errors
        // small.
        let (mut from, mut to, mut weight, mut max_squares) = ([0.0; ROOM], [0.0; ROOM], 0.0, 0.0);
        for pair in pairs {
            for axis in 0..dimensions {
                from[axis] += pair.weight * (pair.from[axis] - first_from[axis]);
                to[axis] += pair.weight * (pair.to[axis] - first_to[axis]);
            }
            (weight, max_squares) =
                (weight + pair.weight, max_squares + pair.weight * pair.radius * pair.radius);
        }
        let pivot = plus_times(first_from, 1.0 / weight, &from[..dimensions]);
        let target = plus_times(first_to, 1.0 / weight, &to[..dimensions]);

        // The relative error of a sum over the pairs.
        let rounding = (pairs.len() + 4 * dimensions) as f64 * f64::EPSILON;
        let mut error = 0.0;
        let mut procrustes = None;
        if problem.rotates() {
            let (mut covariance, mut size) = (zero_matrix(dimensions), 0.0);
            let (sums, pivot, target) =
                (&mut covariance[..dimensions * dimensions], &pivot[..dimensions], &target[..dimensions]);
            for pair in pairs {
                for row in 0..dimensions {
                    let (x, y) = (pair.from[row] - pivot[row], pair.to[row] - target[row]);
                    size += pair.weight * (x * x + y * y);
                    for column in 0..dimensions {
                        sums[row * dimensions + column] +=
                            pair.weight * y * (pair.from[column] - pivot[column]);
                    }
                }
            }
            let best = procrustes.insert(Procrustes::new(sums, dimensions, mirrored));
            error = 4.0 * (dimensions as f64).sqrt() * (best.error + rounding * size);
        }
        let rotation = match &procrustes {
            Some(best) => Matrix::from_slice(&best.rotation[..dimensions * dimensions]),
            None if problem.rigid => smallvec![if mirrored { -1.0 } else { 1.0 }],
            None => Matrix::new(),
        };
        let (mut pose, scaling) = match problem.scales {
            None => (Pose::through(rotation, mirrored, &pivot, &target), None),
            Some((least, most)) => {
                // The best rotation is the same at every scale, and the sum is then a parabola in the scale.
                let (mut along, mut inertia, mut size) = (0.0, 0.0, 0.0);
                for pair in pairs {
                    let (x, y) = (minus(pair.from, &pivot), minus(pair.to, &target));
                    along += pair.weight
                        * if rotation.is_empty() { dot(&x, &y) } else { dot(&times(&rotation, &x), &y) };
                    inertia += pair.weight * dot(&x, &x);
                    size += pair.weight * dot(&y, &y);
                }
                error = most.max(1.0) * error + 8.0 * rounding * (most * most * inertia + size);
                let scale = if inertia > 0.0 { along / inertia } else { 1.0 }.clamp(least, most);
                (Pose::scaled(rotation, scale, mirrored, &pivot, &target), Some(((least, most), inertia)))
            }
        };

        // The exact fit has residuals with mean zero. They are small numbers, so their mean is accurate, and
        // subtracting it removes the rounding error of the shift.
        let (mut total_residual, mut squares) = ([0.0; ROOM], 0.0);
        let (matrix, shift) = (&pose.rotation[..], &pose.shift[..dimensions]);
        for pair in pairs {
            let (from, to, mut squared) = (&pair.from[..dimensions], &pair.to[..dimensions], 0.0);
            for axis in 0..dimensions {
                let turned = if matrix.is_empty() {
                    from[axis]
                } else {
                    dot(&matrix[axis * dimensions..][..dimensions], from)
                };
                let residual = turned + shift[axis] - to[axis];
                total_residual[axis] += pair.weight * residual;
                squared += residual * residual;
            }
            squares += pair.weight * squared;
        }
        let total_residual = &total_residual[..dimensions];
        pose.shift = plus_times(&pose.shift, -1.0 / weight, total_residual);
        error += 4.0 * rounding * (squares + max_squares);
        let lower_bound = squares - dot(total_residual, total_residual) / weight - error;
        Self { pose, pivot, weight, lower_bound, procrustes, scaling }
    }

    /// A region that contains every motion whose sum of squares is at most `max_squares`, or `None` if there
    /// is no such motion.
    ///
    /// Moving the pivot by c adds the total weight times |c|² to the sum, and a rotation adds at least its
    /// curvature times its squared chord. Together they may add no more than the slack that the fit leaves.
    pub(crate) fn region(self, max_squares: f64) -> Option<Region> {
        let slack = max_squares - self.lower_bound;
        if slack < 0.0 {
            return None;
        }
        let chord = |curvature: &f64| {
            if *curvature > 0.0 { (slack / curvature).sqrt().min(UNBOUNDED) } else { UNBOUNDED }
        };
        let scale = self.pose.scale;
        let stretched = self.scaling.map(|((least, most), inertia)| {
            let stretch = chord(&inertia);
            ((least.max(scale - stretch), most.min(scale + stretch)), stretch)
        });
        // A rotation adds to the sum in proportion to the scale.
        let least_scale = stretched.map_or(1.0, |(range, _)| range.0);
        let rotations = self.procrustes.map(|best| Rotations {
            chords: best.curvature.iter().map(|curvature| chord(&(least_scale * curvature))).collect(),
            axes: best.axes,
            shares_slack: true,
        });
        let turn =
            rotations.as_ref().map_or(0.0, |rotations| scale * rotations.chords[rotations.chords.len() - 1]);
        let scales = stretched.map(|(range, stretch)| Scales {
            range,
            spread: stretch.max(turn),
            stretch: Some(stretch),
        });
        let shift_radius = (slack / self.weight).sqrt();
        Some(Region { pose: self.pose, pivot: self.pivot, shift_radius, rotations, scales })
    }
}

/// Whether some motion keeps every pair of a set within its radius.
pub(crate) enum Feasibility {
    /// This motion keeps every pair within its radius, times the leeway.
    Feasible(Pose),
    /// No motion does, because under some weights even the least sum of squares is above [`max_squares`].
    Infeasible,
    /// The rounds ran out before either was shown.
    Undecided,
}

/// Looks for a motion that keeps every pair within its radius, by iteratively reweighted least squares. Each
/// round gives more weight to the pairs that lie outside their radius, or nearly so. A `leeway` above 1 accepts residuals of
/// that many radii, and so leaves fewer cases undecided.
pub(crate) fn reweight(
    problem: &Problem,
    pairs: &mut [Pair],
    mirrored: bool,
    leeway: f64,
    meter: &mut Meter,
) -> Attempt<Feasibility> {
    for _ in 0..ROUNDS {
        meter.count(fit_work(problem, pairs.len()))?;
        let fit = Fit::new(problem, pairs, mirrored);
        if fit.lower_bound > max_squares(pairs) {
            return Ok(Feasibility::Infeasible);
        }
        let ratio = |pair: &Pair| length(&minus(&fit.pose.apply(pair.from), pair.to)) / pair.radius;
        let ratios: SmallVec<[f64; 16]> = pairs.iter().map(ratio).collect();
        if ratios.iter().all(|&ratio| ratio <= leeway) {
            return Ok(Feasibility::Feasible(fit.pose));
        }
        for (pair, ratio) in pairs.iter_mut().zip(ratios) {
            pair.weight = (pair.weight * ratio.min(MAX_RATIO) / TARGET_RATIO).max(1.0);
        }
    }
    Ok(Feasibility::Undecided)
}
