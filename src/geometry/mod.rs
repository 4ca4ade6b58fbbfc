//! Matching real-valued points within a tolerance, under translation or rigid motion.
//!
//! [`find`] lists every occurrence of a pattern, and an empty list proves that there is none.

mod checks;
mod direct;
mod meter;
mod motion;
mod problem;
mod query;
mod reduction;
mod results;
mod spatial;

pub use query::{Mirror, Query};
pub use results::placement::Placement;

use self::meter::{Meter, STEP};
use self::problem::Problem;
use self::reduction::Reduction;
use self::results::Row;
use crate::context::Context;
use crate::runtime::{Attempt, GiveUp, Stop};
use crate::{Engine, Error, Options, Result};

/// How many rows one task converts to placements.
const GRAIN: usize = 1024;

/// Finds every occurrence of `pattern` in `scene`, within the query's tolerance δ and slack ε.
///
/// Both slices hold `dimensions` coordinates for each row. Repeated points count once. A placement *holds*
/// if the pattern points that it leaves farther than δ from the scene weigh at most the query's mismatches.
/// The rows come least missing first, then by lowest rms, and are the same for any number of threads.
///
/// - **Sound:** every row holds at (1 + ε)δ. Two pattern points may share a scene point.
/// - **Complete:** for every placement that holds at δ there is a row whose image comes within (2 + 3ε)δ of
///   each point that the placement matches, or within εδ with [`Query::cover`].
/// - **Merged:** without `cover`, placements within 2(1 + ε)δ of each other are shown once, by the best fit
///   found. So are the rotations of a symmetric pattern onto the same points.
///
/// # Cost
///
/// For n scattered scene points, [`Engine::Direct`] takes about n log n for each mismatch allowed, times the
/// ways to pair a few neighbouring points under rigid motion, plus the pattern's size for each row.
/// [`Engine::Folded`] and [`Engine::Scaling`] run the paper's reductions to exact matching: near-linear in
/// n / ε^d under translation, and of order n^d under rigid motion. [`Engine::Auto`] starts directly, and
/// hands over once it has done the work that a reduction is estimated to take.
///
/// # Errors
///
/// - [`Error::InvalidInput`] for an empty pattern, a ragged slice, a coordinate that is not finite or above
///   10^100, a value out of range in the query, a mirror without rigid motion, an εδ below what `f64`
///   resolves at these coordinates, or a rigid reduction outside 2 and 3 dimensions.
/// - [`Error::LimitExceeded`] past 64 dimensions, the cells of a reduction or a net, or the memory allowed.
/// - [`Error::Cancelled`] if the monitor asks to stop.
///
/// ```
/// use starshift::Options;
/// use starshift::geometry::{Query, find};
///
/// let triangle = [0.0, 0.0, 3.0, 0.0, 0.0, 4.0];
/// let scene = [50.0, 50.0, 10.0, 10.02, 9.99, 13.0, 6.0, 10.01];
/// let found = find(&triangle, &scene, 2, &Query::new(0.05).rigid(true), &Options::new())?;
/// assert_eq!(found.len(), 1);
/// assert_eq!(found[0].pairs, [Some(1), Some(2), Some(3)]);
/// # Ok::<(), starshift::Error>(())
/// ```
pub fn find(
    pattern: &[f64],
    scene: &[f64],
    dimensions: usize,
    query: &Query,
    options: &Options,
) -> Result<Vec<Placement>> {
    let run = Context::new(options);
    let Some(problem) = Problem::new(pattern, scene, dimensions, query, &run)? else { return Ok(Vec::new()) };
    let _points = run.hold((pattern.len() + scene.len()) / dimensions, Problem::point_bytes(dimensions))?;
    let placements = search(&problem, &run).and_then(|rows| {
        Meter::new(&run, u64::MAX).gather(&rows, GRAIN, |row, placements, meter| {
            placements.push(Placement::new(&problem, row));
            meter.count(STEP * (row.partners.len() + 20))
        })
    });
    let mut placements = placements.map_err(|stop| match stop {
        Stop::Failed(error) => error,
        // The last engine has an unlimited budget, so only a count of work past 2^64 gets here.
        Stop::GaveUp(_) => Error::Cancelled,
    })?;
    placements.sort_unstable_by(Placement::order);
    Ok(placements)
}

/// Runs the engine that the options ask for.
///
/// `Auto` gives the direct engine as much work as a reduction is estimated to take, and then runs the
/// reduction. If the reduction exceeds a limit, the direct engine runs with no budget.
fn search(problem: &Problem, run: &Context) -> Attempt<Vec<Row>> {
    let mut unlimited = Meter::new(run, u64::MAX);
    let engine = run.strategy.requested;
    if matches!(engine, Engine::Folded | Engine::Scaling) {
        return Reduction::plan(problem, run)?.search(&mut unlimited);
    }
    if engine == Engine::Auto
        && let Ok(reduction) = Reduction::plan(problem, run)
    {
        match direct::search(problem, &mut Meter::new(run, run.work().saturating_add(reduction.work()))) {
            Err(Stop::GaveUp(GiveUp::OverBudget)) => {
                run.report("handover", || "the direct engine has used up the reduction's estimate".into())
            }
            done => return done,
        }
        match reduction.search(&mut unlimited) {
            Err(Stop::Failed(refusal @ Error::LimitExceeded { .. })) => {
                run.report("handover", || format!("back to the direct engine: {refusal}"));
            }
            done => return done,
        }
    }
    direct::search(problem, &mut unlimited)
}
