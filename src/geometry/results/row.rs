//! A placement measured against the scene, and its refinement by ICP (iterative closest point).

use std::cmp::{Ordering, Reverse};
use std::rc::Rc;
use std::sync::Arc;

use super::neighbours::{Neighbour, neighbours};
use crate::geometry::meter::Meter;
use crate::geometry::motion::{Feasibility, Fit, Pair, Pose, fit_work, reweight};
use crate::geometry::problem::Problem;
use crate::geometry::spatial::{Vector, compare, minus, plus};
use crate::runtime::Attempt;

/// The partner of a missing point.
pub(crate) const UNPAIRED: u32 = u32::MAX;

/// The most rounds of ICP. Where the nearest neighbours are unambiguous, it converges in two.
const ICP_ROUNDS: usize = 12;

/// The most attempts to move a fit so that points just outside the tolerance come within it.
const NEAR_MISS_ATTEMPTS: usize = 6;

/// Once a sound fit is known, moving away from least squares is tried only if that could add more than one
/// part in this many to its paired weight.
const MIN_GAIN_DIVISOR: u128 = 64;

/// The rms is compared in steps of this many rounding errors, so that fits which differ only by rounding
/// usually tie.
const TIE: f64 = 16.0;

/// Traces are scaled by this and rounded before they are compared, so that rounding errors break few ties.
const TRACE_SCALE: f64 = 1e6;

/// A row of the answer. It is *sound*: the points with no scene point within (1 + ε)δ weigh no more than the
/// mismatches allowed, and the limits on the pose allow it.
#[derive(Clone, Debug)]
pub(crate) struct Row {
    pub(crate) pose: Pose,
    pub(crate) missing: u128,
    pub(crate) rms: f64,
    pub(crate) max_residual: f64,
    /// For each pattern point, its partner in the scene or [`UNPAIRED`].
    pub(crate) partners: Arc<[u32]>,
}

impl Row {
    /// Measures the pose as it is, without refining it. Returns `None` unless it is sound.
    pub(crate) fn measure(problem: &Problem, pose: &Pose, meter: &mut Meter) -> Attempt<Option<Self>> {
        Self::keeping(problem, pose, &[], meter)
    }

    /// [`measure`](Self::measure) with distinct partners, among which are those of the pairs `kept`.
    pub(crate) fn keeping(
        problem: &Problem,
        pose: &Pose,
        kept: &[(u32, u32)],
        meter: &mut Meter,
    ) -> Attempt<Option<Self>> {
        let neighbours = neighbours(problem, (pose, problem.radii.sound), kept, meter)?;
        Ok(neighbours.and_then(|neighbours| Self::from_neighbours(problem, pose, &neighbours)))
    }

    pub(crate) fn from_neighbours(problem: &Problem, pose: &Pose, neighbours: &[Neighbour]) -> Option<Self> {
        let mut partners: Arc<[u32]> = std::iter::repeat_n(UNPAIRED, problem.pattern.len()).collect();
        let (entries, weights) = (Arc::make_mut(&mut partners), &problem.weights[..]);
        let (mut missing, mut count, mut squares, mut largest) = (problem.total_weight, 0, 0.0, 0.0);
        let sound = problem.radii.sound.powi(2);
        for &Neighbour { point, partner, squared } in neighbours.iter().filter(|pair| pair.squared <= sound) {
            entries[point as usize] = partner;
            (missing, count, squares) = (missing - weights[point as usize], count + 1, squares + squared);
            largest = if squared > largest { squared } else { largest };
        }
        let (rms, max_residual) = ((squares / count as f64).min(largest).sqrt(), largest.sqrt());
        (missing <= problem.mismatches && pose.is_allowed(problem)).then(|| Self {
            pose: pose.clone(),
            missing,
            rms,
            max_residual,
            partners,
        })
    }

    /// The pattern points that have a partner.
    pub(crate) fn paired(&self) -> impl Iterator<Item = u32> {
        (0..).zip(self.partners.iter()).filter_map(|(point, &partner)| (partner != UNPAIRED).then_some(point))
    }

    /// For each pattern point, its weight if it has no partner, and otherwise 0.
    pub(crate) fn missing_weights(&self, problem: &Problem) -> Arc<[u128]> {
        let missing = |(point, &partner)| if partner == UNPAIRED { problem.weight(point) } else { 0 };
        (0..).zip(self.partners.iter()).map(missing).collect()
    }

    /// The key by which fits are compared, lowest first: the missing weight, the rms, whether it reflects,
    /// and the size of the rotation. A smaller rotation has a larger trace.
    pub(crate) fn rank(&self, problem: &Problem) -> (u128, u64, bool, Reverse<i64>) {
        let trace: f64 = self.pose.rotation.iter().step_by(problem.dimensions + 1).sum();
        let rms = (self.rms / (TIE * problem.radii.noise)) as u64;
        (self.missing, rms, self.pose.mirrored, Reverse((trace * TRACE_SCALE).round() as i64))
    }

    /// The order of an answer: least missing weight first, then lowest rms. The motion itself breaks ties.
    pub(crate) fn order(&self, other: &Self, problem: &Problem) -> Ordering {
        (self.missing.cmp(&other.missing))
            .then(self.rms.total_cmp(&other.rms))
            .then_with(|| compare(&self.shift(problem), &other.shift(problem)))
            .then_with(|| compare(&self.pose.rotation, &other.pose.rotation))
    }

