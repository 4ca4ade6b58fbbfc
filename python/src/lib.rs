//! `starshift._core`: the calls into the library. The Python package converts their input and presents their results.

mod algebra;
mod arrays;
mod exact;
mod find;
mod keywords;
mod polynomials;
mod run;
mod source;
mod sparse;

#[pyo3::pymodule]
mod _core {
    #[pymodule_export]
    use crate::algebra::{convolve, convolve_at, sumset, three_sum, wildcard};
    #[pymodule_export]
    use crate::exact::exact_pairs;
    #[pymodule_export]
    use crate::find::{Request, Scene, read_points};
    #[pymodule_export]
    use crate::polynomials::{integer_product, polynomial};
    #[pymodule_export]
    use crate::run::{memory_allowance, wait_for_abandoned_work};
    #[pymodule_export]
    use crate::sparse::Sparse;

    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");
}
