//! From vector gates to scalar gates, by evaluating the circuit on [`Scalar`]s.

use std::sync::Arc;

use num_traits::Zero;

use super::embedding::Map;
use super::graph::Graph;
use super::linear::{Linear, LinearGate};
use super::tracing::{Scalar, Tape};
use crate::field::Field;
use crate::runtime::{Result, check_allocation};

pub(super) fn lower<F: Field>(circuit: &Graph<F>) -> Result<Graph<F>> {
    let traced = circuit.embed(constants, as_matrix)?;
    let (tape, variables) = Tape::with_inputs(circuit.inputs.iter().copied().fold(0, usize::saturating_add))?;
    let mut rest = &variables[..];
    let inputs: Vec<_> = circuit.inputs.iter().filter_map(|&len| rest.split_off(..len)).collect();
    tape.finish_with_divisions(&traced.outputs_at(&inputs)?.concat())
}

fn constants<F: Field>(values: &[F]) -> Vec<Scalar<F>> {
    values.iter().cloned().map(Scalar::constant).collect()
}

/// A user's gate, which runs only over `F`, as the product with its matrix.
fn as_matrix<F: Field>(gate: Arc<dyn LinearGate<F>>) -> Result<Map<Scalar<F>>> {
    let map = Linear::Custom(gate);
    let (width, height) = map.shape(false);
    check_allocation::<Scalar<F>>(width.saturating_mul(height.max(1)))?;
    let column = |number| {
        let mut unit = vec![F::zero(); width];
        unit[number] = F::one();
        Ok(constants(&map.apply(false, unit.into())?))
    };
    let columns: Vec<_> = (0..width).map(column).collect::<Result<_>>()?;
    Ok(Box::new(move |transposed, input| match transposed {
        false => (0..height).map(|row| dot(columns.iter().map(|column| &column[row]), input)).collect(),
        true => columns.iter().map(|column| dot(column.iter(), input)).collect(),
    }))
}

fn dot<'a, F: Field>(entries: impl Iterator<Item = &'a Scalar<F>>, vector: &[Scalar<F>]) -> Scalar<F> {
    entries.zip(vector).fold(Scalar::zero(), |sum, (a, b)| sum + a * b)
}
