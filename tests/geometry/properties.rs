//! Placements planted at up to exactly the tolerance, and any others that sampling finds, must be covered.

use std::f64::consts::PI;
use std::ops::RangeInclusive;

use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use starshift::Engine;
use starshift::geometry::Mirror;

use crate::contract::{Case, ENGINES};
use crate::space::{Dice, Motion, add};

#[derive(Clone, Debug)]
struct Recipe {
    seed: u64,
    dimensions: usize,
    points: usize,
    /// The pattern's width in tolerances.
    width: f64,
    /// How many of the last axes the pattern leaves unused.
    flat: usize,
    /// The share of the points that each planted copy lacks.
    lost: f64,
    /// How many tolerances away, at least, a lacking point turns up.
    stray: f64,
    clutter: usize,
    weighted: bool,
    mirror: Mirror,
}

fn recipes(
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
            stray: 1.2,
            clutter,
            weighted,
            mirror,
        },
    )
}

impl Recipe {
    /// A case at tolerance 1, and motions that hold in it.
    fn plant(&self, rigid: bool, copies: usize) -> (Case, Vec<Motion>) {
        let (mut dice, dimensions) = (Dice(self.seed), self.dimensions);
        let mut pattern = dice.cloud(self.points, dimensions, self.width);
        pattern.iter_mut().for_each(|point| point[dimensions.saturating_sub(self.flat).max(1)..].fill(0.0));
        let weights: Vec<_> =
            pattern.iter().map(|_| if self.weighted { 1 + dice.below(9) as u64 } else { 1 }).collect();
        let mut case = Case::shifted(&pattern, &dice.cloud(self.clutter, dimensions, 2.0 * self.width), 1.0);
        (case.rigid, case.mirror) = (rigid, if rigid { self.mirror } else { Mirror::No });
        let mut known = vec![];
        let lost: Vec<_> = (0..self.points).map(|row| row > 0 && dice.unit() < self.lost).collect();
        for copy in 0..copies {
            let mut motion = Motion::shift(&dice.cloud(1, dimensions, self.width)[0]);
            if case.mirror == Mirror::Only || (case.mirror == Mirror::Allow && copy == 0) {
                motion = motion.flipped();
            }
            motion = dice.turn(motion, if rigid { PI } else { 0.0 });
            // The errors all point one way, or anywhere at full length, or are of any length.
            let (style, common) = (dice.below(3), dice.offset(dimensions, 1.0));
            for (point, &is_lost) in motion.points(&pattern).iter().zip(&lost) {
                let length = if is_lost {
                    self.stray + 3.0 * dice.unit()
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

fn config(cases: u32) -> ProptestConfig {
    ProptestConfig {
        cases,
        rng_seed: RngSeed::Fixed(5),
        failure_persistence: None,
        max_shrink_iters: 32,
        ..ProptestConfig::default()
    }
}

proptest! {
    #![proptest_config(config(48))]

    #[test]
    fn direct_translation(recipe in recipes(1..=4, 1..=16, &[3.0, 10.0, 40.0, 1e3], 0.7)) {
        let (case, known) = recipe.plant(false, 2);
        Case { engine: Engine::Direct, ..case }.check(&known);
    }

    #[test]
    fn direct_motion_on_a_line_and_in_the_plane(recipe in recipes(1..=2, 1..=10, &[1.0, 6.0, 40.0, 1e3], 0.5)) {
        let (case, known) = recipe.plant(true, 2);
        Case { engine: Engine::Direct, ..case }.check(&known);
    }

    #[test]
    fn direct_motion_of_large_patterns(recipe in recipes(2..=3, 40..=60, &[300.0, 1e4], 0.3)) {
        let (case, known) = recipe.plant(true, 1);
        case.check(&known);
    }

    #[test]
    fn direct_motion_in_space(recipe in recipes(3..=3, 1..=10, &[200.0, 1e4], 0.3)) {
        let (case, known) = recipe.plant(true, 2);
        case.check(&known);
    }
}

proptest! {
    #![proptest_config(config(24))]

    #[test]
    fn direct_motion_beyond_space(recipe in recipes(4..=5, 6..=10, &[1e4], 0.2)) {
        let (case, known) = Recipe { stray: 500.0, ..recipe }.plant(true, 1);
        case.check(&known);
    }

    #[test]
    fn direct_net_in_the_plane(recipe in recipes(2..=2, 1..=12, &[1.0, 30.0, 1e3], 0.3)) {
        let (case, known) = recipe.plant(true, 1);
        Case { cover: true, epsilon: 0.3, ..case }.check(&known);
    }

    #[test]
    fn translation_on_every_engine(recipe in recipes(1..=3, 1..=4, &[2.0, 12.0, 1e4], 0.5), cover: bool) {
        let (case, known) = recipe.plant(false, 1);
        let epsilon = [0.05, 0.25, 0.49][recipe.dimensions - 1];
        for engine in ENGINES {
            Case { engine, cover, epsilon, ..case.clone() }.check(&known);
        }
    }

    #[test]
    fn planar_motion_on_every_engine(recipe in recipes(1..=2, 1..=4, &[2.0, 12.0, 300.0], 0.4), cover: bool) {
        let (case, known) = Recipe { clutter: recipe.clutter / 3, ..recipe }.plant(true, 1);
        for engine in ENGINES {
            Case { engine, cover, epsilon: 0.49, ..case.clone() }.check(&known);
        }
    }
}

proptest! {
    #![proptest_config(config(3))]

    #[test]
    fn direct_net_in_space(recipe in recipes(3..=3, 6..=10, &[50.0, 1e3], 0.1)) {
        let (case, known) = recipe.plant(true, 1);
        Case { cover: true, epsilon: 0.49, ..case }.check(&known);
    }

    /// The points are pulled apart by exactly the tolerance, which keeps the net small.
    #[test]
    fn spatial_motion_on_every_engine(seed: u64, cover: bool, mirrored: bool, mismatches in 0..=1_u128) {
        let mut dice = Dice(seed);
        let pattern = [vec![0.0, 0.0, 0.0], vec![20.0, 0.0, 0.0], vec![7.0, 3.0, 0.0], vec![9.0, 0.0, 40.0]];
        let pulled = [vec![-1.0, 0.0, 0.0], vec![21.0, 0.0, 0.0], vec![7.0, 4.0, 0.0]];
        let motion = dice.turn(Motion::shift(&[5.0, -3.0, 8.0]), PI);
        let (motion, mirror) = if mirrored { (motion.flipped(), Mirror::Only) } else { (motion, Mirror::No) };
        let count = 3 + mismatches as usize;
        let case = Case::rigid(&pattern[..count], &motion.points(&pulled), 1.0);
        let weights = Some([2, 2, 2, 1][..count].to_vec());
        for engine in ENGINES {
            let case = Case { engine, cover, mirror, mismatches, weights: weights.clone(), epsilon: 0.49, ..case.clone() };
            case.check(std::slice::from_ref(&motion));
        }
    }
}
