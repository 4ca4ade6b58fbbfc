//! The engines against all pairs in a map.

mod fallbacks;

use std::collections::{BTreeMap, BTreeSet};
use std::ops::ControlFlow;
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use proptest::prelude::*;

use super::points::Points;
use super::problem::Problem;
use super::*;
use crate::context::Context;
use crate::testing::{Recorder, every_engine, every_family, seeded, words};
use crate::{Engine, Error, Family, Limit, Monitor, Progress};
use crate::{Options, Result};

#[derive(Clone, Debug)]
struct Case {
    dimensions: usize,
    pattern: Vec<i64>,
    weights: Vec<u64>,
    scene: Vec<i64>,
    mismatches: u128,
}

impl Case {
    fn new(dimensions: usize, pattern: &[i64], scene: &[i64], mismatches: u128) -> Self {
        Self {
            dimensions,
            pattern: pattern.to_vec(),
            weights: vec![1; pattern.len() / dimensions],
            scene: scene.to_vec(),
            mismatches,
        }
    }

    fn brute_force(&self) -> Vec<Match> {
        let mut matched: BTreeMap<Vec<i128>, u128> = BTreeMap::new();
        for q in self.scene.chunks(self.dimensions).collect::<BTreeSet<_>>() {
            for (p, weight) in self.pattern.chunks(self.dimensions).zip(&self.weights) {
                let shift = q.iter().zip(p).map(|(q, p)| i128::from(*q) - i128::from(*p)).collect();
                *matched.entry(shift).or_default() += u128::from(*weight);
            }
        }
        let total: u128 = self.weights.iter().copied().map(u128::from).sum();
        let all = matched.into_iter().map(|(shift, weight)| Match { shift, missing: total - weight });
        all.filter(|found| found.missing <= self.mismatches).collect()
    }

    fn find(&self, options: &Options) -> Result<Vec<Match>> {
        let pattern = Pattern::weighted(&self.pattern, self.dimensions, &self.weights)?;
        Scene::new(&self.scene, self.dimensions)?.find(&pattern, self.mismatches, options)
    }

    /// Returns the shifts, once each of `engines` has agreed with brute force.
    fn check(&self, engines: impl IntoIterator<Item = Options>) -> Vec<Vec<i128>> {
        let want = self.brute_force();
        for options in engines {
            assert!(self.find(&options).unwrap() == want, "{options:?} {:?}", options.tuning);
        }
        want.into_iter().map(|found| found.shift).collect()
    }
}

fn cases(steps: &'static [i64], heavy: &'static [u64]) -> impl Strategy<Value = Case> {
    let shape = (
        1..=4usize,
        prop::sample::select(&[2i64, 5, 40][..]),
        prop::sample::select(steps),
        prop::sample::select(heavy),
    );
    shape.prop_flat_map(|(dimensions, spread, step, heavy)| {
        let point = prop::collection::vec((-spread..spread).prop_map(move |c| c * step), dimensions);
        let pattern =
            prop::collection::vec((point.clone(), prop::sample::select(vec![1, 1, 2, heavy])), 1..12);
        (pattern, prop::collection::vec(point, 0..70), prop_oneof![Just(0), 0..400u128, 0..1000u128])
            .prop_map(move |(pattern, scene, share)| {
                let (points, weights): (Vec<_>, Vec<_>) = pattern.into_iter().unzip();
                let mismatches = weights.iter().copied().map(u128::from).sum::<u128>() * share / 1000;
                Case { dimensions, pattern: points.concat(), weights, scene: scene.concat(), mismatches }
            })
    })
}

proptest! {
    #![proptest_config(seeded(120))]

    #[test]
    fn every_engine_matches_brute_force(case in cases(&[1, 1, 3, 1 << 20, 205_891_132_094_649], &[1, 70, u64::MAX])) {
        case.check(every_engine());
    }
}

proptest! {
    #![proptest_config(seeded(16))]

    #[test]
    fn every_family_matches_brute_force(case in cases(&[1, 3], &[1, 23 * 29, 1_000_003])) {
        case.check(every_family());
    }
}

/// Half the points of a box in a box twice as wide, with holes and noise, on a line with huge steps.
fn lattice(side: i64, holes: usize, mismatches: u128) -> Case {
    let place = |cell, side| cell / side * 3_141_592_653_589 + cell % side * 271_828_182_845;
    let pattern: Vec<_> = (0..side * side / 4)
        .zip(words(1))
        .filter(|(_, w)| w % 2 == 0)
        .map(|(c, _)| place(c, side / 2))
        .collect();
    let absent: Vec<_> = words(2).take(holes).map(|word| (word % (side * side) as u64) as i64).collect();
    let noise = words(3).take(side as usize).map(|word| (word >> 18) as i64);
    let scene: Vec<_> = (0..side * side)
        .filter(|cell| !absent.contains(cell))
        .map(|cell| place(cell, side))
        .chain(noise)
        .collect();
    Case::new(1, &pattern, &scene, mismatches)
}

