//! Bounds by correlation: the paper's reduction on a coarse grid, used only to refute.
//!
//! Round the pattern and the shift to a grid, and mark each cell on which a point that has a partner could then land.
//! One correlation of the pattern with the marks bounds the matched weight in every box of shifts at once. Its cost
//! does not depend on the mismatches, on the overlap or on how many placements nearly hold, which is what slows the
//! search for anchors on a lattice. The boxes that it leaves are the candidate regions of the direct engine.
//!
//! It serves translation in one to three dimensions, and rigid motion on a line and in the plane.

mod correlation;
mod counted;
mod grid;
mod plan;
mod sweep;

use self::correlation::Correlator;
use self::counted::Counted;
use self::grid::{AXES, Cell};
use self::plan::Plan;
use self::sweep::{Observer, Survivor, Sweep};
use crate::context::Context;
use crate::geometry::meter::{Meter, PROBE};
use crate::geometry::motion::{Pose, Region};
use crate::geometry::problem::Problem;
use crate::geometry::results::{Row, approach};
use crate::index::{StableSort, sort_by, spread};
use crate::runtime::{Attempt, GiveUp, Held, Heuristic, Stop};

/// A smaller pattern is refuted by a few probes at each site, which no correlation beats. A margin: `lattice`.
const FEWEST_POINTS: usize = 16;
/// The step of a grid that follows one which has left too many boxes, as a share of that one's. It about doubles the
/// work in the plane. A margin.
const REFINEMENT: f64 = 0.7;
/// The probes for each pattern point that it takes to refute a box by splitting it. A margin: `best/unrelated`.
const PROBES_PER_BOX: u64 = 4;
/// The survivors that are tried, to tell how many of them hold no placement. A margin.
const SAMPLE: usize = 12;

/// Is shown a promising pose, and returns the most weight that a wanted placement may miss from now on. `None` ends the
/// search.
pub(super) type Propose<'a> = &'a mut dyn FnMut(&Pose, &mut Meter) -> Attempt<Option<u128>>;

pub(super) struct Bounds<'a> {
    problem: &'a Problem,
    counted: Counted,
    plan: Plan,
}

impl<'a> Bounds<'a> {
    /// `None` for motions that are not served, and where no grid would refute much or fit in memory.
    pub(super) fn plan(problem: &'a Problem, run: &Context) -> Option<Self> {
        let most_dimensions = if problem.rigid { 2 } else { AXES };
        let is_served = problem.scales.is_none() && problem.dimensions <= most_dimensions;
        if !is_served || !problem.switches.applies(Heuristic::Bounds, problem.pattern.len() >= FEWEST_POINTS)
        {
            return None;
        }
        let counted = Counted::new(problem);
        let plan = match problem.switches.is_eager(Heuristic::Bounds) {
            true => Plan::eager(problem, &counted),
            false => Plan::new(problem, &counted, f64::INFINITY, run)?,
        };
        Some(Self { problem, counted, plan })
    }

    /// The expected work.
    pub(super) fn work(&self) -> u64 {
        self.plan.work
    }

    /// Regions that together contain every placement that holds and is still wanted, the most promising first. Or else the
    /// bounds on a finer grid, if this one leaves too many boxes.
    ///
    /// Gives up with [`GiveUp::TooMany`] if the boxes do not fit in memory, and no finer grid does either.
    pub(super) fn regions(
        mut self,
        propose: Option<Propose>,
        meter: &mut Meter,
    ) -> Attempt<Result<Vec<Region>, Self>> {
        let (problem, run, step) = (self.problem, meter.run, self.plan.grid.step());
        if problem.rotates() {
            sort_by(&mut self.counted.terms, |a, b| a.arm.total_cmp(&b.arm).then(a.point.cmp(&b.point)));
        }
        let finer = Plan::new(problem, &self.counted, REFINEMENT * step, run);
        let sweep = Sweep::new(problem, &self.counted, &self.plan);
        let mut round = Round {
            bounds: &self,
            sweep: &sweep,
            propose: propose.map(|propose| propose as _),
            mismatches: Some(problem.mismatches),
            record: i64::MAX,
            survivors: Vec::new(),
            held: run.memory.share(),
            finer_work: finer.as_ref().map_or(u64::MAX, |plan| plan.work),
            checked: 0,
        };
        match (round.all_tiles(meter), finer) {
            (Err(Stop::GaveUp(GiveUp::TooMany)), Some(plan)) => {
                drop(round);
                run.report("bounds", || format!("a step of {step:.3e} leaves too many boxes"));
                Ok(Err(Self { plan, ..self }))
            }
            (outcome, _) => outcome.and_then(|()| round.into_regions()).map(Ok),
        }
    }
}

/// The correlations on one grid.
struct Round<'a> {
    bounds: &'a Bounds<'a>,
    sweep: &'a Sweep<'a>,
    propose: Option<Propose<'a>>,
    mismatches: Option<u128>,
    /// The least bound of a box that has been proposed.
    record: i64,
    survivors: Vec<Survivor>,
    held: Held<'a>,
    /// The work of the next grid.
    finer_work: u64,
    /// How many survivors there were when they were last sampled.
    checked: usize,
}

