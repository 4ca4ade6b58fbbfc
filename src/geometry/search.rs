//! One search from its input to its answer, and the choice of the engine.

use std::cell::RefCell;
use std::sync::OnceLock;

use super::answer::{Answer, Shifts, Warning};
use super::chance::Chance;
use super::checks::check_shifts_only;
use super::fitting::{self, FittedRow, PatchSearch};
use super::map::Model;
use super::meter::{Meter, STEP};
use super::motion::Pose;
use super::points::{SceneIndex, Table};
use super::problem::Problem;
use super::query::Query;
use super::reduction::Reduction;
use super::results::findings::Listener;
use super::results::placement::Placement;
use super::results::{Findings, Row, net};
use super::schedule::{best, listing};
use super::shifts::{self, ShiftList};
use super::spatial::compare;
use crate::context::Context;
use crate::index::StableSort;
use crate::runtime::{Attempt, Held, Stop};
use crate::{Engine, Error, Options, Result};

/// How many rows one task converts to placements.
const GRAIN: usize = 1024;

/// After a stop, only this many rows are fitted, best first. The others are left out.
const MOST_FITS_AFTER_STOP: usize = 100;

/// Searches for the first table in the second, whose index is kept in `index`.
pub(super) fn answer(
    tables: [Table; 2],
    index: &OnceLock<SceneIndex>,
    query: &Query,
    options: &Options,
    listener: Option<Listener>,
) -> Result<Answer> {
    let run = Context::new(options);
    let (problem, _held) = match prepare(tables, index, query, &run)? {
        Prepared::Problem(problem, held) => (*problem, held),
        Prepared::Nothing { complete } => {
            return Ok(Answer {
                placements: Vec::new(),
                complete,
                least_missing: 0,
                chance: None,
                warnings: Vec::new(),
            });
        }
    };
    // What follows a stop must not ask the monitor again.
    let unwatched = run.unwatched();
    let findings = Findings::new(&problem, &unwatched, listener.map(|visit| visit as _));
    let chance = problem.best.then(|| Chance::new(&problem));
    let rich = query.fit.filter(|model| *model != Model::Same);
    rich.map_or(Ok(()), |model| fitting::check_pattern(&problem, model))?;
    let finish = |(rows, warning): (Vec<FittedRow>, Option<Warning>), run: &Context| {
        let first = rows.iter().map(|fitted| &fitted.row).min_by(|a, b| a.order(b, &problem));
        let meter = &mut Meter::new(run, u64::MAX);
        let by_chance = chance.as_ref().map(|chance| chance.pairs(first, meter)).transpose()?;
        let drift = first
            .filter(|_| problem.best && query.fit.is_none())
            .map(|row| fitting::drift(&problem, row, meter));
        let warnings = [warning, first.and_then(Warning::of_sharing), drift.transpose()?.flatten()];
        Ok((placements(&problem, &rows, run)?, by_chance, Vec::from_iter(warnings.into_iter().flatten())))
    };
    let fitted = |rows: Vec<Row>, meter: &mut Meter| match query.fit {
        Some(model) => fitting::refit(&problem, &rows, model, meter),
        None => Ok((rows.into_iter().map(|row| FittedRow { row, map: None }).collect(), None)),
    };
    let (mut patches, meter) = (PatchSearch::default(), &mut Meter::new(&run, u64::MAX));
    let found = match rich.zip(chance.as_ref()) {
        Some((model, chance)) => {
            patches.run(&problem, model, chance.scattered, meter).map(|()| match patches.best.clone() {
                Some(row) => (vec![row], None),
                None => (Vec::new(), Some(patches.warning.take().unwrap_or(Warning::NoPatch))),
            })
        }
        None => search(&problem, (&findings, chance.as_ref()), &run).and_then(|rows| fitted(rows, meter)),
    };
    let found = found.and_then(|rows| finish(rows, &run));
    let has_ended = found.is_ok();
    let found = match found {
        Err(Stop::Failed(Error::Cancelled)) => findings.rows().and_then(|mut rows| {
            rows.truncate(if query.fit.is_some() { MOST_FITS_AFTER_STOP } else { usize::MAX });
            let (mut rows, warning) = fitted(rows, &mut Meter::new(&unwatched, u64::MAX))?;
            rows.extend(patches.best);
            finish((rows, warning), &unwatched)
        }),
        found => found,
    };
    let (placements, chance, warnings) = found.map_err(as_error)?;
    let complete = has_ended && !warnings.iter().any(Warning::is_of_lacking_row);
    Ok(Answer { placements, complete, least_missing: findings.least_missing(), chance, warnings })
}

