//! Ordinary inputs end within a budget of counted work, and within the limit on memory.

use std::f64::consts::PI;

use starshift::{Error, Limit, Options};

use crate::contract::Case;
use crate::space::{Dice, Motion, add, distance};

/// The six central points of a cloud in space, with noise, one of them false. The tolerance is a `share` of the spacing.
fn six_among(dice: &mut Dice, count: usize, share: f64, scale: f64) -> (Case, Motion) {
    let mut scene = dice.cloud(count, 3, 100.0);
    scene.sort_by(|a, b| distance(a, &[50.0; 3]).total_cmp(&distance(b, &[50.0; 3])));
    let (tolerance, turn) =
        (share * 60.0 / (count as f64).cbrt(), dice.turn(Motion { scale, ..Motion::shift(&[0.0; 3]) }, PI));
    let mut pattern: Vec<_> =
        scene[..6].iter().map(|point| add(point, &dice.offset(3, tolerance / 4.0))).collect();
    pattern[0] = add(&[50.0; 3], &dice.offset(3, 3.0 * tolerance));
    let shrunken = Motion { scale: 1.0 / scale, ..Motion::shift(&[0.0; 3]) }.points(&pattern);
    let scene = Motion { scale: 1.0, ..turn.clone() }.points(&scene);
    (Case { mismatches: 1, budget: 300_000_000, ..Case::rigid(&shrunken, &scene, tolerance) }, turn)
}

#[test]
fn six_points_in_space() {
    for seed in 0..8 {
        let (case, known) = six_among(&mut Dice(seed), 170, 0.15, 1.3);
        Case { scales: Some((0.5, 2.0)), ..case }.check(&[known]);
        let (case, known) = six_among(&mut Dice(seed), 10, 0.5, 1.0);
        Case { one_to_one: true, ..case }.check(&[known]);
    }
}

/// Each choice of the missing points is a seed of its own, and their regions have to be joined.
#[test]
fn a_noisy_copy_that_may_miss_most_points() {
    let mut dice = Dice(4);
    let (pattern, turn) = (dice.cloud(20, 3, 1000.0), dice.turn(Motion::shift(&[0.0; 3]), PI));
    // With noise beyond the tolerance, many subsets just hold. The proof then outlasts the budget, but its rows are sound.
    for noise in [0.9, 1.3] {
        let copy: Vec<_> =
            pattern.iter().map(|point| add(&turn.point(point), &dice.offset(3, noise))).collect();
        let case = Case {
            mismatches: 14,
            budget: 1_000_000_000,
            may_stop: noise > 1.0,
            ..Case::rigid(&pattern, &copy, 1.0)
        };
        assert!(!case.check(std::slice::from_ref(&turn)).is_empty());
    }
}

#[test]
fn a_generous_tolerance_gets_a_good_row_early() {
    let mut dice = Dice(1);
    let cells = dice.cloud(700, 2, 512.0);
    let later: Vec<_> = cells[200..]
        .iter()
        .map(|cell| add(cell, &[4.0 * (cell[1] / 90.0).sin(), 4.0 * (cell[0] / 90.0).sin()]))
        .collect();
    let turn = Motion::shift(&[0.0; 2]).turned((0, 1), 2.0);
    let case = Case {
        may_stop: true,
        budget: 500_000_000,
        mismatches: 450,
        ..Case::rigid(&cells[..500], &turn.points(&later), 5.0)
    };
    assert!(case.check_best(&[]).unwrap().missing <= case.outcome(&turn).0);
}

#[test]
fn a_partial_view_is_searched_from_its_own_points() {
    let mut dice = Dice(2);
    let (model, turn) = (dice.cloud(900, 3, 300.0), dice.turn(Motion::shift(&[0.0; 3]), PI));
    let view: Vec<_> = model
        .iter()
        .filter(|point| point[2] > 200.0)
        .map(|point| add(&turn.point(point), &dice.offset(3, 0.3)))
        .collect();
    let case = Case { budget: 200_000_000, mismatches: 810, ..Case::rigid(&model, &view, 1.0) };
    assert!(case.check_best(&[turn]).unwrap().missing as usize <= 900 - view.len());
}

#[test]
fn a_proof_that_is_out_of_reach_names_mismatches_that_end() {
    let mut dice = Dice(3);
    let case = Case::rigid(&dice.cloud(600, 3, 300.0), &dice.cloud(600, 3, 300.0), 1.5);
    let case = Case { may_stop: true, budget: 2_500_000_000, ..case };
    let (answer, log) = case.logged(&case.query().best(None));
    let (left, quick) = (log.progress().work_left, log.progress().quick_mismatches.unwrap());
    assert!(!answer.complete && left > 10_000_000_000 && (100..540).contains(&quick), "{left} {quick}");
    Case { may_stop: false, budget: 10_000_000_000, ..case.clone() }.logged(&case.query().best(Some(quick)));
}

#[test]
fn seeds_and_fits_count_towards_the_memory_as_they_are_made() {
    let mut dice = Dice(4);
    let case =
        Case { mismatches: 2, ..Case::rigid(&dice.cloud(12, 2, 20.0), &dice.cloud(2000, 2, 60.0), 1.0) };
    // Each takes some hundred bytes, and they come by the hundred thousand within this work.
    let options = crate::log::Log::attach(Options::new().max_memory(8 << 20), 300_000_000).0;
    let Err(Error::LimitExceeded { limit: Limit::Memory, needed, .. }) = case.run(options) else {
        panic!("no refusal")
    };
    assert!(needed < 9 << 20, "{needed}");
}
