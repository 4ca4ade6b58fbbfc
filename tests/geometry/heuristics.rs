//! The contract with each heuristic off, and with each one eager, so that tiny inputs reach it.

use std::sync::LazyLock;

use proptest::prelude::*;
use starshift::field::{SmallPrime, TestField};
use starshift::geometry::Mirror;
use starshift::{Family, Heuristic, Options, Setting};

use crate::contract::Case;
use crate::exhaustive::{crowded, holding};
use crate::measured::noisy;
use crate::planting::{Recipe, config, recipes, with_options};
use crate::space::{Dice, Motion, lattice};

/// Small inputs of every kind, each with motions that hold.
static CASES: LazyLock<Vec<(Case, Vec<Motion>)>> = LazyLock::new(|| {
    let mut cases = Vec::new();
    for seed in 0..3 {
        let turning = Case { rigid: true, epsilon: 0.3, ..crowded(seed, 2) };
        let scaling = Case { scales: Some((0.7, 1.4)), ..crowded(seed, 1) };
        cases.extend(
            [crowded(seed, 1), crowded(seed, 2), turning, scaling]
                .map(|case| (holding(&case), case))
                .map(|(a, b)| (b, a)),
        );
    }
    let shapes = [(1, 12, 60.0), (2, 6, 25.0), (2, 16, 60.0), (2, 30, 300.0), (3, 7, 200.0), (3, 24, 400.0)];
    for (seed, (dimensions, points, width)) in (0..12).zip(shapes.into_iter().cycle()) {
        let recipe = Recipe {
            seed,
            dimensions,
            points,
            width,
            flat: 0,
            lost: if seed % 4 == 1 { 0.0 } else { 0.25 },
            clutter: points,
            weighted: seed % 5 == 4,
            mirror: if seed % 3 == 2 { Mirror::Allow } else { Mirror::No },
            scales: (seed == 8).then_some((0.9, 1.2)),
            labelled: seed % 7 == 3,
            one_to_one: seed == 7 || seed == 10,
        };
        cases.extend([false, true].map(|rigid| recipe.plant(rigid, 1)));
    }
    // A lattice with vacancies, one with close twins, and a pattern that is larger than its scene.
    let mut dice = Dice(1);
    let (part, whole) =
        (noisy(&mut dice, &lattice(&[5, 5], 10.0), 0.0), noisy(&mut dice, &lattice(&[8, 8], 10.0), 0.05));
    let twins = [whole.clone(), Motion::shift(&[0.4, 0.0]).points(&whole)].concat();
    for case in [Case::shifted(&part, &whole, 1.0), Case::shifted(&part, &twins, 1.0)] {
        cases.push((Case { mismatches: 2, ..case }, Vec::new()));
    }
    let wide = dice.cloud(24, 2, 200.0);
    cases.push((
        Case { mismatches: 14, ..Case::rigid(&wide, &wide[..10], 1.0) },
        vec![Motion::shift(&[0.0; 2])],
    ));
    cases
});

fn with(heuristics: &[Heuristic], setting: Setting, options: Options) -> Options {
    heuristics.iter().fold(options, |options, &heuristic| options.switch(heuristic, setting))
}

/// Checks the contract on every case, and returns the counted work of each search.
fn check_all(options: &Options) -> Vec<u64> {
    let mut work = Vec::new();
    for (case, known) in CASES.iter() {
        let case = Case { options: options.clone(), ..case.clone() };
        case.check(known);
        case.check_best(known);
        work.extend(
            [case.query(), case.query().best(Some(case.mismatches))]
                .map(|query| case.logged(&query).1.progress().work),
        );
        work.extend((!case.rigid && case.scales.is_none()).then(|| case.shifts().1.progress().work));
    }
    work
}

#[test]
fn each_can_be_off_and_is_reached_when_it_is_eager() {
    let mut unreached = Vec::new();
    // `limits.rs` forces the one heuristic that needs limits on the pose.
    for &heuristic in Heuristic::ALL.iter().filter(|&&heuristic| heuristic != Heuristic::AllowedRegions) {
        // Some lie within another.
        let outer = match heuristic {
            Heuristic::Sectors => &[Heuristic::Filter][..],
            Heuristic::WideBalls => &[Heuristic::Balls],
            Heuristic::Soundness | Heuristic::Zone => &[Heuristic::Bounds],
            Heuristic::OwnLattice => &[Heuristic::Bounds, Heuristic::Soundness],
            _ => &[],
        };
        let options = with(outer, Setting::Eager, Options::new());
        let [off, eager] = [Setting::Off, Setting::Eager]
            .map(|setting| check_all(&options.clone().switch(heuristic, setting)));
        unreached.extend((off == eager).then_some(heuristic));
    }
    assert_eq!(unreached, []);
}

