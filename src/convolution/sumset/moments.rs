//! Exact sums over the pairs in each residue class: folded convolutions, and their derivatives.

use num_bigint::BigUint;

use super::masked::Masked;
use crate::circuit::{Builder, Circuit};
use crate::context::Context;
use crate::convolution::circuits::{Cyclic, Folding};
use crate::crt::{Blueprint, Driver, Footprint, Integers, Norms};
use crate::field::{Direction, Field, Transform};
use crate::runtime::{Result, join};

/// The most pairs in one residue class. No useful fold has more.
pub(super) const MAX_CLASS_PAIRS: u64 = u32::MAX as u64;
/// Narrower digits would take more products than the driver does when it turns to further fields.
const LEAST_DIGIT_BITS: u32 = 8;

/// Convolutions of values on two folded sets.
pub(super) struct Moments<'a> {
    pub(super) folding: Folding,
    /// Does the most frequent jobs in fewer transforms, if the first field has them and is large enough.
    spectral: Option<Driver<'a, SpectralMoments>>,
    /// Does any job, over any family.
    general: Driver<'a, Cyclic>,
    /// The largest result that takes only one field.
    word_bound: u64,
    context: &'a Context<'a>,
}

impl<'a> Moments<'a> {
    pub(super) fn new(folding: Folding, context: &'a Context) -> Self {
        let (family, len) = (context.strategy.counting_family, folding.cyclic.transform_len());
        let most_pairs = folding.residues[0].len() as u64 * folding.residues[1].len() as u64;
        let word_bound = family.word_bound();
        let suits = len.ilog2() <= family.two_adicity()
            && most_pairs <= word_bound
            && MAX_CLASS_PAIRS < word_bound >> (LEAST_DIGIT_BITS + 1);
        let footprint = Footprint { tables: 2 * len, vectors: 4 * len };
        let spectral = suits.then(|| SpectralMoments { folding: folding.clone(), most_pairs });
        let spectral = spectral.map(|circuit| context.counting_driver(circuit, footprint));
        let general = context.counting_driver(folding.cyclic, folding.cyclic.footprint());
        Self { folding, spectral, general, word_bound, context }
    }

    /// The width of the digits of which `terms` can be added up within one field, or else within a few.
    pub(super) fn digit_bits(&self, terms: u64) -> u32 {
        (self.word_bound / terms).max(1 << LEAST_DIGIT_BITS).ilog2()
    }

    /// For each sum of two residues, below twice the modulus, its number of pairs. If the transform
    /// [wraps](Cyclic::wraps_in_transform), these sums are reduced, and there are half as many.
    pub(super) fn counts(&mut self) -> Result<Vec<i64>> {
        let cyclic = self.folding.cyclic;
        let (output, turns) =
            if cyclic.wraps_in_transform() { (Cyclic::WRAPPED, 1) } else { (Cyclic::UNWRAPPED, 2) };
        let counts = match &mut self.spectral {
            Some(driver) => driver.evaluate_output(SpectralMoments::COUNTS, &[&Integers::default(); 2])?,
            None => self.general.evaluate_output(output, &[&self.indicator(0), &self.indicator(1)])?,
        };
        let mut counts = counts.into_words();
        counts.resize(turns * cyclic.modulus, 0);
        Ok(counts)
    }

    /// For each residue, Σ (x_a + y_b) over its pairs, given that no residue has more than `most_pairs`.
    pub(super) fn totals(&mut self, [x, y]: [Integers; 2], most_pairs: u64) -> Result<Vec<i64>> {
        if let Some(driver) = &mut self.spectral {
            driver.blueprint.most_pairs = most_pairs;
            return Ok(driver.evaluate_output(SpectralMoments::TOTALS, &[&x, &y])?.into_words());
        }
        let of_x = self.general.evaluate_output(Cyclic::WRAPPED, &[&self.fold(0, &x), &self.indicator(1)])?;
        let of_y = self.general.evaluate_output(Cyclic::WRAPPED, &[&self.indicator(0), &self.fold(1, &y)])?;
        Ok(of_x.into_words().into_iter().zip(of_y.into_words()).map(|(x, y)| x + y).collect())
    }

