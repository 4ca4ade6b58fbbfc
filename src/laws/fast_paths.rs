//! The laws of the methods that a field may override for speed.

use std::ops::RangeInclusive;

use num_traits::Zero;
use proptest::strategy::{BoxedStrategy, Strategy};

use super::runner::{Verdict, check, equal, equal_entries};
use super::strategies::{Length, Vector, vectors};
use crate::field::product::{karatsuba, wrapped};
use crate::field::{Direction, Field, Transform, defaults};

/// Lengths, and how many cases each gets. The narrow ranges straddle powers of two, and the last is
/// beyond the lengths at which this crate's fields change their method.
const SCALES: [(RangeInclusive<usize>, u32); 5] =
    [(0..=9, 48), (0..=70, 32), (124..=132, 12), (0..=600, 6), (2040..=2060, 2)];

/// Checks the slice methods, `dot`, `transform`, `multiply` and `multiply_cyclic` against their defaults,
/// from empty operands to about 2,000 terms, or to 600 in characteristic 0, where arithmetic is slow.
///
/// A `lifting` must take every element to an integer and back.
///
/// The defaults of `multiply` and `multiply_cyclic` call each other's overrides, so a fault could hide in
/// both. The two are therefore compared with Karatsuba's product, which calls no override.
///
/// # Errors
/// The first method that differs.
///
/// ```
/// # use starshift::{field::Ntt63, laws};
/// assert_eq!(laws::fast_paths(&laws::elements::<Ntt63>()), Ok(()));
/// ```
pub fn fast_paths<F: Field>(elements: &BoxedStrategy<F>) -> Verdict {
    let scales = SCALES.len() - usize::from(F::characteristic().is_zero());
    // In this order, a method is checked before those that are built on it.
    for group in [slices, transforms, products] {
        for (lengths, cases) in SCALES.into_iter().take(scales) {
            group(&vectors(elements, lengths.clone()), lengths, cases)?;
        }
    }
    Ok(())
}

fn slices<F: Field>(vectors: &BoxedStrategy<Vector<F>>, _: RangeInclusive<usize>, cases: u32) -> Verdict {
    type Method<F> = fn(&mut [F], &[F], &[F]);
    let methods: [(&str, Method<F>, Method<F>); 7] = [
        ("add_slices", |x, a, _| F::add_slices(x, a), |x, a, _| defaults::add_slices(x, a)),
        ("sub_slices", |x, a, _| F::sub_slices(x, a), |x, a, _| defaults::sub_slices(x, a)),
        ("mul_slices", |x, a, _| F::mul_slices(x, a), |x, a, _| defaults::mul_slices(x, a)),
        ("mul_add_slices", F::mul_add_slices, defaults::mul_add_slices),
        (
            "scale_slice",
            |x, a, _| F::scale_slice(x, a.first().unwrap_or(&F::zero())),
            |x, a, _| defaults::scale_slice(x, a.first().unwrap_or(&F::zero())),
        ),
        (
            "add_scaled_slice",
            |x, a, b| F::add_scaled_slice(x, a, b.first().unwrap_or(&F::zero())),
            |x, a, b| defaults::add_scaled_slice(x, a, b.first().unwrap_or(&F::zero())),
        ),
        ("dot", |x, a, b| x.fill(F::dot(a, b)), |x, a, b| x.fill(defaults::dot(a, b))),
    ];
    let triples = proptest::array::uniform3(vectors.clone()).boxed();
    methods.into_iter().try_for_each(|(law, method, default)| {
        check(law, cases, &triples, &|[target, a, b]| {
            let (mut found, mut expected) = (target.0.clone(), target.0.clone());
            method(&mut found, &a.0, &b.0);
            default(&mut expected, &a.0, &b.0);
            equal_entries(&found, &expected)
        })
    })
}

/// Every transform that fits into the vector, on as many blocks as fit.
fn transforms<F: Field>(vectors: &BoxedStrategy<Vector<F>>, _: RangeInclusive<usize>, cases: u32) -> Verdict {
    use Direction::{Forward, ForwardTransposed, Inverse, InverseTransposed};
    let agrees = |blocks: &[F], transform| {
        let (mut found, mut expected) = (blocks.to_vec(), blocks.to_vec());
        let succeeds = defaults::transform(&mut expected, transform).is_ok();
        equal(F::transform(&mut found, transform).is_ok(), succeeds)?;
        if succeeds { equal_entries(&found, &expected) } else { Ok(()) }
    };
    check("transform", cases, vectors, &|Vector(vector)| {
        for log in 0..=vector.len().max(1).ilog2().min(F::two_adicity() + 1) {
            for direction in [Forward, Inverse, ForwardTransposed, InverseTransposed] {
                for transform in
                    [Transform::cyclic(1 << log, direction), Transform::negacyclic(1 << log, direction)]
                {
                    agrees(&vector[..vector.len() >> log << log], transform)
                        .map_err(|detail| format!("for {transform:?}, {detail}"))?;
                }
            }
        }
        Ok(())
    })
}

fn products<F: Field>(
    vectors: &BoxedStrategy<Vector<F>>,
    lengths: RangeInclusive<usize>,
    cases: u32,
) -> Verdict {
    let pairs = proptest::array::uniform2(vectors.clone()).boxed();
    check("multiply", cases, &pairs, &|[Vector(a), Vector(b)]| {
        equal_entries(&F::multiply(a, b), &karatsuba(a, b))
    })?;
    check("Field::lifting", cases, &pairs, &|[Vector(a), _]| match F::lifting() {
        Some(lifting) => equal_entries(&lifting.there_and_back(a).ok_or("an element does not lift")?, a),
        None => Ok(()),
    })?;
    let inputs = (pairs, Length(lengths)).boxed();
    check("multiply_cyclic", cases, &inputs, &|([Vector(a), Vector(b)], len)| {
        let (product, power) = (karatsuba(a, b), len.next_power_of_two());
        [*len, power / 2, power, 2 * power].into_iter().try_for_each(|len| {
            equal_entries(&F::multiply_cyclic(a, b, len), &wrapped(&product, len))
                .map_err(|detail| format!("modulo X^{len} - 1, {detail}"))
        })
    })
}