    /// The shift between the two sets before they were centred.
    pub(super) fn shift(&self, problem: &Problem) -> Vector {
        minus(&plus(&self.pose.shift, &problem.scene_origin), &self.pose.rotate(&problem.pattern_origin))
    }

    /// The best sound fit that ICP finds from `start`. The search is local, so `None` does not prove that
    /// there is none nearby.
    pub(crate) fn refine(problem: &Problem, start: &Pose, meter: &mut Meter) -> Attempt<Option<Self>> {
        let mut icp =
            Icp { problem, mirrored: start.mirrored, best: None, neighbours: Rc::default(), is_sound: false };
        if icp.visit(start, meter)? {
            icp.refit(meter)?;
            icp.pair_near_misses(meter)?;
        }
        Ok(icp.best)
    }
}

/// The state of one run of ICP.
struct Icp<'a> {
    problem: &'a Problem,
    mirrored: bool,
    best: Option<Row>,
    /// The nearest neighbours under the current pose, up to the merging distance 2(1 + ε)δ.
    neighbours: Rc<Vec<Neighbour>>,
    /// Whether the current pose is sound.
    is_sound: bool,
}

impl<'a> Icp<'a> {
    /// Makes `pose` the current pose and records it if it is the best so far. Returns false, and changes
    /// nothing, if too much weight has no neighbour even at the merging distance. A tie goes to the later
    /// pose, which has been through more rounds of fitting.
    fn visit(&mut self, pose: &Pose, meter: &mut Meter) -> Attempt<bool> {
        let Some(neighbours) = neighbours(self.problem, (pose, self.problem.radii.merge), &[], meter)? else {
            return Ok(false);
        };
        let row = Row::from_neighbours(self.problem, pose, &neighbours);
        (self.neighbours, self.is_sound) = (neighbours.into(), row.is_some());
        if let Some(row) = row
            && self.best.as_ref().is_none_or(|best| row.rank(self.problem) <= best.rank(self.problem))
        {
            self.best = Some(row);
        }
        Ok(true)
    }

    fn pairs(&self, neighbours: &[Neighbour]) -> Vec<Pair<'a>> {
        let Problem { pattern, scene, radii, .. } = self.problem;
        let radius = radii.sound - radii.noise;
        let (pattern, scene) = (&**pattern, &**scene);
        let pair = |near: &Neighbour| Pair::new(pattern.point(near.point), scene.point(near.partner), radius);
        neighbours.iter().map(pair).collect()
    }

    /// The least squared residual up to which neighbours must be kept for the other points to weigh at most
    /// `missing`, or `None` if keeping all is not enough.
    fn cutoff(&self, missing: u128) -> Option<f64> {
        let all: u128 = self.neighbours.iter().map(|pair| self.problem.weight(pair.point)).sum();
        let mut neighbours =
            (self.problem.total_weight - all <= missing).then(|| self.neighbours.to_vec())?;
        neighbours.sort_unstable_by(|a, b| a.squared.total_cmp(&b.squared));
        let mut rest = self.problem.total_weight;
        neighbours.into_iter().find_map(|pair| {
            rest -= self.problem.weight(pair.point);
            (rest <= missing).then_some(pair.squared)
        })
    }

    fn neighbours_within(&self, squared: f64) -> Rc<Vec<Neighbour>> {
        if self.neighbours.iter().all(|pair| pair.squared <= squared) {
            return Rc::clone(&self.neighbours);
        }
        Rc::new(self.neighbours.iter().copied().filter(|pair| pair.squared <= squared).collect())
    }

    /// Alternates nearest neighbours and least squares until the pairs stop changing. Pairs beyond (1 + ε)δ
    /// are left out of the fit, unless the row cannot be sound without them.
    fn refit(&mut self, meter: &mut Meter) -> Attempt<()> {
        let (mut fitted, sound) = (Rc::<Vec<_>>::default(), self.problem.radii.sound.powi(2));
        for _ in 0..ICP_ROUNDS {
            let needed = if self.is_sound { None } else { self.cutoff(self.problem.mismatches) };
            let kept = self.neighbours_within(needed.map_or(sound, |needed| needed.max(sound)));
            let ends = |pair: &Neighbour| (pair.point, pair.partner);
            if kept.iter().map(ends).eq(fitted.iter().map(ends)) {
                break;
            }
            meter.count(fit_work(self.problem, kept.len()))?;
            if !self.visit(&Fit::new(self.problem, &self.pairs(&kept), self.mirrored).pose, meter)? {
                break;
            }
            fitted = kept;
        }
        Ok(())
    }

    /// Accepts a higher rms in order to pair more points, by reweighted fits. The first attempt tries to keep
    /// all neighbours. Later ones keep only as many as make the row sound, or improve it enough.
    fn pair_near_misses(&mut self, meter: &mut Meter) -> Attempt<()> {
        for attempt in 0..NEAR_MISS_ATTEMPTS {
            let goal = self.best.as_ref().map_or(Some(self.problem.mismatches), |best| {
                best.missing.checked_sub(1 + (self.problem.total_weight - best.missing) / MIN_GAIN_DIVISOR)
            });
            let Some(needed) = goal.and_then(|missing| self.cutoff(missing)) else { break };
            let kept = self.neighbours_within(if attempt == 0 { f64::INFINITY } else { needed });
            match reweight(self.problem, &mut self.pairs(&kept), self.mirrored, 1.0, meter)? {
                Feasibility::Feasible(pose) => drop(self.visit(&pose, meter)?),
                _ if attempt == 0 => {}
                _ => break,
            }
        }
        Ok(())
    }
}
