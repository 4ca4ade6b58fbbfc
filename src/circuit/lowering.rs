//! From vector gates to scalar gates, by running the very same algorithms on [`Scalar`]s.

use std::sync::Arc;

use num_traits::Zero;

use super::graph::{Gate, Graph};
use super::linear::{Linear, LinearGate};
use super::scalar::ScalarCircuit;
use super::tracing::{Scalar, Tape};
use crate::error::Result;
use crate::field::Field;
use crate::poly::ProductTree;

pub(super) fn lower<F: Field>(circuit: &Graph<F>) -> Result<ScalarCircuit<F>> {
    let traced = Graph {
        gates: circuit.gates.iter().map(embed).collect::<Result<_>>()?,
        lengths: circuit.lengths.clone(),
        inputs: circuit.inputs.clone(),
        outputs: circuit.outputs.clone(),
    };
    let (tape, variables) = Tape::with_inputs(circuit.inputs.iter().sum());
    let mut rest: &[Scalar<F>] = &variables;
    let inputs: Vec<_> = circuit.inputs.iter().filter_map(|&len| rest.split_off(..len)).collect();
    tape.finish(&traced.run(&inputs, &|_| Ok(()))?.concat()).map(ScalarCircuit)
}

fn constants<F: Field>(values: &[F]) -> Vec<Scalar<F>> {
    values.iter().cloned().map(Scalar::constant).collect()
}

/// The same gate over scalars.
fn embed<F: Field>(gate: &Gate<F>) -> Result<Gate<Scalar<F>>> {
    let (map, transposed, operand) = match *gate {
        Gate::Input(number) => return Ok(Gate::Input(number)),
        Gate::Constant(ref values) => return Ok(Gate::Constant(constants(values).into())),
        Gate::Binary(operation, a, b) => return Ok(Gate::Binary(operation, a, b)),
        Gate::Linear { ref map, transposed, operand } => (map, transposed, operand),
    };
    let map = match map {
        Linear::Scatter { positions, to } => Linear::Scatter { positions: Arc::clone(positions), to: *to },
        Linear::Wrap { from, to } => Linear::Wrap { from: *from, to: *to },
        Linear::Reverse(len) => Linear::Reverse(*len),
        Linear::Scale(factors) => Linear::Scale(constants(factors).into()),
        Linear::Transform(transform) => Linear::Transform(*transform),
        Linear::Multiply(multiplier) => Linear::Multiply(Arc::new(multiplier.embed(constants))),
        Linear::Divide(divider) => Linear::Divide(Arc::new(divider.embed(constants))),
        Linear::Tree(tree) => Linear::Tree(Arc::new(ProductTree::new(&constants(&tree.nodes())))),
        Linear::Custom(_) => Linear::Custom(Arc::new(Matrix::of(map)?)),
    };
    Ok(Gate::Linear { map, transposed, operand })
}

/// A user's gate, which runs only over `F`, as its entries.
#[derive(Debug)]
struct Matrix<F: Field> {
    columns: Vec<Vec<Scalar<F>>>,
    rows: usize,
}

impl<F: Field> Matrix<F> {
    fn of(map: &Linear<F>) -> Result<Self> {
        let (width, rows) = map.shape(false);
        let column = |number| {
            let mut unit = vec![F::zero(); width];
            unit[number] = F::one();
            Ok(constants(&map.apply(false, unit.into())?))
        };
        Ok(Self { columns: (0..width).map(column).collect::<Result<_>>()?, rows })
    }
}

impl<F: Field> LinearGate<Scalar<F>> for Matrix<F> {
    fn input_len(&self) -> usize {
        self.columns.len()
    }

    fn output_len(&self) -> usize {
        self.rows
    }

    fn apply(&self, input: &[Scalar<F>]) -> Vec<Scalar<F>> {
        (0..self.rows).map(|row| dot(self.columns.iter().map(|column| &column[row]), input)).collect()
    }

    fn apply_transposed(&self, input: &[Scalar<F>]) -> Vec<Scalar<F>> {
        self.columns.iter().map(|column| dot(column.iter(), input)).collect()
    }
}

fn dot<'a, F: Field>(entries: impl Iterator<Item = &'a Scalar<F>>, vector: &[Scalar<F>]) -> Scalar<F> {
    entries.zip(vector).fold(Scalar::zero(), |sum, (a, b)| sum + a * b)
}
