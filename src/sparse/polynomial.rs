//! The type, and what needs no product.

use std::collections::HashMap;
use std::collections::hash_map::Entry;
use std::fmt;

use num_bigint::BigInt;
use num_traits::{One, Zero};

use super::coefficient::Coefficient;
use super::grid::Grid;
use crate::crt::Integers;
use crate::runtime::{Result, check_allocation, ensure};

/// A polynomial in the variables x0, x1 and so on, with [`BigInt`] or any [`Field`](crate::field::Field) for `C`. The
/// [module's page](super) has an example.
///
/// Exponents are integers of any size and sign. Where a list of them ends early, the others are 0. It has `+`, `-` and `*`
/// on values and references, their assigning forms, and `*` by a coefficient.
///
/// # Panics
/// `*` panics where [`multiply`](Self::multiply) with the default options returns an error: for a product of more than
/// [`Options::DEFAULT_MAX_TERMS`](crate::Options::DEFAULT_MAX_TERMS) terms.
#[derive(Clone)]
pub struct SparsePolynomial<C> {
    /// A box of exponents that contains every term. It need not be the smallest.
    pub(super) grid: Grid,
    /// Ascending.
    pub(super) keys: Integers,
    /// None is zero.
    pub(super) coefficients: Vec<C>,
}

impl<C: Coefficient> SparsePolynomial<C> {
    /// The sum of some terms, each given by its exponents and its coefficient. They may come in any order, and repeat.
    ///
    /// ```
    /// use starshift::{prelude::*, sparse::SparsePolynomial};
    ///
    /// let f = SparsePolynomial::from_terms([([2, 0], Ntt63::from(3)), ([0, -1], Ntt63::one())]);
    /// assert_eq!(f.to_string(), "3*x0^2 + x1^-1");
    /// ```
    pub fn from_terms<E: IntoIterator<Item: Into<BigInt>>>(terms: impl IntoIterator<Item = (E, C)>) -> Self {
        let (rows, coefficients): (Vec<_>, Vec<_>) =
            terms.into_iter().map(|(row, value)| (big(row), value)).unzip();
        let variables = rows.iter().map(Vec::len).max().unwrap_or(0);
        let padded =
            |row: Vec<BigInt>| row.into_iter().chain(std::iter::repeat(BigInt::ZERO)).take(variables);
        Self::packed(variables, &rows.into_iter().flat_map(padded).collect(), coefficients)
    }

    /// [`from_terms`](Self::from_terms) for a matrix of `exponents`, laid out row by row, with a row for each coefficient.
    ///
    /// # Errors
    /// [`InvalidInput`](crate::Error::InvalidInput) if the matrix has another size.
    pub fn from_matrix(variables: usize, exponents: &Integers, coefficients: Vec<C>) -> Result<Self> {
        let (given, terms) = (exponents.len(), coefficients.len());
        ensure!(
            terms.checked_mul(variables) == Some(given),
            "{given} exponents were given for {terms} terms in {variables} variables"
        );
        check_allocation::<(BigInt, BigInt)>(variables)?;
        Ok(Self::packed(variables, exponents, coefficients))
    }

    /// The variable with this number, from 0.
    pub fn variable(number: usize) -> Self {
        Self::from_terms([((0..=number).map(|other| u8::from(other == number)), C::one())])
    }

    /// The number of variables that this polynomial was made with. Some may not occur in it.
    pub fn variables(&self) -> usize {
        self.grid.variables()
    }

    /// The exponents and the coefficient of each term, ascending in lexicographic order. No coefficient is zero.
    pub fn terms(&self) -> impl ExactSizeIterator<Item = (Vec<BigInt>, &C)> {
        self.keys.iter().map(|key| self.grid.exponents(key)).zip(&self.coefficients)
    }

    /// The exponents of the [`terms`](Self::terms) as a matrix, laid out row by row.
    pub fn exponents(&self) -> Integers {
        self.grid.matrix(&self.keys)
    }

    /// The coefficients of the [`terms`](Self::terms).
    pub fn coefficients(&self) -> &[C] {
        &self.coefficients
    }

    /// The coefficient of the term with these exponents, or zero.
    pub fn coefficient(&self, exponents: impl IntoIterator<Item: Into<BigInt>>) -> C {
        let place = self.grid.key(big(exponents)).and_then(|key| match &self.keys {
            Integers::Small(keys) => keys.binary_search(&key.try_into().ok()?).ok(),
            Integers::Big(keys) => keys.binary_search(&key).ok(),
        });
        place.map_or_else(C::zero, |place| self.coefficients[place].clone())
    }

    /// The largest sum of the exponents of a term, or `None` for the zero polynomial.
    pub fn degree(&self) -> Option<BigInt> {
        self.degrees().into_iter().max()
    }

    /// The polynomial with each coefficient converted, for one into a field.
    pub fn map<D: Coefficient>(&self, convert: impl FnMut(&C) -> D) -> SparsePolynomial<D> {
        SparsePolynomial::merged(
            self.grid.clone(),
            self.keys.clone(),
            self.coefficients.iter().map(convert).collect(),
        )
    }

