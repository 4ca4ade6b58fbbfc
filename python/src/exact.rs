//! Exact matches, and their pairs.

use std::ops::ControlFlow;
use std::sync::Arc;
use std::sync::atomic::Ordering;

use numpy::{IntoPyArray, PyArray1, PyArrayMethods, PyReadonlyArray2, PyUntypedArrayMethods};
use pyo3::prelude::*;
use pyo3::pybacked::PyBackedStr;
use pyo3::types::{IntoPyDict, PyDict};
use starshift::job::{PreparedPattern, PreparedScene, Request};
use starshift::pairs::SceneRows;
use starshift::{Error, Labels};

use crate::arrays::{integers, row_number};
use crate::run::{Settings, raised};

/// What a number of the answer takes: in a list that may double, and again in its array.
const NUMBER_BYTES: u64 = 40;

/// The first `limit` matches as flat columns, whether the search ran to its end, and whether it found nothing.
pub fn find<'py>(
    py: Python<'py>,
    (request, pattern, scene): (Arc<Request>, Arc<PreparedPattern>, Arc<PreparedScene>),
    limit: u64,
    settings: &Settings,
) -> PyResult<(Bound<'py, PyDict>, bool, bool)> {
    let room = settings.max_memory / NUMBER_BYTES / (pattern.points.dimensions as u64 + 1);
    let (shifts, missing, is_complete) = settings.run(py, move |options, watch| {
        let (mut shifts, mut missing) = (Vec::new(), Vec::new());
        let outcome = pattern.each_match(&request, &scene, options, &mut |found| {
            shifts.extend_from_slice(&found.shift);
            // Weights of 64 bits on 2^31 points add up to less than 2^95.
            missing.push(found.missing as i128);
            let count = missing.len() as u64;
            watch.found.store(count, Ordering::Relaxed);
            if count < limit && count <= room { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
        });
        match outcome {
            _ if missing.len() as u64 > room => Err(Error::InvalidInput(format!(
                "over the limit on memory: there are more than {room} matches"
            ))),
            Ok(()) | Err(Error::Cancelled) => Ok((shifts, missing, outcome.is_ok())),
            Err(error) => Err(error),
        }
    })?;
    let is_empty = missing.is_empty();
    let columns = [("shift", integers(py, shifts)?), ("missing", integers(py, missing)?)];
    Ok((columns.into_py_dict(py)?, is_complete, is_empty))
}

/// Some points and the cells of their labels, if they have any.
#[derive(FromPyObject)]
pub struct LabelledPoints<'py>(PyReadonlyArray2<'py, i64>, Vec<PyBackedStr>);

impl LabelledPoints<'_> {
    fn labels(&self) -> PyResult<Option<Labels>> {
        (!self.1.is_empty())
            .then(|| Labels::new(&self.1, self.1.len() / self.0.shape()[0]))
            .transpose()
            .map_err(raised)
    }
}

/// For each of the `shifts`, the scene's row under each point of the pattern.
#[pyfunction]
pub fn exact_pairs<'py>(
    py: Python<'py>,
    pattern: LabelledPoints,
    scene: LabelledPoints,
    shifts: Vec<i128>,
    settings: Settings,
) -> PyResult<Bound<'py, PyArray1<i64>>> {
    let (own, other, dimensions) = (pattern.0.to_vec()?, scene.0.to_vec()?, pattern.0.shape()[1]);
    let labels = pattern.labels()?.zip(scene.labels()?);
    let pairs = settings.run(py, move |_, _| {
        let mut rows = SceneRows::new(&other, dimensions)?;
        if let Some((own, other)) = &labels {
            rows = rows.labelled(own, other)?;
        }
        let mut pairs = Vec::new();
        for shift in shifts.chunks(dimensions) {
            pairs.extend(rows.pairs(&own, shift)?.into_iter().map(row_number));
        }
        Ok(pairs)
    })?;
    Ok(pairs.into_pyarray(py))
}
