//! The gnomonic projection. Positions are rows of RA and Dec, in degrees.

use numpy::{IntoPyArray, PyArray1, PyReadonlyArray2};
use pyo3::prelude::*;
use starshift::Result;
use starshift::sky::TangentPlane;

use crate::run::raised;

type Reals<'py> = Bound<'py, PyArray1<f64>>;

#[pyfunction]
pub fn mean_direction(py: Python, positions: PyReadonlyArray2<f64>) -> PyResult<(f64, f64)> {
    let positions = positions.as_slice()?.as_chunks().0;
    Ok(py.detach(|| TangentPlane::around(positions)).map_err(raised)?.centre().into())
}

/// The angles from the centre, in degrees.
#[pyfunction]
pub fn separations<'py>(positions: PyReadonlyArray2<'py, f64>, centre: [f64; 2]) -> PyResult<Reals<'py>> {
    on_plane(&positions, centre, |plane, position| plane.separation(position).map(|angle| [angle]))
}

/// East and north in turns, in arcseconds.
#[pyfunction]
pub fn project<'py>(positions: PyReadonlyArray2<'py, f64>, centre: [f64; 2]) -> PyResult<Reals<'py>> {
    on_plane(&positions, centre, TangentPlane::project)
}

fn on_plane<'py, const N: usize>(
    positions: &PyReadonlyArray2<'py, f64>,
    centre: [f64; 2],
    convert: fn(&TangentPlane, [f64; 2]) -> Result<[f64; N]>,
) -> PyResult<Reals<'py>> {
    let (py, rows, plane) =
        (positions.py(), positions.as_slice()?.as_chunks().0, TangentPlane::new(centre).map_err(raised)?);
    let values =
        py.detach(|| rows.iter().map(|position| convert(&plane, *position)).collect::<Result<Vec<_>>>());
    Ok(values.map_err(raised)?.into_flattened().into_pyarray(py))
}
