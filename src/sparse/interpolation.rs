//! A sparse polynomial from its values, by the method of Prony, and of Ben-Or and Tiwari.
//!
//! Each variable is set to the power of ω that its exponent counts in a key. At the i-th powers of that point the polynomial
//! has the value Σ c (ω^key)^i. So the values obey a linear recurrence whose roots are the ω^key, and the keys are their
//! logarithms. The coefficients then solve a transposed Vandermonde system.

use std::hash::Hash;

use num_bigint::{BigInt, BigUint};

use super::grid::Grid;
use super::logarithm::Logarithm;
use super::polynomial::{SparsePolynomial, big};
use crate::field::Field;
use crate::poly::{Polynomial, ProductTree, finite_basis};
use crate::runtime::{Error, Result, check_allocation, ensure};

/// The candidates for ω that a field gets.
const ATTEMPTS: u32 = 16;

impl<F: Field + Eq + Hash> SparsePolynomial<F> {
    /// The polynomial that `function` evaluates, over a finite field, from 2 `terms` + 1 of its values.
    ///
    /// It must have at most `terms` terms, and the exponents of each variable must lie from 0 to its entry of `degrees`.
    /// The result is then certain. A function that breaks this promise is refused if its values show that, but they may not.
    ///
    /// It takes the time of [`Polynomial::roots`], and that of discrete logarithms. Those are quick if q - 1 has many
    /// small factors, as for an NTT prime, where q is the size of the field. At worst they take √(`terms` · D) steps, where
    /// D is the product of all the degrees plus one.
    ///
    /// # Errors
    /// - [`Error::FieldTooSmall`] if the field offers no element of order D.
    /// - [`Error::InvalidInput`] in characteristic 0, for a negative degree, if the logarithms would take more than 2^32 steps,
    ///   or if the values show that the promise is broken.
    ///
    /// ```
    /// use starshift::{prelude::*, sparse::SparsePolynomial};
    ///
    /// let function = |x: &[Ntt63]| x[0].pow(999_999) * x[1] + Ntt63::from(5);
    /// assert_eq!(SparsePolynomial::interpolate(function, [1_000_000, 1_000], 3)?.to_string(), "x0^999999*x1 + 5");
    /// # Ok::<(), starshift::Error>(())
    /// ```
    pub fn interpolate(
        mut function: impl FnMut(&[F]) -> F,
        degrees: impl IntoIterator<Item: Into<BigInt>>,
        terms: usize,
    ) -> Result<Self> {
        let degrees = big(degrees);
        ensure!(degrees.iter().all(|degree| *degree >= BigInt::ZERO), "a degree must not be negative");
        check_allocation::<[F; 2]>(terms)?;
        let basis =
            finite_basis::<F>().map_err(|_| Error::invalid("sparse interpolation needs a finite field"))?;
        let grid = Grid::new(degrees.iter().map(|degree| (BigInt::ZERO, degree.clone())));
        let range = grid.size().into_parts().1;
        let (omega, logarithm) = base::<F>(F::characteristic().pow(basis.len() as u32) - 1u8, &range, terms)?;

        let (mut steps, mut point) = (vec![omega; degrees.len()], vec![F::one(); degrees.len()]);
        for axis in (1..degrees.len()).rev() {
            steps[axis - 1] = steps[axis].pow_integer(&(&degrees[axis] + 1)).ok_or(Error::DivisionByZero)?;
        }
        let mut values = Vec::with_capacity(2 * terms + 1);
        for _ in 0..=2 * terms {
            values.push(function(&point));
            F::mul_slices(&mut point, &steps);
        }

        let broken =
            || Error::invalid(format!("the function has more than {terms} terms, or exceeds its degrees"));
        let recurrence = Polynomial::minimal_polynomial(&values);
        let count = recurrence.degree().filter(|&count| count <= terms).ok_or_else(broken)?;
        let nodes = Some(recurrence.roots_in_span(&basis)?)
            .filter(|nodes| nodes.len() == count)
            .ok_or_else(broken)?;
        let key = |node: &F| logarithm.of(node.clone()).filter(|key| *key < range).map(BigInt::from);
        let keys = nodes.iter().map(key).collect::<Option<_>>().ok_or_else(broken)?;
        Ok(Self::merged(grid, keys, ProductTree::new(&nodes).solve_power_sums(&values[..count])?))
    }
}

/// The first candidate for ω whose powers are distinct in the `range`, and the logarithms to that base.
fn base<F: Field + Eq + Hash>(order: BigUint, range: &BigUint, count: usize) -> Result<(F, Logarithm<F>)> {
    for omega in (0..ATTEMPTS).map(F::large_order_element).take_while(|_| *range <= order) {
        if let Some(logarithm) = Logarithm::new(omega.clone(), order.clone(), range.clone(), count)? {
            return Ok((omega, logarithm));
        }
    }
    Err(Error::field_too_small(F::name(), range.clone()))
}
