//! Exact matching with labels, and its best placements, against a brute force.

use std::collections::{BTreeMap, BTreeSet};

use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::select;
use proptest::test_runner::RngSeed;
use starshift::pairs::SceneRows;
use starshift::{Engine, Family, Labels, Match, Options, Pattern, Scene};

type Point = ([i64; 2], [&'static str; 2]);

fn points(
    labels: &[&'static str],
    counts: std::ops::Range<usize>,
) -> impl Strategy<Value = Vec<Point>> + use<> {
    vec(([-3..3_i64, -2..2_i64], [select(labels.to_vec()), select(vec!["a", "a", "a", "b"])]), counts)
}

fn split(points: &[Point]) -> (Vec<i64>, Labels) {
    (
        points.iter().flat_map(|point| point.0).collect(),
        Labels::new(points.iter().flat_map(|point| point.1), 2).unwrap(),
    )
}

/// The first row of the scene that `point` lands on and agrees with.
fn partner((position, labels): &Point, shift: [i64; 2], scene: &[Point]) -> Option<usize> {
    let agrees = |own: &str, other| own == "*" || own.split('|').any(|choice| choice == other);
    scene.iter().position(|other| {
        (0..2).all(|at| position[at] + shift[at] == other.0[at] && agrees(labels[at], other.1[at]))
    })
}

/// The missing weight of each shift under which any point lands.
fn brute_force(pattern: &[(Point, u64)], scene: &[Point]) -> BTreeMap<[i64; 2], u128> {
    let shifts = (-6..6).flat_map(|x| (-4..4).map(move |y| [x, y]));
    let missing = |shift| {
        pattern
            .iter()
            .filter(|(point, _)| partner(point, shift, scene).is_none())
            .map(|point| u128::from(point.1))
            .sum()
    };
    shifts.map(|shift| (shift, missing(shift))).collect()
}

fn listed(found: starshift::Result<Vec<Match>>) -> Vec<([i64; 2], u128)> {
    found.unwrap().iter().map(|found| ([0, 1].map(|axis| found.shift[axis] as i64), found.missing)).collect()
}

fn all_options() -> impl Iterator<Item = Options> {
    let engines = [Engine::Auto, Engine::Direct, Engine::Folded, Engine::Scaling];
    let families =
        [Family::ark(), Family::cheng()].map(|family| Options::new().engine(Engine::Folded).family(family));
    engines.into_iter().map(|engine| Options::new().engine(engine)).chain(families)
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 24, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn labels_and_best_agree_with_a_brute_force(
        pattern in points(&["C", "N", "*", "N|O"], 1..6),
        scene in points(&["C", "N", "O", "*"], 0..40),
        weights in vec(1..9_u64, 6),
        share in 0.0..1.0,
    ) {
        let weights = &weights[..pattern.len()];
        let k = (weights.iter().sum::<u64>() as f64 * share) as u128;
        let all = brute_force(&Vec::from_iter(pattern.iter().copied().zip(weights.iter().copied())), &scene);
        let within = |k| Vec::from_iter(all.clone().into_iter().filter(|row| row.1 <= k));
        let ((own, own_labels), (other, other_labels)) = (split(&pattern), split(&scene));
        let sought = Pattern::labelled(&own, 2, own_labels.clone(), Some(weights)).unwrap();
        let searched = Scene::labelled(&other, 2, other_labels.clone()).unwrap();
        for options in all_options() {
            prop_assert_eq!(listed(searched.find(&sought, k, &options)), within(k));
            prop_assert_eq!(listed(searched.find_best(&sought, Some(k), &options)), within(k.min(*all.values().min().unwrap())));
        }
        let rows = SceneRows::new(&other, 2).unwrap().labelled(&own_labels, &other_labels).unwrap();
        for found in searched.find(&sought, k, &Options::new()).unwrap() {
            let shift = [0, 1].map(|axis| found.shift[axis] as i64);
            let partners: Vec<_> = pattern.iter().map(|point| partner(point, shift, &scene)).collect();
            prop_assert_eq!(rows.pairs(&own, &found.shift).unwrap(), partners);
        }
    }

    #[test]
    fn best_misses_at_most_nine_tenths_by_default(pattern in points(&["C"], 1..30), scene in points(&["C"], 0..4)) {
        let plain = |points: Vec<Point>| Vec::from_iter(BTreeSet::from_iter(points.iter().map(|point| (point.0, [""; 2]))));
        let (pattern, scene) = (plain(pattern), plain(scene));
        let all = brute_force(&Vec::from_iter(pattern.iter().map(|point| (*point, 1))), &scene);
        let least = (pattern.len() as u128 * 9 / 10).min(*all.values().min().unwrap());
        let (sought, searched) = (Pattern::new(&split(&pattern).0, 2).unwrap(), Scene::new(&split(&scene).0, 2).unwrap());
        for options in all_options() {
            prop_assert_eq!(listed(searched.find_best(&sought, None, &options)), Vec::from_iter(all.clone().into_iter().filter(|row| row.1 <= least)));
        }
    }
}

#[test]
fn labelled_points_may_lie_at_the_ends_of_the_range() {
    let labels = |cells: &[&str]| Labels::new(cells, 1).unwrap();
    let scene = Scene::labelled(&[i64::MIN, i64::MAX], 1, labels(&["a", "b"])).unwrap();
    let pattern = Pattern::labelled(&[i64::MIN], 1, labels(&["b"]), None).unwrap();
    assert_eq!(scene.find(&pattern, 0, &Options::new()).unwrap()[0].shift, [i128::from(u64::MAX)]);
}

#[test]
fn labels_that_do_not_fit_are_refused() {
    let labels = |columns| Labels::new(["a", "b"], columns).unwrap();
    let refusal = |pattern: Pattern| {
        Scene::labelled(&[0, 1], 1, labels(1))
            .unwrap()
            .find(&pattern, 0, &Options::new())
            .unwrap_err()
            .to_string()
    };
    assert!(refusal(Pattern::new(&[0, 0], 2).unwrap()).contains("both have labels"));
    assert!(refusal(Pattern::labelled(&[0], 1, labels(2), None).unwrap()).contains("2 columns of labels"));
    assert!(
        refusal(Pattern::labelled(&[0, 0, 1, 1], 2, labels(1), None).unwrap()).contains("has 2 dimensions")
    );
    assert!(
        Scene::labelled(&[0], 1, labels(1)).unwrap_err().to_string().contains("1 points but labels for 2")
    );
    assert!(Scene::labelled(&[0; 64], 64, labels(2)).is_err() && Scene::labelled(&[], 0, labels(2)).is_err());
}
