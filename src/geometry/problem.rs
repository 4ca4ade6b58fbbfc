//! A checked query, with its points made distinct, centred and indexed.

use std::sync::Arc;

use super::checks::{check_pattern, check_points, check_query, check_resolution};
use super::meter::PROBE;
use super::query::{Mirror, Query};
use super::spatial::{Distinct, KdTree, Vector, bounds, length, mean, minus, plus_times};
use crate::Result;
use crate::context::Context;
use crate::runtime::ensure;

/// The distances of the contract. Each is moved by the rounding error in the direction that keeps its
/// promise.
#[derive(Clone, Copy, Debug)]
pub(super) struct Radii {
    /// A bound on the rounding error of a distance from a placed point.
    pub(super) noise: f64,
    /// δ: a placement that holds at this distance must be found.
    pub(super) delta: f64,
    /// (1 + ε)δ: a row pairs a pattern point with a scene point up to this distance away.
    pub(super) sound: f64,
    /// εδ: a net must have a member within this distance of every placement that holds.
    pub(super) mesh: f64,
    /// 2(1 + ε)δ: a placement within this distance of a row is merged into it.
    pub(super) merge: f64,
    /// (2 + 3ε)δ: every placement that holds must have a row within this distance, which *accounts for* it.
    pub(super) complete: f64,
}

impl Radii {
    fn new(query: &Query, noise: f64) -> Self {
        let (delta, slack) = (query.tolerance, query.epsilon * query.tolerance);
        Self {
            noise,
            delta: delta + noise,
            sound: delta + slack - noise,
            mesh: slack - 3.0 * noise,
            merge: 2.0 * (delta + slack) + noise,
            complete: 2.0 * delta + 3.0 * slack - noise,
        }
    }
}

/// The input of the engines. A point is identified by its index in the pattern's or the scene's k-d tree.
#[derive(Clone)]
pub(super) struct Problem {
    pub(super) dimensions: usize,
    pub(super) radii: Radii,
    pub(super) mismatches: u128,
    pub(super) rigid: bool,
    pub(super) cover: bool,
    /// The values of `mirrored` to search: without a reflection, with one, or both.
    pub(super) orientations: &'static [bool],
    /// The pattern, relative to its centroid.
    pub(super) pattern: Arc<KdTree>,
    pub(super) pattern_origin: Vector,
    /// The largest distance of a pattern point from the centroid.
    pub(super) pattern_radius: f64,
    /// For each input row of the pattern, the index of its point. Repeated rows share one.
    pub(super) pattern_points: Arc<[u32]>,
    pub(super) weights: Arc<[u128]>,
    pub(super) total_weight: u128,
    /// The scene, relative to the centre of its bounding box.
    pub(super) scene: Arc<KdTree>,
    pub(super) scene_origin: Vector,
    /// The first input row of each scene point.
    pub(super) scene_rows: Arc<[u32]>,
}

impl Problem {
    /// What a point of either set takes, with its share of the trees.
    pub(super) fn point_bytes(dimensions: usize) -> usize {
        64 + 32 * dimensions
    }

    /// Checks and prepares the input. An empty scene gives `None`.
    pub(super) fn new(
        pattern: &[f64],
        scene: &[f64],
        dimensions: usize,
        query: &Query,
        run: &Context,
    ) -> Result<Option<Self>> {
        check_query(query, dimensions)?;
        let magnitude =
            check_points("pattern", pattern, dimensions)? + check_points("scene", scene, dimensions)?;
        check_pattern(query, pattern.len() / dimensions)?;
        let rows = (pattern.len() + scene.len()) / dimensions;
        run.reserve(rows, Self::point_bytes(dimensions))?;
        run.progress("indexing", 0, 0)?;

        let distinct = Distinct::new(pattern, dimensions);
        let pattern_origin = mean(distinct.points(), dimensions);
        let (tree, runs) = distinct.index(&pattern_origin);
        let mut pattern_points = vec![0; pattern.len() / dimensions];
        let mut weights = Vec::with_capacity(runs.len());
        for (point, &run) in tree.indices().zip(&runs) {
            let rows = || distinct.rows(run);
            rows().for_each(|row| pattern_points[row] = point);
            let sum = |given: &Vec<u64>| rows().map(|row| u128::from(given[row])).sum();
            weights.push(query.weights.as_ref().map_or(1, sum));
        }
        let total = weights.iter().sum();
        let k = query.mismatches;
        ensure!(k < total, "the mismatches ({k}) must be below the pattern's total weight ({total})");
        let noise = check_resolution(query, dimensions, magnitude)?;
        if scene.is_empty() {
            return Ok(None);
        }

        let distinct = Distinct::new(scene, dimensions);
        run.charge((rows * PROBE) as u64)?;
        let (low, high) = bounds(scene.chunks_exact(dimensions), dimensions);
        let scene_origin = plus_times(&low, 0.5, &minus(&high, &low));
        let (scene, mut scene_rows) = distinct.index(&scene_origin);
        scene_rows.iter_mut().for_each(|run| *run = distinct.first_row(*run));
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
            orientations: match query.mirror {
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

    /// Whether there are rotations to search. In one dimension there are none, even under rigid motion.
    pub(super) fn rotates(&self) -> bool {
        self.rigid && self.dimensions > 1
    }

    pub(super) fn weight(&self, point: u32) -> u128 {
        self.weights[point as usize]
    }

    /// Counts a point as missing: subtracts its weight from `spare`, the weight that may still be missing.
    /// Returns false, and leaves `spare` alone, if the point is too heavy.
    pub(super) fn spend(&self, spare: &mut u128, point: u32) -> bool {
        spare.checked_sub(self.weight(point)).map(|rest| *spare = rest).is_some()
    }

    /// Splits the placements into cases by the first of `points` that they match, given that a weight of
    /// `spare` may be missing.
    ///
    /// Yields that point, the points after it, and what is left of `spare` when all points before it are
    /// missing.
    pub(super) fn first_matches<'a>(
        &self,
        points: &'a [u32],
        spare: u128,
    ) -> impl Iterator<Item = (u32, &'a [u32], u128)> {
        (0..points.len()).scan(Some(spare), move |spare, index| {
            let before = (*spare)?;
            *spare = before.checked_sub(self.weight(points[index]));
            Some((points[index], &points[index + 1..], before))
        })
    }

    pub(super) fn weight_of(&self, points: &[u32]) -> u128 {
        points.iter().map(|&point| self.weight(point)).sum()
    }

    /// The memory that one row of the answer takes, from its discovery to its return.
    pub(super) fn row_bytes(&self) -> usize {
        1024 + 8 * self.pattern.len()
            + 16 * self.pattern_points.len()
            + 32 * self.dimensions * self.dimensions
    }
}
