//! Sparse convolution, sumsets and partial convolution, in time near the size of the sets involved.
//!
//! | Over | All of x * y | Only at wanted indices |
//! |---|---|---|
//! | the integers | [`convolve`], [`convolve_cyclic`], [`sumset`] | [`convolve_at`], [`convolve_cyclic_at`] |
//! | any field, prepared | [`SparseConvolution`] | [`PartialConvolution`] |
//!
//! The circuits underneath are [`VandermondeCircuit`] and [`PeelingCircuit`].

pub(crate) mod circuits;
pub(crate) mod doubling;
pub(crate) mod indices;
mod over_fields;
mod over_integers;
pub(crate) mod partial;
pub(crate) mod product;
mod standalone;
pub(crate) mod sumset;
#[cfg(test)]
mod tests;
pub(crate) mod triple;

pub(crate) use over_fields::field_entries;
pub use over_fields::{PartialConvolution, SparseConvolution};
pub use over_integers::{
    convolve, convolve_at, convolve_at_with_superset, convolve_cyclic, convolve_cyclic_at,
    convolve_cyclic_wide, convolve_cyclic_wide_at, sumset,
};
pub use standalone::{PeelingCircuit, VandermondeCircuit};
