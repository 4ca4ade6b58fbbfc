//! The transpose of a linear circuit, as a case of the Baur-Strassen theorem.
//!
//! If the circuit maps x to Ax, then its weighted sum is ⟨w, Ax⟩, whose gradient by x is Aᵀw.

use super::baur_strassen::{gradient, weighted_sum};
use super::graph::{Gate, Graph, Operation};
use crate::field::Field;
use crate::runtime::{Result, check_allocation, ensure};

pub(super) fn transpose<F: Field>(circuit: &Graph<F>) -> Result<Graph<F>> {
    check_linear(circuit)?;
    let inputs = circuit.inputs.len();
    let mut transposed = gradient(&weighted_sum(circuit)?, &Vec::from_iter(0..inputs))?;
    // The gradient reads only the weights, which become the inputs.
    transposed.inputs.drain(..inputs);
    for gate in &mut transposed.gates {
        if let Gate::Input(number) = gate {
            *number -= inputs;
        }
    }
    Ok(transposed)
}

/// Refuses a circuit whose gates do not make it linear in all its inputs together.
fn check_linear<F: Field>(circuit: &Graph<F>) -> Result<()> {
    // For each gate, whether it depends on an input.
    let (mut varies, mut adds_constant) = (Vec::<bool>::with_capacity(circuit.gates.len()), false);
    for (number, gate) in circuit.gates.iter().enumerate() {
        match *gate {
            Gate::Binary(Operation::Add | Operation::Sub, a, b) => adds_constant |= varies[a] != varies[b],
            Gate::Binary(Operation::Div, _, divisor) => {
                ensure!(
                    !varies[divisor],
                    "the circuit is not linear: gate {number} divides by a value that depends on the inputs"
                );
            }
            Gate::Binary(_, a, b) => {
                ensure!(
                    !(varies[a] && varies[b]),
                    "the circuit is not linear: gate {number} multiplies two values that depend on the inputs"
                );
            }
            _ => {}
        }
        varies.push(matches!(gate, Gate::Input(_)) || gate.operands().any(|operand| varies[operand]));
    }
    if adds_constant || circuit.outputs.iter().any(|&gate| !varies[gate]) {
        let zeros = circuit
            .inputs
            .iter()
            .map(|&len| check_allocation::<F>(len).map(|()| vec![F::zero(); len].into()));
        for (number, output) in circuit.run(zeros.collect::<Result<_>>()?, &|_| Ok(()))?.iter().enumerate() {
            ensure!(
                output.iter().all(F::is_zero),
                "the circuit is not linear: output {number} is not zero where the inputs are"
            );
        }
    }
    Ok(())
}
