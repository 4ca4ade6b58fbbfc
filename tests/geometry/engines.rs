//! Threads, the handover between engines, and cancellation.

use starshift::{Engine, Error, Heuristic, Options, Setting};

use crate::contract::{Case, ENGINES};
use crate::log::Log;
use crate::space::{Dice, Motion, add, lattice};

#[test]
fn rows_do_not_depend_on_the_threads() {
    let mut dice = Dice(1);
    let noisy: Vec<_> =
        lattice(&[24, 24], 10.0).iter().map(|point| add(point, &dice.offset(2, 0.6))).collect();
    let (dense, sky) = (dice.cloud(400, 2, 14.0), dice.cloud(700, 2, 1000.0));
    let cases = [
        Case { mismatches: 2, ..Case::rigid(&lattice(&[3, 4], 10.0), &noisy, 1.0) },
        Case { mismatches: 150, ..Case::rigid(&sky[..600], &sky[100..], 0.5) },
        Case { mismatches: 1, ..Case::shifted(&dense[..3], &dense, 1.0) },
        Case { engine: Engine::Folded, epsilon: 0.45, cover: true, ..Case::rigid(&sky[..3], &sky[..4], 1.0) },
    ];
    for case in cases {
        let run = |threads| {
            rayon::ThreadPoolBuilder::new()
                .num_threads(threads)
                .build()
                .unwrap()
                .install(|| case.run(Options::new()).unwrap())
        };
        let alone = run(1);
        assert!(!alone.is_empty() && alone == run(4));
    }
}

#[test]
fn auto_hands_over_where_the_direct_engine_is_quadratic() {
    // Every shift along the row fails, but only at the one point that is off it.
    let row = lattice(&[6000], 10.0);
    let pattern: Vec<_> = row[..3000]
        .iter()
        .map(|point| vec![if point[0] == 29_000.0 { 29_005.0 } else { point[0] }])
        .collect();
    let scene = [&row[..], &[vec![29_005.0 + 70.0]]].concat();
    let case = Case { epsilon: 0.49, ..Case::shifted(&pattern, &scene, 1.0) };
    let without_bounds =
        Case { options: Options::new().switch(Heuristic::Bounds, Setting::Off), ..case.clone() };
    for (case, stage) in [(case, "bounds:"), (without_bounds, "reduction:")] {
        case.logged(&case.query()).1.assert_saw(stage);
        assert_eq!(case.check(&[Motion::shift(&[70.0])]).len(), 1);
    }
    let small = Case::shifted(&row[..3], &row, 1.0);
    assert!(!small.logged(&small.query()).1.stages().contains("handover"));
}

#[test]
fn every_engine_can_be_cancelled() {
    let scene = lattice(&[12, 12], 10.0);
    for engine in ENGINES {
        let case = Case { engine, epsilon: 0.4, ..Case::rigid(&scene[..14], &scene, 1.0) };
        assert_eq!(case.run(Log::attach(Options::new(), 200_000).0), Err(Error::Cancelled));
    }
}
