//! The laws of single elements.

use num_bigint::{BigInt, BigUint, Sign};
use num_traits::{ToPrimitive, Zero};
use proptest::strategy::{BoxedStrategy, Strategy};

use super::edges::{self, Edges, reduced};
use super::runner::{Finding, Verdict, check, check_each, check_once, equal, prepared, samples};
use super::strategies::{big_integers, words};
use crate::field::group::easy_factors;
use crate::field::{Field, Liftable};

const CASES: u32 = 128;

/// The elements of no special form that each core edge is paired with.
pub(super) const PARTNERS: usize = 12;

/// Checks the field axioms, with subtraction, inverses, comparisons and powers.
///
/// Besides the `elements`, it tries those at the edges of the usual representations, and pairs whose sum, difference or
/// product is one of those.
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
    let laws: [Law<F>; 17] = [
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
        // A result that is not reduced may compare unequal to its own value, and yet work in the next operation.
        ("-a = 0 - a = -1 * a", |[a, ..]| {
            equal(-a.clone(), F::zero() - a.clone()).and(equal(-a.clone(), -F::one() * a))
        }),
        ("a = b if and only if a - b is zero", |[a, b, _]| equal(a == b, (a - b).is_zero())),
        ("(a - b) + b = a", |[a, b, _]| equal((a.clone() - b.clone()) + b, a)),
        ("(a + b) - b = a", |[a, b, _]| equal((a.clone() + b.clone()) - b, a)),
        ("a result equals itself plus 1 minus 1", |[a, b, _]| {
            let results = [a.clone() + b.clone(), a.clone() - b.clone(), a.clone() * b, -a];
            results.into_iter().try_for_each(|x| {
                equal(x.clone() + F::one() - F::one(), x.clone())
                    .and(equal(x.clone() - F::one() + F::one(), x.clone()))
                    .and(equal(x.is_zero(), (x + F::one()).is_one()))
            })
        }),
        ("is_one", |[a, ..]| equal(a.is_one(), (a - F::one()).is_zero())),
    ];
    check_once("0 != 1", &F::one(), equal(F::zero() == F::one(), false))?;
    let triples = proptest::array::uniform3(elements.clone()).boxed();
    for (law, holds) in laws {
        check(law, CASES, &triples, &|triple| holds(triple.clone()))?;
    }
    check("pow", CASES, &(elements.clone(), 0..70u64).boxed(), &|(base, exponent)| {
        equal(base.pow(*exponent), (0..*exponent).fold(F::one(), |power, _| power * base.clone()))
    })?;

    let (edges, general) = prepared(|| (Edges::<F>::new(), samples(elements, PARTNERS)))?;
    let pairs = prepared(|| edges.pairs(&general))?;
    for (law, holds) in laws {
        let thirds = general.iter().chain(&edges.core).cycle();
        let triples = pairs.iter().zip(thirds).map(|([a, b], c)| [a.clone(), b.clone(), c.clone()]);
        let singles = edges.all.iter().map(|a| [a.clone(), F::zero(), F::zero()]);
        // Inverting is too slow for all the pairs.
        let inputs: &mut dyn Iterator<Item = _> =
            if law.contains("inverse") { &mut { singles } } else { &mut { triples } };
        check_each(law, inputs, &|triple| holds(triple.clone()))?;
    }
    check_each("a * b / b = a", pairs.iter().step_by(pairs.len() / 512 + 1), &|[a, b]| {
        b.inverse().map_or(Ok(()), |inverse| equal(&(a.clone() * b.clone() * inverse), a))
    })?;
    powers(&[&edges.core[..edges.core.len().min(4)], &general[..general.len().min(3)]].concat())
}

/// Checks `pow` and `pow_integer` at exponents that are long, negative, or near a multiple of the group's order.
fn powers<F: Field>(bases: &[F]) -> Verdict {
    let (prime, one) = (BigInt::from(F::characteristic()), BigInt::from(1));
    let large = [&prime - 1, &prime * 2 - 2, &one << 32, &one << 63, &one << 64, &one << 128];
    let centres = std::iter::once(one.clone()).chain(large.into_iter().filter(|_| !prime.is_zero()));
    let exponents = Vec::from_iter(centres.flat_map(|centre| [&centre - 1, &centre + 1, -&centre, centre]));
    let inputs = || bases.iter().flat_map(|base| exponents.iter().map(move |exponent| (base, exponent)));
    let expected = |base: &F, exponent: &BigInt| {
        let squares =
            std::iter::successors(Some(base.clone()), |square| Some(square.clone() * square.clone()));
        let used = (0..exponent.bits()).zip(squares).filter(|(bit, _)| exponent.magnitude().bit(*bit));
        let power = used.fold(F::one(), |power, (_, square)| power * square);
        if exponent.sign() == Sign::Minus { power.inverse() } else { Some(power) }
    };
    check_each("pow", inputs(), &|(base, exponent)| {
        exponent.to_u64().map_or(Ok(()), |word| equal(Some(base.pow(word)), expected(base, exponent)))
    })?;
    check_each("pow_integer", inputs(), &|(base, exponent)| {
        equal(base.pow_integer(exponent), expected(base, exponent))
    })
}

