//! Products over a prime field, computed over the integers through several NTT primes.

mod basis;
mod integers;
mod lifting;
mod recombination;
mod schoolbook;
mod spectrum;

pub use self::lifting::Lifting;
pub(crate) use self::spectrum::LiftedSpectrum;
use super::product::{karatsuba, wrapped};
use super::{Liftable, defaults};

/// Operands up to this length are multiplied faster term by term in the field: for fields of 20 to 753 bits, the
/// primes draw level between 16 and 32 terms.
pub(super) const IN_FIELD_LEN: usize = 24;

/// The product of two polynomials over a prime field: an override for [`Field::multiply`].
///
/// It lifts the coefficients to integers, multiplies modulo as many 50-bit NTT primes as the result
/// needs, and recombines. That takes O(n log n) word operations per prime, and about (2b + log₂ n) / 50
/// primes for a field of b bits. If a coefficient does not lift, [`defaults::multiply`] takes over.
///
/// ```
/// use starshift::field::{Field, TestField, multiply_lifted};
///
/// let ones = [TestField::from_u64(1); 100];
/// assert_eq!(multiply_lifted(&ones, &ones)[99], TestField::from_u64(100));
/// ```
///
/// [`Field::multiply`]: super::Field::multiply
pub fn multiply_lifted<F: Liftable>(a: &[F], b: &[F]) -> Vec<F> {
    Lifting::new().product(a, b).unwrap_or_else(|| defaults::multiply(a, b))
}

/// The same modulo X^len - 1: an override for [`Field::multiply_cyclic`].
///
/// At a power of two it costs half of the full product. Other lengths, and coefficients that do not
/// lift, go to [`defaults::multiply_cyclic`].
///
/// # Panics
/// As [`Field::multiply_cyclic`] does.
///
/// ```
/// use starshift::field::{Field, TestField, multiply_cyclic_lifted};
///
/// let ones = [TestField::from_u64(1); 64];
/// assert_eq!(multiply_cyclic_lifted(&ones, &ones, 64), [TestField::from_u64(64); 64]);
/// ```
///
/// [`Field::multiply_cyclic`]: super::Field::multiply_cyclic
pub fn multiply_cyclic_lifted<F: Liftable>(a: &[F], b: &[F], len: usize) -> Vec<F> {
    let shorter = a.len().min(b.len()).min(len);
    let pays = len.is_power_of_two() && shorter > IN_FIELD_LEN && a.len() + b.len() > len;
    let product = || {
        // Wrapping in the field keeps the integers small.
        let [a_wrapped, b_wrapped] =
            [a, b].map(|operand| (operand.len() > len).then(|| wrapped(operand, len)));
        Lifting::new().cyclic_product(
            a_wrapped.as_deref().unwrap_or(a),
            b_wrapped.as_deref().unwrap_or(b),
            len,
        )
    };
    pays.then(product).flatten().unwrap_or_else(|| defaults::multiply_cyclic(a, b, len))
}

/// [`multiply_lifted`] for a field whose elements all lift, which need not compile Schönhage-Strassen.
pub(super) fn multiply_prime_field<F: Liftable>(a: &[F], b: &[F]) -> Vec<F> {
    Lifting::new().product(a, b).unwrap_or_else(|| karatsuba(a, b))
}
