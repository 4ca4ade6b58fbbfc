//! Lattices with noise, on which the search for anchors alone is quadratic. The tolerance is 1, and the spacing 10.

use starshift::geometry::Query;
use starshift::{Heuristic, Options, Setting};

use crate::contract::Case;
use crate::space::{Dice, Motion, Point, add, distance, gap, lattice};

/// The points, each up to a quarter of the tolerance off, without a share of them.
pub fn noisy(dice: &mut Dice, points: &[Point], lost: f64) -> Vec<Point> {
    let measure = |point: &Point| {
        let length = dice.unit() / 4.0;
        Some(add(point, &dice.offset(point.len(), length))).filter(|_| dice.unit() >= lost)
    };
    points.iter().filter_map(measure).collect()
}

/// A turned square of half the side in a whole one.
fn squares(side: usize, lost: f64) -> Case {
    let (mut dice, turn) = (Dice(3), Motion::shift(&[0.0; 2]).turned((0, 1), 0.3));
    let [part, whole] = [(side / 2, 0.0), (side, lost)]
        .map(|(side, lost)| noisy(&mut dice, &turn.points(&lattice(&[side; 2], 10.0)), lost));
    Case::shifted(&part, &whole, 1.0)
}

/// A part of a crystal with 3% of vacancies, which alone tell where it belongs, and the whole crystal.
fn crop(sides: &[usize]) -> Case {
    let mut dice = Dice(4);
    let atoms: Vec<_> = lattice(sides, 10.0).into_iter().filter(|_| dice.unit() > 0.03).collect();
    let is_inside = |atom: &&Point| {
        atom.iter().zip(sides).all(|(&value, &side)| (0.2..0.7).contains(&(value / 10.0 / side as f64)))
    };
    let part: Vec<_> = atoms.iter().filter(is_inside).cloned().collect();
    let case = Case::shifted(&noisy(&mut dice, &part, 0.0), &noisy(&mut dice, &atoms, 0.005), 1.0);
    Case { mismatches: case.pattern.len() as u128 * 9 / 10, ..case }
}

#[test]
fn every_shift_takes_near_linear_work() {
    for (lost, own) in [(0.0, Setting::On), (0.02, Setting::On), (0.02, Setting::Off)] {
        let work = [100, 200].map(|side| {
            let case =
                Case { options: Options::new().switch(Heuristic::OwnLattice, own), ..squares(side, lost) };
            let case =
                Case { mismatches: if lost > 0.0 { side as u128 * side as u128 / 100 } else { 0 }, ..case };
            let (shifts, log) = case.shifts();
            let turn = Motion::shift(&[0.0; 2]).turned((0, 1), 0.3);
            for shift in turn.points(&lattice(&[side / 2 + 1; 2], 10.0)).iter().step_by(37) {
                assert!(gap(shift, &shifts) < 1.0, "{shift:?} is lacking");
            }
            assert!(lost > 0.0 || shifts.len() == (side / 2 + 1).pow(2));
            if side == 200 {
                log.assert_saw(if own == Setting::On {
                    "proved on their own lattice"
                } else {
                    "proved on a cubic lattice"
                });
            }
            log.progress().work
        });
        assert!(work[1] < 7 * work[0], "{work:?}");
    }
}

#[test]
fn rows_and_shifts_of_a_lattice_keep_the_contract() {
    for (lost, mismatches) in [(0.0, 0), (0.03, 3), (0.03, 60)] {
        let case = Case { mismatches, ..squares(20, lost) };
        let turn = Motion::shift(&[0.0; 2]).turned((0, 1), 0.3);
        let steps = Motion::shift(&[-60.0; 2]).points(&lattice(&[23; 2], 10.0));
        let mut known: Vec<_> = turn.points(&steps).iter().map(|shift| Motion::shift(shift)).collect();
        known.retain(|motion| case.matched(motion).is_some());
        case.logged(&case.query()).1.assert_saw("bounds:");
        assert!(known.len() > 40 && case.check_shifts(&known).len() == known.len());
        case.check(&known);
    }
}

#[test]
fn the_best_placement_is_told_by_its_vacancies() {
    for (sides, angle) in
        [(&[4000][..], None), (&[80, 80], None), (&[20, 20, 20], None), (&[70, 70], Some(2.0))]
    {
        let (case, still) = (crop(sides), Motion::shift(&vec![0.0; sides.len()]));
        let turn = angle.map_or(still.clone(), |angle| still.clone().turned((0, 1), angle));
        let turned = Case {
            pattern: turn.points(&case.pattern),
            rigid: angle.is_some(),
            budget: 500_000_000,
            ..case.clone()
        };
        let (answer, log) = turned.logged(&turned.query().best(None));
        log.assert_saw("bounds:");
        let (row, true_missing) = (&answer.placements[0], case.outcome(&still).0);
        assert!(row.missing <= true_missing && answer.least_missing == row.missing);
        assert!(distance(&turned.measure(row)[0], &case.pattern[0]) < 1.0);
        assert!(answer.chance.unwrap() * 100 > 95 * case.pattern.len(), "{:?}", answer.chance);
    }
}

#[test]
fn the_bounds_do_not_depend_on_the_threads() {
    let (best, all) = (Case { rigid: true, ..crop(&[40, 40]) }, Case { mismatches: 20, ..squares(40, 0.02) });
    let on = |threads| {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
        pool.install(|| (best.logged(&best.query().best(None)).0, all.logged(&all.query()).0, all.shifts().0))
    };
    assert!(on(1) == on(3));
}

#[test]
fn shifts_alone_are_refused_for_other_motions() {
    let (pattern, scene) = squares(2, 0.0).prepared().unwrap();
    let query = Query::new(1.0);
    for query in [
        query.clone().rigid(true),
        query.clone().scale(1.0, 2.0),
        query.clone().best(None),
        query.cover(true),
    ] {
        assert!(
            scene
                .find_shifts(&pattern, &query, &Options::new())
                .unwrap_err()
                .to_string()
                .contains("shifts alone")
        );
    }
}

/// One scene point is just out of reach of the pattern's, or just within, under the shifts that put a point on it.
#[test]
fn no_shift_is_proved_sound_that_misses_by_a_little() {
    for (own, off_by) in [Setting::On, Setting::Off]
        .into_iter()
        .flat_map(|own| [0.7, 1.05, 1.2, 1.5].map(|off_by| (own, off_by)))
    {
        let mut case = squares(16, 0.0);
        case.scene[5 * 16 + 3][0] += off_by;
        case.options = Options::new()
            .switch(Heuristic::Bounds, Setting::Eager)
            .switch(Heuristic::Soundness, Setting::Eager)
            .switch(Heuristic::OwnLattice, own);
        case.shifts().1.assert_saw("soundness:");
        assert!(case.check_shifts(&[]).len() >= 81 - 24);
    }
}
