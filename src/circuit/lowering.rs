//! From vector gates to scalar gates, by evaluating the circuit on [`Scalar`]s.

use std::sync::Arc;

use num_traits::Zero;

use super::graph::Graph;
use super::linear::{Linear, LinearGate};
use super::tracing::{Scalar, Tape};
use crate::field::Field;
use crate::runtime::Result;

pub(super) fn lower<F: Field>(circuit: &Graph<F>) -> Result<Graph<F>> {
    let traced =
        circuit.embed(constants, |gate| Ok(Arc::new(Matrix::of(&Linear::Custom(Arc::clone(gate)))?)))?;
    let (tape, variables) = Tape::with_inputs(circuit.inputs.iter().sum());
    let mut rest = &variables[..];
    let inputs: Vec<_> = circuit.inputs.iter().filter_map(|&len| rest.split_off(..len)).collect();
    tape.finish(&traced.outputs_at(&inputs)?.concat())
}

fn constants<F: Field>(values: &[F]) -> Vec<Scalar<F>> {
    values.iter().cloned().map(Scalar::constant).collect()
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
