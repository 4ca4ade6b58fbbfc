//! Products over a prime field, computed over the integers through several NTT primes.

mod basis;
mod residues;

use self::basis::Basis;
use self::residues::{CHUNK, Operand, Residues};
use super::product::{karatsuba, through_cyclic, wrapped};
use super::{Liftable, defaults};
use crate::runtime::for_chunks;

/// Operands up to this length are multiplied faster term by term: for fields of 20 to 753 bits, the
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
    product(a, b).unwrap_or_else(|| defaults::multiply(a, b))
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
    let pays =
        len.is_power_of_two() && a.len().min(b.len()).min(len) > IN_FIELD_LEN && a.len() + b.len() > len;
    pays.then(|| cyclic_product(a, b, len)).flatten().unwrap_or_else(|| defaults::multiply_cyclic(a, b, len))
}

/// [`multiply_lifted`] for a field whose elements all lift, which need not compile Schönhage-Strassen.
pub(super) fn multiply_prime_field<F: Liftable>(a: &[F], b: &[F]) -> Vec<F> {
    product(a, b).unwrap_or_else(|| karatsuba(a, b))
}

fn product<F: Liftable>(a: &[F], b: &[F]) -> Option<Vec<F>> {
    through_cyclic(a, b, IN_FIELD_LEN, cyclic_product)
}

/// The product modulo X^len - 1 for a power of two, if the coefficients lift and the primes reach.
fn cyclic_product<F: Liftable>(a: &[F], b: &[F], len: usize) -> Option<Vec<F>> {
    if a.len() > len {
        return cyclic_product(b, &wrapped(a, len), len);
    }
    if b.len() > len {
        return cyclic_product(b, a, len);
    }
    let basis = Basis::of(F::characteristic())?;
    let width = basis.width();
    let lift = |elements: &[F], words: &mut [u64]| {
        elements.iter().zip(words.chunks_exact_mut(width)).all(|(x, words)| x.lift_words(words))
    };
    let residues = Residues::of_product(
        &basis,
        Operand { len: a.len(), lift: &|start, words| lift(&a[start..], words) },
        Operand { len: b.len(), lift: &|start, words| lift(&b[start..], words) },
        len,
    )?;
    let mut product = vec![F::zero(); len];
    for_chunks(&mut product, CHUNK, &|start, part| {
        let words = residues.recombine(start, part.len());
        for (x, words) in part.iter_mut().zip(words.chunks_exact(width)) {
            *x = F::from_lifted_words(words);
        }
    });
    Some(product)
}
