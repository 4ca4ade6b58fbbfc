//! Raising one field element to many indices.

use crate::field::Field;
use crate::index::Key;
use crate::runtime::for_chunks;

/// Powers that are computed together, within the first-level cache.
const BATCH: usize = 1 << 10;
/// The widest digit whose table of powers stays in the cache.
const MAX_DIGIT_BITS: u32 = 11;

/// Keys with their width out of the type, so that code over each field is compiled once.
#[derive(Clone, Debug)]
pub(crate) struct Exponents {
    /// Digit i of exponent j is at `i * count + j`.
    digits: Vec<u16>,
    digit_bits: u32,
    count: usize,
}

impl Exponents {
    pub(crate) fn new<K: Key>(keys: &[K]) -> Self {
        let bits = keys.iter().max().map_or(0, |key| key.bits()).max(1);
        let places = bits.div_ceil((keys.len() / 4).max(2).ilog2().min(MAX_DIGIT_BITS));
        let digit_bits = bits.div_ceil(places);
        let mut digits = Vec::with_capacity(keys.len() * places as usize);
        for place in 0..places {
            digits.extend(keys.iter().map(|key| key.digit(place * digit_bits, digit_bits) as u16));
        }
        Self { digits, digit_bits, count: keys.len() }
    }

    pub(crate) fn len(&self) -> usize {
        self.count
    }

    /// The exponents themselves, in `F`.
    pub(crate) fn images<F: Field>(&self) -> Vec<F> {
        let mut images = vec![F::zero(); self.count];
        for digits in self.digits.chunks_exact(self.count.max(1)).rev() {
            F::scale_slice(&mut images, &F::from_u64(1 << self.digit_bits));
            let digits: Vec<_> = digits.iter().map(|&digit| F::from_u64(digit.into())).collect();
            F::add_slices(&mut images, &digits);
        }
        images
    }

    /// `base` to each exponent, at one product per digit.
    pub(crate) fn powers<F: Field>(&self, base: &F) -> Vec<F> {
        let mut step = base.clone();
        let table = |_| {
            let mut table = vec![F::one()];
            for bit in 0..self.digit_bits {
                table.extend_from_within(..);
                F::scale_slice(&mut table[1 << bit..], &step);
                step = step.clone() * step.clone();
            }
            table
        };
        let tables: Vec<_> = (0..self.digits.len() / self.count.max(1)).map(table).collect();
        let mut powers = vec![F::one(); self.count];
        for_chunks(&mut powers, BATCH, &|offset, batch| {
            let mut factors = Vec::with_capacity(batch.len());
            for (table, digits) in tables.iter().zip(self.digits.chunks_exact(self.count)) {
                factors.clear();
                factors.extend(
                    digits[offset..][..batch.len()].iter().map(|&digit| table[usize::from(digit)].clone()),
                );
                F::mul_slices(batch, &factors);
            }
        });
        powers
    }
}
