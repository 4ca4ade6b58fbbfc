//! Division of power series by a fixed polynomial, one block of the quotient at a time.
//!
//! A block is what the earlier blocks leave of the dividend, times a short inverse of the divisor. Each block is
//! transformed once and reused, so this takes about half the transforms of inverting the divisor to full length and
//! multiplying, and shorter ones. With two blocks and the dividend 1, it is Newton's iteration.

use std::borrow::Cow;

use super::operand::Operand;
use super::slices::{padded, reversed};
use crate::field::Field;

/// The quotient comes in up to this many blocks. More of them waste less on the last, but the pointwise work grows
/// with their number. Like the next two, it was set with the peers' `dense` race.
const BLOCKS: usize = 8;
/// A quotient is quicker term by term if each term takes up to this many products on average.
const TERMWISE_PRODUCTS: usize = 64;
/// Shorter blocks would cost more in calls than in arithmetic.
const SHORTEST_BLOCK: usize = 64;

/// The length of the blocks in which `terms` terms of a series are found: a power of two, not far above `most`.
pub(crate) fn block_len<F: Field>(terms: usize, most: usize) -> usize {
    let with = |blocks| terms.div_ceil(blocks).min(most).next_power_of_two().max(SHORTEST_BLOCK);
    // Without transforms to reuse, more than two blocks save nothing.
    with(if Operand::<F>::saves_transforms(2 * with(BLOCKS)) { BLOCKS } else { 2 })
}

/// The linear map from `inputs` coefficients to the first `outputs` of their quotient by a divisor.
#[derive(Clone, Debug)]
pub(crate) struct Divider<F> {
    pub(crate) inputs: usize,
    pub(crate) outputs: usize,
    /// The first terms of the divisor's inverse: as many as a block has.
    head: Vec<F>,
    method: Division<F>,
}

#[derive(Clone, Debug)]
enum Division<F> {
    /// A block is one term. Holds the divisor's other terms over the negative of its first, from the top down.
    Terms(Vec<F>),
    /// `inverse` is the head. Window i is the divisor's blocks i and i + 1.
    Blocks { inverse: Operand<F>, windows: Vec<Operand<F>> },
}

impl<F: Field> Divider<F> {
    /// `first` is the inverse of the divisor's constant term.
    pub(crate) fn new(divisor: &[F], first: F, inputs: usize, outputs: usize) -> Self {
        let divisor = &divisor[..divisor.len().min(outputs.max(1))];
        if divisor.len().min(outputs / 2) <= TERMWISE_PRODUCTS {
            let mut recurrence = reversed(&divisor[1..]);
            F::scale_slice(&mut recurrence, &-first.clone());
            return Self { inputs, outputs, head: vec![first], method: Division::Terms(recurrence) };
        }
        let block = block_len::<F>(outputs, divisor.len());
        let head = Self::new(divisor, first, 1, block).into_inverse();
        let inverse = Operand::new(&head, 2 * block, divisor.len().next_multiple_of(block) + block);
        let window = |start| inverse.like(&divisor[start..divisor.len().min(start + 2 * block)]);
        let windows = (0..(divisor.len() - 1).min(outputs - block)).step_by(block).map(window).collect();
        Self { inputs, outputs, head, method: Division::Blocks { inverse, windows } }
    }

    /// The quotient of 1.
    pub(super) fn into_inverse(self) -> Vec<F> {
        let mut quotient = padded(&self.head, self.outputs);
        self.divide(&mut quotient, true);
        quotient
    }

    pub(crate) fn apply(&self, dividend: &[F]) -> Vec<F> {
        let mut quotient = padded(dividend, self.outputs);
        self.divide(&mut quotient, false);
        quotient
    }

    pub(crate) fn apply_transposed(&self, input: &[F]) -> Vec<F> {
        // Division is a Toeplitz matrix, and reversing both sides transposes that.
        let mut result = reversed(input);
        self.divide(&mut result, false);
        result.reverse();
        result.resize(self.inputs, F::zero());
        result
    }

    /// Replaces a dividend of `outputs` terms by its quotient. `begun` says that the first block is done, and is the
    /// head.
    fn divide(&self, series: &mut [F], begun: bool) {
        match &self.method {
            Division::Terms(recurrence) => {
                if !begun && !self.head[0].is_one() {
                    F::scale_slice(series, &self.head[0]);
                }
                for next in 1..series.len() {
                    let reach = next.min(recurrence.len());
                    let carried =
                        F::dot(&recurrence[recurrence.len() - reach..], &series[next - reach..next]);
                    series[next] = series[next].clone() + carried;
                }
            }
            Division::Blocks { inverse, windows } => {
                let block = self.head.len();
                // The blocks that still reach the next one, latest first.
                let mut earlier = if begun { vec![Cow::Borrowed(inverse)] } else { Vec::new() };
                for (number, part) in series.chunks_mut(block).enumerate().skip(begun.into()) {
                    let len = part.len();
                    let pairs = earlier.iter().map(Cow::as_ref).zip(windows);
                    F::sub_slices(part, &Operand::sum_of_products(pairs, block..block + len));
                    // A last block that is short needs only as much of the head.
                    let quotient = if 2 * len <= block {
                        F::multiply(&self.head[..len], part)
                    } else {
                        inverse.times(part, 0..len)
                    };
                    part.clone_from_slice(&quotient[..len]);
                    if (number + 1) * block < self.outputs {
                        earlier.truncate(windows.len() - 1);
                        earlier.insert(0, Cow::Owned(inverse.like(part)));
                    }
                }
            }
        }
    }

    /// The same map over a field that contains `F` and has the same roots of unity.
    pub(crate) fn embed<G: Field>(&self, embed: fn(&[F]) -> Vec<G>) -> Divider<G> {
        let method = match &self.method {
            Division::Terms(recurrence) => Division::Terms(embed(recurrence)),
            Division::Blocks { inverse, windows } => Division::Blocks {
                inverse: inverse.embed(embed),
                windows: windows.iter().map(|window| window.embed(embed)).collect(),
            },
        };
        Divider { inputs: self.inputs, outputs: self.outputs, head: embed(&self.head), method }
    }
}
