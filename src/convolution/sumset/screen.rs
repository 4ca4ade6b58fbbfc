//! A quick test of the claims of a round, in one field.
//!
//! If every pair of a residue class has one of some sums v, then Σ ω^a ω^b over the class is Σ pairs(v) · ω^v.
//! Passing proves nothing. But it leaves the certificate little to reject, and there one false claim would
//! cost the whole round.

use std::sync::Arc;

use num_bigint::BigUint;
use num_traits::ToPrimitive;

use crate::circuit::{Builder, Circuit};
use crate::convolution::circuits::{Exponents, Folding};
use crate::crt::{Blueprint, Norms};
use crate::field::Field;
use crate::index::Key;
use crate::runtime::{Result, map_all};

/// The circuit, without inputs, for the difference of the two sides in each claimed residue.
pub(super) struct Screen<'a, K> {
    pub(super) sets: [&'a [K]; 2],
    pub(super) folding: &'a Folding,
    /// The known sums, and after them the claimed ones.
    pub(super) sums: Vec<K>,
    pub(super) pairs: Vec<u64>,
    pub(super) residues: Arc<Vec<u32>>,
    pub(super) known: usize,
}

impl<K: Key> Blueprint for Screen<'_, K> {
    fn build<F: Field>(&self) -> Result<impl Circuit<F>> {
        let omega = F::large_order_element(0);
        // In a prime field of one word, exponents matter only modulo p - 1, which makes them shorter.
        let period =
            F::characteristic().to_u64().map(|prime| prime - 1).filter(|&period| omega.pow(period).is_one());
        let powers = |keys: &[K]| match period {
            Some(period) => Exponents::new(&map_all(keys, |key| key.div_rem(period).1)).powers(&omega),
            None => Exponents::new(keys).powers(&omega),
        };
        let mut terms = powers(&self.sums);
        F::mul_slices(&mut terms, &self.pairs.iter().map(|&pairs| F::from_u64(pairs)).collect::<Vec<_>>());

        let mut builder = Builder::new();
        let [x, y] = self.sets.map(|set| builder.owned_constant(powers(set)));
        let actual = self.folding.convolve(&mut builder, x, y)?;
        let terms = builder.owned_constant(terms);
        let expected = builder.scatter_shared(terms, &self.residues, self.folding.cyclic.modulus)?;
        let difference = builder.sub(actual, expected)?;
        let at_claims = builder.gather_shared(difference, &Arc::new(self.residues[self.known..].to_vec()))?;
        builder.finish(&[at_claims])
    }

    /// The output is only compared with zero, and never lifted to the integers.
    fn bound(&self, _: &[Norms]) -> BigUint {
        BigUint::ZERO
    }
}
