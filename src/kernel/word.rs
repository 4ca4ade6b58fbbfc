//! The element type whose slices the kernel can read as plain words.

use super::modulus::{Modulus, is_prime};

/// The integers modulo `P`, an odd prime below 2^50, with vectorized arithmetic.
///
/// Polynomial work is fastest when a large power of two divides `P - 1`, as it does for
/// [`Ntt63`](crate::field::Ntt63). Any other `P` is rejected at compile time.
///
/// ```
/// use starshift::field::{Field, Ntt};
///
/// type Small = Ntt<998_244_353>;
/// assert_eq!((Small::from_u64(998_244_352) * Small::from_u64(2)).value(), 998_244_351);
/// ```
#[derive(Clone, Copy, Default, PartialEq, Eq, Hash)]
#[repr(transparent)]
pub struct Ntt<const P: u64>(pub(crate) u64);

impl<const P: u64> Ntt<P> {
    pub(crate) const MODULUS: Modulus = {
        assert!(P > 2 && P >> Modulus::BITS == 0 && is_prime(P), "Ntt needs an odd prime below 2^50");
        Modulus::new(P)
    };

    #[inline]
    pub(crate) fn words(elements: &[Self]) -> &[u64] {
        // SAFETY: the type is a transparent wrapper of `u64`.
        unsafe { std::slice::from_raw_parts(elements.as_ptr().cast(), elements.len()) }
    }

    #[inline]
    pub(crate) fn words_mut(elements: &mut [Self]) -> &mut [u64] {
        // SAFETY: the type is a transparent wrapper of `u64`, and no unsafe code relies on its range.
        unsafe { std::slice::from_raw_parts_mut(elements.as_mut_ptr().cast(), elements.len()) }
    }

    /// Wraps canonical words without copying them.
    pub(crate) fn from_words(words: Vec<u64>) -> Vec<Self> {
        let mut words = std::mem::ManuallyDrop::new(words);
        // SAFETY: both types have one size and alignment, and the old vector is never dropped.
        unsafe { Vec::from_raw_parts(words.as_mut_ptr().cast(), words.len(), words.capacity()) }
    }
}
