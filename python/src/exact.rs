//! Exact matching.

use std::ops::ControlFlow;
use std::sync::Arc;
use std::sync::atomic::Ordering;

use numpy::{IntoPyArray, PyArray1};
use pyo3::prelude::*;
use starshift::pairs::SceneRows;
use starshift::{Error, Match, Pattern, Scene};

use crate::arrays::{Points, integers, row_number};
use crate::run::Settings;

/// What a number of the answer takes: in a list that may double, and again in its array.
const NUMBER_BYTES: u64 = 40;

#[pyclass(frozen)]
pub struct ExactScene(Arc<Scene>);

#[pymethods]
impl ExactScene {
    #[new]
    fn new(py: Python, points: Points<i64>, settings: Settings) -> PyResult<Self> {
        let ((coordinates, dimensions), labels) = (points.coordinates()?, points.labels()?);
        let scene = settings.step(py, || match labels {
            Some(labels) => Scene::labelled(coordinates, dimensions, labels),
            None => Scene::new(coordinates, dimensions),
        });
        scene.map(|scene| Self(scene.into()))
    }

    /// The shifts one after another, their missing weights, and whether the search ran to its end.
    fn find(
        &self,
        py: Python,
        pattern: Points<i64>,
        mismatches: Option<u128>,
        best: bool,
        limit: u64,
        settings: Settings,
    ) -> PyResult<(Py<PyAny>, Py<PyAny>, bool)> {
        let ((coordinates, dimensions), labels, weights) =
            (pattern.coordinates()?, pattern.labels()?, pattern.weights()?);
        let pattern = settings.step(py, || match (labels, weights) {
            (Some(labels), _) => Pattern::labelled(coordinates, dimensions, labels, weights),
            (None, Some(weights)) => Pattern::weighted(coordinates, dimensions, weights),
            (None, None) => Pattern::new(coordinates, dimensions),
        })?;
        let (scene, room) = (self.0.clone(), settings.max_memory / NUMBER_BYTES / (dimensions as u64 + 1));
        let (shifts, missing, complete) = settings.run(py, move |options, watch| {
            let (mut shifts, mut missing) = (Vec::new(), Vec::new());
            let mut visit = |found: &Match| {
                shifts.extend_from_slice(&found.shift);
                // Weights of 64 bits on 2^31 points add up to less than 2^95.
                missing.push(found.missing as i128);
                let count = missing.len() as u64;
                watch.found.store(count, Ordering::Relaxed);
                if count < limit && count <= room {
                    ControlFlow::Continue(())
                } else {
                    ControlFlow::Break(())
                }
            };
            let outcome = if best {
                scene.find_best(&pattern, mismatches, options).map(|all| _ = all.iter().try_for_each(visit))
            } else {
                scene.find_each(&pattern, mismatches.unwrap_or(0), options, &mut visit)
            };
            match outcome {
                _ if missing.len() as u64 > room => Err(Error::InvalidInput(format!(
                    "over the limit on memory: there are more than {room} matches"
                ))),
                Ok(()) | Err(Error::Cancelled) => Ok((shifts, missing, outcome.is_ok())),
                Err(error) => Err(error),
            }
        })?;
        Ok((integers(py, shifts)?, integers(py, missing)?, complete))
    }
}

/// For each of the `shifts`, the scene's row under each point of the pattern.
#[pyfunction]
pub fn exact_pairs<'py>(
    py: Python<'py>,
    pattern: Points<i64>,
    scene: Points<i64>,
    shifts: Vec<i128>,
    settings: Settings,
) -> PyResult<Bound<'py, PyArray1<i64>>> {
    let (own, (other, dimensions)) = (pattern.coordinates()?.0.to_vec(), scene.coordinates()?);
    let (other, labels) = (other.to_vec(), pattern.labels()?.zip(scene.labels()?));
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
