//! Making a circuit, gate by gate.

use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};

use super::graph::{Gate, Graph, Operation};
use super::linear::{Linear, LinearGate, NOWHERE};
use crate::field::{Field, Transform};
use crate::poly::{Multiplier, ProductTree};
use crate::runtime::{Error, Result, check_allocation, check_len, ensure};

/// A vector in a circuit that is being built.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Wire {
    builder: u64,
    gate: usize,
}

/// Builds a [`Graph`]. See [`Circuit`](super::Circuit) for an example.
///
/// # Errors
/// A method that takes wires returns [`Error::InvalidInput`] if their lengths do not suit it, or if
/// they come from another builder. It refuses a length above 2^38, and one whose tables no memory holds.
#[derive(Debug)]
pub struct Builder<F> {
    identity: u64,
    graph: Graph<F>,
}

impl<F: Field> Default for Builder<F> {
    fn default() -> Self {
        Self::new()
    }
}

impl<F: Field> Builder<F> {
    /// A builder with no gates.
    pub fn new() -> Self {
        static BUILDERS: AtomicU64 = AtomicU64::new(0);
        Self { identity: BUILDERS.fetch_add(1, Ordering::Relaxed), graph: Graph::empty() }
    }

    /// The circuit with these outputs, less the gates that they do not need.
    pub fn finish(self, outputs: &[Wire]) -> Result<Graph<F>> {
        let outputs = outputs.iter().map(|&wire| self.gate(wire)).collect::<Result<_>>()?;
        Ok(self.graph.pruned(outputs))
    }

    /// The next input. Inputs are numbered from 0 in the order of these calls.
    pub fn input(&mut self, len: usize) -> Wire {
        Wire { builder: self.identity, gate: self.graph.push_input(len) }
    }

    /// A fixed vector.
    pub fn constant(&mut self, values: &[F]) -> Wire {
        self.owned_constant(values.to_vec())
    }

    /// The pointwise sum.
    pub fn add(&mut self, a: Wire, b: Wire) -> Result<Wire> {
        self.binary(Operation::Add, a, b)
    }

    /// The pointwise difference.
    pub fn sub(&mut self, a: Wire, b: Wire) -> Result<Wire> {
        self.binary(Operation::Sub, a, b)
    }

    /// The pointwise product.
    pub fn mul(&mut self, a: Wire, b: Wire) -> Result<Wire> {
        self.binary(Operation::Mul, a, b)
    }

    /// The pointwise quotient.
    pub fn div(&mut self, a: Wire, b: Wire) -> Result<Wire> {
        self.binary(Operation::Div, a, b)
    }

    /// The inner product, as a vector of one element.
    pub fn dot(&mut self, a: Wire, b: Wire) -> Result<Wire> {
        let terms = self.mul(a, b)?;
        self.wrap(terms, 1)
    }

    /// The product of two polynomials, neither of them empty.
    pub fn convolve(&mut self, a: Wire, b: Wire) -> Result<Wire> {
        self.binary(Operation::Convolve, a, b)
    }

    /// The product with a fixed polynomial, cut or padded to `len` coefficients.
    pub fn multiply(&mut self, wire: Wire, factor: &[F], len: usize) -> Result<Wire> {
        check_allocation::<F>(len)?;
        check_len(self.len(wire)?)?;
        self.multiply_prepared(wire, Multiplier::new(factor, self.len(wire)?, len))
    }

    /// The pointwise product with fixed factors.
    pub fn scale(&mut self, wire: Wire, factors: &[F]) -> Result<Wire> {
        self.map(Linear::Scale(factors.into()), false, wire)
    }

    /// The entries in reverse order.
    pub fn reverse(&mut self, wire: Wire) -> Result<Wire> {
        self.map(Linear::Reverse(self.len(wire)?), false, wire)
    }

    /// The remainder modulo X^len - 1, where `len` is not 0. With `len` 1, the sum of the entries.
    pub fn wrap(&mut self, wire: Wire, len: usize) -> Result<Wire> {
        ensure!(len != 0, "a vector cannot be wrapped to length 0");
        self.map(Linear::Wrap { from: self.len(wire)?, to: len }, false, wire)
    }

    /// A vector of `len` entries, to which entry i of `wire` is added at `positions[i]`.
    pub fn scatter(&mut self, wire: Wire, positions: &[usize], len: usize) -> Result<Wire> {
        self.scatter_shared(wire, &narrowed(positions, len)?, len)
    }

    /// The entries of `wire` at `positions`.
    pub fn gather(&mut self, wire: Wire, positions: &[usize]) -> Result<Wire> {
        self.gather_shared(wire, &narrowed(positions, self.len(wire)?)?)
    }

    /// A number-theoretic transform of the wire's length, which the field must have.
    pub fn transform(&mut self, wire: Wire, transform: Transform) -> Result<Wire> {
        transform.check::<F>(self.len(wire)?)?;
        self.map(Linear::Transform(transform), false, wire)
    }

