//! The points that an exact search looks in, and the searches that they offer.

use std::borrow::Cow;
use std::ops::ControlFlow;

use super::cache::Cache;
use super::engine::Matches;
use super::labelled::{agreeing, with_classes};
use super::pattern::Pattern;
use super::planner;
use super::points::Points;
use super::problem::Problem;
use crate::context::Context;
use crate::index::{Key, Labels, with_key};
use crate::options::Options;
use crate::runtime::{Result, default_most_missing, ensure};

/// What a pattern point takes besides its coordinates and key: two copies of its weight, and its rank by weight.
const WEIGHING_BYTES: usize = 72;

/// Each search for the best placements allows this many times the mismatches of the one before. The cost grows
/// with the mismatches, so the last search takes most of the time.
const MISMATCH_GROWTH: u128 = 4;

/// Takes the next match, and says whether it wants more.
type Visit<'a> = &'a mut dyn FnMut(&Match) -> ControlFlow<()>;

/// A placement of the pattern in the scene.
///
/// ```
/// use starshift::{Options, Pattern, Scene};
///
/// let found = Scene::new(&[10, 12], 1)?.find(&Pattern::new(&[0, 2, 7], 1)?, 1, &Options::new())?;
/// assert_eq!((found[0].shift[0], found[0].missing), (10, 1));
/// # Ok::<(), starshift::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Match {
    /// What is added to the pattern's points. A coordinate can need 65 bits.
    pub shift: Vec<i128>,
    /// The total weight of the points that land on no scene point.
    pub missing: u128,
}

/// Points to search in, prepared once for any number of patterns.
///
/// A scene keeps the index that a search builds, for the searches after it. That takes up to 24 bytes for each
/// point, and up to 32 more for its packed key. Clones share it.
///
/// ```
/// use starshift::{Options, Pattern, Scene};
///
/// let primes = Scene::new(&[2, 3, 5, 7, 11, 13, 17, 19], 1)?;
/// let twins = primes.find(&Pattern::new(&[0, 2], 1)?, 0, &Options::new())?;
/// assert_eq!(twins.iter().map(|twin| twin.shift[0]).collect::<Vec<_>>(), [3, 5, 11, 17]);
/// # Ok::<(), starshift::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Scene {
    /// With labels, the first coordinate is the class.
    pub(super) points: Points,
    labels: Option<Labels>,
    pub(super) cache: Cache,
}

impl Scene {
    /// Sorts points of `dimensions` coordinates each, in O(n log n). Repeated points count once.
    ///
    /// # Errors
    /// Dimensions not from 1 to 64, coordinates that do not make whole points, or over 2^31 points.
    pub fn new(coordinates: &[i64], dimensions: usize) -> Result<Self> {
        Ok(Self { points: Points::new(coordinates, dimensions)?, labels: None, cache: Cache::default() })
    }

    /// Points with labels, for [labelled patterns](Pattern::labelled). Points with different labels are distinct.
    ///
    /// The labels take one of the 64 dimensions, and some of the packed width. Each search sorts the points that
    /// agree with its pattern, and enters a point once for each different row of labels that it agrees with.
    ///
    /// ```
    /// use starshift::{Labels, Options, Pattern, Scene};
    ///
    /// let atoms = Scene::labelled(&[0, 2, 10, 12, 20, 22], 1, Labels::new(["C", "N", "C", "O", "S", "N"], 1)?)?;
    /// let bond = Pattern::labelled(&[0, 2], 1, Labels::new(["C", "N|O"], 1)?, None)?;
    /// let found = atoms.find(&bond, 0, &Options::new())?;
    /// assert_eq!(found.iter().map(|bond| bond.shift[0]).collect::<Vec<_>>(), [0, 10]);
    /// # Ok::<(), starshift::Error>(())
    /// ```
    ///
    /// # Errors
    /// As for [`new`](Self::new), or not one row of labels for each point.
    pub fn labelled(coordinates: &[i64], dimensions: usize, labels: Labels) -> Result<Self> {
        let scene = Self::new(&with_classes("scene", coordinates, dimensions, &labels)?, dimensions + 1)?;
        Ok(Self { labels: Some(labels), ..scene })
    }

