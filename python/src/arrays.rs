//! Vectors that come from Python, and columns that go back.

use numpy::{IntoPyArray, PyReadonlyArray1};
use pyo3::IntoPyObjectExt;
use pyo3::prelude::*;
use starshift::BigInt;
use starshift::crt::Integers;

/// An array of `int64` if the values fit one, and otherwise a list.
pub fn integers(py: Python, values: Vec<i128>) -> PyResult<Py<PyAny>> {
    if values.iter().all(|&value| i64::try_from(value).is_ok()) {
        return Vec::from_iter(values.iter().map(|&value| value as i64)).into_pyarray(py).into_py_any(py);
    }
    values.into_py_any(py)
}

/// An array of `int64`, or a list of any integers.
#[derive(FromPyObject)]
pub enum Vector<'py> {
    Words(PyReadonlyArray1<'py, i64>),
    Objects(Vec<Bound<'py, PyAny>>),
}

impl Vector<'_> {
    pub fn integers(&self) -> PyResult<Integers> {
        match self {
            Self::Words(array) => Ok(array.as_array().to_vec().into()),
            Self::Objects(objects) => objects.iter().map(|object| object.extract()).collect(),
        }
    }
}

/// An array of `int64` if the values fit one, and otherwise of Python's integers.
pub fn array_of(py: Python, values: &[BigInt]) -> PyResult<Py<PyAny>> {
    if let Ok(words) = values.iter().map(i64::try_from).collect::<Result<Vec<_>, _>>() {
        return words.into_pyarray(py).into_py_any(py);
    }
    // The narrower conversions are several times as quick.
    let object = |value: &BigInt| match (i64::try_from(value), i128::try_from(value)) {
        (Ok(word), _) => word.into_py_any(py),
        (_, Ok(wide)) => wide.into_py_any(py),
        _ => value.into_py_any(py),
    };
    values.iter().map(object).collect::<PyResult<Vec<_>>>()?.into_pyarray(py).into_py_any(py)
}

/// [`array_of`] without a copy of words.
pub fn into_array(py: Python, values: Integers) -> PyResult<Py<PyAny>> {
    match values {
        Integers::Small(words) => words.into_pyarray(py).into_py_any(py),
        other => array_of(py, &Vec::from_iter(other.iter())),
    }
}

/// A partner's row, or -1.
pub fn row_number(partner: Option<usize>) -> i64 {
    partner.map_or(-1, |row| row as i64)
}
