//! The polynomial type, and what needs no division.

use std::fmt;

use ark_poly::univariate::DensePolynomial;

use crate::field::{Ark, Field};

/// A polynomial in one variable over any [`Field`].
///
/// It has `+`, `-`, `*`, `/` and `%` on values and references, their assigning forms, and `*` by an element.
/// M(n) is the cost of one product, as in the [module](super).
///
/// # Panics
/// `/` and `%` panic if the divisor is zero. [`div_rem`](Self::div_rem) returns an error instead.
///
/// ```
/// use starshift::prelude::*;
///
/// let x = Polynomial::<TestField>::x();
/// let constant = |value| Polynomial::from(TestField::from(value));
/// let cubic = (&x + constant(1)) * (&x * &x + constant(2));
/// assert_eq!(cubic.to_string(), "X^3 + X^2 + 2*X + 2");
/// assert_eq!(cubic.gcd(&(&x * &x - constant(1))).to_string(), "X + 1");
/// assert_eq!(&cubic % &x, constant(2));
/// ```
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Polynomial<F>(Vec<F>);

impl<F: Field> Polynomial<F> {
    /// The polynomial with these coefficients, lowest first.
    pub fn new(mut coefficients: Vec<F>) -> Self {
        coefficients
            .truncate(coefficients.iter().rposition(|term| !term.is_zero()).map_or(0, |last| last + 1));
        Self(coefficients)
    }

    /// The variable X.
    pub fn x() -> Self {
        Self(vec![F::zero(), F::one()])
    }

    /// The coefficients, lowest first. The last is not zero, so the zero polynomial has none.
    pub fn coefficients(&self) -> &[F] {
        &self.0
    }

    /// [`coefficients`](Self::coefficients) without a copy.
    pub fn into_coefficients(self) -> Vec<F> {
        self.0
    }

    /// The degree, or `None` for the zero polynomial.
    pub fn degree(&self) -> Option<usize> {
        self.0.len().checked_sub(1)
    }

    /// The value at one point, in O(n). For many points, [`evaluate`](super::evaluate) is quicker.
    pub fn evaluate(&self, point: &F) -> F {
        self.0.iter().rev().fold(F::zero(), |higher, term| higher * point.clone() + term.clone())
    }

    /// The multiple whose leading coefficient is 1. Zero stays zero.
    #[must_use]
    pub fn monic(&self) -> Self {
        self.clone().scaled(&self.monic_factor())
    }

    /// The formal derivative, in O(n).
    #[must_use]
    pub fn derivative(&self) -> Self {
        Self::new((0..).zip(&self.0).skip(1).map(|(power, term)| F::from_u64(power) * term.clone()).collect())
    }

    /// The number of coefficients: one more than the degree, and 0 for the zero polynomial.
    pub(super) fn len(&self) -> usize {
        self.0.len()
    }

    /// The inverse of the leading coefficient, or 0 if there is none.
    pub(super) fn monic_factor(&self) -> F {
        self.0.last().and_then(F::inverse).unwrap_or_else(F::zero)
    }

    pub(super) fn scaled(mut self, factor: &F) -> Self {
        F::scale_slice(&mut self.0, factor);
        Self::new(self.0)
    }
}

impl<F> Default for Polynomial<F> {
    fn default() -> Self {
        Self(Vec::new())
    }
}

/// The constant polynomial.
impl<F: Field> From<F> for Polynomial<F> {
    fn from(constant: F) -> Self {
        Self::new(vec![constant])
    }
}

/// From the coefficients, lowest first.
impl<F: Field> FromIterator<F> for Polynomial<F> {
    fn from_iter<I: IntoIterator<Item = F>>(coefficients: I) -> Self {
        Self::new(Vec::from_iter(coefficients))
    }
}

impl<F: ark_ff::Field> From<DensePolynomial<F>> for Polynomial<Ark<F>> {
    fn from(polynomial: DensePolynomial<F>) -> Self {
        Self::new(Ark::from_polynomial(&polynomial))
    }
}

impl<F: ark_ff::Field> From<Polynomial<Ark<F>>> for DensePolynomial<F> {
    fn from(polynomial: Polynomial<Ark<F>>) -> Self {
        Ark::to_polynomial(&polynomial.0)
    }
}

/// From the highest power down, as in `X^2 + 5*X + 6`. A coefficient that is a sum is put in parentheses.
impl<F: Field + fmt::Display> fmt::Display for Polynomial<F> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let term = |(power, coefficient): (usize, &F)| {
            let text = coefficient.to_string();
            let factor =
                if text.contains(" + ") || text.contains(" - ") { format!("({text})") } else { text };
            let variable = if power == 1 { "X".to_owned() } else { format!("X^{power}") };
            match (power, coefficient.is_one()) {
                (0, _) => factor,
                (_, true) => variable,
                (_, false) => format!("{factor}*{variable}"),
            }
        };
        let terms: Vec<_> = self.0.iter().enumerate().rev().filter(|(_, x)| !x.is_zero()).map(term).collect();
        formatter.pad(&if terms.is_empty() { "0".to_owned() } else { terms.join(" + ") })
    }
}
