//! Remainders modulo any word, by multiplying with its reciprocal (Möller and Granlund, 2011).

use std::hint::select_unpredictable;

/// A modulus above 1, with what speeds up dividing by it.
#[derive(Clone, Copy)]
pub(crate) struct Divisor {
    pub(crate) value: u64,
    /// The shift that sets the highest bit of the value.
    shift: u32,
    /// (2^128 - 1) over the shifted value, less 2^64.
    reciprocal: u64,
}

impl Divisor {
    pub(crate) const fn new(value: u64) -> Self {
        let shift = value.leading_zeros();
        Self { value, shift, reciprocal: (u128::MAX / (value << shift) as u128) as u64 }
    }

    /// The residue of a * b + c, where a and c are residues.
    #[inline(always)]
    pub(crate) fn mul_add(self, a: u64, b: u64, c: u64) -> u64 {
        let wide = u128::from(a << self.shift) * u128::from(b) + u128::from(c << self.shift);
        let divisor = self.value << self.shift;
        let estimate = (u128::from(self.reciprocal) * (wide >> 64)).wrapping_add(wide);
        // The quotient may be one too high, or seldom one too low.
        let rest =
            (wide as u64).wrapping_sub(((estimate >> 64) as u64).wrapping_add(1).wrapping_mul(divisor));
        let rest = select_unpredictable(rest > estimate as u64, rest.wrapping_add(divisor), rest);
        rest.min(rest.wrapping_sub(divisor)) >> self.shift
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::words;

    #[test]
    fn it_agrees_with_division() {
        let near_powers = (2..=64).flat_map(|bits| {
            [0, 1, 2].map(|offset| ((1u128 << bits) - 1 + offset).min(u64::MAX.into()) as u64)
        });
        for modulus in near_powers.chain([2]).chain(words(1).take(50)) {
            let (divisor, wide) = (Divisor::new(modulus), u128::from(modulus));
            let edges = [0, 1, modulus / 2, modulus - 2, modulus - 1];
            let residues =
                Vec::from_iter(edges.into_iter().chain(words(2).take(20).map(|word| word % modulus)));
            for (&a, &b) in residues.iter().flat_map(|a| residues.iter().map(move |b| (a, b))) {
                let product = u128::from(a) * u128::from(b) % wide;
                assert_eq!(u128::from(divisor.mul_add(a, b, b)), (product + u128::from(b)) % wide);
            }
        }
    }
}
