//! The steps around a search: projecting the sky before it, and pairing rows after it.

use starshift::pairs::SceneRows;
use starshift::sky::TangentPlane;
use starshift::{Options, Pattern, Scene};

#[test]
fn pairs_agree_with_a_scan_of_the_rows() {
    let pattern = [0, 0, 1, 2, 1, 2, 3, -1];
    let scene: Vec<_> = (0..120_i64).map(|at| at * at * at % 31 % 7).collect();
    let found =
        Scene::new(&scene, 2).unwrap().find(&Pattern::new(&pattern, 2).unwrap(), 2, &Options::new()).unwrap();
    let rows = SceneRows::new(&scene, 2).unwrap();
    assert!(found.len() > 10);
    for found in &found {
        let lands_on = |point: &[i64], other: &[i64]| {
            (0..2).all(|axis| i128::from(other[axis] - point[axis]) == found.shift[axis])
        };
        let scanned = pattern.chunks(2).map(|point| scene.chunks(2).position(|other| lands_on(point, other)));
        assert_eq!(rows.pairs(&pattern, &found.shift), Ok(scanned.collect()));
    }
    assert!(rows.pairs(&pattern[..3], &found[0].shift).is_err());
    assert!(SceneRows::new(&scene, 3).unwrap().pairs(&pattern[..3], &found[0].shift).is_err());
    assert!(SceneRows::new(&scene, 0).is_err());
}

#[test]
fn pairs_survive_a_shift_of_65_bits() {
    let (pattern, scene) = ([i64::MIN, 0], [i64::MAX]);
    let found =
        Scene::new(&scene, 1).unwrap().find(&Pattern::new(&pattern, 1).unwrap(), 1, &Options::new()).unwrap();
    assert_eq!(SceneRows::new(&scene, 1).unwrap().pairs(&pattern, &found[1].shift), Ok(vec![Some(0), None]));
}

#[test]
fn the_plane_has_east_and_north_at_the_tangent_of_the_angle() {
    const RADIAN: f64 = 206_264.806_247;
    let plane = TangentPlane::new([350.0, 0.0]).unwrap();
    for (position, expected) in [([35.0, 0.0], [RADIAN, 0.0]), ([350.0, -45.0], [0.0, -RADIAN])] {
        let point = plane.project(position).unwrap();
        assert!((point[0] - expected[0]).hypot(point[1] - expected[1]) < 1e-5, "{point:?}");
        assert!((plane.separation(position).unwrap() - 45.0).abs() < 1e-12);
    }
}

#[test]
fn what_has_no_place_on_a_plane_is_refused() {
    let plane = TangentPlane::new([0.0, 90.0]).unwrap();
    assert!(plane.project([0.0, 30.1]).is_ok());
    for position in [[0.0, 29.9], [0.0, -90.0], [0.0, 90.1], [f64::NAN, 80.0], [0.0, f64::NAN]] {
        assert!(plane.project(position).is_err(), "{position:?}");
    }
    assert!(TangentPlane::around(&[]).is_err() && TangentPlane::around(&[[0.0, 0.0], [180.0, 0.0]]).is_err());
}
