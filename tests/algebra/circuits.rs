//! Inspecting and rewriting circuits, and properties of random ones across fields.

use std::collections::BTreeMap;

use proptest::collection::vec;
use proptest::prelude::*;
use starshift::circuit::{GateKind, Graph, ScalarCircuit};
use starshift::convolution::PartialConvolution;
use starshift::field::{Binary64, SmallPrime};
use starshift::laws::{Verdict, circuits, elements, polynomials, sparse_vectors};
use starshift::prelude::*;
use starshift::{Error, across_fields};

/// An evaluator for lowered circuits, as a user could write it from the views of the gates.
fn interpret<F: Arithmetic>(graph: &Graph<F>, point: &[F]) -> Vec<F> {
    let mut values: Vec<F> = Vec::new();
    for gate in graph.gates() {
        let operand = |number: usize| values[gate.operands()[number]].clone();
        values.push(match gate.kind() {
            GateKind::Input => point[gate.input().unwrap()].clone(),
            GateKind::Constant => gate.constants().unwrap()[0].clone(),
            GateKind::Add => operand(0) + operand(1),
            GateKind::Sub => operand(0) - operand(1),
            GateKind::Mul => operand(0) * operand(1),
            GateKind::Div => operand(0) / operand(1),
            kind => panic!("a lowered circuit has a gate of the kind {kind:?}"),
        });
    }
    graph.output_gates().iter().map(|&gate| values[gate].clone()).collect()
}

#[test]
fn the_views_of_a_lowered_circuit_tell_all_that_it_does() -> Verdict {
    across_fields!(F in [Ntt63, Binary64, SmallPrime<3>], (circuit in circuits::<F>(2, 4, 8), point in vec(elements::<F>(), 8)) => {
        let want = circuit.evaluate(&[&point[..4], &point[4..]])?.concat();
        prop_assert_eq!(interpret(circuit.lower()?.graph(), &point), want);
    })
}

#[test]
fn a_pass_that_copies_every_gate_changes_nothing() -> Verdict {
    across_fields!(F in [Ntt63, Binary64], (circuit in circuits::<F>(1, 5, 10), x in vec(elements::<F>(), 5)) => {
        let derivative = circuit.weighted_sum()?.gradient(&[0])?;
        let copy = derivative.rewrite(|builder, gate, operands| gate.copy(builder, operands))?;
        prop_assert_eq!(copy.operation_counts(), derivative.operation_counts());
        prop_assert_eq!(copy.evaluate(&[&x, &x])?, derivative.evaluate(&[&x, &x])?);
    })
}

#[test]
fn gates_show_their_kinds_operands_and_lengths() -> starshift::Result<()> {
    let mut builder = Builder::<TestField>::new();
    let (x, y) = (builder.input(2), builder.input(3));
    let product = builder.convolve(x, y)?;
    let picked = builder.gather(product, &[3, 0, 3])?;
    let circuit = builder.finish(&[picked])?;
    let gates: Vec<_> =
        circuit.gates().map(|gate| (gate.kind(), gate.operands(), gate.output_len())).collect();
    use GateKind::{Convolve, Input, Scatter};
    assert_eq!(
        gates,
        [(Input, vec![], 2), (Input, vec![], 3), (Convolve, vec![0, 1], 4), (Scatter, vec![2], 3)]
    );
    let last = circuit.gates().next_back().unwrap();
    assert_eq!((last.is_transposed(), last.positions()), (true, Some(vec![Some(3), Some(0), Some(3)])));
    assert_eq!(circuit.operation_counts(), BTreeMap::from([(Input, 2), (Convolve, 1), (Scatter, 1)]));

    let refusal = circuit.rewrite(|_, _, operands| Ok(operands[0])).unwrap_err();
    assert_eq!(refusal.to_string(), "a gate of 4 entries was replaced by one of 2");
    Ok(())
}

#[test]
fn lowering_keeps_the_error_of_zero_divided_by_zero() -> starshift::Result<()> {
    let (zero, one) = (TestField::zero(), TestField::one());
    let mut builder = Builder::new();
    let (x, zeros, ones) = (builder.input(1), builder.constant(&[zero]), builder.constant(&[one]));
    let (of_zero, of_one) = (builder.div(zeros, x)?, builder.div(ones, x)?);
    let (times_zero, scaled) = (builder.mul(of_one, zeros)?, builder.scale(of_one, &[zero])?);
    let circuit = builder.finish(&[of_zero, times_zero, scaled])?;
    for output in 0..3 {
        let circuit = circuit.select_outputs(&[output])?;
        let lowered: ScalarCircuit<_> = circuit.lower()?;
        assert_eq!(circuit.evaluate(&[&[zero]]), Err(Error::DivisionByZero));
        assert_eq!(
            (lowered.values(&[zero]), lowered.values(&[one])),
            (Err(Error::DivisionByZero), Ok(vec![zero]))
        );
    }
    Ok(())
}

#[test]
fn partial_convolution_is_the_sum_over_all_pairs() -> Verdict {
    across_fields!(F in [Ntt63, Binary64], ((a, x) in sparse_vectors::<F>(30), (b, y) in sparse_vectors::<F>(30)) => {
        let mut sums = BTreeMap::new();
        for (a, x) in a.iter().zip(&x) {
            b.iter().zip(&y).for_each(|(b, y)| *sums.entry(a + b).or_insert_with(F::zero) += x * y);
        }
        let (wanted, values): (Vec<_>, Vec<_>) = sums.into_iter().step_by(3).unzip();
        prop_assert_eq!(PartialConvolution::new(&a, &b, &wanted, &Options::new())?.evaluate(&x, &y)?, values);
    })
}

#[test]
fn a_false_property_names_its_field_and_a_shrunk_input() {
    let verdict = across_fields!(F in [TestField, SmallPrime<2>], (f in polynomials::<F>(50)) => {
        assert!(f.is_zero() || !(&f + &f).is_zero());
    });
    let violation = verdict.unwrap_err().to_string();
    assert!(
        violation.contains(&SmallPrime::<2>::name()) && violation.contains("Polynomial([1])"),
        "{violation}"
    );
}
