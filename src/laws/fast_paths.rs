//! The laws of the methods that a field may override for speed.

use std::ops::RangeInclusive;

use num_traits::Zero;
use proptest::strategy::{BoxedStrategy, Strategy};

use super::algebra::PARTNERS;
use super::edges::Edges;
use super::runner::{Finding, Verdict, check, check_each, equal, equal_entries, prepared, samples};
use super::strategies::{Length, Vector, vectors};
use crate::field::product::{karatsuba, wrapped};
use crate::field::{Direction, Field, Transform, defaults};

/// Lengths, and how many cases each gets. The narrow ranges straddle powers of two, and the last is
/// beyond the lengths at which this crate's fields change their method.
const SCALES: [(RangeInclusive<usize>, u32); 5] =
    [(0..=9, 48), (0..=70, 32), (124..=132, 12), (0..=600, 6), (2040..=2060, 2)];

/// Longer than four vectors of 16 lanes.
const LONGEST_TAIL: usize = 67;
/// Each is a little above a power of two. The first overflows a counter of 16 bits even if only every second term carries.
const LONGEST_DOT: usize = (1 << 17) + (1 << 13);
const LONGEST_PRODUCT: usize = (1 << 13) + 5;

/// Checks the slice methods, `dot`, `transform`, `multiply` and `multiply_cyclic` against their defaults,
/// from empty operands to about 2,000 terms, or to 600 in characteristic 0, where arithmetic is slow.
///
/// It then tries what random operands miss: every short length and alignment, pairs at the edges in every lane, one slice
/// as both operands, and long runs of the largest elements, which overflow a sum that is reduced too late.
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
    let (edges, general) = prepared(|| (Edges::new(), samples(elements, PARTNERS)))?;
    let pairs = prepared(|| edges.pairs(&general))?;
    slices_at_edges(&pairs, &edges.core)?;
    products_at_edges(&pairs)?;
    edges.full.iter().filter(|_| !F::characteristic().is_zero()).try_for_each(long_runs)
}

/// Changes its first operand.
type Method<F> = fn(&mut [F], &[F], &[F]);

