//! Fits: accurate beside chance pairs, through distortions, and declined where the pairs do not determine them.

use starshift::geometry::{Answer, Mirror, Model, Placement, Query, Warning};
use starshift::{Engine, Options};

use crate::contract::Case;
use crate::space::{Dice, Motion, Point, add, distance, gap};

type Distortion = fn(&[f64]) -> Point;

/// Two lists that each lack a tenth of the points. The scene is distorted, and has noise of a tenth of the tolerance.
fn seen_twice(seed: u64, (count, dimensions): (usize, usize), distortion: Distortion) -> Case {
    let mut dice = Dice(seed);
    let points = Vec::from_iter(
        dice.cloud(count, dimensions, 1000.0).iter().map(|point| add(point, &vec![500.0; dimensions])),
    );
    let scene = Vec::from_iter(
        points[count / 10..].iter().map(|point| add(&distortion(point), &dice.offset(dimensions, 0.1))),
    );
    Case { budget: 2_000_000_000, may_stop: true, ..Case::rigid(&points[..count - count / 10], &scene, 1.0) }
}

/// Checks by all pairs that the row's pairs, missing weight and residuals are those of its map. Returns the largest error of
/// that map at a paired point.
fn check_row(case: &Case, row: &Placement, truth: Distortion) -> f64 {
    let (mut error, mut largest) = (0.0_f64, 0.0_f64);
    for (point, pair) in case.pattern.iter().zip(&row.pairs) {
        let image = row.apply(point).unwrap();
        let nearest = gap(&image, &case.scene);
        assert_eq!(pair.is_some(), nearest <= 1.1 * case.tolerance);
        if let Some(partner) = pair {
            assert_eq!(distance(&image, &case.scene[*partner]), nearest);
            (error, largest) = (error.max(distance(&image, &truth(point))), largest.max(nearest));
        }
        if let Some(matrix) = row.map.as_ref().and_then(|map| map.matrix()) {
            let dot =
                |row: &[f64]| row.iter().zip(point.iter().chain(&[1.0])).map(|(a, b)| a * b).sum::<f64>();
            let lifted = Vec::from_iter(matrix.chunks(point.len() + 1).map(dot));
            assert!(
                image
                    .iter()
                    .zip(&lifted)
                    .all(|(own, other)| (own - other / lifted[point.len()]).abs() < 1e-7)
            );
        }
    }
    assert_eq!(row.missing, row.pairs.iter().filter(|pair| pair.is_none()).count() as u128);
    assert!((row.max_residual - largest).abs() < 1e-7);
    error
}

fn best(case: &Case, model: Model) -> Answer {
    case.logged(&case.query().best(None).fit(model)).0
}

#[test]
fn each_model_recovers_its_distortion() {
    let models: [(Model, (usize, usize), Distortion); 6] = [
        (Model::Affine, (300, 2), |x| vec![1.03 * x[1] + 0.02 * x[0], 70.0 - 0.98 * x[0]]),
        (Model::Affine, (300, 3), |x| vec![1.03 * x[1], 70.0 - 0.98 * x[0], 1.05 * x[2] + 0.02 * x[0]]),
        (Model::Projective, (200, 2), |x| x.iter().map(|value| value / (0.95 + 1e-4 * x[0])).collect()),
        (Model::Polynomial(2), (60, 1), |x| vec![x[0] + 3e-5 * x[0] * x[0]]),
        (Model::Polynomial(3), (600, 2), |x| {
            x.iter().map(|value| value * (1.0 - 2e-8 * (x[0] * x[0] + x[1] * x[1]))).collect()
        }),
        (Model::Polynomial(5), (800, 2), |x| {
            vec![x[0] + 6.0 * (x[1] / 400.0).sin(), x[1] + 6.0 * (x[0] / 400.0).cos()]
        }),
    ];
    for (model, size, distortion) in models {
        for seed in 0..4 {
            let case = Case { scales: Some((0.8, 1.25)), ..seen_twice(seed, size, distortion) };
            let answer = best(&case, model);
            assert!(answer.complete, "{model}, seed {seed}: {:?}", answer.warnings);
            let (row, shared) = (&answer.placements[0], size.0 / 10..case.pattern.len());
            let right = shared.clone().filter(|&point| row.pairs[point] == Some(point - size.0 / 10)).count();
            assert!(
                right * 100 >= shared.len() * if size.1 == 1 { 90 } else { 99 },
                "{model}, seed {seed}: {right}"
            );
            assert!(check_row(&case, row, distortion) < 0.3, "{model}, seed {seed}");
        }
    }
}

