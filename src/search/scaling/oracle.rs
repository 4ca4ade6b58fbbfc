//! The partial convolution that the scaling recursion calls at each level.
//!
//! It computes what a general one would, but carries three things up from the level below: the difference
//! set, the even part of the result, and the product trees.

use std::convert::identity;

use crate::context::Context;
use crate::convolution::circuits::{Cyclic, TreeCache};
use crate::convolution::doubling::{Level, Lifts, Parity, Reduced, dense_driver, from_parts, lifted};
use crate::crt::Integers;
use crate::index::{Cursor, Key, reflected, top};
use crate::runtime::{Held, Result};
use crate::search::problem::Problem;

/// Ascending shifts modulo 2^level, each with the weight that it matches.
pub(super) type Shifts<K> = Vec<(K, i128)>;

/// Whether a shift that matches this weight is to be kept.
type Keep<'a> = &'a dyn Fn(i128) -> bool;

/// The pattern P and the scene Q modulo 2^level. A sum c is a match if c + P lies in Q, once the pattern is
/// reflected back and the scene raised by as much.
pub(super) struct Oracle<'a, K> {
    level: u32,
    pattern: Reduced<K>,
    scene: Reduced<K>,
    total_weight: i128,
    /// The paper's T: ascending residues among which are all of S + P, for the latest shifts S.
    sums: Vec<K>,
    cache: TreeCache<K>,
    context: &'a Context<'a>,
    _held: Held<'a>,
}

impl<'a, K: Key> Oracle<'a, K> {
    /// Starts at `level` with a dense correlation, and returns the shifts whose weight is to be kept.
    pub(super) fn dense(problem: &Problem<'a, K>, level: u32, keep: Keep) -> Result<(Self, Shifts<K>)> {
        let context = problem.context;
        let _held = context.hold(2 * problem.size(), 32 + size_of::<K>())?;
        let _vectors = context.hold(1 << level, 64)?;
        let weights = problem.weights.iter().rev().map(|&weight| weight as i128);
        let pattern = Reduced::new(reflected(&problem.pattern).into_iter().zip(weights), level);
        let scene = Reduced::new(problem.scene.iter().map(|key| (key.plus(top(&problem.pattern)), 1)), level);
        let (weights, present) = (pattern.dense(identity), scene.dense(i128::signum));

        let mut driver = dense_driver(level, context);
        let [matched] =
            driver.gradient_of_output(Cyclic::WRAPPED, [0], &[&Integers::default(), &weights], &present)?;
        let covered = if problem.mismatches == 0 {
            present
        } else {
            let kept = (0..matched.len()).map(|shift| i64::from(keep(matched.count(shift))));
            driver.evaluate_output(Cyclic::WRAPPED, &[&Vec::from_iter(kept).into(), &weights])?
        };
        let entry = |vector: &Integers, residue| (K::from_u64(residue as u64), vector.count(residue));
        let shifts: Vec<_> =
            (0..1 << level).map(|shift| entry(&matched, shift)).filter(|(_, weight)| keep(*weight)).collect();
        let sums = positive((0..1 << level).map(|sum| entry(&covered, sum)));
        context.report("scaling", || {
            format!("modulo 2^{level}: {} shifts, by a dense circuit {driver}", shifts.len())
        });
        let total_weight = problem.total_weight as i128;
        Ok((
            Self { level, pattern, scene, total_weight, sums, cache: TreeCache::default(), context, _held },
            shifts,
        ))
    }

    /// The size of the difference set.
    pub(super) fn size(&self) -> usize {
        self.sums.len()
    }

    /// Doubles the modulus, and finds the weight that both lifts of each of the latest `shifts` match. Returns
    /// those that are to be kept.
    pub(super) fn partial_convolution(&mut self, shifts: &Shifts<K>, keep: Keep) -> Result<Shifts<K>> {
        let ((pattern, weights), (scene, multiplicities)) = (self.pattern.double(), self.scene.double());
        let mut cursor = Cursor::new(&scene);
        let in_scene =
            |&sum| cursor.find(sum).map_or([0; 2], |index| multiplicities[index].map(i128::signum));
        let present: Vec<_> = self.sums.iter().map(in_scene).collect();
        let residues: Vec<_> = shifts.iter().map(|(shift, _)| *shift).collect();
        let mut circuit =
            Level::new([&residues, &pattern, &self.sums], self.level, &mut self.cache, self.context)?;

        let odd = circuit.partial_convolution(Parity::Odd, &weights, &Parity::Odd.part(&present))?;
        // The even part is the weight matched at the level below, plus what falls on a residue both of whose
        // lifts are in the scene, since that now counts twice.
        let both_lifts = Integers::of_counts(present.iter().map(|[low, high]| low * high));
        let count_twice = || circuit.partial_convolution(Parity::Even, &weights, &both_lifts);
        let twice = present.contains(&[1, 1]).then(count_twice).transpose()?;
        let even = |index: usize| shifts[index].1 + twice.as_ref().map_or(0, |twice| twice.count(index));
        let matched: Vec<_> =
            (0..shifts.len()).map(|index| from_parts(even(index), odd.count(index))).collect();
        let kept: Vec<_> =
            lifted(&residues, &matched, self.level).filter(|(_, weight)| keep(*weight)).collect();

        // The next T. Shifts that miss nothing put the pattern on the scene, and others call for a sumset.
        let covered = if kept.iter().all(|(_, weight)| *weight == self.total_weight) {
            present
        } else {
            let (x, y) = (indicator(&matched, keep), indicator(&weights, &i128::is_positive));
            let (even, odd) =
                (circuit.convolve(Parity::Even, &x, &y)?, circuit.convolve(Parity::Odd, &x, &y)?);
            (0..even.len()).map(|sum| from_parts(even.count(sum), odd.count(sum))).collect()
        };
        self.sums = positive(lifted(&self.sums, &covered, self.level));
        self.level += 1;
        self.context
            .report("scaling", || format!("modulo 2^{}: {} shifts, by a {circuit}", self.level, kept.len()));
        Ok(kept)
    }
}

fn indicator(vector: &[Lifts], holds: Keep) -> Vec<Lifts> {
    vector.iter().map(|lifts| lifts.map(|entry| holds(entry).into())).collect()
}

/// The indices of the positive entries.
fn positive<K>(entries: impl Iterator<Item = (K, i128)>) -> Vec<K> {
    entries.filter_map(|(index, entry)| (entry > 0).then_some(index)).collect()
}
