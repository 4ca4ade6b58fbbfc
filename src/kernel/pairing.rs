//! Residues below 2^31, two to a word and back, for the back ends that multiply in that form.

use super::backend::Backend;
use super::lanes::{Job, Lanes};
use super::modulus::Modulus;
use super::pages::zero_words;

/// The words of the widest vector. Slices of pairs hold whole vectors, since a ragged end is computed on whole words.
const WIDTH: usize = Backend::MAX_WIDTH;

/// The words that hold `len` residues.
pub(super) fn paired_len(len: usize) -> usize {
    len.div_ceil(2 * WIDTH) * WIDTH
}

impl Backend {
    /// Each two neighbouring residues as one word, the first in its lower half.
    pub(super) fn paired(self, modulus: &Modulus, residues: &[u64]) -> Vec<u64> {
        let mut pairs = zero_words(paired_len(residues.len()));
        self.run(modulus, Pack { residues, pairs: &mut pairs });
        pairs
    }

    /// The first `len` residues of `pairs`.
    pub(super) fn unpaired(self, modulus: &Modulus, pairs: &[u64], len: usize) -> Vec<u64> {
        let mut residues = zero_words(len);
        self.run(modulus, Unpack { pairs, residues: &mut residues });
        residues
    }
}

// These are jobs only so that their loops are compiled with the back end's instructions.

struct Pack<'a> {
    residues: &'a [u64],
    pairs: &'a mut [u64],
}

impl Job for Pack<'_> {
    #[inline(always)]
    fn run<L: Lanes>(self, _: L) {
        let (neighbours, odd) = self.residues.as_chunks();
        for (pair, [low, high]) in self.pairs.iter_mut().zip(neighbours) {
            *pair = low | high << 32;
        }
        self.pairs[neighbours.len()..][..odd.len()].copy_from_slice(odd);
    }
}

struct Unpack<'a> {
    pairs: &'a [u64],
    residues: &'a mut [u64],
}

impl Job for Unpack<'_> {
    #[inline(always)]
    fn run<L: Lanes>(self, _: L) {
        let (neighbours, odd) = self.residues.as_chunks_mut();
        for (neighbours, &pair) in neighbours.iter_mut().zip(self.pairs) {
            *neighbours = [(pair as u32).into(), pair >> 32];
        }
        if let [last] = odd {
            *last = (self.pairs[neighbours.len()] as u32).into();
        }
    }
}
