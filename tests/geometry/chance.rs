//! The figure for chance, against the best row of inputs that have nothing in common.

use starshift::geometry::{Answer, Warning};

use crate::contract::Case;
use crate::measured::noisy;
use crate::space::{Dice, Motion, Point, add, lattice};

fn best(case: &Case) -> Answer {
    case.logged(&case.query().best(Some(case.pattern.len() as u128 - 1))).0
}

/// The median over five draws of the figure's ratio to the pairs of the best row.
fn ratio(draw: impl Fn(&mut Dice) -> Case) -> f64 {
    let ratio = |seed| {
        let answer = best(&draw(&mut Dice(seed)));
        answer.chance.unwrap() as f64 / answer.placements[0].pairs.iter().flatten().count() as f64
    };
    let mut ratios: Vec<_> = (0..5).map(ratio).collect();
    ratios.sort_by(f64::total_cmp);
    ratios[2]
}

fn filled(dice: &mut Dice, sides: &[usize], share: f64) -> Vec<Point> {
    noisy(dice, &lattice(sides, 10.0), 1.0 - share)
}

#[test]
fn unrelated_inputs_pair_about_what_chance_says() {
    let sheared = Motion { rows: vec![vec![1.0, 0.3], vec![0.0, 0.8]], ..Motion::shift(&[0.0; 2]) };
    let ratios = [
        ratio(|dice| Case::shifted(&filled(dice, &[20, 20], 0.5), &filled(dice, &[50, 50], 0.5), 1.0)),
        ratio(|dice| Case::shifted(&filled(dice, &[24, 24], 0.25), &filled(dice, &[50, 50], 0.25), 1.0)),
        ratio(|dice| Case::shifted(&filled(dice, &[7; 3], 0.5), &filled(dice, &[14; 3], 0.5), 1.0)),
        ratio(|dice| {
            Case::rigid(
                &sheared.points(&filled(dice, &[12, 12], 0.5)),
                &sheared.points(&filled(dice, &[24, 24], 0.5)),
                1.0,
            )
        }),
        ratio(|dice| {
            let clump: Vec<_> = dice.cloud(15, 2, 7.0).iter().map(|point| add(point, &[150.0; 2])).collect();
            Case::rigid(&[dice.cloud(45, 2, 300.0), clump].concat(), &dice.cloud(60, 2, 1000.0), 6.0)
        }),
        ratio(|dice| Case::shifted(&dice.cloud(200, 2, 300.0), &dice.cloud(400, 2, 400.0), 3.0)),
    ];
    assert!(ratios.iter().all(|ratio| (0.8..=1.25).contains(ratio)), "{ratios:?}");
}

#[test]
fn true_copies_are_not_taken_for_chance() {
    let pattern = Dice(1).cloud(12, 2, 500.0);
    let copies = [0.0, 1.0, 2.0]
        .map(|angle| Motion::shift(&[900.0 * angle, 0.0]).turned((0, 1), angle).points(&pattern));
    let answer = best(&Case::rigid(&pattern, &copies.concat(), 1.0));
    assert!(
        answer.placements[0].missing == 0 && answer.chance.unwrap() <= 4 && answer.warnings.is_empty(),
        "{answer:?}"
    );
}

#[test]
fn a_pattern_that_shrinks_onto_one_point_is_chance_and_is_warned_of() {
    let mut dice = Dice(1);
    let case = Case {
        scales: Some((0.001, 1.0)),
        ..Case::rigid(&dice.cloud(20, 2, 100.0), &dice.cloud(50, 2, 300.0), 1.0)
    };
    let answer = best(&case);
    assert_eq!((answer.placements[0].missing, answer.chance), (0, Some(20)));
    assert!(matches!(answer.warnings[..], [Warning::SharedPartners { pairs: 20, partners: 1, .. }]));
}
