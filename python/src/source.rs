//! From a `starshift._source.Source` to the library's table, and from the points that were read back to arrays.

use numpy::{IntoPyArray, PyArrayMethods, PyReadonlyArray1};
use pyo3::IntoPyObjectExt;
use pyo3::prelude::*;
use pyo3::pybacked::PyBackedBytes;
use pyo3::types::PyDict;
use starshift::job::{Chosen, PointTable, Request, Roles};
use starshift::table::{self, Column, Table, Values};

use crate::run::{Settings, raised};

/// The attributes of a `Source`. It is the file at `path`, the `content` of a file, or else `columns` in memory.
#[derive(FromPyObject)]
struct Header {
    name: String,
    path: Option<std::path::PathBuf>,
    content: Option<PyBackedBytes>,
    reading: Vec<(String, String)>,
    columns: Vec<ColumnHeader>,
}

/// The fields of `starshift._cells.Column`.
#[derive(FromPyObject)]
struct ColumnHeader {
    name: String,
    aliases: Vec<String>,
    unit: String,
    vector: String,
    is_numeric: bool,
    first_cells: Vec<String>,
}

#[derive(FromPyObject)]
enum Cells<'py> {
    Integers(PyReadonlyArray1<'py, i64>),
    Reals(PyReadonlyArray1<'py, f64>),
    Texts(Vec<String>),
}

/// Opens the table, and lets `choose` give its columns their roles. Of a table in memory, only those columns are fetched.
pub fn open(
    source: &Bound<PyAny>,
    request: &Request,
    settings: &Settings,
    choose: impl FnOnce(&Table) -> starshift::Result<Roles>,
) -> PyResult<PointTable> {
    let (header, memory) = (source.extract::<Header>()?, settings.max_memory);
    let table = source.py().detach(|| header.table(memory)).map_err(raised)?;
    let roles = choose(&table).map_err(raised)?;
    let mut input = PointTable::new(request, table, roles).map_err(raised)?;
    if input.table.is_in_memory() {
        let blocks = source.call_method1("cells", (input.numeric_columns(), input.compared_columns()))?;
        for (start, stop, cells) in blocks.extract::<Vec<(usize, usize, Cells)>>()? {
            let values = match cells {
                Cells::Integers(array) => Values::Integers(array.to_vec()?),
                Cells::Reals(array) => Values::Reals(array.to_vec()?),
                Cells::Texts(texts) => Values::Texts(texts),
            };
            input.table.load(start..stop, values).map_err(raised)?;
        }
    }
    Ok(input)
}

impl Header {
    fn table(self, max_memory: u64) -> starshift::Result<Table> {
        let settings = table::Settings::new().counting_from_zero().max_memory(max_memory);
        let settings =
            self.reading.iter().try_fold(settings, |settings, (name, value)| settings.set(name, value))?;
        let column = |ColumnHeader { name, aliases, unit, vector, is_numeric, first_cells }| Column {
            aliases,
            unit,
            vector,
            ..Column::starting_with(name, is_numeric, &first_cells)
        };
        match (self.content, self.path) {
            (Some(content), _) => Table::from_bytes(&self.name, &*content, settings),
            (_, Some(path)) => Table::open(path, settings),
            _ => Ok(Table::in_memory(&self.name, self.columns.into_iter().map(column).collect(), settings)),
        }
    }
}

/// The arguments of `starshift._points.Points.of`.
pub fn points<'py>(py: Python<'py>, input: &PointTable, points: Chosen) -> PyResult<Bound<'py, PyDict>> {
    let fields = PyDict::new(py);
    let rows =
        || Vec::from_iter(input.data_rows(&points).into_iter().map(|row| row as i64 - 1)).into_pyarray(py);
    fields.set_item("rows", input.may_lack_rows(&points).then(rows))?;
    fields.set_item("count", input.table.row_count())?;
    fields.set_item("labels", Vec::from_iter(input.label_texts(&points)))?;
    fields.set_item("axes", input.roles.axes())?;
    fields.set_item("steps", Vec::from_iter(input.steps.iter().map(|step| step.ratio())))?;
    let coordinates = match points.reals.is_empty() {
        true => points.integers.into_pyarray(py).into_py_any(py)?,
        false => points.reals.into_pyarray(py).into_py_any(py)?,
    };
    fields.set_item("coordinates", coordinates)?;
    Ok(fields)
}
