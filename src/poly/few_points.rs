//! Evaluation and interpolation in quadratic time, for sizes at which a product tree does not pay.
//!
//! Both split an exponent into *baby steps*, below [`STEPS`], and *giant steps* of that size. So only a few powers
//! of the points are computed, and the rest is slice arithmetic across the points.

use super::slices::reversed;
use crate::field::{Field, batch_inverse};
use crate::runtime::for_chunks;

/// Up to this many points, or terms to evaluate, the tree is the slower in the peers' `dense` race.
pub(super) const FEW: usize = 128;
const STEPS: usize = 8;
/// Points that are evaluated together, so that their powers stay in the cache.
const TILE: usize = 256;

/// A row for each of the exponents 1 to [`STEPS`]. There must be a point.
fn powers<F: Field>(points: &[F]) -> Vec<F> {
    let mut rows = Vec::with_capacity(STEPS * points.len());
    rows.extend_from_slice(points);
    for _ in 1..STEPS {
        let start = rows.len();
        rows.extend_from_within(start - points.len()..);
        F::mul_slices(&mut rows[start..], points);
    }
    rows
}

/// Horner's rule in giant steps, given the [`powers`] of the points.
fn horner<F: Field>(coefficients: &[F], powers: &[F], values: &mut [F]) {
    let (babies, giant) = powers.split_at(powers.len() - values.len());
    let mut higher = Vec::new();
    for group in coefficients.chunks(STEPS).rev() {
        values.fill(group[0].clone());
        F::mul_add_slices(values, &higher, giant);
        for (coefficient, row) in group[1..].iter().zip(babies.chunks_exact(values.len())) {
            F::add_scaled_slice(values, row, coefficient);
        }
        values.clone_into(&mut higher);
    }
}

pub(super) fn evaluate<F: Field>(coefficients: &[F], points: &[F]) -> Vec<F> {
    let mut values = vec![F::zero(); points.len()];
    for_chunks(&mut values, TILE, &|start, tile| {
        horner(coefficients, &powers(&points[start..start + tile.len()]), tile);
    });
    values
}

/// Lagrange's formula, for one value at each of some points. `None` if two points are equal.
pub(super) fn interpolate<F: Field>(points: &[F], values: &[F]) -> Option<Vec<F>> {
    let (count, powers) = (points.len(), powers(points));
    // R = Π (1 - aX), which is the vanishing polynomial from the top down.
    let (mut denominator, mut before) = (vec![F::one()], Vec::with_capacity(count));
    for point in points {
        before.clone_from(&denominator);
        denominator.push(F::zero());
        F::add_scaled_slice(&mut denominator[1..], &before, &-point.clone());
    }
    let derivative =
        (1..).zip(denominator.iter().rev().skip(1)).map(|(power, term)| F::from_u64(power) * term.clone());
    let mut slopes = vec![F::zero(); count];
    horner(&derivative.collect::<Vec<_>>(), &powers, &mut slopes);
    let mut weights = batch_inverse(&slopes).ok()?;
    F::mul_slices(&mut weights, values);
    // The result from the top down is Σ weight · R / (1 - aX): R times the power sums of the weights.
    let mut sums = Vec::with_capacity(count + STEPS);
    sums.push(weights.iter().cloned().fold(F::zero(), F::add));
    while sums.len() < count {
        sums.extend(powers.chunks_exact(count).take(count - sums.len()).map(|row| F::dot(&weights, row)));
        F::mul_slices(&mut weights, &powers[(STEPS - 1) * count..]);
    }
    Some(reversed(&F::multiply(&denominator[..count], &sums)[..count]))
}
