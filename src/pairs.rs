//! Which row of the scene each point of the pattern lands on, in an exact match.
//!
//! A [`Scene`](crate::Scene) forgets the order of its points, so that searches need not carry it.
//! [`SceneRows`] remembers it, for callers who have names or other data by row.

use crate::index::{Agreement, Labels, radix};
use crate::runtime::{Result, ensure};
use crate::search::check_whole;

/// Looks up the rows of a scene by their coordinates.
///
/// ```
/// use starshift::{Options, Pattern, Scene, pairs::SceneRows};
///
/// let (pattern, scene) = ([0, 0, 1, 2, 7, 7], [50, 50, 11, 22, 10, 20]);
/// let found = Scene::new(&scene, 2)?.find(&Pattern::new(&pattern, 2)?, 1, &Options::new())?;
/// assert_eq!(SceneRows::new(&scene, 2)?.pairs(&pattern, &found[0].shift)?, [Some(2), Some(1), None]);
/// # Ok::<(), starshift::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct SceneRows<'a> {
    coordinates: &'a [i64],
    dimensions: usize,
    /// The rows, in the lexicographic order of their points. Rows of one point keep their order.
    sorted: Vec<usize>,
    /// The labels of the pattern and the scene, and which of them agree.
    labels: Option<([&'a Labels; 2], Agreement)>,
}

impl<'a> SceneRows<'a> {
    /// Sorts the rows of a scene with `dimensions` coordinates each, in O(n log n).
    ///
    /// # Errors
    /// Coordinates that do not make whole points.
    pub fn new(coordinates: &'a [i64], dimensions: usize) -> Result<Self> {
        check_whole(coordinates, dimensions)?;
        let firsts = coordinates.chunks_exact(dimensions).map(|point| point[0]);
        let (low, high) = (firsts.clone().min().unwrap_or(0), firsts.clone().max().unwrap_or(0));
        let by_first = radix::sorted(
            firsts.enumerate().map(|(row, first)| [first.abs_diff(low), row as u64]),
            high.abs_diff(low),
        );
        let mut sorted = Vec::with_capacity(by_first.len());
        for tied in by_first.chunk_by(|a, b| a[0] == b[0]) {
            let start = sorted.len();
            sorted.extend(tied.iter().map(|[_, row]| *row as usize));
            sorted[start..]
                .sort_unstable_by_key(|row| (&coordinates[row * dimensions..][..dimensions], *row));
        }
        Ok(Self { coordinates, dimensions, sorted, labels: None })
    }

    /// Pairs only rows whose labels agree, for a pattern with these labels.
    ///
    /// # Errors
    /// Labels that differ in their number of columns, or not one row of them for each point of the scene.
    pub fn labelled(self, pattern: &'a Labels, scene: &'a Labels) -> Result<Self> {
        scene.check_count("scene", self.sorted.len())?;
        Ok(Self { labels: Some(([pattern, scene], Agreement::new(pattern, scene)?)), ..self })
    }

    /// For each row of `pattern`, the scene's row that `shift` puts it on, counted from 0, or `None` if it
    /// is missing. A repeated scene point goes by its first row, as in
    /// [`Placement::pairs`](crate::geometry::Placement::pairs).
    ///
    /// # Errors
    /// A pattern or a shift that does not have the scene's dimensions, or a pattern that does not fit its labels.
    pub fn pairs(&self, pattern: &[i64], shift: &[i128]) -> Result<Vec<Option<usize>>> {
        let (own, other) = (self.dimensions, shift.len());
        ensure!(own == other, "the shift has {other} dimensions, but the scene has {own}");
        check_whole(pattern, own)?;
        if let Some(([labels, _], _)) = self.labels {
            labels.check_count("pattern", pattern.len() / own)?;
        }
        let partner = |(row, point)| self.rows_under(point, shift).find(|&partner| self.agrees(row, partner));
        Ok(pattern.chunks(own).enumerate().map(partner).collect())
    }

    fn agrees(&self, row: usize, partner: usize) -> bool {
        self.labels.as_ref().is_none_or(|([pattern, scene], agreement)| {
            agreement.holds(pattern.classes()[row], scene.classes()[partner])
        })
    }

    /// The rows whose point is `point + shift`, ascending.
    fn rows_under(&self, point: &[i64], shift: &[i128]) -> impl Iterator<Item = usize> {
        let compare = move |row: &usize| {
            let own = &self.coordinates[row * self.dimensions..][..self.dimensions];
            let offsets = own.iter().zip(point).map(|(own, other)| i128::from(*own) - i128::from(*other));
            offsets.cmp(shift.iter().copied())
        };
        let first = self.sorted.partition_point(|row| compare(row).is_lt());
        self.sorted[first..].iter().copied().take_while(move |row| compare(row).is_eq())
    }
}
