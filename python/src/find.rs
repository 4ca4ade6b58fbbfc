//! Searching: a request from keywords, a scene that has been read, and the rows as columns.

use std::sync::Arc;
use std::sync::atomic::Ordering;

use numpy::{IntoPyArray, PyReadonlyArray2};
use pyo3::prelude::*;
use pyo3::types::{IntoPyDict, PyDict};
use starshift::geometry::{self, Map, Model, Placement};
use starshift::job::{self, Found, Note, NoteKind, PatternInput, PreparedScene, Roles, advice};

use crate::arrays::{integers, row_number};
use crate::keywords::respelled;
use crate::run::{Settings, raised};
use crate::{exact, source};

#[pyclass(frozen)]
pub struct Request(Arc<job::Request>);

#[pymethods]
impl Request {
    /// From options by the command's names, each with the parts of its value.
    #[new]
    fn new(options: Vec<(String, Vec<String>)>) -> PyResult<Self> {
        let set = |request: job::Request, (name, parts): &(String, Vec<String>)| {
            request.set_parts(name, &Vec::from_iter(parts.iter().map(String::as_str)))
        };
        let mut request = options.iter().try_fold(job::Request::new(), set).map_err(raised)?;
        request.check().map_err(raised)?;
        request.is_quiet = true;
        Ok(Self(request.into()))
    }
}

/// The points of a part of a scene, without an index.
#[pyfunction]
pub fn read_points<'py>(
    source: &Bound<'py, PyAny>,
    request: &Request,
    settings: Settings,
) -> PyResult<Bound<'py, PyDict>> {
    let (py, request) = (source.py(), &*request.0);
    let mut input =
        source::open(source, request, &settings, |table| Roles::of_leading_scene(request, table))?;
    let points = settings.step(py, |options| input.read(request, options))?;
    source::points(py, &input, points)
}

#[pyclass(frozen)]
pub struct Scene(Arc<PreparedScene>);

#[pymethods]
impl Scene {
    /// The scene as `request` will match it, its points, and the warnings about it.
    #[staticmethod]
    fn read<'py>(
        source: &Bound<'py, PyAny>,
        request: &Request,
        settings: Settings,
    ) -> PyResult<(Self, Bound<'py, PyDict>, Vec<String>)> {
        let (py, request) = (source.py(), request.0.clone());
        let input =
            source::open(source, &request, &settings, |table| Roles::of_leading_scene(&request, table))?;
        let mut scene = settings.run(py, move |options, _| PreparedScene::read(&request, input, options))?;
        let points = source::points(py, &scene.input, std::mem::take(&mut scene.points))?;
        let warnings = warnings(&scene.notes);
        Ok((Self(scene.into()), points, warnings))
    }

    fn centre(&self) -> Option<(f64, f64)> {
        self.0.centre().map(Into::into)
    }

    fn spacing(&self, py: Python, settings: Settings) -> PyResult<Option<f64>> {
        let scene = self.0.clone();
        settings.run(py, move |_, _| Ok(scene.spacing()))
    }

    /// Reads a pattern and searches for it. In exact matching, the scene's `integers` serve to suggest a tolerance if the
    /// pattern has fractions.
    fn find<'py>(
        &self,
        source: &Bound<'py, PyAny>,
        request: &Request,
        limit: u64,
        integers: Option<PyReadonlyArray2<i64>>,
        settings: Settings,
    ) -> PyResult<Bound<'py, PyDict>> {
        let (py, request, scene, theirs) = (source.py(), &request.0, &self.0, &self.0.input);
        let choose = |table: &_| Roles::of_following_pattern(request, table, &theirs.table, &theirs.roles);
        let input = source::open(source, request, &settings, choose)?;
        let integers = integers.as_ref().map(PyReadonlyArray2::as_slice).transpose()?;
        let spacing = || {
            let reals = Vec::from_iter(integers?.iter().map(|value| *value as f64));
            geometry::Scene::new(&reals, theirs.roles.axes().len()).ok()?.spacing()
        };
        let input = settings.step(py, |options| PatternInput::read(request, input, options, spacing))?;
        let pattern = py.detach(|| input.prepared_for(request, scene)).map_err(raised)?;

        let (answer, mut notes) = (PyDict::new(py), [&input.notes[..], &pattern.notes].concat());
        answer.set_item("pattern", source::points(py, &input.input, pattern.points.clone())?)?;
        answer.set_item("centre", scene.centre().or(pattern.centre).map(<(f64, f64)>::from))?;
        let search = (request.clone(), pattern.clone(), scene.clone());
        let (columns, is_complete, is_empty) = if request.has("tolerance") {
            let ((request, pattern, scene), is_shown, fit) =
                (search, settings.on_progress.is_some(), request.fit);
            let found = settings.run(py, move |options, watch| {
                let mut count = |_: &Placement| _ = watch.found.fetch_add(1, Ordering::Relaxed);
                let found = pattern.search(&request, &scene, options, is_shown.then_some(&mut count))?;
                Ok((advice::on_rows(&request, &scene.input.table.name, &found, None), found))
            })?;
            notes.extend(found.0);
            (tolerant_columns(&found.1, fit, &answer)?, found.1.is_complete(), found.1.is_empty())
        } else {
            exact::find(py, search, limit, &settings)?
        };
        let guesses = [&input.input, theirs].map(|input| input.roles.guess(request, &input.table));
        if is_empty && is_complete {
            notes.extend(advice::ruled_out(request, &input, &pattern, scene));
            notes.extend(advice::after_no_match(request, &Vec::from_iter(guesses.into_iter().flatten())));
        }
        answer.set_item("columns", columns)?;
        answer.set_item("complete", is_complete)?;
        answer.set_item("warnings", warnings(&notes))?;
        answer.set_item("advice", texts(&notes, &[NoteKind::Advice]))?;
        Ok(answer)
    }
}

fn warnings(notes: &[Note]) -> Vec<String> {
    texts(notes, &[NoteKind::Warning, NoteKind::Skipped])
}

fn texts(notes: &[Note], kinds: &[NoteKind]) -> Vec<String> {
    notes.iter().filter(|note| kinds.contains(&note.kind)).map(|note| respelled(&note.text)).collect()
}

/// The rows as flat columns. What is known of the whole goes into `answer`.
fn tolerant_columns<'py>(
    found: &Found,
    fit: Option<Model>,
    answer: &Bound<'py, PyDict>,
) -> PyResult<Bound<'py, PyDict>> {
    let py = answer.py();
    match found {
        Found::Placements(found) => {
            answer.set_item("least_missing", found.least_missing)?;
            answer.set_item("chance", found.chance)?;
            columns(py, &found.placements, fit)
        }
        Found::Shifts(found) => [("shift", found.shifts.concat().into_pyarray(py))].into_py_dict(py),
        _ => Ok(PyDict::new(py)),
    }
}

fn columns<'py>(py: Python<'py>, rows: &[Placement], fit: Option<Model>) -> PyResult<Bound<'py, PyDict>> {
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
    let of_map = |name, of: fn(&Map) -> Vec<f64>| {
        columns.set_item(
            name,
            Vec::from_iter(rows.iter().flat_map(|row| &row.map).flat_map(of)).into_pyarray(py),
        )
    };
    match fit {
        Some(Model::Affine | Model::Projective) => of_map("matrix", |map| map.matrix().unwrap_or_default())?,
        Some(Model::Polynomial(_)) => {
            of_map("origin", |map| map.origin.clone())?;
            of_map("unit", |map| map.unit.clone())?;
            of_map("coefficients", |map| map.coefficients.clone())?;
        }
        _ => {}
    }
    Ok(columns)
}