    /// The number of distinct points.
    pub fn point_count(&self) -> usize {
        self.points.len()
    }

    /// Every shift under which pattern points of total weight at most `mismatches` miss the scene, in
    /// ascending order, first coordinate first.
    ///
    /// With n points, a span of N and k mismatches this takes O(n k polylog N) time on any input, as long
    /// as k leaves a constant share of the weight. The answer is exact for every k.
    ///
    /// # Errors
    /// Different dimensions, labels that differ in their number of columns, `mismatches` not below the pattern's
    /// weight, a packed width over 252 bits (the sum over the axes of log₂ of both sets' extents together), or a
    /// limit or cancellation from `options`.
    pub fn find(&self, pattern: &Pattern, mismatches: u128, options: &Options) -> Result<Vec<Match>> {
        let context = Context::new(options);
        self.prepared_for(pattern, mismatches, &context)?.collect(
            pattern,
            mismatches,
            &context,
            &mut |_, _| true,
        )
    }

    /// Every shift with the least missing weight, in ascending order. The list is empty if that weight is above
    /// `most_missing`, for which `None` stands for 90% of the pattern's.
    ///
    /// It searches with ever more mismatches, and at last with up to four times that least weight.
    ///
    /// ```
    /// use starshift::{Options, Pattern, Scene};
    ///
    /// let primes = Scene::new(&[2, 3, 5, 7, 11, 13, 17, 19], 1)?;
    /// let best = primes.find_best(&Pattern::new(&[0, 2, 4, 6, 8], 1)?, None, &Options::new())?;
    /// assert_eq!(best.iter().map(|found| (found.shift[0], found.missing)).collect::<Vec<_>>(), [(3, 1), (5, 1), (11, 1)]);
    /// # Ok::<(), starshift::Error>(())
    /// ```
    ///
    /// # Errors
    /// As for `find`.
    pub fn find_best(
        &self,
        pattern: &Pattern,
        most_missing: Option<u128>,
        options: &Options,
    ) -> Result<Vec<Match>> {
        let most = most_missing.unwrap_or_else(|| default_most_missing(pattern.total_weight()));
        let (context, lightest) = (Context::new(options), pattern.weights.iter().min().copied().unwrap_or(1));
        let scene = self.prepared_for(pattern, most, &context)?;
        let mut keeps = |found: &mut Vec<Match>, next: &Match| {
            let least = found.first().map_or(next.missing, |first| first.missing);
            if next.missing < least {
                found.clear();
            }
            next.missing <= least
        };
        let mut mismatches = 0;
        loop {
            let found = scene.collect(pattern, mismatches, &context, &mut keeps)?;
            context.report("best", || format!("{} matches with k = {mismatches}", found.len()));
            if !found.is_empty() || mismatches == most {
                return Ok(found);
            }
            mismatches = (MISMATCH_GROWTH * mismatches).max(lightest).min(most);
        }
    }

    /// [`find`](Self::find) without storing the matches: `visit` gets each in order, until it breaks.
    ///
    /// # Errors
    /// As for [`find`](Self::find). The matches visited before an error are true.
    pub fn find_each(
        &self,
        pattern: &Pattern,
        mismatches: u128,
        options: &Options,
        mut visit: impl FnMut(&Match) -> ControlFlow<()>,
    ) -> Result<()> {
        self.search(pattern, mismatches, &Context::new(options), &mut visit)
    }

