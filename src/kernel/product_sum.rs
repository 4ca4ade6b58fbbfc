//! Sums of products of words, which are reduced only at the end.

use super::backend::Backend;
use super::lanes::{Job, Lanes};
use super::slices::Arithmetic;

/// A dot product of fewer terms is quicker without vectors.
const VECTOR_TERMS: usize = 16;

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

impl Arithmetic<'_> {
    /// The sum of `a[i] * b[i]`, to the end of the shorter.
    #[inline]
    pub(crate) fn dot(self, a: &[u64], b: &[u64]) -> u64 {
        let len = a.len().min(b.len());
        // In a recurrence the last term was stored a moment ago, and a vector would have to wait for it.
        let wide = if self.modulus.has_short_products() && len > VECTOR_TERMS {
            (len - 1) & !(Backend::MAX_WIDTH - 1)
        } else {
            0
        };
        let mut sum = ProductSum::of(a[wide..len].iter().copied().zip(b[wide..len].iter().copied()));
        if wide > 0 {
            let per_word = self.modulus.products_per_word.min(wide as u64) as usize;
            self.backend
                .run(self.modulus, ShortDot { a: &a[..wide], b: &b[..wide], per_word, sum: &mut sum.low });
        }
        sum.modulo(self.modulus.value)
    }
}

/// Adds the dot product of whole vectors to `sum`, for residues so small that a word holds `per_word` products.
struct ShortDot<'a> {
    a: &'a [u64],
    b: &'a [u64],
    per_word: usize,
    sum: &'a mut u128,
}

impl Job for ShortDot<'_> {
    const ON_PAIRS: bool = false;

    #[inline(always)]
    fn run<L: Lanes>(self, lanes: L) {
        let (mut a, mut b) = (self.a, self.b);
        while !a.is_empty() {
            let (len, mut total, mut words) =
                (a.len().min(self.per_word * L::WIDTH), lanes.splat(0), [0; Backend::MAX_WIDTH]);
            for (x, y) in a[..len].chunks_exact(L::WIDTH).zip(b[..len].chunks_exact(L::WIDTH)) {
                total = lanes.add_short_product(total, lanes.load(x), lanes.load(y));
            }
            lanes.store(&mut words, total);
            *self.sum += words[..L::WIDTH].iter().map(|&word| u128::from(word)).sum::<u128>();
            (a, b) = (&a[len..], &b[len..]);
        }
    }
}
