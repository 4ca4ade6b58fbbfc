//! A checked query with its points made distinct, centred and indexed.

use std::sync::Arc;

use rayon::prelude::*;

use super::meter::PROBE;
use super::pose::{Vector, bounds, compare, length, mean, minus, plus_times};
use super::query::{Mirror, Query};
use super::tree::Tree;
use super::{MAX_DIMENSIONS, MAX_MAGNITUDE};
use crate::convolution::run::Run;
use crate::{Error, Limit, Result};

/// Rounding errors may take at most one part in this many of εδ.
const NOISE_SHARE: f64 = 8.0;

/// Tables of more rows than this are sorted in parallel.
const PARALLEL_SORT: usize = 1 << 15;

/// The distances of the contract, each moved to its safe side by the rounding error.
#[derive(Clone, Copy, Debug)]
pub(super) struct Radii {
    /// A bound on the rounding error of a distance from a placed point.
    pub(super) noise: f64,
    /// δ: a placement that holds at this distance must be found.
    pub(super) hold: f64,
    /// (1 + ε)δ: a row pairs points up to this distance.
    pub(super) sound: f64,
    /// εδ: the mesh of the net.
    pub(super) fine: f64,
    /// 2(1 + ε)δ: a row absorbs placements up to this distance.
    pub(super) merge: f64,
    /// (2 + 3ε)δ: a row accounts for placements up to this distance.
    pub(super) reach: f64,
}

impl Radii {
    fn new(query: &Query, noise: f64) -> Self {
        let (delta, slack): (f64, f64) = (query.tolerance, query.epsilon * query.tolerance);
        Self {
            noise,
            hold: delta + noise,
            sound: delta + slack - noise,
            fine: slack - 3.0 * noise,
            merge: 2.0 * (delta + slack) + noise,
            reach: 2.0 * delta + 3.0 * slack - noise,
        }
    }
}

/// What the engines work on. Points go by their numbers in the two trees.
#[derive(Clone)]
pub(super) struct Problem {
    pub(super) dimensions: usize,
    pub(super) radii: Radii,
    pub(super) mismatches: u128,
    pub(super) rigid: bool,
    pub(super) cover: bool,
    /// The values of `mirrored` to search.
    pub(super) hands: &'static [bool],
    /// The pattern, relative to its centroid.
    pub(super) pattern: Arc<Tree>,
    pub(super) pattern_origin: Vector,
    /// The largest distance of a pattern point from the centroid.
    pub(super) pattern_radius: f64,
    /// The point of each input row of the pattern.
    pub(super) pattern_points: Arc<[u32]>,
    pub(super) weights: Arc<[u128]>,
    pub(super) total_weight: u128,
    /// The scene, relative to the middle of its box.
    pub(super) scene: Arc<Tree>,
    pub(super) scene_origin: Vector,
    /// The first input row of each scene point.
    pub(super) scene_rows: Arc<[u32]>,
}

impl Problem {
    /// Checks and prepares the input. An empty scene gives `None`.
    pub(super) fn new(
        pattern: &[f64],
        scene: &[f64],
        dimensions: usize,
        query: &Query,
        run: &Run,
    ) -> Result<Option<Self>> {
        check_query(query, dimensions)?;
        let magnitude: f64 =
            check_points("pattern", pattern, dimensions)? + check_points("scene", scene, dimensions)?;
        check_pattern(query, pattern.len() / dimensions)?;
        let rows: usize = (pattern.len() + scene.len()) / dimensions;
        run.reserve(rows, 64 + 32 * dimensions)?;
        run.progress("indexing", 0, 0)?;

        let distinct: Distinct = Distinct::new(pattern, dimensions);
        let pattern_origin: Vector = mean(distinct.points(), dimensions);
        let (tree, runs): (Tree, Vec<u32>) = distinct.index(&pattern_origin);
        let mut pattern_points: Vec<u32> = vec![0; pattern.len() / dimensions];
        let mut weights: Vec<u128> = Vec::with_capacity(runs.len());
        for (point, &run) in tree.indices().zip(&runs) {
            let rows = || distinct.rows(run);
            rows().for_each(|row: usize| pattern_points[row] = point);
            let sum = |given: &Vec<u64>| -> u128 { rows().map(|row: usize| u128::from(given[row])).sum() };
            weights.push(query.weights.as_ref().map_or(1, sum));
        }
        let total: u128 = weights.iter().sum();
        if query.mismatches >= total {
            return Err(Error::invalid(format!(
                "the mismatches ({}) must be below the pattern's total weight ({total})",
                query.mismatches
            )));
        }
        let noise: f64 = check_resolution(query, dimensions, magnitude)?;
        if scene.is_empty() {
            return Ok(None);
        }

        let distinct: Distinct = Distinct::new(scene, dimensions);
        run.charge((rows * PROBE) as u64)?;
        let (low, high): (Vector, Vector) = bounds(scene.chunks_exact(dimensions), dimensions);
        let scene_origin: Vector = plus_times(&low, 0.5, &minus(&high, &low));
        let (scene, mut scene_rows): (Tree, Vec<u32>) = distinct.index(&scene_origin);
        scene_rows.iter_mut().for_each(|run: &mut u32| *run = distinct.first_row(*run));
        run.charge((2 * rows * PROBE) as u64)?;
        run.report("indexing", || {
            format!("{} distinct pattern points, {} distinct scene points", tree.len(), scene.len())
        });
        Ok(Some(Self {
            dimensions,
            radii: Radii::new(query, noise),
            mismatches: query.mismatches,
            rigid: query.rigid,
            cover: query.cover,
            hands: match query.mirror {
                Mirror::No => &[false],
                Mirror::Allow => &[false, true],
                Mirror::Only => &[true],
            },
            pattern_radius: tree.points().map(length).fold(0.0, f64::max),
            pattern: tree.into(),
            pattern_origin,
            pattern_points: pattern_points.into(),
            weights: weights.into(),
            total_weight: total,
            scene: scene.into(),
            scene_origin,
            scene_rows: scene_rows.into(),
        }))
    }