impl Round<'_> {
    fn all_tiles(&mut self, meter: &mut Meter) -> Attempt<()> {
        let (Bounds { problem, counted, plan }, run) = (self.bounds, meter.run);
        let (grid, mut members) = (&plan.grid, Vec::new());
        for (index, point) in problem.scene.indices().zip(problem.scene.points()) {
            members.extend(grid.tiles_of(point).map(|tile| (tile, index)));
            run.reserve(members.capacity(), size_of::<(Cell, u32)>())?;
        }
        let _members = run.hold(members.capacity(), size_of::<(Cell, u32)>())?;
        sort_by(&mut members, Ord::cmp);
        meter.count(PROBE * members.len())?;
        let sure_points = self.fewest_scene_points();
        let tiles: Vec<_> =
            members.chunk_by(|a, b| a.0 == b.0).filter(|tile| tile.len() >= sure_points).collect();
        let (mut correlations, mut fields) = (0, String::new());
        for (done, tile) in tiles.iter().enumerate() {
            const STEPS: f64 = 1000.0;
            let progress = |share| {
                run.progress(
                    "correlating",
                    (STEPS * (done as f64 + share)) as u64,
                    STEPS as u64 * tiles.len() as u64,
                )
            };
            let points = tile.iter().map(|member| member.1);
            let mut correlator = Correlator::new(problem, (counted, grid), points, run, meter)?;
            correlations += self.sweep.run((tile[0].0, &mut correlator), self, &progress, meter)?;
            fields = correlator.fields();
        }
        run.report("bounds", || {
            let (step, len, boxes) = (grid.step(), grid.len, self.survivors.len());
            format!("k = {}, step {step:.3e}: {correlations} correlations of length {len} {fields} leave {boxes} boxes", problem.mismatches)
        });
        Ok(())
    }

    /// The fewest scene points that a wanted placement pairs. A tile with fewer needs no correlation.
    fn fewest_scene_points(&self) -> usize {
        let problem = self.bounds.problem;
        ((problem.total_weight - problem.mismatches).div_ceil(problem.heaviest_sharing())) as usize
    }

    /// Whether refuting the survivors that hold no placement would take longer than a finer grid does, as far as a sample
    /// of them shows.
    fn has_too_many(&mut self, meter: &mut Meter) -> Attempt<bool> {
        let (problem, count) = (self.bounds.problem, self.survivors.len());
        let work = count as u64 * PROBES_PER_BOX * (PROBE * problem.pattern.len()) as u64;
        if work <= self.finer_work || count < 2 * self.checked.max(SAMPLE) {
            return Ok(false);
        }
        let (wanted, mut false_boxes) = (problem.allowing(self.mismatches.unwrap_or(0)), 0);
        for number in 0..SAMPLE {
            let pose =
                approach(problem, &self.sweep.region(&self.survivors[spread(number, 0, count)]), meter)?;
            false_boxes += u64::from(Row::measure(&wanted, &pose, meter)?.is_none());
        }
        self.checked = count;
        Ok(work / SAMPLE as u64 * false_boxes > self.finer_work)
    }

    fn into_regions(mut self) -> Attempt<Vec<Region>> {
        let allowed = self.allowed();
        self.survivors.retain(|survivor| survivor.missing <= allowed);
        self.survivors.stable_sort_by_key(|survivor| survivor.missing);
        self.held.resize(self.survivors.len(), size_of::<Survivor>() + size_of::<Region>())?;
        Ok(self.survivors.iter().map(|survivor| self.sweep.region(survivor)).collect())
    }
}

impl Observer for Round<'_> {
    fn allowed(&self) -> i64 {
        self.mismatches.map_or(-1, |most| self.bounds.counted.allowed(most))
    }

    fn wants_proposal(&mut self, missing: i64) -> bool {
        let is_record = self.propose.is_some() && missing < self.record;
        self.record = self.record.min(missing);
        is_record
    }

    fn propose(&mut self, region: &Region, meter: &mut Meter) -> Attempt<()> {
        if let Some((propose, most)) = self.propose.as_mut().zip(self.mismatches) {
            let pose = approach(self.bounds.problem, region, meter)?;
            self.mismatches = propose(&pose, meter)?.map(|new| new.min(most));
        }
        Ok(())
    }

    fn keep(&mut self, survivors: Vec<Survivor>, meter: &mut Meter) -> Attempt<()> {
        let allowed = self.allowed();
        if self.survivors.last().is_some_and(|last| last.missing > allowed) {
            self.survivors.retain(|survivor| survivor.missing <= allowed);
        }
        self.survivors.extend(survivors);
        let fits = self.held.resize(self.survivors.capacity(), size_of::<Survivor>()).is_ok();
        if !fits || self.has_too_many(meter)? { Err(GiveUp::TooMany.into()) } else { Ok(()) }
    }
}
