//! A prime of one word, chosen at run time.

use std::cell::Cell;
use std::fmt;
use std::hash::{Hash, Hasher};

use num_bigint::BigUint;

use super::primality::check_prime;
use crate::field::group::{generator, prime_root_of_unity, prime_two_adicity};
use crate::field::lifted::multiply_prime_field;
use crate::field::{Field, Liftable, Lifting, multiply_cyclic_lifted, ring_operators};
use crate::kernel::{Divisor, ProductSum, inverse_modulo};
use crate::runtime::Result;
use crate::runtime::scope::{self, Cached};

/// The integers modulo a prime below 2^64 that is chosen at run time, by [`ModP::with`].
///
/// The choice holds within one closure: on its thread, and on every thread that this crate shares the work
/// with. So several primes can be in use at once.
///
/// **A thread or a rayon task of your own does not inherit the choice.** It must call `with` itself, or enter the
/// caller's [`Scope`](crate::field::Scope). If a task does neither, rayon may run it on a thread that is waiting inside
/// `with` for another prime, and the elements that the task makes then belong to that prime.
///
/// # Panics
/// Outside `with`, elements can be read and printed, but making one panics. So does combining or comparing
/// elements of different primes, or multiplying polynomials of one prime while another is chosen. That holds
/// even within functions that return a `Result`.
///
/// ```
/// use starshift::prelude::*;
///
/// let half = |prime| ModP::with(prime, || (ModP::one() / ModP::from(2)).value());
/// assert_eq!([half(7)?, half(101)?], [4, 51]);
/// assert!(half(91).is_err());
/// # Ok::<(), starshift::Error>(())
/// ```
#[derive(Clone, Copy)]
pub struct ModP {
    value: u64,
    prime: u64,
}

/// The prime in scope.
#[derive(Clone, Copy)]
struct Chosen(u64);

impl ModP {
    /// Runs `body` with `prime` as the modulus. Calls may be nested.
    ///
    /// # Errors
    /// [`InvalidInput`](crate::Error::InvalidInput) if it is not a prime.
    pub fn with<R>(prime: u64, body: impl FnOnce() -> R) -> Result<R> {
        check_prime(&prime.into())?;
        Ok(scope::with(Chosen(prime), body))
    }

    /// The residue, below the prime.
    pub fn value(self) -> u64 {
        self.value
    }

    #[inline]
    fn chosen() -> u64 {
        thread_local!(static PRIME: Cached<u64> = const { Cached::new(0) });
        let look_up = || scope::required::<Chosen>("no prime is chosen on this thread: call `ModP::with`").0;
        PRIME.with(|cached| cached.get(look_up))
    }

    /// Elements can be multiplied where no prime is chosen, so each thread keeps the reciprocal of the last that it met.
    #[inline]
    fn divisor(self) -> Divisor {
        thread_local!(static LAST: Cell<Divisor> = const { Cell::new(Divisor::new(2)) });
        if LAST.get().value != self.prime {
            LAST.set(Divisor::new(self.prime));
        }
        LAST.get()
    }

    /// The residue, which must be modulo `prime`.
    #[inline]
    fn modulo(self, prime: u64) -> u64 {
        #[cold]
        fn refuse(own: u64, prime: u64) -> ! {
            panic!("an element modulo {own} was used modulo {prime}")
        }
        if self.prime != prime {
            refuse(self.prime, prime);
        }
        self.value
    }

    #[inline]
    fn minus(self, other: u64) -> Self {
        let (difference, borrow) = self.value.overflowing_sub(other);
        Self { value: difference.wrapping_add(if borrow { self.prime } else { 0 }), ..self }
    }
}

ring_operators!([] ModP, |a, b|
    add: a.minus(a.prime - b.modulo(a.prime)),
    sub: a.minus(b.modulo(a.prime)),
    mul: Self { value: a.divisor().mul_add(a.value, b.modulo(a.prime), 0), ..a },
    zero: Self { value: 0, prime: Self::chosen() }, one: Self { value: 1, prime: Self::chosen() }, is_zero: a.value == 0);
crate::field_operators!(ModP, without Display);

impl Field for ModP {
    fn characteristic() -> BigUint {
        Self::chosen().into()
    }

    #[inline]
    fn from_u64(value: u64) -> Self {
        let prime = Self::chosen();
        Self { value: if value < prime { value } else { value % prime }, prime }
    }

    fn inverse(&self) -> Option<Self> {
        (self.modulo(Self::chosen()) != 0)
            .then(|| Self { value: inverse_modulo(self.value, self.prime), ..*self })
    }

    fn name() -> String {
        format!("F({})", Self::chosen())
    }

    /// The least primitive root, and then the integers after it.
    fn large_order_element(attempt: u32) -> Self {
        Self::from_u64(generator(&Self::characteristic()).0 + u64::from(attempt))
    }

    fn proven_order() -> BigUint {
        generator(&Self::characteristic()).1
    }

    fn two_adicity() -> u32 {
        prime_two_adicity::<Self>()
    }

    fn root_of_unity() -> Self {
        prime_root_of_unity(None)
    }

    fn prefers_transforms() -> bool {
        false
    }

    fn scale_slice(target: &mut [Self], factor: &Self) {
        let (divisor, Self { value, prime }) = (factor.divisor(), *factor);
        target.iter_mut().for_each(|x| x.value = divisor.mul_add(value, x.modulo(prime), 0));
    }

    fn add_scaled_slice(target: &mut [Self], other: &[Self], factor: &Self) {
        let (divisor, Self { value, prime }) = (factor.divisor(), *factor);
        target
            .iter_mut()
            .zip(other)
            .for_each(|(x, y)| x.value = divisor.mul_add(value, y.modulo(prime), x.modulo(prime)));
    }

    fn dot(a: &[Self], b: &[Self]) -> Self {
        let prime = Self::chosen();
        let sum = ProductSum::of(a.iter().zip(b).map(|(x, y)| (x.modulo(prime), y.modulo(prime))));
        Self { value: sum.modulo(prime), prime }
    }

    fn multiply(a: &[Self], b: &[Self]) -> Vec<Self> {
        multiply_prime_field(a, b)
    }

    fn multiply_cyclic(a: &[Self], b: &[Self], len: usize) -> Vec<Self> {
        multiply_cyclic_lifted(a, b, len)
    }

    fn lifting() -> Option<Lifting<Self>> {
        Some(Lifting::new())
    }
}

impl Liftable for ModP {
    fn lift(&self) -> Option<BigUint> {
        Some(self.modulo(Self::chosen()).into())
    }

    #[inline]
    fn lift_words(&self, words: &mut [u64]) -> bool {
        words.iter_mut().take(1).for_each(|word| *word = self.modulo(Self::chosen()));
        true
    }
}

impl PartialEq for ModP {
    fn eq(&self, other: &Self) -> bool {
        self.value == other.modulo(self.prime)
    }
}

impl Eq for ModP {}

impl Hash for ModP {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.value.hash(state);
    }
}

impl fmt::Display for ModP {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.value.fmt(formatter)
    }
}

impl fmt::Debug for ModP {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, formatter)
    }
}
