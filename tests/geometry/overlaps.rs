//! Lists that share few of their points, which the search meets with a filter.

use std::f64::consts::PI;

use starshift::{Heuristic, Options, Setting};

use crate::contract::Case;
use crate::space::{Dice, Motion, add};

/// Two lists of `count` points. A clean copy of `shared` neighbours hides a copy of one point more, which is spread
/// over the whole pattern and barely within reach.
fn hidden(
    seed: u64,
    (count, shared): (usize, usize),
    dimensions: usize,
    scales: Option<(f64, f64)>,
) -> (Case, [Motion; 2]) {
    let (mut dice, width) = (Dice(seed), if dimensions == 2 { 1500.0 } else { 400.0 });
    let mut pattern = dice.cloud(count, dimensions, width);
    pattern.sort_by(|a, b| a[0].total_cmp(&b[0]));
    let motions = [0, 1].map(|_| {
        let scale = scales.map_or(1.0, |(least, most)| least + (most - least) * dice.unit());
        let turned = dice.turn(Motion { scale, ..Motion::shift(&vec![0.0; dimensions]) }, PI);
        turned.through(&vec![width / 2.0; dimensions], &vec![width / 2.0; dimensions])
    });
    let mut scene = motions[0].points(&pattern[..shared]);
    for number in 0..=shared {
        let point = motions[1].point(&pattern[number * count / (shared + 1)]);
        scene.push(add(&point, &dice.offset(dimensions, 0.999)));
    }
    scene.extend(dice.cloud(count.saturating_sub(scene.len()), dimensions, width));
    (Case { scales, mismatches: (count - shared) as u128, ..Case::rigid(&pattern, &scene, 1.0) }, motions)
}

fn check((case, motions): (Case, [Motion; 2])) {
    let alone = Case { options: Options::new().switch(Heuristic::Bounds, Setting::Off), ..case.clone() };
    alone.logged(&alone.query()).1.assert_saw("behind a filter");
    alone.check(&motions);
    case.check_best(&motions).unwrap();
}

#[test]
fn in_the_plane() {
    (0..4).for_each(|seed| check(hidden(seed, (300, 60), 2, None)));
}

#[test]
fn in_the_plane_with_a_scale() {
    (0..2).for_each(|seed| check(hidden(seed, (240, 72), 2, Some((0.7, 1.4)))));
}

#[test]
fn in_space() {
    (0..2).for_each(|seed| check(hidden(seed, (300, 130), 3, None)));
}

#[test]
fn unrelated_lists_have_no_best_placement_and_chance_explains_their_pairs() {
    let mut dice = Dice(1);
    let case =
        Case { mismatches: 59, ..Case::rigid(&dice.cloud(60, 2, 300.0), &dice.cloud(60, 2, 300.0), 1.0) };
    let none = case.answer(&case.query().best(Some(50)), Options::new()).unwrap();
    assert_eq!((none.placements.len(), none.least_missing, none.complete), (0, 51, true));
    let pairs = 60 - case.check_best(&[]).unwrap().missing as usize;
    assert!(none.chance.unwrap().abs_diff(pairs) <= 2, "{:?} against {pairs}", none.chance);
}

#[test]
fn the_best_row_does_not_depend_on_the_threads() {
    let (case, _) = hidden(9, (300, 60), 2, None);
    let on = |threads| {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
        pool.install(|| case.answer(&case.query().best(None), Options::new()).unwrap())
    };
    assert_eq!(on(1), on(3));
}
