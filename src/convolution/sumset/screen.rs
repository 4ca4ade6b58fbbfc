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
use crate::runtime::Result;

/// The circuit, without inputs, for the difference of the two sides in each claimed residue.
pub(super) struct Screen<'a> {
    /// The keys of the two sets and of the sums, modulo a period if one is given. The known sums come before the claimed ones.
    pub(super) exponents: &'a dyn Fn(Option<u64>) -> [Exponents; 3],
    pub(super) folding: &'a Folding,
    pub(super) pairs: Vec<u64>,
    pub(super) residues: Arc<Vec<u32>>,
    pub(super) known: usize,
}

impl Blueprint for Screen<'_> {
    fn build<F: Field>(&self) -> Result<impl Circuit<F>> {
        let omega = F::large_order_element(0);
        // In a prime field of one word, exponents matter only modulo p - 1, which makes them shorter.
        let period =
            F::characteristic().to_u64().map(|prime| prime - 1).filter(|&period| omega.pow(period).is_one());
        let [x, y, mut terms] = (self.exponents)(period).map(|exponents| exponents.powers(&omega));
        F::mul_slices(&mut terms, &self.pairs.iter().map(|&pairs| F::from_u64(pairs)).collect::<Vec<_>>());

        let mut builder = Builder::new();
        let [x, y] = [x, y].map(|powers| builder.owned_constant(powers));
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
