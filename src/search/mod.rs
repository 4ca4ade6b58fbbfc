//! Exact matching: every translation that puts a pattern into a scene, up to some missing weight.
//!
//! These are the paper's *Exact Point Pattern Matching with Translations* and *Exact Point Pattern Matching
//! with Mismatches*.

mod cache;
mod cost;
mod dense;
mod direct;
mod engine;
mod folded;
mod forecast;
mod members;
mod packing;
mod planner;
mod points;
mod problem;
mod scaling;
#[cfg(test)]
mod tests;

use std::ops::ControlFlow;

use self::cache::Cache;
use self::engine::Matches;
use self::points::Points;
use self::problem::Problem;
use crate::context::Context;
use crate::index::{Key, with_key};
use crate::options::Options;
use crate::runtime::{Result, ensure};

/// What a pattern point takes besides its coordinates and key: two copies of its weight, and its rank by weight.
const WEIGHING_BYTES: usize = 72;

/// A placement of the pattern in the scene.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Match {
    /// What is added to the pattern's points. A coordinate can need 65 bits.
    pub shift: Vec<i128>,
    /// The total weight of the points that land on no scene point.
    pub missing: u128,
}

/// Weighted points to look for.
///
/// ```
/// use starshift::Pattern;
///
/// let corner = Pattern::weighted(&[0, 0, 1, 0, 0, 1], 2, &[5, 1, 1])?;
/// assert_eq!((corner.point_count(), corner.total_weight()), (3, 7));
/// # Ok::<(), starshift::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Pattern {
    points: Points,
    weights: Vec<u128>,
}

impl Pattern {
    /// Points of weight 1, given as `dimensions` coordinates each. Repeated points count once.
    ///
    /// # Errors
    /// No points, or as for [`Scene::new`].
    pub fn new(coordinates: &[i64], dimensions: usize) -> Result<Self> {
        let points = Points::new(coordinates, dimensions)?;
        ensure!(points.len() != 0, "the pattern has no points");
        Ok(Self { weights: vec![1; points.len()], points })
    }

    /// Points with positive weights. The weights of repeated points add up.
    ///
    /// # Errors
    /// As for [`new`](Self::new), or not one positive weight for each point.
    pub fn weighted(coordinates: &[i64], dimensions: usize, weights: &[u64]) -> Result<Self> {
        let mut pattern = Self::new(coordinates, dimensions)?;
        let count = coordinates.len() / dimensions;
        ensure!(weights.len() == count, "{} weights were given for {count} points", weights.len());
        let index = weights.iter().take_while(|&&weight| weight > 0).count();
        ensure!(index == count, "weights must be positive, but the one at index {index} is 0");
        pattern.weights.fill(0);
        for (point, &weight) in coordinates.chunks_exact(dimensions).zip(weights) {
            pattern.weights[pattern.points.rank(point)] += u128::from(weight);
        }
        Ok(pattern)
    }

    /// The number of distinct points.
    pub fn point_count(&self) -> usize {
        self.points.len()
    }

    /// The sum of the weights.
    pub fn total_weight(&self) -> u128 {
        self.weights.iter().sum()
    }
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
    points: Points,
    cache: Cache,
}

impl Scene {
    /// Sorts points of `dimensions` coordinates each, in O(n log n). Repeated points count once.
    ///
    /// # Errors
    /// Dimensions not from 1 to 64, coordinates that do not make whole points, or over 2^31 points.
    pub fn new(coordinates: &[i64], dimensions: usize) -> Result<Self> {
        Ok(Self { points: Points::new(coordinates, dimensions)?, cache: Cache::default() })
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
    /// Different dimensions, `mismatches` not below the pattern's weight, a packed width over 252 bits
    /// (the sum over the axes of log₂ of both sets' extents together), or a limit or cancellation from
    /// `options`.
    pub fn find(&self, pattern: &Pattern, mismatches: u128, options: &Options) -> Result<Vec<Match>> {
        let context = Context::new(options);
        let (mut found, mut held, mut fits) = (Vec::new(), context.memory.share(), Ok(()));
        self.search(pattern, mismatches, &context, &mut |placement| {
            found.push(placement.clone());
            fits = held.resize(found.len(), 2 * size_of::<Match>() + size_of_val(&*placement.shift));
            if fits.is_ok() { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
        })?;
        fits.map(|()| found)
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

    /// [`find_each`](Self::find_each) as a stage of a larger call.
    pub(crate) fn search(
        &self,
        pattern: &Pattern,
        mismatches: u128,
        context: &Context,
        visit: &mut dyn FnMut(&Match) -> ControlFlow<()>,
    ) -> Result<()> {
        let (own, other, weight) =
            (self.points.dimensions(), pattern.points.dimensions(), pattern.total_weight());
        ensure!(own == other, "the pattern has {other} dimensions, but the scene has {own}");
        let leaves_some = mismatches < weight;
        ensure!(leaves_some, "{mismatches} mismatches are not below the pattern's weight of {weight}");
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
