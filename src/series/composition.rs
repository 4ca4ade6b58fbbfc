//! Composition as the transpose of power projection, after Kinoshita and Li (2024), and reversion.
//!
//! For a fixed g, the map from f to f(g) is linear. Its transpose takes weights w to the sums Σⱼ wⱼ [Xʲ] gⁱ for all i: the
//! *power projection*. With P the reverse of w, those are the coefficients of Yⁱ in [Xⁿ⁻¹] P(X) / Q(X, Y), for
//! Q = 1 - Y g(X). Multiplying P and Q by Q(-X, Y) makes the denominator even in X, so only every second coefficient of
//! the numerator matters. Each such step halves the degree in X and doubles that in Y, and so costs the same.

use std::sync::Arc;

use super::blocks::{head, product, raised, weighted_by_power};
use super::exponential::{exp, has_reciprocals, log, reciprocals};
use crate::circuit::{Builder, Circuit, Differentiable, Graph, NOWHERE, gather};
use crate::field::Field;
use crate::poly::{Multiplier, padded, reversed};
use crate::runtime::{Error, Limit, Result, check_allocation, ensure};

/// An outer series of up to this many terms is evaluated by Horner's rule.
const HORNER_LEN: usize = 8;

/// The composition `outer`(`inner`), in O(M(len) log len) and in any characteristic.
///
/// # Errors
/// [`Error::InvalidInput`] if the constant term of `inner` is not 0. For a polynomial `outer`, apply
/// [`taylor_shift`](crate::poly::Polynomial::taylor_shift) by that term first.
///
/// ```
/// use starshift::{prelude::*, series};
///
/// // 1 / (1 - X) at X + X².
/// let fibonacci = series::compose(&[Ntt63::one(); 6], &[0, 1, 1].map(Ntt63::from), 6)?;
/// assert_eq!(fibonacci, [1, 1, 2, 3, 5, 8].map(Ntt63::from));
/// # Ok::<(), starshift::Error>(())
/// ```
pub fn compose<F: Field>(outer: &[F], inner: &[F], len: usize) -> Result<Vec<F>> {
    ensure!(
        inner.first().is_none_or(F::is_zero),
        "the inner series of a composition must have the constant term 0"
    );
    check_allocation::<F>(len)?;
    let outer = head(outer, len);
    if outer.len() <= HORNER_LEN {
        let step = |higher: Vec<F>, term: &F| {
            let mut result = product(&higher, inner, len);
            result[0] = term.clone();
            result
        };
        return Ok(padded(&outer.iter().rev().fold(Vec::new(), step), len));
    }
    Ok(power_projection(inner, len, outer.len())?.transpose()?.evaluate(&[outer])?.swap_remove(0))
}

/// The inverse under composition: the series h with `series`(h) = X. It takes O(M(len) log len), in any characteristic.
///
/// # Errors
/// [`Error::InvalidInput`] unless the constant term is 0 and the next is not.
///
/// ```
/// use starshift::{prelude::*, series::revert};
///
/// // The inverse of X - X² has the Catalan numbers for coefficients.
/// let series = [Ntt63::from(0), Ntt63::from(1), -Ntt63::from(1)];
/// assert_eq!(revert(&series, 5)?, [0, 1, 1, 2, 5].map(Ntt63::from));
/// # Ok::<(), starshift::Error>(())
/// ```
pub fn revert<F: Field>(series: &[F], len: usize) -> Result<Vec<F>> {
    let slope = series.get(1).filter(|_| series[0].is_zero()).and_then(F::inverse);
    let cause = "a series can be reverted only if its constant term is 0 and its linear term is not";
    let first = slope.ok_or_else(|| Error::invalid(cause))?;
    check_allocation::<F>(len)?;
    if len <= 2 {
        return Ok(raised(&[first], 1, len));
    }
    if has_reciprocals::<F>(len) {
        return by_lagrange(series, &first, len);
    }
    // Newton's iteration. The derivative of the series at h is 1 / h', to one term less than h is known.
    let known = len / 2 + 1;
    let mut result = padded(&revert(series, known)?, len);
    let error = compose(series, &result, len)?;
    let correction = product(&error[known..], &weighted_by_power(&result[..known])[1..], len - known);
    F::sub_slices(&mut result[known..], &correction);
    Ok(result)
}

