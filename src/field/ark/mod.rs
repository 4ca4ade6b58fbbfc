//! The adapter for arkworks' fields, and three ready ones.

mod goldilocks;
mod ready;

use std::any::TypeId;
use std::fmt;
use std::sync::LazyLock;

use ark_ff::{AdditiveGroup, FftField, Field as _, PrimeField};
use ark_poly::univariate::DensePolynomial;
use ark_poly::{DenseUVPolynomial, EvaluationDomain, Radix2EvaluationDomain};
use num_bigint::BigUint;

pub use self::goldilocks::GoldilocksConfig;
pub use self::ready::{Bls381Scalar, Bls381ScalarConfig, Bn254Scalar, Bn254ScalarConfig, Goldilocks};
use super::group::prime_root_of_unity;
use super::kronecker::unit_vectors;
use super::lifted::{IN_FIELD_LEN, multiply_prime_field};
use super::product::{by_dot_products, through_cyclic, wrapped};
use super::traits::from_words;
use super::{Backend, ExtensionField, Field, Liftable, Lifting, defaults, ring_operators};
use super::{multiply_cyclic_kronecker, multiply_cyclic_lifted, multiply_kronecker};
use crate::kernel::downcast;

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

/// Any [`ark_ff::Field`] as a [`Field`].
///
/// Products take quasi-linear time whether or not the field has a large FFT domain. They go through
/// NTT primes, as in [`multiply_lifted`](super::multiply_lifted), except for short products on the
/// portable [`Backend`], where [ark-poly's FFT](Self::multiply_by_fft) is faster. Over an extension they
/// become one product over its prime field, by [`multiply_kronecker`].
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
pub struct Ark<F: ark_ff::Field>(pub F);

/// The prime field within `F`.
type Base<F> = <F as ark_ff::Field>::BasePrimeField;

impl<F: ark_ff::Field> Ark<F> {
    /// Known at compile time, so that a prime field is spared compiling the code for extensions.
    const IS_PRIME: bool = size_of::<F>() == size_of::<Base<F>>();

    /// The coefficients of one of ark-poly's polynomials, lowest first.
    pub fn from_polynomial(polynomial: &DensePolynomial<F>) -> Vec<Self> {
        polynomial.coeffs.iter().copied().map(Self).collect()
    }

    /// The polynomial with these coefficients, less the leading zeros, which ark-poly forbids.
    pub fn to_polynomial(coefficients: &[Self]) -> DensePolynomial<F> {
        DensePolynomial::from_coefficients_vec(coefficients.iter().map(|x| x.0).collect())
    }

    /// The first coordinate, which in a prime field is the element itself.
    #[inline]
    fn first(&self) -> Base<F> {
        self.0.to_base_prime_field_elements().next().unwrap_or_default()
    }

    /// Whether the other coordinates are zero.
    #[inline]
    fn is_in_prime_field(&self) -> bool {
        self.0.to_base_prime_field_elements().skip(1).all(|x| x == Base::<F>::ZERO)
    }

    /// For a prime field only.
    fn cyclic_product_by_fft(a: &[Self], b: &[Self], len: usize) -> Option<Vec<Self>> {
        if !len.is_power_of_two() || len.ilog2() > Base::<F>::TWO_ADICITY {
            return None;
        }
        // The root comes from the unchecked generator, and has too low an order if that is a square.
        let domain = Radix2EvaluationDomain::<Base<F>>::new(len)
            .filter(|domain| domain.group_gen.pow([len as u64 / 2]) == -Base::<F>::ONE)?;
        // `fft_in_place` would drop the coefficients beyond the domain.
        let [mut product, other] = [a, b].map(|operand| {
            let mut values: Vec<_> = wrapped(operand, len).iter().map(Self::first).collect();
            domain.fft_in_place(&mut values);
            values
        });
        product.iter_mut().zip(&other).for_each(|(x, y)| *x *= y);
        domain.ifft_in_place(&mut product);
        Some(product.into_iter().map(F::from_base_prime_field).map(Self).collect())
    }
}

impl<F: PrimeField> Ark<F> {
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
}

impl<F: ark_ff::Field> Field for Ark<F> {
    fn characteristic() -> BigUint {
        Base::<F>::MODULUS.into()
    }

    #[inline]
    fn from_u64(value: u64) -> Self {
        Self(F::from(value))
    }

    fn inverse(&self) -> Option<Self> {
        self.0.inverse().map(Self)
    }

    fn name() -> String {
        let power = if Self::IS_PRIME { String::new() } else { format!("^{}", F::extension_degree()) };
        ready::name(TypeId::of::<Self>())
            .map_or_else(|| format!("F({}{power})", Base::<F>::MODULUS), str::to_owned)
    }

    /// The declared generator of the prime field, and then the integers after it. In an extension, all the
    /// other coordinates are 1.
    fn large_order_element(attempt: u32) -> Self {
        let mut coordinates = vec![Ark(Base::<F>::ONE); Self::degree()];
        coordinates[0] = Ark(Base::<F>::GENERATOR + Base::<F>::from(attempt));
        Self::from_coordinates(&coordinates)
    }

    /// p - 1 for the ready fields, and 1 for others: arkworks does not check the declared generator.
    fn proven_order() -> BigUint {
        ready::name(TypeId::of::<Self>()).map_or(BigUint::ONE, |_| Self::characteristic() - 1u8)
    }

    fn two_adicity() -> u32 {
        Base::<F>::TWO_ADICITY
    }

    fn root_of_unity() -> Self {
        prime_root_of_unity(Some(Self(F::from_base_prime_field(Base::<F>::TWO_ADIC_ROOT_OF_UNITY))))
    }

