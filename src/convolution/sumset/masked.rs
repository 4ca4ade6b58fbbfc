//! Sums over the pairs in some of the residue classes.

use num_bigint::BigUint;

use crate::circuit::{Builder, Circuit, Differentiable};
use crate::convolution::circuits::Folding;
use crate::crt::{Blueprint, Integers, Norms};
use crate::field::{Field, defaults};
use crate::runtime::Result;

/// The circuit for Σ x_a y_b over the pairs of two folded sets in the residues where the mask is 1. Its derivative
/// by x_a is the sum of y over the *partners* of a: the elements that make such a pair with it.
pub(super) struct Masked<'a>(pub(super) &'a Folding, pub(super) &'a Integers);

impl Blueprint for Masked<'_> {
    fn build<F: Field>(&self) -> Result<impl Circuit<F>> {
        let (Self(folding, mask), len) = (self, self.0.cyclic.transform_len());
        let mut builder = Builder::new();
        let [x, y] = folding.residues.each_ref().map(|set| builder.input(set.len()));
        let (products, weights) = if defaults::has_transform::<F>(len) {
            // The total is linear in the product of the transforms. Its derivative by that product is found once,
            // here, which spares every evaluation one transform in three.
            let mut rest = Builder::new();
            let product = rest.input(len);
            let by_residue = folding.by_residue(&mut rest, product)?;
            let derivative = rest.finish(&[by_residue])?.weighted_sum()?.gradient(&[0])?;
            let (x_hat, y_hat) =
                (folding.spectrum(&mut builder, x, 0)?, folding.spectrum(&mut builder, y, 1)?);
            (builder.mul(x_hat, y_hat)?, derivative.evaluate(&[&[], &mask.images()])?.swap_remove(0))
        } else {
            (folding.convolve(&mut builder, x, y)?, mask.images())
        };
        let weights = builder.owned_constant(weights);
        let total = builder.dot(products, weights)?;
        builder.finish(&[total])
    }

    fn bound(&self, inputs: &[Norms]) -> BigUint {
        &inputs[0].total * &inputs[1].total
    }

    fn is_multilinear(&self) -> bool {
        true
    }
}
