//! Weighted least squares for each model, which declines pairs that do not determine the map.

use nalgebra::DMatrix;

use crate::geometry::map::{Map, Model};
use crate::geometry::motion::{Fit, Pair, Pose};
use crate::geometry::problem::Problem;
use crate::geometry::results::{Mapping, Neighbour};
use crate::geometry::spatial::{Vector, bounds};

/// Pairs are degenerate if moving them by this share of the tolerance could put them on a flat, or on a curve of the
/// model's degree. A margin.
const DEGENERATE: f64 = 0.5;
/// A projective map is declined if its denominator falls below this at a pair. It is 1 in the middle of them. A margin.
const LEAST_DENOMINATOR: f64 = 0.05;
/// The rounds in which a projective fit is weighted by its last denominators, so that it minimizes true distances.
const PROJECTIVE_ROUNDS: usize = 3;

/// A fit, in the centred coordinates of the problem.
#[derive(Clone)]
pub(super) enum Fitted {
    Pose(Pose),
    Map(Map),
}

impl Mapping for Fitted {
    fn image(&self, problem: &Problem, point: u32) -> Vector {
        let point = problem.pattern.point(point);
        match self {
            Self::Pose(pose) => pose.apply(point),
            // A point on the horizon of a projective map gets an image that is far from everything.
            Self::Map(map) => map
                .image(point)
                .iter()
                .map(|value| if value.abs() < 1e150 { *value } else { 1e150 })
                .collect(),
        }
    }
}

/// Some pairs, each with its weight in the sum of squares.
#[derive(Clone, Copy)]
pub(super) struct Weighted<'a> {
    pub(super) pairs: &'a [Neighbour],
    pub(super) weights: &'a [f64],
}

impl Weighted<'_> {
    /// The motion of the kind that is searched for.
    pub(super) fn pose(self, problem: &Problem, mirrored: bool) -> Pose {
        let pair = |(pair, &weight): (&Neighbour, &f64)| Pair {
            weight,
            ..Pair::new(
                problem.pattern.point(pair.point),
                problem.scene.point(pair.partner),
                problem.radii.delta,
            )
        };
        Fit::new(problem, &Vec::from_iter(self.pairs.iter().zip(self.weights).map(pair)), mirrored).pose
    }

    /// A map of a richer model, unless the pairs are degenerate. `scale` is about how much it magnifies.
    pub(super) fn map(self, problem: &Problem, model: Model, scale: f64) -> Option<Map> {
        let (side, count) = (problem.dimensions, self.pairs.len());
        let from = |row: usize| problem.pattern.point(self.pairs[row].point);
        let (low, high) = bounds((0..count).map(from), side);
        let origin = Vec::from_iter(low.iter().zip(&high).map(|(low, high)| low.midpoint(*high)));
        let unit = Vec::from_iter(low.iter().zip(&high).map(|(low, high)| (high - low) / 2.0));
        let thinnest = unit.iter().copied().fold(f64::INFINITY, f64::min);
        let blur = DEGENERATE * problem.radii.delta / f64::from(model.degree());
        let floor = Some(blur / (scale * thinnest)).filter(|floor| *floor < 1.0)?;

        let mut map = Map { model, origin, unit, coefficients: Vec::new(), perspective: Vec::new() };
        let monomials = Vec::from_iter((0..count).map(|row| map.monomials(from(row))));
        for _ in 0..if model == Model::Projective { PROJECTIVE_ROUNDS } else { 1 } {
            let factor = |row: usize| self.weights[row].sqrt() / map.denominator(&monomials[row]);
            let factors = Vec::from_iter((0..count).map(factor));
            let design =
                DMatrix::from_fn(count, monomials[0].len(), |row, term| factors[row] * monomials[row][term]);
            let partner = |row: usize| problem.scene.point(self.pairs[row].partner);
            let mut targets = DMatrix::from_fn(count, side, |row, axis| factors[row] * partner(row)[axis]);
            let total: f64 = factors.iter().map(|factor| factor * factor).sum();
            let solve = solver(&design, floor * floor * total)?;
            if model == Model::Projective {
                // Each image times its denominator is affine. What an affine fit leaves of that is linear in the perspective.
                let remainder = |columns: DMatrix<f64>| &columns - &design * solve(&columns);
                let mut slopes = DMatrix::zeros(count * side, side);
                for axis in 0..side {
                    let scaled = DMatrix::from_fn(count, side, |row, column| {
                        targets[(row, column)] * monomials[row][1 + axis]
                    });
                    slopes.column_mut(axis).copy_from_slice(remainder(scaled).as_slice());
                }
                let misfit = DMatrix::from_iterator(
                    count * side,
                    1,
                    remainder(targets.clone()).iter().map(|value| -value),
                );
                map.perspective = solver(&slopes, blur * blur * total)?(&misfit).as_slice().to_vec();
                for (mut row, monomials) in targets.row_iter_mut().zip(&monomials) {
                    row *= Some(map.denominator(monomials))
                        .filter(|denominator| *denominator > LEAST_DENOMINATOR)?;
                }
            }
            map.coefficients = solve(&targets).as_slice().to_vec();
        }
        Some(map)
    }
}

/// The function from right-hand sides to their least-squares solutions, by Cholesky's factorization of the normal
/// equations. `None` unless every squared singular value of the `design` exceeds `floor`.
fn solver(design: &DMatrix<f64>, floor: f64) -> Option<impl Fn(&DMatrix<f64>) -> DMatrix<f64>> {
    let (gram, side) = (design.tr_mul(design), design.ncols());
    (&gram - DMatrix::from_diagonal_element(side, side, floor)).cholesky()?;
    let factors = gram.cholesky()?;
    Some(move |targets: &DMatrix<f64>| factors.solve(&design.tr_mul(targets)))
}
