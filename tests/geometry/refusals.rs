//! Bad input and oversized requests get an error that names the cause.

use starshift::geometry::{Mirror, Query, find};
use starshift::{Engine, Error, Limit, Options};

use crate::contract::Case;
use crate::space::{Dice, lattice};

const POINTS: [f64; 4] = [0.0, 0.0, 1.0, 2.0];

fn assert_invalid(pattern: &[f64], scene: &[f64], dimensions: usize, query: Query, words: &str) {
    match find(pattern, scene, dimensions, &query, &Options::new()) {
        Err(Error::InvalidInput(message)) => assert!(message.contains(words), "{message}"),
        other => panic!("{query:?} gave {other:?}"),
    }
}

fn limit(case: &Case, options: Options) -> Limit {
    match case.run(options) {
        Err(Error::LimitExceeded { limit, .. }) => limit,
        other => panic!("{other:?}"),
    }
}

#[test]
fn bad_queries() {
    let refuse = |query, words| assert_invalid(&POINTS, &POINTS, 2, query, words);
    for tolerance in [0.0, -1.0, f64::NAN, f64::INFINITY, 1e-200, 1e200] {
        refuse(Query::new(tolerance), "tolerance must be a positive number");
    }
    for epsilon in [0.0, 0.5, -0.1, f64::NAN] {
        refuse(Query::new(1.0).epsilon(epsilon), "epsilon must lie");
    }
    refuse(Query::new(1e-15), "64-bit floats");
    refuse(Query::new(1.0).epsilon(1e-16), "64-bit floats");
    refuse(Query::new(1.0).mismatches(2), "total weight (2)");
    refuse(Query::new(1.0).weights(&[1]), "2 points but 1 weights");
    refuse(Query::new(1.0).weights(&[1, 0]), "point 2 has 0");
    refuse(Query::new(1.0).mirror(Mirror::Allow), "rigid");
    refuse(Query::new(1.0).mirror(Mirror::Only), "rigid");
}

#[test]
fn bad_points() {
    assert_invalid(&[], &POINTS, 2, Query::new(1.0), "pattern is empty");
    assert_invalid(&POINTS, &POINTS, 0, Query::new(1.0), "at least one coordinate");
    assert_invalid(&POINTS, &POINTS[..3], 2, Query::new(1.0), "scene has 3 coordinates");
    assert_invalid(&POINTS, &[1e17, 0.0], 2, Query::new(1.0), "64-bit floats");
    for value in [f64::NAN, f64::NEG_INFINITY, 1e300] {
        assert_invalid(&[0.0, 0.0, value, 0.0], &POINTS, 2, Query::new(1.0), "pattern point 2");
        assert_invalid(&POINTS, &[0.0, value], 2, Query::new(1.0), "scene point 1");
    }
}

#[test]
fn an_empty_scene_has_no_match() {
    assert_eq!(find(&POINTS, &[], 2, &Query::new(1.0), &Options::new()), Ok(vec![]));
}

#[test]
fn oversized_requests() {
    let (plane, space) = (Dice(1).cloud(5, 2, 100.0), Dice(1).cloud(50, 3, 100.0));
    for engine in [Engine::Folded, Engine::Scaling] {
        let fine = Case { engine, epsilon: 1e-9, ..Case::shifted(&plane, &plane, 1.0) };
        assert_eq!(limit(&fine, Options::new()), Limit::Cells);
        assert_eq!(limit(&Case { engine, ..Case::rigid(&space, &space, 1.0) }, Options::new()), Limit::Cells);
        let beyond = Case { engine, ..Case::rigid(&[vec![0.0; 4]], &[vec![0.0; 4]], 1.0) };
        assert!(beyond.run(Options::new()).unwrap_err().to_string().contains("at most 3 dimensions"));
    }
    let net = Case { cover: true, epsilon: 1e-9, ..Case::shifted(&plane, &plane, 1.0) };
    assert_eq!(limit(&net, Options::new()), Limit::Cells);
    assert_eq!(limit(&Case { epsilon: 0.01, ..net }, Options::new().max_memory(1 << 20)), Limit::Memory);
    assert_eq!(limit(&Case::shifted(&[vec![0.0; 65]], &[], 1.0), Options::new()), Limit::Dimensions);
    let many = Case::shifted(&lattice(&[9, 9], 1.0), &lattice(&[60, 60], 1.0), 0.1);
    assert_eq!(limit(&many, Options::new().max_memory(1 << 20)), Limit::Memory);
}
