//! Dense cyclic convolution, and its use on sparse vectors that are folded modulo its length.

use std::sync::Arc;

use num_bigint::BigUint;

use super::bilinear::convolution_bounds;
use crate::circuit::{Builder, Circuit, Wire};
use crate::crt::{Blueprint, Footprint, Norms};
use crate::field::{Direction, Field, Transform, defaults};
use crate::index::{Fold, Key, top};
use crate::runtime::Result;

/// The convolution of two dense vectors modulo `modulus`. Neither is empty, or longer than that.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Cyclic {
    pub(crate) lengths: [usize; 2],
    pub(crate) modulus: usize,
}

impl Cyclic {
    /// The output that is the cyclic convolution.
    pub(crate) const WRAPPED: usize = 0;
    /// The output that is the plain product, before its indices are reduced.
    pub(crate) const UNWRAPPED: usize = 1;

    /// The convolution of two ascending sets once they are folded.
    pub(crate) fn of_folded<K: Key>(sets: [&[K]; 2], fold: Fold) -> Self {
        let modulus = fold.modulus;
        let length =
            |set: &[K]| if fold.shift == 0 { top(set).saturated().min(modulus - 1) + 1 } else { modulus };
        Self { lengths: sets.map(length), modulus }
    }

    /// Whether the transform has the length of the modulus, and so reduces the indices by itself.
    pub(crate) fn wraps_in_transform(&self) -> bool {
        self.modulus.is_power_of_two() && self.lengths[0] + self.lengths[1] - 1 > self.modulus
    }

    /// The length of a transform that gives the cyclic convolution.
    pub(crate) fn transform_len(&self) -> usize {
        if self.wraps_in_transform() {
            self.modulus
        } else {
            (self.lengths[0] + self.lengths[1] - 1).next_power_of_two()
        }
    }

    /// The operands, as integers and in the field, then their product, its scratch space and the twiddle factors.
    pub(crate) fn footprint(&self) -> Footprint {
        Footprint { tables: 0, vectors: 2 * (self.lengths[0] + self.lengths[1]) + 3 * self.transform_len() }
    }

    /// The gates for the cyclic convolution.
    fn convolve<F: Field>(&self, builder: &mut Builder<F>, x: Wire, y: Wire) -> Result<Wire> {
        if !self.wraps_in_transform() || !defaults::has_transform::<F>(self.modulus) {
            let product = builder.convolve(x, y)?;
            return builder.wrap(product, self.modulus);
        }
        let mut spectrum = |wire, len| {
            let padded = resized(builder, wire, len, self.modulus)?;
            builder.transform(padded, Transform::cyclic(self.modulus, Direction::Forward))
        };
        let (x_hat, y_hat) = (spectrum(x, self.lengths[0])?, spectrum(y, self.lengths[1])?);
        let product = builder.mul(x_hat, y_hat)?;
        builder.transform(product, Transform::cyclic(self.modulus, Direction::Inverse))
    }
}

impl Blueprint for Cyclic {
    fn build<F: Field>(&self) -> Result<impl Circuit<F>> {
        let mut builder = Builder::new();
        let [x, y] = self.lengths.map(|len| builder.input(len));
        let (wrapped, unwrapped) = (self.convolve(&mut builder, x, y)?, builder.convolve(x, y)?);
        builder.finish(&[wrapped, unwrapped])
    }

    convolution_bounds!();
}

/// Two sets folded by one modulus.
#[derive(Clone, Debug)]
pub(crate) struct Folding {
    pub(crate) cyclic: Cyclic,
    /// The residue of each element of either set.
    pub(crate) residues: [Arc<Vec<u32>>; 2],
}

impl Folding {
    pub(crate) fn new<K: Key>(sets: [&[K]; 2], fold: Fold) -> Self {
        Self { cyclic: Cyclic::of_folded(sets, fold), residues: sets.map(|set| Arc::new(fold.residues(set))) }
    }

    /// The gates that give each residue the sum of x_a y_b over the pairs with a + b in it.
    pub(crate) fn convolve<F: Field>(&self, builder: &mut Builder<F>, x: Wire, y: Wire) -> Result<Wire> {
        let folded_x = builder.scatter_shared(x, &self.residues[0], self.cyclic.lengths[0])?;
        let folded_y = builder.scatter_shared(y, &self.residues[1], self.cyclic.lengths[1])?;
        self.cyclic.convolve(builder, folded_x, folded_y)
    }

    /// The gates that fold the `values` on set `side`, and transform them.
    pub(crate) fn spectrum<F: Field>(
        &self,
        builder: &mut Builder<F>,
        values: Wire,
        side: usize,
    ) -> Result<Wire> {
        let folded = builder.scatter_shared(values, &self.residues[side], self.cyclic.transform_len())?;
        builder.transform(folded, Transform::cyclic(self.cyclic.transform_len(), Direction::Forward))
    }

    /// The gates from a product of two such transforms to its sum in each residue.
    pub(crate) fn by_residue<F: Field>(&self, builder: &mut Builder<F>, product: Wire) -> Result<Wire> {
        let len = self.cyclic.transform_len();
        let sums = builder.transform(product, Transform::cyclic(len, Direction::Inverse))?;
        resized(builder, sums, len, self.cyclic.modulus)
    }
}

/// A `wire` of length `from`, wrapped or padded to length `to`.
fn resized<F: Field>(builder: &mut Builder<F>, wire: Wire, from: usize, to: usize) -> Result<Wire> {
    if from == to { Ok(wire) } else { builder.wrap(wire, to) }
}
