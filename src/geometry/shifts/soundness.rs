//! The bound from below: many shifts proved sound at once, by sumsets and partial convolutions.
//!
//! Round the shifts to a [`Lattice`]. Write each pattern point as a vector of that lattice plus a remainder, and let a
//! *class* be the points with the same labels and nearly the same remainder. On repetitive input the sumset of a class
//! and the shifts, which is the cells on which some shift puts some point, is small. Call a cell a *gap* unless a scene
//! point is so near to it that any point of the class has a partner there. The paper's partial convolution of the gaps
//! with the class then bounds the weight that each shift misses.
//!
//! A fine cubic lattice always serves, and leaves one remainder. If the shifts lie on a lattice of their own, as those of
//! a crystal do, that one is taken: the classes are then more, but each sumset is one short dense product.

use std::collections::BTreeMap;

use super::lattice::Lattice;
use super::list::pose_of;
use crate::context::Context;
use crate::convolution::partial::with_superset;
use crate::convolution::sumset::{Summands, cost};
use crate::convolution::triple::{Differences, Set, Triple};
use crate::crt::Integers;
use crate::geometry::meter::{Meter, STEP};
use crate::geometry::problem::Problem;
use crate::geometry::results::Row;
use crate::geometry::spatial::{Vector, bounds, distance, minus, plus, plus_times, zeros};
use crate::index::{Key, spread, top, with_key};
use crate::runtime::work::PAIR_COST;
use crate::runtime::{Attempt, Heuristic, Stop};
use crate::{Engine, Error};

/// The shifts that are probed to learn how large the residuals are. A margin.
const SAMPLE: usize = 5;
/// Remainders are rounded to the room that the residuals leave, over this many times √d. The worst case needs 1, and 1.5
/// where the shifts move too, but a shift that fails is only probed. A margin: `measured/every_shift`.
const ROUNDINGS: f64 = 1.25;
/// With less room than this many tolerances, the cells would be too many. A margin.
const LEAST_ROOM: f64 = 0.05;
/// A sumset is given up at this many times its estimated size. A margin.
const OVERRUN: usize = 8;
/// The most bits of a key. Counted.
const MAX_BITS: u32 = 250;

/// Splits the `proposed` shifts into sound ones, each moved a little, and those that are still open.
pub(super) fn prove(
    problem: &Problem,
    proposed: Vec<Vector>,
    meter: &mut Meter,
) -> Attempt<(Vec<Vector>, Vec<Vector>)> {
    let may_share = problem.one_to_one && Some(&problem.heaviest_sharing()) > problem.weights.iter().min();
    let applies = !may_share && !proposed.is_empty() && problem.switches.is_on(Heuristic::Soundness);
    let room = if applies { room(problem, &proposed, meter)? } else { None };
    let Some(room) = room else { return Ok((Vec::new(), proposed)) };
    let step = room / (ROUNDINGS * (problem.dimensions as f64).sqrt());
    let own = problem
        .switches
        .is_on(Heuristic::OwnLattice)
        .then(|| Lattice::through(&proposed, step / 2.0))
        .flatten();
    let kind = if own.is_some() { "their own lattice" } else { "a cubic lattice" };
    let rounding = Rounding::new(
        problem,
        &proposed,
        own.unwrap_or_else(|| Lattice::cubic(step, problem.dimensions)),
        step,
    );
    if rounding.bits() > MAX_BITS {
        return Ok((Vec::new(), proposed));
    }
    let missing = with_key!(rounding.bits(), K => rounding.missing::<K>(meter))?;
    let (mut sound, mut open) = (Vec::new(), Vec::new());
    for ((shift, steps), missing) in proposed.into_iter().zip(&rounding.steps[1]).zip(missing) {
        if missing <= problem.mismatches { sound.push(rounding.shift(steps)) } else { open.push(shift) }
    }
    meter.run.report("soundness", || {
        format!("{} shifts proved on {kind}, in {} classes", sound.len(), rounding.classes.len())
    });
    Ok((sound, open))
}

/// By how much the largest residuals of a sound shift are expected to stay below (1 + ε)δ, if that is enough.
fn room(problem: &Problem, proposed: &[Vector], meter: &mut Meter) -> Attempt<Option<f64>> {
    // The largest of that many normal errors, as a multiple of their rms. A pair that is there by chance may be farther.
    let tail = (2.0 * ((SAMPLE * problem.pattern.len()) as f64).ln() / problem.dimensions as f64).sqrt();
    let mut residuals = Vec::new();
    for number in 0..SAMPLE {
        let row = Row::measure(problem, &pose_of(&proposed[spread(number, 0, proposed.len())]), meter)?;
        residuals.extend(row.map(|row| (row.rms * tail).min(row.max_residual)));
    }
    let room = residuals.into_iter().reduce(f64::max).map(|residual| problem.radii.sound - residual);
    Ok(room.filter(|&room| room >= LEAST_ROOM * problem.radii.delta))
}