    /// Whether there are rotations to search: on a line there are none.
    pub(super) fn turns(&self) -> bool {
        self.rigid && self.dimensions > 1
    }

    pub(super) fn weight(&self, point: u32) -> u128 {
        self.weights[point as usize]
    }

    /// Takes a point's weight from `spare`, if there is enough.
    pub(super) fn spend(&self, spare: &mut u128, point: u32) -> bool {
        spare.checked_sub(self.weight(point)).map(|rest: u128| *spare = rest).is_some()
    }

    /// Each point that can be the first one matched, with the points after it and the weight left to lose.
    pub(super) fn in_turn<'a>(
        &self,
        points: &'a [u32],
        spare: u128,
    ) -> impl Iterator<Item = (u32, &'a [u32], u128)> {
        (0..points.len()).scan(Some(spare), move |spare: &mut Option<u128>, index: usize| {
            let before: u128 = (*spare)?;
            *spare = before.checked_sub(self.weight(points[index]));
            Some((points[index], &points[index + 1..], before))
        })
    }

    pub(super) fn weight_of(&self, points: &[u32]) -> u128 {
        points.iter().map(|&point: &u32| self.weight(point)).sum()
    }

    /// The memory that one row of the answer takes, from its discovery to its return.
    pub(super) fn row_bytes(&self) -> usize {
        1024 + 8 * self.pattern.len()
            + 16 * self.pattern_points.len()
            + 32 * self.dimensions * self.dimensions
    }
}

fn check_query(query: &Query, dimensions: usize) -> Result<()> {
    if dimensions == 0 {
        return Err(Error::invalid("points need at least one coordinate"));
    }
    Limit::Dimensions.check(dimensions as u128, MAX_DIMENSIONS as u128)?;
    if !(1.0 / MAX_MAGNITUDE..=MAX_MAGNITUDE).contains(&query.tolerance) {
        return Err(Error::invalid(format!(
            "the tolerance must be a positive number from {:e} to {MAX_MAGNITUDE:e}, not {:?}",
            1.0 / MAX_MAGNITUDE,
            query.tolerance
        )));
    }
    if !(query.epsilon > 0.0 && query.epsilon < 0.5) {
        return Err(Error::invalid(format!(
            "epsilon must lie strictly between 0 and 0.5, not {:?}",
            query.epsilon
        )));
    }
    if query.mirror != Mirror::No && !query.rigid {
        return Err(Error::invalid("a mirror image can only be searched for under rigid motion"));
    }
    Ok(())
}

fn check_pattern(query: &Query, rows: usize) -> Result<()> {
    if rows == 0 {
        return Err(Error::invalid("the pattern is empty"));
    }
    let Some(weights) = &query.weights else { return Ok(()) };
    if weights.len() != rows {
        return Err(Error::invalid(format!("the pattern has {rows} points but {} weights", weights.len())));
    }
    match weights.iter().position(|&weight: &u64| weight == 0) {
        Some(row) => {
            Err(Error::invalid(format!("weights must be positive, but pattern point {} has 0", row + 1)))
        }
        None => Ok(()),
    }
}

