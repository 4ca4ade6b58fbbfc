//! What the algorithms ask of their coefficients.

use std::fmt::Debug;
use std::ops::{Neg, Sub};

use num_bigint::{BigInt, BigUint, Sign};
use num_traits::{One, Zero};

use super::defaults;
use super::lifted::Lifting;
use super::transform::Transform;
use crate::runtime::Result;

/// A field: the coefficients of every polynomial, circuit and convolution in this crate.
///
/// Implement the operators `+`, `-`, `*` and unary `-`, [`Zero`], [`One`], and three methods. Every
/// algorithm then works, with quasi-linear products. The provided methods are fast paths, and
/// [`field_operators!`](crate::field_operators) adds the other operators.
///
/// # Laws
/// - The operators satisfy the field axioms, and `==` is equality in the field.
/// - [`from_u64`](Self::from_u64) is the ring homomorphism from the integers, and sends
///   [`characteristic`](Self::characteristic) to zero.
/// - An overridden fast path returns what its counterpart in [`defaults`] returns.
///
/// ```
/// use starshift::field::{Field, Ntt63, TestField};
///
/// fn mean<F: Field>(values: &[u64]) -> Option<F> {
///     let total = values.iter().fold(F::zero(), |sum, &value| sum + F::from_u64(value));
///     Some(total * F::from_u64(values.len() as u64).inverse()?)
/// }
///
/// assert_eq!(mean(&[1, 2, 6]), Some(Ntt63::from_u64(3)));
/// assert_eq!(mean(&[1, 2, 6]), Some(TestField::from_u64(3)));
/// ```
pub trait Field:
    Clone + Debug + PartialEq + Send + Sync + 'static + Zero + One + Sub<Output = Self> + Neg<Output = Self>
{
    /// The least positive integer that is zero in this field, or 0 if there is none.
    fn characteristic() -> BigUint;

    /// The sum of `value` ones.
    fn from_u64(value: u64) -> Self;

    /// The multiplicative inverse, or `None` for zero.
    fn inverse(&self) -> Option<Self>;

    /// A short name for reports and errors.
    fn name() -> String {
        std::any::type_name::<Self>().to_owned()
    }

    /// The image of any integer.
    fn from_integer(value: &BigInt) -> Self {
        let magnitude: Self = from_words(value.iter_u64_digits());
        if value.sign() == Sign::Minus { -magnitude } else { magnitude }
    }

    /// This element to the power `exponent`.
    #[must_use]
    fn pow(&self, exponent: u64) -> Self {
        (0..u64::BITS - exponent.leading_zeros()).rev().fold(Self::one(), |power, bit| {
            let square = power.clone() * power;
            if exponent >> bit & 1 == 1 { square * self.clone() } else { square }
        })
    }

    /// This element to any power, however large. `None` for a negative power of zero.
    ///
    /// ```
    /// use starshift::prelude::*;
    ///
    /// let two = TestField::from(2);
    /// assert_eq!(two.pow_integer(&BigInt::from(-3)), Some(TestField::one() / TestField::from(8)));
    /// assert_eq!(two.pow_integer(&(BigInt::from(1_000_002) << 100)), Some(TestField::one()));
    /// ```
    fn pow_integer(&self, exponent: &BigInt) -> Option<Self> {
        let base = if exponent.sign() == Sign::Minus { self.inverse()? } else { self.clone() };
        Some((0..exponent.bits()).rev().fold(Self::one(), |power, bit| {
            let square = power.clone() * power;
            if exponent.magnitude().bit(bit) { square * base.clone() } else { square }
        }))
    }

    /// A candidate for the paper's ω, whose powers are the nodes of the Vandermonde circuit.
    ///
    /// The circuit checks that its nodes are distinct and tries the next `attempt` if they are not, so
    /// a poor candidate never gives a wrong answer. The default, `attempt + 2`, suits most prime fields, but
    /// 2 has a small order modulo 2^k ± 1. An extension field should return elements that lie in no smaller field.
    fn large_order_element(attempt: u32) -> Self {
        Self::from_u64(u64::from(attempt) + 2)
    }

    /// A proven lower bound on the multiplicative order of `large_order_element(0)`.
    ///
    /// After a collision, the CRT driver tries the members of a family for which this is enough before the
    /// others, and a reserve only if it is.
    fn proven_order() -> BigUint {
        BigUint::ONE
    }

    /// The largest k for which [`root_of_unity`](Self::root_of_unity) gives a root of order 2^k.
    /// Override both to have polynomials multiplied, and trees kept, by transforms in this field.
    fn two_adicity() -> u32 {
        0
    }

    /// A root of unity of order exactly 2^[`two_adicity`](Self::two_adicity).
    fn root_of_unity() -> Self {
        Self::one()
    }

    /// Whether products should go through the field's own transforms, as far as it has them. Return `false` if the
    /// field declares roots of unity for those who want [`transform`](Self::transform), but multiplies faster otherwise.
    fn prefers_transforms() -> bool {
        true
    }

    /// A basis of a finite field as a vector space over its prime field. So the field has p^d elements, where d is the
    /// length of the basis.
    ///
    /// The default is 1, ω, ω² and so on, for ω = `large_order_element(0)`. That is right unless ω lies in a smaller field.
    fn prime_field_basis() -> Vec<Self> {
        defaults::prime_field_basis()
    }

    /// `target[i] += other[i]`. Like the other slice methods, it stops at the end of the shortest slice.
    fn add_slices(target: &mut [Self], other: &[Self]) {
        defaults::add_slices(target, other);
    }

    /// `target[i] -= other[i]`.
    fn sub_slices(target: &mut [Self], other: &[Self]) {
        defaults::sub_slices(target, other);
    }

    /// `target[i] *= other[i]`.
    fn mul_slices(target: &mut [Self], other: &[Self]) {
        defaults::mul_slices(target, other);
    }

    /// `target[i] += a[i] * b[i]`.
    fn mul_add_slices(target: &mut [Self], a: &[Self], b: &[Self]) {
        defaults::mul_add_slices(target, a, b);
    }

    /// `target[i] *= factor`.
    fn scale_slice(target: &mut [Self], factor: &Self) {
        defaults::scale_slice(target, factor);
    }

    /// `target[i] += factor * other[i]`.
    fn add_scaled_slice(target: &mut [Self], other: &[Self], factor: &Self) {
        defaults::add_scaled_slice(target, other, factor);
    }

    /// The sum of `a[i] * b[i]`. An override can save time by reducing only once.
    fn dot(a: &[Self], b: &[Self]) -> Self {
        defaults::dot(a, b)
    }

    /// Applies `transform` to each of the consecutive blocks that make up `blocks`.
    ///
    /// # Errors
    /// Those of [`Transform::check`], and no others.
    fn transform(blocks: &mut [Self], transform: Transform) -> Result<()> {
        defaults::transform(blocks, transform)
    }

    /// The product of two polynomials, lowest coefficient first: `a.len() + b.len() - 1`
    /// coefficients, or none if either is empty.
    ///
    /// A prime field does well to override this with [`multiply_lifted`](super::multiply_lifted).
    fn multiply(a: &[Self], b: &[Self]) -> Vec<Self> {
        defaults::multiply(a, b)
    }

    /// The product of two polynomials modulo X^len - 1: `len` coefficients.
    ///
    /// A prime field can override this with [`multiply_cyclic_lifted`](super::multiply_cyclic_lifted).
    ///
    /// # Panics
    /// Like `Vec`, it panics or aborts if there is no memory for `len` coefficients.
    fn multiply_cyclic(a: &[Self], b: &[Self], len: usize) -> Vec<Self> {
        defaults::multiply_cyclic(a, b, len)
    }

    /// A prime field that is [`Liftable`] does well to return `Some(Lifting::new())`. Inverses, division and gcds
    /// then transform each operand once for all its products, as they do over a field with roots of unity.
    ///
    /// Every element must lift, so an extension field keeps the default, `None`.
    fn lifting() -> Option<Lifting<Self>> {
        None
    }
}

