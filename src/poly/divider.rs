//! Division of power series by a fixed polynomial, one block of the quotient at a time.
//!
//! A block is what the earlier blocks leave of the dividend, times a short inverse of the divisor. Each
//! block is transformed once and reused, so this takes about half the transforms of inverting the divisor
//! to full length and multiplying, and shorter ones.

use super::operand::{Multiplier, Operand, spectrum};
use super::series::extend_inverse;
use super::slices::{padded, reversed, transform};
use crate::field::{Direction, Field, Transform, defaults};

/// The quotient comes in up to this many blocks. The pointwise work grows with the number, and the
/// `evaluation` benchmark is flat from 8 to 16.
const BLOCKS: usize = 8;
/// Shorter blocks would not fill the vectors.
const MIN_BLOCK: usize = 16;

/// The linear map from `inputs` coefficients to the first `outputs` of their quotient by a divisor.
#[derive(Clone, Debug)]
pub(crate) struct Divider<F> {
    pub(crate) inputs: usize,
    pub(crate) outputs: usize,
    method: Method<F>,
}

#[derive(Clone, Debug)]
enum Method<F> {
    /// Without transforms to reuse, blocks save nothing.
    Whole(Multiplier<F>),
    /// Window i is the transform of the divisor's blocks i and i + 1.
    Blocks { block: usize, inverse: Operand<F>, windows: Vec<Vec<F>> },
}

impl<F: Field> Divider<F> {
    /// `divisor` must start with 1.
    pub(super) fn new(divisor: &[F], inputs: usize, outputs: usize) -> Self {
        let block = outputs.div_ceil(BLOCKS).next_power_of_two();
        if block < MIN_BLOCK || !defaults::has_transform::<F>(2 * block) {
            let whole = Multiplier::new(&extend_inverse(divisor, F::one(), outputs), inputs, outputs);
            return Self { inputs, outputs, method: Method::Whole(whole) };
        }
        let window = |start| spectrum(&divisor[start..], 2 * block);
        let windows: Vec<_> =
            (0..(divisor.len() - 1).min(outputs - block)).step_by(block).map(window).collect();
        let inverse = Operand::new(&extend_inverse(divisor, F::one(), block), 2 * block);
        Self { inputs, outputs, method: Method::Blocks { block, inverse, windows } }
    }

    pub(crate) fn apply(&self, dividend: &[F]) -> Vec<F> {
        let (block, inverse, windows) = match &self.method {
            Method::Whole(multiplier) => return multiplier.apply(dividend),
            Method::Blocks { block, inverse, windows } => (*block, inverse, windows),
        };
        let mut quotient = padded(dividend, self.outputs);
        // The transforms of the blocks that still reach the next one, latest first.
        let mut earlier: Vec<Vec<F>> = Vec::new();
        for (number, part) in quotient.chunks_mut(block).enumerate() {
            if let Some(latest) = earlier.first() {
                let mut carried = latest.clone();
                F::mul_slices(&mut carried, &windows[0]);
                earlier.iter().zip(windows).skip(1).for_each(|(a, b)| F::mul_add_slices(&mut carried, a, b));
                transform(&mut carried, Transform::cyclic(2 * block, Direction::Inverse));
                F::sub_slices(part, &carried[block..]);
            }
            part.clone_from_slice(&inverse.times(part)[..part.len()]);
            if (number + 1) * block < self.outputs {
                earlier.insert(0, spectrum(part, 2 * block));
                earlier.truncate(windows.len());
            }
        }
        quotient
    }

    pub(crate) fn apply_transposed(&self, input: &[F]) -> Vec<F> {
        if let Method::Whole(multiplier) = &self.method {
            return multiplier.apply_transposed(input);
        }
        // Division is a Toeplitz matrix, and reversing both sides transposes that.
        let mut result = self.apply(&reversed(input));
        result.reverse();
        result.resize(self.inputs, F::zero());
        result
    }

    /// The same map over a field that contains `F` and has the same roots of unity.
    pub(crate) fn embed<G: Field>(&self, embed: fn(&[F]) -> Vec<G>) -> Divider<G> {
        let method = match &self.method {
            Method::Whole(multiplier) => Method::Whole(multiplier.embed(embed)),
            Method::Blocks { block, inverse, windows } => Method::Blocks {
                block: *block,
                inverse: inverse.embed(embed),
                windows: windows.iter().map(|window| embed(window)).collect(),
            },
        };
        Divider { inputs: self.inputs, outputs: self.outputs, method }
    }
}
