//! The pattern points that the correlations count, with the weights and labels that they are counted by.
//!
//! Every simplification here can only lower the weight that a placement is found to miss, so the bounds stay valid.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use crate::geometry::problem::Problem;
use crate::geometry::spatial::{Vector, bounds, distance, minus, plus_times};
use crate::index::{Key, StableSort};

/// A point is left out if it is this many times as far from the middle as nine tenths of the pattern are, since the grid
/// and the angles would have to be laid out for it alone. A margin: the corners of a cube are at 1.3 times.
const STRAY_DISTANCE: f64 = 2.5;
/// The points from which that middle and that distance are estimated. A margin.
const SAMPLE: usize = 64;
/// Weights are rounded down to this many bits on average, which loses under 1% of their sum. Counted.
const WEIGHT_BITS: u32 = 8;
/// The most classes of labels that are told apart. Each takes one more transform in every correlation. A margin: few
/// crystals have more kinds of site.
const MAX_CHANNELS: usize = 8;

/// A pattern point as the correlations see it.
#[derive(Clone, Copy)]
pub(super) struct Term {
    pub(super) point: u32,
    /// Its distance from the pivot.
    pub(super) arm: f64,
    pub(super) weight: i64,
    pub(super) channel: usize,
}

pub(super) struct Counted {
    /// The point of the pattern's space about which it is turned.
    pub(super) pivot: Vector,
    pub(super) terms: Vec<Term>,
    /// The longest arm.
    pub(super) radius: f64,
    /// How far a term's image can lie from the pivot's along each axis.
    pub(super) reach: Vector,
    /// A *channel* is the terms of one class of labels. For each, a point of that class, or `None` for a channel whose
    /// labels are ignored.
    pub(super) channels: Vec<Option<u32>>,
    /// The low bits that the weights have lost.
    dropped_bits: u32,
}

impl Counted {
    pub(super) fn new(problem: &Problem) -> Self {
        let pattern = &problem.pattern;
        let points = without_strays(problem);
        let (low, high) = bounds(points.iter().map(|&point| pattern.point(point)), problem.dimensions);
        let mut reach: Vector = minus(&high, &low).iter().map(|width| width / 2.0).collect();
        let pivot = plus_times(&low, 1.0, &reach);
        // One point that is heavier than the mismatches refutes a placement, however heavy it is.
        let weight = |point| problem.weight(point).min(problem.mismatches + 1);
        let mean = points.iter().map(|&point| weight(point)).sum::<u128>() / points.len() as u128;
        let dropped_bits = mean.bits().saturating_sub(WEIGHT_BITS);
        let (channels, by_class) = channels(problem, &points);
        let term = |&point: &u32| Term {
            point,
            arm: distance(pattern.point(point), &pivot),
            weight: (weight(point) >> dropped_bits) as i64,
            channel: by_class[&problem.class(point)],
        };
        let terms: Vec<_> = points.iter().map(term).collect();
        let radius = terms.iter().map(|term| term.arm).fold(0.0, f64::max);
        if problem.rotates() {
            reach.fill(radius);
        }
        Self { pivot, terms, radius, reach, channels, dropped_bits }
    }

    /// The most weight of the terms that a placement misses, if it misses at most `mismatches` of the pattern's.
    pub(super) fn allowed(&self, mismatches: u128) -> i64 {
        (mismatches >> self.dropped_bits).min(i64::MAX as u128 / 2) as i64
    }

    pub(super) fn total(&self) -> i64 {
        self.terms.iter().map(|term| term.weight).sum()
    }

    /// The weight of the equal terms whose sum would vary as much as the sum of these does.
    pub(super) fn typical_weight(&self) -> f64 {
        self.terms.iter().map(|term| (term.weight as f64).powi(2)).sum::<f64>() / self.total() as f64
    }
}

fn without_strays(problem: &Problem) -> Vec<u32> {
    let pattern = &problem.pattern;
    let quantile = |share: f64, value: &dyn Fn(&[f64]) -> f64| {
        let mut values: Vec<_> =
            pattern.points().step_by(pattern.len().div_ceil(SAMPLE)).map(value).collect();
        values.sort_unstable_by(f64::total_cmp);
        values[(share * values.len() as f64) as usize]
    };
    let middle: Vector = (0..problem.dimensions).map(|axis| quantile(0.5, &|point| point[axis])).collect();
    let limit = STRAY_DISTANCE * quantile(0.9, &|point| distance(point, &middle));
    pattern.indices().filter(|&point| distance(pattern.point(point), &middle) <= limit).collect()
}

/// The channels, and the channel of each class. If the classes are too many, the rarest share the last channel.
fn channels(problem: &Problem, points: &[u32]) -> (Vec<Option<u32>>, BTreeMap<u32, usize>) {
    let mut counts = BTreeMap::new();
    points.iter().for_each(|&point| counts.entry(problem.class(point)).or_insert((0, point)).0 += 1);
    let mut classes = Vec::from_iter(counts);
    classes.stable_sort_by_key(|&(_, (count, _))| Reverse(count));
    let mut channels: Vec<_> =
        classes.iter().take(MAX_CHANNELS).map(|&(_, (_, point))| Some(point)).collect();
    if classes.len() > MAX_CHANNELS {
        channels[MAX_CHANNELS - 1] = None;
    }
    let numbered = classes.iter().enumerate().map(|(rank, &(class, _))| (class, rank.min(MAX_CHANNELS - 1)));
    (channels, numbered.collect())
}
