//! The paper's sparse convolution circuit.

use std::sync::Arc;

use num_bigint::BigUint;

use super::exponents::Exponents;
use super::key::Key;
use super::run::Run;
use super::sorted::top;
use super::tuning::vandermonde_cost;
use crate::circuit::{Builder, Graph, PowerSums, Wire};
use crate::error::{Error, Result};
use crate::field::Field;
use crate::kernel::join;
use crate::poly::ProductTree;

/// Candidates for ω that a field gets. If two indices differ by a multiple of the group's order, no
/// candidate helps, and otherwise one of the first few nearly always does.
const ATTEMPTS: u32 = 3;

/// The supports A and B, and T ⊇ A + B, as exponents.
#[derive(Clone, Debug)]
pub(crate) struct Nodes {
    pub(super) operands: [Exponents; 2],
    pub(super) sums: Exponents,
    /// One more than the largest difference in T. An ω of this order has distinct powers on T.
    pub(crate) span: BigUint,
}

impl Nodes {
    pub(crate) fn new<K: Key>(left: &[K], right: &[K], sums: &[K]) -> Self {
        let span = top(sums).minus(sums.first().copied().unwrap_or_default()).to_big() + 1u32;
        Self { operands: [left, right].map(Exponents::new), sums: Exponents::new(sums), span }
    }

    pub(crate) fn lengths(&self) -> [usize; 3] {
        [self.operands[0].len(), self.operands[1].len(), self.sums.len()]
    }

    /// The field elements that the circuit and one evaluation hold at most, roughly.
    pub(super) fn elements(&self) -> usize {
        let indices: usize = self.lengths().iter().sum();
        indices * 2 * indices.max(2).ilog2() as usize + 12 * self.sums.len()
    }

    /// The circuit with inputs x and y, and output z = x * y.
    pub(crate) fn circuit<F: Field>(&self, run: &Run) -> Result<Graph<F>> {
        let trees = self.first_distinct(|omega| self.sums.powers(omega), run)?;
        let mut builder = Builder::new();
        let (x, y) = (builder.input(self.operands[0].len()), builder.input(self.operands[1].len()));
        let z = trees.convolve(&mut builder, x, y)?;
        builder.finish(&[z])
    }

    /// The trees of the first candidate for ω whose `sum_nodes` are distinct.
    pub(super) fn first_distinct<F: Field>(
        &self,
        sum_nodes: impl Fn(&F) -> Vec<F>,
        run: &Run,
    ) -> Result<Trees<F>> {
        for omega in (0..ATTEMPTS).map(F::large_order_element) {
            if let Some(trees) = self.trees(&omega, &sum_nodes(&omega), run)? {
                return Ok(trees);
            }
        }
        Err(Error::FieldTooSmall { field: F::name(), needed_order: self.span.clone() })
    }

    /// The trees for `omega`, whose powers on T are `sum_nodes`, or `None` if two of those are equal.
    pub(super) fn trees<F: Field>(&self, omega: &F, sum_nodes: &[F], run: &Run) -> Result<Option<Trees<F>>> {
        run.charge(vandermonde_cost(sum_nodes.len()))?;
        let sums = Arc::new(ProductTree::new(sum_nodes));
        if sums.barycentric_weights().is_err() {
            return Ok(None);
        }
        run.charge(0)?;
        let operand = |side: usize| {
            PowerSums::new(&Arc::new(ProductTree::new(&self.operands[side].powers(omega))), sum_nodes.len())
        };
        Ok(Some(Trees { operands: join(sum_nodes.len(), || operand(0), || operand(1)).into(), sums }))
    }
}

/// The three Vandermonde matrices: on ω^A, on ω^B and on ω^T.
pub(super) struct Trees<F> {
    pub(super) operands: [PowerSums<F>; 2],
    pub(super) sums: Arc<ProductTree<F>>,
}

impl<F: Field> Trees<F> {
    /// Since Σ x_a ω^(ia) · Σ y_b ω^(ib) = Σ z_c ω^(ic), the power sums of the convolution are the
    /// products of the operands' power sums, and |T| of them determine it.
    pub(super) fn convolve(&self, builder: &mut Builder<F>, x: Wire, y: Wire) -> Result<Wire> {
        let x_hat = self.operands[0].apply(builder, x)?;
        let y_hat = self.operands[1].apply(builder, y)?;
        let z_hat = builder.mul(x_hat, y_hat)?;
        builder.solve_power_sums(z_hat, &self.sums)
    }
}
