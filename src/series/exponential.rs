//! Logarithms, exponentials and powers. Below, δ is X times the derivative.

use num_bigint::{BigInt, Sign};
use num_traits::{ToPrimitive, Zero};

use super::blocks::{TERMWISE_LEN, head, product, raised, weighted_by_power};
use crate::field::{Field, batch_inverse};
use crate::poly::{Divider, Operand, block_len, padded, reversed, series_inverse};
use crate::runtime::{Error, Result, check_allocation, ensure};

/// A logarithm and an exponential together cost about as much as this many products.
const PRODUCTS_PER_POWER: u64 = 4;

/// The logarithm, in O(M(len)).
///
/// # Errors
/// [`Error::InvalidInput`] if the constant term is not 1, or the characteristic is positive and below `len`.
///
/// ```
/// use starshift::{prelude::*, series};
///
/// let one = Ntt63::one();
/// assert_eq!(series::log(&[one, one], 3)?, [Ntt63::zero(), one, -one / Ntt63::from(2)]);
/// # Ok::<(), starshift::Error>(())
/// ```
pub fn log<F: Field>(series: &[F], len: usize) -> Result<Vec<F>> {
    ensure!(series.first().is_some_and(F::is_one), "a series has a logarithm only if its constant term is 1");
    Ok(logarithm(series, &reciprocals(len, "logarithm")?))
}

/// The exponential, in O(M(len)).
///
/// # Errors
/// [`Error::InvalidInput`] if the constant term is not 0, or the characteristic is positive and below `len`.
///
/// ```
/// use starshift::{prelude::*, series};
///
/// let factorials = [1, 1, 2, 6].map(|x| Ntt63::one() / Ntt63::from(x));
/// assert_eq!(series::exp(&[0, 1].map(Ntt63::from), 4)?, factorials);
/// # Ok::<(), starshift::Error>(())
/// ```
pub fn exp<F: Field>(series: &[F], len: usize) -> Result<Vec<F>> {
    ensure!(
        series.first().is_none_or(F::is_zero),
        "a series has an exponential only if its constant term is 0"
    );
    let reciprocals = reciprocals(len, "exponential")?;
    exponential(&weighted_by_power(head(series, len)), &reciprocals)
}

/// The series to an integer power of any size and sign, in any characteristic. The power 0 is 1.
///
/// It takes O(M(len)) if the characteristic is 0 or at least `len`, and otherwise that for each bit of the exponent.
///
/// # Errors
/// [`Error::DivisionByZero`] for a negative power of a series whose constant term is 0.
///
/// ```
/// use starshift::{prelude::*, series};
///
/// assert_eq!(series::pow(&[1, 1].map(Ntt63::from), 10, 4)?, [1, 10, 45, 120].map(Ntt63::from));
/// # Ok::<(), starshift::Error>(())
/// ```
pub fn pow<F: Field>(series: &[F], exponent: impl Into<BigInt>, len: usize) -> Result<Vec<F>> {
    check_allocation::<F>(len)?;
    let (exponent, zeros) = (exponent.into(), series.iter().take_while(|term| term.is_zero()).count());
    if exponent.is_zero() {
        return Ok(padded(&[F::one()], len));
    }
    if exponent.sign() == Sign::Minus && series.first().is_none_or(F::is_zero) {
        return Err(Error::DivisionByZero);
    }
    let shift = (&exponent * zeros).to_usize().filter(|&shift| shift < len && zeros < series.len());
    let Some(shift) = shift else { return Ok(vec![F::zero(); len]) };
    Ok(raised(&power_of_unit(head(&series[zeros..], len - shift), &exponent, len - shift)?, shift, len))
}

