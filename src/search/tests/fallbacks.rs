//! Inputs built from the engines' own samples, moduli and hash, so that each fallback is really taken.

use std::cell::Cell;

use super::*;
use crate::index::{Moduli, capacity_for, spread};
use crate::runtime::GiveUp;
use crate::search::direct::{Direct, Prober};
use crate::search::engine::Matches;
use crate::search::engine::SearchEngine;
use crate::search::members::{Index, Members};
use crate::search::packing::Packing;
use crate::testing::{colliding_keys, shrunk};

/// A line of `len` points, and half of it as the pattern. The other axes have the `primes` as radices, so the
/// line's keys are multiples of every one of them, and of a higher power of two than a fold can divide out.
fn line_on_multiples(len: i64, primes: &BTreeSet<usize>) -> Case {
    let radices = Vec::from_iter(primes.iter().copied().chain([1 << 37, 1 << 38]));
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
        let case = line_on_multiples(len, &(0..16).map(|number| Moduli::prime(room, number)).collect());
        let (options, recorder) = Recorder::attach(&shrunk(Engine::Auto));
        assert_line_matches(case.find(&options), len);
        recorder.assert_saw(&["gave up: the sumset stalled", "scaling: modulo 2^80"]);
        // A longer line takes larger moduli to defeat, and so has more levels.
        recorder.work() / recorder.log().matches("scaling:").count() as u64
    });
    assert!(work[1] < 8 * work[0], "{work:?}");
}

#[test]
fn a_filter_that_passes_everything_drops_no_match_and_adds_none() {
    let room = capacity_for(451 * 7 / 5).unwrap();
    let mut case = line_on_multiples(300, &(0..2).map(|number| Moduli::prime(room, number)).collect());
    // No point is light enough to be missed, but with mismatches the search starts with a filter.
    (case.weights, case.mismatches) = (vec![2; 150], 1);
    let (mut options, recorder) = Recorder::attach(&shrunk(Engine::Folded));
    options.tuning.moduli_tried = 2;
    assert_line_matches(case.find(&options), 300);
    recorder.assert_saw(&["filter: 2 residues pass", "151 candidates land on 300 keys"]);
}

