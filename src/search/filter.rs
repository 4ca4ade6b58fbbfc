//! Dense correlation modulo a prime. It never drops a match, and with no wrap-around it is exact.

use num_traits::Zero;

use super::problem::{Problem, Sink, deliver};
use crate::convolution::key::Key;
use crate::convolution::moduli::{Fold, room_for};
use crate::convolution::run::Run;
use crate::convolution::sorted::top;
use crate::convolution::tuning::transform_cost;
use crate::error::Result;
use crate::field::{Field, Ntt63};

/// Total weights of up to this many bits are below the prime, so their correlation is exact.
const WEIGHT_BITS: u32 = 49;

/// The residues of the sums that can be matches.
pub(super) struct Filter {
    pub(super) fold: Fold,
    admitted: Vec<u64>,
}

impl Filter {
    /// A modulus that makes a chance placement match half the weight that a true one needs, at most.
    pub(super) fn wanted_modulus<K: Key>(problem: &Problem<K>) -> usize {
        (2.0 * problem.scene.len() as f64 * problem.total_weight as f64 / problem.needed() as f64) as usize
    }

    /// The work of a filter whose modulus is about `modulus`.
    pub(super) fn cost(modulus: usize) -> u64 {
        room_for(modulus)
            .map_or(u64::MAX / 1024, |room: usize| 3 * transform_cost(2 * room) + 4 * room as u64)
    }

    pub(super) fn new<K: Key>(problem: &Problem<K>, fold: Fold, run: &Run) -> Result<Self> {
        // Rounding weights down can only lower what a match misses.
        let coarseness: u32 = problem.total_weight.bits().saturating_sub(WEIGHT_BITS);
        let total: u128 = problem.weights.iter().map(|weight: &u128| weight >> coarseness).sum();
        let needed: u64 = total.saturating_sub(problem.mismatches >> coarseness) as u64;
        let mut matched: Vec<Ntt63> = correlate(problem, fold, coarseness, run)?;
        matched.resize(matched.len().max(fold.modulus), Ntt63::zero());
        let (residues, wrapped): (&mut [Ntt63], &mut [Ntt63]) = matched.split_at_mut(fold.modulus);
        Ntt63::add_slices(residues, wrapped);
        let word = |weights: &[Ntt63]| -> u64 {
            weights
                .iter()
                .rev()
                .fold(0, |bits: u64, weight: &Ntt63| bits << 1 | u64::from(weight.value() >= needed))
        };
        let filter: Self = Self { fold, admitted: residues.chunks(64).map(word).collect() };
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
        self.admitted.iter().map(|word: &u64| word.count_ones() as usize).sum()
    }
}

/// The work of [`search_dense`], if it applies and fits in memory.
pub(super) fn dense_cost<K: Key>(problem: &Problem<K>, run: &Run) -> Option<u64> {
    let len: usize = room_for(problem.largest_sum().saturated().saturating_add(1)).ok()?;
    let applies: bool = problem.total_weight.bits() <= WEIGHT_BITS
        && run.options.tuning.dense_span > 0
        && run.reserve(len, 40).is_ok();
    applies.then(|| 3 * transform_cost(len) + 4 * len as u64)
}

/// Finds the matches from the sum `from` on by one product over the whole span.
pub(super) fn search_dense<K: Key>(problem: &Problem<K>, from: K, run: &Run, sink: Sink<K>) -> Result<()> {
    let matched: Vec<Ntt63> = correlate(problem, Fold::new(problem.largest_sum().saturated() + 1), 0, run)?;
    run.report("dense", || format!("one product of {} terms", matched.len()));
    let placements = (0..).zip(matched).map(|(sum, weight): (u64, Ntt63)| {
        (K::from_u64(sum), problem.total_weight - u128::from(weight.value()))
    });
    let _: std::ops::ControlFlow<()> = deliver(
        placements.filter(|&(sum, missing): &(K, u128)| missing <= problem.mismatches && sum >= from),
        sink,
    );
    Ok(())
}

/// The product of the folded scene, as a set, and the folded weights.
fn correlate<K: Key>(problem: &Problem<K>, fold: Fold, coarseness: u32, run: &Run) -> Result<Vec<Ntt63>> {
    let lengths: [usize; 2] =
        [&*problem.scene, &problem.pattern].map(|keys: &[K]| top(keys).saturated().min(fold.modulus - 1) + 1);
    let len: usize = (lengths[0] + lengths[1] - 1).next_power_of_two();
    run.reserve(len, 40)?;
    run.charge(3 * transform_cost(len))?;
    let [mut scene, mut weights]: [Vec<Ntt63>; 2] =
        lengths.map(|len: usize| crate::kernel::filled(Ntt63::zero(), len));
    problem.scene.iter().for_each(|&key: &K| scene[fold.residue(key)] = Ntt63::from_u64(1));
    for (&key, weight) in problem.pattern.iter().zip(&problem.weights) {
        let total: &mut Ntt63 = &mut weights[fold.residue(key)];
        *total = *total + Ntt63::from_u64((weight >> coarseness) as u64);
    }
    Ok(Ntt63::multiply(&scene, &weights))
}
