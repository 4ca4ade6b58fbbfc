//! The scaling engine: the paper's recursion over Z/2^i, on the Vandermonde circuit.
//!
//! A match modulo 2M is a match modulo M, so each level only has to test the two lifts of each survivor
//! S'. The partial convolution that does this is small, because S' + P' lies in the scene but for the
//! few points that each survivor may miss.

use std::ops::ControlFlow;

use super::direct::Direct;
use super::problem::{Ending, Problem, Sink, deliver};
use crate::convolution::blueprint::{Blueprint, Side};
use crate::convolution::driver::Driver;
use crate::convolution::integers::Integers;
use crate::convolution::key::Key;
use crate::convolution::lifting::{Halves, Ladder, Level, Parity, first_level, from_parts, lifted};
use crate::convolution::run::Run;
use crate::convolution::sorted::{Cursor, reflected, top};
use crate::convolution::tuning::{PAIR_COST, probe_cost, vandermonde_cost};
use crate::convolution::wrapped::Base;
use crate::error::Result;

/// Finds the matches from the sum `from` on. Given `direct`, it stops early once probing the survivors
/// is cheaper than the levels that are left.
pub(super) fn search<K: Key>(
    problem: &Problem<K>,
    mut from: K,
    direct: Option<&Direct<K>>,
    run: &Run,
    sink: Sink<K>,
) -> Result<()> {
    let last = problem.largest_sum().bits();
    let first = first_level(problem.scene.len().max(problem.pattern.len()), problem.largest_sum(), run);
    let mut state = State::start(problem, first, run)?;
    // Each failed try at probing quarters the next one's budget, so that all cost no more than the levels.
    let mut caution = 1;
    while state.level < last && !state.survivors.is_empty() {
        run.progress("scaling", (state.level - first).into(), (last - first).into())?;
        if let Some(direct) = direct {
            let levels = vandermonde_cost(2 * state.landed.len()).saturating_mul((last - state.level).into());
            let budget = run.options.tuning.algebra(levels) / caution;
            let probes = state.survivors.len() as u64 * (problem.pattern.len() - direct.anchors.len()) as u64;
            if (direct.pairs() * PAIR_COST).saturating_add(probes.saturating_mul(probe_cost::<K>()))
                < budget / 2
            {
                let survives = |sum: K| state.survivors.binary_search(&sum.low_bits(state.level)).is_ok();
                let Ending::OpenFrom(sum) = direct.search(from, Some(&survives), budget, sink)? else {
                    return Ok(());
                };
                (from, caution) = (sum, caution.saturating_mul(4));
            }
        }
        state.climb(problem, state.level + 1 < last, run)?;
    }
    let placements = state
        .survivors
        .iter()
        .zip(&state.matched)
        .map(|(&sum, &weight)| (sum, problem.total_weight - weight as u128));
    let _ = deliver(placements.filter(|(sum, _)| *sum >= from), sink);
    Ok(())
}

/// The instance modulo 2^level, solved. A sum c is a match if c + P lies in Q, for the pattern P turned
/// back and the scene Q raised by as much.
struct State<K> {
    level: u32,
    pattern: Ladder<K>,
    scene: Ladder<K>,
    /// The paper's S: the residues that match.
    survivors: Vec<K>,
    /// The weight that each survivor matches.
    matched: Vec<i128>,
    /// The paper's T: residues among which are all of S + P.
    landed: Vec<K>,
    base: Base<K>,
}

impl<K: Key> State<K> {
    /// Solves the first level by a dense correlation.
    fn start(problem: &Problem<K>, level: u32, run: &Run) -> Result<Self> {
        run.reserve((1 << level) + 2 * problem.size(), 64)?;
        let weights = problem.weights.iter().rev().map(|&weight| weight as i128);
        let pattern = Ladder::new(
            &reflected(&problem.pattern).into_iter().zip(weights).collect::<Vec<(K, i128)>>(),
            level,
        );
        let scene = Ladder::new(
            &problem.scene.iter().map(|key| (key.plus(top(&problem.pattern)), 1)).collect::<Vec<(K, i128)>>(),
            level,
        );
        let (weights, present) =
            (pattern.dense().into_iter().collect(), scene.dense().into_iter().map(i128::signum).collect());

        let mut driver = Driver::new(Blueprint::Cyclic(1 << level), run);
        let matched = driver.solve(Side::Left, [&weights, &present])?;
        let survives = |residue: &usize| matched.count(*residue) >= problem.needed() as i128;
        let landed = if problem.mismatches == 0 {
            present
        } else {
            driver.solve(
                Side::Sums,
                [&(0..1 << level).map(|residue| i128::from(survives(&residue))).collect(), &weights],
            )?
        };
        let key = |residue| K::from_u64(residue as u64);
        let (survivors, matched): (Vec<_>, Vec<_>) =
            (0..1 << level).filter(survives).map(|residue| (key(residue), matched.count(residue))).unzip();
        let landed: Vec<_> = (0..1 << level).filter(|&residue| landed.count(residue) > 0).map(key).collect();
        run.report("scaling", || {
            format!("modulo 2^{level}: {} survivors, by a {}", survivors.len(), driver.describe())
        });
        Ok(Self { level, pattern, scene, survivors, matched, landed, base: Base::default() })
    }

    /// Solves the next level. `landed` is kept up only if there are `more` to come.
    fn climb(&mut self, problem: &Problem<K>, more: bool, run: &Run) -> Result<()> {
        let (pattern, scene) = (self.pattern.climb(), self.scene.climb());
        let mut cursor = Cursor::new(&scene.residues);
        let in_scene =
            |&residue| cursor.find(residue).map_or([0; 2], |index| scene.entries[index].map(i128::signum));
        let present: Vec<_> = self.landed.iter().map(in_scene).collect();

        let mut circuit =
            Level::new([&self.survivors, &pattern.residues, &self.landed], self.level, &mut self.base, run)?;
        let odd = circuit.correlate(Parity::Odd, &pattern.entries, &Parity::Odd.part(&present))?;
        // The even part is the level below, plus the residues where both lifts are in the scene.
        let doubled = circuit.correlate(
            Parity::Even,
            &pattern.entries,
            &present.iter().map(|[low, high]| low * high).collect(),
        )?;
        let lifts = |index| from_parts(self.matched[index] + doubled.count(index), odd.count(index));
        let matched: Vec<_> = (0..self.survivors.len()).map(lifts).collect();

        let survives = |weight| weight >= problem.needed() as i128;
        let misses = |&weight| survives(weight) && weight < problem.total_weight as i128;
        let landings = if more && matched.as_flattened().iter().any(misses) {
            let indicator = |entries: &[[i128; 2]], holds: &dyn Fn(i128) -> bool| -> Vec<[i128; 2]> {
                entries.iter().map(|pair| pair.map(|entry| holds(entry).into())).collect()
            };
            let (x, y) = (indicator(&matched, &survives), indicator(&pattern.entries, &i128::is_positive));
            let (even, odd) =
                (circuit.convolve(Parity::Even, &x, &y)?, circuit.convolve(Parity::Odd, &x, &y)?);
            (0..even.len()).map(|sum| from_parts(even.count(sum), odd.count(sum))).collect()
        } else {
            present
        };
        (self.landed, _) = lifted(&self.landed, &landings, self.level, i128::is_positive);
        (self.survivors, self.matched) = lifted(&self.survivors, &matched, self.level, survives);
        self.level += 1;
        run.report("scaling", || {
            format!(
                "modulo 2^{}: {} survivors, by a {}",
                self.level,
                self.survivors.len(),
                circuit.driver.describe()
            )
        });
        Ok(())
    }
}
