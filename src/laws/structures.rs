//! Strategies for polynomials, sparse vectors and circuits. All of them shrink.

use proptest::collection::{btree_map, vec};
use proptest::prelude::*;

use super::strategies::elements;
use crate::circuit::{Builder, Graph, Wire};
use crate::field::Field;
use crate::poly::Polynomial;
use crate::runtime::Result;

/// Polynomials of up to `terms` coefficients, from [`elements`]. They shrink to fewer and simpler ones.
pub fn polynomials<F: Field>(terms: usize) -> BoxedStrategy<Polynomial<F>> {
    vec(elements(), 0..=terms).prop_map(Polynomial::new).boxed()
}

/// Sparse vectors of up to `terms` entries, as ascending indices of either sign and their values.
///
/// The indices lie on a small patch of one lattice with huge steps, so that many of their sums coincide.
pub fn sparse_vectors<F: Field>(terms: usize) -> BoxedStrategy<(Vec<i128>, Vec<F>)> {
    const STEPS: [i128; 2] = [1, 1_000_000_000_039];
    let reach = terms.isqrt() as i128 + 1;
    let index = (-reach..=reach, -reach..=reach).prop_map(|(i, j)| i * STEPS[0] + j * STEPS[1]);
    btree_map(index, elements(), 0..=terms).prop_map(|entries| entries.into_iter().unzip()).boxed()
}

/// Circuits with `inputs` inputs and one output, each a vector of `len` entries, made in up to `steps` steps.
///
/// A step adds, subtracts, multiplies, convolves, reverses, scales or moves entries. None divides, so evaluation
/// never fails. They shrink to fewer steps.
///
/// # Panics
/// If `inputs` or `len` is 0.
pub fn circuits<F: Field>(inputs: usize, len: usize, steps: usize) -> BoxedStrategy<Graph<F>> {
    assert!(inputs > 0 && len > 0, "a random circuit needs an input with an entry");
    let step = (0..8u8, any::<prop::sample::Index>(), vec(elements(), len), vec(0..len, len));
    let build = move |steps: Vec<_>| {
        let mut builder = Builder::new();
        let mut wires: Vec<_> = (0..inputs).map(|_| builder.input(len)).collect();
        for (kind, other, constants, positions) in steps {
            // Each step reads the one before, so that the output depends on them all.
            let operands = [wires[wires.len() - 1], *prop::sample::Index::get(&other, &wires)];
            wires.push(add_step(&mut builder, kind, operands, constants, positions)?);
        }
        builder.finish(&wires[wires.len() - 1..])
    };
    vec(step, 0..=steps).prop_map(move |steps| build(steps).expect("all wires have one length")).boxed()
}

fn add_step<F: Field>(
    builder: &mut Builder<F>,
    kind: u8,
    [a, b]: [Wire; 2],
    constants: Vec<F>,
    positions: Vec<usize>,
) -> Result<Wire> {
    match kind {
        0 => builder.add(a, b),
        1 => builder.sub(b, a),
        2 => builder.mul(a, b),
        3 => builder.convolve(a, b).and_then(|product| builder.wrap(product, constants.len())),
        4 => builder.reverse(a),
        5 => builder.scale(a, &constants),
        6 => builder.gather(a, &positions),
        _ => builder.scatter(a, &positions, positions.len()),
    }
}
