//! Inputs for the laws, all of which shrink.

use std::fmt;
use std::ops::RangeInclusive;
use std::sync::OnceLock;

use num_bigint::{BigInt, BigUint};
use num_traits::Zero;
use proptest::collection::vec;
use proptest::num::usize::BinarySearch;
use proptest::prelude::*;
use proptest::strategy::{NewTree, ValueTree};
use proptest::test_runner::TestRunner;

use super::edges::Edges;
use crate::field::Field;

/// The default strategy: small integers of either sign, elements at the edges of the usual representations, and elements
/// m + n·ω^k, where ω is [`Field::large_order_element`]. In characteristic 0 these are kept small.
///
/// If ω does not generate the field, as the default does not for an extension, supply a strategy.
///
/// ```
/// use starshift::{field::Ntt63, laws};
///
/// assert!(laws::axioms(&laws::elements::<Ntt63>()).is_ok());
/// ```
pub fn elements<F: Field>() -> BoxedStrategy<F> {
    // The edges are made on first use, so that the runner catches a panic in the field's arithmetic.
    let edges = OnceLock::new();
    let element = move |draw| match draw {
        Draw::Small(value) => F::from_integer(&value.into()),
        Draw::Edge(index) => F::clone(index.get(edges.get_or_init(|| Edges::new().all).as_slice())),
        Draw::General(m, n, k) => F::from_u64(m) + F::from_u64(n) * F::large_order_element(0).pow(k),
    };
    draws(&F::characteristic()).prop_map(element).boxed()
}

/// An element, apart from its field. So most of [`elements`] is compiled once for all fields.
#[derive(Debug)]
enum Draw {
    Small(i8),
    Edge(prop::sample::Index),
    General(u64, u64, u64),
}

fn draws(characteristic: &BigUint) -> BoxedStrategy<Draw> {
    let (word, exponent): (u64, u64) = if characteristic.is_zero() { (99, 3) } else { (u64::MAX, 1 << 20) };
    prop_oneof![
        1 => (-3..=3i8).prop_map(Draw::Small),
        1 => any::<prop::sample::Index>().prop_map(Draw::Edge),
        4 => (0..=word, 0..=word, 0..=exponent).prop_map(|(m, n, k)| Draw::General(m, n, k)),
    ]
    .boxed()
}

/// Words, with those near zero and near a power of two favoured.
pub(super) fn words() -> BoxedStrategy<u64> {
    let near_power = |(shift, offset)| ((1u128 << shift) as u64).wrapping_add_signed(offset);
    prop_oneof![0..300u64, (0..=64u32, -2..=2i64).prop_map(near_power), any::<u64>()].boxed()
}

/// Integers of either sign, up to a word longer than `characteristic`.
pub(super) fn big_integers(characteristic: &BigUint) -> BoxedStrategy<BigInt> {
    let join = |(negative, words): (bool, Vec<u64>)| {
        let magnitude = words.iter().fold(BigInt::ZERO, |high, &low| (high << 64u8) + low);
        if negative { -magnitude } else { magnitude }
    };
    (any::<bool>(), vec(words(), 0..=characteristic.iter_u64_digits().len() + 1)).prop_map(join).boxed()
}

/// A length that starts within a range, but shrinks all the way to zero.
#[derive(Debug)]
pub(super) struct Length(pub(super) RangeInclusive<usize>);

impl Strategy for Length {
    type Tree = BinarySearch;
    type Value = usize;

    fn new_tree(&self, runner: &mut TestRunner) -> NewTree<Self> {
        Ok(BinarySearch::new(self.0.new_tree(runner)?.current()))
    }
}

/// A vector of elements that prints briefly when they are all equal.
pub(super) struct Vector<F>(pub(super) Vec<F>);

impl<F: Field> fmt::Debug for Vector<F> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.0[..] {
            [first, rest @ ..] if !rest.is_empty() && rest.iter().all(|x| x == first) => {
                write!(formatter, "[{first:?}; {}]", self.0.len())
            }
            entries => entries.fmt(formatter),
        }
    }
}

/// Vectors whose entries are drawn from at most 16 elements, in a fixed, aperiodic order. However long such
/// a vector is, only its length and those few elements need shrinking.
pub(super) fn vectors<F: Field>(
    elements: &BoxedStrategy<F>,
    lengths: RangeInclusive<usize>,
) -> BoxedStrategy<Vector<F>> {
    let scatter = |(len, few): (usize, Vec<F>)| {
        let scrambled =
            |index: u64| (index.wrapping_pow(2).wrapping_mul(0x9e37_79b9_7f4a_7c15) >> 40) as usize;
        Vector((0..len as u64).map(|index| few[scrambled(index) % few.len()].clone()).collect())
    };
    (Length(lengths), vec(elements.clone(), 1..=16)).prop_map(scatter).boxed()
}
