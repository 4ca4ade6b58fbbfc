//! The best placement: first find a good one, then prove that none is better.
//!
//! The proof is a search that allows less missing weight than the best row so far has. Whatever it finds is a better
//! row. If it ends, no placement pairs more weight at δ than that row pairs at (1 + ε)δ.
//!
//! A search is the dearer the more weight it lets miss. So while the best row is no better than chance, searches with
//! 0, then few, then more mismatches go first, and [`Proposals`] look for a better row between them.

use super::regions::{estimate, find_regions, is_better_reversed, work_without_anchors};
use crate::geometry::chance::Chance;
use crate::geometry::direct::{Goal, Proposals, Sites, improve};
use crate::geometry::meter::Meter;
use crate::geometry::motion::Pose;
use crate::geometry::problem::Problem;
use crate::geometry::results::{BestRow, Findings, Row};
use crate::runtime::Attempt;

/// Without a convincing row the searches climb a *ladder* of mismatches. The first rung after 0 is one part in this many
/// of the weight. Each further one has at most `MISMATCH_GROWTH` times the mismatches, and asks for at least `STEP_DOWN`
/// of the matched weight. So each search costs two to four times the one before, and the earlier ones add little.
/// Margins: `best` and `measured`.
const FIRST_RUNG_DIVISOR: u128 = 64;
const MISMATCH_GROWTH: u128 = 4;
const STEP_DOWN: f64 = 0.6;
/// With rotations beyond the plane the cost grows about twice as steeply, so the steps are half as large.
const STEP_DOWN_IN_SPACE: f64 = 0.77;
/// A convincing row has this many times the pairs that chance gives. A margin.
const CONVINCING: usize = 2;
/// A search starts over if a new row pairs more than one part in this many beyond what it asked for. A margin.
const RESTART_DIVISOR: u128 = 8;
/// Until a row stands out, proposals get this much work for each point of the two sets, or half of what the bounds by
/// correlation take if that is less. Later they get one part in `PROPOSAL_DIVISOR` of all the work. Margins: `best/beads`.
const PROPOSAL_WORK_PER_POINT: u64 = 20_000;
const PROPOSAL_DIVISOR: u64 = 5;
/// After this much work, about a second, the rest of the proof is estimated. A search of `QUICK_WORK` counts as ending
/// within seconds. Margins.
const FORECAST_WORK: u64 = 1_000_000_000;
const QUICK_WORK: u64 = 3_000_000_000;

/// The best row so far, and the means of improving it.
struct Search<'a, 'b> {
    problem: &'a Problem,
    sites: &'a Sites<'a>,
    chance: &'a Chance<'a>,
    best: BestRow<'a, 'b>,
    proposals: Option<Proposals>,
    /// The work of their first turn, and of all so far.
    first_proposal_work: u64,
    proposal_work: u64,
    /// The mismatches of the last search, as of the latest forecast.
    forecast_for: Option<u128>,
}

impl Search<'_, '_> {
    /// Whether the row is far above chance among scattered points. More proposals are then of no use: on a lattice they
    /// would all be as good.
    fn stands_out(&self) -> bool {
        self.best
            .row
            .as_ref()
            .is_some_and(|row| row.missing == 0 || row.paired().count() >= CONVINCING * self.chance.scattered)
    }

    /// Whether the row is so far above chance that a much better one is unlikely. This only orders the search.
    fn is_convincing(&self, meter: &mut Meter) -> Attempt<bool> {
        let Some(row) = self.best.row.as_ref().filter(|_| self.stands_out()) else { return Ok(false) };
        Ok(row.paired().count() >= CONVINCING * self.chance.pairs(Some(row), meter)?)
    }

    /// Gives the proposals their share of the work so far, in turns that double.
    fn propose(&mut self, meter: &mut Meter) -> Attempt<()> {
        let (problem, before) = (self.problem, meter.work());
        let due = self.first_proposal_work + before / PROPOSAL_DIVISOR;
        let is_due = due >= 2 * self.proposal_work && !self.stands_out();
        let Some(mut proposals) = self.proposals.take_if(|_| is_due) else { return Ok(()) };
        let (sites, work) = (self.sites, due - self.proposal_work);
        let mut offer = |pose: &Pose, meter: &mut Meter| {
            Row::refine(problem, pose, meter)?
                .map_or(Ok(()), |row| self.best.offer(&row))
                .map(|()| self.stands_out())
        };
        proposals.resume(sites, work, &mut offer, meter)?;
        (self.proposals, self.proposal_work) = (Some(proposals), due);
        meter.run.report("proposals", || {
            self.best
                .row
                .as_ref()
                .map_or("none is sound".into(), |row| format!("the best misses {}", row.missing))
        });
        Ok(())
    }

