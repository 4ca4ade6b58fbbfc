//! Vectors of integers of any size, kept as words while they fit.

use num_bigint::{BigInt, BigUint, Sign};
use num_traits::ToPrimitive;

use super::sorted::map_all;
use crate::field::Field;

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Integers {
    Small(Vec<i64>),
    Big(Vec<BigInt>),
}

impl Integers {
    pub(crate) fn ones(len: usize) -> Self {
        Self::Small(vec![1; len])
    }

    pub(crate) fn from_big(values: Vec<BigInt>) -> Self {
        values.iter().map(BigInt::to_i64).collect::<Option<Vec<i64>>>().map_or(Self::Big(values), Self::Small)
    }

    pub(crate) fn len(&self) -> usize {
        match self {
            Self::Small(values) => values.len(),
            Self::Big(values) => values.len(),
        }
    }

    pub(crate) fn get(&self, index: usize) -> BigInt {
        match self {
            Self::Small(values) => values[index].into(),
            Self::Big(values) => values[index].clone(),
        }
    }

    /// An entry that is known to fit 128 bits, as every count and sum of weights does.
    #[inline]
    pub(crate) fn count(&self, index: usize) -> i128 {
        match self {
            Self::Small(values) => values[index].into(),
            Self::Big(values) => values[index].to_i128().expect("counts and weights are below 2^100"),
        }
    }

    pub(crate) fn into_big(self) -> Vec<BigInt> {
        match self {
            Self::Small(values) => values.into_iter().map(BigInt::from).collect(),
            Self::Big(values) => values,
        }
    }

    /// The largest magnitude, and the sum of the magnitudes.
    pub(crate) fn norms(&self) -> (BigUint, BigUint) {
        match self {
            Self::Small(values) => {
                let magnitudes = || values.iter().map(|value| value.unsigned_abs());
                (magnitudes().max().unwrap_or(0).into(), magnitudes().map(u128::from).sum::<u128>().into())
            }
            Self::Big(values) => {
                let magnitudes = || values.iter().map(BigInt::magnitude);
                (magnitudes().max().cloned().unwrap_or_default(), magnitudes().sum())
            }
        }
    }

    /// A bound on the magnitude of any sum of products that uses each entry of either vector at most
    /// once. It is at most Δ² min(|A|, |B|).
    pub(crate) fn product_bound(&self, other: &Self) -> BigUint {
        let ((largest, total), (other_largest, other_total)) = (self.norms(), other.norms());
        (largest * other_total).min(total * other_largest)
    }

    /// The high and low parts, each with the entry's sign: entry = high * 2^`bits` + low.
    pub(crate) fn split_digits(&self, bits: u64) -> [Self; 2] {
        let parts = |index| {
            let (sign, magnitude) = self.get(index).into_parts();
            let high = &magnitude >> bits;
            let low = magnitude - (&high << bits);
            (BigInt::from_biguint(sign, high), BigInt::from_biguint(sign, low))
        };
        let (high, low): (Vec<_>, Vec<_>) = (0..self.len()).map(parts).unzip();
        [Self::from_big(high), Self::from_big(low)]
    }

    /// Two vectors that share out the non-zero entries in turn.
    pub(crate) fn split_support(&self) -> [Self; 2] {
        let mut halves = [vec![BigInt::ZERO; self.len()], vec![BigInt::ZERO; self.len()]];
        let nonzero = (0..self.len()).filter(|&index| self.get(index) != BigInt::ZERO);
        for (turn, index) in nonzero.enumerate() {
            halves[turn % 2][index] = self.get(index);
        }
        halves.map(Self::from_big)
    }

    /// The entries at `positions`, with zero for a position outside the vector.
    pub(crate) fn gather(&self, positions: &[u32]) -> Self {
        match self {
            Self::Small(values) => Self::Small(gathered(values, positions)),
            Self::Big(values) => Self::Big(gathered(values, positions)),
        }
    }

    /// A vector of `len` entries, to which each entry is added at its position, if that is inside.
    pub(crate) fn scatter(&self, positions: &[u32], len: usize) -> Self {
        if let Self::Small(values) = self
            && values.iter().try_fold(0i64, |total, value| total.checked_add(value.checked_abs()?)).is_some()
        {
            return Self::Small(scattered(values.iter().copied(), positions, len));
        }
        Self::from_big(scattered((0..self.len()).map(|index| self.get(index)), positions, len))
    }

    /// The images in `F`.
    pub(crate) fn reduce<F: Field>(&self) -> Vec<F> {
        let image = |&value: &i64| {
            let magnitude = F::from_u64(value.unsigned_abs());
            if value < 0 { -magnitude } else { magnitude }
        };
        match self {
            Self::Small(values) => values.iter().map(image).collect(),
            Self::Big(values) => values.iter().map(F::from_integer).collect(),
        }
    }
}

impl FromIterator<i128> for Integers {
    fn from_iter<I: IntoIterator<Item = i128>>(values: I) -> Self {
        let mut values = values.into_iter();
        let mut small = Vec::with_capacity(values.size_hint().0);
        while let Some(value) = values.next() {
            let Ok(word) = i64::try_from(value) else {
                return Self::Big(
                    small
                        .into_iter()
                        .map(i128::from)
                        .chain([value])
                        .chain(values)
                        .map(BigInt::from)
                        .collect(),
                );
            };
            small.push(word);
        }
        Self::Small(small)
    }
}

fn gathered<T: Clone + Default + Send + Sync>(values: &[T], positions: &[u32]) -> Vec<T> {
    map_all(positions, |&position| values.get(position as usize).cloned().unwrap_or_default())
}

fn scattered<T: Clone + Default + std::ops::AddAssign>(
    values: impl Iterator<Item = T>,
    positions: &[u32],
    len: usize,
) -> Vec<T> {
    let mut sums = vec![T::default(); len];
    for (value, &position) in values.zip(positions) {
        if let Some(sum) = sums.get_mut(position as usize) {
            *sum += value;
        }
    }
    sums
}
