//! The adapter for arkworks' prime fields, and three ready ones.

mod ready;

use std::any::TypeId;
use std::fmt;
use std::sync::LazyLock;

use ark_ff::PrimeField;
use ark_poly::univariate::DensePolynomial;
use ark_poly::{DenseUVPolynomial, EvaluationDomain, Radix2EvaluationDomain};
use num_bigint::BigUint;

pub use self::ready::{
    Bls381Scalar, Bls381ScalarConfig, Bn254Scalar, Bn254ScalarConfig, Goldilocks, GoldilocksConfig,
};
use super::lifted::{IN_FIELD_LEN, multiply_prime_field};
use super::product::{through_cyclic, wrapped};
use super::traits::from_words;
use super::{Backend, Field, Liftable, multiply_cyclic_lifted, ring_operators};

/// Whether ark-poly's FFT beats the NTT primes on operands of these lengths.
///
/// Measured on fields of 64 to 753 bits: it loses on every vector back end. Against the portable one
/// it wins by up to a factor of two on short products, and is level from 16,384 terms each.
fn fft_is_faster(a_len: usize, b_len: usize) -> bool {
    const LONGEST_PRODUCT: usize = 1 << 14;
    static PORTABLE: LazyLock<bool> =
        LazyLock::new(|| Backend::available().last() == Some(&Backend::active()));
    a_len.min(b_len) > IN_FIELD_LEN && a_len + b_len <= LONGEST_PRODUCT && *PORTABLE
}

/// Any [`ark_ff::PrimeField`] as a [`Field`].
///
/// Products take quasi-linear time whether or not the field has a large FFT domain. They go through
/// NTT primes, as in [`multiply_lifted`](super::multiply_lifted), except for short products on the
/// portable [`Backend`], where [ark-poly's FFT](Self::multiply_by_fft) is faster.
///
/// ```
/// use ark_poly::univariate::DensePolynomial;
/// use starshift::field::{Ark, Field, ark::Goldilocks};
///
/// let theirs = DensePolynomial { coeffs: vec![1.into(), 2.into()] };
/// let ours: Vec<Goldilocks> = Ark::from_polynomial(&theirs);
/// assert_eq!(Ark::to_polynomial(&Ark::multiply(&ours, &ours)), &theirs * &theirs);
/// ```
#[derive(Clone, Copy, Default, PartialEq, Eq, Hash)]
pub struct Ark<F: PrimeField>(pub F);

impl<F: PrimeField> Ark<F> {
    /// The coefficients of one of ark-poly's polynomials, lowest first.
    pub fn from_polynomial(polynomial: &DensePolynomial<F>) -> Vec<Self> {
        polynomial.coeffs.iter().copied().map(Self).collect()
    }

    /// The polynomial with these coefficients, less the leading zeros, which ark-poly forbids.
    pub fn to_polynomial(coefficients: &[Self]) -> DensePolynomial<F> {
        DensePolynomial::from_coefficients_vec(coefficients.iter().map(|x| x.0).collect())
    }

    /// The product by ark-poly's FFT, or `None` if it needs a domain that the field lacks.
    ///
    /// [`Field::multiply`] gives the same result, and chooses this way where it is the fastest.
    ///
    /// ```
    /// use starshift::field::{Ark, Field, ark::Goldilocks};
    ///
    /// let a: Vec<Goldilocks> = (0..100).map(Ark::from_u64).collect();
    /// assert_eq!(Ark::multiply_by_fft(&a, &a), Some(Ark::multiply(&a, &a)));
    /// ```
    pub fn multiply_by_fft(a: &[Self], b: &[Self]) -> Option<Vec<Self>> {
        through_cyclic(a, b, IN_FIELD_LEN, Self::cyclic_product_by_fft)
    }

