//! Circuits for z = x * y, each written once for any field. They are built from indices alone.

mod all_pairs;
mod bilinear;
mod cyclic;
mod cyclic_vandermonde;
mod exponents;
mod fixed_cyclic;
mod peeling;
mod sparse;
mod vandermonde;

pub(crate) use cyclic::{Cyclic, Folding};
pub(crate) use cyclic_vandermonde::{CyclicVandermonde, TreeCache};
pub(crate) use exponents::Exponents;
pub(crate) use fixed_cyclic::FixedCyclic;
pub(crate) use peeling::PASS_RATIO;
pub(crate) use sparse::SparseCircuit;
