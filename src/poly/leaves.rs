//! The bottom of a product tree, where transforms are too short to pay.
//!
//! A leaf holds [`LEAF`] nodes and is handled term by term. To let slice arithmetic do that, the
//! leaves of a tile stand side by side as columns: row j holds the j-th entry of each.

use crate::field::Field;
use crate::runtime::for_chunks;

/// Nodes per leaf. In the `evaluation` benchmark a level of transforms costs about as much as
/// twelve products per node, which is what the leaves would add if this were doubled.
pub(super) const LEAF: usize = 16;
/// Nodes per tile: few enough for the cache, and enough for rows of many vectors.
const TILE: usize = 128 * LEAF;

/// For each leaf, its nodes a and its polynomial R = Π (1 - aX). Padding nodes are zero.
#[derive(Clone, Debug)]
pub(super) struct Leaves<F> {
    /// In tiles of rows.
    nodes: Vec<F>,
    /// Coefficients 1 to `LEAF` of R, in tiles of rows.
    polynomials: Vec<F>,
}

impl<F: Field> Leaves<F> {
    /// `nodes` must fill whole leaves.
    pub(super) fn new(mut nodes: Vec<F>) -> Self {
        for_chunks(&mut nodes, TILE, &|_, tile| tile.clone_from_slice(&rows_of(tile)));
        let mut polynomials = vec![F::zero(); nodes.len()];
        for_chunks(&mut polynomials, TILE, &|offset, tile| {
            let width = tile.len() / LEAF;
            let mut negated = vec![F::zero(); tile.len()];
            F::sub_slices(&mut negated, &nodes[offset..]);
            for (degree, factor) in negated.chunks_exact(width).enumerate() {
                for row in (1..=degree).rev() {
                    let (lower, upper) = tile.split_at_mut(row * width);
                    F::mul_add_slices(upper, factor, &lower[(row - 1) * width..]);
                }
                F::add_slices(tile, factor);
            }
        });
        Self { nodes, polynomials }
    }

    pub(super) fn len(&self) -> usize {
        self.nodes.len()
    }

    pub(super) fn embed<G: Field>(&self, embed: fn(&[F]) -> Vec<G>) -> Leaves<G> {
        Leaves { nodes: embed(&self.nodes), polynomials: embed(&self.polynomials) }
    }

    /// Coefficients 1 to `LEAF` of each R, leaf after leaf.
    pub(super) fn polynomials(&self) -> Vec<F> {
        by_leaf(&self.polynomials)
    }

    /// Replaces each leaf's weights v by Σ v R / (1 - aX): R times their power sums.
    pub(super) fn combine(&self, data: &mut [F]) {
        for_chunks(data, TILE, &|offset, tile| {
            let width = tile.len() / LEAF;
            let mut terms = rows_of(tile);
            let mut sums = vec![F::zero(); tile.len()];
            for (power, sum) in sums.chunks_exact_mut(width).enumerate() {
                if power > 0 {
                    F::mul_slices(&mut terms, &self.nodes[offset..]);
                }
                terms.chunks_exact(width).for_each(|row| F::add_slices(sum, row));
            }
            terms.clone_from_slice(&sums);
            for (degree, factor) in (1..LEAF).zip(self.polynomials[offset..].chunks_exact(width)) {
                for (target, sum) in
                    terms[degree * width..].chunks_exact_mut(width).zip(sums.chunks_exact(width))
                {
                    F::mul_add_slices(target, factor, sum);
                }
            }
            write_leaves(&terms, tile);
        });
    }

    /// The transpose of [`combine`](Self::combine): a middle product with R, then Horner's rule.
    pub(super) fn distribute(&self, data: &mut [F]) {
        for_chunks(data, TILE, &|offset, tile| {
            let width = tile.len() / LEAF;
            let mut terms = rows_of(tile);
            let mut remainder = terms.clone();
            for (degree, factor) in (1..LEAF).zip(self.polynomials[offset..].chunks_exact(width)) {
                for (target, term) in
                    remainder.chunks_exact_mut(width).zip(terms[degree * width..].chunks_exact(width))
                {
                    F::mul_add_slices(target, factor, term);
                }
            }
            let (lower, leading) = remainder.split_at(tile.len() - width);
            for (value, node) in terms.chunks_exact_mut(width).zip(self.nodes[offset..].chunks_exact(width)) {
                value.clone_from_slice(leading);
                for coefficient in lower.chunks_exact(width).rev() {
                    F::mul_slices(value, node);
                    F::add_slices(value, coefficient);
                }
            }
            write_leaves(&terms, tile);
        });
    }
}

/// A tile's entries row after row, given leaf after leaf.
fn rows_of<F: Field>(leaves: &[F]) -> Vec<F> {
    let mut rows = Vec::with_capacity(leaves.len());
    for row in 0..LEAF {
        rows.extend(leaves.chunks_exact(LEAF).map(|leaf| leaf[row].clone()));
    }
    rows
}

/// Undoes [`rows_of`].
fn write_leaves<F: Field>(rows: &[F], leaves: &mut [F]) {
    for (number, row) in rows.chunks_exact(rows.len() / LEAF).enumerate() {
        leaves.chunks_exact_mut(LEAF).zip(row).for_each(|(leaf, entry)| leaf[number].clone_from(entry));
    }
}

fn by_leaf<F: Field>(tiles: &[F]) -> Vec<F> {
    let mut leaves = tiles.to_vec();
    for_chunks(&mut leaves, TILE, &|offset, tile| write_leaves(&tiles[offset..offset + tile.len()], tile));
    leaves
}
