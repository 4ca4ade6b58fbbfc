//! Products with a fixed polynomial, whose transform is computed once.

use super::slices::{padded, reversed, transform};
use crate::field::{Direction, Field, Transform, defaults};

/// One side of many products modulo X^len - 1, where `len` is a power of two.
#[derive(Clone, Debug)]
pub(super) enum Operand<F> {
    Spectrum(Vec<F>),
    /// For a field without the transform.
    Coefficients {
        coefficients: Vec<F>,
        len: usize,
    },
}

impl<F: Field> Operand<F> {
    pub(super) fn new(coefficients: &[F], len: usize) -> Self {
        if !defaults::has_transform::<F>(len) {
            return Self::Coefficients { coefficients: coefficients.to_vec(), len };
        }
        Self::Spectrum(spectrum(coefficients, len))
    }

    pub(super) fn embed<G: Field>(&self, embed: fn(&[F]) -> Vec<G>) -> Operand<G> {
        match self {
            Self::Spectrum(spectrum) => Operand::Spectrum(embed(spectrum)),
            Self::Coefficients { coefficients, len } => {
                Operand::Coefficients { coefficients: embed(coefficients), len: *len }
            }
        }
    }

    pub(super) fn times(&self, other: &[F]) -> Vec<F> {
        match self {
            Self::Spectrum(spectrum) => filter(other, spectrum, [Direction::Forward, Direction::Inverse]),
            Self::Coefficients { coefficients, len } => F::multiply_cyclic(coefficients, other, *len),
        }
    }
}

/// The cyclic transform of the first `len` coefficients.
pub(super) fn spectrum<F: Field>(coefficients: &[F], len: usize) -> Vec<F> {
    let mut spectrum = padded(coefficients, len);
    transform(&mut spectrum, Transform::cyclic(len, Direction::Forward));
    spectrum
}

/// Transforms `input`, multiplies it by `spectrum`, and transforms it back.
fn filter<F: Field>(input: &[F], spectrum: &[F], [there, back]: [Direction; 2]) -> Vec<F> {
    let mut data = padded(input, spectrum.len());
    transform(&mut data, Transform::cyclic(spectrum.len(), there));
    F::mul_slices(&mut data, spectrum);
    transform(&mut data, Transform::cyclic(spectrum.len(), back));
    data
}

/// The linear map that multiplies `inputs` coefficients by a fixed polynomial and keeps `outputs`.
#[derive(Clone, Debug)]
pub(crate) struct Multiplier<F> {
    factor: Operand<F>,
    pub(crate) inputs: usize,
    pub(crate) outputs: usize,
}

impl<F: Field> Multiplier<F> {
    pub(crate) fn new(factor: &[F], inputs: usize, outputs: usize) -> Self {
        let factor = &factor[..factor.len().min(outputs)];
        let len = (inputs.min(outputs) + factor.len()).saturating_sub(1).max(outputs).next_power_of_two();
        Self { factor: Operand::new(factor, len), inputs, outputs }
    }

    pub(crate) fn apply(&self, input: &[F]) -> Vec<F> {
        let mut product = self.factor.times(&input[..input.len().min(self.outputs)]);
        product.truncate(self.outputs);
        product
    }

    pub(crate) fn apply_transposed(&self, input: &[F]) -> Vec<F> {
        let mut result = match &self.factor {
            Operand::Spectrum(spectrum) => {
                filter(input, spectrum, [Direction::InverseTransposed, Direction::ForwardTransposed])
            }
            // A truncated product is a Toeplitz matrix, and reversing both sides transposes that.
            Operand::Coefficients { coefficients, .. } => {
                reversed(&padded(&F::multiply(coefficients, &reversed(input)), self.outputs))
            }
        };
        result.truncate(self.outputs);
        result.resize(self.inputs, F::zero());
        result
    }

    /// The same map over a field that contains `F` and has the same roots of unity.
    pub(crate) fn embed<G: Field>(&self, embed: fn(&[F]) -> Vec<G>) -> Multiplier<G> {
        Multiplier { factor: self.factor.embed(embed), inputs: self.inputs, outputs: self.outputs }
    }
}