/// Returns the largest distance of a point from zero.
fn check_points(name: &str, coordinates: &[f64], dimensions: usize) -> Result<f64> {
    if !coordinates.len().is_multiple_of(dimensions) {
        return Err(Error::invalid(format!(
            "the {name} has {} coordinates, which is not a multiple of {dimensions} dimensions",
            coordinates.len()
        )));
    }
    Limit::Points.check((coordinates.len() / dimensions) as u128, (u32::MAX - 1).into())?;
    if let Some(index) =
        coordinates.iter().position(|value: &f64| value.is_nan() || value.abs() > MAX_MAGNITUDE)
    {
        return Err(Error::invalid(format!(
            "{name} point {} has the coordinate {:?}, but coordinates must be finite and at most {MAX_MAGNITUDE:e} in size",
            index / dimensions + 1,
            coordinates[index]
        )));
    }
    Ok(coordinates.chunks_exact(dimensions).map(length).fold(0.0, f64::max))
}

/// Returns the bound on rounding errors, if it is well below εδ.
fn check_resolution(query: &Query, dimensions: usize, magnitude: f64) -> Result<f64> {
    // A shifted coordinate is rounded a few times. A turned one sums d terms, from a product of rotations.
    let roundings: f64 = if query.rigid { 4.0 * (dimensions * dimensions) as f64 } else { 4.0 };
    let noise: f64 = roundings * f64::EPSILON * (magnitude + (dimensions + 4) as f64 * query.tolerance);
    if query.epsilon * query.tolerance < NOISE_SHARE * noise {
        return Err(Error::invalid(format!(
            "the tolerance ({:?}) times epsilon ({:?}) must be at least {:.1e}, which is what 64-bit floats resolve \
             at these coordinates: raise either, or move the points nearer to the origin",
            query.tolerance,
            query.epsilon,
            NOISE_SHARE * noise
        )));
    }
    Ok(noise)
}

/// The rows of a table, sorted into runs of equal points.
struct Distinct<'a> {
    coordinates: &'a [f64],
    dimensions: usize,
    /// Each row, after its first coordinate.
    sorted: Vec<(f64, u32)>,
    /// Where each run starts, and where the last ends.
    starts: Vec<u32>,
}

impl<'a> Distinct<'a> {
    fn new(coordinates: &'a [f64], dimensions: usize) -> Self {
        let point = |row: u32| -> &[f64] { &coordinates[row as usize * dimensions..][..dimensions] };
        let by_point = |a: &(f64, u32), b: &(f64, u32)| {
            a.0.total_cmp(&b.0).then_with(|| compare(point(a.1), point(b.1)))
        };
        let by_row = |a: &(f64, u32), b: &(f64, u32)| by_point(a, b).then(a.1.cmp(&b.1));
        // Adding zero turns -0 into 0.
        let mut sorted: Vec<(f64, u32)> =
            coordinates.iter().step_by(dimensions).map(|first: &f64| first + 0.0).zip(0..).collect();
        if sorted.len() > PARALLEL_SORT {
            sorted.par_sort_unstable_by(by_row);
        } else {
            sorted.sort_unstable_by(by_row);
        }
        let is_start =
            |&at: &usize| at == 0 || at == sorted.len() || by_point(&sorted[at - 1], &sorted[at]).is_ne();
        let starts: Vec<u32> = (0..=sorted.len()).filter(is_start).map(|at: usize| at as u32).collect();
        Self { coordinates, dimensions, sorted, starts }
    }

    fn first_row(&self, run: u32) -> u32 {
        self.sorted[self.starts[run as usize] as usize].1
    }

    fn rows(&self, run: u32) -> impl Iterator<Item = usize> {
        (self.starts[run as usize]..self.starts[run as usize + 1])
            .map(|at: u32| self.sorted[at as usize].1 as usize)
    }

    fn points(&self) -> impl Iterator<Item = &[f64]> {
        (0..self.starts.len() as u32 - 1).map(|run: u32| {
            &self.coordinates[self.first_row(run) as usize * self.dimensions..][..self.dimensions]
        })
    }

    /// The tree of the points relative to `origin`, and the run of each.
    fn index(&self, origin: &[f64]) -> (Tree, Vec<u32>) {
        let mut centred: Vec<f64> = Vec::with_capacity(self.coordinates.len());
        self.points().for_each(|point: &[f64]| centred.extend_from_slice(&minus(point, origin)));
        Tree::new(centred, self.dimensions)
    }
}