    /// Lists the matches in a prepared scene that `keeps` accepts. It may also remove earlier ones.
    fn collect(
        &self,
        pattern: &Pattern,
        mismatches: u128,
        context: &Context,
        keeps: &mut dyn FnMut(&mut Vec<Match>, &Match) -> bool,
    ) -> Result<Vec<Match>> {
        let (mut found, mut held, mut fits) = (Vec::new(), context.memory.share(), Ok(()));
        self.search_prepared(pattern, mismatches, context, &mut |placement| {
            if keeps(&mut found, placement) {
                found.push(placement.clone());
                fits = held.resize(found.len(), 2 * size_of::<Match>() + size_of_val(&*placement.shift));
            }
            if fits.is_ok() { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
        })?;
        fits.map(|()| found)
    }

    /// Checks the input of searches with up to these `mismatches`, and returns the scene that they run on: this one, or
    /// with labels the points that agree with the pattern.
    fn prepared_for(&self, pattern: &Pattern, mismatches: u128, context: &Context) -> Result<Cow<'_, Self>> {
        let has_labels = self.labels.is_some();
        let are_alike = has_labels == pattern.labels.is_some();
        ensure!(are_alike, "the pattern and the scene must both have labels, or neither");
        let [own, other] =
            [&self.points, &pattern.points].map(|points| points.dimensions() - usize::from(has_labels));
        ensure!(own == other, "the pattern has {other} dimensions, but the scene has {own}");
        let weight = pattern.total_weight();
        ensure!(
            mismatches < weight,
            "{mismatches} mismatches are not below the pattern's weight of {weight}"
        );
        let (Some(own), Some(other)) = (&self.labels, &pattern.labels) else {
            return Ok(Cow::Borrowed(self));
        };
        let points = agreeing((&self.points, own), other, context)?;
        Ok(Cow::Owned(Self { points, labels: None, cache: Cache::default() }))
    }

    /// [`find_each`](Self::find_each) as a stage of a larger call.
    pub(crate) fn search(
        &self,
        pattern: &Pattern,
        mismatches: u128,
        context: &Context,
        visit: Visit,
    ) -> Result<()> {
        self.prepared_for(pattern, mismatches, context)?.search_prepared(pattern, mismatches, context, visit)
    }

    /// With labels, only the shifts that do not move along the axis of the classes are matches.
    fn search_prepared(
        &self,
        pattern: &Pattern,
        mismatches: u128,
        context: &Context,
        visit: Visit,
    ) -> Result<()> {
        if pattern.labels.is_none() {
            return self.search_points(pattern, mismatches, context, visit);
        }
        let mut placement = Match { shift: vec![0; self.points.dimensions() - 1], missing: 0 };
        self.search_points(pattern, mismatches, context, &mut |found| match found.shift[0] {
            ..0 => ControlFlow::Continue(()),
            0 => {
                placement.shift.copy_from_slice(&found.shift[1..]);
                placement.missing = found.missing;
                visit(&placement)
            }
            1.. => ControlFlow::Break(()),
        })
    }

    /// The search itself, to which classes are coordinates like any others.
    fn search_points(
        &self,
        pattern: &Pattern,
        mismatches: u128,
        context: &Context,
        visit: Visit,
    ) -> Result<()> {
        let own = self.points.dimensions();
        if self.points.len() == 0 {
            return Ok(());
        }
        let packing = self.cache.packing(&self.points, &pattern.points)?;
        let mut placement = Match { shift: vec![0; own], missing: 0 };
        with_key!(packing.bits, K => {
            let point_bytes = 8 * (own + K::WORDS);
            let _scene = context.hold(self.points.len(), point_bytes)?;
            let _pattern = context.hold(pattern.points.len(), point_bytes + WEIGHING_BYTES)?;
            let packed = self.cache.packed(&self.points, &packing);
            let (scene, reflected) = (packed.keys(&self.points), packing.pack_reflected(&pattern.points));
            let weights = pattern.weights.iter().rev().copied();
            let problem = Problem::new(scene, &packed.members, reflected, weights, mismatches, context);
            let (points, bits) = (pattern.point_count(), packing.bits);
            context.report("packing", || format!("{points} pattern and {} scene points in {bits} bits", self.point_count()));
            let visit = &mut |sum: K, missing| {
                packing.unpack_shift(sum, &mut placement.shift);
                placement.missing = missing;
                visit(&placement)
            };
            planner::search(&problem, &mut Matches { open_from: K::default(), visit })
        })
    }
}
