//! Inputs built from the engines' own samples, moduli and hash, so that each fallback is really taken.

use std::cell::Cell;

use super::*;
use crate::index::moduli::{Fold, capacity_for};
use crate::index::sorted::spread;
use crate::runtime::GiveUp;
use crate::search::direct::{Direct, Index, Members, Prober};
use crate::search::engine::SearchEngine;
use crate::testing::{colliding_keys, shrunk};

/// A line of `len` points, and half of it as the pattern. The other axes have the given radices, so the
/// line's keys are multiples of every one of them.
fn line_on_multiples(len: i64, radices: &BTreeSet<usize>) -> Case {
    let line = |len| {
        (0..len).flat_map(|x| std::iter::once(x).chain(radices.iter().map(|_| 0))).collect::<Vec<i64>>()
    };
    let outlier: Vec<_> = std::iter::once(0).chain(radices.iter().map(|radix| *radix as i64 - 1)).collect();
    Case::new(radices.len() + 1, &line(len / 2), &[line(len), outlier].concat(), 0)
}

fn assert_line_matches(found: Result<Vec<Match>>, len: i64) {
    assert!(found.unwrap().iter().map(|found| found.shift[0]).eq(0..=i128::from(len / 2)));
}

#[test]
fn when_every_modulus_is_defeated_scaling_finishes_at_near_linear_work() {
    let work = [200, 800].map(|len| {
        let room = capacity_for((len as usize * 3 / 2 + 1) * 7 / 5).unwrap();
        let case = line_on_multiples(len, &(0..16).map(|number| Fold::nth(room, number).modulus).collect());
        let (options, recorder) = Recorder::attach(&shrunk(Engine::Auto));
        assert_line_matches(case.find(&options), len);
        recorder.assert_saw(&["gave up: the sumset stalled", "scaling: modulo 2^80"]);
        // A longer line takes larger moduli to defeat, and so has more levels.
        recorder.work() / recorder.log().matches("scaling:").count() as u64
    });
    assert!(work[1] < 7 * work[0], "{work:?}");
}

#[test]
fn a_filter_that_passes_everything_drops_no_match_and_adds_none() {
    let room = capacity_for(451 * 7 / 5).unwrap();
    let case = line_on_multiples(300, &(0..2).map(|number| Fold::nth(room, number).modulus).collect());
    let (mut options, recorder) = Recorder::attach(&shrunk(Engine::Folded));
    options.tuning.moduli_tried = 2;
    assert_line_matches(case.find(&options), 300);
    recorder.assert_saw(&["filter: 2 residues pass", "301 candidates", "151 candidates land on 300 keys"]);
}

#[test]
fn the_gaps_are_counted_by_the_peeling_circuit() {
    let (options, recorder) = Recorder::attach(&Options::new().engine(Engine::Folded));
    lattice(36, 6, 2).check([options]);
    recorder.assert_saw(&["filter:", "sums proven", "convolution: peeling circuit"]);
}

#[test]
fn a_fooled_forecast_runs_out_of_budget_and_hands_on_what_is_settled() {
    let work = [20_000, 80_000].map(|len| {
        // A short run whose matches come first, then a long one. Every sampled point is a stray.
        let strays: BTreeSet<_> = (0..128).map(|sample| spread(sample, 0, len)).collect();
        let (step, mut on_line) = (1_000_000_007, 0);
        let pattern: Vec<_> = (0..len as i64 / 4).map(|i| i * step).collect();
        let place = |index| {
            on_line += i64::from(!strays.contains(&index));
            (on_line + i64::from(on_line > pattern.len() as i64 + 1)) * step
                + i64::from(strays.contains(&index)) * (index as i64 + 1)
        };
        let scene: Vec<_> = (0..len).map(place).collect();
        let (options, recorder) = Recorder::attach(&Options::new());
        let found = Case::new(1, &pattern, &scene, 0).find(&options).unwrap();
        let starts = (1..=2).chain(pattern.len() as i64 + 3..=on_line + 2 - pattern.len() as i64);
        assert!(found.iter().map(|found| found.shift[0]).eq(starts.map(|start| i128::from(start * step))));
        recorder.assert_saw(&["then out of budget", "folded:"]);
        recorder.work()
    });
    assert!(work[1] < 6 * work[0], "{work:?}");
}

