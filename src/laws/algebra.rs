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
        ("a + 0 = a", |[a, ..]: [F; 3]| equal(a.clone() + F::zero(), a)),
        ("a * 1 = a", |[a, ..]: [F; 3]| equal(a.clone() * F::one(), a)),
        ("is_zero", |[a, ..]: [F; 3]| equal(a.is_zero(), a == F::zero())),
        ("a + -a = 0", |[a, ..]: [F; 3]| equal(a.clone() + -a, F::zero())),
        ("a - b = a + -b", |[a, b, _]: [F; 3]| equal(a.clone() - b.clone(), a + -b)),
        ("a + b = b + a", |[a, b, _]: [F; 3]| equal(a.clone() + b.clone(), b + a)),
        ("a * b = b * a", |[a, b, _]: [F; 3]| equal(a.clone() * b.clone(), b * a)),
        ("(a + b) + c = a + (b + c)", |[a, b, c]: [F; 3]| {
            equal((a.clone() + b.clone()) + c.clone(), a + (b + c))
        }),
        ("(a * b) * c = a * (b * c)", |[a, b, c]: [F; 3]| {
            equal((a.clone() * b.clone()) * c.clone(), a * (b * c))
        }),
        ("a * (b + c) = a * b + a * c", |[a, b, c]: [F; 3]| {
            equal(a.clone() * (b.clone() + c.clone()), a.clone() * b + a * c)
        }),
        ("a * inverse(a) = 1, and only 0 has no inverse", |[a, ..]: [F; 3]| {
            equal(a.inverse().map(|inverse: F| inverse * a.clone()), (!a.is_zero()).then(F::one))
        }),
    ];
    check_once("0 != 1", &F::one(), equal(F::zero() == F::one(), false))?;
    let triples: BoxedStrategy<[F; 3]> = proptest::array::uniform3(elements.clone()).boxed();
    for (law, holds) in laws {
        check(law, CASES, &triples, &|triple: &[F; 3]| holds(triple.clone()))?;
    }
    check("pow", CASES, &(elements.clone(), 0..70u64).boxed(), &|(base, exponent): &(F, u64)| {
        equal(base.pow(*exponent), (0..*exponent).fold(F::one(), |power: F, _| power * base.clone()))
    })
}

/// The sum of `count` ones, by doubling.
fn sum_of_ones<F: Field>(count: &BigUint) -> F {
    (0..count.bits()).rev().fold(F::zero(), |half: F, bit: u64| {
        half.clone() + half + if count.bit(bit) { F::one() } else { F::zero() }
    })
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
    let characteristic: BigUint = F::characteristic();
    check("from_u64", CASES, &words(), &|&word: &u64| equal(F::from_u64(word), sum_of_ones(&word.into())))?;
    check("from_integer", CASES, &big_integers(&characteristic), &|integer: &BigInt| {
        let magnitude: F = sum_of_ones(integer.magnitude());
        equal(F::from_integer(integer), if integer.sign() == Sign::Minus { -magnitude } else { magnitude })
    })?;
    check_once(
        "the characteristic is 0 in the field",
        &characteristic,
        equal(sum_of_ones(&characteristic), F::zero()),
    )?;
    if !characteristic.is_zero() {
        // Every prime passes Fermat's test, and hardly any proper multiple of one.
        let two: BigUint = 2u8.into();
        let fermat: Finding = equal(two.modpow(&characteristic, &characteristic), &two % &characteristic);
        check_once("the characteristic p is prime, so 2^p = 2 mod p", &characteristic, fermat)?;
    }
    check("only multiples of the characteristic are 0", CASES, &words(), &|&word: &u64| {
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
    let characteristic: BigUint = F::characteristic();
    check_once(
        "a Liftable field has a positive characteristic",
        &characteristic,
        equal(characteristic.is_zero(), false),
    )?;
    let (modulus, integers): (BigInt, BoxedStrategy<BigInt>) =
        (characteristic.clone().into(), big_integers(&characteristic));
    check("lift(from_integer(n)) = n mod p", CASES, &integers, &|integer: &BigInt| {
        equal(F::from_integer(integer).lift(), ((integer % &modulus + &modulus) % &modulus).to_biguint())
    })?;
    check("from_integer(lift(a)) = a", CASES, elements, &|a: &F| {
        a.lift().map_or(Ok(()), |integer: BigUint| equal(&F::from_integer(&integer.into()), a))
    })?;
    let width: usize = characteristic.iter_u64_digits().len();
    let padded = |integer: &BigUint| -> Vec<u64> {
        let mut words: Vec<u64> = integer.to_u64_digits();
        words.resize(words.len().max(width), 0);
        words
    };
    check("lift_words", CASES, elements, &|a: &F| {
        let mut words: Vec<u64> = vec![0; width];
        equal(a.lift_words(&mut words).then_some(words), a.lift().as_ref().map(padded))
    })?;
    check("from_lifted_words", CASES, &integers, &|integer: &BigInt| {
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
    let root: F = F::root_of_unity();
    let squares = std::iter::successors(Some(root.clone()), |power: &F| Some(power.clone() * power.clone()));
    let log_order: Option<usize> =
        squares.take(F::two_adicity() as usize + 1).position(|power: F| power == F::one());
    check_once(
        "root_of_unity has order 2^two_adicity",
        &root,
        equal(log_order, Some(F::two_adicity() as usize)),
    )?;

    let base: F = F::large_order_element(0);
    let below_bound: usize = F::proven_order().to_usize().unwrap_or(usize::MAX).saturating_sub(1);
    let powers = std::iter::successors(Some(base.clone()), |power: &F| Some(power.clone() * base.clone()));
    let repeat: Option<usize> =
        powers.take(below_bound.min(POWERS)).position(|power: F| power.is_zero() || power == F::one());
    let finding: Finding =
        repeat.map_or(Ok(()), |index: usize| Err(format!("its power {} is 0 or 1", index + 1)));
    check_once("large_order_element(0) has order at least proven_order", &base, finding)
}