    /// [`ProductTree::power_sums`]: the pass up the tree, then division by its root.
    pub fn power_sums(&mut self, weights: Wire, tree: &Arc<ProductTree<F>>, count: usize) -> Result<Wire> {
        check_allocation::<F>(count)?;
        PowerSums::new(tree, count).apply(self, weights)
    }

    /// [`ProductTree::solve_power_sums`]: the pass down the tree, then scaling. The nodes must be distinct.
    pub fn solve_power_sums(&mut self, sums: Wire, tree: &Arc<ProductTree<F>>) -> Result<Wire> {
        let reversed = self.reverse(sums)?;
        let unscaled = self.map(Linear::Tree(Arc::clone(tree)), true, reversed)?;
        self.scale(unscaled, tree.barycentric_weights()?)
    }

    /// A gate of your own.
    pub fn linear(&mut self, wire: Wire, gate: impl LinearGate<F> + 'static) -> Result<Wire> {
        self.map(Linear::Custom(Arc::new(gate)), false, wire)
    }

    /// [`constant`](Self::constant) without a copy.
    pub(crate) fn owned_constant(&mut self, values: Vec<F>) -> Wire {
        self.shared_constant(Arc::new(values))
    }

    pub(super) fn shared_constant(&mut self, values: Arc<Vec<F>>) -> Wire {
        let len = values.len();
        Wire { builder: self.identity, gate: self.graph.push(Gate::Constant(values), len) }
    }

    /// [`multiply`](Self::multiply) by a factor that is transformed already.
    pub(crate) fn multiply_prepared(&mut self, wire: Wire, factor: Multiplier<F>) -> Result<Wire> {
        self.map(Linear::Multiply(Arc::new(factor)), false, wire)
    }

    /// [`scatter`](Self::scatter), where a position may be [`NOWHERE`].
    pub(crate) fn scatter_shared(
        &mut self,
        wire: Wire,
        positions: &Arc<Vec<u32>>,
        len: usize,
    ) -> Result<Wire> {
        self.map(Linear::Scatter { positions: Arc::clone(positions), to: len }, false, wire)
    }

    /// [`gather`](Self::gather), where a position may be [`NOWHERE`].
    pub(crate) fn gather_shared(&mut self, wire: Wire, positions: &Arc<Vec<u32>>) -> Result<Wire> {
        self.map(Linear::Scatter { positions: Arc::clone(positions), to: self.len(wire)? }, true, wire)
    }

    fn gate(&self, wire: Wire) -> Result<usize> {
        ensure!(wire.builder == self.identity, "the wire is from another builder");
        Ok(wire.gate)
    }

    pub(super) fn len(&self, wire: Wire) -> Result<usize> {
        Ok(self.graph.lengths[self.gate(wire)?])
    }

    pub(super) fn binary(&mut self, operation: Operation, a: Wire, b: Wire) -> Result<Wire> {
        let (first, second) = (self.len(a)?, self.len(b)?);
        let suit = match operation {
            Operation::Convolve => first.min(second) > 0,
            Operation::Correlate => (1..=first).contains(&second),
            _ => first == second,
        };
        ensure!(suit, "{operation:?} cannot take vectors of lengths {first} and {second}");
        check_len(first.max(second))?;
        Ok(Wire { gate: self.graph.push_binary(operation, a.gate, b.gate), ..a })
    }

    pub(super) fn map(&mut self, map: Linear<F>, transposed: bool, wire: Wire) -> Result<Wire> {
        let (given, (wanted, len)) = (self.len(wire)?, map.shape(transposed));
        check_len(given.max(len))?;
        ensure!(given == wanted, "the gate {} takes {wanted} entries, not {given}", map.name(transposed));
        Ok(Wire { gate: self.graph.push_linear(map, transposed, wire.gate), ..wire })
    }
}

/// The two gates of [`Builder::power_sums`], to be used on more than one wire.
pub(crate) struct PowerSums<F>([Linear<F>; 2]);

impl<F: Field> PowerSums<F> {
    pub(crate) fn new(tree: &Arc<ProductTree<F>>, count: usize) -> Self {
        Self([Linear::Tree(Arc::clone(tree)), Linear::Divide(Arc::new(tree.expansion(count)))])
    }

    pub(crate) fn node_count(&self) -> usize {
        self.0[0].shape(false).0
    }

    pub(crate) fn apply(&self, builder: &mut Builder<F>, weights: Wire) -> Result<Wire> {
        self.0.iter().try_fold(weights, |wire, gate| builder.map(gate.clone(), false, wire))
    }
}

fn narrowed(positions: &[usize], len: usize) -> Result<Arc<Vec<u32>>> {
    let end = len.min(NOWHERE as usize);
    match positions.iter().find(|position| **position >= end) {
        Some(position) => Err(Error::invalid(format!("position {position} is not below {end}"))),
        None => Ok(Arc::new(positions.iter().map(|&position| position as u32).collect())),
    }
}