    fn prefers_transforms() -> bool {
        false
    }

    fn prime_field_basis() -> Vec<Self> {
        unit_vectors()
    }

    fn dot(a: &[Self], b: &[Self]) -> Self {
        if let (Some(a), Some(b)) = (downcast::<_, Goldilocks>(a), downcast::<_, Goldilocks>(b))
            && let Some(&[sum]) =
                downcast(&[Ark(goldilocks::dot(a.iter().zip(b).map(|(x, y)| (&x.0, &y.0))))])
        {
            return sum;
        }
        // arkworks reduces once for as many products as the spare bits of its modulus allow.
        const GROUP: usize = 3;
        let len = a.len().min(b.len());
        let ((a, a_rest), (b, b_rest)) = (a[..len].as_chunks::<GROUP>(), b[..len].as_chunks());
        let sums = a.iter().zip(b).map(|(a, b)| F::sum_of_products(&a.map(|x| x.0), &b.map(|x| x.0)));
        Self(sums.sum()) + defaults::dot(a_rest, b_rest)
    }

    fn multiply(a: &[Self], b: &[Self]) -> Vec<Self> {
        if !Self::IS_PRIME {
            return multiply_kronecker(a, b);
        }
        if a.len().min(b.len()) <= goldilocks::TERMWISE_LEN
            && TypeId::of::<Self>() == TypeId::of::<Goldilocks>()
        {
            return by_dot_products(a, b);
        }
        let by_fft = || through_cyclic(a, b, IN_FIELD_LEN, Self::cyclic_product_by_fft);
        fft_is_faster(a.len(), b.len()).then(by_fft).flatten().unwrap_or_else(|| multiply_prime_field(a, b))
    }

    fn multiply_cyclic(a: &[Self], b: &[Self], len: usize) -> Vec<Self> {
        if !Self::IS_PRIME {
            return multiply_cyclic_kronecker(a, b, len);
        }
        let faster = fft_is_faster(a.len(), b.len()) && a.len() + b.len() > len;
        let product = faster.then(|| Self::cyclic_product_by_fft(a, b, len)).flatten();
        product.unwrap_or_else(|| multiply_cyclic_lifted(a, b, len))
    }

    fn lifting() -> Option<Lifting<Self>> {
        Self::IS_PRIME.then(Lifting::new)
    }
}

impl<F: ark_ff::Field> ExtensionField for Ark<F> {
    type Base = Ark<Base<F>>;

    fn degree() -> usize {
        F::extension_degree() as usize
    }

    fn to_coordinates(&self, coordinates: &mut [Self::Base]) {
        coordinates.iter_mut().zip(self.0.to_base_prime_field_elements()).for_each(|(x, y)| x.0 = y);
    }

    /// # Panics
    /// If there are not `degree` coordinates.
    fn from_coordinates(coordinates: &[Self::Base]) -> Self {
        Self(
            F::from_base_prime_field_elems(coordinates.iter().map(|x| x.0))
                .expect("one coordinate per degree"),
        )
    }
}

impl<F: ark_ff::Field> Liftable for Ark<F> {
    fn lift(&self) -> Option<BigUint> {
        self.is_in_prime_field().then(|| self.first().into_bigint().into())
    }

    #[inline]
    fn lift_words(&self, words: &mut [u64]) -> bool {
        words.iter_mut().zip(self.first().into_bigint().as_ref()).for_each(|(x, &y)| *x = y);
        self.is_in_prime_field()
    }

    #[inline]
    fn from_lifted_words(words: &[u64]) -> Self {
        let mut integer = <Base<F> as PrimeField>::BigInt::default();
        if words.len() != integer.as_ref().len() {
            return from_words(words.iter().copied());
        }
        integer.as_mut().copy_from_slice(words);
        let reduced = if integer < Base::<F>::MODULUS { Base::<F>::from_bigint(integer) } else { None };
        reduced.map_or_else(|| from_words(words.iter().copied()), |x| Self(F::from_base_prime_field(x)))
    }
}

ring_operators!([F: ark_ff::Field] Ark<F>, |a, b|
    add: Self(a.0 + b.0), sub: Self(a.0 - b.0), mul: Self(a.0 * b.0),
    zero: Self(F::ZERO), one: Self(F::ONE), is_zero: a.0.is_zero());
crate::field_operators!(@operators [F: ark_ff::Field] Ark<F>);

// For every `F` at once, `From<u64>` would overlap with `From<F>`. These are all the kinds that arkworks has.
crate::field_operators!(@from [P: ark_ff::FpConfig<N>, const N: usize] Ark<ark_ff::Fp<P, N>>);
crate::field_operators!(@from [P: ark_ff::SmallFpConfig] Ark<ark_ff::SmallFp<P>>);
crate::field_operators!(@from [P: ark_ff::QuadExtConfig] Ark<ark_ff::QuadExtField<P>>);
crate::field_operators!(@from [P: ark_ff::CubicExtConfig] Ark<ark_ff::CubicExtField<P>>);

impl<F: ark_ff::Field> From<F> for Ark<F> {
    fn from(element: F) -> Self {
        Self(element)
    }
}

/// An integer, or outside the prime field the list of coordinates.
impl<F: ark_ff::Field> fmt::Display for Ark<F> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        if self.is_in_prime_field() {
            return fmt::Display::fmt(&self.first().into_bigint(), formatter);
        }
        formatter.debug_list().entries(self.0.to_base_prime_field_elements().map(Ark)).finish()
    }
}

impl<F: ark_ff::Field> fmt::Debug for Ark<F> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, formatter)
    }
}
