//! Vectors of integers of any size, kept as words while they fit.

use std::ops::AddAssign;

use num_bigint::BigInt;
use num_traits::{ToPrimitive, Zero};

use crate::circuit::norms::Norms;
use crate::field::Field;
use crate::kernel::map_all;

/// A vector of integers of any size. Two are equal if their entries are, however they are stored.
///
/// ```
/// use starshift::{BigInt, crt::Integers};
///
/// let large: Integers = [BigInt::from(1) << 70, BigInt::from(-2)].into_iter().collect();
/// assert_eq!((large.len(), large.get(1)), (2, Some(BigInt::from(-2))));
/// assert_eq!(Integers::from(vec![3, -4]).norms().total, 7u8.into());
/// ```
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Integers {
    /// Machine words. Results come in this form whenever they fit.
    Small(Vec<i64>),
    /// Integers of any size.
    Big(Vec<BigInt>),
}

impl Integers {
    /// The number of entries.
    pub fn len(&self) -> usize {
        match self {
            Self::Small(values) => values.len(),
            Self::Big(values) => values.len(),
        }
    }

    /// Whether there are no entries.
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// The entry at `index`, if there is one.
    pub fn get(&self, index: usize) -> Option<BigInt> {
        (index < self.len()).then(|| self.entry(index))
    }

    /// The entries in order.
    pub fn iter(&self) -> impl ExactSizeIterator<Item = BigInt> {
        (0..self.len()).map(|index| self.entry(index))
    }

    /// The sizes of the entries.
    pub fn norms(&self) -> Norms {
        match self {
            Self::Small(values) => {
                let magnitudes = values.iter().map(|value| value.unsigned_abs());
                let (largest, total) = magnitudes.fold((0, 0), |(largest, total), magnitude| {
                    (magnitude.max(largest), total + u128::from(magnitude))
                });
                Norms { largest: largest.into(), total: total.into() }
            }
            Self::Big(values) => {
                let magnitudes = || values.iter().map(BigInt::magnitude);
                Norms { largest: magnitudes().max().cloned().unwrap_or_default(), total: magnitudes().sum() }
            }
        }
    }

    /// The memory that the entries take, roughly.
    pub(crate) fn bytes(&self) -> usize {
        match self {
            Self::Small(values) => size_of_val(&values[..]),
            Self::Big(values) => {
                values.iter().map(|value| 2 * size_of::<BigInt>() + value.bits() as usize / 8).sum()
            }
        }
    }

    pub(crate) fn ones(len: usize) -> Self {
        Self::Small(vec![1; len])
    }

    pub(crate) fn of_slice(entries: &[BigInt]) -> Self {
        entries
            .iter()
            .map(BigInt::to_i64)
            .collect::<Option<_>>()
            .map_or_else(|| Self::Big(entries.to_vec()), Self::Small)
    }

    /// Counts or sums of weights, which may need more than a word.
    pub(crate) fn of_counts(counts: impl Iterator<Item = i128> + Clone) -> Self {
        let words = counts.clone().map(i64::try_from).collect::<Result<_, _>>();
        words.map_or_else(|_| Self::Big(counts.map(big).collect()), Self::Small)
    }

    pub(crate) fn entry(&self, index: usize) -> BigInt {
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
            Self::Big(values) => values[index].to_i128().expect("the entry is known to fit"),
        }
    }

    pub(crate) fn into_big(self) -> Vec<BigInt> {
        match self {
            Self::Small(values) => values.into_iter().map(BigInt::from).collect(),
            Self::Big(values) => values,
        }
    }

    pub(crate) fn into_entries(self) -> impl Iterator<Item = BigInt> {
        let (words, others) = match self {
            Self::Small(words) => (words, Vec::new()),
            Self::Big(others) => (Vec::new(), others),
        };
        words.into_iter().map(BigInt::from).chain(others)
    }

    /// Results of the driver that are known to fit words.
    pub(crate) fn into_words(self) -> Vec<i64> {
        let Self::Small(words) = self else { unreachable!("the driver returns words whenever they fit") };
        words
    }

    /// The high and low parts, each with the entry's sign: entry = high * 2^`bits` + low.
    pub(super) fn split_digits(&self, bits: u64) -> [Self; 2] {
        let radix = BigInt::from(1) << bits;
        [self.iter().map(|entry| entry / &radix).collect(), self.iter().map(|entry| entry % &radix).collect()]
    }

    /// Two vectors that share out the non-zero entries in turn.
    pub(super) fn split_support(&self) -> [Self; 2] {
        let mut halves = [(); 2].map(|()| vec![BigInt::ZERO; self.len()]);
        for (turn, (index, entry)) in
            self.iter().enumerate().filter(|(_, entry)| !entry.is_zero()).enumerate()
        {
            halves[turn % 2][index] = entry;
        }
        halves.map(Self::from_iter)
    }

    /// The entries at `positions`, with zero for a position outside the vector.
    pub(crate) fn gather(&self, positions: &[u32]) -> Self {
        fn gathered<T: Clone + Default + Send + Sync>(values: &[T], positions: &[u32]) -> Vec<T> {
            map_all(positions, |&position| values.get(position as usize).cloned().unwrap_or_default())
        }
        match self {
            Self::Small(values) => Self::Small(gathered(values, positions)),
            Self::Big(values) => Self::Big(gathered(values, positions)),
        }
    }

    /// A vector of `len` entries, to which each entry is added at its position, if that is inside.
    pub(crate) fn scatter(&self, positions: &[u32], len: usize) -> Self {
        fn scattered<T: Clone + Zero + AddAssign>(
            values: impl Iterator<Item = T>,
            positions: &[u32],
            len: usize,
        ) -> Vec<T> {
            let mut sums = vec![T::zero(); len];
            for (value, &position) in values.zip(positions) {
                if let Some(sum) = sums.get_mut(position as usize) {
                    *sum += value;
                }
            }
            sums
        }
        match self {
            Self::Small(values) if self.norms().total.bits() < 64 => {
                Self::Small(scattered(values.iter().copied(), positions, len))
            }
            _ => scattered(self.iter(), positions, len).into_iter().collect(),
        }
    }

    /// The images in `F`.
    pub(crate) fn images<F: Field>(&self) -> Vec<F> {
        let image = |&value: &i64| {
            let magnitude = F::from_u64(value.unsigned_abs());
            if value < 0 { -magnitude } else { magnitude }
        };
        match self {
            Self::Small(values) => map_all(values, image),
            Self::Big(values) => values.iter().map(F::from_integer).collect(),
        }
    }
}

/// `value.into()`, which is slow even for a word.
#[inline]
pub(crate) fn big(value: i128) -> BigInt {
    i64::try_from(value).map_or_else(|_| value.into(), BigInt::from)
}

impl Default for Integers {
    fn default() -> Self {
        Self::Small(Vec::new())
    }
}

impl From<Vec<i64>> for Integers {
    fn from(words: Vec<i64>) -> Self {
        Self::Small(words)
    }
}

impl FromIterator<BigInt> for Integers {
    fn from_iter<I: IntoIterator<Item = BigInt>>(entries: I) -> Self {
        let entries = Vec::from_iter(entries);
        entries.iter().map(BigInt::to_i64).collect::<Option<_>>().map_or(Self::Big(entries), Self::Small)
    }
}

impl PartialEq for Integers {
    fn eq(&self, other: &Self) -> bool {
        self.iter().eq(other.iter())
    }
}

impl Eq for Integers {}
