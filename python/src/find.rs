//! Matching within a tolerance.

use std::sync::Arc;
use std::sync::atomic::Ordering;

use numpy::{IntoPyArray, PyArray1};
use pyo3::prelude::*;
use pyo3::types::PyDict;
use starshift::geometry::{Answer, Mirror, Pattern, Placement, Query, Scene, Warning};

use crate::arrays::{Points, integers, row_number};
use crate::run::{Settings, choose, raised};

/// The fields of `starshift._query.Question`.
#[derive(FromPyObject)]
pub struct Question {
    /// One, or one for each axis.
    tolerances: Vec<f64>,
    epsilon: f64,
    rigid: bool,
    mirror: String,
    cover: bool,
    scale: Option<(f64, f64)>,
    one_to_one: bool,
    best: bool,
    mismatches: Option<u128>,
}

impl Question {
    fn query(&self, weights: Option<&[u64]>) -> PyResult<Query> {
        let mirror = choose(
            "mirror",
            &self.mirror,
            [("no", Mirror::No), ("allow", Mirror::Allow), ("only", Mirror::Only)],
        )?;
        let mut query = match self.tolerances[..] {
            [tolerance] => Query::new(tolerance),
            _ => Query::per_axis(&self.tolerances),
        };
        if let Some(weights) = weights {
            query = query.weights(weights);
        }
        if let Some((least, most)) = self.scale {
            query = query.scale(least, most);
        }
        let query = query
            .epsilon(self.epsilon)
            .rigid(self.rigid)
            .mirror(mirror)
            .cover(self.cover)
            .one_to_one(self.one_to_one);
        Ok(if self.best {
            query.best(self.mismatches)
        } else {
            query.mismatches(self.mismatches.unwrap_or(0))
        })
    }
}

#[pyclass(frozen)]
pub struct TolerantScene(Arc<Scene>);

#[pymethods]
impl TolerantScene {
    #[new]
    fn new(points: Points<f64>) -> PyResult<Self> {
        let (coordinates, dimensions) = points.coordinates()?;
        let mut scene = Scene::new(coordinates, dimensions).map_err(raised)?;
        if let Some(labels) = points.labels()? {
            scene = scene.labelled(labels).map_err(raised)?;
        }
        Ok(Self(scene.into()))
    }

    /// The shifts one after another, and whether the search ran to its end.
    fn find_shifts<'py>(
        &self,
        py: Python<'py>,
        pattern: Points<f64>,
        question: Question,
        settings: Settings,
    ) -> PyResult<(Bound<'py, PyArray1<f64>>, bool)> {
        let (query, sought, scene) =
            (question.query(pattern.weights()?)?, prepared(&pattern)?, self.0.clone());
        let found = settings.run(py, move |options, _| scene.find_shifts(&sought, &query, options))?;
        Ok((found.shifts.concat().into_pyarray(py), found.complete))
    }

    fn spacing(&self, py: Python, settings: Settings) -> PyResult<Option<f64>> {
        let scene = self.0.clone();
        settings.run(py, move |_, _| Ok(scene.spacing()))
    }

    /// The rows as flat columns, whether the search ran to its end, the least missing weight, and the pairs by chance.
    fn find<'py>(
        &self,
        py: Python<'py>,
        pattern: Points<f64>,
        question: Question,
        settings: Settings,
    ) -> PyResult<(Bound<'py, PyDict>, bool, u128, Option<usize>)> {
        let (query, sought) = (question.query(pattern.weights()?)?, prepared(&pattern)?);
        // Telling new rows from repeats takes time, so it is done only for a callback that shows them.
        let (scene, counts_rows) = (self.0.clone(), settings.on_progress.is_some());
        let Answer { placements, complete, least_missing, chance, warnings, .. } =
            settings.run(py, move |options, watch| {
                if !counts_rows {
                    return scene.find(&sought, &query, options);
                }
                scene.find_each(&sought, &query, options, |_| _ = watch.found.fetch_add(1, Ordering::Relaxed))
            })?;
        for warning in warnings {
            let advice = match warning {
                Warning::SharedPartners { .. } => {
                    ". To give each point a partner of its own, pass one_to_one=True"
                }
                _ => "",
            };
            py.import("warnings")?.call_method1("warn", (format!("{warning}{advice}"),))?;
        }
        Ok((columns(py, &placements)?, complete, least_missing, chance))
    }
}

fn prepared(pattern: &Points<f64>) -> PyResult<Pattern> {
    let (coordinates, dimensions) = pattern.coordinates()?;
    let plain = Pattern::new(coordinates, dimensions).map_err(raised)?;
    match pattern.labels()? {
        Some(labels) => plain.labelled(labels).map_err(raised),
        None => Ok(plain),
    }
}

fn columns<'py>(py: Python<'py>, rows: &[Placement]) -> PyResult<Bound<'py, PyDict>> {
    let columns = PyDict::new(py);
    let reals = |name, of: fn(&Placement) -> &[f64]| {
        columns.set_item(name, Vec::from_iter(rows.iter().flat_map(of).copied()).into_pyarray(py))
    };
    let real = |name, of: fn(&Placement) -> f64| {
        columns.set_item(name, Vec::from_iter(rows.iter().map(of)).into_pyarray(py))
    };
    let flag = |name, of: fn(&Placement) -> bool| {
        columns.set_item(name, Vec::from_iter(rows.iter().map(of)).into_pyarray(py))
    };
    reals("shift", |row| &row.shift)?;
    reals("rotation", |row| &row.rotation)?;
    reals("centroid", |row| &row.centroid)?;
    real("scale", |row| row.scale)?;
    real("rms", |row| row.rms)?;
    real("max_residual", |row| row.max_residual)?;
    real("angle", |row| row.angle().map_or(f64::NAN, f64::to_degrees))?;
    flag("mirrored", |row| row.mirrored)?;
    flag("undetermined", |row| row.undetermined)?;
    columns.set_item("missing", integers(py, rows.iter().map(|row| row.missing as i128).collect())?)?;
    let pairs = rows.iter().flat_map(|row| &row.pairs).copied().map(row_number);
    columns.set_item("pairs", Vec::from_iter(pairs).into_pyarray(py))?;
    Ok(columns)
}
