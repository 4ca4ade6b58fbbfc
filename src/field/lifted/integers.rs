//! The lifted coefficients of a polynomial, ready to be reduced modulo one prime after another.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use super::basis::{Basis, CHUNK, LIMB_BITS, Member};
use crate::kernel::zero_words;
use crate::runtime::for_chunks;

pub(super) struct Integers {
    pub(super) basis: Arc<Basis>,
    len: usize,
    /// The integers themselves, if each is one word. Otherwise, for each chunk of them, one row per limb.
    words: Vec<u64>,
    residues: Vec<u64>,
}

impl Integers {
    /// `lift` fills a slice with the words of the coefficients from an index on, and says whether all lifted.
    pub(super) fn new(
        basis: &Arc<Basis>,
        len: usize,
        lift: &(dyn Fn(usize, &mut [u64]) -> bool + Sync),
    ) -> Option<Self> {
        let (width, lifted) = (basis.width(), AtomicBool::new(true));
        let rows = if width == 1 { 1 } else { basis.limbs };
        let mut words = zero_words(len * rows);
        let lift = |start, words: &mut [u64]| {
            if !lift(start, words) {
                lifted.store(false, Ordering::Relaxed);
            }
        };
        for_chunks(&mut words, CHUNK * rows, &|offset, part| {
            if width == 1 {
                return lift(offset, part);
            }
            let mut integers = vec![0; part.len() / rows * width];
            lift(offset / rows, &mut integers);
            cut(&integers, width, part);
        });
        lifted.into_inner().then(|| Self { basis: Arc::clone(basis), len, words, residues: Vec::new() })
    }

    /// The integers, if each is one word.
    pub(super) fn words(&self) -> &[u64] {
        &self.words
    }

    /// The residues modulo a member's prime.
    pub(super) fn modulo(&mut self, member: &Member) -> &[u64] {
        if self.basis.limbs == 1 {
            return &self.words;
        }
        let mut residues = std::mem::take(&mut self.residues);
        if residues.is_empty() {
            residues = zero_words(self.len);
        }
        self.reduce(member, &mut residues);
        self.residues = residues;
        &self.residues
    }

    /// Writes the residues to the start of `target`.
    pub(super) fn reduce(&self, member: &Member, target: &mut [u64]) {
        let (arithmetic, limbs, target) =
            (member.prime.arithmetic(), self.basis.limbs, &mut target[..self.len]);
        match (self.basis.width(), limbs) {
            (_, 1) => target.copy_from_slice(&self.words),
            (1, _) => arithmetic.reduce(target, &self.words),
            _ => for_chunks(target, CHUNK, &|start, part| {
                let (lowest, higher) = self.words[start * limbs..].split_at(part.len());
                part.copy_from_slice(lowest);
                for (row, &weight) in higher.chunks_exact(part.len()).zip(&member.limb_weights) {
                    arithmetic.add_scaled(part, row, weight);
                }
            }),
        }
    }
}

/// Fills `rows` with the limbs of integers of `width` words, one row for each limb.
fn cut(integers: &[u64], width: usize, rows: &mut [u64]) {
    for (number, row) in rows.chunks_exact_mut(integers.len() / width).enumerate() {
        let (place, shift) = (number * LIMB_BITS / 64, number * LIMB_BITS % 64);
        for (limb, integer) in row.iter_mut().zip(integers.chunks_exact(width)) {
            let high: u128 = integer.get(place + 1).copied().unwrap_or(0).into();
            *limb = ((high << 64 | u128::from(integer[place])) >> shift) as u64 % (1 << LIMB_BITS);
        }
    }
}