#[test]
fn a_patch_may_be_mirrored_and_the_overlap_partial() {
    let distortion: Distortion = |x| vec![x[1] + 2e-5 * x[0] * x[0], x[0]];
    let mut case = Case { mirror: Mirror::Allow, ..seen_twice(1, (800, 2), distortion) };
    let middle = case.scene.iter().map(|point| point[1]).sum::<f64>() / case.scene.len() as f64;
    case.scene.retain(|point| point[1] < middle);
    let row = &best(&case, Model::Polynomial(2)).placements[0];
    assert!(
        row.mirrored && check_row(&case, row, distortion) < 0.3 && row.pairs.iter().flatten().count() > 280
    );
    let far = Case { max_shift: Some(0.0), max_angle: Some(0.1), ..case };
    assert_eq!(best(&far, Model::Polynomial(2)).warnings, [Warning::NoPatch]);
}

#[test]
fn a_tolerance_for_each_axis_gives_a_map_in_the_units_of_the_data() {
    let distortion: Distortion = |x| vec![1.01 * x[0] + 7.0, x[1] + 0.01 * x[0]];
    let case = seen_twice(2, (200, 2), distortion);
    let answer = case.logged(&Query::per_axis(&[0.5, 2.0]).best(None).fit(Model::Projective)).0;
    assert!(
        distance(&answer.placements[0].apply(&[900.0, 600.0]).unwrap(), &distortion(&[900.0, 600.0])) < 0.1
    );
}

#[test]
fn a_row_that_drifts_is_warned_of_and_its_fit_is_accurate() {
    let (turn, mut warned): (Distortion, _) =
        (|x| Motion::shift(&[25.0, -12.0]).turned((0, 1), 0.4).point(x), 0);
    for seed in 0..4 {
        let case = Case { tolerance: 3.0, may_stop: false, ..seen_twice(seed, (1500, 2), turn) };
        assert!(check_row(&case, &best(&case, Model::Same).placements[0], turn) < 0.02);
        let plain = case.logged(&case.query().best(None)).0;
        let (row, has_drifted) =
            (&plain.placements[0], matches!(plain.warnings[..], [Warning::Drifted { .. }]));
        let error = check_row(&case, row, turn);
        assert!(if has_drifted { error > 0.25 } else { error < 0.4 }, "{error}");
        warned += usize::from(has_drifted);
    }
    assert!(warned > 0);
}

#[test]
fn every_row_of_a_list_is_fitted_by_every_engine() {
    let stretch: Distortion = |x| vec![1.002 * x[0], x[1]];
    let pattern = Dice(5).cloud(9, 2, 300.0);
    let copy = Vec::from_iter(pattern.iter().map(|point| stretch(point)));
    let scene = [copy.clone(), Motion::shift(&[0.0, 2000.0]).points(&copy)].concat();
    for engine in [Engine::Auto, Engine::Direct, Engine::Folded, Engine::Scaling] {
        let case = Case { engine, ..Case::shifted(&pattern, &scene, 1.0) };
        let rows = case.logged(&case.query().fit(Model::Affine)).0.placements;
        assert!(rows.len() == 2 && rows.iter().all(|row| row.max_residual < 1e-9), "{rows:?}");
    }
}

#[test]
fn unrelated_lists_give_no_map_and_prove_nothing() {
    for seed in 0..3 {
        let [pattern, scene] = [seed, seed + 9].map(|seed| Dice(seed).cloud(150, 2, 1000.0));
        let answer =
            best(&Case { may_stop: true, ..Case::rigid(&pattern, &scene, 1.0) }, Model::Polynomial(3));
        assert_eq!(
            (answer.placements.len(), answer.complete, answer.warnings),
            (0, false, vec![Warning::NoPatch])
        );
    }
}

#[test]
fn too_few_or_degenerate_pairs_give_no_wild_map() {
    let refusal = |points: &[Point], model| {
        let case = Case::rigid(points, points, 0.5);
        case.answer(&case.query().best(None).fit(model), Options::new()).unwrap_err().to_string()
    };
    let (mut dice, steps) = (Dice(1), || (0..40).map(|step| f64::from(step * step)));
    let line = Vec::from_iter(steps().map(|at| add(&[at, 2.0 * at], &dice.offset(2, 0.1))));
    let circle = Vec::from_iter(steps().map(|at| vec![300.0 * at.cos(), 300.0 * at.sin()]));
    assert!(refusal(&line[..4], Model::Affine).contains("at least 5 pairs"));
    assert!(refusal(&line, Model::Projective).contains("do not determine"));
    assert!(refusal(&circle, Model::Polynomial(2)).contains("do not determine"));
    assert!(refusal(&circle, Model::Polynomial(6)).contains("from 2 to 5"));
    // The pattern could carry the model, but its part in the scene cannot.
    let pattern = [line.clone(), dice.cloud(10, 2, 3000.0)].concat();
    let answer = best(&Case { may_stop: true, ..Case::rigid(&pattern, &line, 0.5) }, Model::Affine);
    assert!(
        answer.placements.is_empty()
            && matches!(answer.warnings[..], [Warning::NotDetermined { pairs: 40, .. }])
    );
}
