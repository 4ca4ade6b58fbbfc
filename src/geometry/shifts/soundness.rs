//! The bound from below: many shifts proved sound at once, by a sumset and a partial convolution.
//!
//! Round the pattern and the shifts to a fine grid. On repetitive input their sumset, the cells on which some shift puts
//! some point, has only a few cells for each scene point. Call a cell a *gap* unless a scene point is so near to it that
//! any pattern point which is rounded to it has a partner. The paper's partial convolution of the gaps with the pattern
//! then bounds the weight that each rounded shift misses.

use std::collections::BTreeMap;

use super::list::pose_of;
use crate::Engine;
use crate::context::Context;
use crate::convolution::partial::with_superset;
use crate::convolution::sumset::{Summands, cost};
use crate::convolution::triple::{Differences, Set, Triple};
use crate::crt::Integers;
use crate::geometry::meter::{Meter, PROBE};
use crate::geometry::problem::Problem;
use crate::geometry::results::Row;
use crate::geometry::spatial::{Vector, bounds, distance};
use crate::index::{Key, spread, top, with_key};
use crate::runtime::work::PAIR_COST;
use crate::runtime::{Attempt, Heuristic, Stop};

/// The shifts that are probed to learn how large the residuals are. A margin.
const SAMPLE: usize = 5;
/// The step is the room that the residuals leave, over this many times √d. The worst case of the three roundings needs
/// 1.5, but a shift that fails is only probed. Timed on `measured/every_shift`.
const ROUNDINGS: f64 = 1.1;
/// With less room than this many tolerances, the grid would have too many cells. A margin.
const LEAST_ROOM: f64 = 0.05;
/// The sumset is given up at this many times its estimated size. A margin.
const OVERRUN: usize = 8;

/// Splits the `proposed` shifts into sound ones, each moved to the grid, and those that are still open. All stay open if
/// probing them is quicker.
pub(super) fn prove(
    problem: &Problem,
    proposed: Vec<Vector>,
    meter: &mut Meter,
) -> Attempt<(Vec<Vector>, Vec<Vector>)> {
    let may_share =
        problem.one_to_one && problem.heaviest_sharing() > problem.weights.iter().copied().min().unwrap_or(1);
    let step = if may_share || proposed.is_empty() { None } else { step(problem, &proposed, meter)? };
    let Some(step) = step else { return Ok((Vec::new(), proposed)) };
    let grid = FineGrid::new(problem, &proposed, step);
    let is_sound = match with_key!(grid.bits(), K => grid.sound::<K>(&proposed, meter)) {
        Err(Stop::Failed(crate::Error::LimitExceeded { .. })) => None,
        outcome => outcome?,
    };
    let Some(is_sound) = is_sound else { return Ok((Vec::new(), proposed)) };
    let (mut sound, mut open) = (Vec::new(), Vec::new());
    for (shift, is_sound) in proposed.into_iter().zip(is_sound) {
        if is_sound { sound.push(grid.rounded(&shift)) } else { open.push(shift) }
    }
    meter.run.report("soundness", || format!("{} shifts proved on a grid of step {step:.3e}", sound.len()));
    Ok((sound, open))
}

/// A step at which most shifts that are sound are expected to stay so, if there is one.
fn step(problem: &Problem, proposed: &[Vector], meter: &mut Meter) -> Attempt<Option<f64>> {
    let mut residuals = Vec::new();
    for number in 0..SAMPLE {
        let row = Row::measure(problem, &pose_of(&proposed[spread(number, 0, proposed.len())]), meter)?;
        // The largest of that many normal errors, unless the row shows that its errors are bounded.
        let tail = (2.0 * (10.0 * problem.pattern.len() as f64).ln() / problem.dimensions as f64).sqrt();
        residuals.extend(row.map(|row| (row.rms * tail).min(row.max_residual)));
    }
    let room = residuals.into_iter().reduce(f64::max).map(|residual| problem.radii.sound - residual);
    let room = room.filter(|&room| room >= LEAST_ROOM * problem.radii.delta);
    Ok(room.map(|room| room / (ROUNDINGS * (problem.dimensions as f64).sqrt())))
}

/// A cell's key has its steps along the axes as digits, which do not carry when a point's and a shift's are added.
struct FineGrid<'a> {
    problem: &'a Problem,
    step: f64,
    /// The lowest cell of the pattern, and of the shifts.
    corners: [Vec<i64>; 2],
    radices: Vec<u64>,
}