/// The pattern and the shifts on a lattice. A key has the steps along the lattice's vectors as digits, which do not carry
/// when a point's key and a shift's are added.
struct Rounding<'a> {
    problem: &'a Problem,
    lattice: Lattice,
    /// The steps of each pattern point, and of each shift.
    steps: [Vec<Vector>; 2],
    /// The least steps on either side.
    corners: [Vector; 2],
    radices: Vec<u64>,
    classes: Vec<Vec<u32>>,
}

impl<'a> Rounding<'a> {
    /// Remainders that are rounded to the same multiples of `step` are in one class.
    fn new(problem: &'a Problem, shifts: &[Vector], lattice: Lattice, step: f64) -> Self {
        let steps: [Vec<_>; 2] = [
            problem.pattern.points().map(|point| lattice.steps(point)).collect(),
            shifts.iter().map(|shift| lattice.steps(&minus(shift, &lattice.origin))).collect(),
        ];
        let [own, other] =
            steps.each_ref().map(|side| bounds(side.iter().map(|steps| &steps[..]), problem.dimensions));
        let radices = minus(&plus(&own.1, &other.1), &plus(&own.0, &other.0))
            .iter()
            .map(|&span| (span as u64).saturating_add(1))
            .collect();
        let mut rounding =
            Self { problem, lattice, steps, corners: [own.0, other.0], radices, classes: Vec::new() };
        let mut classes = BTreeMap::<_, Vec<_>>::new();
        for point in problem.pattern.indices() {
            let multiples =
                Vec::from_iter(rounding.remainder(point).iter().map(|part| (part / step).round() as i64));
            classes.entry((problem.class(point), multiples)).or_default().push(point);
        }
        rounding.classes = classes.into_values().collect();
        rounding
    }

    /// The bits of a key, or too many if a digit is beyond what a float counts exactly.
    fn bits(&self) -> u32 {
        self.radices
            .iter()
            .map(|radix| if radix.bits() < f64::MANTISSA_DIGITS { radix.bits() } else { MAX_BITS + 1 })
            .sum()
    }

    fn remainder(&self, point: u32) -> Vector {
        minus(self.problem.pattern.point(point), &self.lattice.offset(&self.steps[0][point as usize]))
    }

    fn shift(&self, steps: &[f64]) -> Vector {
        plus(&self.lattice.origin, &self.lattice.offset(steps))
    }

    /// The key of a pattern point, on `side` 0, or of a shift.
    fn key<K: Key>(&self, side: usize, index: usize) -> K {
        let digits = minus(&self.steps[side][index], &self.corners[side]).into_iter().zip(&self.radices);
        digits.fold(K::default(), |key, (digit, &radix)| key.times(radix).plus(K::from_u64(digit as u64)))
    }

    /// Where the sum of two such keys lies, without a remainder.
    fn position<K: Key>(&self, mut key: K) -> Vector {
        let mut steps = plus(&self.corners[0], &self.corners[1]);
        for (step, &radix) in steps.iter_mut().zip(&self.radices).rev() {
            let digit;
            (key, digit) = key.div_rem(radix);
            *step += digit as f64;
        }
        self.shift(&steps)
    }

    /// For each rounded shift, a bound on the weight that it misses at (1 + ε)δ.
    fn missing<K: Key>(&self, meter: &mut Meter) -> Attempt<Vec<u128>> {
        let problem = self.problem;
        let keys: Vec<K> = (0..self.steps[1].len()).map(|shift| self.key(1, shift)).collect();
        let mut sorted = keys.clone();
        sorted.sort_unstable();
        sorted.dedup();
        let places: Vec<_> = keys.iter().map(|key| sorted.partition_point(|other| other < key)).collect();
        let (mut missing, mut probed) = (vec![0; keys.len()], Vec::new());
        for class in &self.classes {
            match self.missing_of_class(class, &sorted, meter) {
                Ok(Some(counts)) => missing
                    .iter_mut()
                    .zip(&places)
                    .for_each(|(sum, &place)| *sum += counts.count(place) as u128),
                Ok(None) | Err(Stop::Failed(Error::LimitExceeded { .. })) => probed.extend(class),
                Err(stop) => return Err(stop),
            }
        }
        // Probes end as soon as they can: once the points that are left could all be missing, or too many are.
        let all = problem.weight_of(&probed);
        for (steps, missing) in self.steps[1].iter().zip(&mut missing) {
            let (shift, mut unknown) = (self.shift(steps), all);
            for &point in &probed {
                if *missing + unknown <= problem.mismatches || *missing > problem.mismatches {
                    break;
                }
                let is_paired = problem.has_candidate(
                    point,
                    &plus(problem.pattern.point(point), &shift),
                    problem.radii.sound,
                );
                (unknown, *missing) = (
                    unknown - problem.weight(point),
                    *missing + if is_paired { 0 } else { problem.weight(point) },
                );
                meter.count(problem.probe_work(problem.radii.sound))?;
            }
            *missing += unknown;
        }
        Ok(missing)
    }

