//! A pattern, and a scene that is prepared once for any number of patterns.

use std::fmt;
use std::sync::OnceLock;

use super::answer::{Answer, Shifts};
use super::checks::{check_dimensions, check_points};
use super::points::{SceneIndex, Table};
use super::query::Query;
use super::results::placement::Placement;
use super::search::{answer, shifts};
use crate::runtime::ensure;
use crate::{Labels, Options, Result};

/// The most points from which the spacing is estimated.
const SPACING_SAMPLE: usize = 1000;

/// Real points to look for in a [`Scene`].
///
/// ```
/// use starshift::{Labels, geometry::Pattern};
///
/// let carbonyl = Pattern::new(&[0.0, 0.0, 0.0, 1.2, 0.0, 0.0], 3)?.labelled(Labels::new(["C", "O|S"], 1)?)?;
/// # Ok::<(), starshift::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Pattern(PointList);

/// Real points to search in. The first search builds an index, which the later ones share, unless they have a
/// tolerance for each axis.
///
/// ```
/// use starshift::Options;
/// use starshift::geometry::{Pattern, Query, Scene};
///
/// let pixels = Pattern::new(&[0.0, 10.0, 25.0, 47.0, 90.0], 1)?;
/// let lines = Scene::new(&[400.0, 500.0, 520.0, 550.0, 594.0, 700.0], 1)?;
/// let answer = lines.find(&pixels, &Query::new(0.1).scale(1.0, 3.0).best(None), &Options::new())?;
/// let best = &answer.placements[0];
/// assert_eq!(best.pairs, [Some(1), Some(2), Some(3), Some(4), None]);
/// assert_eq!(best.apply(&[90.0])?[0].round(), 680.0);
/// # Ok::<(), starshift::Error>(())
/// ```
#[derive(Clone)]
pub struct Scene {
    points: PointList,
    index: OnceLock<SceneIndex>,
}

#[derive(Clone, Debug)]
struct PointList {
    coordinates: Vec<f64>,
    dimensions: usize,
    labels: Option<Labels>,
}

impl PointList {
    fn new(name: &str, coordinates: &[f64], dimensions: usize) -> Result<Self> {
        check_dimensions(dimensions)?;
        check_points(name, coordinates, dimensions)?;
        Ok(Self { coordinates: coordinates.to_vec(), dimensions, labels: None })
    }

    fn labelled(self, name: &str, labels: Labels) -> Result<Self> {
        labels.check_count(name, self.table().rows())?;
        Ok(Self { labels: Some(labels), ..self })
    }

    fn table(&self) -> Table<'_> {
        Table { coordinates: &self.coordinates, dimensions: self.dimensions, labels: self.labels.as_ref() }
    }
}

impl Pattern {
    /// Points of `dimensions` coordinates each. Repeated points count once.
    ///
    /// # Errors
    /// No points, or as for [`Scene::new`].
    pub fn new(coordinates: &[f64], dimensions: usize) -> Result<Self> {
        ensure!(!coordinates.is_empty(), "the pattern is empty");
        PointList::new("pattern", coordinates, dimensions).map(Self)
    }

    /// Gives the points labels, as the scene must then have too. Points with different labels are distinct.
    ///
    /// # Errors
    /// Not one row of labels for each point.
    pub fn labelled(self, labels: Labels) -> Result<Self> {
        self.0.labelled("pattern", labels).map(Self)
    }
}

impl Scene {
    /// Points of `dimensions` coordinates each. Repeated points count once.
    ///
    /// # Errors
    /// Dimensions not from 1 to 64, coordinates that do not make whole points, or one that is not finite or is above
    /// 10^100.
    pub fn new(coordinates: &[f64], dimensions: usize) -> Result<Self> {
        Ok(Self { points: PointList::new("scene", coordinates, dimensions)?, index: OnceLock::new() })
    }

    /// Gives the points labels, as each pattern must then have too. Points with different labels are distinct.
    ///
    /// # Errors
    /// Not one row of labels for each point.
    pub fn labelled(self, labels: Labels) -> Result<Self> {
        Ok(Self { points: self.points.labelled("scene", labels)?, index: OnceLock::new() })
    }

    /// The typical distance from a point to the nearest other: the median over a sample. `None` if all points
    /// coincide. A useful tolerance is well below it.
    pub fn spacing(&self) -> Option<f64> {
        let PointList { coordinates, dimensions, .. } = &self.points;
        let tree = (!coordinates.is_empty()).then(|| SceneIndex::new(coordinates, *dimensions, &[]).tree)?;
        Some(tree.median_gap(SPACING_SAMPLE)).filter(|gap| gap.is_finite())
    }

    /// The placements of `pattern`, with the promises and costs of [`find`](super::find).
    ///
    /// If the monitor stops the search, that is no error: the answer has the sound rows found so far, and is marked as
    /// not [`complete`](Answer::complete).
    ///
    /// # Errors
    /// The others of `find`. Also different dimensions, and labels on one side only or in different numbers of columns.
    pub fn find(&self, pattern: &Pattern, query: &Query, options: &Options) -> Result<Answer> {
        answer(self.tables(pattern)?, &self.index, query, options, None)
    }

    /// [`find`](Self::find), which also shows `visit` each occurrence as soon as it is found, from any thread.
    ///
    /// Those rows are sound, but come in no fixed order, and the answer may replace one by a better fit. With
    /// [`Query::best`], each is better than the one before.
    ///
    /// # Errors
    /// As for `find`.
    pub fn find_each(
        &self,
        pattern: &Pattern,
        query: &Query,
        options: &Options,
        mut visit: impl FnMut(&Placement) + Send,
    ) -> Result<Answer> {
        answer(self.tables(pattern)?, &self.index, query, options, Some(&mut visit))
    }

    /// Under translation, only the shift of each occurrence. No pairs are listed, so on a lattice the time is near-linear
    /// however many occurrences there are.
    ///
    /// Each shift holds at (1 + ε)δ, every shift that holds at δ is within (2 + 3ε)δ of one of them, and no two are within
    /// 2(1 + ε)δ of each other. A shift need not be the least-squares fit of its pairs. A stop is no error, as for
    /// [`find`](Self::find).
    ///
    /// ```
    /// use starshift::Options;
    /// use starshift::geometry::{Pattern, Query, Scene};
    ///
    /// let (pair, marks) = (Pattern::new(&[0.0, 10.0], 1)?, Scene::new(&[5.0, 15.1, 24.9, 40.0], 1)?);
    /// let found = marks.find_shifts(&pair, &Query::new(0.5), &Options::new())?;
    /// assert_eq!(found.shifts.iter().map(|shift| shift[0].round()).collect::<Vec<_>>(), [5.0, 15.0]);
    /// # Ok::<(), starshift::Error>(())
    /// ```
    ///
    /// # Errors
    /// As for `find`, and a query for rotations, a scale, a cover or the best placement.
    pub fn find_shifts(&self, pattern: &Pattern, query: &Query, options: &Options) -> Result<Shifts> {
        shifts(self.tables(pattern)?, &self.index, query, options)
    }

    fn tables<'a>(&'a self, pattern: &'a Pattern) -> Result<[Table<'a>; 2]> {
        let (own, other) = (self.points.dimensions, pattern.0.dimensions);
        ensure!(own == other, "the pattern has {other} dimensions, but the scene has {own}");
        Ok([pattern.0.table(), self.points.table()])
    }
}

impl fmt::Debug for Scene {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.debug_tuple("Scene").field(&self.points).finish()
    }
}
