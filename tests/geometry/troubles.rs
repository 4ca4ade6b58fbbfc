//! Inputs that trouble matchers, each with the number of rows that a person would expect.

use std::f64::consts::PI;

use starshift::geometry::Mirror;

use crate::contract::Case;
use crate::space::{Dice, Motion, Point, add, distance, lattice};

fn turn(angle: f64) -> Motion {
    Motion::shift(&[40.0, -7.0]).turned((0, 1), angle)
}

#[test]
fn regular_grids() {
    let (pattern, scene) = (lattice(&[3, 4], 50.0), lattice(&[6, 7], 50.0));
    assert_eq!(Case::shifted(&pattern, &scene, 1.0).check(&[]).len(), 4 * 4);
    let case = Case::rigid(&pattern, &turn(0.5).points(&scene), 1.0);
    assert_eq!(case.check(&[turn(0.5)]).len(), 4 * 4 + 3 * 5);
    let rows = Case { mirror: Mirror::Allow, ..case }.check(&[]);
    assert!(rows.len() == 31 && rows.iter().all(|row| !row.mirrored));
    assert_eq!(
        Case::rigid(&lattice(&[2, 2, 2], 9.0), &lattice(&[3, 3, 4], 9.0), 0.5).check(&[]).len(),
        2 * 2 * 3
    );
}

#[test]
fn a_small_field_within_a_wide_one() {
    let wide = Dice(1).cloud(1500, 2, 1000.0);
    let small: Vec<_> = wide.iter().filter(|star| distance(star, &[300.0, 600.0]) < 60.0).cloned().collect();
    let rows = Case::rigid(&small, &turn(2.0).points(&wide), 0.1).check(&[turn(2.0)]);
    assert!(rows.len() == 1 && (rows[0].angle().unwrap() - 2.0).abs() < 1e-9);

    let wide = Dice(2).cloud(120, 2, 1000.0);
    let small: Vec<_> = wide.iter().filter(|star| distance(star, &[300.0, 600.0]) < 180.0).cloned().collect();
    let mismatches = (wide.len() - small.len()) as u128;
    assert_eq!(
        Case { mismatches, ..Case::rigid(&wide, &turn(2.0).points(&small), 0.1) }.check(&[turn(2.0)]).len(),
        1
    );
}

#[test]
fn mirrored_fields() {
    for dimensions in 1..=4 {
        let mut dice = Dice(3);
        let (sky, plain) =
            (dice.cloud(40, dimensions, 100.0), dice.turn(Motion::shift(&vec![9.0; dimensions]), PI));
        for (motion, expected) in [(plain.clone(), [1, 1, 0]), (plain.flipped(), [0, 1, 1])] {
            let case = Case::rigid(&sky[..8], &motion.points(&sky), 0.01);
            let counts = [Mirror::No, Mirror::Allow, Mirror::Only]
                .map(|mirror| Case { mirror, ..case.clone() }.check(&[]).len());
            assert_eq!(counts, expected);
        }
    }
}

#[test]
fn patterns_of_one_to_four_points() {
    let scene = Dice(4).cloud(12, 2, 1000.0);
    for (count, expected) in [(1, 12), (2, 1), (3, 1), (4, 1)] {
        let rows = Case::rigid(&scene[..count], &turn(1.0).points(&scene), 0.001).check(&[turn(1.0)]);
        assert_eq!((rows.len(), rows[0].undetermined), (expected, count == 1));
        let rows =
            Case::shifted(&scene[..count], &scene, 0.001).check(&[turn(0.0).through(&scene[0], &scene[0])]);
        assert_eq!((rows.len(), rows[0].undetermined), (expected, false));
    }
}

#[test]
fn collinear_and_planar_patterns_in_space() {
    let mut dice = Dice(5);
    let (tilt, motion) = (dice.turn(Motion::shift(&[0.0; 3]), PI), dice.turn(Motion::shift(&[7.0; 3]), PI));
    let plane: Vec<_> =
        dice.cloud(11, 2, 100.0).iter().map(|point| tilt.point(&[point[0], point[1], 0.0])).collect();
    let line: Vec<_> = [0.0, 11.0, 37.0, 80.0].iter().map(|&along| tilt.point(&[along, 0.0, 0.0])).collect();
    for (pattern, undetermined) in
        [(&plane[..], false), (&line, true), (&line[..2], true), (&line[..1], true)]
    {
        for (mirror, tolerance) in [(Mirror::No, 0.1), (Mirror::Allow, 0.1), (Mirror::No, 1e-8)] {
            let rows = Case { mirror, ..Case::rigid(pattern, &motion.points(pattern), tolerance) }
                .check(std::slice::from_ref(&motion));
            assert_eq!((rows.len(), rows[0].undetermined, rows[0].mirrored), (1, undetermined, false));
        }
    }
}

