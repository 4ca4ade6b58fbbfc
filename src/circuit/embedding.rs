//! The same circuit over another field.

use std::sync::Arc;

use super::graph::{Gate, Graph};
use super::linear::{Linear, LinearGate};
use crate::field::Field;
use crate::runtime::Result;

/// Applies a linear map, or with `true` its transpose.
pub(crate) type Map<F> = Box<dyn Fn(bool, &[F]) -> Vec<F> + Send + Sync>;

/// Turns a user's gate over `F` into the same map over `G`.
type EmbedGate<F, G> = fn(Arc<dyn LinearGate<F>>) -> Result<Map<G>>;

impl<F: Field> Graph<F> {
    /// The circuit over a field `G` that contains `F` and has the same roots of unity. `embed` converts the
    /// constants and tables, and `custom` the users' gates.
    pub(crate) fn embed<G: Field>(
        &self,
        embed: fn(&[F]) -> Vec<G>,
        custom: EmbedGate<F, G>,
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
                Linear::Custom(gate) => {
                    Linear::Custom(Arc::new(Embedded(Arc::clone(gate), custom(Arc::clone(gate))?)))
                }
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

/// A user's gate, and its map over another field.
struct Embedded<F, G>(Arc<dyn LinearGate<F>>, Map<G>);

impl<F, G> LinearGate<G> for Embedded<F, G> {
    fn input_len(&self) -> usize {
        self.0.input_len()
    }

    fn output_len(&self) -> usize {
        self.0.output_len()
    }

    fn apply(&self, input: &[G]) -> Vec<G> {
        self.1(false, input)
    }

    fn apply_transposed(&self, input: &[G]) -> Vec<G> {
        self.1(true, input)
    }
}

impl<F, G> std::fmt::Debug for Embedded<F, G> {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        self.0.fmt(formatter)
    }
}
