//! Scenes with copies of a pattern, planted at up to exactly the tolerance.

use std::f64::consts::PI;
use std::ops::RangeInclusive;

use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use starshift::geometry::Mirror;

use crate::contract::Case;
use crate::space::{Dice, Motion, add};

#[derive(Clone, Debug)]
pub struct Recipe {
    pub seed: u64,
    pub dimensions: usize,
    pub points: usize,
    /// The pattern's width in tolerances.
    pub width: f64,
    /// How many of the last axes the pattern leaves unused.
    pub flat: usize,
    /// The share of the points that each planted copy lacks. They turn up 1.2 to 4.2 tolerances away.
    pub lost: f64,
    pub clutter: usize,
    pub weighted: bool,
    pub mirror: Mirror,
    pub scales: Option<(f64, f64)>,
    pub labelled: bool,
    pub one_to_one: bool,
}

pub fn recipes(
    dimensions: RangeInclusive<usize>,
    points: RangeInclusive<usize>,
    widths: &[f64],
    lost: f64,
) -> impl Strategy<Value = Recipe> + use<> {
    let widths = prop::sample::select(widths.to_vec());
    let flat = prop::sample::select(vec![0, 0, 0, 1, 2]);
    let lost = prop::sample::select(vec![0.0, lost / 2.0, lost]);
    let mirror = prop::sample::select(vec![Mirror::No, Mirror::Allow, Mirror::Only]);
    let clutter = 0..=2 * points.end();
    (any::<u64>(), dimensions, points, widths, flat, lost, clutter, any::<bool>(), mirror).prop_map(
        |(seed, dimensions, points, width, flat, lost, clutter, weighted, mirror)| Recipe {
            seed,
            dimensions,
            points,
            width,
            flat,
            lost,
            clutter,
            weighted,
            mirror,
            scales: None,
            labelled: false,
            one_to_one: false,
        },
    )
}

/// The recipes, with any of a scale, labels and distinct partners.
pub fn with_options(recipes: impl Strategy<Value = Recipe>) -> impl Strategy<Value = Recipe> {
    let scales =
        prop::sample::select(vec![None, None, Some((0.99, 1.01)), Some((0.7, 1.6)), Some((3.0, 3.0))]);
    (recipes, scales, any::<bool>(), any::<bool>())
        .prop_map(|(recipe, scales, labelled, one_to_one)| Recipe { scales, labelled, one_to_one, ..recipe })
}

impl Recipe {
    /// A case at tolerance 1, and motions that hold in it.
    pub fn plant(&self, rigid: bool, copies: usize) -> (Case, Vec<Motion>) {
        let (mut dice, dimensions) = (Dice(self.seed), self.dimensions);
        let mut pattern = dice.cloud(self.points, dimensions, self.width);
        pattern.iter_mut().for_each(|point| point[dimensions.saturating_sub(self.flat).max(1)..].fill(0.0));
        let weights: Vec<_> =
            pattern.iter().map(|_| if self.weighted { 1 + dice.below(9) as u64 } else { 1 }).collect();
        let mut case = Case::shifted(&pattern, &dice.cloud(self.clutter, dimensions, 2.0 * self.width), 1.0);
        (case.rigid, case.mirror) = (rigid, if rigid { self.mirror } else { Mirror::No });
        (case.scales, case.one_to_one) = (self.scales, self.one_to_one);
        let mut known = vec![];
        let lost: Vec<_> = (0..self.points).map(|row| row > 0 && dice.unit() < self.lost).collect();
        for copy in 0..copies {
            let mut motion = Motion::shift(&dice.cloud(1, dimensions, self.width)[0]);
            if case.mirror == Mirror::Only || (case.mirror == Mirror::Allow && copy == 0) {
                motion = motion.flipped();
            }
            motion = dice.turn(motion, if rigid { PI } else { 0.0 });
            if let Some((least, most)) = self.scales {
                motion.scale = [least, most, least + (most - least) * dice.unit()][dice.below(3)];
            }
            // The errors all point one way, or anywhere at full length, or are of any length.
            let (style, common) = (dice.below(3), dice.offset(dimensions, 1.0));
            for (point, &is_lost) in motion.points(&pattern).iter().zip(&lost) {
                let length = if is_lost {
                    1.2 + 3.0 * dice.unit()
                } else if style == 2 {
                    dice.unit()
                } else {
                    1.0
                };
                let error = if style == 0 && !is_lost && dice.unit() < 0.8 {
                    common.clone()
                } else {
                    dice.offset(dimensions, length)
                };
                case.scene.push(add(point, &error));
            }
            known.push(motion);
        }
        case.mismatches =
            weights.iter().zip(lost).map(|(&weight, is_lost)| u128::from(weight) * u128::from(is_lost)).sum();
        case.weights = self.weighted.then_some(weights);
        if self.labelled {
            // What the pattern asks for, and what its copies have.
            let kinds = [("C", "C"), ("N", "N"), ("O", "O"), ("*", "C"), ("N|O", "O")];
            let own: Vec<_> = pattern.iter().map(|_| kinds[dice.below(kinds.len())]).collect();
            let clutter = (0..self.clutter).map(|_| kinds[dice.below(3)].1);
            let other = clutter.chain(own.iter().map(|kind| kind.1).cycle()).take(case.scene.len());
            case.labels = Some([own.iter().map(|kind| kind.0).collect(), other.collect()]);
        }
        // Walks that stay on motions which hold, and jumps that pair one point.
        for step in 0..300 {
            let (from, point) = (known[dice.below(known.len())].clone(), &pattern[dice.below(self.points)]);
            let (target, angle) = if step % 3 == 0 {
                (case.scene[dice.below(case.scene.len())].clone(), PI)
            } else {
                (from.point(point), dice.unit() / self.width)
            };
            let length = dice.unit();
            let motion = dice
                .turn(from, if rigid { angle } else { 0.0 })
                .through(point, &add(&target, &dice.offset(dimensions, length)));
            known.extend(case.matched(&motion).map(|_| motion));
        }
        (case, known)
    }
}

pub fn config(cases: u32) -> ProptestConfig {
    ProptestConfig {
        cases,
        rng_seed: RngSeed::Fixed(5),
        failure_persistence: None,
        max_shrink_iters: 32,
        ..ProptestConfig::default()
    }
}