#[test]
fn the_rotation_is_open_when_the_points_that_fix_it_are_missing() {
    let line = lattice(&[4, 1, 1], 10.0);
    let pattern = [&line[..], &[vec![3.0, 25.0, 0.0]]].concat();
    let rows = Case { mismatches: 1, ..Case::rigid(&pattern, &line, 0.1) }.check(&[Motion::shift(&[0.0; 3])]);
    assert_eq!((rows.len(), rows[0].undetermined, rows[0].pairs[4]), (1, true, None));
}

#[test]
fn two_scene_points_within_one_tolerance() {
    let pattern = Dice(6).cloud(30, 2, 500.0);
    for apart in [0.01, 0.3, 0.8] {
        let twins = Motion::shift(&[apart, 0.0]).points(&pattern);
        let scene = [&twins[..15], &pattern, &twins[15..]].concat();
        for case in
            [Case::shifted(&pattern, &scene, 1.0), Case::rigid(&turn(1.0).points(&pattern), &scene, 1.0)]
        {
            let rows = case.check(&[]);
            assert!(rows.len() == 1 && rows[0].rms < 1e-9, "{rows:?}");
        }
    }
}

#[test]
fn two_pattern_points_may_share_a_partner() {
    let rows = Case::shifted(&[vec![0.0], vec![2.0]], &[vec![10.0]], 1.0).check(&[Motion::shift(&[9.0])]);
    assert_eq!(rows[0].pairs, [Some(0), Some(0)]);
}

#[test]
fn fixed_points_that_outnumber_the_moved_ones() {
    let pattern = Dice(7).cloud(28, 2, 2000.0);
    let (still, moved) = (Motion::shift(&[0.0; 2]), Motion::shift(&[33.0; 2]));
    let scene = [&pattern[..20], &moved.points(&pattern[20..])].concat();
    for rigid in [false, true] {
        let rows = Case { rigid, mismatches: 20, ..Case::shifted(&pattern, &scene, 0.5) }
            .check(&[still.clone(), moved.clone()]);
        assert_eq!(rows.iter().map(|row| row.missing).collect::<Vec<_>>(), [8, 20]);
    }
}

#[test]
fn coordinates_near_five_million() {
    let pattern = Motion::shift(&[5e6; 2]).points(&Dice(8).cloud(200, 2, 300.0));
    let rows = Case::rigid(&pattern[..9], &turn(1.0).points(&pattern), 0.001).check(&[turn(1.0)]);
    assert!(rows.len() == 1 && rows[0].max_residual < 1e-7);
}

#[test]
fn very_small_and_very_large_units() {
    for unit in [1e-90, 1e90] {
        let scene = Dice(9).cloud(20, 3, 100.0 * unit);
        let motion = Dice(9).turn(Motion::shift(&[unit; 3]), PI);
        assert_eq!(Case::rigid(&scene[..6], &motion.points(&scene), 0.1 * unit).check(&[motion]).len(), 1);
    }
}

#[test]
fn a_true_match_that_least_squares_puts_outside_the_tolerance() {
    for dimensions in 2..=4 {
        let pattern = Dice(10).cloud(12, dimensions, 1000.0);
        let pulled = |error: f64| -> Vec<Point> {
            let pull = |row| {
                (0..dimensions)
                    .map(|axis| {
                        if axis > 0 {
                            0.0
                        } else if row == 0 {
                            error
                        } else {
                            -error
                        }
                    })
                    .collect::<Point>()
            };
            pattern.iter().enumerate().map(|(row, point)| add(point, &pull(row))).collect()
        };
        for rigid in [false, true] {
            let case = Case { rigid, ..Case::shifted(&pattern, &pulled(1.0), 1.0) };
            assert_eq!(case.check(&[Motion::shift(&vec![0.0; dimensions])]).len(), 1);
        }
        assert_eq!(Case::shifted(&pattern, &pulled(1.11), 1.0).check(&[]), []);
    }
}

#[test]
fn a_nearly_symmetric_pattern_is_shown_by_its_best_turn() {
    let pattern = [vec![0.0, 0.0], vec![50.0, 0.0], vec![50.0, 50.0], vec![0.4, 50.3]];
    for angle in [0.3, 1.9, -2.8, -1.2] {
        let rows = Case::rigid(&pattern, &turn(angle).points(&pattern), 1.0).check(&[]);
        assert!(rows.len() == 1 && (rows[0].angle().unwrap() - angle).abs() < 1e-9, "{rows:?}");
    }
}