/// [`answer`] for the shifts alone.
pub(super) fn shifts(
    tables: [Table; 2],
    index: &OnceLock<SceneIndex>,
    query: &Query,
    options: &Options,
) -> Result<Shifts> {
    check_shifts_only(query)?;
    let run = Context::new(options);
    let (problem, _held) = match prepare(tables, index, query, &run)? {
        Prepared::Problem(problem, held) => (*problem, held),
        Prepared::Nothing { complete } => return Ok(Shifts { shifts: Vec::new(), complete }),
    };
    let list = RefCell::new(ShiftList::new(&problem, &run));
    let directly = |meter: &mut Meter| shifts::search(&problem, &mut list.borrow_mut(), meter);
    let of_net =
        |members: &[Pose], meter: &mut Meter| shifts::thin(&problem, members, &mut list.borrow_mut(), meter);
    let complete = match by_engine(&problem, &run, directly, of_net).map_err(as_error) {
        Err(Error::Cancelled) => false,
        outcome => outcome.map(|()| true)?,
    };
    let mut shifts: Vec<_> =
        list.borrow().shifts().iter().map(|shift| problem.in_units(&problem.uncentred(shift))).collect();
    shifts.stable_sort_by(|a, b| compare(a, b));
    Ok(Shifts { shifts, complete })
}

enum Prepared<'a> {
    /// With the memory of its points.
    Problem(Box<Problem>, Held<'a>),
    /// The scene is empty, or the search was stopped.
    Nothing { complete: bool },
}

fn prepare<'a>(
    tables: [Table; 2],
    index: &OnceLock<SceneIndex>,
    query: &Query,
    run: &'a Context,
) -> Result<Prepared<'a>> {
    let problem = match Problem::new(tables, index, query, run) {
        Ok(Some(problem)) => problem,
        Ok(None) => return Ok(Prepared::Nothing { complete: true }),
        Err(Error::Cancelled) => return Ok(Prepared::Nothing { complete: false }),
        Err(error) => return Err(error),
    };
    let points = (tables[0].rows() + tables[1].rows()) * Problem::point_bytes(problem.dimensions);
    let held = run.hold(points + problem.near.bytes(), 1)?;
    Ok(Prepared::Problem(problem.into(), held))
}

fn as_error(stop: Stop) -> Error {
    match stop {
        Stop::Failed(error) => error,
        // The last engine has an unlimited budget, so only a count of work past 2^64 gets here.
        Stop::GaveUp(_) => Error::Cancelled,
    }
}

fn placements(problem: &Problem, rows: &[FittedRow], run: &Context) -> Attempt<Vec<Placement>> {
    let mut rows: Vec<_> = rows.iter().collect();
    rows.stable_sort_by(|a, b| a.row.order(&b.row, problem));
    Meter::new(run, u64::MAX).gather_chunks(&rows, GRAIN, |FittedRow { row, map }, placements, meter| {
        placements.push(
            map.iter().fold(Placement::new(problem, row), |plain, map| plain.with_map(problem, map.clone())),
        );
        meter.count(STEP * (row.partners.len() + 20))
    })
}

fn search(
    problem: &Problem,
    (findings, chance): (&Findings, Option<&Chance>),
    run: &Context,
) -> Attempt<Vec<Row>> {
    let directly = |meter: &mut Meter| match chance {
        Some(chance) => best::search(problem, (findings, chance), meter),
        None => listing::search(problem, findings, meter),
    };
    let of_net = if problem.cover {
        net::rows
    } else if problem.best {
        net::best
    } else {
        net::occurrences
    };
    by_engine(problem, run, directly, |members, meter| of_net(problem, members, findings, meter))
}

/// Runs the engine that the options ask for.
///
/// `Auto` gives the direct engine, with its bounds by correlation, as much work as a reduction is estimated to take, and
/// then runs the reduction. If the reduction exceeds a limit, the direct engine runs with no budget. It always does for
/// the best placement, since a reduction would list all that hold.
fn by_engine<T>(
    problem: &Problem,
    run: &Context,
    directly: impl Fn(&mut Meter) -> Attempt<T>,
    of_net: impl Fn(&[Pose], &mut Meter) -> Attempt<T>,
) -> Attempt<T> {
    let (meter, engine) = (&mut Meter::new(run, u64::MAX), run.strategy.requested);
    if matches!(engine, Engine::Folded | Engine::Scaling) {
        return Reduction::plan(problem, run)?.with_net(meter, of_net);
    }
    if engine == Engine::Auto
        && !problem.best
        && let Ok(reduction) = Reduction::plan(problem, run)
    {
        if let Some(done) = meter.within(reduction.work(), &directly)? {
            return Ok(done);
        }
        run.report("handover", || "the direct engine has used up the reduction's estimate".into());
        match reduction.with_net(meter, of_net) {
            Err(Stop::Failed(refusal @ Error::LimitExceeded { .. })) => {
                run.report("handover", || format!("back to the direct engine: {refusal}"));
            }
            done => return done,
        }
    }
    directly(meter)
}