#[test]
fn without_mismatches_a_filter_is_used_only_if_probes_at_the_ends_leave_false_candidates() {
    for (side, holes, is_filtered) in [(60, 0, false), (90, 25, true)] {
        let (options, recorder) = Recorder::attach(&Options::new().engine(Engine::Folded));
        lattice(side, holes, 0).check([options]);
        recorder.assert_saw(&["after probes at the ends"]);
        assert_eq!(recorder.log().contains("filter:"), is_filtered, "{}", recorder.log());
    }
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

/// Calls `check` on the prober of a case in one dimension.
fn with_prober(case: &Case, options: &Options, check: impl FnOnce(&Prober<u64>)) {
    let (scene, pattern) = (Scene::new(&case.scene, 1).unwrap(), Pattern::new(&case.pattern, 1).unwrap());
    let packing = Packing::new(&scene.points, &pattern.points, &[]).unwrap();
    let (context, keys, members) = (Context::new(options), packing.pack(&scene.points), Members::default());
    let (reflected, weights) = (packing.pack_reflected(&pattern.points), pattern.weights.iter().copied());
    check(&Prober::new(&Problem::new(&keys, &members, reflected, weights, case.mismatches, &context)));
}

/// The weights that the matches miss, and how many of them came from the `first` engine before it gave up.
fn hand_over(first: &dyn SearchEngine<u64>, second: &dyn SearchEngine<u64>) -> (Vec<u128>, usize) {
    let (mut missing, seen) = (Vec::new(), Cell::new(0));
    let visit = &mut |_, weight| {
        missing.push(weight);
        seen.set(missing.len());
        ControlFlow::Continue(())
    };
    let mut matches = Matches { open_from: 0, visit };
    assert_eq!(first.search(&mut matches), Err(GiveUp::OverBudget.into()));
    let settled = seen.get();
    assert_eq!(second.search(&mut matches), Ok(()));
    (missing, settled)
}

#[test]
fn engines_resume_where_another_stopped() {
    let case = lattice(24, 3, 1);
    let want: Vec<_> = case.brute_force().iter().map(|found| found.missing).collect();
    with_prober(&case, &shrunk(Engine::Auto), |prober| {
        let direct = |budget| Direct { prober, admit: None, budget };
        let ignore = &mut |_, _| ControlFlow::Continue(());
        direct(u64::MAX).search(&mut Matches { open_from: 0, visit: ignore }).unwrap();
        let budget = prober.problem.context.work() * 3 / 5;
        let finishers: [&dyn SearchEngine<u64>; 3] = [
            &direct(u64::MAX),
            &folded::Folded { prober, may_probe: false, ceiling: cost::IMPOSSIBLE },
            &scaling::Scaling { problem: prober.problem, prober: None },
        ];
        for finisher in finishers {
            let (missing, settled) = hand_over(&direct(budget), finisher);
            assert!(0 < settled && settled < missing.len());
            assert_eq!(missing, want);
        }
    });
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
    let members = Members::default();
    let index = members.index_for(&keys[..399], usize::MAX / 2).unwrap();
    let Index::Table(slots) = index else { panic!("the keys are not dense") };
    assert_eq!(slots.iter().filter(|slot| **slot != u64::MAX).count(), 8);
    assert!(
        keys[..399].iter().all(|key| index.contains(&keys[..399], *key))
            && !index.contains(&keys[..399], keys[399])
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
fn folding_gives_way_before_a_step_that_is_dearer_than_the_next_engine() {
    let case = Case::new(
        1,
        &Vec::from_iter((0..150).map(|i| 20 * i)),
        &Vec::from_iter((0..500).map(|i| 20 * i + i % 2)),
        75,
    );
    let want: Vec<_> = case.brute_force().iter().map(|found| found.missing).collect();
    with_prober(&case, &Options::new(), |prober| {
        // The lower ceiling stops the listing, and the higher one the count.
        for ceiling in [1, 400_000] {
            let folded = folded::Folded { prober, may_probe: true, ceiling };
            assert_eq!(hand_over(&folded, &dense::Dense(prober.problem)), (want.clone(), 0));
        }
    });
}

#[test]
fn probing_that_runs_out_of_its_allowance_leaves_the_rest_open() {
    let case = Case::new(1, &[0, 1, 2], &Vec::from_iter(0..20_000), 0);
    with_prober(&case, &Options::new(), |prober| {
        let (mut sums, mut found) = (Vec::from_iter(2..20_000), Vec::new());
        let visit = &mut |sum, _| {
            found.push(sum);
            ControlFlow::Continue(())
        };
        let mut matches = Matches { open_from: 0, visit };
        let folded = folded::Folded { prober, may_probe: true, ceiling: cost::IMPOSSIBLE };
        folded.probe(&mut sums, cost::probes(prober.problem, 30_000), &mut matches).unwrap();
        assert_eq!(matches.open_from, sums[0]);
        assert!(!found.is_empty() && found.into_iter().chain(sums).eq(2..20_000));
    });
}

#[test]
fn stray_candidates_are_probed() {
    // The first point outweighs all that may be missing, so every scene point gives a match.
    let mut case = lattice(36, 6, 0);
    (case.weights[0], case.mismatches) = (1000, case.pattern.len() as u128);
    let (options, recorder) = Recorder::attach(&Options::new().engine(Engine::Folded));
    assert_eq!(case.check(every_engine().chain([options])).len(), case.scene.len());
    assert!(recorder.log().contains("stray candidates") && !recorder.log().contains(" 0 stray candidates"));
}

#[test]
fn near_the_limit_on_memory_a_leaner_engine_takes_over() {
    let case = lattice(80, 6, 0);
    let mut took_over = 0;
    for kibibytes in [900, 1200, 1600, 2400] {
        let (options, recorder) = Recorder::attach(&Options::new().max_memory(kibibytes << 10));
        assert!(
            case.find(&options) == case.find(&Options::new().engine(Engine::Direct)),
            "{}",
            recorder.log()
        );
        let forced = case.find(&options.engine(Engine::Folded));
        took_over += usize::from(forced.is_err_and(|error| error.is_over_memory()));
    }
    assert!(took_over > 0);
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
    recorder.assert_saw(&["3 stray pattern points"]);
}
