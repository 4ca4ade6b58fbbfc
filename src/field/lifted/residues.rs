//! The product of two integer polynomials modulo each prime of a basis. Nothing here is generic.

use std::borrow::Cow;
use std::ops::{Deref, DerefMut};
use std::sync::atomic::{AtomicBool, Ordering};

use super::basis::{Basis, LIMB_BITS, Member};
use crate::kernel::{Arithmetic, Backend, Direction, Prime, for_chunks};

/// Coefficients that are converted together, so that their rows stay in the first-level cache.
pub(super) const CHUNK: usize = 1 << 9;

/// A polynomial whose coefficients can be read as integers.
pub(super) struct Operand<'a> {
    pub(super) len: usize,
    /// Fills a slice with the words of the coefficients from an index on, and says if all lifted.
    pub(super) lift: &'a (dyn Fn(usize, &mut [u64]) -> bool + Sync),
}

/// An operand cut into limbs: for each chunk of coefficients, one row per limb.
struct Limbs<'a> {
    basis: &'a Basis,
    operand: Operand<'a>,
    /// Empty for a long operand of one-word integers: lifting it again costs less than the memory.
    stored: Vec<u64>,
    failed: AtomicBool,
}

impl<'a> Limbs<'a> {
    fn new(basis: &'a Basis, operand: Operand<'a>) -> Self {
        let mut limbs: Self = Self { basis, operand, stored: Vec::new(), failed: AtomicBool::new(false) };
        if basis.width() > 1 || limbs.operand.len <= CHUNK {
            let mut stored: Vec<u64> = vec![0; limbs.operand.len * basis.limbs];
            for_chunks(&mut stored, CHUNK * basis.limbs, &|offset: usize, rows: &mut [u64]| {
                limbs.cut(offset / basis.limbs, rows);
            });
            limbs.stored = stored;
        }
        limbs
    }

    /// Fills `rows` with the limbs of the chunk at `start`.
    fn cut(&self, start: usize, rows: &mut [u64]) {
        const MASK: u64 = (1 << LIMB_BITS) - 1;
        let (len, width): (usize, usize) = (rows.len() / self.basis.limbs, self.basis.width());
        let mut words: Vec<u64> = vec![0; len * width];
        if !(self.operand.lift)(start, &mut words) {
            self.failed.store(true, Ordering::Relaxed);
        }
        for (number, row) in rows.chunks_exact_mut(len).enumerate() {
            let (place, shift): (usize, usize) = (number * LIMB_BITS / 64, number * LIMB_BITS % 64);
            if width == 1 {
                row.iter_mut()
                    .zip(&words)
                    .for_each(|(limb, word): (&mut u64, &u64)| *limb = word >> shift & MASK);
                continue;
            }
            for (limb, integer) in row.iter_mut().zip(words.chunks_exact(width)) {
                let high: u128 = integer.get(place + 1).copied().unwrap_or(0).into();
                *limb = ((high << 64 | u128::from(integer[place])) >> shift) as u64 & MASK;
            }
        }
    }

    fn chunk(&self, start: usize, len: usize) -> Cow<'_, [u64]> {
        let limbs: usize = self.basis.limbs;
        if !self.stored.is_empty() {
            return Cow::Borrowed(&self.stored[start * limbs..][..len * limbs]);
        }
        let mut rows: Vec<u64> = vec![0; len * limbs];
        self.cut(start, &mut rows);
        Cow::Owned(rows)
    }

    /// Fills `values` with the operand's cyclic transform modulo `prime`, if the operand lifts.
    fn transform(&self, prime: &Prime, values: &mut [u64]) -> Option<()> {
        let arithmetic: Arithmetic = prime.arithmetic();
        for_chunks(values, CHUNK, &|start: usize, part: &mut [u64]| {
            let len: usize = self.operand.len.saturating_sub(start).min(part.len());
            let (residues, padding): (&mut [u64], &mut [u64]) = part.split_at_mut(len);
            padding.fill(0);
            if len > 0 {
                let rows: Cow<[u64]> = self.chunk(start, len);
                let (lower, top): (&[u64], &[u64]) = rows.split_at(rows.len() - len);
                residues.copy_from_slice(top);
                for row in lower.rchunks_exact(len) {
                    arithmetic.scale(residues, 1 << LIMB_BITS);
                    arithmetic.add(residues, row);
                }
            }
        });
        (!self.failed.load(Ordering::Relaxed))
            .then(|| prime.transform(Backend::active(), values, values.len(), false, Direction::Forward))
    }
}

/// Words that start on a cache line, so that no vector straddles two.
struct Row {
    buffer: Vec<u64>,
    start: usize,
}

impl Row {
    fn new(len: usize) -> Self {
        const LINE_WORDS: usize = 8;
        let mut buffer: Vec<u64> = vec![0; len + LINE_WORDS];
        let start: usize = buffer.as_ptr().align_offset(LINE_WORDS * size_of::<u64>()).min(LINE_WORDS);
        buffer.truncate(start + len);
        Self { buffer, start }
    }
}

impl Deref for Row {
    type Target = [u64];

    fn deref(&self) -> &[u64] {
        &self.buffer[self.start..]
    }
}

impl DerefMut for Row {
    fn deref_mut(&mut self) -> &mut [u64] {
        &mut self.buffer[self.start..]
    }
}

/// An integer polynomial, known modulo enough primes to fix it.
pub(super) struct Residues<'a> {
    basis: &'a Basis,
    rows: Vec<Row>,
}

impl<'a> Residues<'a> {
    /// The product modulo X^len - 1, where `len` is a power of two and no operand is longer or empty.
    pub(super) fn of_product(basis: &'a Basis, a: Operand, b: Operand, len: usize) -> Option<Self> {
        let members: &[Member] = basis.members(a.len.min(b.len), len)?;
        let (a, b): (Limbs, Limbs) = (Limbs::new(basis, a), Limbs::new(basis, b));
        let mut rows: Vec<Row> = Vec::with_capacity(members.len());
        let mut other: Row = Row::new(len);
        for Member { prime, .. } in members {
            let mut row: Row = Row::new(len);
            a.transform(prime, &mut row)?;
            b.transform(prime, &mut other)?;
            for_chunks(&mut row, CHUNK, &|start: usize, part: &mut [u64]| {
                prime.arithmetic().mul(part, &other[start..]);
            });
            prime.transform(Backend::active(), &mut row, len, false, Direction::Inverse);
            rows.push(row);
        }
        Some(Self { basis, rows })
    }

    /// The words of integers that are congruent to the `len` coefficients from `start` on.
    pub(super) fn recombine(&self, start: usize, len: usize) -> Vec<u64> {
        let mut rows: Vec<u64> = Vec::with_capacity(self.rows.len() * len);
        self.rows.iter().for_each(|row: &Row| rows.extend_from_slice(&row[start..][..len]));
        self.basis.recombine(rows, len)
    }
}
