//! Tries every start at every site, and grows the seeds into candidate regions.

use std::ops::Range;

use super::anchors::{AnchorSearch, Seed};
use super::bounding_balls::BoundingBalls;
use super::branch_and_bound::BranchAndBound;
use super::candidate::CandidateRegion;
use super::filter::Scratch;
use super::goal::{Fitter, Goal};
use super::plan::Plan;
use super::shell_cache::ShellCache;
use super::sites::{SITES, Sites};
use super::start::Start;
use crate::geometry::meter::Meter;
use crate::geometry::motion::Pose;
use crate::geometry::problem::Problem;
use crate::geometry::results::Row;
use crate::runtime::{Attempt, GiveUp, Held, Heuristic};

/// The fewest and the most tasks in a batch. A task is one start at one run of sites. The tasks of a batch run in parallel
/// and prune against the bounding balls of earlier batches, so the size of a batch must not depend on the threads.
/// Margins.
const BATCH_TASKS: Range<usize> = 8..1024;
/// The size doubles after a batch of less work than this, about 0.2 s, and halves after one of more. A margin.
const BATCH_WORK: u64 = 200_000_000;
/// Against a rival method, the search may take this share of the rival's work before its rate is judged, and never more
/// than `MOST_RIVAL_WORK` times that work. Margins.
const HEAD_START: f64 = 0.125;
const MOST_RIVAL_WORK: f64 = 2.0;

/// The fewest groups whose regions are joined in balls. A margin: `crowded` has fewer, and `motif_in_space` only one.
const MANY_GROUPS: usize = 4;
/// So are those of a group that may miss this many points, since each choice of them is a seed. A margin.
const MANY_MISSING: usize = 8;

#[derive(Clone, Copy)]
pub(crate) struct Seeding<'a> {
    pub(crate) problem: &'a Problem,
    pub(crate) sites: &'a Sites<'a>,
    /// The work of another way to the regions.
    pub(crate) rival: u64,
    /// Whether the goal wants the inverses of this problem's poses.
    pub(crate) is_reversed: bool,
}

/// What the tasks of one batch share.
struct Batch<'a, 'b, 'c> {
    seeding: Seeding<'a>,
    plan: &'b Plan<'a>,
    starts: &'b [Start<'b>],
    shells: &'b ShellCache<'a>,
    balls: &'b BoundingBalls<'a>,
    fitter: &'b Fitter<'b, 'c>,
    held: &'b Held<'b>,
}

