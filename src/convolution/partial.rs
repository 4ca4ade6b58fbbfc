//! The paper's *Partial Convolution*: a difference set, a circuit on it, and that circuit's gradient.
//!
//! With values x on A, y on B and z on C, let w = Σ x_a y_b z_c over the triples. Then ∂w/∂z_c is the partial
//! convolution at c. And w is easy to compute: it is the sparse convolution of y and z, weighted by x.

use super::circuits::SparseCircuit;
use super::triple::{Differences, Set, Triple};
use crate::circuit::NOWHERE;
use crate::context::Context;
use crate::crt::Integers;
use crate::index::{Cursor, Key};
use crate::options::Engine;
use crate::runtime::Result;

/// For each set in `wanted`, and each element of it, the sum over its triples of the other two `values`'
/// product. The values of a set are read only if another set is wanted.
pub(crate) fn partial_convolution<K: Key>(
    triple: &Triple<K>,
    values: [&Integers; 3],
    wanted: &[Set],
    context: &Context,
) -> Result<Vec<Integers>> {
    let engine = context.strategy.convolution;
    let pair_work = match engine {
        Engine::Direct => None,
        Engine::Auto => Some(triple.fewest_pairs().saturating_mul(wanted.len() as u64)),
        _ => Some(u64::MAX),
    };
    let by_pairs = || wanted.iter().map(|&set| triple.by_pairs(values, set, context)).collect();
    let Some(pair_work) = pair_work else { return by_pairs() };
    let outcome = triple.smallest_sumset(&Set::ALL, pair_work, engine, context).and_then(|differences| {
        differences.map_or_else(by_pairs, |differences| {
            with_superset(triple, differences, values, wanted, engine, context)
        })
    });
    context.or_leaner(engine, outcome, by_pairs)
}

/// The paper's *Partial Convolution with Superset*: the same, given the `differences`.
pub(crate) fn with_superset<K: Key>(
    triple: &Triple<K>,
    differences: Differences<K>,
    values: [&Integers; 3],
    wanted: &[Set],
    engine: Engine,
    context: &Context,
) -> Result<Vec<Integers>> {
    // The differences, and after them the weights on them.
    let _sums = context.hold(differences.sums.len(), size_of::<K>())?;
    let circuit = SparseCircuit::new(triple.without(differences.third), &differences.sums, engine, context)?;
    let mut driver = circuit.into_driver(context);

    let roles = Roles::new(triple, differences);
    let operands = roles.third.others().map(|set| values[set]);
    let weights = values[roles.third].scatter(&roles.places, roles.sums);
    let derivatives = wanted.iter().map(|&set| match roles.input(set) {
        Some(input) => Ok(driver.gradient(&[input], &operands, &[&weights])?.swap_remove(0)),
        // The derivative by the weights is the convolution itself.
        None => Ok(driver.evaluate(&operands)?[0].gather(&roles.places)),
    });
    let derivatives = derivatives.collect::<Result<_>>()?;
    context.report("convolution", || format!("{} {driver}", driver.blueprint));
    Ok(derivatives)
}

/// What each set is to the circuit: two are its inputs, and the third weights its output.
#[derive(Clone, Debug)]
pub(super) struct Roles {
    pub(super) third: Set,
    /// For each element of the third set, the sum that completes it to the total, or [`NOWHERE`].
    pub(super) places: Vec<u32>,
    /// The length of the output.
    pub(super) sums: usize,
}

impl Roles {
    pub(super) fn new<K: Key>(triple: &Triple<K>, Differences { third, sums }: Differences<K>) -> Self {
        let mut cursor = Cursor::new(&sums);
        let place = |&key| cursor.find_difference(triple.total, key).map_or(NOWHERE, |place| place as u32);
        let mut places: Vec<_> = triple.sets[third].iter().rev().map(place).collect();
        places.reverse();
        Self { third, places, sums: sums.len() }
    }

    /// The number of the input that holds `set`, unless it is the third.
    pub(super) fn input(&self, set: Set) -> Option<usize> {
        self.third.others().iter().position(|&other| other == set)
    }
}
