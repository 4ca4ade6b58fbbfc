//! Arithmetic circuits, and the Baur-Strassen theorem as a pass from circuit to circuit.
//!
//! A [`Graph`] has gates that act on whole vectors, and is made with a [`Builder`]. The paper's
//! circuits of single `+`, `-`, `×` and `÷` gates are the case where every vector has length one:
//! [`ScalarCircuit`], written with the operators of [`Scalar`]. Any circuit lowers to one of those.

mod baur_strassen;
mod builder;
mod embedding;
mod evaluation;
mod graph;
mod graphviz;
mod inspection;
mod linear;
mod lowering;
pub(crate) mod norms;
mod scalar;
#[cfg(test)]
mod tests;
mod tracing;
mod traits;
mod transposition;

pub(crate) use builder::PowerSums;
pub use builder::{Builder, Wire};
pub(crate) use embedding::Map;
pub use graph::Graph;
pub use inspection::{GateKind, GateView};
pub use linear::LinearGate;
pub(crate) use linear::{NOWHERE, gather, scatter};
pub use scalar::ScalarCircuit;
pub use tracing::Scalar;
pub use traits::{Circuit, Differentiable};
