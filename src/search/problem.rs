//! The one-dimensional problem that every engine solves.
//!
//! The pattern is reflected, so a placement is a *sum*: the sum c puts pattern key b on scene key c - b.
//! The matched weight of every placement is then the convolution of the scene with the weights, and no
//! placement is negative.

use num_integer::Integer;

use super::members::Members;
use crate::context::Context;
use crate::index::{Key, ranked, spread, top};

/// A sum that may be a match, and the weight that it is known to miss.
pub(super) type Candidate<K> = (K, u128);

pub(super) struct Problem<'a, K: Key> {
    /// Ascending, and not empty. So is `pattern`.
    pub(super) scene: &'a [K],
    /// The index to the scene.
    pub(super) members: &'a Members,
    pub(super) pattern: Vec<K>,
    /// Cut down to `mismatches + 1`, since no match can miss a heavier point.
    pub(super) weights: Vec<u128>,
    pub(super) total_weight: u128,
    pub(super) mismatches: u128,
    /// The pattern's points in the order of probing: heavy ones first, and neighbours far apart.
    pub(super) order: Vec<u32>,
    /// The first so many points of `order` weigh more than `mismatches`, so every match has one of them.
    pub(super) anchors: usize,
    /// The call that this search is a part of.
    pub(super) context: &'a Context<'a>,
}

impl<'a, K: Key> Problem<'a, K> {
    pub(super) fn new(
        scene: &'a [K],
        members: &'a Members,
        pattern: Vec<K>,
        weights: impl Iterator<Item = u128>,
        mismatches: u128,
        context: &'a Context<'a>,
    ) -> Self {
        let weights: Vec<_> = weights.map(|weight| weight.min(mismatches + 1)).collect();
        let mut order = scrambled(pattern.len());
        if weights.iter().any(|weight| *weight != weights[0]) {
            let heaviest_first = ranked(order.iter().map(|&point| -(weights[point as usize] as i128)));
            order = heaviest_first.into_iter().map(|(_, place)| order[place as usize]).collect();
        }
        let total_weight = weights.iter().sum();
        let mut problem =
            Self { scene, members, pattern, total_weight, weights, mismatches, order, anchors: 0, context };
        problem.anchors = problem.points_to_reach(mismatches + 1);
        problem
    }

    /// The key and weight of the point at `depth` in the order of probing.
    #[inline]
    pub(super) fn point(&self, depth: usize) -> (K, u128) {
        (self.pattern[self.order[depth] as usize], self.weights[self.order[depth] as usize])
    }

    /// The fewest points that weigh `weight` or more, which must be at most the total.
    pub(super) fn points_to_reach(&self, mut weight: u128) -> usize {
        let mut points = 0;
        while weight > 0 {
            weight = weight.saturating_sub(self.point(points).1);
            points += 1;
        }
        points
    }

    /// The weight that a match must have in the scene.
    pub(super) fn needed(&self) -> u128 {
        self.total_weight - self.mismatches
    }

    pub(super) fn largest_sum(&self) -> K {
        top(self.scene).plus(top(&self.pattern))
    }

    /// The points of both sets.
    pub(super) fn size(&self) -> usize {
        self.scene.len() + self.pattern.len()
    }

    /// The keys that a match can put the pattern on outside the scene, plus one: the k of the paper's bounds.
    pub(super) fn most_missed(&self) -> usize {
        (self.mismatches + 1).min(self.pattern.len() as u128) as usize
    }

    /// Whether the sum puts the pattern key on a scene point, by binary search.
    pub(super) fn lands(&self, sum: K, key: K) -> bool {
        self.scene.binary_search(&sum.minus(key)).is_ok()
    }
}

/// A permutation of `0..len` that starts with both ends, and goes on in strides of the golden section.
fn scrambled(len: usize) -> Vec<u32> {
    let inner = len.saturating_sub(2);

    let stride = (spread(0, 0, inner)..inner).find(|stride| stride.gcd(&inner) == 1).unwrap_or(1);
    let next =
        |&place: &usize| Some(if place + stride >= inner { place + stride - inner } else { place + stride });
    let middle = std::iter::successors(Some(inner / 2), next).take(inner).map(|place| place + 1);
    [0, len - 1].into_iter().chain(middle).take(len).map(|point| point as u32).collect()
}
