//! Matching real-valued points within a tolerance: under translation or rigid motion, and at any scale in a range.
//!
//! [`find`] lists every occurrence of a pattern, and an empty list proves that there is none. A [`Scene`] does the same
//! for many patterns, with labels, and keeps what it has found if it is stopped.

mod answer;
mod bounds;
mod chance;
mod checks;
mod direct;
mod fitting;
mod limits;
mod map;
mod meter;
mod motion;
mod points;
mod problem;
mod query;
mod reduction;
mod results;
mod scene;
mod schedule;
mod search;
mod shifts;
mod spatial;

use std::sync::OnceLock;

pub use answer::{Answer, Shifts, Warning};
pub use map::{Map, Model};
pub use query::{Mirror, Query};
pub use results::placement::Placement;
pub use scene::{Pattern, Scene};

use self::points::Table;
use crate::{Error, Options, Result};

/// Finds every occurrence of `pattern` in `scene`, within the query's tolerance δ and slack ε.
///
/// Both slices hold `dimensions` coordinates for each row. Repeated points count once. A placement *holds*
/// if the pattern points that it leaves farther than δ from the scene weigh at most the query's mismatches.
/// The rows come least missing first, then by lowest rms, and are the same for any number of threads.
///
/// - **Sound:** every row holds at (1 + ε)δ. Two pattern points may share a scene point, unless
///   [`Query::one_to_one`] is set.
/// - **Complete:** for every placement that holds at δ there is a row whose image comes within (2 + 3ε)δ of
///   each point that the placement matches, or within εδ with [`Query::cover`].
/// - **Merged:** without `cover`, placements within 2(1 + ε)δ of each other are shown once, by the best fit
///   found. So are the rotations of a symmetric pattern onto the same points.
///
/// # Cost
///
/// For n scattered scene points, [`Direct`](crate::Engine::Direct) takes about n log n for each mismatch allowed, times the
/// ways to pair a few neighbouring points under rigid motion, plus the pattern's size for each row.
/// [`Folded`](crate::Engine::Folded) and [`Scaling`](crate::Engine::Scaling) run the paper's reductions to exact matching: near-linear in
/// n / ε^d under translation, and of order n^d under rigid motion. [`Auto`](crate::Engine::Auto) starts directly, and
/// hands over once that seems dearer than a reduction, or than correlations on a coarse grid. Those refute most placements
/// on a measured lattice in near-linear time. [`Scene::find_shifts`] also saves the cost of each row's pairs.
///
/// # Errors
///
/// - [`Error::InvalidInput`] for an empty pattern, a ragged slice, a coordinate that is not finite or above
///   10^100, a value out of range in the query, a mirror without rigid motion, an εδ below what `f64`
///   resolves at these coordinates, options that do not go together, a reduction with a scale or with
///   rotations that are limited or in over 3 dimensions, or a [`fit`](Query::fit) for which no patch is found or the pairs
///   of a row do not suffice.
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
    let tables = [pattern, scene].map(|coordinates| Table { coordinates, dimensions, labels: None });
    let answer = search::answer(tables, &OnceLock::new(), query, options, None)?;
    match answer.warnings.iter().find(|warning| warning.is_of_lacking_row()) {
        _ if answer.complete => Ok(answer.placements),
        Some(warning) => Err(Error::invalid(warning.to_string())),
        None => Err(Error::Cancelled),
    }
}
