//! Lengths that no memory can hold are errors, wherever a function can return one.

use std::sync::Arc;

use starshift::Result;
use starshift::circuit::{ScalarCircuit, Wire};
use starshift::field::{Direction, Transform};
use starshift::poly::{self, PreparedMultiplier, ProductTree};
use starshift::prelude::*;

const ABSURD: [usize; 5] = [1 << 40, 1 << 62, 1 << 63, usize::MAX - 1, usize::MAX];

fn polynomials_refuse<F: Field>(len: usize) {
    let ones = [F::one(), F::one()];
    assert!(poly::series_inverse(&ones, len).is_err());
    assert!(ProductTree::new(&ones).power_sums(&ones, len).is_err());
    assert!(PreparedMultiplier::<F>::new(&Polynomial::x(), len).is_err());
    assert!(F::transform(&mut ones.clone(), Transform::cyclic(len, Direction::Forward)).is_err());
}

#[test]
fn polynomial_functions() {
    for len in ABSURD {
        polynomials_refuse::<Ntt63>(len);
        polynomials_refuse::<TestField>(len);
    }
}

#[test]
fn a_transform_of_no_blocks_needs_no_table() {
    assert_eq!(Ntt63::transform(&mut [], Transform::cyclic(1 << 40, Direction::Forward)), Ok(()));
}

#[test]
fn scalar_circuits() {
    assert!(ABSURD.iter().all(|&len| ScalarCircuit::<Ntt63>::build(len, |_| Vec::new()).is_err()));
}

/// Builds a circuit of one input, and then evaluates, differentiates and lowers it. Each must be refused.
fn is_refused(input_len: usize, gate: &dyn Fn(&mut Builder<Ntt63>, Wire) -> Result<Wire>) -> bool {
    let mut builder = Builder::new();
    let x = builder.input(input_len);
    let Ok(circuit) = gate(&mut builder, x).and_then(|output| builder.finish(&[output])) else { return true };
    let ones = [Ntt63::one(); 2];
    let gradient = circuit.weighted_sum().and_then(|sum| sum.gradient(&[0])?.evaluate(&[&ones, &ones]));
    circuit.evaluate(&[&ones]).is_err() && gradient.is_err() && circuit.lower().is_err()
}

#[test]
fn gates() {
    let ones = [Ntt63::one(); 2];
    let tree = Arc::new(ProductTree::new(&ones));
    // The last is within the limit on lengths, but beyond any memory.
    for len in ABSURD.into_iter().chain([1 << 38]) {
        assert!(is_refused(len, &|_, x| Ok(x)), "input, {len}");
        assert!(is_refused(len, &|builder, x| builder.convolve(x, x)), "convolve, {len}");
        assert!(is_refused(len, &|builder, x| builder.dot(x, x)), "dot, {len}");
        assert!(is_refused(len, &|builder, x| builder.multiply(x, &ones, 2)), "multiply from {len}");
        assert!(is_refused(len, &|builder, x| builder.wrap(x, 2)), "wrap from {len}");
        assert!(is_refused(len, &|builder, x| builder.gather(x, &[0])), "gather, {len}");
        let forward = Transform::cyclic(len, Direction::Forward);
        assert!(is_refused(len, &|builder, x| builder.transform(x, forward)), "transform, {len}");
        assert!(is_refused(2, &|builder, x| builder.multiply(x, &ones, len)), "multiply to {len}");
        assert!(is_refused(2, &|builder, x| builder.wrap(x, len)), "wrap to {len}");
        assert!(is_refused(2, &|builder, x| builder.scatter(x, &[0, 1], len)), "scatter, {len}");
        assert!(is_refused(2, &|builder, x| builder.power_sums(x, &tree, len)), "power sums, {len}");
    }
}
