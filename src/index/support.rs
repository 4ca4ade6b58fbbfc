//! From the caller's indices, in any order and of either sign, to ascending keys.

use super::key::Key;
use super::sorted::ranked;
use crate::runtime::{Limit, MAX_POINTS, Result, ensure};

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
    pub(crate) fn new(list: impl ExactSizeIterator<Item = i128>) -> Result<Self> {
        Limit::Points.check(list.len() as u128, MAX_POINTS as u128)?;
        let entries = ranked(list);
        let mut support = Self { indices: Vec::with_capacity(entries.len()), places: vec![0; entries.len()] };
        for (index, entry) in entries {
            if support.indices.last() != Some(&index) {
                support.indices.push(index);
            }
            support.places[entry as usize] = support.indices.len() as u32 - 1;
        }
        Ok(support)
    }

    pub(crate) fn of(list: &[i128]) -> Result<Self> {
        Wrap::NONE.support(list.iter().copied())
    }

    pub(crate) fn len(&self) -> usize {
        self.indices.len()
    }

    /// The least index, or 0 if there is none.
    pub(crate) fn low(&self) -> i128 {
        self.indices.first().copied().unwrap_or(0)
    }

    /// Each index less the least.
    pub(crate) fn keys<K: Key>(&self) -> Vec<K> {
        self.indices.iter().map(|index| K::from_u128(index.abs_diff(self.low()))).collect()
    }
}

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

    pub(crate) fn reduce(self, index: i128) -> i128 {
        self.0.map_or(index, |modulus| index.rem_euclid(modulus))
    }

    pub(crate) fn is_cyclic(self) -> bool {
        self.0.is_some()
    }

    /// The set of a caller's indices, reduced.
    pub(crate) fn support(self, list: impl ExactSizeIterator<Item = i128> + Clone) -> Result<Support> {
        list.clone().try_for_each(check_index)?;
        Support::new(list.map(|index| self.reduce(index)))
    }

    /// The reduced indices, and if cyclic the same again plus the modulus, since two reduced indices add up
    /// to their cyclic sum or to that much more.
    pub(crate) fn unrolled(self, list: &[i128]) -> Result<Vec<i128>> {
        list.iter().copied().try_for_each(check_index)?;
        let offsets = std::iter::once(0).chain(self.0);
        Ok(offsets.flat_map(|offset| list.iter().map(move |&index| self.reduce(index) + offset)).collect())
    }
}
