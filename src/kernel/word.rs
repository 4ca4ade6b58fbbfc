//! The element type whose slices the kernel can read as plain words.

use std::any::TypeId;
use std::sync::Arc;

use super::modulus::{Modulus, is_prime};
use super::prime::Prime;
use crate::runtime::scope::{self, Cached};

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

/// Stands in place of a prime for "the one that is in scope".
const IN_SCOPE: u64 = u64::MAX - 1;

/// The integers modulo a prime that the CRT driver draws at run time. Its elements do not know their prime, so only the
/// driver makes them.
pub(crate) type DrawnPrime = Ntt<IN_SCOPE>;

impl DrawnPrime {
    /// Runs `body` with `prime`, an odd prime below 2^50, as the modulus.
    pub(crate) fn with<R>(prime: u64, body: impl FnOnce() -> R) -> R {
        scope::with(Arc::new(Prime::new(prime)), body)
    }

    fn record() -> Arc<Prime> {
        scope::required("the driver's field is not in scope on this thread")
    }
}

impl<const P: u64> Ntt<P> {
    const FIXED: Option<Modulus> = if P == IN_SCOPE {
        None
    } else {
        assert!(P > 2 && P >> Modulus::BITS == 0 && is_prime(P), "Ntt needs an odd prime below 2^50");
        Some(Modulus::new(P))
    };

    #[inline(always)]
    pub(crate) fn modulus() -> Modulus {
        thread_local!(static DRAWN: Cached<Modulus> = const { Cached::new(Modulus::new(3)) });
        match Self::FIXED {
            Some(modulus) => modulus,
            None => DRAWN.with(|cached| cached.get(|| DrawnPrime::record().modulus)),
        }
    }

    /// Calls `body` with the prime's roots and tables.
    #[inline]
    pub(crate) fn with_tables<R>(body: impl FnOnce(&Prime) -> R) -> R {
        let drawn = Self::FIXED.is_none().then(DrawnPrime::record);
        body(drawn.as_deref().unwrap_or_else(|| Prime::get(P)))
    }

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

/// The same slice, if `T` is `U`. Unlike [`std::any::Any`], it leaves no test for run time.
#[inline(always)]
pub(crate) fn downcast<T: 'static, U: 'static>(slice: &[T]) -> Option<&[U]> {
    // SAFETY: the two types are one.
    (TypeId::of::<T>() == TypeId::of::<U>())
        .then(|| unsafe { std::slice::from_raw_parts(slice.as_ptr().cast(), slice.len()) })
}
