//! `starshift._core`: the calls into the library. The Python package converts their input and presents their results.

mod algebra;
mod arrays;
mod exact;
mod polynomials;
mod run;
mod sky;
mod sparse;
mod tolerant;

#[pyo3::pymodule]
mod _core {
    #[pymodule_export]
    use crate::algebra::{convolve, convolve_at, sumset, three_sum, wildcard};
    #[pymodule_export]
    use crate::exact::{ExactScene, exact_pairs};
    #[pymodule_export]
    use crate::polynomials::{integer_product, polynomial};
    #[pymodule_export]
    use crate::sky::{mean_direction, project, separations};
    #[pymodule_export]
    use crate::sparse::Sparse;
    #[pymodule_export]
    use crate::tolerant::TolerantScene;

    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");
}
