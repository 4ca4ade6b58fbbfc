//! From the caller's indices, in any order and of either sign, to ascending keys.

use super::key::Key;
use super::radix;
use super::sorted::ranked;
use crate::kernel::{copies, map_all, with_room};
use crate::runtime::{Held, Limit, MAX_POINTS, Result, Run, ensure};

/// Indices are below 2^this in magnitude, so that sums of three, and their differences, fit an `i128`.
const INDEX_BITS: u32 = 125;

/// A list of indices as a set.
#[derive(Clone, Debug)]
pub(crate) struct Support {
    /// Ascending and distinct.
    pub(crate) indices: Vec<i128>,
    /// Where each entry of the list is among `indices`.
    pub(crate) places: Vec<u32>,
}

impl Support {
    pub(crate) fn new(list: impl ExactSizeIterator<Item = i128> + Clone) -> Result<Self> {
        Limit::Points.check(list.len() as u128, MAX_POINTS as u128)?;
        if list.clone().is_sorted() {
            return Ok(Self::of_ranked(list.enumerate().map(|(entry, index)| (index, entry as u32))));
        }
        let (low, high) =
            list.clone().fold((i128::MAX, i128::MIN), |(low, high), index| (index.min(low), index.max(high)));
        let Ok(extent) = u64::try_from(high.abs_diff(low)) else {
            return Ok(Self::of_ranked(ranked(list).into_iter()));
        };
        let rows = radix::sorted(
            list.enumerate().map(|(entry, index)| [(index - low) as u64, entry as u64]),
            extent,
        );
        Ok(Self::of_ranked(rows.into_iter().map(|[offset, entry]| (low + i128::from(offset), entry as u32))))
    }

    /// From the list's indices in ascending order, each with its position in the list.
    fn of_ranked(entries: impl ExactSizeIterator<Item = (i128, u32)>) -> Self {
        let mut support = Self { indices: with_room(entries.len()), places: copies(0, entries.len()) };
        for (index, entry) in entries {
            if support.indices.last() != Some(&index) {
                support.indices.push(index);
            }
            support.places[entry as usize] = support.indices.len() as u32 - 1;
        }
        support
    }

    pub(crate) fn of(list: &[i128]) -> Result<Self> {
        Wrap::NONE.support(list.iter().copied())
    }

    pub(crate) fn len(&self) -> usize {
        self.indices.len()
    }

    /// Counts the `supports` and their keys towards the limit on memory.
    pub(crate) fn hold<'a, K: Key>(supports: &[&Self], run: &'a Run) -> Result<Held<'a>> {
        let entries = supports.iter().map(|support| support.places.len()).sum();
        run.hold(entries, size_of::<i128>() + size_of::<u32>() + size_of::<K>())
    }

    /// The least index, or 0 if there is none.
    pub(crate) fn low(&self) -> i128 {
        self.indices.first().copied().unwrap_or(0)
    }

    /// Each index less the least.
    pub(crate) fn keys<K: Key>(&self) -> Vec<K> {
        let low = self.low();
        map_all(&self.indices, |index| K::from_u128(index.abs_diff(low)))
    }
}

#[inline]
fn check_index(index: i128) -> Result<()> {
    let fits = index.unsigned_abs() >> INDEX_BITS == 0;
    ensure!(fits, "the index {index} is too large: the limit is 2^{INDEX_BITS} in magnitude");
    Ok(())
}

/// The largest sum of one key from each support.
pub(crate) fn joint_span(supports: &[&Support]) -> u128 {
    supports.iter().map(|support| support.indices.last().map_or(0, |high| high.abs_diff(support.low()))).sum()
}

/// The modulus of a cyclic convolution, or none for a plain one.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Wrap(Option<i128>);

impl Wrap {
    pub(crate) const NONE: Self = Self(None);

    pub(crate) fn modulo(modulus: impl Into<u128>) -> Result<Self> {
        let modulus = modulus.into();
        ensure!(
            modulus <= 1 << INDEX_BITS,
            "the modulus {modulus} is too large: the limit is 2^{INDEX_BITS}"
        );
        ensure!(modulus != 0, "the modulus of a cyclic convolution must be positive");
        Ok(Self(Some(modulus as i128)))
    }

    #[inline]
    pub(crate) fn reduce(self, index: i128) -> i128 {
        self.0.map_or(index, |modulus| index.rem_euclid(modulus))
    }

    pub(crate) fn is_cyclic(self) -> bool {
        self.0.is_some()
    }

    /// The set of a caller's indices, reduced.
    pub(crate) fn support(self, list: impl ExactSizeIterator<Item = i128> + Clone) -> Result<Support> {
        list.clone().try_for_each(check_index)?;
        if self.is_cyclic() {
            // Sorting reads the list several times, and reducing takes a long division.
            return Support::new(Vec::from_iter(list.map(|index| self.reduce(index))).iter().copied());
        }
        Support::new(list)
    }

    /// The reduced indices, and if cyclic the same again plus the modulus, since two reduced indices add up
    /// to their cyclic sum or to that much more.
    pub(crate) fn unrolled(self, list: &[i128]) -> Result<Vec<i128>> {
        list.iter().copied().try_for_each(check_index)?;
        let offsets = std::iter::once(0).chain(self.0);
        Ok(offsets.flat_map(|offset| list.iter().map(move |&index| self.reduce(index) + offset)).collect())
    }
}
