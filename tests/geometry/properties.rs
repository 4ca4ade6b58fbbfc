//! Placements planted at up to exactly the tolerance, and any others that sampling finds, must be covered.

use std::f64::consts::PI;

use proptest::prelude::*;
use starshift::Engine;
use starshift::geometry::Mirror;

use crate::contract::{Case, ENGINES};
use crate::planting::{Recipe, config, recipes};
use crate::space::{Dice, Motion};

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
        let (case, known) = recipe.plant(true, 1);
        Case { budget: 300_000_000, may_stop: true, ..case }.check(&known);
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
