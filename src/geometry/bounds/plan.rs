//! The choice of the grid's step, and the work that the correlations are expected to take.
//!
//! A coarser grid is cheaper, but marks more of its cells, so that more terms land on marks by chance. The step is the
//! largest at which chance lets few boxes through. These figures only choose: a wrong one costs time, and never changes
//! an answer.

use std::f64::consts::PI;

use super::correlation::{ENTRY_WORK, digit_width};
use super::counted::Counted;
use super::grid::Grid;
use crate::context::Context;
use crate::convolution::circuits::FixedCyclic;
use crate::geometry::meter::STEP;
use crate::geometry::problem::Problem;
use crate::geometry::spatial::distance;
use crate::runtime::work::{CIRCUIT_COST, transform_cost};

/// The largest share of the cells that may be marked. On a lattice the marks of neighbours then stay apart, so that
/// vacancies show. A margin: `measured/best_shift`.
const MOST_MARKED: f64 = 0.45;
/// The finest step, in tolerances. Below it the marks hardly shrink any more. Counted: at this step they cover under
/// 2.2 times the area of the tolerance, with the slack for the angles.
const FINEST_STEP: f64 = 0.25;
/// The slack for the angles, in steps. The work is about 1 / (step² · slack), and the marks' width is fixed by
/// step + slack, so this is the best. Counted.
const SLACK_PER_STEP: f64 = 0.5;
/// Chance may let one box in this many times the pattern's points through, since examining a box takes about this many
/// times the work of an entry for each point. Counted.
const ENTRIES_PER_PROBE: f64 = 50.0;
/// The most intervals of angles. Their list then takes 32 MB. A margin.
const MAX_ANGLES: u64 = 1 << 20;

pub(super) struct Plan {
    pub(super) grid: Grid,
    /// The share of the cells that are expected to be marked.
    marked: f64,
    pub(super) work: u64,
}

impl Plan {
    /// The plan with the coarsest step, up to `coarsest`, that suits the mismatches. `None` if no step does, or if
    /// the correlation would not fit in memory.
    pub(super) fn new(problem: &Problem, counted: &Counted, coarsest: f64, run: &Context) -> Option<Self> {
        let (total, allowed) = (counted.total() as f64, counted.allowed(problem.mismatches) as f64);
        let marked = |step: f64, slack: f64| {
            let cells = Grid::marks(problem, step, slack).size(problem.dimensions);
            cells * (step / problem.spacing).powi(problem.dimensions as i32)
        };
        let needed = (ENTRIES_PER_PROBE * problem.pattern.len() as f64).ln() * counted.typical_weight();
        let most_marked = largest_for(MOST_MARKED, |marked| surprise(total, allowed, marked) >= needed);
        let slack_per_step = if problem.rotates() { SLACK_PER_STEP } else { 0.0 };
        let balanced = largest_for(coarsest.min(problem.spacing), |step| {
            marked(step, slack_per_step * step) <= most_marked
        });
        let finest = FINEST_STEP * problem.radii.delta;
        if allowed >= total || balanced < finest {
            return None;
        }
        let plan_of = |step: f64| {
            let slack =
                largest_for(2.0 * slack_per_step * balanced, |slack| marked(step, slack) <= most_marked);
            let grid = Grid::new(problem, counted, step, slack);
            let footprint = FixedCyclic::footprint(counted.channels.len(), grid.len.min(1e12) as usize);
            let fits = run
                .reserve(footprint.tables + footprint.vectors, run.strategy.counting_family.element_bytes())
                .is_ok();
            let mut plan = Self { marked: marked(step, slack), grid, work: 0 };
            let is_valid = plan.marked <= most_marked && plan.angles(problem, counted) <= MAX_ANGLES;
            plan.work = (fits && is_valid && plan.grid.len.is_finite())
                .then(|| plan.estimate(problem, counted, allowed, run))?;
            Some(plan)
        };
        // A length is a power of two. So if one tile spans the scene, the steps that just fill this length and half of it
        // are worth trying too, with more or less slack.
        let grid = Grid::new(problem, counted, balanced, slack_per_step * balanced);
        let filling = |len: f64| {
            let is_short =
                |cells: f64| Grid::new(problem, counted, 1.0 / cells, grid.slack).len_of_one_tile() <= len;
            Some(1.0 / largest_for(2.0 / balanced, is_short))
                .filter(|step| (finest..=coarsest).contains(step))
        };
        let others = [grid.len, grid.len / 2.0]
            .into_iter()
            .filter(|_| grid.len_of_one_tile().is_finite())
            .filter_map(filling);
        others.chain([balanced]).filter_map(plan_of).min_by(|a, b| a.rank().total_cmp(&b.rank()))
    }

