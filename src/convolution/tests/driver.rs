//! The CRT driver's bounds, and what it does when nodes collide.

use super::*;
use crate::field::{Cheng, typenum};
use crate::testing::Recorder;
use crate::{BigUint, Family};

const PRIMES: [i128; 3] = [63 << 44 | 1, 247 << 42 | 1, 207 << 42 | 1];

fn scaling(family: Family) -> Options {
    Options::new().engine(Engine::Scaling).family(family)
}

/// Slip 2 of the paper: here N Δ is 2^30 and one prime would do, but the entry is about -2^52.
#[test]
fn entries_reach_delta_squared_times_the_support_with_either_sign() {
    let (x, y): (Terms, Terms) =
        (0..256).map(|i| ((i, BigInt::from(1 << 22)), (i, BigInt::from(-1 << 22)))).unzip();
    for options in every_engine().chain([scaling(Family::ark()), scaling(Family::cheng())]) {
        assert_eq!(convolve_at(&x, &y, &[255], &options), Ok(vec![BigInt::from(-1i64 << 52)]));
    }
    // Just above half the first prime, where one residue would come back with the wrong sign.
    for value in [PRIMES[0] / 2, PRIMES[0] / 2 + 1, -PRIMES[0] / 2 - 1] {
        assert_eq!(convolve(&[(0, value)], &[(0, 1)], &scaling(Family::ntt())), Ok(vec![(0, value.into())]));
    }
}

/// Slip 3 of the paper.
#[test]
fn zero_modulo_a_prime_is_not_zero() {
    let cases = [(Family::ntt(), PRIMES[0] * PRIMES[1]), (Family::cheng(), 23 * 29 * 31)];
    for (family, value) in cases {
        assert_eq!(convolve(&[(3, value)], &[(4, 1)], &scaling(family)), Ok(vec![(7, value.into())]));
    }
    // The middle sum has exactly 23 pairs, and the first Cheng field has characteristic 23.
    let set: Vec<_> = (0..23).map(|i| i * 1001).collect();
    assert_eq!(sumset(&set, &set, &scaling(Family::cheng())), Ok(brute_sumset(&set, &set)));
}

#[test]
fn the_driver_moves_on_when_indices_differ_by_p_minus_one() {
    let everywhere = (63 * 247 * 23) << 44;
    let cases = [
        (PRIMES[0] - 1, "over ntt [F(247*2^42+1)], after a collision in F(63*2^44+1)"),
        (everywhere, "F(207*2^42+1)\n"),
    ];
    for (step, choice) in cases {
        let x: Terms = (0..3).map(|i| (i * step, BigInt::from(i + 2))).collect();
        let (options, recorder) = Recorder::attach(&scaling(Family::ntt()));
        assert_eq!(convolve(&x, &x, &options), Ok(Vec::from_iter(brute_force(&x, &x, None))));
        recorder.assert_saw(&["after a collision", choice]);
    }
}

#[test]
fn a_field_that_is_too_small_says_what_order_was_needed() {
    let needed = |error| match error {
        Some(Error::FieldTooSmall { needed_order, .. }) => needed_order,
        other => panic!("{other:?}"),
    };
    assert_eq!(
        needed(VandermondeCircuit::<SmallPrime<7>>::new(&[0], &[0, 6], &[0, 6]).err()),
        BigUint::from(7u32)
    );
    // The order of X + 1 for p = 7 is that of the whole group.
    let too_small = Family::new("seven").with::<Cheng<typenum::U6>>();
    let refusal = convolve(&[(0, 1), (117_648, 1)], &[(0, 1)], &scaling(too_small)).err();
    assert_eq!(needed(refusal), BigUint::from(1u32 << 17), "the modulus of the last level");
}

#[test]
fn a_tiny_family_serves_values_of_any_size() {
    let x: Terms = (0..12).map(|i| (i * 1000, BigInt::from(i - 5).pow(9))).collect();
    let folded = |family| Options::new().engine(Engine::Folded).family(family);
    let thrice = Family::new("three").with::<SmallPrime<3>>().with::<SmallPrime<3>>();
    assert_eq!(convolve(&x, &x, &folded(thrice)), Ok(Vec::from_iter(brute_force(&x, &x, None))));
    assert!(convolve(&x, &x, &folded(Family::new("two").with::<SmallPrime<2>>())).is_err());
    assert!(convolve(&x, &x, &folded(Family::new("none"))).is_err());
}
