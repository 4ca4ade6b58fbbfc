//! What a search has found, and how much of it is proved.

use super::results::placement::Placement;

/// The result of [`Scene::find`](super::Scene::find).
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Answer {
    /// The rows, best first. They are sound even if the search was stopped.
    pub placements: Vec<Placement>,
    /// Whether the search ran to its end. Only then are the rows proved complete, or the row proved best.
    pub complete: bool,
    /// With [`Query::best`](super::Query::best): it is proved that every placement misses at least this weight at δ.
    /// Otherwise 0.
    pub least_missing: u128,
    /// With `Query::best`: about how many points the best placement would pair in an unrelated scene of the same
    /// density. This is an estimate, and the only figure here that is.
    pub chance: Option<usize>,
}
