//! The *Baur-Strassen* theorem: all partial derivatives, at a constant multiple of a circuit's size.
//!
//! The pass walks the gates backwards. A gate's *adjoint* is the derivative of the output by that
//! gate's vector, and each gate passes its adjoint on to its operands by the chain rule.

use super::graph::Operation::{Add, Convolve, Correlate, Div, Mul, Sub};
use super::graph::{Gate, Graph};
use super::linear::Linear;
use crate::field::Field;
use crate::runtime::{Error, Result, ensure};

pub(super) fn gradient<F: Field>(circuit: &Graph<F>, with_respect_to: &[usize]) -> Result<Graph<F>> {
    ensure!(circuit.output_lengths() == [1], "a gradient needs a circuit whose only output is one element");
    if let Some(input) = with_respect_to.iter().find(|input| **input >= circuit.inputs.len()) {
        return Err(Error::invalid(format!("the circuit has no input {input}")));
    }
    let mut graph = circuit.clone();
    let zero = graph.push_constant(vec![F::zero()]);
    let mut pass = Pass { graph, adjoints: vec![None; circuit.gates.len()], zero };
    pass.adjoints[circuit.outputs[0]] = Some(pass.graph.push_constant(vec![F::one()]));
    let mut by_input = vec![None; circuit.inputs.len()];
    for (number, gate) in circuit.gates.iter().enumerate().rev() {
        let Some(adjoint) = pass.adjoints[number] else { continue };
        match *gate {
            Gate::Input(input) => by_input[input] = Some(adjoint),
            Gate::Constant(_) => {}
            Gate::Linear { ref map, transposed, operand } => {
                let term = pass.graph.push_linear(map.clone(), !transposed, adjoint);
                pass.add(operand, term);
            }
            Gate::Binary(operation, a, b) => {
                let graph = &mut pass.graph;
                let (for_a, for_b) = match operation {
                    Add | Sub => (adjoint, adjoint),
                    Mul => (graph.push_binary(Mul, adjoint, b), graph.push_binary(Mul, adjoint, a)),
                    Div => {
                        let scaled = graph.push_binary(Div, adjoint, b);
                        (scaled, graph.push_binary(Mul, scaled, number))
                    }
                    Convolve => {
                        (graph.push_binary(Correlate, adjoint, b), graph.push_binary(Correlate, adjoint, a))
                    }
                    Correlate => {
                        (graph.push_binary(Convolve, adjoint, b), graph.push_binary(Correlate, a, adjoint))
                    }
                };
                pass.add(a, for_a);
                if matches!(operation, Sub | Div) { pass.subtract(b, for_b) } else { pass.add(b, for_b) }
            }
        }
    }
    let derivative = |&input: &usize| by_input[input].unwrap_or_else(|| pass.zeros(circuit.inputs[input]));
    let outputs: Vec<_> = with_respect_to.iter().map(derivative).collect();
    Ok(pass.graph.pruned(outputs))
}

pub(super) fn weighted_sum<F: Field>(circuit: &Graph<F>) -> Result<Graph<F>> {
    let mut graph = circuit.clone();
    let mut total = graph.push_constant(vec![F::zero()]);
    for &output in &circuit.outputs {
        let len = circuit.lengths[output];
        let weights = graph.push_input(len);
        let terms = graph.push_binary(Mul, weights, output);
        let sum = graph.push_linear(Linear::Wrap { from: len, to: 1 }, false, terms);
        total = graph.push_binary(Add, total, sum);
    }
    Ok(graph.pruned(vec![total]))
}

struct Pass<F> {
    /// The circuit, and after it the gates of the adjoints.
    graph: Graph<F>,
    /// For each gate of the circuit, the gate with the sum of the terms passed to it so far.
    adjoints: Vec<Option<usize>>,
    /// The gate of the constant 0.
    zero: usize,
}

impl<F: Field> Pass<F> {
    fn add(&mut self, gate: usize, term: usize) {
        self.adjoints[gate] =
            Some(self.adjoints[gate].map_or(term, |sum| self.graph.push_binary(Add, sum, term)));
    }

    fn subtract(&mut self, gate: usize, term: usize) {
        let sum = self.adjoints[gate].unwrap_or_else(|| self.zeros(self.graph.lengths[gate]));
        self.adjoints[gate] = Some(self.graph.push_binary(Sub, sum, term));
    }

    /// A gate of zeros that stores only one.
    fn zeros(&mut self, len: usize) -> usize {
        if len == 1 {
            self.zero
        } else {
            self.graph.push_linear(Linear::Wrap { from: len, to: 1 }, true, self.zero)
        }
    }
}
