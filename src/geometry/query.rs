//! What to look for: the tolerance, the mismatches and the motions allowed.

use super::map::Model;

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
    /// The tolerance of each axis, if they differ. `tolerance` is then 1.
    pub(super) units: Option<Vec<f64>>,
    pub(super) scales: Option<(f64, f64)>,
    pub(super) one_to_one: bool,
    /// If the best placement is asked for, the most weight that it may miss, if that was given.
    pub(super) best: Option<Option<u128>>,
    pub(super) max_shift: Option<f64>,
    pub(super) max_angle: Option<f64>,
    pub(super) fit: Option<Model>,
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
            units: None,
            scales: None,
            one_to_one: false,
            best: None,
            max_shift: None,
            max_angle: None,
            fit: None,
        }
    }

    /// [`new`](Self::new) with a tolerance for each axis, which rules out [`rigid`](Self::rigid). Distances, and so the residuals
    /// of a row, are measured after dividing each axis by its own. δ is then 1.
    pub fn per_axis(tolerances: &[f64]) -> Self {
        Self { units: Some(tolerances.to_vec()), ..Self::new(1.0) }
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

    /// Allows any scale from `least` to `most`, in 1 to 3 dimensions: scene ≈ scale · rotation · pattern + shift. The
    /// tolerance is in the scene's units.
    #[must_use]
    pub fn scale(mut self, least: f64, most: f64) -> Self {
        self.scales = Some((least, most));
        self
    }

    /// Demands that no two distinct pattern points share a partner. Rows are then *merged* in a weaker sense: no row's
    /// partners are all among a better row's.
    #[must_use]
    pub fn one_to_one(mut self, one_to_one: bool) -> Self {
        self.one_to_one = one_to_one;
        self
    }

    /// Asks for one row in place of all: no placement pairs more weight at δ than it pairs at (1 + ε)δ.
    ///
    /// `most_missing` takes the place of [`mismatches`](Self::mismatches), and `None` stands for 90% of the weight. An
    /// empty answer proves that every placement misses more.
    #[must_use]
    pub fn best(mut self, most_missing: Option<u128>) -> Self {
        self.best = Some(most_missing);
        self
    }

    /// Allows only placements that move the mean of the pattern's distinct points by at most this `distance`, which may be 0.
    /// *Complete* and *best* then hold among those, and a row may exceed the limit by εδ.
    #[must_use]
    pub fn max_shift(mut self, distance: f64) -> Self {
        self.max_shift = Some(distance);
        self
    }

    /// Allows only rotations whose [`angle`](super::Placement::angle) is at most this many `radians`, in up to 3 dimensions.
    /// It needs [`rigid`](Self::rigid). A row may exceed the limit by as much as moves a point by εδ.
    #[must_use]
    pub fn max_angle(mut self, radians: f64) -> Self {
        self.max_angle = Some(radians);
        self
    }

    /// Replaces each row by a robust least-squares fit, which is paired and fitted again until it settles. The row's pairs,
    /// missing weight and residuals are then those of the fit, and it may miss more than the mismatches allow.
    ///
    /// With [`best`](Self::best) and a richer model than [`Model::Same`], small patches of the pattern are searched for and
    /// grown outward. Such a row is sound but not proved best, and an answer without one is not
    /// [`complete`](super::Answer::complete).
    ///
    /// ```
    /// use starshift::Options;
    /// use starshift::geometry::{Model, Query, find};
    ///
    /// // Lines of a spectrum, on a detector whose dispersion changes along it.
    /// let pixels = [0.0, 31.0, 50.0, 97.0, 120.0, 178.0, 215.0, 231.0, 290.0, 333.0, 360.0, 400.0];
    /// let lines = pixels.map(|pixel| 500.0 + 2.0 * pixel + 0.0002 * pixel * pixel);
    /// let query = Query::new(0.5).scale(1.5, 2.5).best(None).fit(Model::Polynomial(2));
    /// let found = find(&pixels, &lines, 1, &query, &Options::new())?;
    /// assert_eq!((found[0].missing, found[0].apply(&[100.0])?[0].round()), (0, 702.0));
    /// # Ok::<(), starshift::Error>(())
    /// ```
    #[must_use]
    pub fn fit(mut self, model: Model) -> Self {
        self.fit = Some(model);
        self
    }
}
