//! The points that an exact search looks for.

use super::labelled::with_classes;
use super::points::Points;
use crate::index::Labels;
use crate::runtime::{Result, ensure};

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
    /// With labels, the first coordinate is the class.
    pub(super) points: Points,
    pub(super) weights: Vec<u128>,
    pub(super) labels: Option<Labels>,
}

impl Pattern {
    /// Points of weight 1, given as `dimensions` coordinates each. Repeated points count once.
    ///
    /// # Errors
    /// No points, or as for [`Scene::new`](crate::Scene::new).
    pub fn new(coordinates: &[i64], dimensions: usize) -> Result<Self> {
        let points = Points::new(coordinates, dimensions)?;
        ensure!(points.len() != 0, "the pattern has no points");
        Ok(Self { weights: vec![1; points.len()], points, labels: None })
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

    /// Points with labels, for a [labelled scene](crate::Scene::labelled), and with weights if any are given. Points
    /// with different labels are distinct.
    ///
    /// # Errors
    /// As for [`weighted`](Self::weighted) and `Scene::labelled`.
    pub fn labelled(
        coordinates: &[i64],
        dimensions: usize,
        labels: Labels,
        weights: Option<&[u64]>,
    ) -> Result<Self> {
        let coordinates = with_classes("pattern", coordinates, dimensions, &labels)?;
        let pattern = match weights {
            Some(weights) => Self::weighted(&coordinates, dimensions + 1, weights)?,
            None => Self::new(&coordinates, dimensions + 1)?,
        };
        Ok(Self { labels: Some(labels), ..pattern })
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