#[test]
fn lattices_with_holes() {
    for (holes, mismatches) in [(0, 0), (6, 2), (40, 25)] {
        assert!(lattice(36, holes, mismatches).check(every_engine()).len() > 100);
    }
}

#[test]
fn strays_are_left_out_of_the_sumset_and_matches_on_them_are_still_found() {
    let mut case = lattice(40, 30, 60);
    let (options, recorder) = Recorder::attach(&crate::testing::shrunk(Engine::Auto));
    let on_lattice = case.check([options.clone()]).len();
    recorder.assert_saw(&["anchors and all but", "stray points"]);
    // A copy that stands apart, so that many of its points count as strays.
    case.scene.extend(case.pattern[55..].iter().map(|point| point + (1 << 55) + 1).collect::<Vec<i64>>());
    assert_eq!(case.check([options]).len(), on_lattice + 1);
}

#[test]
fn few_matches_of_a_large_pattern_with_many_mismatches() {
    let pattern: Vec<_> = words(1).take(600).map(|word| (word >> 30) as i64).collect();
    let copies = pattern[90..].iter().map(|p| p + 77).chain(pattern[..499].iter().map(|p| p - 1234));
    let case = Case::new(1, &pattern, &copies.collect::<Vec<i64>>(), 100);
    let (options, recorder) = Recorder::attach(&Options::new().engine(Engine::Folded));
    assert_eq!(case.check([options, Options::new(), Options::new().engine(Engine::Direct)]), [[77]]);
    recorder.assert_saw(&["in the residues that pass"]);
    assert_eq!(
        Case { mismatches: 0, ..Case::new(1, &pattern[90..], &case.scene, 0) }.check([Options::new()]),
        [[77]]
    );
}

#[test]
fn a_dense_product_shares_its_entries_between_stretches_of_the_scene() {
    let scene: Vec<_> = words(1).take(2500).map(|word| (word % 3000) as i64).collect();
    // From many stretches down to one, which takes two primes.
    for (extent, weight) in [(40, 1), (700, 1), (300, 1 << 12), (4000, 1), (300, 1 << 50)] {
        let pattern: Vec<_> = words(2).take(extent / 4).map(|word| (word % extent as u64) as i64).collect();
        let mismatches = pattern.len() as u128 * u128::from(weight) * 2 / 3;
        let case =
            Case { weights: vec![weight; pattern.len()], ..Case::new(1, &pattern, &scene, mismatches) };
        let (options, recorder) = Recorder::attach(&Options::new().engine(Engine::Folded));
        assert!(case.check([options]).len() > 100);
        recorder.assert_saw(&["dense: one product"]);
    }
}

#[test]
fn a_scene_keeps_its_index_for_patterns_that_fit_its_packing() {
    let points: Vec<_> = words(1).take(4000).map(|word| (word % 50) as i64 * 1001).collect();
    let scene = Scene::new(&points, 2).unwrap();
    let search = |reach: i64| {
        let case = Case::new(2, &[0, 0, 1001, 0, 0, reach * 1001], &points, 1);
        let pattern = Pattern::new(&case.pattern, 2).unwrap();
        assert_eq!(scene.find(&pattern, 1, &Options::new()), Ok(case.brute_force()));
        scene
            .cache
            .packed::<u64>(&scene.points, &scene.cache.packing(&scene.points, &pattern.points).unwrap())
    };
    let [small, large, small_again, huge, small_at_last] = [2, 9, 2, 10_000, 2].map(search);
    assert!(!Arc::ptr_eq(&small, &large) && Arc::ptr_eq(&large, &small_again));
    assert!(!Arc::ptr_eq(&huge, &small_at_last), "so much room would slow a small pattern");
}

/// Slip 1 of the paper.
#[test]
fn shifts_may_be_negative_and_carries_make_none_up() {
    assert_eq!(
        Case::new(2, &[5, 5, 6, 7], &[0, 9, 1, 11, 9, 0, 10, 2], 0).check(every_engine()),
        [[-5, 4], [4, -5]]
    );
    // The end of one row and the start of the next are neighbours in any tight packing.
    assert!(Case::new(2, &[0, 0, 0, 1], &[0, 7, 1, 0], 0).check(every_engine()).is_empty());
}

/// Slip 3 of the paper: the weight matched is 0 modulo the first prime of each family.
#[test]
fn thresholds_use_the_recombined_weight() {
    for (family, prime) in [(Family::ntt(), 63 << 44 | 1), (Family::cheng(), 23)] {
        let case = Case {
            weights: vec![prime - 1, 1],
            ..Case::new(1, &[0, 900], &[5, 905, 7000], u128::from(prime - 1))
        };
        assert_eq!(case.check([Options::new().engine(Engine::Scaling).family(family)]).len(), 5);
    }
}

/// Slip 5 of the paper.
#[test]
fn large_cyclic_shifts_stand_for_negative_ones() {
    assert_eq!(Case::new(1, &[1000, 1023], &[0, 23, 1000, 1023], 0).check(every_engine()), [[-1000], [0]]);
}

