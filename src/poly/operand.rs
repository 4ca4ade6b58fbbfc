//! Polynomials modulo X^len - 1 whose transform is computed once, and used in many products.

use std::ops::Range;

use super::slices::transform;
use crate::field::{Direction, Field, LiftedSpectrum, Lifting, Transform, defaults};

/// One side of many products modulo X^len - 1, where `len` is a power of two.
#[derive(Clone, Debug)]
pub(crate) enum Operand<F> {
    /// Over a field that has the transform.
    Spectrum(Vec<F>),
    /// Over one that has a [`Field::lifting`]. `terms` is as in [`Operand::new`].
    Lifted { spectrum: LiftedSpectrum, terms: usize },
    /// Over any other, or too short for a transform to pay.
    Coefficients { coefficients: Vec<F>, len: usize },
}

impl<F: Field> Operand<F> {
    /// In the results, no coefficient may be the sum of more than `terms` products of two coefficients.
    pub(crate) fn new(coefficients: &[F], len: usize, terms: usize) -> Self {
        if coefficients.len() > len {
            return Self::new(&defaults::wrapped(coefficients, len), len, terms);
        }
        if defaults::has_transform::<F>(len) {
            return Self::Spectrum(spectrum(coefficients, len));
        }
        match F::lifting().and_then(|lifting| lifting.spectrum(coefficients, len, terms)) {
            Some(spectrum) => Self::Lifted { spectrum, terms },
            None => Self::Coefficients { coefficients: coefficients.to_vec(), len },
        }
    }

    /// Whether operands of this length are transformed.
    pub(super) fn saves_transforms(len: usize) -> bool {
        defaults::has_transform::<F>(len) || F::lifting().is_some_and(|lifting| lifting.has_spectra(len))
    }

    /// Another polynomial in the same form, so that the two can be multiplied.
    pub(crate) fn like(&self, coefficients: &[F]) -> Self {
        match *self {
            _ if coefficients.len() > self.len() => self.like(&defaults::wrapped(coefficients, self.len())),
            Self::Spectrum(_) => Self::Spectrum(spectrum(coefficients, self.len())),
            Self::Lifted { ref spectrum, terms } => {
                Self::Lifted { spectrum: lifting().spectrum_like(spectrum, coefficients), terms }
            }
            Self::Coefficients { len, .. } => Self::Coefficients { coefficients: coefficients.to_vec(), len },
        }
    }

    pub(super) fn len(&self) -> usize {
        match self {
            Self::Spectrum(spectrum) => spectrum.len(),
            Self::Lifted { spectrum, .. } => spectrum.len(),
            Self::Coefficients { len, .. } => *len,
        }
    }

    /// Reuses this operand for products of length `shorter`, a power of two that is at most the old length. The new
    /// transform is the start of the old one.
    pub(super) fn shorten(&mut self, shorter: usize) {
        match self {
            Self::Spectrum(spectrum) => spectrum.truncate(shorter),
            Self::Lifted { spectrum, .. } => spectrum.truncate(shorter),
            Self::Coefficients { len, .. } => *len = shorter,
        }
    }

    /// The same polynomial over a field that contains `F` and has the same roots of unity.
    pub(super) fn embed<G: Field>(&self, embed: fn(&[F]) -> Vec<G>) -> Operand<G> {
        match *self {
            Self::Spectrum(ref spectrum) => Operand::Spectrum(embed(spectrum)),
            Self::Lifted { terms, .. } => {
                Operand::new(&embed(&self.clone().into_coefficients(0..self.len())), self.len(), terms)
            }
            Self::Coefficients { ref coefficients, len } => {
                Operand::Coefficients { coefficients: embed(coefficients), len }
            }
        }
    }

    /// The `wanted` coefficients of the product with `other`.
    pub(crate) fn times(&self, other: &[F], wanted: Range<usize>) -> Vec<F> {
        self.like(other).mul(self).into_coefficients(wanted)
    }

    /// The `wanted` coefficients of a sum of products. All the operands are [`like`](Self::like) one another.
    pub(crate) fn sum_of_products<'a>(
        pairs: impl IntoIterator<Item = (&'a Self, &'a Self)>,
        wanted: Range<usize>,
    ) -> Vec<F> {
        let mut pairs = pairs.into_iter();
        let Some((a, b)) = pairs.next() else { return vec![F::zero(); wanted.len()] };
        pairs.fold(a.clone().mul(b), |sum, (a, b)| sum.mul_add(a, b)).into_coefficients(wanted)
    }

    fn mul(mut self, other: &Self) -> Self {
        match (&mut self, other) {
            (Self::Spectrum(a), Self::Spectrum(b)) => F::mul_slices(a, b),
            (Self::Lifted { spectrum: a, .. }, Self::Lifted { spectrum: b, .. }) => a.mul(b),
            (Self::Coefficients { coefficients: a, len }, Self::Coefficients { coefficients: b, .. }) => {
                *a = F::multiply_cyclic(a, b, *len);
            }
            _ => unreachable!("operands are made like one another"),
        }
        self
    }

    /// `self + a * b`, where `self` is a product.
    fn mul_add(mut self, a: &Self, b: &Self) -> Self {
        use Operand::{Coefficients, Lifted, Spectrum};
        match (&mut self, a, b) {
            (Spectrum(sum), Spectrum(a), Spectrum(b)) => F::mul_add_slices(sum, a, b),
            (Lifted { spectrum: sum, .. }, Lifted { spectrum: a, .. }, Lifted { spectrum: b, .. }) => {
                sum.mul_add(a, b)
            }
            (
                Coefficients { coefficients: sum, len },
                Coefficients { coefficients: a, .. },
                Coefficients { coefficients: b, .. },
            ) => {
                F::add_slices(sum, &F::multiply_cyclic(a, b, *len));
            }
            _ => unreachable!("operands are made like one another"),
        }
        self
    }

    fn into_coefficients(self, wanted: Range<usize>) -> Vec<F> {
        let mut coefficients = match self {
            Self::Spectrum(mut values) => {
                let len = values.len();
                transform(&mut values, Transform::cyclic(len, Direction::Inverse));
                values
            }
            Self::Lifted { spectrum, .. } => return lifting().coefficients(spectrum, wanted),
            Self::Coefficients { coefficients, .. } => coefficients,
        };
        coefficients.truncate(wanted.end);
        coefficients.drain(..wanted.start);
        coefficients
    }
}

fn lifting<F: Field>() -> Lifting<F> {
    F::lifting().expect("only a field with a lifting has lifted operands")
}

/// The cyclic transform of at most `len` coefficients.
fn spectrum<F: Field>(coefficients: &[F], len: usize) -> Vec<F> {
    let mut spectrum = defaults::wrapped(coefficients, len);
    transform(&mut spectrum, Transform::cyclic(len, Direction::Forward));
    spectrum
}
