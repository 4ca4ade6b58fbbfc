//! Looking at a circuit's gates, and writing a pass over them.

use std::collections::BTreeMap;

use super::builder::{Builder, Wire};
use super::graph::{Gate, Graph, Operation};
use super::linear::{Linear, NOWHERE};
use crate::field::{Field, Transform};
use crate::runtime::{Error, Result, ensure};

/// What a gate does. Most are named after their method of [`Builder`].
///
/// The kinds from [`Scatter`](Self::Scatter) on are linear maps, which may be [transposed](GateView::is_transposed).
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum GateKind {
    /// One of the circuit's inputs.
    Input,
    /// A fixed vector.
    Constant,
    /// The pointwise sum.
    Add,
    /// The pointwise difference.
    Sub,
    /// The pointwise product.
    Mul,
    /// The pointwise quotient.
    Div,
    /// The product of two polynomials.
    Convolve,
    /// Entry i is Σ a\[i + j\] · b\[j\]. It arises as the derivative of [`Convolve`](Self::Convolve).
    Correlate,
    /// Adds each entry to a position. Its transpose is `gather`.
    Scatter,
    /// Adds entry i to position i modulo a length. Its transpose repeats a vector.
    Wrap,
    /// The entries in reverse order.
    Reverse,
    /// The pointwise product with fixed factors.
    Scale,
    /// A number-theoretic transform.
    Transform,
    /// The product with a fixed polynomial.
    Multiply,
    /// The quotient of power series by a fixed polynomial: the second half of `power_sums`.
    Divide,
    /// The pass up a product tree: the first half of `power_sums`. Its transpose begins `solve_power_sums`.
    Tree,
    /// A [`LinearGate`](super::LinearGate).
    Custom,
}

/// One gate of a [`Graph`]. Gates are numbered from 0 in the order of their evaluation.
#[derive(Debug)]
pub struct GateView<'a, F> {
    gate: &'a Gate<F>,
    len: usize,
}

impl<'a, F: Field> GateView<'a, F> {
    /// What the gate does.
    pub fn kind(&self) -> GateKind {
        match self.gate {
            Gate::Input(_) => GateKind::Input,
            Gate::Constant(_) => GateKind::Constant,
            Gate::Binary(operation, ..) => match operation {
                Operation::Add => GateKind::Add,
                Operation::Sub => GateKind::Sub,
                Operation::Mul => GateKind::Mul,
                Operation::Div => GateKind::Div,
                Operation::Convolve => GateKind::Convolve,
                Operation::Correlate => GateKind::Correlate,
            },
            Gate::Linear { map, .. } => match map {
                Linear::Scatter { .. } => GateKind::Scatter,
                Linear::Wrap { .. } => GateKind::Wrap,
                Linear::Reverse(_) => GateKind::Reverse,
                Linear::Scale(_) => GateKind::Scale,
                Linear::Transform(_) => GateKind::Transform,
                Linear::Multiply(_) => GateKind::Multiply,
                Linear::Divide(_) => GateKind::Divide,
                Linear::Tree(_) => GateKind::Tree,
                Linear::Custom(_) => GateKind::Custom,
            },
        }
    }

    /// The numbers of the earlier gates that it reads: none, one or two.
    pub fn operands(&self) -> Vec<usize> {
        self.gate.operands().collect()
    }

    /// The length of its result.
    pub fn output_len(&self) -> usize {
        self.len
    }

    /// Whether it applies the transpose of its kind's map.
    pub fn is_transposed(&self) -> bool {
        matches!(self.gate, Gate::Linear { transposed: true, .. })
    }

    /// For an input, its number.
    pub fn input(&self) -> Option<usize> {
        if let Gate::Input(number) = self.gate { Some(*number) } else { None }
    }