#[test]
fn all_can_be_off_or_eager_together() {
    let all_but_bounds =
        Vec::from_iter(Heuristic::ALL.iter().copied().filter(|&heuristic| heuristic != Heuristic::Bounds));
    check_all(&with(Heuristic::ALL, Setting::Off, Options::new()));
    check_all(&with(Heuristic::ALL, Setting::Eager, Options::new()));
    check_all(&with(&all_but_bounds, Setting::Eager, Options::new()));
}

fn by_bounds(case: Case) -> Case {
    Case {
        options: with(&[Heuristic::Bounds, Heuristic::Soundness], Setting::Eager, case.options.clone()),
        ..case
    }
}

fn check_bounds(case: Case, known: &[Motion]) {
    let case = by_bounds(case);
    case.logged(&case.query()).1.assert_saw("bounds:");
    case.check(known);
    case.check_best(known);
}

proptest! {
    #![proptest_config(config(48))]

    #[test]
    fn bounds_keep_every_extreme_placement(seed: u64, dimensions in 1..=2_usize, rigid: bool) {
        let case = Case { rigid: rigid && dimensions == 2, ..crowded(seed, dimensions) };
        check_bounds(case.clone(), &holding(&case));
    }

    /// The residuals are as long as the tolerance.
    #[test]
    fn bounds_keep_planted_shifts(recipe in with_options(recipes(1..=3, 1..=40, &[6.0, 25.0, 300.0], 0.6))) {
        let (case, known) = Recipe { scales: None, ..recipe }.plant(false, 2);
        check_bounds(case, &known);
    }

    #[test]
    fn bounds_keep_planted_motions(recipe in with_options(recipes(1..=2, 3..=24, &[25.0, 60.0, 300.0], 0.4))) {
        let (case, known) = Recipe { scales: None, ..recipe }.plant(true, 1);
        check_bounds(case, &known);
    }
}

#[test]
fn bounds_run_over_the_chosen_family() {
    let (case, known) = &CASES[CASES.len() - 3];
    let small = Family::new("small").with::<TestField>().with::<SmallPrime<65_537>>();
    for family in [Family::ntt(), Family::ark(), Family::cheng(), small] {
        let name = format!("over {} [", family.name());
        let case = Case {
            options: Options::new().family(family),
            pattern: case.pattern[..6].to_vec(),
            scene: case.scene[..16].to_vec(),
            ..case.clone()
        };
        check_bounds(case.clone(), known);
        by_bounds(case).shifts().1.assert_saw(&name);
    }
}

#[test]
fn bounds_take_huge_weights_many_labels_and_far_strays() {
    let mut dice = Dice(2);
    let mut pattern = dice.cloud(30, 2, 100.0);
    let (still, mut scene) = (Motion::shift(&[0.0; 2]), [&pattern[2..], &[vec![-3e6, 1e6]]].concat());
    pattern.push(vec![5e5, 5e5]);
    scene.push(vec![5e5, 5e5]);
    let names: Vec<_> = "a b c d e f g h i j k".split(' ').cycle().take(31).collect();
    let weights: Vec<_> = (0..31).map(|row| if row % 2 == 0 { u64::MAX - row } else { 1 + row }).collect();
    let mismatches = u128::from(weights[0]) + u128::from(weights[1]);
    let labels = Some([names.clone(), [&names[2..30], &["a", names[30]]].concat()]);
    let case = Case { labels, weights: Some(weights), mismatches, ..Case::shifted(&pattern, &scene, 1.0) };
    let options = Options::new().switch(Heuristic::Bounds, Setting::Eager);
    check_bounds(Case { options, ..case.clone() }, &[still]);
    assert_eq!(by_bounds(Case { mismatches: mismatches - 1, ..case }).check(&[]), []);
}
