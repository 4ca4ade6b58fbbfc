//! Proofs of what the Cheng and the ready arkworks fields claim about their elements' orders.

use starshift::BigUint;
use starshift::field::ark::{Bls381Scalar, Bn254Scalar, Goldilocks};
use starshift::field::typenum::{U6, U10, U12, U16, U66, U306};
use starshift::field::{Cheng, Field, Liftable, One, Zero};

/// Factors that trial division would take long to find. Each is checked before it is used.
const HINTS: [u64; 11] = [
    125_527,
    237_073,
    859_267,
    906_349,
    2_508_409,
    2_529_403,
    52_437_899,
    254_760_293,
    405_928_799,
    1_670_836_401_704_629,
    1_593_227,
];

/// The distinct prime factors, each proved prime by trial division or by Lucas's test.
fn prime_factors(number: &BigUint) -> Vec<BigUint> {
    let (mut rest, mut factors) = (number.clone(), Vec::new());
    for divisor in (2..1 << 16).chain(HINTS).map(BigUint::from) {
        if (&rest % &divisor).is_zero() {
            factors.push(divisor.clone());
        }
        while (&rest % &divisor).is_zero() {
            rest /= &divisor;
        }
    }
    factors.extend((!rest.is_one()).then_some(rest));
    // A factor below 2^32 is prime, since it has no divisor below 2^16.
    for factor in factors.iter().filter(|factor| factor.bits() > 32) {
        assert!(has_generator_among((2..50u8).map(BigUint::from), factor), "{factor} is not proved prime");
    }
    factors
}

/// Whether a candidate has order `modulus` - 1, which also proves the modulus prime.
fn has_generator_among(candidates: impl IntoIterator<Item = BigUint>, modulus: &BigUint) -> bool {
    let order = modulus - 1u8;
    let factors = prime_factors(&order);
    candidates.into_iter().any(|base| {
        base.modpow(&order, modulus).is_one()
            && factors.iter().all(|factor| !base.modpow(&(&order / factor), modulus).is_one())
    })
}

#[test]
fn the_ready_ark_fields_have_generators() {
    fn check<F: Liftable>() {
        assert_eq!(F::proven_order() + 1u8, F::characteristic());
        assert!(has_generator_among(F::large_order_element(0).lift(), &F::characteristic()), "{}", F::name());
    }
    check::<Goldilocks>();
    check::<Bn254Scalar>();
    check::<Bls381Scalar>();
}

fn small_prime_factors(number: u64) -> Vec<u64> {
    prime_factors(&number.into()).into_iter().map(|factor| factor.try_into().unwrap()).collect()
}

/// Checks by Rabin's test that the modulus X^(p-1) - β of a Cheng field is irreducible, given the element
/// X. Also checks that β is the smallest primitive root modulo p.
fn check_modulus<F: Liftable>(x: F) {
    let p = u64::try_from(F::characteristic()).unwrap();
    let conjugates: Vec<_> =
        std::iter::successors(Some(x.clone()), |y| Some(y.pow(p))).take(p as usize).collect();
    assert_eq!(conjugates[p as usize - 1], x);
    for factor in small_prime_factors(p - 1) {
        let difference = conjugates[((p - 1) / factor) as usize].clone() - x.clone();
        assert_eq!(difference.inverse().unwrap() * difference, F::one());
    }
    let beta = x.pow(p - 1).lift().unwrap();
    assert!(has_generator_among([beta.clone()], &p.into()));
    assert!(!has_generator_among((1..u64::try_from(beta).unwrap()).map(BigUint::from), &p.into()));
    assert_eq!((F::large_order_element(0), F::proven_order()), (x + F::one(), BigUint::ONE << p));
}

#[test]
fn cheng_moduli_are_irreducible() {
    check_modulus(Cheng::<U6>::from_coefficients(&[0, 1]));
    check_modulus(Cheng::<U10>::from_coefficients(&[0, 1]));
    check_modulus(Cheng::<U12>::from_coefficients(&[0, 1]));
    check_modulus(Cheng::<U16>::from_coefficients(&[0, 1]));
    check_modulus(Cheng::<U66>::from_coefficients(&[0, 1]));
    check_modulus(Cheng::<U306>::from_coefficients(&[0, 1]));
}

#[test]
fn x_plus_one_has_the_known_orders() {
    fn check<F: Field>(order: u64) {
        let omega = F::large_order_element(0);
        assert_eq!(omega.pow(order), F::one());
        assert!(small_prime_factors(order).iter().all(|factor| omega.pow(order / factor) != F::one()));
        assert!(F::proven_order() <= order.into());
    }
    check::<Cheng<U6>>(117_648);
    check::<Cheng<U10>>(1_037_496_984);
    check::<Cheng<U12>>(1_294_338_062_360);
}

#[test]
fn cheng_coefficients_of_any_size_and_number_are_reduced() {
    let element = Cheng::<U6>::from_coefficients(&[8, 0, 0, 0, 0, 6, 1, 2]);
    assert_eq!(element.coefficients(), [4, 6, 0, 0, 0, 6]);
    assert_eq!(element.lift(), None);
}
