//! Sparse convolution, sumsets and partial convolution, in time near the size of the sets involved.
//!
//! | Over | All of x * y | Only at wanted indices |
//! |---|---|---|
//! | the integers | [`convolve`], [`convolve_cyclic`], [`sumset`] | [`convolve_at`], [`convolve_cyclic_at`] |
//! | any field, prepared | [`SparseConvolution`] | [`PartialConvolution`] |
//!
//! The circuits underneath are [`VandermondeCircuit`] and [`PeelingCircuit`].

pub(crate) mod blueprint;
mod circuits;
pub(crate) mod driver;
mod exponents;
pub(crate) mod family;
pub(crate) mod integers;
pub(crate) mod key;
pub(crate) mod lifting;
pub(crate) mod moduli;
pub(crate) mod options;
mod over_fields;
mod over_integers;
pub(crate) mod partial;
mod peeling;
pub(crate) mod radix;
pub(crate) mod run;
pub(crate) mod sorted;
pub(crate) mod sumset;
pub(crate) mod support;
pub(crate) mod sweep;
#[cfg(test)]
mod tests;
pub(crate) mod triple;
pub(crate) mod tuning;
mod vandermonde;
pub(crate) mod wrapped;

pub use circuits::{PeelingCircuit, VandermondeCircuit};
pub use over_fields::{PartialConvolution, SparseConvolution};
pub use over_integers::{
    convolve, convolve_at, convolve_at_with_superset, convolve_cyclic, convolve_cyclic_at, sumset,
};
