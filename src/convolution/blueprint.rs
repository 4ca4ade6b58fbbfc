//! A convolution circuit before a field is chosen, and the partial convolution that is its derivative.

use super::key::Key;
use super::options::Engine;
use super::peeling::Schedule;
use super::run::Run;
use super::tuning::{transform_cost, vandermonde_cost};
use super::vandermonde::Nodes;
use super::wrapped::Wrapped;
use crate::circuit::{Builder, Circuit, Differentiable, Graph, NOWHERE, Wire};
use crate::error::{Limit, Result};
use crate::field::Field;

/// The three vectors of z = x * y. Any two determine the third's share of Σ x_a y_b z_(a+b).
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Side {
    /// x, on A. As a result, it is the partial convolution Σ_b y_b z_(a+b).
    Left,
    /// y, on B. As a result, it is the partial convolution Σ_a x_a z_(a+b).
    Right,
    /// z, on T. As a result, it is the sparse convolution.
    Sums,
}

/// The paper's partial convolution: the circuit that computes `side` from the other two vectors.
///
/// `sparse` computes z = x * y. Weighting its outputs gives w = Σ x_a y_b z_(a+b), and the derivative
/// of w by an operand is the partial convolution of the other operand with the weights.
pub(crate) fn solve_for<F: Field>(side: Side, sparse: &Graph<F>) -> Result<Graph<F>> {
    match side {
        Side::Sums => Ok(sparse.graph().clone()),
        Side::Left | Side::Right => sparse.weighted_sum()?.gradient(&[side as usize]),
    }
}

/// Runs the circuit from [`solve_for`] on the other two vectors, given in the order of [`Side`].
pub(crate) fn evaluate<F: Field>(
    side: Side,
    circuit: &Graph<F>,
    [first, second]: [&[F]; 2],
    run: &Run,
) -> Result<Vec<F>> {
    let inputs: &[&[F]] = match side {
        Side::Left => &[&[], first, second],
        Side::Right => &[first, &[], second],
        Side::Sums => &[first, second],
    };
    Ok(circuit.run(inputs, &|_| run.charge(0))?.swap_remove(0))
}

/// All that a circuit for z = x * y needs to know of its indices.
#[derive(Clone, Debug)]
pub(crate) enum Blueprint {
    /// Dense vectors of this length, convolved cyclically.
    Cyclic(usize),
    Peeling(Schedule),
    Vandermonde(Nodes),
    /// The Vandermonde circuit modulo a power of two, which has a second output.
    Wrapped(Wrapped),
}

impl Blueprint {
    /// The circuit for `sums` ⊇ `left` + `right`: Vandermonde's for [`Engine::Scaling`] or if peeling
    /// stalls.
    pub(crate) fn sparse<K: Key>(
        left: &[K],
        right: &[K],
        sums: &[K],
        engine: Engine,
        run: &Run,
    ) -> Result<Self> {
        Limit::Terms.check(sums.len() as u128, u128::from(NOWHERE) - 1)?;
        let schedule = if engine == Engine::Scaling { None } else { Schedule::new(left, right, sums, run)? };
        Ok(schedule.map_or_else(|| Self::Vandermonde(Nodes::new(left, right, sums)), Self::Peeling))
    }

    /// The lengths of the vectors, in the order of [`Side`].
    pub(crate) fn lengths(&self) -> [usize; 3] {
        match self {
            Self::Cyclic(len) => [*len; 3],
            Self::Peeling(schedule) => schedule.lengths,
            Self::Vandermonde(nodes) | Self::Wrapped(Wrapped { nodes, .. }) => nodes.lengths(),
        }
    }

    /// The indices, if the circuit is one that needs distinct nodes.
    pub(crate) fn nodes(&self) -> Option<&Nodes> {
        match self {
            Self::Cyclic(_) | Self::Peeling(_) => None,
            Self::Vandermonde(nodes) | Self::Wrapped(Wrapped { nodes, .. }) => Some(nodes),
        }
    }

    pub(crate) fn name(&self) -> &'static str {
        match self {
            Self::Cyclic(_) => "dense",
            Self::Peeling(_) => "peeling",
            Self::Vandermonde(_) | Self::Wrapped(_) => "Vandermonde",
        }
    }

    /// The field elements that the circuit and one evaluation hold at most, roughly.
    pub(crate) fn elements(&self) -> usize {
        let indices: usize = self.lengths().iter().sum();
        match self {
            Self::Cyclic(len) => 12 * len,
            Self::Peeling(schedule) => 4 * indices + 10 * schedule.moduli().max().unwrap_or(0),
            Self::Vandermonde(nodes) | Self::Wrapped(Wrapped { nodes, .. }) => nodes.elements(),
        }
    }

    /// The work of one evaluation over a word-sized prime.
    pub(crate) fn cost(&self) -> u64 {
        let product = |len| 3 * transform_cost(2 * len);
        match self {
            Self::Cyclic(len) => product(*len),
            Self::Peeling(schedule) => schedule.moduli().map(product).sum(),
            Self::Vandermonde(_) | Self::Wrapped(_) => vandermonde_cost(self.lengths()[2]) / 2,
        }
    }

    /// The circuit with inputs x and y, and output z.
    pub(crate) fn circuit<F: Field>(&self, run: &Run) -> Result<Graph<F>> {
        run.reserve(self.elements(), size_of::<F>().max(8))?;
        match self {
            Self::Cyclic(len) => {
                let mut builder = Builder::new();
                let (x, y) = (builder.input(*len), builder.input(*len));
                let product = builder.convolve(x, y)?;
                let z = builder.wrap(product, *len)?;
                builder.finish(&[z])
            }
            Self::Peeling(schedule) => schedule.circuit(),
            Self::Vandermonde(nodes) => nodes.circuit(run),
            Self::Wrapped(wrapped) => wrapped.circuit(run),
        }
    }
}
