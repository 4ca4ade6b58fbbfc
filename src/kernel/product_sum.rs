//! Sums of products of words, which are reduced only at the end.

/// An integer of three words.
#[derive(Clone, Copy, Default)]
pub(crate) struct ProductSum {
    pub(crate) low: u128,
    pub(crate) high: u64,
}

impl ProductSum {
    #[inline]
    pub(crate) fn of(pairs: impl Iterator<Item = (u64, u64)>) -> Self {
        pairs.fold(Self::default(), |Self { low, high }, (a, b)| {
            let (low, carry) = low.overflowing_add(u128::from(a) * u128::from(b));
            Self { low, high: high + u64::from(carry) }
        })
    }

    /// The remainder, by long division. It takes fewer steps the smaller the sum is.
    #[inline]
    pub(crate) fn modulo(self, modulus: u64) -> u64 {
        let step = |high: u64, low: u64| match high {
            0 => low % modulus,
            _ => ((u128::from(high) << 64 | u128::from(low)) % u128::from(modulus)) as u64,
        };
        let middle = (self.low >> 64) as u64;
        step(if self.high == 0 { middle } else { step(self.high, middle) }, self.low as u64)
    }
}