/// A power of a series whose constant term is not zero, for an exponent that is not zero.
fn power_of_unit<F: Field>(series: &[F], exponent: &BigInt, len: usize) -> Result<Vec<F>> {
    let (magnitude, is_negative) = (exponent.magnitude(), exponent.sign() == Sign::Minus);
    let products = magnitude.bits() + magnitude.count_ones() - 2 + u64::from(is_negative);
    if products > PRODUCTS_PER_POWER && has_reciprocals::<F>(len) {
        // δ(log f^e) = e δf / f.
        let mut slope =
            logarithmic_derivative(series, series[0].inverse().ok_or(Error::DivisionByZero)?, len);
        F::scale_slice(&mut slope, &F::from_integer(exponent));
        let mut power = exponential(&slope, &reciprocals(len, "power")?)?;
        F::scale_slice(&mut power, &series[0].pow_integer(exponent).ok_or(Error::DivisionByZero)?);
        return Ok(power);
    }
    let base = if is_negative { series_inverse(series, len)? } else { series.to_vec() };
    let times = |a: &[F], b: &[F]| product(a, b, len.min(a.len() + b.len() - 1));
    Ok((0..magnitude.bits() - 1).rev().fold(base.clone(), |power, bit| {
        let square = times(&power, &power);
        if magnitude.bit(bit) { times(&square, &base) } else { square }
    }))
}

/// Whether all the positive integers below `len` have inverses.
pub(super) fn has_reciprocals<F: Field>(len: usize) -> bool {
    F::characteristic().to_usize().is_none_or(|prime| prime == 0 || prime >= len)
}

/// Entry k is 1/k, and entry 0 is 1.
pub(super) fn reciprocals<F: Field>(len: usize, purpose: &str) -> Result<Vec<F>> {
    check_allocation::<F>(len)?;
    let prime = F::characteristic();
    ensure!(
        has_reciprocals::<F>(len),
        "in characteristic {prime} a series has only {prime} terms of its {purpose}, not {len}"
    );
    batch_inverse(&Vec::from_iter((0..len as u64).map(|power| F::from_u64(power.max(1)))))
}

/// δf / f, given the inverse of the constant term of f.
fn logarithmic_derivative<F: Field>(series: &[F], first: F, len: usize) -> Vec<F> {
    Divider::new(series, first, len, len).apply(&weighted_by_power(head(series, len)))
}

fn logarithm<F: Field>(series: &[F], reciprocals: &[F]) -> Vec<F> {
    let mut result = logarithmic_derivative(series, F::one(), reciprocals.len());
    F::mul_slices(&mut result, reciprocals);
    result
}

/// The series f that starts with 1 and has δf = `slope` · f, with a term for each of the `reciprocals`.
///
/// It is found block by block, after van der Hoeven and Harvey. Let f₀ be the first block, and ψ what the earlier blocks
/// contribute to `slope` · f in a later one. That block is f₀ times the series ψ / f₀ with each term divided by its power.
fn exponential<F: Field>(slope: &[F], reciprocals: &[F]) -> Result<Vec<F>> {
    let (len, slope) = (reciprocals.len(), head(slope, reciprocals.len()));
    if len.min(2 * slope.len()) <= TERMWISE_LEN {
        let (recurrence, mut result) =
            (reversed(slope.get(1..).unwrap_or(&[])), padded(&[F::one()], len.min(1)));
        for (next, reciprocal) in reciprocals.iter().enumerate().skip(1) {
            let reach = next.min(recurrence.len());
            result.push(
                F::dot(&recurrence[recurrence.len() - reach..], &result[next - reach..]) * reciprocal.clone(),
            );
        }
        return Ok(result);
    }
    let block = block_len::<F>(len, len);
    let mut result = exponential(slope, &reciprocals[..block])?;
    let first = Operand::new(&result, 2 * block, len + block);
    let inverse = first.like(&series_inverse(&result, block)?);
    let starts = (0..slope.len().min(len - block)).step_by(block);
    let windows = Vec::from_iter(starts.map(|start| first.like(head(&slope[start..], 2 * block))));
    // The earlier blocks, latest first.
    let mut earlier = vec![first];
    for reciprocals in reciprocals.chunks(block).skip(1) {
        let count = reciprocals.len();
        let carried = Operand::sum_of_products(earlier.iter().zip(&windows), block..block + count);
        let mut quotient = inverse.times(&carried, 0..count);
        F::mul_slices(&mut quotient, reciprocals);
        let terms = earlier[earlier.len() - 1].times(&quotient, 0..count);
        result.extend_from_slice(&terms);
        if result.len() < len {
            earlier.insert(0, inverse.like(&terms));
        }
    }
    Ok(result)
}