#[test]
fn tolerances_above_the_spacing() {
    let scene = Dice(11).cloud(150, 2, 6.0);
    let known = [Motion::shift(&[0.0; 2]), Motion::shift(&[0.3, -0.2])];
    for (tolerance, rigid) in [(1.0, false), (1.0, true), (1e3, false), (1e3, true)] {
        let rows = Case { rigid, ..Case::shifted(&scene[..5], &scene, tolerance) }.check(&known);
        assert!(rows[0].rms < 1e-9, "the exact copy comes first: {:?}", rows[0]);
    }
}

#[test]
fn mismatches_just_below_the_total_weight() {
    for (dimensions, rigid) in [(1, false), (2, false), (2, true), (3, true)] {
        let scene = Dice(12).cloud(9, dimensions, 1000.0);
        let still = Motion::shift(&vec![0.0; dimensions]);
        let known: Vec<_> = scene.iter().map(|star| still.clone().through(&scene[2], star)).collect();
        let rows = Case { rigid, mismatches: 4, ..Case::shifted(&scene[..5], &scene, 0.1) }.check(&known);
        assert_eq!(rows[0].missing, 0);
    }
}

#[test]
fn repeated_rows_count_once_and_their_weights_add_up() {
    let pattern = [vec![0.0, 0.0], vec![9.0, 0.0], vec![-0.0, 0.0], vec![0.0, 5.0]];
    let scene = [vec![19.0, 0.0], vec![10.0, 5.0], vec![19.0, 0.0]];
    let case = Case { mismatches: 1, ..Case::shifted(&pattern, &scene, 0.1) };
    assert_eq!(case.check(&[])[0].pairs, [None, Some(0), None, Some(1)]);
    let heavy = Case { weights: Some(vec![u64::MAX; 4]), mismatches: 2 * u128::from(u64::MAX), ..case };
    for engine in crate::contract::ENGINES {
        assert_eq!(
            Case { engine, ..heavy.clone() }.check(&[Motion::shift(&[10.0, 0.0])])[0].missing,
            heavy.mismatches
        );
        assert_eq!(Case { engine, mismatches: heavy.mismatches - 1, ..heavy.clone() }.check(&[]), []);
    }
}

#[test]
fn many_dimensions() {
    let mut dice = Dice(13);
    let pattern = dice.cloud(30, 24, 100.0);
    let motion = Motion::shift(&[3.0; 24]);
    let scene: Vec<_> =
        motion.points(&pattern).iter().map(|point| add(point, &dice.offset(24, 1.0))).collect();
    assert_eq!(
        Case { mismatches: 2, ..Case::shifted(&pattern[..10], &scene, 1.0) }.check(&[motion]).len(),
        1
    );
    let (pattern, motion) = (dice.cloud(30, 8, 100.0), dice.turn(Motion::shift(&[3.0; 8]), PI));
    assert_eq!(Case::rigid(&pattern[..12], &motion.points(&pattern), 0.1).check(&[motion]).len(), 1);
}

#[test]
fn angles_in_space() {
    let pattern = Dice(14).cloud(6, 3, 100.0);
    let turn = Motion::shift(&[0.0; 3]).turned((1, 2), -2.5);
    for motion in [turn.clone(), turn.flipped()] {
        let rows = Case { mirror: Mirror::Allow, ..Case::rigid(&pattern, &motion.points(&pattern), 0.1) }
            .check(&[motion]);
        assert!((rows[0].angle().unwrap() - 2.5).abs() < 1e-9);
    }
}

#[test]
fn too_few_points_to_fix_a_rotation_still_fit_exactly() {
    let mut dice = Dice(15);
    for round in 0..4000 {
        let (dimensions, count) = (3 + round % 4, 2 + round / 4 % 2);
        let pattern = dice.cloud(count, dimensions, 1e4);
        let scene = dice.turn(Motion::shift(&vec![1.0; dimensions]), PI).points(&pattern);
        let mirror = if round % 3 == 0 { Mirror::Only } else { Mirror::No };
        let rows = Case { mirror, ..Case::rigid(&pattern, &scene, 1e-3) }.check(&[]);
        assert!(rows.len() == 1 && rows[0].rms < 1e-6, "round {round}: {rows:?}");
        assert_eq!(rows[0].undetermined, count < dimensions);
    }
}
