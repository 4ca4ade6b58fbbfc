//! The way back from residues modulo the primes of a basis to the field.

use super::basis::Basis;
use crate::kernel::{Arithmetic, Backend, Rows};

impl Basis {
    /// From `len` residues at `start` of a row for each of the first primes, to `len` integers of
    /// [`width`](Self::width) words that have the right images in the field.
    pub(super) fn recombine(&self, residues: &Rows, start: usize, len: usize) -> Vec<u64> {
        let mut rows = Vec::with_capacity(residues.count() * len);
        (0..residues.count())
            .for_each(|number| rows.extend_from_slice(&residues.row(number)[start..][..len]));
        self.to_mixed_radix(&mut rows, len);
        if let Some(modulus) = &self.modulus {
            let arithmetic = Arithmetic { modulus, backend: Backend::active() };
            let (sums, digits) = rows.split_at_mut(len);
            arithmetic.scale(sums, 1);
            for (digits, &weight) in digits.chunks_exact(len).zip(&self.weights[1..]) {
                arithmetic.add_scaled(sums, digits, weight);
            }
            rows.truncate(len);
            return rows;
        }
        if rows.len() == len && self.width() == 1 {
            return rows;
        }
        let mut words = vec![0; len * self.width()];
        // Constant sizes let the compiler unroll the loops for fields of one word and of four.
        match (self.width(), residues.count()) {
            (1, 3) => self.weigh(&rows, &mut words, 1, 3),
            (4, 11) => self.weigh(&rows, &mut words, 4, 11),
            (width, count) => self.weigh(&rows, &mut words, width, count),
        }
        words
    }

    /// Garner's algorithm: row i becomes the digit that the product of the first i primes multiplies.
    fn to_mixed_radix(&self, rows: &mut [u64], len: usize) {
        for (number, member) in self.members[..rows.len() / len].iter().enumerate() {
            let arithmetic = member.prime.arithmetic();
            let (digits, rest) = rows.split_at_mut(number * len);
            for (digit, &inverse) in digits.chunks_exact(len).zip(&member.inverses) {
                arithmetic.sub(&mut rest[..len], digit);
                arithmetic.scale(&mut rest[..len], inverse);
            }
        }
    }

    /// Sums `count` rows of digits by their weights, and divides by 2^64 modulo p, after Montgomery.
    /// The sum is below 2^64 p, so one subtraction at most is left. For p = 2 one prime is enough.
    #[inline(always)]
    fn weigh(&self, digits: &[u64], words: &mut [u64], width: usize, count: usize) {
        let (len, modulus) = (words.len() / width, &self.characteristic[..width]);
        let (weights, digits) = (&self.weights[..count * width], &digits[..count * len]);
        for (index, integer) in words.chunks_exact_mut(width).enumerate() {
            let (mut sum, mut reduced, mut multiple) = (0, 0, 0);
            for place in 0..width {
                for row in 0..count {
                    sum += u128::from(digits[row * len + index]) * u128::from(weights[row * width + place]);
                }
                if place == 0 {
                    multiple = (sum as u64).wrapping_mul(self.negated_inverse);
                }
                reduced += u128::from(sum as u64) + u128::from(multiple) * u128::from(modulus[place]);
                if place > 0 {
                    integer[place - 1] = reduced as u64;
                }
                (sum, reduced) = (sum >> 64, reduced >> 64);
            }
            let top = sum + reduced;
            integer[width - 1] = top as u64;
            if top >= u128::from(modulus[width - 1]) {
                subtract_if_reached(integer, top >> 64 != 0, modulus);
            }
        }
    }
}

/// Subtracts `modulus` from an integer that has `overflowed` its words, or is no smaller.
#[cold]
fn subtract_if_reached(integer: &mut [u64], overflowed: bool, modulus: &[u64]) {
    if overflowed || integer.iter().rev().ge(modulus.iter().rev()) {
        let mut borrow = 0;
        for (word, &other) in integer.iter_mut().zip(modulus) {
            let difference = i128::from(*word) - i128::from(other) + borrow;
            (*word, borrow) = (difference as u64, difference >> 64);
        }
    }
}