impl<'a> Seeding<'a> {
    /// Finds candidate regions that together contain every placement that holds, unless the goal ends the search.
    pub(crate) fn run<'m: 'a>(self, goal: &mut Goal, meter: &mut Meter<'m>) -> Attempt<BranchAndBound<'a>> {
        let (Self { problem, sites, .. }, run) = (self, meter.run);
        let plan = meter.within(self.rival, |meter| Plan::new(problem, sites, meter))?;
        let plan = plan.ok_or(GiveUp::Outpaced)?;
        let starts = Start::all(problem, &plan.groups);
        let shells =
            ShellCache::new(sites, problem, if plan.filter.is_some() { &[] } else { &starts }, meter)?;
        let _tables = run.hold(shells.bytes() + plan.filter.as_ref().map_or(0, |filter| filter.bytes), 1)?;
        let mut solver = BranchAndBound::new(problem, plan.groups.clone(), run);
        let (tasks, mut spent) = (starts.len() * sites.tree().len().div_ceil(SITES), 0);
        // The first batches also build a filter's tables, which the plan's estimate spreads over all.
        let head_start = if plan.work < self.rival as f64 { 1.0 } else { HEAD_START };
        let mut batch = 0..tasks.min(BATCH_TASKS.start);
        while !batch.is_empty() && !goal.is_ended {
            run.progress(goal.task, batch.start as u64, tasks as u64)?;
            // At a steady rate, the tasks after this batch take the rival's work once the spent work has this ratio to it.
            let ratio = head_start + batch.end as f64 / (tasks - batch.end) as f64;
            let allowance = (self.rival as f64 * ratio.min(MOST_RIVAL_WORK)) as u64;
            let (before, held) = (meter.work(), run.memory.share());
            let fits = meter.within(allowance.saturating_sub(spent), |meter| {
                let (balls, fitter) = (&solver.balls, &goal.fitter);
                let shared = Batch {
                    seeding: self,
                    plan: &plan,
                    starts: &starts,
                    shells: &shells,
                    balls,
                    fitter,
                    held: &held,
                };
                let grown = shared.grow(batch.clone(), meter)?;
                self.file(grown, (&plan, &mut solver), (fitter, &held), meter)
            })?;
            let (fits, work) = (fits.ok_or(GiveUp::Outpaced)?, meter.work() - before);
            drop(held);
            solver.account()?;
            goal.offer(fits, meter)?;
            let size = if work < BATCH_WORK { 2 * batch.len() } else { batch.len() / 2 };
            (batch, spent) = (
                batch.end..tasks.min(batch.end + size.clamp(BATCH_TASKS.start, BATCH_TASKS.end)),
                spent + work,
            );
        }
        solver.candidates.extend(solver.balls.regions().map(CandidateRegion::whole));
        solver.account()?;
        let (sites, regions) = (sites.tree().len(), solver.candidates.len());
        run.report("direct", || {
            format!("k = {}, {plan}, {sites} sites, {regions} regions to examine", problem.mismatches)
        });
        Ok(solver)
    }

    /// With mismatches, many groups find the same occurrence, and a bounding ball joins their regions. With few groups it
    /// is better to keep the anchors, which prune.
    fn stays_apart(&self, plan: &Plan, balls: &BoundingBalls, candidate: &CandidateRegion) -> bool {
        let (leaves, problem) = (&plan.groups.leaves, self.problem);
        let has_many = leaves.len() >= MANY_GROUPS
            || plan.filter.is_some()
            || problem.first_matches(&leaves[0].pool, leaves[0].stages[0].share).nth(MANY_MISSING).is_some();
        !problem.switches.applies(Heuristic::Balls, has_many) || balls.is_too_wide(&candidate.region)
    }

    fn fit(&self, pose: &Pose, (fitter, held): (&Fitter, &Held), meter: &mut Meter) -> Attempt<Option<Row>> {
        let fit =
            if self.is_reversed { fitter.fit(&pose.inverse(), meter) } else { fitter.fit(pose, meter) }?;
        held.grow(fit.as_ref().map_or(0, |_| fitter.problem.fit_bytes()))?;
        Ok(fit)
    }

    /// Adds the regions of a batch to the solver's candidates or balls. Returns their fits, and those from the new balls.
    fn file(
        &self,
        grown: Vec<(CandidateRegion<'a>, Option<Row>)>,
        (plan, solver): (&Plan, &mut BranchAndBound<'a>),
        fitting: (&Fitter, &Held),
        meter: &mut Meter,
    ) -> Attempt<Vec<Row>> {
        let (old_balls, mut fits) = (solver.balls.len(), Vec::new());
        for (candidate, row) in grown {
            fits.extend(row);
            if self.stays_apart(plan, &solver.balls, &candidate) {
                solver.candidates.push(candidate);
            } else {
                solver.balls.enclose(&candidate.region);
            }
        }
        let centres: Vec<_> = solver.balls.centres_from(old_balls).collect();
        fits.extend(meter.gather(&centres, |pose, fits, meter| {
            self.fit(pose, fitting, meter).map(|row| fits.extend(row))
        })?);
        Ok(fits)
    }
}

impl<'a> Batch<'a, '_, '_> {
    /// The regions that the seeds of these tasks grow into, each with its fit if it has its own.
    fn grow(
        &self,
        tasks: Range<usize>,
        meter: &mut Meter,
    ) -> Attempt<Vec<(CandidateRegion<'a>, Option<Row>)>> {
        let Self { seeding, plan, balls, .. } = self;
        let (Seeding { problem, sites, .. }, numbers) = (*seeding, Vec::from_iter(tasks));
        let runs = sites.tree().len().div_ceil(SITES);
        // A filter's tasks are short, and share their scratch space.
        let grain = if plan.filter.is_some() {
            numbers.len().div_ceil(BATCH_TASKS.start * BATCH_TASKS.start)
        } else {
            1
        };
        meter.gather(&Vec::from_iter(numbers.chunks(grain)), |numbers, found, meter| {
            let mut scratch = Scratch::default();
            for (number, run) in numbers.iter().map(|number| (number / runs, sites.run(number % runs))) {
                let mut to_try = plan.sites_to_try(number, run, &mut scratch, meter)?.peekable();
                if to_try.peek().is_none() {
                    continue;
                }
                let start = &self.starts[number];
                let mut grow = |seed: Seed<'a, '_>, meter: &mut Meter| {
                    let Some(candidate) =
                        CandidateRegion::grow(problem, (&plan.groups, start), seed, balls, meter)?
                    else {
                        return Ok(());
                    };
                    // The centre of a ball is the start of ICP for all the regions in it.
                    let fit = |meter| seeding.fit(&candidate.region.pose, (self.fitter, self.held), meter);
                    let row = if seeding.stays_apart(plan, balls, &candidate) { fit(meter)? } else { None };
                    // The lists of the tasks may have doubled, and are then copied into one.
                    self.held.grow(candidate.bytes() + 2 * size_of::<(CandidateRegion, Option<Row>)>())?;
                    found.push((candidate, row));
                    Ok(())
                };
                let mut search = AnchorSearch::new(problem, sites, start, &mut grow);
                to_try.try_for_each(|site| plan.try_site(&mut search, (number, site), self.shells, meter))?;
            }
            Ok(())
        })
    }
}