    /// The entries of a constant, or the factors of a scaling.
    pub fn constants(&self) -> Option<&'a [F]> {
        match self.gate {
            Gate::Constant(values) => Some(values),
            Gate::Linear { map: Linear::Scale(factors), .. } => Some(factors),
            _ => None,
        }
    }

    /// The positions of a scatter or gather. Where there is none, an entry is dropped or zero is read.
    pub fn positions(&self) -> Option<Vec<Option<usize>>> {
        let Gate::Linear { map: Linear::Scatter { positions, .. }, .. } = self.gate else { return None };
        Some(positions.iter().map(|&position| (position != NOWHERE).then_some(position as usize)).collect())
    }

    /// For a transform, which one, before any [transposition](Self::is_transposed).
    pub fn transform(&self) -> Option<Transform> {
        if let Gate::Linear { map: Linear::Transform(transform), .. } = self.gate {
            Some(*transform)
        } else {
            None
        }
    }

    /// Adds the same gate to `builder`, on these `operands`. Its tables are shared, not copied.
    ///
    /// # Errors
    /// [`Error::InvalidInput`] if the operands do not suit it.
    pub fn copy(&self, builder: &mut Builder<F>, operands: &[Wire]) -> Result<Wire> {
        match (self.gate, operands) {
            (Gate::Input(_), []) => Ok(builder.input(self.len)),
            (Gate::Constant(values), []) => Ok(builder.shared_constant(values.clone())),
            (Gate::Binary(operation, ..), &[a, b]) => builder.binary(*operation, a, b),
            (Gate::Linear { map, transposed, .. }, &[wire]) => builder.map(map.clone(), *transposed, wire),
            _ => Err(Error::invalid(format!("{:?} cannot take {} operands", self.kind(), operands.len()))),
        }
    }
}

impl<F: Field> Graph<F> {
    /// The gates, in the order of their evaluation. An input that nothing reads has none.
    pub fn gates(&self) -> impl ExactSizeIterator<Item = GateView<'_, F>> + DoubleEndedIterator {
        self.gates.iter().zip(&self.lengths).map(|(gate, &len)| GateView { gate, len })
    }

    /// The number of the gate of each output.
    pub fn output_gates(&self) -> &[usize] {
        &self.outputs
    }

    /// How many gates there are of each kind. After [`lower`](super::Circuit::lower), each is one operation
    /// in the field.
    pub fn operation_counts(&self) -> BTreeMap<GateKind, usize> {
        let mut counts = BTreeMap::new();
        self.gates().for_each(|gate| *counts.entry(gate.kind()).or_default() += 1);
        counts
    }

    /// A pass: the circuit with the same inputs, in which `replace` builds what stands for each other gate.
    ///
    /// It gets the gate and the new wires of its operands, and can keep the gate by [`GateView::copy`].
    ///
    /// # Errors
    /// Those of `replace`, and [`Error::InvalidInput`] if it returns a wire of another length than the gate's.
    ///
    /// ```
    /// use starshift::circuit::{GateKind, ScalarCircuit};
    /// use starshift::prelude::*;
    ///
    /// let circuit = ScalarCircuit::<Ntt63>::build(2, |x| vec![(&x[0] - &x[1]) * (&x[0] - &x[1])])?;
    /// let mut seen = std::collections::HashMap::new();
    /// // Gates of one kind on the same operands are shared.
    /// let shared = circuit.graph().rewrite(|builder, gate, operands| match gate.kind() {
    ///     GateKind::Add | GateKind::Sub | GateKind::Mul | GateKind::Div => {
    ///         let key = (gate.kind(), operands.to_vec());
    ///         seen.entry(key).or_insert_with(|| gate.copy(builder, operands)).clone()
    ///     }
    ///     _ => gate.copy(builder, operands),
    /// })?;
    /// assert_eq!(circuit.graph().operation_counts()[&GateKind::Sub], 2);
    /// assert_eq!(shared.operation_counts()[&GateKind::Sub], 1);
    /// # Ok::<(), starshift::Error>(())
    /// ```
    pub fn rewrite(
        &self,
        mut replace: impl FnMut(&mut Builder<F>, &GateView<F>, &[Wire]) -> Result<Wire>,
    ) -> Result<Self> {
        let mut builder = Builder::new();
        let inputs: Vec<_> = self.inputs.iter().map(|&len| builder.input(len)).collect();
        let mut wires = Vec::with_capacity(self.gates.len());
        for gate in self.gates() {
            let operands: Vec<_> = gate.gate.operands().map(|operand| wires[operand]).collect();
            let wire = gate
                .input()
                .map_or_else(|| replace(&mut builder, &gate, &operands), |number| Ok(inputs[number]))?;
            let (wanted, given) = (gate.len, builder.len(wire)?);
            ensure!(given == wanted, "a gate of {wanted} entries was replaced by one of {given}");
            wires.push(wire);
        }
        builder.finish(&self.outputs.iter().map(|&gate| wires[gate]).collect::<Vec<_>>())
    }
}
