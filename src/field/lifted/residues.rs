//! The product of two integer polynomials modulo each prime of a basis. Nothing here is generic.

use std::sync::atomic::{AtomicBool, Ordering};

use super::basis::{Basis, LIMB_BITS, Member};
use crate::kernel::{Backend, Prime};
use crate::runtime::for_chunks;

/// Coefficients that are converted together, so that their rows stay in the first-level cache.
pub(super) const CHUNK: usize = 1 << 9;

/// A polynomial whose coefficients can be read as integers.
pub(super) struct Operand<'a> {
    pub(super) len: usize,
    /// Fills a slice with the words of the coefficients from an index on, and says if all lifted.
    pub(super) lift: &'a (dyn Fn(usize, &mut [u64]) -> bool + Sync),
}

/// An operand that is ready to be reduced modulo one prime after another.
struct Lifted<'a> {
    basis: &'a Basis,
    operand: Operand<'a>,
    /// For each chunk of coefficients, one row per limb. Integers of one word are not kept: lifting
    /// them again for each prime costs less than the memory.
    limbs: Vec<u64>,
    failed: AtomicBool,
}

impl<'a> Lifted<'a> {
    fn new(basis: &'a Basis, operand: Operand<'a>) -> Self {
        let mut lifted = Self { basis, operand, limbs: Vec::new(), failed: AtomicBool::new(false) };
        if basis.width() > 1 {
            let mut limbs = vec![0; lifted.operand.len * basis.limbs];
            for_chunks(&mut limbs, CHUNK * basis.limbs, &|offset, rows| {
                lifted.cut(offset / basis.limbs, rows);
            });
            lifted.limbs = limbs;
        }
        lifted
    }

    fn lift(&self, start: usize, words: &mut [u64]) {
        if !(self.operand.lift)(start, words) {
            self.failed.store(true, Ordering::Relaxed);
        }
    }

    /// Fills `rows` with the limbs of the chunk at `start`.
    fn cut(&self, start: usize, rows: &mut [u64]) {
        let (len, width) = (rows.len() / self.basis.limbs, self.basis.width());
        let mut words = vec![0; len * width];
        self.lift(start, &mut words);
        for (number, row) in rows.chunks_exact_mut(len).enumerate() {
            let (place, shift) = (number * LIMB_BITS / 64, number * LIMB_BITS % 64);
            for (limb, integer) in row.iter_mut().zip(words.chunks_exact(width)) {
                let high: u128 = integer.get(place + 1).copied().unwrap_or(0).into();
                *limb = ((high << 64 | u128::from(integer[place])) >> shift) as u64 % (1 << LIMB_BITS);
            }
        }
    }

    /// Fills `residues` with the operand modulo `prime`, if it lifts.
    fn reduce(&self, prime: &Prime, residues: &mut [u64]) -> Option<()> {
        let (arithmetic, limbs) = (prime.arithmetic(), self.basis.limbs);
        for_chunks(residues, CHUNK, &|start, part| {
            if self.basis.width() == 1 {
                part.fill(0);
                self.lift(start, part);
                if limbs > 1 {
                    reduce_words(part, prime.modulus.value);
                }
                return;
            }
            let rows = &self.limbs[start * limbs..][..part.len() * limbs];
            let (lower, top) = rows.split_at(rows.len() - part.len());
            part.copy_from_slice(top);
            for row in lower.rchunks_exact(part.len()) {
                arithmetic.scale(part, 1 << LIMB_BITS);
                arithmetic.add(part, row);
            }
        });
        (!self.failed.load(Ordering::Relaxed)).then_some(())
    }
}

/// Barrett's reduction of whole words, whose quotient falls short by one at most.
fn reduce_words(words: &mut [u64], prime: u64) {
    let reciprocal: u128 = (u64::MAX / prime).into();
    for word in words {
        let rest: u64 = *word - ((u128::from(*word) * reciprocal) >> 64) as u64 * prime;
        *word = rest.min(rest.wrapping_sub(prime));
    }
}

/// An integer polynomial, known modulo enough primes to fix it.
pub(super) struct Residues<'a> {
    basis: &'a Basis,
    rows: Vec<Vec<u64>>,
}

impl<'a> Residues<'a> {
    /// The product modulo X^len - 1, where `len` is a power of two and no operand is longer or empty.
    pub(super) fn of_product(basis: &'a Basis, a: Operand, b: Operand, len: usize) -> Option<Self> {
        let members = basis.members(a.len.min(b.len), len)?;
        let mut residues = vec![0; a.len + b.len];
        let (a_residues, b_residues) = residues.split_at_mut(a.len);
        let (a, b) = (Lifted::new(basis, a), Lifted::new(basis, b));
        let mut rows = Vec::with_capacity(members.len());
        for Member { prime, .. } in members {
            a.reduce(prime, a_residues)?;
            b.reduce(prime, b_residues)?;
            rows.push(prime.cyclic_product(Backend::active(), a_residues, b_residues, len));
        }
        Some(Self { basis, rows })
    }

    /// The words of integers that are congruent to the `len` coefficients from `start` on.
    pub(super) fn recombine(&self, start: usize, len: usize) -> Vec<u64> {
        let mut rows = Vec::with_capacity(self.rows.len() * len);
        self.rows.iter().for_each(|row| rows.extend_from_slice(&row[start..][..len]));
        self.basis.recombine(rows, len)
    }
}
