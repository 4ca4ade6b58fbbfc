//! Products with a fixed polynomial, whose transform is computed once.

use super::operand::Operand;
use super::slices::{padded, reversed, transform};
use crate::field::{Direction, Field, Transform};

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
        Self { factor: Operand::new(factor, len, factor.len()), inputs, outputs }
    }

    pub(crate) fn apply(&self, input: &[F]) -> Vec<F> {
        self.factor.times(&input[..input.len().min(self.outputs)], 0..self.outputs)
    }

    pub(crate) fn apply_transposed(&self, input: &[F]) -> Vec<F> {
        let mut result = match &self.factor {
            Operand::Spectrum(spectrum) => {
                let mut data = padded(input, spectrum.len());
                transform(&mut data, Transform::cyclic(spectrum.len(), Direction::InverseTransposed));
                F::mul_slices(&mut data, spectrum);
                transform(&mut data, Transform::cyclic(spectrum.len(), Direction::ForwardTransposed));
                data
            }
            // A truncated product is a Toeplitz matrix, and reversing both sides transposes that. Of the reversed
            // product only the last `inputs` terms are kept, and what wraps around lands below them.
            factor => reversed(&factor.times(&reversed(input), 0..self.outputs)),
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
