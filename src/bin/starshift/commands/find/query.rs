//! From the options to the library's query.

use starshift::geometry::{Mirror, Query};

use super::points::Points;
use crate::args::{self, Find, Scales};
use crate::failure::Failure;

/// The part of the query that does not depend on the pattern.
pub fn plain_query(args: &Find, tolerances: &[f64]) -> Query {
    let mirror = match args.tolerant.mirror {
        None | Some(args::Mirror::No) => Mirror::No,
        Some(args::Mirror::Allow) => Mirror::Allow,
        Some(args::Mirror::Only) => Mirror::Only,
    };
    let query = match *tolerances {
        [tolerance] => Query::new(tolerance),
        _ => Query::per_axis(tolerances),
    };
    let query = query.epsilon(args.tolerant.epsilon.unwrap_or(Query::DEFAULT_EPSILON));
    let query = query
        .rigid(args.tolerant.rigid)
        .mirror(mirror)
        .cover(args.tolerant.cover)
        .one_to_one(args.one_to_one);
    match args.tolerant.scale {
        Some(Scales(least, most)) => query.scale(least, most),
        None => query,
    }
}

/// The query for a pattern with this many `distinct` points.
pub fn query(
    args: &Find,
    tolerances: &[f64],
    pattern: &Points<f64>,
    distinct: usize,
) -> Result<Query, Failure> {
    let query = plain_query(args, tolerances);
    let (query, total_weight) = match &pattern.weights {
        Some(weights) => (query.weights(weights), weights.iter().copied().map(u128::from).sum()),
        None => (query, distinct as u128),
    };
    let mismatches = args.mismatches_of(total_weight)?;
    Ok(if args.best { query.best(mismatches) } else { query.mismatches(mismatches.unwrap_or(0)) })
}