    /// The value at a point.
    ///
    /// # Errors
    /// [`DivisionByZero`](crate::Error::DivisionByZero) for a negative power of 0.
    /// [`InvalidInput`](crate::Error::InvalidInput) if a variable occurs that has no value, and over the integers for a power
    /// that is no integer or that no memory holds.
    pub fn evaluate(&self, point: &[C]) -> Result<C> {
        let (mut powers, mut sum) = (HashMap::new(), C::zero());
        for (exponents, coefficient) in self.terms() {
            let mut term = coefficient.clone();
            for (axis, exponent) in
                exponents.into_iter().enumerate().filter(|(_, exponent)| !exponent.is_zero())
            {
                ensure!(axis < point.len(), "the point has {} values, but x{axis} occurs", point.len());
                term = term
                    * C::clone(match powers.entry((axis, exponent)) {
                        Entry::Occupied(known) => known.into_mut(),
                        Entry::Vacant(new) => {
                            let power = point[axis].checked_power(&new.key().1)?;
                            new.insert(power)
                        }
                    });
            }
            sum = sum + term;
        }
        Ok(sum)
    }

    /// The sum of the exponents of each term.
    pub(super) fn degrees(&self) -> Vec<BigInt> {
        let (matrix, variables) = (self.exponents(), self.variables());
        let row = |term: usize| term * variables..(term + 1) * variables;
        let degree = |term| match &matrix {
            Integers::Small(matrix) => matrix[row(term)].iter().map(|&x| i128::from(x)).sum::<i128>().into(),
            Integers::Big(matrix) => matrix[row(term)].iter().sum(),
        };
        (0..self.keys.len()).map(degree).collect()
    }

    fn packed(variables: usize, exponents: &Integers, coefficients: Vec<C>) -> Self {
        let grid = Grid::around(exponents, variables);
        let keys = grid.keys(exponents, coefficients.len());
        Self::merged(grid, keys, coefficients)
    }

    /// The sum of the terms with these keys, which may come in any order.
    pub(super) fn merged(grid: Grid, keys: Integers, coefficients: Vec<C>) -> Self {
        let (keys, coefficients) = match keys {
            Integers::Small(keys) => {
                let (keys, coefficients) = merge(keys, coefficients);
                (keys.into(), coefficients)
            }
            Integers::Big(keys) => {
                let (keys, coefficients) = merge(keys, coefficients);
                (keys.into_iter().collect(), coefficients)
            }
        };
        Self { grid, keys, coefficients }
    }
}

pub(super) fn big(exponents: impl IntoIterator<Item: Into<BigInt>>) -> Vec<BigInt> {
    exponents.into_iter().map(Into::into).collect()
}

/// Sorts terms by their keys, adds up those of one key, and drops the zeros.
pub(super) fn merge<K: Ord, C: Coefficient>(keys: Vec<K>, values: Vec<C>) -> (Vec<K>, Vec<C>) {
    let mut terms = Vec::from_iter(keys.into_iter().zip(values));
    // The stable sort takes linear time on the two ascending runs of a sum.
    terms.sort_by(|a, b| a.0.cmp(&b.0));
    terms.dedup_by(|later, first| {
        if later.0 == first.0 {
            first.1 = std::mem::replace(&mut first.1, C::zero()) + later.1.clone();
        }
        later.0 == first.0
    });
    terms.into_iter().filter(|(_, value)| !value.is_zero()).unzip()
}

/// The zero polynomial.
impl<C> Default for SparsePolynomial<C> {
    fn default() -> Self {
        Self { grid: Grid::default(), keys: Integers::default(), coefficients: Vec::new() }
    }
}

/// The constant polynomial.
impl<C: Coefficient> From<C> for SparsePolynomial<C> {
    fn from(constant: C) -> Self {
        Self::packed(0, &Integers::default(), vec![constant])
    }
}

impl<C: Coefficient> PartialEq for SparsePolynomial<C> {
    fn eq(&self, other: &Self) -> bool {
        let grid = self.grid.union(&other.grid);
        self.coefficients == other.coefficients
            && self.grid.keys_in(&self.keys, &grid) == other.grid.keys_in(&other.keys, &grid)
    }
}

impl<C: Coefficient + Eq> Eq for SparsePolynomial<C> {}

impl<C: Coefficient> fmt::Debug for SparsePolynomial<C> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.debug_map().entries(self.terms()).finish()
    }
}

/// From the last term down, as in `3*x0^2*x1 - x1 + 5`. A coefficient that is a sum is put in parentheses.
impl<C: Coefficient + fmt::Display> fmt::Display for SparsePolynomial<C> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut text = String::new();
        for (exponents, coefficient) in Vec::from_iter(self.terms()).into_iter().rev() {
            let shown = coefficient.to_string();
            let shown =
                if shown.contains(" + ") || shown.contains(" - ") { format!("({shown})") } else { shown };
            let (is_negative, factor) =
                shown.strip_prefix('-').map_or((false, &shown[..]), |rest| (true, rest));
            let power = |(axis, exponent): (usize, &BigInt)| {
                if exponent.is_one() { format!("x{axis}") } else { format!("x{axis}^{exponent}") }
            };
            let mut factors =
                Vec::from_iter(exponents.iter().enumerate().filter(|(_, x)| !x.is_zero()).map(power));
            if factors.is_empty() || !(factor == "1" || coefficient.is_one()) {
                factors.insert(0, factor.to_owned());
            }
            text += match (text.is_empty(), is_negative) {
                (true, true) => "-",
                (true, false) => "",
                (false, true) => " - ",
                (false, false) => " + ",
            };
            text += &factors.join("*");
        }
        formatter.pad(if text.is_empty() { "0" } else { &text })
    }
}
