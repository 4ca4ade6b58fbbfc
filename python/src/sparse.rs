//! Sparse polynomials over the integers. With a modulus, the coefficients are reduced after each step.

use std::sync::Arc;

use num_integer::Integer;
use pyo3::prelude::*;
use starshift::field::{One, Zero};
use starshift::sparse::SparsePolynomial;
use starshift::{BigInt, Error, Options, Result};

use crate::arrays::{Vector, array_of, into_array};
use crate::run::{Settings, raised};

type Terms = SparsePolynomial<BigInt>;

/// The work may outlive an interrupted call, so it shares the terms.
#[pyclass(frozen)]
#[derive(Clone)]
pub struct Sparse {
    terms: Arc<Terms>,
    modulus: Option<BigInt>,
}

fn reduced(terms: Terms, modulus: &Option<BigInt>) -> Terms {
    modulus.as_ref().map(|modulus| terms.map(|coefficient| coefficient.mod_floor(modulus))).unwrap_or(terms)
}

impl Sparse {
    /// The polynomial with the same modulus that `work` makes of this one.
    fn derived(
        &self,
        py: Python,
        settings: Settings,
        work: impl FnOnce(&Self, &Options) -> Result<Terms> + Send + 'static,
    ) -> PyResult<Self> {
        let own = self.clone();
        settings.run(py, move |options, _| Ok(own.with(work(&own, options)?)))
    }

    fn with(&self, terms: Terms) -> Self {
        Self { terms: reduced(terms, &self.modulus).into(), modulus: self.modulus.clone() }
    }
}

#[pymethods]
impl Sparse {
    #[new]
    fn new(
        py: Python,
        variables: usize,
        exponents: Vector,
        coefficients: Vector,
        modulus: Option<BigInt>,
    ) -> PyResult<Self> {
        let (exponents, coefficients) = (exponents.integers()?, coefficients.integers()?.iter().collect());
        let terms = py.detach(|| Terms::from_matrix(variables, &exponents, coefficients)).map_err(raised)?;
        Ok(Self { terms: reduced(terms, &modulus).into(), modulus })
    }

    fn shape(&self) -> (usize, usize) {
        (self.terms.coefficients().len(), self.terms.variables())
    }

    fn exponents(&self, py: Python) -> PyResult<Py<PyAny>> {
        into_array(py, py.detach(|| self.terms.exponents()))
    }

    fn coefficients(&self, py: Python) -> PyResult<Py<PyAny>> {
        array_of(py, self.terms.coefficients())
    }

    fn coefficient(&self, exponents: Vec<BigInt>) -> BigInt {
        self.terms.coefficient(exponents)
    }

    fn degree(&self) -> Option<BigInt> {
        self.terms.degree()
    }

    fn text(&self) -> String {
        self.terms.to_string()
    }

    fn equals(&self, other: &Self) -> bool {
        self.terms == other.terms
    }

    fn add(&self, py: Python, other: &Self, subtracts: bool) -> Self {
        py.detach(|| {
            self.with(if subtracts { &*self.terms - &*other.terms } else { &*self.terms + &*other.terms })
        })
    }

    fn multiply(
        &self,
        py: Python,
        other: &Self,
        below: Option<BigInt>,
        settings: Settings,
    ) -> PyResult<Self> {
        let other = Arc::clone(&other.terms);
        self.derived(py, settings, move |own, options| match below {
            Some(degree) => own.terms.truncated_product(&other, degree, options),
            None => own.terms.multiply(&other, options),
        })
    }

    fn power(&self, py: Python, exponent: u64, settings: Settings) -> PyResult<Self> {
        self.derived(py, settings, move |Self { terms, modulus }, options| {
            if modulus.is_none() {
                return terms.pow(exponent, options);
            }
            (0..u64::BITS - exponent.leading_zeros()).rev().try_fold(Terms::one(), |power, bit| {
                let square = reduced(power.multiply(&power, options)?, modulus);
                Ok(if exponent >> bit & 1 == 1 {
                    reduced(square.multiply(terms, options)?, modulus)
                } else {
                    square
                })
            })
        })
    }

    /// `wanted` is a matrix of this `shape`.
    fn coefficients_of_product(
        &self,
        py: Python,
        other: &Self,
        wanted: Vector,
        shape: (usize, usize),
        settings: Settings,
    ) -> PyResult<Py<PyAny>> {
        let (own, other, wanted) = (self.clone(), Arc::clone(&other.terms), wanted.integers()?);
        let entries = settings.run(py, move |options, _| {
            let wanted = &wanted;
            let rows =
                (0..shape.0).map(|row| (0..shape.1).filter_map(move |axis| wanted.get(row * shape.1 + axis)));
            let mut entries = own.terms.coefficients_of_product(&other, rows, options)?;
            own.modulus
                .iter()
                .for_each(|modulus| entries.iter_mut().for_each(|entry| *entry = entry.mod_floor(modulus)));
            Ok(entries)
        })?;
        array_of(py, &entries)
    }

    fn evaluate(&self, py: Python, point: Vec<BigInt>, settings: Settings) -> PyResult<BigInt> {
        let Self { terms, modulus } = self.clone();
        settings.run(py, move |_, _| {
            let Some(modulus) = modulus else { return terms.evaluate(&point) };
            terms.terms().try_fold(BigInt::ZERO, |sum, (exponents, coefficient)| {
                let mut powers =
                    exponents.into_iter().zip(&point).filter(|(exponent, _)| !exponent.is_zero());
                let term = powers.try_fold(coefficient.clone(), |term, (exponent, value)| {
                    let base =
                        if exponent < BigInt::ZERO { value.modinv(&modulus) } else { Some(value.clone()) };
                    Some(term * base?.modpow(&exponent.into_parts().1.into(), &modulus) % &modulus)
                });
                Ok((sum + term.ok_or(Error::DivisionByZero)?) % &modulus)
            })
        })
    }
}
