//! Exact matching, by visiting all pairs.

use crate::convolution::run::Run;
use crate::{Engine, Error, Options, Result};
use std::collections::{BTreeMap, BTreeSet};
use std::ops::ControlFlow;

/// A placement of the pattern in the scene.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Match {
    /// What is added to the pattern's points.
    pub shift: Vec<i128>,
    /// The weight of the points that land on no scene point.
    pub missing: u128,
}

/// Weighted points to look for.
#[derive(Clone, Debug)]
pub struct Pattern(BTreeMap<Vec<i64>, u128>);

impl Pattern {
    /// Points of weight 1, `dimensions` coordinates each. Repeats count once.
    pub fn new(coordinates: &[i64], dimensions: usize) -> Result<Self> {
        Ok(Self(coordinates.chunks(dimensions).map(|p| (p.to_vec(), 1)).collect()))
    }

    /// Points with positive weights. The weights of repeats add up.
    pub fn weighted(coordinates: &[i64], dimensions: usize, weights: &[u64]) -> Result<Self> {
        let mut points: BTreeMap<Vec<i64>, u128> = BTreeMap::new();
        for (p, w) in coordinates.chunks(dimensions).zip(weights) {
            *points.entry(p.to_vec()).or_default() += u128::from(*w);
        }
        Ok(Self(points))
    }

    /// The number of distinct points.
    pub fn point_count(&self) -> usize {
        self.0.len()
    }

    /// The sum of the weights.
    pub fn total_weight(&self) -> u128 {
        self.0.values().sum()
    }
}

/// Points to search in.
#[derive(Clone, Debug)]
pub struct Scene(BTreeSet<Vec<i64>>);

impl Scene {
    /// Prepares points of `dimensions` coordinates each. Repeats count once.
    pub fn new(coordinates: &[i64], dimensions: usize) -> Result<Self> {
        Ok(Self(coordinates.chunks(dimensions).map(<[i64]>::to_vec).collect()))
    }

    /// The number of distinct points.
    pub fn point_count(&self) -> usize {
        self.0.len()
    }

    /// All matches, by ascending shift.
    pub fn find(&self, pattern: &Pattern, mismatches: u128, options: &Options) -> Result<Vec<Match>> {
        let mut found: Vec<Match> = Vec::new();
        self.find_each(pattern, mismatches, options, |m| {
            found.push(m.clone());
            ControlFlow::Continue(())
        })?;
        Ok(found)
    }

    /// Streams the matches by ascending shift, until `visit` breaks.
    pub fn find_each(
        &self,
        pattern: &Pattern,
        mismatches: u128,
        options: &Options,
        mut visit: impl FnMut(&Match) -> ControlFlow<()>,
    ) -> Result<()> {
        self.search(pattern, mismatches, options.engine, &Run::new(options), &mut visit)
    }

    /// `find_each` on a given engine, as a stage of a larger run.
    pub(crate) fn search(
        &self,
        pattern: &Pattern,
        mismatches: u128,
        _engine: Engine,
        run: &Run,
        visit: &mut dyn FnMut(&Match) -> ControlFlow<()>,
    ) -> Result<()> {
        if mismatches >= pattern.total_weight() {
            return Err(Error::invalid("the mismatches must be below the pattern's weight"));
        }
        run.reserve(self.0.len(), 64)?;
        let mut anchored: u128 = 0;
        let mut shifts: BTreeSet<Vec<i128>> = BTreeSet::new();
        for (p, w) in &pattern.0 {
            if anchored > mismatches {
                break;
            }
            anchored += w;
            shifts.extend(
                self.0
                    .iter()
                    .map(|q| q.iter().zip(p).map(|(q, p)| i128::from(*q) - i128::from(*p)).collect()),
            );
        }
        'shifts: for shift in shifts {
            run.progress("direct", 0, 0)?;
            let mut missing: u128 = 0;
            for (p, w) in &pattern.0 {
                let image: Option<Vec<i64>> =
                    p.iter().zip(&shift).map(|(p, s)| i64::try_from(i128::from(*p) + s).ok()).collect();
                if !image.is_some_and(|q| self.0.contains(&q)) {
                    missing += w;
                }
                if missing > mismatches {
                    continue 'shifts;
                }
            }
            if visit(&Match { shift, missing }).is_break() {
                break;
            }
        }
        run.report("direct", || format!("{} scene points", self.0.len()));
        Ok(())
    }
}