    /// A plan for any input, which claims to take no work. Its grid is small, and it counts few terms at wide angles.
    pub(super) fn eager(problem: &Problem, counted: &Counted) -> Self {
        const STEPS_ACROSS: f64 = 24.0;
        let (low, high) = problem.scene.bounds();
        let step =
            (problem.radii.delta / 2.0).max(counted.radius.max(distance(low, high) / 8.0) / STEPS_ACROSS);
        Self { grid: Grid::new(problem, counted, step, step), marked: f64::EPSILON, work: 0 }
    }

    /// Of two plans with about the same work, the one with the finer grid leaves fewer boxes.
    fn rank(&self) -> f64 {
        self.work as f64 * (1.0 + self.marked)
    }

    /// How many intervals the full circle of angles is divided into, at the finest.
    pub(super) fn angles(&self, problem: &Problem, counted: &Counted) -> u64 {
        if problem.rotates() { ((PI * counted.radius / self.grid.slack) as u64).saturating_add(1) } else { 1 }
    }

    /// The least weight of terms that is expected to refute all the boxes of a tile, or else the whole weight.
    pub(super) fn refuting_weight(&self, counted: &Counted, allowed: f64) -> f64 {
        let needed = self.grid.len.ln() * counted.typical_weight();
        largest_for(counted.total() as f64, |weight| surprise(weight, allowed, self.marked) < needed).max(1.0)
    }

    fn estimate(&self, problem: &Problem, counted: &Counted, allowed: f64, run: &Context) -> u64 {
        let (len, channels, typical) =
            (self.grid.len as usize, counted.channels.len() as u64, counted.typical_weight());
        // In the plane, the weight within some arm grows as its square.
        let share = if problem.rotates() {
            self.refuting_weight(counted, allowed) / counted.total() as f64
        } else {
            1.0
        };
        let (weight, angles) =
            (share * counted.total() as f64, (share.sqrt() * self.angles(problem, counted) as f64).ceil());
        let refinements = -share.log2() / 2.0;
        let copies = problem.orientations.len() as f64 * (angles + REFINED_PER_LEVEL * refinements);
        let correlations = (copies / f64::from(digits_per_word(digit_width(weight as i64), run))).ceil();
        let each = CIRCUIT_COST + (channels + 1) * transform_cost(len) + channels * (ENTRY_WORK * len) as u64;
        let tiles = self.grid.tile_count(problem);
        let terms = tiles * copies * (2 * STEP) as f64 * weight / typical;
        let marks =
            problem.scene.len() as f64 * (STEP as f64 + 2.0 * self.grid.marks.size(problem.dimensions));
        let circuits = tiles * (correlations + 0.5) * each as f64;
        run.algebra_cost((circuits + terms + marks) as u64)
    }
}

/// The intervals of angles that are expected to be halved again, at each level: four for each of the six turns of a
/// hexagonal lattice. Counted.
const REFINED_PER_LEVEL: f64 = 24.0;

/// The largest value up to `most` that `is_allowed`, to six digits, if smaller ones are too. It is 0 if none is.
fn largest_for(most: f64, is_allowed: impl Fn(f64) -> bool) -> f64 {
    if most == 0.0 || is_allowed(most) {
        return most;
    }
    (1..=20).fold(0.0, |found, bit| {
        Some(found + most / f64::from(1 << bit)).filter(|&next| is_allowed(next)).unwrap_or(found)
    })
}

/// How many digits of this width one entry holds. The top bit of the last one is never set.
pub(super) fn digits_per_word(width: u32, run: &Context) -> u32 {
    ((run.strategy.counting_family.word_bound().max(1).ilog2() + 1) / width).max(1)
}

/// Chernoff's bound on the chance that at most `allowed` of `terms` terms miss, if each lands on a mark with the
/// probability `marked`. It is returned as a negative logarithm.
fn surprise(terms: f64, allowed: f64, marked: f64) -> f64 {
    let (hits, expected) = (terms - allowed, terms * marked);
    if hits <= expected {
        return 0.0;
    }
    hits * (hits / expected).ln()
        + if allowed > 0.0 { allowed * (allowed / (terms - expected)).ln() } else { 0.0 }
}
