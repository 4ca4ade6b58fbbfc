//! The paper's *Sparse Convolution Circuit*.

use std::sync::Arc;

use num_bigint::BigUint;

use super::exponents::Exponents;
use crate::circuit::{Builder, PowerSums, Wire};
use crate::crt::Footprint;
use crate::field::Field;
use crate::index::{Key, top};
use crate::poly::ProductTree;
use crate::runtime::work::vandermonde_cost;
use crate::runtime::{Error, Result, Run, join};

/// Candidates for ω that a field gets. If two indices differ by a multiple of the group's order, no
/// candidate helps, and otherwise one of the first few nearly always does.
const ATTEMPTS: u32 = 3;

/// The supports A and B, and T ⊇ A + B, as exponents of ω.
#[derive(Clone, Debug)]
pub(super) struct Supports {
    pub(super) operands: [Exponents; 2],
    pub(super) sums: Exponents,
    /// One more than the largest difference in T. An ω of this order has distinct powers on T.
    pub(super) span: BigUint,
}

impl Supports {
    pub(super) fn new<K: Key>(operands: [&[K]; 2], sums: &[K]) -> Self {
        let span = top(sums).minus(sums.first().copied().unwrap_or_default()).to_big() + 1u32;
        Self { operands: operands.map(Exponents::new), sums: Exponents::new(sums), span }
    }

    /// A product tree holds two elements per node and level, and an evaluation a dozen vectors on T.
    pub(super) fn footprint(&self) -> Footprint {
        let nodes = self.operands[0].len() + self.operands[1].len() + self.sums.len();
        Footprint { tables: nodes * 2 * nodes.max(2).ilog2() as usize, vectors: 12 * self.sums.len() }
    }

    /// The trees for the plain convolution, whose nodes are the powers of ω on T.
    pub(super) fn plain_trees<F: Field>(&self, run: &Run) -> Result<Trees<F>> {
        self.first_distinct(|omega| self.sums.powers(omega), run)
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
        Err(Error::field_too_small(F::name(), self.span.clone()))
    }

    /// The trees for `omega`, whose powers on T are `sum_nodes`, or `None` if two of those are equal.
    pub(super) fn trees<F: Field>(&self, omega: &F, sum_nodes: &[F], run: &Run) -> Result<Option<Trees<F>>> {
        run.charge(vandermonde_cost(sum_nodes.len()))?;
        let sums = Arc::new(ProductTree::new(sum_nodes));
        if sums.barycentric_weights().is_err() {
            return Ok(None);
        }
        run.charge(0)?;
        let power_sums = |operand: &Exponents| {
            PowerSums::new(&Arc::new(ProductTree::new(&operand.powers(omega))), sum_nodes.len())
        };
        let operands =
            join(sum_nodes.len(), || power_sums(&self.operands[0]), || power_sums(&self.operands[1]));
        Ok(Some(Trees { operands: operands.into(), sums }))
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
