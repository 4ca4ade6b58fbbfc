//! The weight that every placement matches, with all keys taken modulo one number.
//!
//! Folding can only add coincidences, so it never understates a match.

use crate::convolution::circuits::Cyclic;
use crate::index::{Fold, Key};
use crate::kernel::copies;
use crate::runtime::{Result, join};
use crate::search::problem::Problem;

/// Total weights of up to this many bits take only one of the default primes.
const WEIGHT_BITS: u32 = 48;

/// The low bits that the weights lose in a correlation.
pub(super) fn dropped_bits<K: Key>(problem: &Problem<K>) -> u32 {
    problem.total_weight.bits().saturating_sub(WEIGHT_BITS)
}

/// For each residue of a sum, the weight that it puts on residues of `points`, without the [`dropped_bits`].
/// Also the fields that were used, worded for people.
pub(super) fn correlate<K: Key>(
    problem: &Problem<K>,
    points: &[K],
    fold: Fold,
) -> Result<(Vec<i64>, String)> {
    let (cyclic, context) = (Cyclic::of_folded([points, &problem.pattern], fold), problem.context);
    context.reserve(cyclic.footprint().vectors, size_of::<i64>())?;
    let zeros = |side: usize| copies(0, cyclic.lengths[side]);
    let present = || {
        let mut present = zeros(0);
        points.iter().for_each(|&key| present[fold.residue(key)] = 1);
        present.into()
    };
    let weights = || {
        let (mut weights, dropped) = (zeros(1), dropped_bits(problem));
        for (&key, weight) in problem.pattern.iter().zip(&problem.weights) {
            weights[fold.residue(key)] += (weight >> dropped) as i64;
        }
        weights.into()
    };
    let (present, weights) = join(cyclic.transform_len(), present, weights);
    let mut driver = context.counting_driver(cyclic, cyclic.footprint());
    Ok((driver.evaluate_output(Cyclic::WRAPPED, &[&present, &weights])?.into_words(), driver.to_string()))
}
