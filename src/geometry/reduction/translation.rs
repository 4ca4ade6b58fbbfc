//! Translation within a tolerance, as one instance of exact matching on a grid.
//!
//! This is the paper's lemma *Approximate Translations with Mismatches to Constellation*. With the paper's
//! algorithm for exact matching it gives the corollary *Approximate Point Pattern Matching with Mismatches*,
//! and for k = 0 the corollary *Approximate Point Pattern Matching with Translations*.
//!
//! Rounding both the pattern and the shift to a grid of spacing α moves a point by at most α on each axis.
//! The scene becomes the cells that are this near to a ball of radius δ around one of its points, so every
//! placement that holds rounds to an exact match. Conversely, an exact match puts the rounded pattern within
//! δ + α√d of the scene, and the unrounded pattern within δ + 1.5 α√d. The spacing is chosen to make that (1
//! + ε)δ.

use std::ops::ControlFlow;

use super::lattice::{cells_near, weighted_pattern};
use crate::Scene;
use crate::geometry::meter::Meter;
use crate::geometry::motion::Pose;
use crate::geometry::problem::Problem;
use crate::geometry::results::NetSize;
use crate::geometry::spatial::{Matrix, Neighbourhood};
use crate::runtime::Attempt;

fn neighbourhood(problem: &Problem) -> Neighbourhood {
    let spacing = problem.radii.mesh / (1.5 * (problem.dimensions as f64).sqrt());
    Neighbourhood { spacing, radius: problem.radii.delta, margin: 1.0 }
}

/// The expected number of cells.
pub(super) fn estimate(problem: &Problem) -> f64 {
    neighbourhood(problem).size(problem.dimensions) * problem.scene.len() as f64
        + problem.pattern.len() as f64
}

/// The members of the net: one for each exact match on the grid.
pub(super) fn net(problem: &Problem, meter: &mut Meter) -> Attempt<Vec<Pose>> {
    let grid = neighbourhood(problem);
    let scene = Scene::new(&cells_near(&grid, &problem.scene, meter)?, problem.dimensions)?;
    let (mut members, size) = (Vec::new(), NetSize::default());
    // On a line, the only rigid motion besides a translation is a reflection.
    for &mirrored in problem.orientations {
        let sign = if mirrored { -1.0 } else { 1.0 };
        let round = |value: &f64| (sign * value / grid.spacing).round() as i64;
        let rounded: Vec<_> = problem.pattern.coordinates().iter().map(round).collect();
        let pattern = weighted_pattern(&rounded, problem.dimensions, &problem.weights)?;
        let mut outcome = Ok(());
        scene.search(&pattern, problem.mismatches, meter.run, &mut |found| {
            let shift = found.shift.iter().map(|&steps| steps as f64 * grid.spacing).collect();
            let rotation = Matrix::from_iter(problem.rigid.then_some(sign));
            members.push(Pose { rotation, scale: 1.0, shift, mirrored });
            outcome = size.grow(problem, meter.run);
            if outcome.is_ok() { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
        })?;
        outcome?;
    }
    Ok(members)
}
