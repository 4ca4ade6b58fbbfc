//! Scales, labels, distinct partners, tolerances for each axis and the best placement, alone and together.

use proptest::prelude::*;
use starshift::geometry::{Pattern, Query, Scene};
use starshift::{Error, Labels, Options};

use crate::contract::{Case, ENGINES};
use crate::planting::{Recipe, config, recipes, with_options};
use crate::space::{Dice, Motion, lattice};

fn check((case, known): (Case, Vec<Motion>)) {
    case.check(&known);
    assert!(case.check_best(&known).is_some());
}

proptest! {
    #![proptest_config(config(48))]

    #[test]
    fn without_rotation(recipe in with_options(recipes(1..=3, 1..=12, &[10.0, 40.0, 1e3], 0.6))) {
        check(recipe.plant(false, 2));
    }

    #[test]
    fn on_a_line_and_in_the_plane(recipe in with_options(recipes(1..=2, 2..=10, &[25.0, 60.0, 1e3], 0.4))) {
        check(recipe.plant(true, 2));
    }

    #[test]
    fn in_space(recipe in with_options(recipes(3..=3, 5..=10, &[200.0, 1e4], 0.2))) {
        check(recipe.plant(true, 2));
    }
}

proptest! {
    #![proptest_config(config(16))]

    #[test]
    fn with_large_patterns(recipe in with_options(recipes(2..=3, 40..=60, &[1e3, 1e4], 0.4))) {
        // In space with a scale, many points that just miss make the proof long.
        let (case, known) = recipe.plant(true, 1);
        check((Case { may_stop: recipe.dimensions == 3 && recipe.scales.is_some(), budget: 500_000_000, ..case }, known));
    }

    #[test]
    fn as_a_net(recipe in with_options(recipes(1..=2, 3..=6, &[30.0, 1e3], 0.2))) {
        let (case, known) = recipe.plant(false, 1);
        Case { cover: true, epsilon: 0.4, ..case }.check(&known);
    }

    #[test]
    fn on_every_engine(recipe in with_options(recipes(1..=2, 1..=4, &[3.0, 12.0, 300.0], 0.4)), rigid: bool) {
        let (case, known) = Recipe { scales: None, clutter: recipe.clutter / 3, ..recipe }.plant(rigid, 1);
        for engine in ENGINES {
            check((Case { engine, epsilon: 0.49, ..case.clone() }, known.clone()));
        }
    }
}

#[test]
fn each_axis_is_measured_in_its_own_tolerance() {
    let (pattern, options) = (Pattern::new(&[100.0, 30.0, 200.0, 500.0], 2).unwrap(), Options::new());
    let rows = |errors: [f64; 2]| {
        let scene = Scene::new(&[101.0, 50.0, 201.0 + errors[0], 520.0 + errors[1]], 2).unwrap();
        scene.find(&pattern, &Query::per_axis(&[0.005, 6.0]), &options).unwrap().placements
    };
    let counts = [[0.0099, 0.0], [0.0, 11.9], [0.012, 0.0], [0.0, 14.0], [0.009, 11.0]]
        .map(|errors| rows(errors).len());
    assert_eq!(counts, [1, 1, 0, 0, 0]);
    let row = &rows([0.006, 0.0])[0];
    assert!((row.shift[0] - 1.003).abs() < 1e-9 && (row.shift[1] - 20.0).abs() < 1e-9, "{row:?}");
    assert!((row.max_residual - 0.6).abs() < 1e-6, "{row:?}");
}

#[test]
fn a_triplet_matches_a_lone_peak_only_if_partners_may_be_shared() {
    let case = Case::shifted(&[vec![500.0], vec![500.008], vec![500.016]], &[vec![120.1], vec![345.2]], 0.01);
    assert_eq!([case.check(&[]).len(), Case { one_to_one: true, ..case }.check(&[]).len()], [2, 0]);
}

#[test]
fn a_prepared_scene_answers_as_a_new_one_does() {
    let points = Dice(3).cloud(200, 2, 100.0);
    let (scene, options) = (Scene::new(&points.concat(), 2).unwrap(), Options::new());
    for (first, query) in
        [(0, Query::new(0.1)), (7, Query::per_axis(&[0.1, 0.3])), (9, Query::new(0.2).rigid(true))]
    {
        let pattern = Pattern::new(&points[first..first + 6].concat(), 2).unwrap();
        let answer = scene.find(&pattern, &query, &options).unwrap();
        assert_eq!(answer.placements[0].pairs, Vec::from_iter((first..first + 6).map(Some)));
        assert_eq!(Ok(answer), Scene::new(&points.concat(), 2).unwrap().find(&pattern, &query, &options));
    }
}

#[test]
fn the_spacing_is_the_distance_to_a_neighbour() {
    let spacing = |points: &[f64]| Scene::new(points, 2).unwrap().spacing();
    assert_eq!(spacing(&lattice(&[50, 50], 3.0).concat()), Some(3.0));
    assert_eq!([spacing(&[]), spacing(&[1.0, 2.0, 1.0, 2.0])], [None; 2]);
}

#[test]
fn options_that_contradict_each_other_are_refused() {
    let (pattern, scene) = (Pattern::new(&[0.0; 2], 2).unwrap(), Scene::new(&[0.0; 2], 2).unwrap());
    let refusal = |pattern: &Pattern, query: Query| match scene.find(pattern, &query, &Options::new()) {
        Err(error @ Error::InvalidInput { .. }) => error.to_string(),
        other => panic!("{other:?}"),
    };
    for (query, cause) in [
        (Query::new(1.0).scale(2.0, 1.0), "must run upward"),
        (Query::new(1.0).scale(0.0, f64::NAN), "must run upward"),
        (Query::per_axis(&[1.0]), "1 tolerances were given for 2 axes"),
        (Query::per_axis(&[1.0, 2.0]).rigid(true), "one tolerance for all"),
        (Query::new(1.0).best(None).cover(true), "cannot be a cover"),
        (Query::new(1.0).best(Some(1)), "below the pattern's total weight"),
    ] {
        assert!(refusal(&pattern, query).contains(cause), "{cause}");
    }
    let labels = |cells: &[&str]| Labels::new(cells, 1).unwrap();
    assert!(
        refusal(&pattern.clone().labelled(labels(&["A"])).unwrap(), Query::new(1.0))
            .contains("both have labels")
    );
    assert!(refusal(&Pattern::new(&[0.0], 1).unwrap(), Query::new(1.0)).contains("1 dimensions"));
    assert!(pattern.labelled(labels(&["A", "B"])).is_err());
}
