//! The two sets of points, as the caller gives them and as the engines use them.

use std::borrow::Cow;
use std::sync::Arc;

use super::spatial::{Distinct, KdTree, Vector, bounds, minus, plus_times};
use crate::index::Labels;

/// A table of points in the caller's units.
#[derive(Clone, Copy)]
pub(super) struct Table<'a> {
    pub(super) coordinates: &'a [f64],
    pub(super) dimensions: usize,
    pub(super) labels: Option<&'a Labels>,
}

impl<'a> Table<'a> {
    pub(super) fn rows(&self) -> usize {
        self.coordinates.len() / self.dimensions
    }

    /// The class of each row's labels, or nothing if there are none.
    pub(super) fn classes(&self) -> &'a [u32] {
        self.labels.map_or(&[], Labels::classes)
    }

    /// The coordinates, with each axis divided by its unit.
    pub(super) fn in_units(&self, units: &[f64]) -> Cow<'a, [f64]> {
        if units.iter().all(|&unit| unit == 1.0) {
            return self.coordinates.into();
        }
        self.coordinates.iter().zip(units.iter().cycle()).map(|(value, unit)| value / unit).collect()
    }
}

/// The distinct points of a scene that is not empty, relative to the centre of their bounding box.
#[derive(Clone)]
pub(super) struct SceneIndex {
    pub(super) tree: Arc<KdTree>,
    pub(super) origin: Vector,
    /// The first input row of each point.
    pub(super) rows: Arc<[u32]>,
}

impl SceneIndex {
    pub(super) fn new(coordinates: &[f64], dimensions: usize, classes: &[u32]) -> Self {
        let distinct = Distinct::new(coordinates, dimensions, classes);
        let (low, high) = bounds(coordinates.chunks_exact(dimensions), dimensions);
        let origin = plus_times(&low, 0.5, &minus(&high, &low));
        let (tree, runs) = distinct.index(&origin);
        Self {
            tree: tree.into(),
            origin,
            rows: runs.into_iter().map(|run| distinct.first_row(run)).collect(),
        }
    }
}
