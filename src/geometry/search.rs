//! One search from its input to its answer, and the choice of the engine.

use std::sync::OnceLock;

use super::answer::Answer;
use super::chance::pairs_by_chance;
use super::direct;
use super::meter::{Meter, STEP};
use super::points::{SceneIndex, Table};
use super::problem::Problem;
use super::query::Query;
use super::reduction::Reduction;
pub(super) use super::results::findings::Listener;
use super::results::placement::Placement;
use super::results::{Findings, Row};
use crate::context::Context;
use crate::runtime::{Attempt, GiveUp, Stop};
use crate::{Engine, Error, Options, Result};

/// How many rows one task converts to placements.
const GRAIN: usize = 1024;

/// Searches for the first table in the second, whose index is kept in `index`.
pub(super) fn answer(
    tables: [Table; 2],
    index: &OnceLock<SceneIndex>,
    query: &Query,
    options: &Options,
    listener: Option<Listener>,
) -> Result<Answer> {
    let run = Context::new(options);
    let empty = |complete| Answer { placements: Vec::new(), complete, least_missing: 0, chance: None };
    let problem = match Problem::new(tables, index, query, &run) {
        Ok(Some(problem)) => problem,
        Ok(None) => return Ok(empty(true)),
        Err(Error::Cancelled) => return Ok(empty(false)),
        Err(error) => return Err(error),
    };
    let _points = run.hold(tables[0].rows() + tables[1].rows(), Problem::point_bytes(problem.dimensions))?;
    // What follows a stop must not ask the monitor again.
    let unwatched = run.unwatched();
    let findings = Findings::new(&problem, &unwatched, listener.map(|visit| visit as _));
    let found = search(&problem, &findings, &run).and_then(|rows| placements(&problem, &rows, &run));
    let complete = found.is_ok();
    let found = match found {
        Err(Stop::Failed(Error::Cancelled)) => {
            findings.rows().and_then(|rows| placements(&problem, &rows, &unwatched))
        }
        found => found,
    };
    let placements = found.map_err(|stop| match stop {
        Stop::Failed(error) => error,
        // The last engine has an unlimited budget, so only a count of work past 2^64 gets here.
        Stop::GaveUp(_) => Error::Cancelled,
    })?;
    let chance = problem.best.then(|| pairs_by_chance(&problem));
    Ok(Answer { placements, complete, least_missing: findings.least_missing(), chance })
}

fn placements(problem: &Problem, rows: &[Row], run: &Context) -> Attempt<Vec<Placement>> {
    let mut rows: Vec<_> = rows.iter().collect();
    rows.sort_by(|a, b| a.order(b, problem));
    Meter::new(run, u64::MAX).gather(&rows, GRAIN, |row, placements, meter| {
        placements.push(Placement::new(problem, row));
        meter.count(STEP * (row.partners.len() + 20))
    })
}

/// Runs the engine that the options ask for.
///
/// `Auto` gives the direct engine as much work as a reduction is estimated to take, and then runs the
/// reduction. If the reduction exceeds a limit, the direct engine runs with no budget. It always does for the best
/// placement, since a reduction would list all that hold.
fn search(problem: &Problem, findings: &Findings, run: &Context) -> Attempt<Vec<Row>> {
    let mut unlimited = Meter::new(run, u64::MAX);
    let engine = run.strategy.requested;
    if matches!(engine, Engine::Folded | Engine::Scaling) {
        return Reduction::plan(problem, run)?.search(findings, &mut unlimited);
    }
    if engine == Engine::Auto
        && !problem.best
        && let Ok(reduction) = Reduction::plan(problem, run)
    {
        let budget = run.work().saturating_add(reduction.work());
        match direct::search(problem, findings, &mut Meter::new(run, budget)) {
            Err(Stop::GaveUp(GiveUp::OverBudget)) => {
                run.report("handover", || "the direct engine has used up the reduction's estimate".into())
            }
            done => return done,
        }
        match reduction.search(findings, &mut unlimited) {
            Err(Stop::Failed(refusal @ Error::LimitExceeded { .. })) => {
                run.report("handover", || format!("back to the direct engine: {refusal}"));
            }
            done => return done,
        }
    }
    direct::search(problem, findings, &mut unlimited)
}
