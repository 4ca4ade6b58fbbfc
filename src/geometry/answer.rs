//! What a search has found, and how much of it is proved.

use std::fmt;

use super::results::Row;
use super::results::placement::Placement;

/// A row is warned of if its pairs are at least this many times its partners, and `FEWEST_SHARED` more. Close pairs in
/// an ordinary list stay far below that. Margins.
const SHARING_RATIO: f64 = 1.25;
const FEWEST_SHARED: usize = 3;

/// The result of [`Scene::find`](super::Scene::find).
///
/// ```
/// use starshift::Options;
/// use starshift::geometry::{Pattern, Query, Scene};
///
/// let (pattern, scene) = (Pattern::new(&[0.0, 1.0, 5.0], 1)?, Scene::new(&[10.0, 11.0, 30.0], 1)?);
/// let answer = scene.find(&pattern, &Query::new(0.1).best(None), &Options::new())?;
/// assert!(answer.complete);
/// assert_eq!((answer.placements[0].missing, answer.least_missing), (1, 1));
/// # Ok::<(), starshift::Error>(())
/// ```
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
    /// kind. This is an estimate, and the only figure here that is.
    pub chance: Option<usize>,
    /// Reasons to doubt that the first row is what the caller is after. It keeps all its promises.
    pub warnings: Vec<Warning>,
}

/// A reason to doubt a row. It prints as a sentence without advice, since the remedy has another name in each language.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Warning {
    /// Many pattern points share partners, as when a small scale shrinks the pattern onto a few scene points.
    /// [`Query::one_to_one`](super::Query::one_to_one) forbids that.
    #[non_exhaustive]
    SharedPartners {
        /// The distinct pattern points that are paired.
        pairs: usize,
        /// The scene points that they are paired with.
        partners: usize,
    },
}

impl Warning {
    pub(super) fn of_sharing(row: &Row) -> Option<Self> {
        let mut partners: Vec<_> = row.paired().map(|point| row.partners[point as usize]).collect();
        let pairs = partners.len();
        partners.sort_unstable();
        partners.dedup();
        let partners = partners.len();
        let is_many = pairs >= partners + FEWEST_SHARED && pairs as f64 >= SHARING_RATIO * partners as f64;
        is_many.then_some(Self::SharedPartners { pairs, partners })
    }
}

impl fmt::Display for Warning {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::SharedPartners { pairs, partners: 1 } => {
                write!(formatter, "all {pairs} paired points of the first row share one partner")
            }
            Self::SharedPartners { pairs, partners } => {
                write!(formatter, "the {pairs} paired points of the first row share only {partners} partners")
            }
        }
    }
}

/// The result of [`Scene::find_shifts`](super::Scene::find_shifts).
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Shifts {
    /// What is added to the pattern for each occurrence, in ascending order. They are sound even if the search was
    /// stopped.
    pub shifts: Vec<Vec<f64>>,
    /// Whether the search ran to its end. Only then are the shifts proved complete.
    pub complete: bool,
}