    /// Once the search has become long, tells the monitor how much of it is left, and which rung would be quick.
    fn forecast(&mut self, meter: &mut Meter) -> Attempt<()> {
        let Some(most) = self.best.to_beat().filter(|_| meter.work() > FORECAST_WORK) else { return Ok(()) };
        if self.forecast_for.is_some_and(|old| !is_far_below(self.problem, most, old)) {
            return Ok(());
        }
        let work =
            |mismatches, meter: &mut Meter| estimate(&self.problem.allowing(mismatches), self.sites, meter);
        let (left, mut quick) = (work(most, meter)?, self.best.findings.least_missing().saturating_sub(1));
        while left > QUICK_WORK
            && next_rung(self.problem, quick) < most
            && work(next_rung(self.problem, quick), meter)? <= QUICK_WORK
        {
            quick = next_rung(self.problem, quick);
        }
        meter.run.forecast(left, (left > QUICK_WORK).then_some(quick));
        self.forecast_for = Some(most);
        Ok(())
    }
}

fn next_rung(problem: &Problem, mismatches: u128) -> u128 {
    let total = problem.total_weight;
    let step = if problem.determining() > 2 { STEP_DOWN_IN_SPACE } else { STEP_DOWN };
    let by_matches = total - (step * (total - mismatches) as f64) as u128;
    (MISMATCH_GROWTH * mismatches).max(total / FIRST_RUNG_DIVISOR).min(by_matches).max(mismatches + 1)
}

/// Whether a search with the mismatches `new` is so much quicker than one with `old` that it pays to start over.
fn is_far_below(problem: &Problem, new: u128, old: u128) -> bool {
    old.saturating_sub(new) > ((problem.total_weight - old) / RESTART_DIVISOR).max(1)
}

/// The best row, or none if every placement misses more than the mismatches allowed.
pub(crate) fn search(
    problem: &Problem,
    (findings, chance): (&Findings, &Chance),
    meter: &mut Meter,
) -> Attempt<Vec<Row>> {
    let sites = &Sites::new(problem, meter)?;
    let (best, proposals) = (
        BestRow { problem, findings, row: None },
        Proposals::new(problem, is_better_reversed(problem), meter),
    );
    let by_bounds =
        work_without_anchors(&problem.allowing(problem.total_weight / 2), meter.run).unwrap_or(u64::MAX);
    let first_proposal_work =
        (by_bounds / 2).min(PROPOSAL_WORK_PER_POINT * (problem.pattern.len() + problem.scene.len()) as u64);
    let mut search = Search {
        problem,
        sites,
        chance,
        best,
        proposals: Some(proposals),
        first_proposal_work,
        proposal_work: 0,
        forecast_for: None,
    };
    meter.run.progress("looking for a good placement", 0, 0)?;
    search.propose(meter)?;
    // The least mismatches at which the bounds have been quicker than the anchors. With more, they are too.
    let mut bounds_from = u128::MAX;
    while let Some(most) = search.best.to_beat() {
        let rung = findings.least_missing().checked_sub(1).map_or(0, |last| next_rung(problem, last));
        let is_last =
            most <= rung.midpoint(next_rung(problem, rung.min(most))) || search.is_convincing(meter)?;
        let mut stricter = problem.allowing(if is_last { most } else { rung });
        stricter.rival = search.best.row.as_ref().map(|row| row.missing_weights(problem));
        let mut collect = |fits: Vec<Row>, meter: &mut Meter| {
            fits.iter().try_for_each(|fit| search.best.offer(fit))?;
            search.propose(meter).and_then(|()| search.forecast(meter))?;
            Ok(search.best.to_beat().filter(|&most| !is_far_below(problem, most, stricter.mismatches)))
        };
        let mut goal =
            Goal::new("proving that none is better", &problem.allowing(most), Some(findings), &mut collect);
        goal.prefers_bounds = stricter.mismatches >= bounds_from;
        let solver = find_regions(&stricter, sites, &mut goal, meter)?;
        if goal.prefers_bounds {
            bounds_from = bounds_from.min(stricter.mismatches);
        }
        if !goal.is_ended {
            improve(solver, &mut search.best, meter)?;
            search.best.to_beat().inspect(|&most| findings.rule_out(stricter.mismatches.min(most)));
            search.propose(meter).and_then(|()| search.forecast(meter))?;
        }
    }
    Ok(Vec::from_iter(search.best.row))
}
