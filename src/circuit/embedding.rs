//! The same circuit over another field.

use std::sync::Arc;

use super::graph::{Gate, Graph};
use super::linear::{Linear, LinearGate};
use crate::field::Field;
use crate::runtime::Result;

/// A user's gate.
pub(super) type Custom<F> = Arc<dyn LinearGate<F>>;

impl<F: Field> Graph<F> {
    /// The circuit over a field `G` that contains `F` and has the same roots of unity. `embed` converts the
    /// constants and tables, and `custom` the users' gates.
    pub(crate) fn embed<G: Field>(
        &self,
        embed: fn(&[F]) -> Vec<G>,
        custom: fn(&Custom<F>) -> Result<Custom<G>>,
    ) -> Result<Graph<G>> {
        let linear = |map: &Linear<F>| {
            Ok(match map {
                Linear::Scatter { positions, to } => {
                    Linear::Scatter { positions: Arc::clone(positions), to: *to }
                }
                &Linear::Wrap { from, to } => Linear::Wrap { from, to },
                Linear::Reverse(len) => Linear::Reverse(*len),
                Linear::Scale(factors) => Linear::Scale(embed(factors).into()),
                Linear::Transform(transform) => Linear::Transform(*transform),
                Linear::Multiply(multiplier) => Linear::Multiply(multiplier.embed(embed).into()),
                Linear::Divide(divider) => Linear::Divide(divider.embed(embed).into()),
                Linear::Tree(tree) => Linear::Tree(tree.embed(embed).into()),
                Linear::Custom(gate) => Linear::Custom(custom(gate)?),
            })
        };
        let gates = self.gates.iter().map(|gate| match *gate {
            Gate::Input(number) => Ok(Gate::Input(number)),
            Gate::Constant(ref values) => Ok(Gate::Constant(embed(values).into())),
            Gate::Binary(operation, a, b) => Ok(Gate::Binary(operation, a, b)),
            Gate::Linear { ref map, transposed, operand } => {
                linear(map).map(|map| Gate::Linear { map, transposed, operand })
            }
        });
        let (lengths, inputs, outputs) = (self.lengths.clone(), self.inputs.clone(), self.outputs.clone());
        Ok(Graph { gates: gates.collect::<Result<_>>()?, lengths, inputs, outputs })
    }
}
