//! Limits on the shift and the angle: the contract holds within them, and they prune.

use proptest::prelude::*;
use starshift::geometry::Mirror;
use starshift::{Engine, Heuristic, Options, Setting};

use crate::contract::{Case, ENGINES};
use crate::exhaustive::{crowded, holding};
use crate::planting::config;
use crate::space::{Dice, Motion, add};

/// Checks a case from anchors, and from the regions that the limits allow.
fn check(case: &Case, known: &[Motion]) {
    for setting in [Setting::Off, Setting::Eager] {
        let case =
            Case { options: Options::new().switch(Heuristic::AllowedRegions, setting), ..case.clone() };
        case.check(known);
        case.check_best(known);
    }
}

fn limit(most: f64) -> impl Strategy<Value = Option<f64>> {
    prop_oneof![1 => Just(None), 1 => Just(Some(0.0)), 4 => (0.0..most).prop_map(Some)]
}

proptest! {
    #![proptest_config(config(60))]

    #[test]
    fn shifts_by_every_engine(seed: u64, dimensions in 1..=2_usize, max_shift in limit(4.0), engine in 0..4_usize) {
        let case = Case { max_shift, engine: ENGINES[engine], epsilon: 0.3, ..crowded(seed, dimensions) };
        check(&case, &holding(&case));
    }

    #[test]
    fn turns_and_scales(seed: u64, dimensions in 1..=2_usize, max_shift in limit(4.0), max_angle in limit(3.5), kind in 0..3) {
        let (mirror, scales) = (if kind == 1 { Mirror::Only } else { Mirror::No }, (kind == 2).then_some((0.9, 1.2)));
        let rigid = dimensions > 1 || kind == 1;
        let case = Case { rigid, mirror, scales, max_shift, max_angle: max_angle.filter(|_| rigid), epsilon: 0.3, ..crowded(seed, dimensions) };
        let mut motions = if dimensions > 1 || !rigid { holding(&case) } else { Vec::new() };
        motions.truncate(400);
        check(&case, &motions);
    }
}

proptest! {
    #![proptest_config(config(8))]

    #[test]
    fn a_copy_in_space_is_found_just_within_the_limits(seed: u64, is_mirrored: bool) {
        let mut dice = Dice(seed);
        let pattern = dice.cloud(6, 3, 60.0);
        let centroid = Vec::from_iter((0..3).map(|axis| pattern.iter().map(|point| point[axis] / 6.0).sum::<f64>()));
        let turn = Motion::shift(&[0.0; 3]).turned((0, 2), 0.2999);
        let turn = if is_mirrored { Motion { rows: vec![turn.rows[0].clone(), vec![0.0, -1.0, 0.0], turn.rows[2].clone()], ..turn } } else { turn };
        let motion = turn.through(&centroid, &add(&centroid, &dice.offset(3, 4.999)));
        let scene = [motion.points(&pattern), dice.cloud(20, 3, 60.0)].concat();
        let mirror = if is_mirrored { Mirror::Only } else { Mirror::No };
        let case = Case { mirror, max_shift: Some(5.0), max_angle: Some(0.3), ..Case::rigid(&pattern, &scene, 0.5) };
        check(&case, &[motion]);
        assert_eq!(Case { max_angle: Some(0.2), ..case.clone() }.check(&[]), []);
        assert_eq!(Case { max_shift: Some(4.0), ..case }.check(&[]), []);
    }
}

#[test]
fn a_few_shared_points_are_proved_best_within_a_small_budget() {
    let mut dice = Dice(3);
    let (shared, motion) = (dice.cloud(20, 2, 100.0), Motion::shift(&[0.9, -0.6]).turned((0, 1), 4e-4));
    let pattern = [shared.clone(), dice.cloud(1480, 2, 100.0)].concat();
    let scene = [motion.points(&shared), dice.cloud(280, 2, 100.0)].concat();
    let case = Case {
        mismatches: 1485,
        max_shift: Some(2.0),
        max_angle: Some(0.0035),
        budget: 200_000_000,
        ..Case::rigid(&pattern, &scene, 0.06)
    };
    assert!(case.check_best(&[motion]).is_some());
    let refusal = Case { engine: Engine::Folded, ..case }.run(Options::new()).unwrap_err();
    assert!(refusal.to_string().contains("use the direct engine"), "{refusal}");
}
