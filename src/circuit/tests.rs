//! Transposes by inner products, derivatives by dual numbers, and lowering by evaluation.

use std::sync::Arc;

use proptest::prelude::*;

use super::linear::Linear;
use super::*;
use crate::field::{Direction, Field, Ntt63, One, TestField, Transform, Zero};
use crate::poly::{Multiplier, ProductTree};
use crate::testing::{dot, elements, seeded, words};
use crate::{Error, Result};

/// Running sums: a gate as a user would add it.
#[derive(Debug)]
struct Prefix(usize);

impl<F: Field> LinearGate<F> for Prefix {
    fn input_len(&self) -> usize {
        self.0
    }
    fn output_len(&self) -> usize {
        self.0
    }
    fn apply(&self, x: &[F]) -> Vec<F> {
        (1..=x.len()).map(|end| x[..end].iter().cloned().fold(F::zero(), F::add)).collect()
    }
    fn apply_transposed(&self, y: &[F]) -> Vec<F> {
        (0..y.len()).map(|start| y[start..].iter().cloned().fold(F::zero(), F::add)).collect()
    }
}

fn linear_gates_have_their_transposes<F: Field>() {
    for n in [0, 1, 5, 16, 40, 129, 1100] {
        let positions =
            words(1).take(n).map(|w| if w % 9 == 0 { NOWHERE } else { (w % 30) as u32 }).collect();
        let mut maps = vec![
            Linear::Scatter { positions: Arc::new(positions), to: 30 },
            Linear::Wrap { from: n, to: 7 },
            Linear::Reverse(n),
            Linear::Scale(elements(n, 2).into()),
            Linear::Tree(Arc::new(ProductTree::new(&elements(n, 3)))),
            Linear::Custom(Arc::new(Prefix(n))),
        ];
        for (terms, outputs) in [(0, 4), (3, n), (n, n), (n, n / 2), (n + 9, 3 * n)] {
            maps.push(Linear::Multiply(Arc::new(Multiplier::new(&elements(terms, 4), n, outputs))));
            maps.push(Linear::Divide(Arc::new(ProductTree::new(&elements(terms, 4)).expansion(outputs))));
        }
        for direction in [Direction::Forward, Direction::Inverse] {
            let both =
                [Transform::cyclic, Transform::negacyclic].map(|make| make(n.next_power_of_two(), direction));
            maps.extend(both.into_iter().filter(|t| t.check::<F>(t.len).is_ok()).map(Linear::Transform));
        }
        for map in maps {
            let (x, y) = (elements::<F>(map.shape(false).0, 5), elements::<F>(map.shape(false).1, 6));
            let (ax, aty) = (map.apply(false, (&x).into()).unwrap(), map.apply(true, (&y).into()).unwrap());
            assert_eq!(dot(&ax, &y), dot(&x, &aty), "{} at {n}", map.name(false));
        }
    }
}

#[test]
fn every_linear_gate_has_its_transpose() {
    linear_gates_have_their_transposes::<Ntt63>();
    linear_gates_have_their_transposes::<TestField>();
}

/// A circuit with every kind of gate, of two inputs of length 20.
fn medley<F: Field>() -> Result<Graph<F>> {
    let mut builder = Builder::new();
    let (x, y) = (builder.input(20), builder.input(20));
    let tree = Arc::new(ProductTree::new(&(1..=20).map(F::from_u64).collect::<Vec<F>>()));
    let product = builder.convolve(x, y)?;
    let mut wire = builder.wrap(product, 16)?;
    if F::two_adicity() > 4 {
        wire = builder.transform(wire, Transform::negacyclic(16, Direction::Forward))?;
    }
    wire = builder.multiply(wire, &elements(11, 1), 20)?;
    wire = builder.div(wire, y)?;
    wire = builder.power_sums(wire, &tree, 20)?;
    wire = builder.sub(x, wire)?;
    wire = builder.linear(wire, Prefix(20))?;
    wire = builder.solve_power_sums(wire, &tree)?;
    wire = builder.gather(wire, &[3, 3, 19, 0])?;
    wire = builder.scatter(wire, &[1, 0, 1, 5], 20)?;
    let offset = builder.constant(&elements(20, 2));
    wire = builder.add(wire, offset)?;
    let total = builder.dot(wire, x)?;
    builder.finish(&[total])
}

fn lowering_and_differentiating_commute<F: Field>() -> Result<()> {
    let (circuit, point) = (medley::<F>()?, elements::<F>(60, 3));
    let (x, y, weights) = (&point[..20], &point[20..40], &point[40..]);
    assert_eq!(circuit.lower()?.values(&point[..40])?, circuit.evaluate(&[x, y])?.concat());
    let gradient = circuit.gradient(&[0, 1])?;
    let want = circuit.lower()?.derivatives(0)?.values(&point[..40])?;
    assert_eq!(gradient.evaluate(&[x, y])?.concat(), want);
    assert_eq!(gradient.lower()?.values(&point[..40])?, want);
    // Once more, which differentiates the gates that only derivatives have.
    let directional = gradient.select_outputs(&[1])?.weighted_sum()?;
    let second = directional.gradient(&[0, 1, 2])?.evaluate(&[x, y, weights])?.concat();
    assert_eq!(second, directional.lower()?.derivatives(0)?.values(&point)?);
    Ok(())
}

#[test]
fn lowering_commutes_with_differentiation() {
    lowering_and_differentiating_commute::<Ntt63>().unwrap();
    lowering_and_differentiating_commute::<TestField>().unwrap();
}

type Program = Vec<(u8, usize, usize)>;

