//! Dense correlation modulo a prime. It never drops a match, and with no wrap-around it is exact.

use num_traits::Zero;

use super::problem::{Problem, Sink, deliver};
use crate::convolution::key::Key;
use crate::convolution::moduli::{Fold, modulus_for, room_for, wrap_once};
use crate::convolution::run::Run;
use crate::convolution::sorted::top;
use crate::convolution::tuning::transform_cost;
use crate::error::Result;
use crate::field::{Field, Ntt63};
use crate::kernel::join;

/// Total weights of up to this many bits are below the prime, so their correlation is exact.
const WEIGHT_BITS: u32 = 49;

/// Filters are used while a match needs at least one part in this many of the weight.
const MAX_DILUTION: f64 = 16.0;

/// The residues of the sums that can be matches.
pub(super) struct Filter {
    pub(super) fold: Fold,
    admitted: Vec<u64>,
}

impl Filter {
    /// A modulus under which a chance placement matches well below the weight that a true one needs, or
    /// `None` if so much may be missing that it would be too large.
    pub(super) fn modulus_for<K: Key>(problem: &Problem<K>) -> Option<usize> {
        let dilution = problem.total_weight as f64 / problem.needed() as f64;
        (dilution <= MAX_DILUTION).then_some((dilution * modulus_for(problem.size()) as f64) as usize)
    }

    /// The work of a filter whose modulus is about `modulus`.
    pub(super) fn cost(modulus: usize) -> u64 {
        room_for(modulus).map_or(u64::MAX / 1024, |room| 3 * transform_cost(2 * room) + 4 * room as u64)
    }

    pub(super) fn new<K: Key>(problem: &Problem<K>, fold: Fold, run: &Run) -> Result<Self> {
        // Rounding weights down can only lower what a match misses.
        let total: u128 = problem.weights.iter().map(|weight| weight >> coarseness(problem)).sum();
        let needed = total.saturating_sub(problem.mismatches >> coarseness(problem)) as u64;
        let residues = correlate(problem, &problem.scene, fold, run)?;
        let word = |weights: &[Ntt63]| {
            weights.iter().rev().fold(0, |bits, weight| bits << 1 | u64::from(weight.value() >= needed))
        };
        let filter = Self { fold, admitted: residues.chunks(64).map(word).collect() };
        run.report("filter", || format!("{} residues pass modulo {}", filter.count(), fold.modulus));
        Ok(filter)
    }

    #[inline]
    pub(super) fn admits<K: Key>(&self, sum: K) -> bool {
        self.admits_residue(self.fold.residue(sum))
    }

    #[inline]
    pub(super) fn admits_residue(&self, residue: usize) -> bool {
        self.admitted[residue / 64] >> (residue % 64) & 1 == 1
    }

    /// The number of residues that pass.
    pub(super) fn count(&self) -> usize {
        self.admitted.iter().map(|word| word.count_ones() as usize).sum()
    }
}

/// The work of [`search_dense`], if it applies and fits in memory.
pub(super) fn dense_cost<K: Key>(problem: &Problem<K>, run: &Run) -> Option<u64> {
    let len = room_for(problem.largest_sum().saturated().saturating_add(1)).ok()?;
    let applies = problem.total_weight.bits() <= WEIGHT_BITS
        && run.options.tuning.dense_span > 0
        && run.reserve(len, 40).is_ok();
    applies.then(|| 3 * transform_cost(len) + 4 * len as u64)
}

/// Finds the matches from the sum `from` on by one product over the whole span.
pub(super) fn search_dense<K: Key>(problem: &Problem<K>, from: K, run: &Run, sink: Sink<K>) -> Result<()> {
    let matched = correlate(problem, &problem.scene, Fold::new(problem.largest_sum().saturated() + 1), run)?;
    run.report("dense", || format!("one product of {} terms", matched.len()));
    let placements = (0..)
        .zip(matched)
        .map(|(sum, weight)| (K::from_u64(sum), problem.total_weight - u128::from(weight.value())));
    let _ = deliver(placements.filter(|&(sum, missing)| missing <= problem.mismatches && sum >= from), sink);
    Ok(())
}

/// A bound on the weight that any placement matches among `points`.
pub(super) fn most_matched<K: Key>(problem: &Problem<K>, points: &[K], run: &Run) -> Result<u128> {
    let by_residue = correlate(problem, points, Fold::nth(room_for(2 * problem.scene.len())?, 0), run)?;
    let most: u128 = by_residue.iter().map(|weight| weight.value()).max().unwrap_or(0).into();
    let rounded_away = problem.pattern.len() as u128 * ((1 << coarseness(problem)) - 1);
    Ok((most << coarseness(problem)) + rounded_away)
}

/// The low bits that the weights lose in a correlation.
fn coarseness<K: Key>(problem: &Problem<K>) -> u32 {
    problem.total_weight.bits().saturating_sub(WEIGHT_BITS)
}

/// For each residue of a sum, the coarse weight that it puts on residues of `points`.
fn correlate<K: Key>(problem: &Problem<K>, points: &[K], fold: Fold, run: &Run) -> Result<Vec<Ntt63>> {
    let lengths = [points, &problem.pattern].map(|keys| top(keys).saturated().min(fold.modulus - 1) + 1);
    let len = (lengths[0] + lengths[1] - 1).next_power_of_two();
    run.reserve(len, 40)?;
    run.charge(3 * transform_cost(len))?;
    let present = || {
        let mut present = vec![Ntt63::zero(); lengths[0]];
        points.iter().for_each(|&key| present[fold.residue(key)] = Ntt63::from_u64(1));
        present
    };
    let weights = || {
        let (mut weights, coarseness) = (vec![Ntt63::zero(); lengths[1]], coarseness(problem));
        for (&key, weight) in problem.pattern.iter().zip(&problem.weights) {
            let total = &mut weights[fold.residue(key)];
            *total = *total + Ntt63::from_u64((weight >> coarseness) as u64);
        }
        weights
    };
    let (present, weights) = join(len, present, weights);
    Ok(wrap_once(Ntt63::multiply(&present, &weights), fold.modulus))
}
