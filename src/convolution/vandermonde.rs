//! The paper's sparse convolution circuit.

use std::sync::Arc;

use num_bigint::BigUint;

use super::exponents::Exponents;
use super::key::Key;
use super::run::Run;
use super::sorted::top;
use super::tuning::vandermonde_cost;
use crate::circuit::{Builder, Graph, Wire};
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
    operands: [Exponents; 2],
    sums: Exponents,
    /// One more than the largest difference in T. An ω of this order has distinct powers on T.
    pub(crate) span: BigUint,
}

impl Nodes {
    pub(crate) fn new<K: Key>(left: &[K], right: &[K], sums: &[K]) -> Self {
        let span: BigUint = top(sums).minus(sums.first().copied().unwrap_or_default()).to_big() + 1u32;
        Self { operands: [left, right].map(Exponents::new), sums: Exponents::new(sums), span }
    }

    pub(crate) fn lengths(&self) -> [usize; 3] {
        [self.operands[0].len(), self.operands[1].len(), self.sums.len()]
    }

    /// Since Σ x_a ω^(ia) · Σ y_b ω^(ib) = Σ z_c ω^(ic), the power sums of the convolution are the
    /// products of the operands' power sums, and |T| of them determine it.
    pub(crate) fn circuit<F: Field>(&self, run: &Run) -> Result<Graph<F>> {
        let (omega, sums): (F, Arc<ProductTree<F>>) = self.distinct_nodes(run)?;
        let tree = |support: &Exponents| -> Arc<ProductTree<F>> {
            Arc::new(ProductTree::new(&support.powers(&omega)))
        };
        let (left, right): (Arc<ProductTree<F>>, Arc<ProductTree<F>>) =
            join(sums.node_count(), || tree(&self.operands[0]), || tree(&self.operands[1]));
        run.charge(0)?;

        let mut builder: Builder<F> = Builder::new();
        let (x, y): (Wire, Wire) = (builder.input(left.node_count()), builder.input(right.node_count()));
        let x_hat: Wire = builder.power_sums(x, &left, sums.node_count())?;
        let y_hat: Wire = builder.power_sums(y, &right, sums.node_count())?;
        let z_hat: Wire = builder.mul(x_hat, y_hat)?;
        let z: Wire = builder.solve_power_sums(z_hat, &sums)?;
        builder.finish(&[z])
    }

    /// The first candidate for ω whose powers on T are distinct, with their tree.
    fn distinct_nodes<F: Field>(&self, run: &Run) -> Result<(F, Arc<ProductTree<F>>)> {
        for attempt in 0..ATTEMPTS {
            run.charge(vandermonde_cost(self.sums.len()))?;
            let omega: F = F::large_order_element(attempt);
            let tree: ProductTree<F> = ProductTree::new(&self.sums.powers(&omega));
            if tree.barycentric_weights().is_ok() {
                return Ok((omega, Arc::new(tree)));
            }
        }
        Err(Error::FieldTooSmall { field: F::name(), needed_order: self.span.clone() })
    }
}
