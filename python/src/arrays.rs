//! Points that come from Python, and columns that go back.

use numpy::{Element, IntoPyArray, PyReadonlyArray1, PyReadonlyArray2, PyUntypedArrayMethods};
use pyo3::IntoPyObjectExt;
use pyo3::prelude::*;
use pyo3::pybacked::PyBackedStr;
use starshift::Labels;

use crate::run::raised;

/// A tuple of the coordinates in C order, the cells of the labels with their number of columns, and the weights.
#[derive(FromPyObject)]
pub struct Points<'py, T: Element>(
    PyReadonlyArray2<'py, T>,
    Option<(Vec<PyBackedStr>, usize)>,
    Option<PyReadonlyArray1<'py, u64>>,
);

impl<T: Element> Points<'_, T> {
    /// With their number of dimensions.
    pub fn coordinates(&self) -> PyResult<(&[T], usize)> {
        Ok((self.0.as_slice()?, self.0.shape()[1]))
    }

    pub fn labels(&self) -> PyResult<Option<Labels>> {
        self.1.as_ref().map(|(cells, columns)| Labels::new(cells, *columns)).transpose().map_err(raised)
    }

    pub fn weights(&self) -> PyResult<Option<&[u64]>> {
        Ok(self.2.as_ref().map(PyReadonlyArray1::as_slice).transpose()?)
    }
}

/// An array of `int64` if the values fit one, and otherwise a list.
pub fn integers(py: Python, values: Vec<i128>) -> PyResult<Py<PyAny>> {
    if values.iter().all(|&value| i64::try_from(value).is_ok()) {
        return Vec::from_iter(values.iter().map(|&value| value as i64)).into_pyarray(py).into_py_any(py);
    }
    values.into_py_any(py)
}

/// A partner's row, or -1.
pub fn row_number(partner: Option<usize>) -> i64 {
    partner.map_or(-1, |row| row as i64)
}