/// Lagrange's inversion formula says that n [Xⁿ] gⁱ = i [Xⁿ⁻ⁱ] (X/h)ⁿ. So one power projection gives (X/h)ⁿ. The linear
/// term of h is `first`.
fn by_lagrange<F: Field>(series: &[F], first: &F, len: usize) -> Result<Vec<F>> {
    let (last, reciprocals) = (len - 1, reciprocals::<F>(len, "reversion")?);
    let mut power =
        power_projection(series, len, len)?.evaluate(&[&raised(&[F::one()], last, len)])?.swap_remove(0);
    F::mul_slices(&mut power, &reciprocals);
    let mut power = reversed(&power[1..]);
    let scale = power[0].inverse().ok_or(Error::DivisionByZero)?;
    F::scale_slice(&mut power, &scale);
    let mut logarithm = log(&power, last)?;
    F::scale_slice(&mut logarithm, &-reciprocals[last].clone());
    let mut result = exp(&logarithm, last)?;
    F::scale_slice(&mut result, first);
    Ok(raised(&result, 1, len))
}

/// The circuit from `len` weights to their sums with the first `powers` powers of `series`, whose constant term is 0.
///
/// A polynomial in X and Y has a row of `width` coefficients for each power of Y. Rows lie 2 `width` - 1 apart, so that
/// they do not overlap in a product. Q is kept as the R in Q = 1 + Y R, which has as many rows as P.
fn power_projection<F: Field>(series: &[F], len: usize, powers: usize) -> Result<Graph<F>> {
    Limit::Length.check(len as u128, u128::from(NOWHERE) / 16)?;
    let mut builder = Builder::new();
    let weights = builder.input(len);
    let (mut numerator, mut rest) = (builder.reverse(weights)?, padded(series, len));
    F::scale_slice(&mut rest, &-F::one());
    let (mut width, mut rows) = (len, 1);
    while width > 1 {
        let (stride, narrower, more_rows) = (2 * width - 1, width.div_ceil(2), powers.min(2 * rows));
        let mut mirrored = raised(&rest, stride, stride + rest.len());
        mirrored
            .chunks_mut(stride)
            .flat_map(|row| row.iter_mut().skip(1).step_by(2))
            .for_each(|x| *x = -x.clone());
        mirrored[0] = F::one();
        let factor = Multiplier::new(&mirrored, rest.len(), more_rows * stride);
        // Where the coefficients of one parity in X lie, in the layout of the next step.
        let every_second = |parity: usize| {
            let mut positions = vec![NOWHERE; (more_rows - 1) * (2 * narrower - 1) + narrower];
            for (start, row) in (parity..).step_by(stride).zip(positions.chunks_mut(2 * narrower - 1)) {
                row[..narrower]
                    .iter_mut()
                    .zip(0..)
                    .for_each(|(position, column)| *position = start as u32 + 2 * column);
            }
            Arc::new(positions)
        };
        if narrower > 1 {
            // Q(X) Q(-X) = 1 + Y (R(-X) + R(X) Q(-X)), and R(-X) has the same even part as R.
            let mut square = factor.apply(&rest);
            F::add_slices(&mut square, &rest);
            rest = gather(&square, &every_second(0));
        }
        let product = builder.multiply_prepared(numerator, factor)?;
        numerator = builder.gather_shared(product, &every_second((width - 1) % 2))?;
        (width, rows) = (narrower, more_rows);
    }
    // At X = 0 the denominator is 1.
    builder.finish(&[numerator])
}
