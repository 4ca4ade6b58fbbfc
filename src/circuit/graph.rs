//! The data of a circuit: gates in the order of their evaluation.

use std::sync::Arc;

use super::linear::Linear;
use crate::field::Field;
use crate::runtime::{Error, Result};

/// An operation on two vectors.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Operation {
    Add,
    Sub,
    Mul,
    Div,
    /// The product of two polynomials.
    Convolve,
    /// `out[i] = Σ a[i + j] * b[j]`, wherever `b` fits inside `a`.
    Correlate,
}

/// Operands are the numbers of earlier gates.
#[derive(Clone, Debug)]
pub(super) enum Gate<F> {
    Input(usize),
    Constant(Arc<Vec<F>>),
    Binary(Operation, usize, usize),
    Linear { map: Linear<F>, transposed: bool, operand: usize },
}

impl<F> Gate<F> {
    pub(super) fn operands(&self) -> impl Iterator<Item = usize> + use<F> {
        let operands = match *self {
            Self::Input(_) | Self::Constant(_) => [None, None],
            Self::Binary(_, a, b) => [Some(a), Some(b)],
            Self::Linear { operand, .. } => [Some(operand), None],
        };
        operands.into_iter().flatten()
    }
}

/// A circuit of vector gates, as a [`Builder`](super::Builder) or the Baur-Strassen pass makes it.
///
/// Cloning is cheap: the tables inside gates are shared. [`Builder`](super::Builder) shows how one is made.
#[derive(Clone, Debug)]
pub struct Graph<F> {
    pub(super) gates: Vec<Gate<F>>,
    /// The length of each gate's vector.
    pub(super) lengths: Vec<usize>,
    /// The length of each input.
    pub(super) inputs: Vec<usize>,
    pub(super) outputs: Vec<usize>,
}

impl<F: Field> Graph<F> {
    /// The length of each input.
    pub fn input_lengths(&self) -> Vec<usize> {
        self.inputs.clone()
    }

    /// The length of each output.
    pub fn output_lengths(&self) -> Vec<usize> {
        self.outputs.iter().map(|&gate| self.lengths[gate]).collect()
    }

    /// The number of gates plus the number of edges, whatever the lengths of the vectors.
    pub fn size(&self) -> usize {
        self.gates.iter().map(|gate| 1 + gate.operands().count()).sum()
    }

    /// The circuit that has only the chosen outputs, and only the gates that they need.
    ///
    /// # Errors
    /// [`Error::InvalidInput`] if there is no such output.
    pub fn select_outputs(&self, outputs: &[usize]) -> Result<Self> {
        let absent = |output| Error::invalid(format!("the circuit has no output {output}"));
        let chosen = |&output: &usize| self.outputs.get(output).copied().ok_or_else(|| absent(output));
        Ok(self.clone().pruned(outputs.iter().map(chosen).collect::<Result<Vec<usize>>>()?))
    }

    pub(super) fn empty() -> Self {
        Self { gates: Vec::new(), lengths: Vec::new(), inputs: Vec::new(), outputs: Vec::new() }
    }

    pub(super) fn push(&mut self, gate: Gate<F>, len: usize) -> usize {
        self.gates.push(gate);
        self.lengths.push(len);
        self.gates.len() - 1
    }

    pub(super) fn push_input(&mut self, len: usize) -> usize {
        self.inputs.push(len);
        self.push(Gate::Input(self.inputs.len() - 1), len)
    }

    pub(super) fn push_constant(&mut self, values: Vec<F>) -> usize {
        let len = values.len();
        self.push(Gate::Constant(values.into()), len)
    }

    /// The operands' lengths must suit the operation.
    pub(super) fn push_binary(&mut self, operation: Operation, a: usize, b: usize) -> usize {
        let len = match operation {
            Operation::Convolve => self.lengths[a] + self.lengths[b] - 1,
            Operation::Correlate => self.lengths[a] - self.lengths[b] + 1,
            _ => self.lengths[a],
        };
        self.push(Gate::Binary(operation, a, b), len)
    }

    /// The operand's length must suit the map.
    pub(super) fn push_linear(&mut self, map: Linear<F>, transposed: bool, operand: usize) -> usize {
        let (_, len) = map.shape(transposed);
        self.push(Gate::Linear { map, transposed, operand }, len)
    }

    /// Makes `outputs` the outputs, and drops every gate that they do not need.
    pub(super) fn pruned(self, outputs: Vec<usize>) -> Self {
        let mut needed = vec![false; self.gates.len()];
        outputs.iter().for_each(|&gate| needed[gate] = true);
        for (number, gate) in self.gates.iter().enumerate().rev() {
            if needed[number] {
                gate.operands().for_each(|operand| needed[operand] = true);
            }
        }
        let mut kept = Self { inputs: self.inputs, ..Self::empty() };
        let mut renumbered = vec![0; needed.len()];
        for (number, mut gate) in self.gates.into_iter().enumerate().filter(|(number, _)| needed[*number]) {
            match &mut gate {
                Gate::Input(_) | Gate::Constant(_) => {}
                Gate::Binary(_, a, b) => (*a, *b) = (renumbered[*a], renumbered[*b]),
                Gate::Linear { operand, .. } => *operand = renumbered[*operand],
            }
            renumbered[number] = kept.push(gate, self.lengths[number]);
        }
        kept.outputs = outputs.into_iter().map(|gate| renumbered[gate]).collect();
        kept
    }
}
