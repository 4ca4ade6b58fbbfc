//! Filters: the residues modulo one number that a match can have.

use super::correlation::{correlate, dropped_bits};
use crate::index::{Fold, Key, Moduli, capacity_for, modulus_for};
use crate::runtime::Result;
use crate::search::cost;
use crate::search::problem::Problem;

/// Filters are used while a match needs at least one part in this many of the weight.
const MAX_DILUTION: f64 = 16.0;
/// Filters that are tried on one search. Each lets through a third or less of the false candidates that
/// the one before passed by chance.
const MAX_FILTERS: usize = 8;

/// The residues of the sums that can be matches. It never drops a match.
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

    /// About how many residues of such a `modulus` pass by chance, by Chernoff's bound.
    pub(super) fn passing_by_chance<K: Key>(problem: &Problem<K>, modulus: usize) -> f64 {
        let modulus = modulus.next_power_of_two() as f64;
        let total = problem.total_weight as f64;
        // Unequal weights vary as much as fewer equal ones.
        let points = 1.0 / problem.weights.iter().map(|&weight| (weight as f64 / total).powi(2)).sum::<f64>();
        let (occupied, needed) = (problem.scene.len() as f64 / modulus, problem.needed() as f64 / total);
        modulus * (-points * (needed * (needed / occupied).ln() - needed + occupied)).exp()
    }

    fn new<K: Key>(problem: &Problem<K>, fold: Fold) -> Result<Self> {
        // Rounding weights down can only lower what a match misses.
        let total: u128 = problem.weights.iter().map(|weight| weight >> dropped_bits(problem)).sum();
        let needed = total.saturating_sub(problem.mismatches >> dropped_bits(problem)) as i64;
        let (matched, fields) = correlate(problem, problem.scene, fold)?;
        let word = |weights: &[i64]| {
            weights.iter().rev().fold(0, |bits, &weight| bits << 1 | u64::from(weight >= needed))
        };
        let filter = Self { fold, admitted: matched.chunks(64).map(word).collect() };
        let detail = || format!("{} residues pass modulo {}, {fields}", filter.count(), fold.modulus);
        problem.context.report("filter", detail);
        Ok(filter)
    }

    #[inline]
    pub(super) fn admits<K: Key>(&self, sum: K) -> bool {
        let residue = self.fold.residue(sum);
        self.admitted[residue / 64] >> (residue % 64) & 1 == 1
    }

    /// The residues that pass, ascending.
    pub(super) fn residues(&self) -> Vec<u32> {
        let mut residues = Vec::with_capacity(self.count());
        for (number, mut word) in (0..).zip(self.admitted.iter().copied()) {
            while word != 0 {
                residues.push(64 * number + word.trailing_zeros());
                word &= word - 1;
            }
        }
        residues
    }

    /// The number of residues that pass.
    pub(super) fn count(&self) -> usize {
        self.admitted.iter().map(|word| word.count_ones() as usize).sum()
    }
}

/// The filters of one search, each with a new modulus.
pub(super) struct Filters<'a, K: Key> {
    problem: &'a Problem<'a, K>,
    capacity: usize,
    left: usize,
    moduli: Moduli,
    /// The work of one filter.
    pub(super) cost: u64,
}

impl<'a, K: Key> Filters<'a, K> {
    pub(super) fn new(problem: &'a Problem<'a, K>) -> Result<Self> {
        let (modulus, left) = Filter::modulus_for(problem).map_or((0, 0), |modulus| (modulus, MAX_FILTERS));
        let (capacity, cost) = (capacity_for(modulus)?, cost::filter(modulus, problem.context));
        Ok(Self { problem, capacity, left, moduli: Moduli::new(&[&problem.pattern]), cost })
    }

    pub(super) fn next(&mut self) -> Result<Option<Filter>> {
        let Some(left) = self.left.checked_sub(1) else { return Ok(None) };
        // The first filter only has to thin the candidates. Later ones are after the last false candidates, which
        // slip through where the scene collides with itself.
        let choose = if self.left == MAX_FILTERS { Moduli::fair } else { Moduli::best };
        self.left = left;
        let fold = choose(&mut self.moduli, self.problem.scene, self.capacity, self.problem.context)?;
        Filter::new(self.problem, fold).map(Some)
    }
}