fn interpret<T: Clone>(program: &Program, inputs: &[T], apply: impl Fn(u8, T, T) -> Option<T>) -> Option<T> {
    let mut values = inputs.to_vec();
    for &(operation, a, b) in program {
        let last = values.len() - 1;
        values.push(apply(operation, values[last - a % (last + 1)].clone(), values[b % (last + 1)].clone())?);
    }
    values.pop()
}

proptest! {
    #![proptest_config(seeded(200))]

    #[test]
    fn derivatives_match_dual_numbers_within_the_size_bound(
        program in prop::collection::vec((0..4u8, 0..2usize, 0..99usize), 0..40),
    ) {
        let point = elements::<Ntt63>(3, 7);
        let trace = |op, a, b| Some(match op { 0 => a + b, 1 => a - b, 2 => a * b, _ => a / b });
        let circuit = ScalarCircuit::build(3, |x| vec![interpret(&program, x, trace).unwrap()]).unwrap();
        let derivatives = circuit.derivatives(0).unwrap();
        prop_assert!(derivatives.size() <= 5 * circuit.size() + 2);
        for by in 0..3 {
            let duals: Vec<_> = (0..3).map(|i| (point[i], Ntt63::from_u64((i == by).into()))).collect();
            let want = interpret(&program, &duals, |op, (a, da), (b, db)| Some(match op {
                0 => (a + b, da + db),
                1 => (a - b, da - db),
                2 => (a * b, da * b + a * db),
                _ => (a * b.inverse()?, (da * b - a * db) * (b * b).inverse()?),
            }));
            if let Some((value, slope)) = want {
                prop_assert_eq!(circuit.values(&point), Ok(vec![value]));
                prop_assert_eq!(derivatives.values(&point).unwrap()[by], slope);
            }
        }
    }
}

#[test]
fn derivatives_of_derivatives() {
    let mut circuit = ScalarCircuit::<TestField>::build(1, |x| vec![x[0].pow(4)]).unwrap();
    for want in [108, 108, 72, 24, 0] {
        circuit = circuit.derivatives(0).unwrap();
        assert_eq!(circuit.values(&[TestField::from_u64(3)]), Ok(vec![TestField::from_u64(want)]));
    }
}

#[test]
fn a_chain_of_a_million_gates() {
    let chain =
        ScalarCircuit::build(1, |x| vec![(0..1_000_000).fold(x[0].clone(), |p, _| p * &x[0])]).unwrap();
    let two = Ntt63::from_u64(2);
    assert_eq!(chain.size(), 3_000_001);
    assert_eq!(
        chain.derivatives(0).unwrap().values(&[two]),
        Ok(vec![Ntt63::from_u64(1_000_001) * two.pow(1_000_000)])
    );
}

#[test]
fn division_by_zero_is_an_error() {
    let quotient = ScalarCircuit::<Ntt63>::build(2, |x| vec![&x[0] / &x[1]]).unwrap();
    assert_eq!(quotient.values(&[Ntt63::one(), Ntt63::zero()]), Err(Error::DivisionByZero));
    let constant = ScalarCircuit::<Ntt63>::build(1, |x| vec![&x[0] + Scalar::one() / Scalar::zero()]);
    assert_eq!(constant.err(), Some(Error::DivisionByZero));
}

#[test]
fn misuse_is_an_error() {
    let (mut builder, mut other) = (Builder::<Ntt63>::new(), Builder::<Ntt63>::new());
    let (x, y, foreign) = (builder.input(2), builder.input(3), other.input(2));
    assert!(
        builder.add(x, y).is_err() && builder.add(x, foreign).is_err() && builder.gather(x, &[2]).is_err()
    );
    assert!(builder.linear(x, Prefix(3)).is_err() && builder.wrap(x, 0).is_err());
    let circuit = builder.finish(&[x]).unwrap();
    assert!(circuit.gradient(&[0]).is_err() && circuit.weighted_sum().unwrap().gradient(&[3]).is_err());
    assert!(circuit.evaluate(&[&[], &[]]).is_err() && circuit.evaluate(&[]).is_err());

    let mut leaked = Vec::new();
    ScalarCircuit::<Ntt63>::build(1, |x| {
        leaked = x.to_vec();
        x.to_vec()
    })
    .unwrap();
    assert!(ScalarCircuit::build(1, |x| vec![&x[0] * (&leaked[0] + &leaked[0])]).is_err());
}

#[test]
fn the_pass_drops_gates_that_no_output_needs() {
    let mut builder = Builder::<Ntt63>::new();
    let (x, y) = (builder.input(4), builder.input(4));
    let sums = builder.linear(x, Prefix(4)).unwrap();
    let total = builder.dot(sums, y).unwrap();
    let drawing = builder.finish(&[total]).unwrap().gradient(&[0]).unwrap().to_dot();
    assert!(
        drawing.contains("\"customᵀ [4]\"") && !drawing.contains("\"custom [4]\"") && !drawing.contains("x0")
    );
}

#[test]
fn graphviz_shows_every_gate_and_edge() {
    let circuit = ScalarCircuit::<Ntt63>::build(1, |x| vec![&x[0] - Scalar::from_u64(7)]).unwrap();
    let lines = [
        "digraph circuit {",
        "rankdir=BT;",
        "g0 [label=\"x0\", shape=box];",
        "g1 [label=\"7\", shape=plaintext];",
        "g2 [label=\"-\", shape=ellipse];",
        "g0 -> g2;",
        "g1 -> g2 [style=dashed];",
        "y0 [shape=doublecircle];",
        "g2 -> y0;",
        "}",
    ];
    assert_eq!(circuit.to_dot().lines().map(str::trim).collect::<Vec<_>>(), lines);
}
