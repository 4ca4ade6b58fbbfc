//! Residues below 2^31, two to a word and back, for the back ends that multiply in that form.

use super::backend::Backend;
use super::lanes::{Job, Lanes};
use super::modulus::Modulus;
use super::pages::with_room;

/// The words of the widest vector. Slices of pairs hold whole vectors, since a ragged end is computed on whole words.
const WIDTH: usize = Backend::MAX_WIDTH;

/// The words that hold `len` residues.
pub(super) fn paired_len(len: usize) -> usize {
    len.div_ceil(2 * WIDTH) * WIDTH
}

impl Backend {
    /// Fills `pairs` with each two neighbouring residues as one word, the first in its lower half, and then with zeros.
    pub(super) fn pack(self, modulus: &Modulus, residues: &[u64], pairs: &mut [u64]) {
        self.run(modulus, Pack { residues, pairs });
    }

    /// The first `len` residues of `pairs`.
    pub(super) fn unpacked(self, modulus: &Modulus, pairs: &[u64], len: usize) -> Vec<u64> {
        // SAFETY: any bits are a `u32`, and its alignment divides a word's. Only little-endian processors use pairs.
        let halves = unsafe { std::slice::from_raw_parts(pairs.as_ptr().cast(), 2 * pairs.len()) };
        let mut residues = with_room(len);
        self.run(modulus, Unpack { halves: &halves[..len], residues: &mut residues });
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
        for (pair, &word) in self.pairs[neighbours.len()..].iter_mut().zip(odd.iter().chain(&[0; WIDTH])) {
            *pair = word;
        }
    }
}

struct Unpack<'a> {
    halves: &'a [u32],
    residues: &'a mut Vec<u64>,
}

impl Job for Unpack<'_> {
    #[inline(always)]
    fn run<L: Lanes>(self, _: L) {
        self.residues.extend(self.halves.iter().map(|&half| u64::from(half)));
    }
}