/// Integers of either sign near the multiples of the characteristic and the borders of words.
fn edge_integers(characteristic: &BigUint) -> Vec<BigInt> {
    let (prime, one) = (BigInt::from(characteristic.clone()), BigInt::from(1));
    let borders =
        [31, 32, 63, 64, 127, 128, 192, 256, 64 * prime.bits().div_ceil(64) * 3].map(|bits| &one << bits);
    let multiples = borders.iter().filter(|_| !prime.is_zero()).map(|border| border / &prime * &prime);
    let centres =
        multiples.chain(borders.clone()).chain([prime.clone(), &prime * 2, &prime * &prime, &prime << 64]);
    let near = centres
        .flat_map(|centre| [&centre - 1, &centre + 1, centre])
        .chain(edges::integers(characteristic).concat());
    near.flat_map(|integer| [-&integer, integer]).collect()
}

/// The sum of ones, or its negative.
fn image<F: Field>(integer: &BigInt) -> F {
    let magnitude: F = sum_of_ones(integer.magnitude());
    if integer.sign() == Sign::Minus { -magnitude } else { magnitude }
}

/// Checks the operators on the core edges of the prime field against the arithmetic of integers.
fn agrees_with_integers<F: Field>(characteristic: &BigUint) -> Verdict {
    let (prime, [core, _]) = (BigInt::from(characteristic.clone()), edges::integers(characteristic));
    for factor in edges::representations(characteristic) {
        let integers = Vec::from_iter(core.iter().map(|integer| reduced(integer * &factor, &prime)));
        let pairs = integers.iter().flat_map(|a| integers.iter().map(move |b| [a, b]));
        check_each(
            "+, -, * and == are those of the integers modulo the characteristic",
            pairs,
            &|&[a, b]| {
                let [x, y] = [a, b].map(F::from_integer);
                let expected =
                    [a + b, a - b, a * b].map(|integer| F::from_integer(&reduced(integer, &prime)));
                equal(x == y, a == b)
                    .and(equal([x.clone() + y.clone(), x.clone() - y.clone(), x * y], expected))
            },
        )?;
    }
    Ok(())
}

/// The sum of `count` ones, by doubling.
fn sum_of_ones<F: Field>(count: &BigUint) -> F {
    (0..count.bits())
        .rev()
        .fold(F::zero(), |half, bit| half.clone() + half + if count.bit(bit) { F::one() } else { F::zero() })
}

/// Checks `from_u64` and `from_integer` against sums of ones, and `characteristic` against both. Then it checks the
/// operators against the arithmetic of integers.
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
    let (edges, from_integer) =
        (edge_integers(&characteristic), |integer: &BigInt| equal(F::from_integer(integer), image(integer)));
    check_each("from_u64", edges.iter().filter_map(BigInt::to_u64), &|&word| {
        equal(F::from_u64(word), sum_of_ones(&word.into()))
    })?;
    check("from_integer", CASES, &big_integers(&characteristic), &from_integer)?;
    check_each("from_integer", edges, &from_integer)?;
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
    })?;
    agrees_with_integers::<F>(&characteristic)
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
    let (edge_integers, edges) = (edge_integers(&characteristic), prepared(Edges::<F>::new)?.all);
    let on_integers = |law, holds: &dyn Fn(&BigInt) -> Finding| {
        check(law, CASES, &integers, holds)
            .and_then(|()| check_each(law, edge_integers.iter().cloned(), holds))
    };
    let on_elements = |law, holds: &dyn Fn(&F) -> Finding| {
        check(law, CASES, elements, holds).and_then(|()| check_each(law, edges.iter().cloned(), holds))
    };
    on_integers("lift(from_integer(n)) = n mod p", &|integer| {
        equal(F::from_integer(integer).lift(), reduced(integer.clone(), &modulus).to_biguint())
    })?;
    on_elements("from_integer(lift(a)) = a", &|a| {
        a.lift().map_or(Ok(()), |integer| {
            equal(integer < characteristic, true).and(equal(&F::from_integer(&integer.into()), a))
        })
    })?;
    let width = characteristic.iter_u64_digits().len();
    let padded = |integer: &BigUint| {
        let mut words = integer.to_u64_digits();
        words.resize(words.len().max(width), 0);
        words
    };
    on_elements("lift_words", &|a| {
        let mut words = vec![0; width];
        equal(a.lift_words(&mut words).then_some(words), a.lift().as_ref().map(padded))
    })?;
    on_integers("from_lifted_words", &|integer| {
        equal(F::from_lifted_words(&padded(integer.magnitude())), sum_of_ones(integer.magnitude()))
    })
}

/// Checks that `root_of_unity` has order exactly 2^`two_adicity`, and that none of the first 4,096
/// powers of `large_order_element(0)` refutes `proven_order`, nor any divisor of the group's order that is easy to find.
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
    const LAW: &str = "large_order_element(0) has order at least proven_order";
    check_once(LAW, &base, finding)?;
    if F::characteristic().is_zero() {
        return Ok(());
    }
    let basis = prepared(F::prime_field_basis)?;
    let group = F::characteristic().pow(basis.len() as u32) - 1u8;
    let is_one = |x: &F, exponent: &BigUint| x.pow_integer(&exponent.clone().into()) == Some(F::one());
    let members = basis.iter().chain([&base]).filter(|x| !x.is_zero());
    check_each("a field whose prime_field_basis has d elements has p^d", members, &|x| {
        equal(is_one(x, &group), true)
    })?;
    let divided =
        |order: BigUint, prime| Some(&order / prime).filter(|less| is_one(&base, less)).unwrap_or(order);
    let multiple = easy_factors(&group).0.into_iter().fold(group.clone(), divided);
    check_once(
        LAW,
        &base,
        if multiple >= F::proven_order() { Ok(()) } else { Err(format!("its power {multiple} is 1")) },
    )
}
