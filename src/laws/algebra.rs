//! The laws of single elements.

use num_bigint::{BigInt, BigUint, Sign};
use num_traits::{ToPrimitive, Zero};
use proptest::strategy::{BoxedStrategy, Strategy};

use super::runner::{Finding, Verdict, check, check_once, equal};
use super::strategies::{big_integers, words};
use crate::field::{Field, Liftable};

const CASES: u32 = 128;

/// Checks the field axioms, with subtraction, inverses, `is_zero` and `pow`.
///
/// # Errors
/// The first law that fails.
///
/// ```
/// # use starshift::{field::Ntt63, laws};
/// assert_eq!(laws::axioms(&laws::elements::<Ntt63>()), Ok(()));
/// ```
pub fn axioms<F: Field>(elements: &BoxedStrategy<F>) -> Verdict {
    type Law<F> = (&'static str, fn([F; 3]) -> Finding);
    let laws: [Law<F>; 11] = [
        ("a + 0 = a", |[a, ..]| equal(a.clone() + F::zero(), a)),
        ("a * 1 = a", |[a, ..]| equal(a.clone() * F::one(), a)),
        ("is_zero", |[a, ..]| equal(a.is_zero(), a == F::zero())),
        ("a + -a = 0", |[a, ..]| equal(a.clone() + -a, F::zero())),
        ("a - b = a + -b", |[a, b, _]| equal(a.clone() - b.clone(), a + -b)),
        ("a + b = b + a", |[a, b, _]| equal(a.clone() + b.clone(), b + a)),
        ("a * b = b * a", |[a, b, _]| equal(a.clone() * b.clone(), b * a)),
        ("(a + b) + c = a + (b + c)", |[a, b, c]| equal((a.clone() + b.clone()) + c.clone(), a + (b + c))),
        ("(a * b) * c = a * (b * c)", |[a, b, c]| equal((a.clone() * b.clone()) * c.clone(), a * (b * c))),
        ("a * (b + c) = a * b + a * c", |[a, b, c]| {
            equal(a.clone() * (b.clone() + c.clone()), a.clone() * b + a * c)
        }),
        ("a * inverse(a) = 1, and only 0 has no inverse", |[a, ..]| {
            equal(a.inverse().map(|inverse| inverse * a.clone()), (!a.is_zero()).then(F::one))
        }),
    ];
    check_once("0 != 1", &F::one(), equal(F::zero() == F::one(), false))?;
    let triples = proptest::array::uniform3(elements.clone()).boxed();
    for (law, holds) in laws {
        check(law, CASES, &triples, &|triple| holds(triple.clone()))?;
    }
    check("pow", CASES, &(elements.clone(), 0..70u64).boxed(), &|(base, exponent)| {
        equal(base.pow(*exponent), (0..*exponent).fold(F::one(), |power, _| power * base.clone()))
    })
}

/// The sum of `count` ones, by doubling.
fn sum_of_ones<F: Field>(count: &BigUint) -> F {
    (0..count.bits())
        .rev()
        .fold(F::zero(), |half, bit| half.clone() + half + if count.bit(bit) { F::one() } else { F::zero() })
}

/// Checks `from_u64` and `from_integer` against sums of ones, and `characteristic` against both.
///
/// # Errors
/// The first law that fails.
///
/// ```
/// # use starshift::{field::Ntt63, laws};
/// assert_eq!(laws::integers::<Ntt63>(), Ok(()));
/// ```
pub fn integers<F: Field>() -> Verdict {
    let characteristic = F::characteristic();
    check("from_u64", CASES, &words(), &|&word| equal(F::from_u64(word), sum_of_ones(&word.into())))?;
    check("from_integer", CASES, &big_integers(&characteristic), &|integer| {
        let magnitude: F = sum_of_ones(integer.magnitude());
        equal(F::from_integer(integer), if integer.sign() == Sign::Minus { -magnitude } else { magnitude })
    })?;
    let image = sum_of_ones(&characteristic);
    check_once("the characteristic is 0 in the field", &characteristic, equal(image, F::zero()))?;
    if !characteristic.is_zero() {
        // Every prime passes Fermat's test, and hardly any proper multiple of one.
        let two = BigUint::from(2u8);
        let fermat = equal(two.modpow(&characteristic, &characteristic), &two % &characteristic);
        check_once("the characteristic p is prime, so 2^p = 2 mod p", &characteristic, fermat)?;
    }
    check("only multiples of the characteristic are 0", CASES, &words(), &|&word| {
        equal(F::from_u64(word).is_zero(), word.is_multiple_of(characteristic.to_u64().unwrap_or(0)))
    })
}

/// Checks that lifting undoes `from_integer`, and that `lift_words` and `from_lifted_words` agree with it.
///
/// # Errors
/// The first law that fails.
///
/// ```
/// # use starshift::{field::Ntt63, laws};
/// assert_eq!(laws::lifting(&laws::elements::<Ntt63>()), Ok(()));
/// ```
pub fn lifting<F: Liftable>(elements: &BoxedStrategy<F>) -> Verdict {
    let characteristic = F::characteristic();
    let is_positive = equal(characteristic.is_zero(), false);
    check_once("a Liftable field has a positive characteristic", &characteristic, is_positive)?;
    let (modulus, integers) = (BigInt::from(characteristic.clone()), big_integers(&characteristic));
    check("lift(from_integer(n)) = n mod p", CASES, &integers, &|integer| {
        equal(F::from_integer(integer).lift(), ((integer % &modulus + &modulus) % &modulus).to_biguint())
    })?;
    check("from_integer(lift(a)) = a", CASES, elements, &|a| {
        a.lift().map_or(Ok(()), |integer| equal(&F::from_integer(&integer.into()), a))
    })?;
    let width = characteristic.iter_u64_digits().len();
    let padded = |integer: &BigUint| {
        let mut words = integer.to_u64_digits();
        words.resize(words.len().max(width), 0);
        words
    };
    check("lift_words", CASES, elements, &|a| {
        let mut words = vec![0; width];
        equal(a.lift_words(&mut words).then_some(words), a.lift().as_ref().map(padded))
    })?;
    check("from_lifted_words", CASES, &integers, &|integer| {
        equal(F::from_lifted_words(&padded(integer.magnitude())), sum_of_ones(integer.magnitude()))
    })
}

/// Checks that `root_of_unity` has order exactly 2^`two_adicity`, and that none of the first 4,096
/// powers of `large_order_element(0)` refutes `proven_order`.
///
/// # Errors
/// The first law that fails.
///
/// ```
/// # use starshift::{field::Ntt63, laws};
/// assert_eq!(laws::roots_of_unity::<Ntt63>(), Ok(()));
/// ```
pub fn roots_of_unity<F: Field>() -> Verdict {
    const POWERS: usize = 1 << 12;
    let root = F::root_of_unity();
    let squares = std::iter::successors(Some(root.clone()), |power| Some(power.clone() * power.clone()));
    let log_order = squares.take(F::two_adicity() as usize + 1).position(|power| power == F::one());
    let has_order = equal(log_order, Some(F::two_adicity() as usize));
    check_once("root_of_unity has order 2^two_adicity", &root, has_order)?;

    let base = F::large_order_element(0);
    let below_bound = F::proven_order().to_usize().unwrap_or(usize::MAX).saturating_sub(1);
    let powers = std::iter::successors(Some(base.clone()), |power| Some(power.clone() * base.clone()));
    let repeat = powers.take(below_bound.min(POWERS)).position(|power| power.is_zero() || power == F::one());
    let finding = repeat.map_or(Ok(()), |index| Err(format!("its power {} is 0 or 1", index + 1)));
    check_once("large_order_element(0) has order at least proven_order", &base, finding)
}
