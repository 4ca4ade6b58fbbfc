//! What a search has found, and how much of it is proved.

use std::fmt;

use super::map::Model;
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
    /// Whether the search ran to its end. Only then are the rows proved complete, or the row proved best. With a
    /// [`fit`](super::Query::fit) it is also false if a row could not be fitted, or if no patch was found.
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
    /// The best row has moved away from the fit of its true pairs, in order to gain pairs by chance.
    /// [`Query::fit`](super::Query::fit) gives that fit.
    #[non_exhaustive]
    Drifted {
        /// The farthest that the row puts a paired point from where the fit does.
        distance: f64,
    },
    /// A row was left out, because its pairs are too few for the model or are degenerate.
    #[non_exhaustive]
    NotDetermined {
        /// The model that was asked for.
        model: Model,
        /// The pairs that the row had.
        pairs: usize,
        /// The fewest pairs that the model is fitted to.
        needed: usize,
    },
    /// Under a rich model, no patch of the pattern grew into a row. That does not prove that there is none.
    NoPatch,
}

impl Warning {
    /// Whether this is why the answer is not complete.
    pub(crate) fn is_of_lacking_row(&self) -> bool {
        matches!(self, Self::NotDetermined { .. } | Self::NoPatch)
    }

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
            Self::NoPatch => write!(
                formatter,
                "no small patch of the pattern grew into a match, which does not prove that there is none"
            ),
            Self::Drifted { distance } => {
                let rounded = format!("{distance:.1e}").parse().unwrap_or(*distance);
                write!(
                    formatter,
                    "to gain a few pairs, the row has drifted by up to {rounded} from the fit of its pairs"
                )
            }
            Self::NotDetermined { model, pairs, needed } if pairs < needed => {
                write!(
                    formatter,
                    "a placement has only {pairs} pairs, but fitting {model} takes at least {needed}"
                )
            }
            Self::NotDetermined { model, pairs, .. } => {
                write!(
                    formatter,
                    "the {pairs} pairs of a placement do not determine {model}: too many lie on a line, plane or curve"
                )
            }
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
