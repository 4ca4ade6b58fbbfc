//! Inputs built from the shortcuts' own moduli and hash, so that each fallback is really taken.

use super::*;
use crate::context::Context;
use crate::convolution::sumset::Summands;
use crate::index::{Moduli, capacity_for};
use crate::runtime::Tuning;
use crate::testing::{Recorder, colliding_keys};

/// A step that `room` and the first `count` primes below it all divide.
fn common_multiple(room: usize, count: usize) -> i128 {
    let primes: BTreeSet<_> = (0..count).map(|number| Moduli::prime(room, number)).collect();
    primes.into_iter().chain([room]).map(|modulus| modulus as i128).product()
}

/// Options under which the moduli are taken as they come, without a look at the keys.
fn unchosen(engine: Engine) -> Options {
    let mut options = Options::new().engine(engine);
    options.tuning.moduli_tried = 1;
    options
}

/// The sumset of `len` multiples of `step` with the same and 1. That 1 leaves them no common factor to divide out.
fn check_progressions(len: usize, step: i128, options: Options) {
    let set = progression(len, step);
    let multiples = (0..2 * len - 1).map(|i| (i as i128 * step, (i + 1).min(2 * len - 1 - i) as u64));
    let want = BTreeMap::from_iter(multiples.chain(set.iter().map(|key| (key + 1, 1))));
    let found = sumset(&set, &[&set[..], &[1]].concat(), &options.max_terms(3 * len as u64));
    assert!(found == Ok(Vec::from_iter(want)));
}

fn progression(len: usize, step: i128) -> Vec<i128> {
    (0..len as i128).map(|i| i * step).collect()
}

#[test]
fn a_stalled_sumset_ends_in_scaling_at_near_linear_work() {
    let work = [400, 1600].map(|len| {
        let (options, recorder) = Recorder::attach(&unchosen(Engine::Folded));
        check_progressions(len, common_multiple(capacity_for(2 * len * 7 / 5).unwrap(), 4), options);
        recorder.assert_saw(&["sumset: stalled", "scaling sumset:"]);
        recorder.work()
    });
    assert!(work[1] < 8 * work[0], "{work:?}");
}

#[test]
fn a_stalled_peeling_ends_in_the_vandermonde_circuit() {
    let x: Terms = progression(30, common_multiple(256, 24))
        .into_iter()
        .chain([1])
        .map(|index| (index, BigInt::from(index % 97)))
        .collect();
    let (options, recorder) = Recorder::attach(&Options::new().engine(Engine::Folded));
    assert_eq!(convolve(&x, &x, &options), Ok(Vec::from_iter(brute_force(&x, &x, None))));
    recorder.assert_saw(&["peeling: stalled", "convolution: Vandermonde"]);
}

/// Two sums share a residue, their mean is in that residue too, and ω cannot tell the three apart.
/// Only the certificate stands between this and a wrong answer.
#[test]
fn the_certificate_rejects_a_false_mean_that_passes_the_screen() {
    let half = common_multiple(256, 1) * (63 << 44);
    for b in [vec![0, 1], vec![0, 1, 2 * half + 5]] {
        let (options, recorder) = Recorder::attach(&Options::new().engine(Engine::Folded));
        assert_eq!(sumset(&[0, 2 * half], &b, &options), Ok(brute_sumset(&[0, 2 * half], &b)));
        recorder.assert_saw(&["sumset: modulus 256: 0 sums proven"]);
    }
}

/// Two outliers put a few sums into the residues of others, and those few are solved on their own.
#[test]
fn crowded_classes_with_few_elements_are_settled_in_the_same_round() {
    let (step, modulus) = (1_000_003, 1024);
    let (a, mut b) = (progression(20, step), progression(500, step));
    b.extend([(3 * modulus + 515) * step, (7 * modulus - 16) * step]);
    let (options, recorder) = Recorder::attach(&Options::new().engine(Engine::Folded).max_terms(600));
    assert_eq!(sumset(&a, &b, &options), Ok(brute_sumset(&a, &b)));
    recorder.assert_saw(&["559 sums proven, from 551 classes"]);
}

/// As above, but one more outlier makes a false claim far from the mixed classes, where their sumset misses it.
#[test]
fn a_false_claim_away_from_the_mixed_classes_is_not_taken_for_true() {
    let (step, modulus) = (1_000_003, 1024);
    let (a, mut b) = (progression(2, step), progression(500, step));
    b.extend([(3 * modulus + 500) * step, (2 * modulus + 250) * step]);
    b.retain(|key| !(249..=252).contains(&(key / step)) || key / step == 250);
    let (options, recorder) = Recorder::attach(&unchosen(Engine::Folded).max_terms(600));
    assert_eq!(sumset(&a, &b, &options), Ok(brute_sumset(&a, &b)));
    recorder.assert_saw(&["modulus 1024: 498 sums proven, from 501 classes"]);
}

