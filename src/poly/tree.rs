//! The product tree, and the four Vandermonde maps that it serves. Two of them are the paper's *Transposed
//! Vandermonde Systems*.

use std::sync::OnceLock;

use super::divider::Divider;
use super::leaves::{LEAF, Leaves};
use super::levels::Levels;
use super::slices::{padded, reversed};
use crate::field::{Field, batch_inverse};
use crate::runtime::{Error, Result, check_allocation, ensure};

/// The partial products of Π (X - a) over some nodes a, for multiplying by their Vandermonde matrix,
/// its inverse, and the transposes of both.
///
/// Building it and each of those maps cost O(M(n) log n). It holds about 2 log₂(n/8) elements per node.
///
/// ```
/// use starshift::field::{Field, Ntt63};
/// use starshift::poly::ProductTree;
///
/// let tree = ProductTree::new(&[2, 3].map(Ntt63::from_u64));
/// let weights = [1, 10].map(Ntt63::from_u64);
/// let sums = tree.power_sums(&weights, 3)?;
/// assert_eq!(sums, [11, 32, 94].map(Ntt63::from_u64));
/// assert_eq!(tree.solve_power_sums(&sums[..2])?, weights);
/// # Ok::<(), starshift::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct ProductTree<F> {
    leaves: Leaves<F>,
    levels: Levels<F>,
    /// R = Π (1 - aX), with one coefficient more than there are nodes.
    denominator: Vec<F>,
    /// See [`Self::barycentric_weights`].
    weights: OnceLock<Option<Vec<F>>>,
}

impl<F: Field> ProductTree<F> {
    /// The tree over `nodes`. They need to be distinct only for interpolating and solving.
    pub fn new(nodes: &[F]) -> Self {
        let leaves = Leaves::new(padded(nodes, nodes.len().max(1).next_multiple_of(LEAF)));
        let (levels, root) = Levels::new(leaves.polynomials());
        let denominator = [&[F::one()], &root[..nodes.len()]].concat();
        Self { leaves, levels, denominator, weights: OnceLock::new() }
    }

    /// The number of nodes.
    pub fn node_count(&self) -> usize {
        self.denominator.len() - 1
    }

    /// The coefficients of Π (X - a).
    pub fn vanishing_polynomial(&self) -> Vec<F> {
        reversed(&self.denominator)
    }

    /// The value of a polynomial of any length at each node.
    pub fn evaluate(&self, coefficients: &[F]) -> Vec<F> {
        self.distribute(self.expansion(coefficients.len()).apply_transposed(coefficients))
    }

    /// The coefficients, as many as there are nodes, of the polynomial with these `values`.
    ///
    /// # Errors
    /// [`Error::InvalidInput`] if two nodes are equal, or there is not one value per node.
    pub fn interpolate(&self, values: &[F]) -> Result<Vec<F>> {
        let mut weighted = self.one_per_node(values)?.to_vec();
        F::mul_slices(&mut weighted, self.barycentric_weights()?);
        let mut coefficients = self.combine(weighted);
        coefficients.reverse();
        Ok(coefficients)
    }

    /// The transposed Vandermonde product: Σ weight · node^i for each i below `count`.
    ///
    /// # Errors
    /// [`Error::InvalidInput`] if there is not one weight per node, and an error for a `count` that no memory
    /// holds.
    pub fn power_sums(&self, weights: &[F], count: usize) -> Result<Vec<F>> {
        check_allocation::<F>(count)?;
        Ok(self.expansion(count).apply(&self.combine(self.one_per_node(weights)?.to_vec())))
    }

    /// The transposed Vandermonde solve: the weights whose first power sums are `sums`.
    ///
    /// # Errors
    /// [`Error::InvalidInput`] if two nodes are equal, or there is not one sum per node.
    pub fn solve_power_sums(&self, sums: &[F]) -> Result<Vec<F>> {
        let mut weights = self.distribute(reversed(self.one_per_node(sums)?));
        F::mul_slices(&mut weights, self.barycentric_weights()?);
        Ok(weights)
    }

    /// The same tree over a field that contains `F` and has the same roots of unity.
    pub(crate) fn embed<G: Field>(&self, embed: fn(&[F]) -> Vec<G>) -> ProductTree<G> {
        let (leaves, levels) = (self.leaves.embed(embed), self.levels.embed(embed));
        ProductTree { leaves, levels, denominator: embed(&self.denominator), weights: OnceLock::new() }
    }

    /// The pass up the tree: from weights v to the numerator of Σ v / (1 - aX) over R.
    pub(crate) fn combine(&self, mut data: Vec<F>) -> Vec<F> {
        data.resize(self.leaves.len(), F::zero());
        self.leaves.combine(&mut data);
        self.levels.combine(&mut data);
        data.truncate(self.node_count());
        data
    }

    /// The pass down the tree, which is the transpose of [`combine`](Self::combine).
    pub(crate) fn distribute(&self, mut data: Vec<F>) -> Vec<F> {
        self.levels.distribute(&mut data);
        data.truncate(self.leaves.len());
        self.leaves.distribute(&mut data);
        data.truncate(self.node_count());
        data
    }

    /// Division by R, which expands a numerator into `count` power sums.
    pub(crate) fn expansion(&self, count: usize) -> Divider<F> {
        Divider::new(&self.denominator, F::one(), self.node_count(), count)
    }

    /// For each node a, the inverse of Π (a - b) over the other nodes b. Fails if two are equal.
    pub(crate) fn barycentric_weights(&self) -> Result<&[F]> {
        if self.weights.get().is_none() {
            let derivative: Vec<_> = (1..)
                .zip(self.denominator.iter().rev().skip(1))
                .map(|(power, coefficient)| F::from_u64(power) * coefficient.clone())
                .collect();
            // Computed outside the lock: a thread that waits for rayon may be handed work that needs it.
            let weights = batch_inverse(&self.evaluate(&derivative)).ok();
            self.weights.get_or_init(|| weights);
        }
        let weights = self.weights.get().and_then(Option::as_deref);
        weights.ok_or_else(|| Error::invalid("two of the nodes are equal"))
    }

    fn one_per_node<'a>(&self, values: &'a [F]) -> Result<&'a [F]> {
        let (given, nodes) = (values.len(), self.node_count());
        ensure!(given == nodes, "{given} values were given for {nodes} nodes");
        Ok(values)
    }
}
