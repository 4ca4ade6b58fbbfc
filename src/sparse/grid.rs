//! Packing the exponents of a term into one key.

use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::{NumAssignRef, NumRef, ToPrimitive};

use crate::crt::Integers;

/// Keys and exponents of up to this many bits are computed with as words.
const WORD_BITS: u64 = 62;

/// The lowest and the highest exponent of a variable.
type Limits = (BigInt, BigInt);

/// A box of exponents. A term's *key* has its exponents, less the lowest, as digits. The first variable is the most
/// significant, so keys ascend as terms do in lexicographic order. Further variables have the exponent 0.
#[derive(Clone, Debug, Default, PartialEq)]
pub(super) struct Grid<T = BigInt> {
    /// For each variable, the lowest exponent and the number of exponents.
    axes: Vec<(T, T)>,
}

/// A word or a big integer.
trait Number: Clone + Integer + NumRef + NumAssignRef {}

impl<T: Clone + Integer + NumRef + NumAssignRef> Number for T {}

impl<T> Grid<T> {
    pub(super) fn variables(&self) -> usize {
        self.axes.len()
    }
}

/// Writes the exponents of a key.
fn unpack<T: Number>(grid: &Grid<T>, mut key: T, exponents: &mut [T]) {
    for ((low, count), exponent) in grid.axes.iter().zip(exponents).rev() {
        let digit;
        (key, digit) = if count.is_one() { (key, T::zero()) } else { key.div_rem(count) };
        *exponent = digit + low;
    }
}

/// The key of some exponents in the box, one for each variable.
fn pack<T: Number>(grid: &Grid<T>, exponents: &[T]) -> T {
    grid.axes
        .iter()
        .zip(exponents)
        .fold(T::zero(), |key, ((low, count), exponent)| key * count + (exponent.clone() - low))
}

/// The keys in `to` of the terms that have these `keys` in `from`.
fn repack<T: Number>(from: &Grid<T>, keys: impl Iterator<Item = T>, to: &Grid<T>) -> impl Iterator<Item = T> {
    let mut exponents = vec![T::zero(); to.variables()];
    keys.map(move |key| {
        unpack(from, key, &mut exponents);
        pack(to, &exponents)
    })
}

impl Grid {
    /// The box from the lowest to the highest exponent of each variable.
    pub(super) fn new(ranges: impl Iterator<Item = (BigInt, BigInt)>) -> Self {
        Self { axes: ranges.map(|(low, high)| (low.clone(), high - low + 1u8)).collect() }
    }

    /// The smallest box around the rows of a matrix.
    pub(super) fn around(exponents: &Integers, variables: usize) -> Self {
        fn range<T: Ord + Clone + Default + Into<BigInt>>(
            entries: &[T],
            axis: usize,
            step: usize,
        ) -> (BigInt, BigInt) {
            let column = || entries.iter().skip(axis).step_by(step);
            [column().min(), column().max()].map(|end| end.cloned().unwrap_or_default().into()).into()
        }
        Self::new((0..variables).map(|axis| match exponents {
            Integers::Small(entries) => range(entries, axis, variables),
            Integers::Big(entries) => range(entries, axis, variables),
        }))
    }

    fn range(&self, axis: usize) -> Limits {
        self.axes.get(axis).map_or_else(Default::default, |(low, count)| (low.clone(), low + count - 1u8))
    }

    fn combined(&self, other: &Self, combine: fn(Limits, Limits) -> Limits) -> Self {
        Self::new(
            (0..self.variables().max(other.variables()))
                .map(|axis| combine(self.range(axis), other.range(axis))),
        )
    }

    /// The box of a sum.
    pub(super) fn union(&self, other: &Self) -> Self {
        self.combined(other, |a, b| (a.0.min(b.0), a.1.max(b.1)))
    }

    /// The box of a product.
    pub(super) fn sum(&self, other: &Self) -> Self {
        self.combined(other, |a, b| (a.0 + b.0, a.1 + b.1))
    }

    /// The box that starts where this one does, and is as large as that of a `product`. The keys of two factors in such
    /// boxes add up to those of the product.
    pub(super) fn as_large_as(&self, product: &Self) -> Self {
        self.combined(product, |own, product| (own.0.clone(), own.0 + product.1 - product.0))
    }

    /// The number of keys.
    pub(super) fn size(&self) -> BigInt {
        self.axes.iter().map(|(_, count)| count).product()
    }

    fn in_words(&self) -> Option<Grid<i64>> {
        let word = |number: &BigInt| number.to_i64().filter(|_| number.bits() <= WORD_BITS);
        let axes = self.axes.iter().map(|(low, count)| word(low).zip(word(count))).collect::<Option<_>>()?;
        word(&self.size()).map(|_| Grid { axes })
    }

    /// The key of any number of exponents, if they lie in the box.
    pub(super) fn key(&self, mut exponents: Vec<BigInt>) -> Option<BigInt> {
        exponents.resize(exponents.len().max(self.variables()), BigInt::ZERO);
        let is_inside = |(axis, exponent)| {
            let (low, high) = self.range(axis);
            (&low..=&high).contains(&exponent)
        };
        exponents.iter().enumerate().all(is_inside).then(|| pack(self, &exponents))
    }

    pub(super) fn exponents(&self, key: BigInt) -> Vec<BigInt> {
        let mut exponents = vec![BigInt::ZERO; self.variables()];
        unpack(self, key, &mut exponents);
        exponents
    }

    /// The keys of the `count` rows of a matrix, which lie in the box.
    pub(super) fn keys(&self, matrix: &Integers, count: usize) -> Integers {
        let row = |number: usize| number * self.variables()..(number + 1) * self.variables();
        match (self.in_words(), matrix) {
            (Some(grid), Integers::Small(matrix)) => {
                Vec::from_iter((0..count).map(|at| pack(&grid, &matrix[row(at)]))).into()
            }
            _ => (0..count)
                .map(|at| pack(self, &Vec::from_iter(row(at).map(|index| matrix.entry(index)))))
                .collect(),
        }
    }

    /// The matrix with a row of exponents for each key.
    pub(super) fn matrix(&self, keys: &Integers) -> Integers {
        let (Some(grid), Integers::Small(keys)) = (self.in_words(), keys) else {
            return keys.iter().flat_map(|key| self.exponents(key)).collect();
        };
        let mut matrix = vec![0; keys.len() * self.variables()];
        keys.iter()
            .zip(matrix.chunks_mut(self.variables().max(1)))
            .for_each(|(&key, row)| unpack(&grid, key, row));
        matrix.into()
    }

    /// The keys in a `larger` box of the terms with these `keys`.
    pub(super) fn keys_in(&self, keys: &Integers, larger: &Self) -> Integers {
        match (self.in_words().zip(larger.in_words()), keys) {
            _ if self == larger => keys.clone(),
            (Some((from, to)), Integers::Small(keys)) => {
                Vec::from_iter(repack(&from, keys.iter().copied(), &to)).into()
            }
            _ => repack(self, keys.iter(), larger).collect(),
        }
    }
}
