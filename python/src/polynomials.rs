//! Dense polynomials and power series, modulo a prime or over the integers.

use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use starshift::crt::Integers;
use starshift::field::{BigModP, Field, ModP};
use starshift::poly::{self, Polynomial};
use starshift::{BigInt, BigUint, Result, series};

use crate::arrays::{Vector, into_array};
use crate::run::Settings;

/// Two operands, and the number of terms that are wanted of a series. A power's exponent is the only entry of the second.
struct Arguments([Integers; 2], usize);

#[derive(Clone, Copy)]
enum Operation {
    Product,
    Divide,
    Gcd,
    Evaluate,
    Interpolate,
    Inverse,
    Log,
    Exp,
    Pow,
    Sqrt,
    Compose,
    Revert,
}

const OPERATIONS: [(&str, Operation); 12] = [
    ("product", Operation::Product),
    ("divide", Operation::Divide),
    ("gcd", Operation::Gcd),
    ("evaluate", Operation::Evaluate),
    ("interpolate", Operation::Interpolate),
    ("inverse", Operation::Inverse),
    ("log", Operation::Log),
    ("exp", Operation::Exp),
    ("pow", Operation::Pow),
    ("sqrt", Operation::Sqrt),
    ("compose", Operation::Compose),
    ("revert", Operation::Revert),
];

impl Operation {
    /// Takes the operands into a field, and the results out of it by `lift`.
    fn apply<F: Field>(
        self,
        Arguments(operands, len): Arguments,
        lift: fn(Vec<F>) -> Integers,
    ) -> Result<Vec<Integers>> {
        let [a, b] = operands.each_ref().map(images::<F>);
        let result = match self {
            Self::Product => poly::product(&a, &b),
            Self::Divide => {
                let results: [_; 2] = Polynomial::new(a).div_rem(&Polynomial::new(b))?.into();
                return Ok(results.map(Polynomial::into_coefficients).map(lift).into());
            }
            Self::Gcd => Polynomial::new(a).gcd(&Polynomial::new(b)).into_coefficients(),
            Self::Evaluate => poly::evaluate(&a, &b),
            Self::Interpolate => poly::interpolate(&a, &b)?,
            Self::Inverse => series::inverse(&a, len)?,
            Self::Log => series::log(&a, len)?,
            Self::Exp => series::exp(&a, len)?,
            Self::Pow => series::pow(&a, operands[1].get(0).unwrap_or_default(), len)?,
            Self::Sqrt => series::sqrt(&a, len)?,
            Self::Compose => series::compose(&a, &b, len)?,
            Self::Revert => series::revert(&a, len)?,
        };
        Ok(vec![lift(result)])
    }
}

fn images<F: Field>(integers: &Integers) -> Vec<F> {
    let image =
        |&word: &i64| if word < 0 { -F::from_u64(word.unsigned_abs()) } else { F::from_u64(word as u64) };
    match integers {
        Integers::Small(words) => words.iter().map(image).collect(),
        other => other.iter().map(|integer| F::from_integer(&integer)).collect(),
    }
}

fn lift_words(elements: Vec<ModP>) -> Integers {
    let words: std::result::Result<Vec<_>, _> = elements.iter().map(|x| i64::try_from(x.value())).collect();
    words.map_or_else(|_| elements.iter().map(|x| BigInt::from(x.value())).collect(), Integers::from)
}

/// The results of the `operation` modulo a prime.
#[pyfunction]
pub fn polynomial(
    py: Python,
    operation: &str,
    operands: [Vector; 2],
    length: usize,
    prime: BigUint,
    settings: Settings,
) -> PyResult<Vec<Py<PyAny>>> {
    let known = OPERATIONS.into_iter().find(|(name, _)| *name == operation);
    let (_, operation) =
        known.ok_or_else(|| PyValueError::new_err(format!("there is no operation {operation:?}")))?;
    let arguments = Arguments([operands[0].integers()?, operands[1].integers()?], length);
    let results = settings.run(py, move |_, _| match u64::try_from(&prime) {
        Ok(word) => ModP::with(word, || operation.apply(arguments, lift_words))?,
        Err(_) => {
            let lift =
                |elements: Vec<BigModP>| elements.iter().map(|x| BigInt::from(x.value().clone())).collect();
            BigModP::with(&prime, || operation.apply(arguments, lift))?
        }
    })?;
    results.into_iter().map(|result| into_array(py, result)).collect()
}

#[pyfunction]
pub fn integer_product(py: Python, a: Vector, b: Vector, settings: Settings) -> PyResult<Py<PyAny>> {
    let (a, b) = (a.integers()?, b.integers()?);
    into_array(py, settings.run(py, move |_, _| a.convolve(&b))?)
}
