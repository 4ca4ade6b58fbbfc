//! Sums over the pairs in each residue class, computed exactly by transforms over one prime.

use num_traits::Zero;

use crate::convolution::key::Key;
use crate::convolution::moduli::{Fold, wrap_once};
use crate::convolution::run::Run;
use crate::convolution::tuning::transform_cost;
use crate::error::Result;
use crate::field::{Direction, Field, Ntt63, Transform};
use crate::kernel::{filled, join};

/// The prime that the sums are computed modulo. Callers keep every true value within one period.
pub(super) const PRIME: u64 = Ntt63::MODULUS.value;

/// Two sets folded by one modulus.
pub(super) struct Folded<'a, K> {
    pub(super) sets: [&'a [K]; 2],
    pub(super) fold: Fold,
    residues: [Vec<u32>; 2],
    /// The transforms of the sets' indicator vectors.
    indicators: [Vec<Ntt63>; 2],
    /// The length of the transforms, which no sum of two residues reaches.
    len: usize,
    pub(super) run: &'a Run<'a>,
}

impl<'a, K: Key> Folded<'a, K> {
    pub(super) fn new(sets: [&'a [K]; 2], fold: Fold, len: usize, run: &'a Run<'a>) -> Result<Self> {
        let residues = sets.map(|set| fold.residues(set));
        let mut folded = Self { sets, fold, residues, indicators: [Vec::new(), Vec::new()], len, run };
        folded.indicators = folded.spectra(|_, _| Ntt63::from_u64(1))?;
        Ok(folded)
    }

    /// For each sum of two residues, not yet reduced, its number of pairs.
    pub(super) fn counts(&self) -> Result<Vec<Ntt63>> {
        let mut product = filled(Ntt63::zero(), self.len);
        Ntt63::mul_add_slices(&mut product, &self.indicators[0], &self.indicators[1]);
        self.transformed(product, Direction::Inverse)
    }

    /// For each residue, Σ f(0, i) + f(1, j) over its pairs of element i of the first set and j of the second.
    pub(super) fn sums_of(&self, f: impl Fn(usize, usize) -> u64 + Sync) -> Result<Vec<Ntt63>> {
        let [mut left, right] = self.spectra(|side, index| Ntt63::from_u64(f(side, index)))?;
        Ntt63::mul_slices(&mut left, &self.indicators[1]);
        Ntt63::mul_add_slices(&mut left, &right, &self.indicators[0]);
        self.by_residue(left)
    }

    /// For each residue, Σ x_a y_b over its pairs.
    pub(super) fn products_of(&self, values: &[Vec<Ntt63>; 2]) -> Result<Vec<Ntt63>> {
        let [mut left, right] = self.spectra(|side, index| values[side][index])?;
        Ntt63::mul_slices(&mut left, &right);
        self.by_residue(left)
    }

    /// Prepares for summing over the pairs whose residues are not `excluded`.
    pub(super) fn without(&self, excluded: &[bool]) -> Result<Restricted<'_, 'a, K>> {
        let mut mask = filled(Ntt63::zero(), self.len);
        mask.iter_mut()
            .zip(excluded)
            .for_each(|(entry, &excluded)| *entry = Ntt63::from_u64((!excluded).into()));
        mask.copy_within(..self.fold.modulus, self.fold.modulus);
        Ok(Restricted { folded: self, mask: self.transformed(mask, Direction::InverseTransposed)? })
    }

    fn spectrum(&self, side: usize, value: impl Fn(usize) -> Ntt63) -> Result<Vec<Ntt63>> {
        let mut dense = filled(Ntt63::zero(), self.len);
        for (index, &residue) in self.residues[side].iter().enumerate() {
            dense[residue as usize] = dense[residue as usize] + value(index);
        }
        self.transformed(dense, Direction::Forward)
    }

    fn spectra(&self, value: impl Fn(usize, usize) -> Ntt63 + Sync) -> Result<[Vec<Ntt63>; 2]> {
        let spectrum = |side| self.spectrum(side, |index| value(side, index));
        let (left, right) = join(self.len, || spectrum(0), || spectrum(1));
        Ok([left?, right?])
    }

    fn by_residue(&self, spectrum: Vec<Ntt63>) -> Result<Vec<Ntt63>> {
        Ok(wrap_once(self.transformed(spectrum, Direction::Inverse)?, self.fold.modulus))
    }

    fn transformed(&self, mut data: Vec<Ntt63>, direction: Direction) -> Result<Vec<Ntt63>> {
        self.run.charge(transform_cost(self.len))?;
        Ntt63::transform(&mut data, Transform::cyclic(self.len, direction))?;
        Ok(data)
    }
}

/// The pairs of a [`Folded`] that lie in some chosen residues.
pub(super) struct Restricted<'f, 'a, K> {
    pub(super) folded: &'f Folded<'a, K>,
    mask: Vec<Ntt63>,
}

impl<K: Key> Restricted<'_, '_, K> {
    /// For each element of set `side`, its number of chosen pairs.
    pub(super) fn partners(&self, side: usize) -> Result<Vec<u64>> {
        self.correlate(side, self.folded.indicators[1 - side].clone())
    }

    /// For each element of set `side`, the sum of `f` over its partners in chosen pairs.
    pub(super) fn partner_sums(&self, side: usize, f: impl Fn(K) -> u64) -> Result<Vec<u64>> {
        let others = self.folded.sets[1 - side];
        self.correlate(side, self.folded.spectrum(1 - side, |index| Ntt63::from_u64(f(others[index])))?)
    }

    fn correlate(&self, side: usize, mut spectrum: Vec<Ntt63>) -> Result<Vec<u64>> {
        Ntt63::mul_slices(&mut spectrum, &self.mask);
        let dense = self.folded.transformed(spectrum, Direction::ForwardTransposed)?;
        Ok(self.folded.residues[side].iter().map(|&residue| dense[residue as usize].value()).collect())
    }
}