impl<'a> FineGrid<'a> {
    fn new(problem: &'a Problem, shifts: &[Vector], step: f64) -> Self {
        let cell =
            |position: &[f64]| Vec::from_iter(position.iter().map(|value| (value / step).round() as i64));
        let (shifts, pattern) =
            (bounds(shifts.iter().map(|shift| &shift[..]), problem.dimensions), problem.pattern.bounds());
        let (corners, tops) = ([cell(pattern.0), cell(&shifts.0)], [cell(pattern.1), cell(&shifts.1)]);
        let radix =
            |axis: usize| (tops[0][axis] - corners[0][axis] + tops[1][axis] - corners[1][axis] + 1) as u64;
        Self { problem, step, radices: (0..problem.dimensions).map(radix).collect(), corners }
    }

    fn bits(&self) -> u32 {
        self.radices.iter().map(|radix| radix.bits()).sum()
    }

    fn rounded(&self, position: &[f64]) -> Vector {
        position.iter().map(|value| (value / self.step).round() * self.step).collect()
    }

    /// The key of a pattern point, on `side` 0, or of a shift.
    fn key<K: Key>(&self, side: usize, position: &[f64]) -> K {
        let digits = position
            .iter()
            .zip(&self.corners[side])
            .map(|(value, corner)| (value / self.step).round() as i64 - corner);
        digits
            .zip(&self.radices)
            .fold(K::default(), |key, (digit, &radix)| key.times(radix).plus(K::from_u64(digit as u64)))
    }

    /// Where the sum of two such keys lies.
    fn position<K: Key>(&self, mut key: K) -> Vector {
        let mut position = Vector::from_elem(0.0, self.radices.len());
        for (axis, &radix) in self.radices.iter().enumerate().rev() {
            let digit;
            (key, digit) = key.div_rem(radix);
            position[axis] =
                (digit as i64 + self.corners[0][axis] + self.corners[1][axis]) as f64 * self.step;
        }
        position
    }

    /// Whether each shift is proved sound once it is rounded. `None` if probes are quicker.
    fn sound<K: Key>(&self, shifts: &[Vector], meter: &mut Meter) -> Attempt<Option<Vec<bool>>> {
        let (problem, run) = (self.problem, meter.run);
        let mut keys: Vec<K> = shifts.iter().map(|shift| self.key(1, shift)).collect();
        keys.sort_unstable();
        keys.dedup();
        // Each class of labels has gaps of its own. It is listed with one of its points, and the weight in each cell.
        let mut classes = BTreeMap::<u32, (u32, BTreeMap<K, u128>)>::new();
        for (point, position) in problem.pattern.indices().zip(problem.pattern.points()) {
            let cells = &mut classes.entry(problem.class(point)).or_insert((point, BTreeMap::new())).1;
            *cells.entry(self.key(0, position)).or_default() += problem.weight(point);
        }
        let offsets: Vec<Vec<K>> =
            classes.values().map(|(_, cells)| cells.keys().copied().collect()).collect();
        let summands: Vec<_> = offsets.iter().map(|offsets| Summands::new([offsets, &keys], 0)).collect();
        let work = |summands: &Summands<K>| {
            cost::certifying(summands.expected, self.bits()) + cost::peeling(summands.expected)
        };
        let probing = shifts.len() * problem.pattern.len() * problem.probe_work(problem.radii.sound);
        if !problem.switches.applies(
            Heuristic::Soundness,
            run.algebra_cost(summands.iter().map(work).sum()) <= probing as u64,
        ) {
            return Ok(None);
        }

        let rounding =
            problem.pattern.points().map(|point| distance(point, &self.rounded(point))).fold(0.0, f64::max);
        let radius = problem.radii.sound - rounding - 2.0 * problem.radii.noise;
        let mut missing = vec![0; keys.len()];
        for (summands, (point, cells)) in summands.into_iter().zip(classes.into_values()) {
            let limit =
                (OVERRUN * summands.expected.max(problem.scene.len())).min(run.max_terms(size_of::<K>()));
            let Some(sumset) = Summands { limit, ..summands }.by_algebra(run.strategy.automatic, run)? else {
                return Ok(None);
            };
            meter.count(PROBE * sumset.sums.len())?;
            let is_gap = |key: K| radius < 0.0 || !problem.has_candidate(point, &self.position(key), radius);
            let weights = Integers::of_counts(cells.values().map(|&weight| weight as i128));
            let on_gaps = weight_on_gaps(summands.sets, &weights, sumset.sums, &is_gap, run)?;
            missing.iter_mut().enumerate().for_each(|(index, sum)| *sum += on_gaps.count(index) as u128);
        }
        let is_sound = |shift: &Vector| {
            keys.binary_search(&self.key(1, shift)).is_ok_and(|at| missing[at] <= problem.mismatches)
        };
        Ok(Some(shifts.iter().map(is_sound).collect()))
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
