//! Refuses input that breaks the contract of [`find`](super::find).

use super::map::Model;
use super::query::{Mirror, Query};
use super::spatial::length;
use crate::runtime::{MAX_DIMENSIONS, ensure};
use crate::{Error, Limit, Result};

/// The largest coordinate or tolerance, and the inverse of the smallest tolerance. Sums of squares then stay
/// far from overflow and underflow.
const MAX_MAGNITUDE: f64 = 1e100;

/// Rounding errors may take at most one part in this many of εδ.
const NOISE_SHARE: f64 = 8.0;

/// The largest scale, and the inverse of the smallest.
const MAX_SCALE: f64 = 1e20;

pub(super) fn check_dimensions(dimensions: usize) -> Result<()> {
    ensure!(dimensions != 0, "points need at least one coordinate");
    Limit::Dimensions.check(dimensions as u128, MAX_DIMENSIONS as u128)
}

pub(super) fn check_query(query: &Query, dimensions: usize) -> Result<()> {
    check_dimensions(dimensions)?;
    for tolerance in query.units.as_deref().unwrap_or(&[query.tolerance]) {
        ensure!(
            (1.0 / MAX_MAGNITUDE..=MAX_MAGNITUDE).contains(tolerance),
            "the tolerance must be a positive number from {:e} to {MAX_MAGNITUDE:e}, not {tolerance:?}",
            1.0 / MAX_MAGNITUDE
        );
    }
    if let Some(units) = &query.units {
        ensure!(units.len() == dimensions, "{} tolerances were given for {dimensions} axes", units.len());
        ensure!(!query.rigid, "a rotation mixes the axes, so rigid motion needs one tolerance for all");
    }
    if let Some((least, most)) = query.scales {
        ensure!(
            1.0 / MAX_SCALE <= least && least <= most && most <= MAX_SCALE,
            "the scales must run upward, within {:e} to {MAX_SCALE:e}, not from {least:?} to {most:?}",
            1.0 / MAX_SCALE
        );
        ensure!(dimensions <= 3, "a scale can be searched for in 1 to 3 dimensions, not {dimensions}");
    }
    ensure!(query.best.is_none() || !query.cover, "the best placement is one row, so it cannot be a cover");
    let epsilon = query.epsilon;
    ensure!(epsilon > 0.0 && epsilon < 0.5, "epsilon must lie strictly between 0 and 0.5, not {epsilon:?}");
    let allowed = query.mirror == Mirror::No || query.rigid;
    ensure!(allowed, "a mirror image can only be searched for under rigid motion");
    for (name, limit) in [("shift", query.max_shift), ("angle", query.max_angle)] {
        ensure!(limit.is_none_or(|limit| limit >= 0.0), "the limit on the {name} must be a number from 0 up");
    }
    ensure!(
        query.max_angle.is_none() || query.rigid && dimensions <= 3,
        "a limit on the angle needs rigid motion, in at most 3 dimensions"
    );
    ensure!(query.fit.is_none() || !query.cover, "a fit would move the members of a cover onto each other");
    if let Some(Model::Polynomial(degree)) = query.fit {
        ensure!((2..=5).contains(&degree), "the degree of a polynomial must be from 2 to 5, not {degree}");
        ensure!(dimensions <= 3, "a polynomial can be fitted in 1 to 3 dimensions, not {dimensions}");
    }
    Ok(())
}

pub(super) fn check_shifts_only(query: &Query) -> Result<()> {
    ensure!(
        !query.rigid && query.scales.is_none(),
        "shifts alone describe only translations, so there can be no rotation or scale"
    );
    ensure!(
        query.best.is_none() && !query.cover,
        "shifts alone are one for each occurrence, so they cannot be the best or a cover"
    );
    ensure!(query.fit.is_none(), "shifts alone have no pairs to fit");
    Ok(())
}

pub(super) fn check_pattern(query: &Query, rows: usize) -> Result<()> {
    ensure!(rows != 0, "the pattern is empty");
    let Some(weights) = &query.weights else { return Ok(()) };
    ensure!(weights.len() == rows, "the pattern has {rows} points but {} weights", weights.len());
    match weights.iter().position(|&weight| weight == 0) {
        Some(row) => {
            Err(Error::invalid(format!("weights must be positive, but pattern point {} has 0", row + 1)))
        }
        None => Ok(()),
    }
}

/// Checks a table of points, and returns the largest distance of a point from the origin.
pub(super) fn check_points(name: &str, coordinates: &[f64], dimensions: usize) -> Result<f64> {
    ensure!(
        coordinates.len().is_multiple_of(dimensions),
        "the {name} has {} coordinates, which is not a multiple of {dimensions} dimensions",
        coordinates.len()
    );
    Limit::Points.check((coordinates.len() / dimensions) as u128, (u32::MAX - 1).into())?;
    if let Some(index) = coordinates.iter().position(|value| value.is_nan() || value.abs() > MAX_MAGNITUDE) {
        return Err(Error::invalid(format!(
            "{name} point {} has the coordinate {:?}, but coordinates must be finite and at most {MAX_MAGNITUDE:e} in size",
            index / dimensions + 1,
            coordinates[index]
        )));
    }
    Ok(coordinates.chunks_exact(dimensions).map(length).fold(0.0, f64::max))
}

/// Returns a bound on the rounding error of a distance, and refuses the query unless that is well below εδ.
pub(super) fn check_resolution(query: &Query, dimensions: usize, magnitude: f64) -> Result<f64> {
    // A translated coordinate is rounded only a few times. A rotated one is a sum of d terms, and the matrix
    // is itself a product of rotations, so its error grows with d².
    let roundings = if query.rigid { 4.0 * (dimensions * dimensions) as f64 } else { 4.0 };
    // Dividing by a tolerance and multiplying by a scale round once more each.
    let roundings =
        roundings + 2.0 * f64::from(u8::from(query.units.is_some()) + u8::from(query.scales.is_some()));
    let noise = roundings * f64::EPSILON * (magnitude + (dimensions + 4) as f64 * query.tolerance);
    ensure!(
        query.epsilon * query.tolerance >= NOISE_SHARE * noise,
        "the tolerance ({:?}) times epsilon ({:?}) must be at least {:.1e}, which is what 64-bit floats resolve \
             at these coordinates: raise either, or move the points nearer to the origin",
        query.tolerance,
        query.epsilon,
        NOISE_SHARE * noise
    );
    Ok(noise)
}