/// Slip 6 of the paper.
#[test]
fn every_k_below_the_weight_is_exact() {
    let points: Vec<_> = words(4).take(30).map(|word| (word >> 50) as i64).collect();
    for mismatches in 0..11 {
        let case =
            Case { weights: vec![1, 1, 1, 1, 2, 5], ..Case::new(1, &points[..6], &points, mismatches) };
        assert!(case.check(every_engine()).len() > if mismatches == 10 { 150 } else { 0 });
    }
}

#[test]
fn extreme_coordinates_and_the_widest_packing() {
    let (low, high) = (i64::MIN, i64::MAX);
    let shifts = Case::new(1, &[low, low + 1], &[low, low + 1, high - 1, high], 0).check(every_engine());
    assert_eq!(shifts, [[0], [(1 << 64) - 2]]);
    let widest = |reach| {
        Case::new(
            4,
            &[low, high, 0, 0, high, low, high, reach],
            &[low, high, low, 1, high, low, -1, reach + 1],
            1,
        )
    };
    assert_eq!(widest(1 << 55).check(every_engine()).len(), 3);
    let refusal = widest(1 << 58).find(&Options::new());
    assert!(matches!(refusal, Err(Error::LimitExceeded { limit: Limit::PackedWidth, allowed: 252, .. })));
}

#[test]
fn sorting_agrees_with_a_set_on_spread_and_crowded_points() {
    for (dimensions, count, shift) in
        [(1, 70_000, 0), (1, 3000, 56), (2, 3000, 60), (3, 700, 1), (5, 300, 62)]
    {
        let mut coordinates: Vec<_> =
            words(5).take(dimensions * count).map(|word| word as i64 >> shift).collect();
        coordinates.iter_mut().step_by(3).for_each(|c| *c >>= 40);
        let points = Points::new(&coordinates, dimensions).unwrap();
        let restored = points
            .offsets
            .iter()
            .zip(points.corner.iter().cycle())
            .map(|(offset, low)| low.wrapping_add_unsigned(*offset));
        assert!(
            restored.eq(BTreeSet::from_iter(coordinates.chunks(dimensions)).into_iter().flatten().copied())
        );
    }
}

#[test]
fn a_visitor_can_stop_every_engine() {
    let case = lattice(20, 0, 0);
    let (scene, pattern) = (Scene::new(&case.scene, 1).unwrap(), Pattern::new(&case.pattern, 1).unwrap());
    for options in every_engine() {
        let mut seen = Vec::new();
        let stopped = scene.find_each(&pattern, 0, &options, |found| {
            seen.push(found.clone());
            if seen.len() == 3 { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
        });
        assert_eq!((stopped, &seen[..]), (Ok(()), &case.brute_force()[..3]));
    }
}

#[test]
fn a_monitor_can_cancel_every_engine_at_any_point() {
    struct Fuse(AtomicUsize);
    impl Monitor for Fuse {
        fn progress(&self, _: &Progress) -> ControlFlow<()> {
            let burnt = self.0.fetch_update(Relaxed, Relaxed, |left| left.checked_sub(1)).is_err();
            if burnt { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
        }
    }
    let case = lattice(16, 2, 1);
    let (scene, pattern, want) =
        (Scene::new(&case.scene, 1).unwrap(), Pattern::new(&case.pattern, 1).unwrap(), case.brute_force());
    for options in every_engine() {
        for calls in (0..).map(|step| (1 << step) - 1) {
            let mut seen = Vec::new();
            let options = options.clone().monitor(Arc::new(Fuse(calls.into())));
            let ending = scene.find_each(&pattern, 1, &options, |found| {
                seen.push(found.clone());
                ControlFlow::Continue(())
            });
            assert!(want.starts_with(&seen));
            if ending != Err(Error::Cancelled) {
                assert!(ending.is_ok() && calls > 0 && seen == want);
                break;
            }
        }
    }
}

#[test]
fn bad_input_is_named() {
    let cause = |case: Case| case.find(&Options::new()).unwrap_err().to_string();
    assert_eq!(cause(Case::new(1, &[], &[1], 0)), "the pattern has no points");
    assert_eq!(cause(Case::new(2, &[1, 2], &[1], 0)), "1 coordinates do not make points of 2 dimensions");
    assert_eq!(cause(Case::new(1, &[1, 2], &[], 2)), "2 mismatches are not below the pattern's weight of 2");
    assert!(cause(Case { weights: vec![0], ..Case::new(1, &[1], &[1], 0) }).contains("positive"));
    assert!(cause(Case::new(65, &[0; 65], &[], 0)).contains("dimensions"));
    assert!(Scene::new(&[], 0).is_err());
    assert!(
        Scene::new(&[1, 2], 2).unwrap().find(&Pattern::new(&[1], 1).unwrap(), 0, &Options::new()).is_err()
    );
    assert_eq!(Pattern::new(&[4, 4, 5], 1).unwrap().total_weight(), 2);
    let refusal = lattice(20, 0, 0).find(&Options::new().max_memory(1000));
    assert!(matches!(refusal, Err(Error::LimitExceeded { limit: Limit::Memory, .. })));
}