    /// The same bound for one class and each of the ascending keys of `shifts`. `None` if probes are quicker.
    fn missing_of_class<K: Key>(
        &self,
        class: &[u32],
        shifts: &[K],
        meter: &mut Meter,
    ) -> Attempt<Option<Integers>> {
        let (problem, run, mut cells) = (self.problem, meter.run, BTreeMap::<K, u128>::new());
        class.iter().for_each(|&point| {
            *cells.entry(self.key(0, point as usize)).or_default() += problem.weight(point)
        });
        let offsets = Vec::from_iter(cells.keys().copied());
        let summands = Summands::new([&offsets, shifts], 0);
        let probing = (class.len() * shifts.len() * problem.probe_work(problem.radii.sound)) as u64;
        if !problem
            .switches
            .applies(Heuristic::Soundness, run.algebra_cost(summands.cost(summands.expected, run)) < probing)
        {
            return Ok(None);
        }
        let limit = (OVERRUN * summands.expected.max(problem.scene.len())).min(run.max_terms(size_of::<K>()));
        let Some(sumset) = Summands { limit, ..summands }.by_algebra(run.strategy.automatic, run)? else {
            return Ok(None);
        };
        meter.count(sumset.sums.len() * (2 * STEP + problem.probe_work(problem.radii.sound)))?;

        let remainders: Vec<_> = class.iter().map(|&point| self.remainder(point)).collect();
        let (low, high) = bounds(remainders.iter().map(|remainder| &remainder[..]), problem.dimensions);
        let middle = plus_times(&zeros(problem.dimensions), 0.5, &plus(&low, &high));
        let spread = remainders.iter().map(|remainder| distance(remainder, &middle)).fold(0.0, f64::max);
        // A cell's position is rounded in other steps than a point's image is, and may be a sum of larger terms.
        let most_steps = self
            .corners
            .iter()
            .flatten()
            .map(|step| step.abs())
            .chain(self.radices.iter().map(|&radix| radix as f64))
            .sum();
        let radius = problem.radii.sound
            - spread
            - self.lattice.rounding_error(most_steps)
            - 2.0 * problem.radii.noise;
        let is_gap = |key: K| {
            radius < 0.0 || !problem.has_candidate(class[0], &plus(&self.position(key), &middle), radius)
        };
        let weights = Integers::of_counts(cells.values().map(|&weight| weight as i128));
        weight_on_gaps(summands.sets, &weights, sumset.sums, &is_gap, run).map(Some)
    }
}

/// For each shift, the `weights` of the offsets that it puts on gaps among their `sums`.
fn weight_on_gaps<K: Key>(
    [offsets, shifts]: [&[K]; 2],
    weights: &Integers,
    sums: Vec<K>,
    is_gap: &dyn Fn(K) -> bool,
    run: &Context,
) -> Attempt<Integers> {
    let _sums = run.hold(sums.len(), 2 * size_of::<K>())?;
    let total = top(&sums);
    let gaps: Vec<_> = sums.iter().rev().filter(|&&key| is_gap(key)).map(|&key| total.minus(key)).collect();
    let triple = Triple { sets: [&gaps, offsets, shifts], total };
    let values = [&Integers::ones(gaps.len()), weights, &Integers::default()];
    let pays = PAIR_COST * triple.fewest_pairs() > run.algebra_cost(cost::peeling(sums.len()));
    if gaps.is_empty() || !run.tuning.switches.applies(Heuristic::Soundness, pays) {
        return Ok(triple.by_pairs(values, Set::C, run)?);
    }
    let engine = if run.strategy.automatic == Engine::Auto { Engine::Folded } else { run.strategy.automatic };
    Ok(with_superset(&triple, Differences { third: Set::A, sums }, values, &[Set::C], engine, run)?
        .swap_remove(0))
}
