//! Sparse convolution, sumsets, 3SUM and wildcards.

use pyo3::prelude::*;
use starshift::{BigInt, convolution};

use crate::run::Settings;

type Vector = Vec<(i128, BigInt)>;
type Counts = Vec<(i128, u64)>;
/// Positions with the numbers of their symbols, and the length.
type Text = (Vec<(u64, u64)>, u64);

#[pyfunction]
pub fn convolve(
    py: Python,
    x: Vector,
    y: Vector,
    modulus: Option<u128>,
    settings: Settings,
) -> PyResult<Vector> {
    settings.run(py, move |options, _| match modulus {
        Some(modulus) => convolution::convolve_cyclic_wide(&x, &y, modulus, options),
        None => convolution::convolve(&x, &y, options),
    })
}

#[pyfunction]
pub fn convolve_at(
    py: Python,
    x: Vector,
    y: Vector,
    wanted: Vec<i128>,
    modulus: Option<u128>,
    settings: Settings,
) -> PyResult<Vec<BigInt>> {
    settings.run(py, move |options, _| match modulus {
        Some(modulus) => convolution::convolve_cyclic_wide_at(&x, &y, &wanted, modulus, options),
        None => convolution::convolve_at(&x, &y, &wanted, options),
    })
}

#[pyfunction]
pub fn sumset(py: Python, a: Vec<i128>, b: Vec<i128>, settings: Settings) -> PyResult<Counts> {
    settings.run(py, move |options, _| convolution::sumset(&a, &b, options))
}

#[pyfunction]
pub fn three_sum(
    py: Python,
    a: Vec<i128>,
    b: Vec<i128>,
    c: Vec<i128>,
    settings: Settings,
) -> PyResult<[Counts; 3]> {
    settings.run(py, move |options, _| starshift::three_sum::count(&a, &b, &c, options))
}

/// The start and the end of each run of matches.
#[pyfunction]
pub fn wildcard(
    py: Python,
    pattern: Text,
    text: Text,
    text_wildcards: bool,
    settings: Settings,
) -> PyResult<Vec<(u64, u64)>> {
    let find = if text_wildcards {
        starshift::wildcard::find_with_text_wildcards
    } else {
        starshift::wildcard::find
    };
    let runs = settings.run(py, move |options, _| find(&pattern.0, pattern.1, &text.0, text.1, options))?;
    Ok(runs.into_iter().map(|run| (run.start, run.end)).collect())
}