#[test]
fn a_common_power_of_two_is_divided_out() {
    let (a, b) = (progression(300, 1_000_003 << 20), progression(200, 1_000_003 << 20));
    let (options, recorder) = Recorder::attach(&unchosen(Engine::Folded));
    assert_eq!(sumset(&a, &b, &options), Ok(brute_sumset(&a, &b)));
    recorder.assert_saw(&["modulus 1024: 499 sums proven, from 499 classes"]);
}

#[test]
fn near_the_limit_on_memory_all_pairs_take_over() {
    let set = progression(1000, 1_000_003);
    let (x, negated): (Terms, Vec<_>) =
        set.iter().map(|&index| ((index, BigInt::from(index % 7 + 1)), -index)).unzip();
    let tuning = Tuning { window_pairs: 4, algebra_percent: 0, pairs_per_sum: 1, ..Tuning::default() };
    let (short, few) = (&set[..200], x[..200].to_vec());
    let (options, recorder) = Recorder::attach(&Options { tuning, ..Options::new().max_memory(250_000) });
    assert_eq!(sumset(&set, short, &options), Ok(brute_sumset(&set, short)));
    assert_eq!(convolve(&x, &few, &options), Ok(Vec::from_iter(brute_force(&x, &few, None))));
    let direct = Options::new().engine(Engine::Direct);
    assert_eq!(
        three_sum::count(&set, &set, &negated, &options),
        three_sum::count(&set, &set, &negated, &direct)
    );
    assert!(recorder.log().matches("a leaner method takes over").count() >= 3, "{}", recorder.log());
    assert!(sumset(&set, short, &options.engine(Engine::Folded)).is_err_and(|error| error.is_over_memory()));
}

#[test]
fn wrong_estimates_cost_only_near_linear_work() {
    let work = [2000, 8000].map(|len| {
        let set: Vec<u64> = (0..len).map(|i| i * 1_000_000_007).collect();
        let (options, recorder) = Recorder::attach(&Options::new());
        let summands = Summands { sets: [&set, &set], expected: 1 << 26, limit: 1 << 27, likeness: &[] };
        let found = summands.find(Engine::Auto, &Context::new(&options)).unwrap().unwrap();
        assert!(found.sums.into_iter().eq((0..2 * len - 1).map(|i| i * set[1])));
        recorder.assert_saw(&["all pairs:", "sumset:"]);
        recorder.work()
    });
    assert!(work[1] < 7 * work[0], "{work:?}");

    let [a, b] = [1, 2].map(|seed| {
        BTreeSet::from_iter(words(seed).take(100).map(|word| word >> 4)).into_iter().collect::<Vec<_>>()
    });
    let summands = Summands { sets: [&a, &b], expected: 1, limit: 1 << 20, likeness: &[] };
    let found = summands.find(Engine::Folded, &Context::new(&Options::new())).unwrap().unwrap();
    assert_eq!(found.counts, [1; 10_000]);
}

#[test]
fn sums_that_share_one_hash_are_still_merged() {
    let b: Vec<_> =
        colliding_keys(300).into_iter().flat_map(|key| [key.into(), i128::from(key.max(1) - 1)]).collect();
    assert_eq!(sumset(&[0, 1], &b, &Options::new().engine(Engine::Direct)), Ok(brute_sumset(&[0, 1], &b)));
}

/// A + B and A + C have n² sums, and B + C has 2n.
#[test]
fn the_larger_sumsets_are_never_computed() {
    let work = [1000, 4000].map(|n| {
        let (wide, narrow) = (progression(n, -1_000_003 * n as i128), progression(n, 1_000_003));
        let (options, recorder) = Recorder::attach(&Options::new());
        let [a, b, _] = three_sum::count(&wide, &narrow, &narrow, &options).unwrap();
        assert_eq!((a[n - 1], a[n - 2].1, a[n - 3].1), ((0, 1), n as u64 - 1, 0));
        assert!(b.iter().all(|(_, count)| *count == 1));
        recorder.assert_saw(&[&format!("circuit of {} sums", 2 * n - 1)]);
        recorder.work()
    });
    assert!(work[1] < 6 * work[0], "{work:?}");
}

#[test]
fn an_overfull_class_calls_for_another_modulus() {
    // All of the 2^32 and more pairs share one residue of the first modulus.
    let len = 66_000;
    let (options, recorder) = Recorder::attach(&unchosen(Engine::Auto));
    check_progressions(len, 1 << 30, options);
    assert!(!recorder.log().contains("scaling"), "{}", recorder.log());
}

#[test]
fn pairs_of_big_values_are_given_up_sooner() {
    for (value, method) in [(1 << 20, "all pairs:"), (i64::MAX, "convolution: peeling")] {
        let [long, short]: [Terms; 2] =
            [3000, 60].map(|len| (0..len).map(|index| (index << 20, value.into())).collect());
        let (options, recorder) = Recorder::attach(&Options::new());
        assert_eq!(convolve(&long, &short, &options), Ok(Vec::from_iter(brute_force(&long, &short, None))));
        recorder.assert_saw(&[method]);
    }
}
