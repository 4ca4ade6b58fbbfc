//! A lattice that shifts are rounded to: a fine cubic one, or the one on which they already lie.

use nalgebra::DMatrix;

use crate::geometry::spatial::{
    Matrix, Vector, distance, dot, identity, largest, length, mean, minus, plus, plus_times, times, zeros,
};

/// A vector joins a basis if this share of its length is across the earlier ones. The shortest vectors of a lattice in up
/// to three dimensions have over 0.7. Counted.
const LEAST_ACROSS: f64 = 0.5;
/// A fit starts with this many shifts around the middle one, and each further one has that many times more. A margin.
const FIRST_SHIFTS: usize = 16;
const GROWTH: usize = 4;
/// The share of the shifts that must lie on a lattice. A margin: the others are probed.
const LEAST_SHARE: f64 = 0.95;

/// The points origin + basis · n, for all integer vectors n.
pub(super) struct Lattice {
    pub(super) origin: Vector,
    basis: Matrix,
    inverse: Matrix,
}

impl Lattice {
    pub(super) fn cubic(step: f64, dimensions: usize) -> Self {
        let scaled = |factor: f64| identity(dimensions).iter().map(|entry| factor * entry).collect();
        Self { origin: zeros(dimensions), basis: scaled(step), inverse: scaled(1.0 / step) }
    }

    /// With the columns of `basis` as its vectors, if they are independent.
    fn new(origin: Vector, basis: DMatrix<f64>) -> Option<Self> {
        let by_rows = |matrix: DMatrix<f64>| Matrix::from_slice(matrix.transpose().as_slice());
        Some(Self { origin, inverse: by_rows(basis.clone().try_inverse()?), basis: by_rows(basis) })
    }

    /// A lattice that has nearly all the `shifts` within `error` of it, if one is found. Nothing relies on that.
    pub(super) fn through(shifts: &[Vector], error: f64) -> Option<Self> {
        let dimensions = shifts.first()?.len();
        let middle = mean(shifts.iter().map(|shift| &shift[..]), dimensions);
        let centre = &shifts[largest(shifts.iter().map(|shift| -distance(shift, &middle)))];
        let mut outward = Vec::from_iter(shifts);
        outward.sort_by_cached_key(|shift| distance(shift, centre).to_bits());
        // The shortest independent differences, and the part of each that is across the earlier ones.
        let (mut basis, mut across) = (Vec::new(), Vec::<Vector>::new());
        for difference in outward.iter().map(|shift| minus(shift, centre)) {
            let rest = across.iter().fold(difference.clone(), |rest, earlier| {
                plus_times(&rest, -dot(&rest, earlier) / dot(earlier, earlier), earlier)
            });
            if across.len() < dimensions
                && length(&rest) > (LEAST_ACROSS * length(&difference)).max(2.0 * error)
            {
                basis.extend(difference);
                across.push(rest);
            }
        }
        let mut lattice = (across.len() == dimensions)
            .then(|| Self::new(centre.clone(), DMatrix::from_vec(dimensions, dimensions, basis)))??;
        let mut count = FIRST_SHIFTS;
        while count < GROWTH * shifts.len() {
            lattice = lattice.refitted(&outward[..count.min(shifts.len())]).unwrap_or(lattice);
            count *= GROWTH;
        }
        let on_it = shifts.iter().filter(|shift| distance(&lattice.round(shift), shift) <= error).count();
        (on_it as f64 >= LEAST_SHARE * shifts.len() as f64).then_some(lattice)
    }

    /// The least-squares lattice through the `shifts`, each at the steps that this one gives it.
    fn refitted(&self, shifts: &[&Vector]) -> Option<Self> {
        let dimensions = self.origin.len();
        let steps: Vec<_> = shifts.iter().map(|shift| self.steps(&minus(shift, &self.origin))).collect();
        let design = DMatrix::from_fn(dimensions + 1, shifts.len(), |axis, shift| {
            steps[shift].get(axis).copied().unwrap_or(1.0)
        });
        let targets =
            DMatrix::from_fn(dimensions, shifts.len(), |axis, shift| shifts[shift][axis] - self.origin[axis]);
        let fit = targets * design.transpose() * (&design * design.transpose()).try_inverse()?;
        Self::new(
            plus(&self.origin, fit.column(dimensions).as_slice()),
            fit.columns(0, dimensions).into_owned(),
        )
    }

    /// The integer vector n for which basis · n is about this `offset`.
    pub(super) fn steps(&self, offset: &[f64]) -> Vector {
        times(&self.inverse, offset).into_iter().map(f64::round).collect()
    }

    /// basis · `steps`.
    #[inline]
    pub(super) fn offset(&self, steps: &[f64]) -> Vector {
        times(&self.basis, steps)
    }

    /// A bound on the rounding errors of three offsets together, none of which takes more than this many `steps` along any
    /// vector.
    pub(super) fn rounding_error(&self, steps: f64) -> f64 {
        let longest: f64 = self.basis.iter().map(|entry| entry.abs()).sum();
        3.0 * self.origin.len() as f64 * f64::EPSILON * longest * steps
    }

    fn round(&self, shift: &[f64]) -> Vector {
        plus(&self.origin, &self.offset(&self.steps(&minus(shift, &self.origin))))
    }
}
