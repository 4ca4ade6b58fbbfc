//! What to look for: the tolerance, the mismatches and the motions allowed.

/// Whether a placement may reflect the pattern.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Mirror {
    /// No reflections.
    #[default]
    No,
    /// Placements with and without a reflection. Where both fit equally, the one without is shown.
    Allow,
    /// Only placements that reflect.
    Only,
}

/// The question that [`find`](super::find) answers. Values are checked there.
///
/// ```
/// use starshift::geometry::{Mirror, Query};
///
/// let turned_or_flipped = Query::new(0.5).mismatches(2).rigid(true).mirror(Mirror::Allow);
/// ```
#[derive(Clone, Debug, PartialEq)]
pub struct Query {
    pub(super) tolerance: f64,
    pub(super) epsilon: f64,
    pub(super) mismatches: u128,
    pub(super) weights: Option<Vec<u64>>,
    pub(super) rigid: bool,
    pub(super) mirror: Mirror,
    pub(super) cover: bool,
}

impl Query {
    /// The default for [`epsilon`](Self::epsilon).
    pub const DEFAULT_EPSILON: f64 = 0.1;

    /// Asks for the translations that bring every pattern point within `tolerance` (δ, a Euclidean
    /// distance) of a scene point.
    pub fn new(tolerance: f64) -> Self {
        Self {
            tolerance,
            epsilon: Self::DEFAULT_EPSILON,
            mismatches: 0,
            weights: None,
            rigid: false,
            mirror: Mirror::No,
            cover: false,
        }
    }

    /// Sets the slack ε, strictly between 0 and 0.5: a reported point may lie (1 + ε)δ from its partner.
    #[must_use]
    pub fn epsilon(mut self, epsilon: f64) -> Self {
        self.epsilon = epsilon;
        self
    }

    /// Lets pattern points of this total weight be missing. It must be below the pattern's weight.
    #[must_use]
    pub fn mismatches(mut self, mismatches: u128) -> Self {
        self.mismatches = mismatches;
        self
    }

    /// Gives each pattern row a positive weight. The weights of repeated points add up. Without weights,
    /// each distinct point weighs 1.
    #[must_use]
    pub fn weights(mut self, weights: &[u64]) -> Self {
        self.weights = Some(weights.to_vec());
        self
    }

    /// Allows rotations as well as translations.
    #[must_use]
    pub fn rigid(mut self, rigid: bool) -> Self {
        self.rigid = rigid;
        self
    }

    /// Allows or demands a reflection. Either needs [`rigid`](Self::rigid).
    #[must_use]
    pub fn mirror(mut self, mirror: Mirror) -> Self {
        self.mirror = mirror;
        self
    }

    /// Asks for the paper's whole εδ-net of placements, instead of one for each occurrence.
    #[must_use]
    pub fn cover(mut self, cover: bool) -> Self {
        self.cover = cover;
        self
    }
}