#[test]
fn engines_resume_where_another_stopped() {
    let case = lattice(24, 3, 1);
    let (scene, pattern) = (Scene::new(&case.scene, 1).unwrap(), Pattern::new(&case.pattern, 1).unwrap());
    let packing = Packing::new(&scene.points, &pattern.points).unwrap();
    let options = shrunk(Engine::Auto);
    let context = Context::new(&options);
    let problem = Problem::<u64>::new(
        packing.pack(&scene.points),
        packing.pack_reflected(&pattern.points),
        pattern.weights.iter().copied(),
        1,
        &context,
    );

    let prober = Prober::new(&problem);
    let direct = |budget| Direct { prober: &prober, admit: None, budget };
    let ignore = &mut |_, _| ControlFlow::Continue(());
    direct(u64::MAX).search(&mut Matches { open_from: 0, visit: ignore }).unwrap();
    let budget = context.work() * 3 / 5;
    let finishers: [&dyn SearchEngine<u64>; 3] = [
        &direct(u64::MAX),
        &folded::Folded { prober: &prober, may_probe: false, ceiling: u64::MAX },
        &scaling::Scaling { problem: &problem, prober: None },
    ];
    for finisher in finishers {
        let (mut missing, seen, settled) = (Vec::new(), Cell::new(0), Cell::new(0));
        let visit = &mut |_, weight| {
            missing.push(weight);
            seen.set(missing.len());
            ControlFlow::Continue(())
        };
        let mut matches = Matches { open_from: 0, visit };
        assert_eq!(direct(budget).search(&mut matches), Err(GiveUp::OverBudget.into()));
        settled.set(seen.get());
        assert_eq!(finisher.search(&mut matches), Ok(()));
        assert!(0 < settled.get() && settled.get() < missing.len());
        assert_eq!(missing, case.brute_force().iter().map(|found| found.missing).collect::<Vec<_>>());
    }
}

#[test]
fn too_many_candidates_end_in_scaling_and_then_in_a_stream() {
    let points: Vec<_> = words(6).take(200).map(|word| (word >> 20) as i64).collect();
    let (options, recorder) = Recorder::attach(&Options::new().engine(Engine::Folded));
    assert!(Case::new(1, &points[..60], &points, 59).check([options]).len() > 11_000);
    recorder.assert_saw(&["gave up: too many candidates", "scaling:", "direct:"]);
}

#[test]
fn keys_that_share_one_hash_are_found_by_binary_search() {
    let keys = colliding_keys(400);
    let members = Members::new(&keys[..399]);
    let index = members.index_for(usize::MAX / 2).unwrap();
    let Index::Table(slots) = index else { panic!("the keys are not dense") };
    assert_eq!(slots.iter().filter(|slot| **slot != u64::MAX).count(), 8);
    assert!(
        keys[..399].iter().all(|key| members.contains(index, *key)) && !members.contains(index, keys[399])
    );

    let scene: Vec<_> = keys.iter().map(|key| *key as i64).collect();
    assert_eq!(
        Case::new(1, &scene[100..120], &scene, 0).check([shrunk(Engine::Direct), Options::new()]),
        [[0]]
    );
}

#[test]
fn a_dense_span_is_one_product() {
    let scene: Vec<_> = (0..3000).filter(|x| x % 701 != 0).collect();
    for engine in [Engine::Auto, Engine::Direct, Engine::Folded] {
        let (options, recorder) = Recorder::attach(&Options::new().engine(engine));
        assert!(Case::new(1, &Vec::from_iter(0..400), &scene, 0).check([options]).len() > 1000);
        recorder.assert_saw(&["dense: one product"]);
    }
}

#[test]
fn folding_gives_way_to_a_dense_product_that_is_cheaper_than_its_next_step() {
    let (pattern, scene) =
        (Vec::from_iter((0..1500).map(|i| 20 * i)), Vec::from_iter((0..5000).map(|i| 20 * i + i % 2)));
    let mut matched = vec![0; 130_000];
    scene.iter().for_each(|q| pattern.iter().for_each(|p| matched[(q - p + 30_000) as usize] += 1));
    let want = (-30_000..).zip(matched).filter(|(_, count)| *count >= 750);
    let (options, recorder) = Recorder::attach(&Options::new());
    let found = Case::new(1, &pattern, &scene, 750).find(&options).unwrap();
    assert!(found.iter().map(|found| (found.shift[0], 1500 - found.missing)).eq(want));
    recorder.assert_saw(&["folded: gave up: out of budget", "dense: one product"]);
}

#[test]
fn stray_pattern_points_are_probed_and_count_where_they_land() {
    let mut case = lattice(36, 6, 7);
    let strays: Vec<_> = words(9).take(3).map(|word| (word >> 19) as i64).collect();
    case.pattern.extend(&strays);
    case.weights.extend([1, 2, 3]);
    // Under the shift 0 alone, the heaviest of them lands.
    case.scene.push(strays[2]);
    let (options, recorder) = Recorder::attach(&Options::new().engine(Engine::Folded));
    assert!(case.check(every_engine().chain([options])).len() > 100);
    recorder.assert_saw(&["stray pattern points probed"]);
}