/// The name of each slice method, the field's own, and the default.
fn slice_methods<F: Field>() -> [(&'static str, Method<F>, Method<F>); 7] {
    [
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
    ]
}

/// Compares two methods on a target that starts at `offset` of its allocation.
fn same_effect<F: Field>(
    methods: [Method<F>; 2],
    (target, offset): (&[F], usize),
    a: &[F],
    b: &[F],
) -> Finding {
    let [found, expected] = methods.map(|method| {
        let mut copy = target.to_vec();
        method(&mut copy[offset..], a, b);
        copy
    });
    equal_entries(&found, &expected)
}

fn slices<F: Field>(vectors: &BoxedStrategy<Vector<F>>, _: RangeInclusive<usize>, cases: u32) -> Verdict {
    let triples = proptest::array::uniform3(vectors.clone()).boxed();
    slice_methods().into_iter().try_for_each(|(law, method, default)| {
        check(law, cases, &triples, &|[target, a, b]| {
            same_effect([method, default], (&target.0, 0), &a.0, &b.0)
        })
    })
}

/// The first and the second elements of some pairs.
fn columns<F: Field>(pairs: &[[F; 2]]) -> [Vector<F>; 2] {
    [0, 1].map(|side| Vector(pairs.iter().map(|pair| pair[side].clone()).collect()))
}

fn slices_at_edges<F: Field>(pairs: &[[F; 2]], core: &[F]) -> Verdict {
    // Chunks of an odd length put the pairs into all the lanes. The short ones have every length of a tail.
    let short = (0..=LONGEST_TAIL).map(|len| &pairs[pairs.len().saturating_sub(len)..]);
    let operands = Vec::from_iter(short.chain(pairs.chunks(LONGEST_TAIL)).map(columns));
    for (law, method, default) in slice_methods() {
        let aligned = operands
            .iter()
            .enumerate()
            .flat_map(|(number, pair)| [0, 1 + number % 3].map(|offset| (pair, offset.min(pair[0].0.len()))));
        check_each(law, aligned, &|&([Vector(x), Vector(y)], offset)| {
            let (first, second, ones) = (&x[offset..], &y[offset..], vec![F::one(); x.len()]);
            // The target meets its partner as a summand, as a factor, and as the product of two operands.
            let uses = [(second, &ones[..]), (first, second), (first, first)];
            uses.into_iter().try_for_each(|(a, b)| same_effect([method, default], (x, offset), a, b))
        })?;
        // Each core edge is a factor for all the others.
        check_each(law, core.iter().map(|factor| Vector(vec![factor.clone(); core.len()])), &|Vector(
            factors,
        )| {
            same_effect([method, default], (core, 0), factors, core).and(same_effect(
                [method, default],
                (core, 0),
                core,
                factors,
            ))
        })?;
    }
    Ok(())
}

fn products_at_edges<F: Field>(pairs: &[[F; 2]]) -> Verdict {
    let starts = (0..pairs.len()).step_by(pairs.len() / 24 + 1);
    let operands = Vec::from_iter(
        starts
            .zip([16, 32, 33, 64, 100].into_iter().cycle())
            .map(|(start, len)| columns(&pairs[start..pairs.len().min(start + len)])),
    );
    check_each("transform", operands.iter().flatten(), &|Vector(vector)| all_transforms(vector, 0))?;
    check_each("multiply", &operands, &|[Vector(a), Vector(b)]| {
        // Zeros at either end must stay, and one slice may be both operands, whole or in part.
        let padded = [&[F::zero()], &b[..], &[F::zero()]].concat();
        [&b[..], a, &a[..a.len() / 2], &padded].into_iter().try_for_each(|b| {
            let (product, len) = (karatsuba(a, b), a.len().next_power_of_two());
            equal_entries(&F::multiply(a, b), &product)?;
            equal_entries(&F::multiply_cyclic(a, b, len), &wrapped(&product, len))
                .map_err(|detail| format!("in multiply_cyclic, {detail}"))
        })
    })?;
    let bad = [(3, 3), (0, 4), (2, 3), (4, 6)]
        .map(|(len, elements)| (Transform::cyclic(len, Direction::Forward), elements));
    check_each("transform", bad, &|&(transform, elements)| {
        equal(F::transform(&mut vec![F::one(); elements], transform).is_err(), true)
    })
}

/// Operands that repeat one element. Their results are known without a default, so they can be long.
fn long_runs<F: Field>(element: &F) -> Verdict {
    let times = |count: usize| F::from_u64(count as u64) * element.clone() * element.clone();
    let run = |len| Vector(vec![element.clone(); len]);
    check_each("dot", (0..=LONGEST_DOT.ilog2()).map(|log| run(LONGEST_DOT >> log)), &|Vector(a)| {
        equal(F::dot(a, a), times(a.len()))
    })?;
    for (law, method, default) in slice_methods() {
        check_each(law, [run(LONGEST_TAIL), run(LONGEST_PRODUCT)], &|Vector(a)| {
            same_effect([method, default], (a, 0), a, a)
        })?;
    }
    // Without an override, a long product in a large field is slow.
    let longest = LONGEST_PRODUCT >> (size_of::<F>() / 16).min(2);
    let runs = || (0..longest.ilog2()).step_by(2).map(|log| run(longest >> log));
    check_each("transform", runs(), &|Vector(a)| all_transforms(a, a.len().ilog2()))?;
    check_each("multiply", runs(), &|Vector(a)| {
        equal_entries(
            &F::multiply(a, a),
            &Vec::from_iter((1..2 * a.len()).map(|count| times(count.min(2 * a.len() - count)))),
        )
    })?;
    check_each("multiply_cyclic", runs(), &|Vector(a)| {
        let len = 1 << a.len().ilog2();
        equal_entries(&F::multiply_cyclic(&a[..len], &a[..len], len), &vec![times(len); len])
    })
}

fn transforms<F: Field>(vectors: &BoxedStrategy<Vector<F>>, _: RangeInclusive<usize>, cases: u32) -> Verdict {
    check("transform", cases, vectors, &|Vector(vector)| all_transforms(vector, 0))
}

/// Every transform of at least 2^`least_log` entries that fits into the vector, on as many blocks as fit.
fn all_transforms<F: Field>(vector: &[F], least_log: u32) -> Finding {
    use Direction::{Forward, ForwardTransposed, Inverse, InverseTransposed};
    let agrees = |blocks: &[F], transform| {
        let (mut found, mut expected) = (blocks.to_vec(), blocks.to_vec());
        let succeeds = defaults::transform(&mut expected, transform).is_ok();
        equal(F::transform(&mut found, transform).is_ok(), succeeds)?;
        if succeeds { equal_entries(&found, &expected) } else { Ok(()) }
    };
    for log in least_log..=vector.len().max(1).ilog2().min(F::two_adicity() + 1) {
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