    fn cyclic_product_by_fft(a: &[Self], b: &[Self], len: usize) -> Option<Vec<Self>> {
        if !len.is_power_of_two() || len.ilog2() > F::TWO_ADICITY {
            return None;
        }
        // The root comes from the unchecked generator, and has too low an order if that is a square.
        let domain = Radix2EvaluationDomain::new(len)
            .filter(|domain: &Radix2EvaluationDomain<F>| domain.group_gen.pow([len as u64 / 2]) == -F::ONE)?;
        // `fft_in_place` would drop the coefficients beyond the domain.
        let [mut product, other] = [a, b].map(|operand| {
            let mut values: Vec<_> = wrapped(operand, len).into_iter().map(|x| x.0).collect();
            domain.fft_in_place(&mut values);
            values
        });
        product.iter_mut().zip(&other).for_each(|(x, y)| *x *= y);
        domain.ifft_in_place(&mut product);
        Some(product.into_iter().map(Self).collect())
    }
}

impl<F: PrimeField> Field for Ark<F> {
    fn characteristic() -> BigUint {
        F::MODULUS.into()
    }

    #[inline]
    fn from_u64(value: u64) -> Self {
        Self(F::from(value))
    }

    fn inverse(&self) -> Option<Self> {
        self.0.inverse().map(Self)
    }

    fn name() -> String {
        ready::name(TypeId::of::<Self>()).map_or_else(|| format!("F({})", F::MODULUS), str::to_owned)
    }

    /// The declared generator, and then the integers after it.
    fn large_order_element(attempt: u32) -> Self {
        Self(F::GENERATOR) + Self::from_u64(attempt.into())
    }

    /// p - 1 for the ready fields, and 1 for others: arkworks does not check the declared generator.
    fn proven_order() -> BigUint {
        ready::name(TypeId::of::<Self>()).map_or(BigUint::ONE, |_| Self::characteristic() - 1u8)
    }

    fn multiply(a: &[Self], b: &[Self]) -> Vec<Self> {
        let product = fft_is_faster(a.len(), b.len()).then(|| Self::multiply_by_fft(a, b)).flatten();
        product.unwrap_or_else(|| multiply_prime_field(a, b))
    }

    fn multiply_cyclic(a: &[Self], b: &[Self], len: usize) -> Vec<Self> {
        let faster = fft_is_faster(a.len(), b.len()) && a.len() + b.len() > len;
        let product = faster.then(|| Self::cyclic_product_by_fft(a, b, len)).flatten();
        product.unwrap_or_else(|| multiply_cyclic_lifted(a, b, len))
    }
}

impl<F: PrimeField> Liftable for Ark<F> {
    fn lift(&self) -> Option<BigUint> {
        Some(self.0.into_bigint().into())
    }

    #[inline]
    fn lift_words(&self, words: &mut [u64]) -> bool {
        words.iter_mut().zip(self.0.into_bigint().as_ref()).for_each(|(x, &y)| *x = y);
        true
    }

    #[inline]
    fn from_lifted_words(words: &[u64]) -> Self {
        let mut integer = F::BigInt::default();
        if words.len() != integer.as_ref().len() {
            return from_words(words.iter().copied());
        }
        integer.as_mut().copy_from_slice(words);
        let reduced = if integer < F::MODULUS { F::from_bigint(integer) } else { None };
        reduced.map_or_else(|| from_words(words.iter().copied()), Self)
    }
}

ring_operators!([F: PrimeField] Ark<F>, |a, b|
    add: Self(a.0 + b.0), sub: Self(a.0 - b.0), mul: Self(a.0 * b.0),
    zero: Self(F::ZERO), one: Self(F::ONE), is_zero: a.0.is_zero());

impl<F: PrimeField> From<F> for Ark<F> {
    fn from(element: F) -> Self {
        Self(element)
    }
}

impl<F: PrimeField> fmt::Display for Ark<F> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(&self.0.into_bigint(), formatter)
    }
}

impl<F: PrimeField> fmt::Debug for Ark<F> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, formatter)
    }
}
