//! Cyclic convolutions with fixed vectors, whose transforms are taken only once.

use num_bigint::BigUint;

use crate::circuit::{Builder, Circuit, Wire};
use crate::crt::{Blueprint, Footprint, Norms};
use crate::field::{Direction, Field, Transform, defaults};
use crate::runtime::{Error, Result};

/// The sum of the cyclic convolutions of each input with its own fixed vector of zeros and ones. All the vectors have one
/// length, which is a power of two.
pub(crate) struct FixedCyclic {
    pub(crate) indicators: Vec<Vec<bool>>,
}

impl FixedCyclic {
    /// For this many fixed vectors of length `len`. Their spectra and the twiddle factors are kept. An evaluation holds
    /// each input as integers and in the field, and then the output.
    pub(crate) fn footprint(vectors: usize, len: usize) -> Footprint {
        Footprint { tables: (vectors + 1) * len, vectors: (2 * vectors + 1) * len }
    }
}

impl Blueprint for FixedCyclic {
    fn build<F: Field>(&self) -> Result<impl Circuit<F>> {
        let (mut builder, mut sum) = (Builder::new(), None::<Wire>);
        let len = self.indicators.first().map_or(1, Vec::len);
        let has_transform = defaults::has_transform::<F>(len);
        let (forward, bits) = (Transform::cyclic(len, Direction::Forward), [F::zero(), F::one()]);
        for indicator in &self.indicators {
            let input = builder.input(len);
            let mut fixed: Vec<_> = indicator.iter().map(|&bit| bits[usize::from(bit)].clone()).collect();
            let term = if has_transform {
                F::transform(&mut fixed, forward)?;
                let (spectrum, fixed) = (builder.transform(input, forward)?, builder.owned_constant(fixed));
                builder.mul(spectrum, fixed)?
            } else {
                builder.multiply(input, &fixed, 2 * len - 1)?
            };
            sum = Some(sum.map_or(Ok(term), |sum| builder.add(sum, term))?);
        }
        let sum = sum.ok_or_else(|| Error::invalid("there is no fixed vector to convolve with"))?;
        let output = if has_transform {
            builder.transform(sum, Transform::cyclic(len, Direction::Inverse))?
        } else {
            builder.wrap(sum, len)?
        };
        builder.finish(&[output])
    }

    fn bound(&self, inputs: &[Norms]) -> BigUint {
        inputs.iter().map(|norms| &norms.total).sum()
    }
}