/// A field of positive characteristic that can turn the image of an integer back into an integer.
/// The CRT driver needs this of the fields in a [`Family`](crate::Family).
///
/// # Law
/// `F::from_integer(n).lift()` is `n` modulo the characteristic.
pub trait Liftable: Field {
    /// The integer below the characteristic whose image this is, or `None` outside the prime field.
    fn lift(&self) -> Option<BigUint>;

    /// Writes the [`lift`](Self::lift) to `words`, lowest word first, and says whether there is one.
    /// `words` comes as zeros, as many as the characteristic has words.
    ///
    /// Override it to spare [`multiply_lifted`](super::multiply_lifted) a `BigUint` per coefficient.
    fn lift_words(&self, words: &mut [u64]) -> bool {
        let Some(integer) = self.lift() else { return false };
        words.iter_mut().zip(integer.iter_u64_digits()).for_each(|(x, y)| *x = y);
        true
    }

    /// The image of the integer with these words, lowest first. An override should be quick for the
    /// words that [`lift_words`](Self::lift_words) writes.
    #[inline]
    fn from_lifted_words(words: &[u64]) -> Self {
        from_words(words.iter().copied())
    }
}

/// The image of the integer with these words, lowest first.
#[inline]
pub(super) fn from_words<F: Field>(words: impl DoubleEndedIterator<Item = u64>) -> F {
    let append = |high, low| high * (F::from_u64(u64::MAX) + F::one()) + low;
    words.rev().map(F::from_u64).reduce(append).unwrap_or_else(F::zero)
}