    /// For each element of either set, its number of pairs in the residues where `mask` is 1. These are the
    /// derivatives of the masked [`totals`](Self::totals) by x and by y.
    pub(super) fn partners(&mut self, mask: &Integers) -> Result<[Vec<i64>; 2]> {
        let both = if let Some(driver) = &mut self.spectral {
            driver.gradient_of_output(SpectralMoments::TOTALS, [0, 1], &[&Integers::default(); 2], mask)?
        } else {
            let ones = self.folding.residues.each_ref().map(|set| Integers::ones(set.len()));
            self.masked(mask).gradient_of_output(0, [0, 1], &ones.each_ref(), &Integers::ones(1))?
        };
        Ok(both.map(Integers::into_words))
    }

    pub(super) fn masked<'m>(&'m self, mask: &'m Integers) -> Driver<'m, Masked<'m>> {
        self.context.counting_driver(Masked(&self.folding, mask), self.folding.cyclic.footprint())
    }

    /// The fields that gave the counts, worded for people.
    pub(super) fn fields(&self) -> String {
        self.spectral.as_ref().map_or_else(|| self.general.to_string(), Driver::to_string)
    }

    fn fold(&self, side: usize, values: &Integers) -> Integers {
        values.scatter(&self.folding.residues[side], self.folding.cyclic.lengths[side])
    }

    fn indicator(&self, side: usize) -> Integers {
        self.fold(side, &Integers::ones(self.folding.residues[side].len()))
    }
}

/// The circuit for 1 * 1 and x * 1 + 1 * y, where 1 is the indicator vector of either folded set. It keeps the
/// transforms of the indicators as constants, so that all evaluations share them.
struct SpectralMoments {
    folding: Folding,
    /// A bound on the pairs in one residue.
    most_pairs: u64,
}

impl SpectralMoments {
    const COUNTS: usize = 0;
    const TOTALS: usize = 1;
}

impl Blueprint for SpectralMoments {
    fn build<F: Field>(&self) -> Result<impl Circuit<F>> {
        let (folding, len) = (&self.folding, self.folding.cyclic.transform_len());
        let indicator_spectrum = |side: usize| {
            let mut builder = Builder::new();
            let ones = builder.owned_constant(vec![F::one(); folding.residues[side].len()]);
            let output = folding.spectrum(&mut builder, ones, side)?;
            builder.finish(&[output])?.evaluate(&[]).map(|mut outputs| outputs.swap_remove(0))
        };
        let (a_hat, b_hat) = join(len, || indicator_spectrum(0), || indicator_spectrum(1));

        let mut builder = Builder::new();
        let (a_hat, b_hat) = (builder.owned_constant(a_hat?), builder.owned_constant(b_hat?));
        let counts_hat = builder.mul(a_hat, b_hat)?;
        let counts = builder.transform(counts_hat, Transform::cyclic(len, Direction::Inverse))?;
        let [x, y] = folding.residues.each_ref().map(|set| builder.input(set.len()));
        let (x_hat, y_hat) = (folding.spectrum(&mut builder, x, 0)?, folding.spectrum(&mut builder, y, 1)?);
        let (of_x, of_y) = (builder.mul(x_hat, b_hat)?, builder.mul(y_hat, a_hat)?);
        let totals_hat = builder.add(of_x, of_y)?;
        let totals = folding.by_residue(&mut builder, totals_hat)?;
        builder.finish(&[counts, totals])
    }

    fn bound(&self, inputs: &[Norms]) -> BigUint {
        (&inputs[0].largest + &inputs[1].largest).max(BigUint::ONE) * self.most_pairs
    }

    fn gradient_bound(&self, by: usize, _: &[Norms], weights: &[Norms]) -> BigUint {
        &weights[0].largest * self.folding.residues[1 - by].len()
    }
}
