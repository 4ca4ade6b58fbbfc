//! Dense polynomials modulo a prime.

use pyo3::IntoPyObjectExt;
use pyo3::prelude::*;
use starshift::field::{BigModP, Field, ModP};
use starshift::{BigInt, BigUint, Result, poly};

use crate::run::{Settings, choose};

#[derive(Clone, Copy)]
enum Operation {
    Product,
    Evaluate,
    Interpolate,
}

impl Operation {
    /// Takes the operands into a field, and the result out of it.
    fn apply<T, U, F: Field>(
        self,
        operands: &[Vec<T>; 2],
        element: fn(&T) -> F,
        value: fn(&F) -> U,
    ) -> Result<Vec<U>> {
        let [a, b] = operands.each_ref().map(|operand| Vec::from_iter(operand.iter().map(element)));
        let result = match self {
            Self::Product => poly::product(&a, &b),
            Self::Evaluate => poly::evaluate(&a, &b),
            Self::Interpolate => poly::interpolate(&a, &b)?,
        };
        Ok(result.iter().map(value).collect())
    }
}

/// The `operation` on two lists of residues.
#[pyfunction]
pub fn polynomial(
    py: Python,
    operation: &str,
    operands: &Bound<PyAny>,
    prime: BigUint,
    settings: Settings,
) -> PyResult<Py<PyAny>> {
    let operations = [
        ("product", Operation::Product),
        ("evaluate", Operation::Evaluate),
        ("interpolate", Operation::Interpolate),
    ];
    let operation = choose("the operation", operation, operations)?;
    if let Ok(word) = u64::try_from(&prime) {
        let operands: [Vec<u64>; 2] = operands.extract()?;
        let body =
            move || operation.apply(&operands, |value| ModP::from_u64(*value), |element| element.value());
        return settings.run(py, move |_, _| ModP::with(word, body)?)?.into_py_any(py);
    }
    let operands: [Vec<BigInt>; 2] = operands.extract()?;
    let body = move || operation.apply(&operands, BigModP::from_integer, |element| element.value().clone());
    settings.run(py, move |_, _| BigModP::with(&prime, body)?)?.into_py_any(py)
}
