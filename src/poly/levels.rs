//! The levels of a product tree above its leaves.
//!
//! A vertex over nodes a holds R = Π (1 - aX). Going up, two siblings' numerators join as
//! N = N_left R_right + N_right R_left. Going down is the transpose of that. Where a level has an odd
//! number of vertices, the last one's sibling has no nodes, and R = 1.

use super::leaves::LEAF;
use super::slices::{middle, reversed, transform};
use crate::field::Direction::{Forward, ForwardTransposed, Inverse, InverseTransposed};
use crate::field::{Field, Transform, defaults};
use crate::kernel::copies;
use crate::runtime::for_chunks;

/// Short vertices are transformed this many coefficients at a time, within the first-level cache.
const BATCH: usize = 1 << 10;

#[derive(Clone, Debug)]
pub(super) struct Levels<F> {
    /// Level i has vertices of degree d = `LEAF << i`. If `spectral`, two siblings take 4d entries:
    /// the cyclic transforms of right and left, then their negacyclic ones. Numerators then travel as
    /// cyclic transforms. Otherwise a vertex is its coefficients 1 to d.
    levels: Vec<Vec<F>>,
    spectral: bool,
}

impl<F: Field> Levels<F> {
    /// Builds on coefficients 1 to `LEAF` of each leaf. Also returns those of the root, from 1 on.
    pub(super) fn new(mut vertices: Vec<F>) -> (Self, Vec<F>) {
        let capacity = vertices.len().next_power_of_two();
        let spectral = capacity > LEAF && defaults::has_transform::<F>(capacity);
        let mut levels = Vec::new();
        if spectral {
            for leaf in vertices.chunks_exact_mut(LEAF) {
                leaf.rotate_right(1);
                leaf[0] = leaf[0].clone() + F::one();
            }
            transform(&mut vertices, Transform::cyclic(LEAF, Forward));
        }
        while LEAF << levels.len() < capacity {
            let degree = LEAF << levels.len();
            let padding = if spectral { F::one() } else { F::zero() };
            vertices.resize(vertices.len().next_multiple_of(2 * degree), padding);
            let join = if spectral { join_spectra } else { join_coefficients };
            levels.push(join(&mut vertices, degree));
        }
        if spectral {
            transform(&mut vertices, Transform::cyclic(capacity, Inverse));
            vertices[0] = vertices[0].clone() - F::one();
            vertices.rotate_left(1);
        }
        (Self { levels, spectral }, vertices)
    }

    pub(super) fn embed<G: Field>(&self, embed: fn(&[F]) -> Vec<G>) -> Levels<G> {
        Levels { levels: self.levels.iter().map(|level| embed(level)).collect(), spectral: self.spectral }
    }

    /// Joins the leaves' numerators into the root's.
    pub(super) fn combine(&self, data: &mut Vec<F>) {
        if self.spectral {
            transform(data, Transform::cyclic(LEAF, Forward));
        }
        for (height, level) in self.levels.iter().enumerate() {
            let batch = if self.spectral { combine_spectra } else { combine_coefficients };
            self.step(data, level, LEAF << height, batch);
        }
        if self.spectral {
            transform(data, Transform::cyclic(LEAF << self.levels.len(), Inverse));
        }
    }

    /// The transpose of [`combine`](Self::combine). The result may run on past the last leaf.
    pub(super) fn distribute(&self, data: &mut Vec<F>) {
        data.resize(LEAF << self.levels.len(), F::zero());
        if self.spectral {
            transform(data, Transform::cyclic(LEAF << self.levels.len(), InverseTransposed));
        }
        for (height, level) in self.levels.iter().enumerate().rev() {
            let batch = if self.spectral { distribute_spectra } else { distribute_coefficients };
            self.step(data, level, LEAF << height, batch);
        }
        if self.spectral {
            transform(data, Transform::cyclic(LEAF, ForwardTransposed));
        }
    }

    fn step(&self, data: &mut Vec<F>, level: &[F], degree: usize, batch: fn(&mut [F], &[F], usize)) {
        let stride = if self.spectral { 2 } else { 1 };
        data.resize(level.len() / stride, F::zero());
        for_chunks(data, BATCH.max(2 * degree), &|offset, part| {
            batch(part, &level[stride * offset..], degree)
        });
    }
}

/// Replaces siblings' cyclic transforms by their parent's, and returns the level that they form.
fn join_spectra<F: Field>(vertices: &mut [F], degree: usize) -> Vec<F> {
    let batch = BATCH.max(2 * degree);
    let mut level = copies(F::zero(), 2 * vertices.len());
    for_chunks(&mut level, 2 * batch, &|offset, part| {
        let cyclic = &vertices[offset / 2..][..part.len() / 2];
        let mut negacyclic = cyclic.to_vec();
        transform(&mut negacyclic, Transform::cyclic(degree, Inverse));
        // The leading coefficient wrapped onto the constant 1; modulo X^d + 1 it has the other sign.
        for constant in negacyclic.iter_mut().step_by(degree) {
            *constant = F::from_u64(2) - constant.clone();
        }
        transform(&mut negacyclic, Transform::negacyclic(degree, Forward));
        for (number, target) in part.chunks_exact_mut(degree).enumerate() {
            let source = if number & 2 == 0 { cyclic } else { &negacyclic };
            target.clone_from_slice(&source[(number / 4 * 2 + 1 - number % 2) * degree..][..degree]);
        }
    });
    for_chunks(vertices, batch, &|offset, part| {
        for (half, factors) in part.chunks_exact_mut(degree).zip(level[2 * offset..].chunks_exact(2 * degree))
        {
            half.clone_from_slice(&factors[..degree]);
            F::mul_slices(half, &factors[degree..]);
        }
    });
    level
}

fn combine_spectra<F: Field>(cyclic: &mut [F], level: &[F], degree: usize) {
    let mut negacyclic = cyclic.to_vec();
    transform(&mut negacyclic, Transform::cyclic(degree, Inverse));
    transform(&mut negacyclic, Transform::negacyclic(degree, Forward));
    for (number, pair) in cyclic.chunks_exact_mut(2 * degree).enumerate() {
        let (factors, twisted) = (&level[4 * degree * number..], &negacyclic[2 * degree * number..]);
        let (left, right) = pair.split_at_mut(degree);
        F::mul_slices(left, factors);
        F::mul_add_slices(left, right, &factors[degree..]);
        right.clone_from_slice(&twisted[..degree]);
        F::mul_slices(right, &factors[2 * degree..]);
        F::mul_add_slices(right, &twisted[degree..], &factors[3 * degree..]);
    }
}

fn distribute_spectra<F: Field>(cyclic: &mut [F], level: &[F], degree: usize) {
    let mut negacyclic = Vec::with_capacity(cyclic.len());
    for (pair, factors) in cyclic.chunks_exact_mut(2 * degree).zip(level.chunks_exact(4 * degree)) {
        let (left, right) = pair.split_at_mut(degree);
        let start = negacyclic.len();
        negacyclic.extend_from_slice(right);
        negacyclic.extend_from_slice(right);
        right.clone_from_slice(left);
        F::mul_slices(pair, factors);
        F::mul_slices(&mut negacyclic[start..], &factors[2 * degree..]);
    }
    transform(&mut negacyclic, Transform::negacyclic(degree, ForwardTransposed));
    transform(&mut negacyclic, Transform::cyclic(degree, InverseTransposed));
    F::add_slices(cyclic, &negacyclic);
}

/// Replaces siblings' coefficients by their parent's, and returns the level that they form.
fn join_coefficients<F: Field>(vertices: &mut [F], degree: usize) -> Vec<F> {
    let level = vertices.to_vec();
    for_chunks(vertices, 2 * degree, &|offset, parent| {
        let (left, right) = level[offset..][..2 * degree].split_at(degree);
        parent[degree..].fill(F::zero());
        add_product(parent, right, left);
    });
    level
}

fn combine_coefficients<F: Field>(numerators: &mut [F], level: &[F], degree: usize) {
    for (pair, factors) in numerators.chunks_exact_mut(2 * degree).zip(level.chunks_exact(2 * degree)) {
        let children = pair.to_vec();
        pair.fill(F::zero());
        add_product(pair, &children[..degree], &factors[degree..]);
        add_product(pair, &children[degree..], &factors[..degree]);
    }
}

fn distribute_coefficients<F: Field>(data: &mut [F], level: &[F], degree: usize) {
    for (pair, factors) in data.chunks_exact_mut(2 * degree).zip(level.chunks_exact(2 * degree)) {
        let parent = pair.to_vec();
        for (child, sibling) in pair.chunks_exact_mut(degree).zip(factors.chunks_exact(degree).rev()) {
            child.clone_from_slice(&parent[..degree]);
            let sibling = trimmed(sibling);
            if !sibling.is_empty() {
                F::add_slices(child, &middle(&parent[1..degree + sibling.len()], &reversed(sibling)));
            }
        }
    }
}

/// `target += polynomial * (1 + X * vertex)`.
fn add_product<F: Field>(target: &mut [F], polynomial: &[F], vertex: &[F]) {
    F::add_slices(target, polynomial);
    F::add_slices(&mut target[1..], &F::multiply(trimmed(polynomial), trimmed(vertex)));
}

fn trimmed<F: Field>(coefficients: &[F]) -> &[F] {
    &coefficients[..coefficients.iter().rposition(|term| !term.is_zero()).map_or(0, |last| last + 1)]
}
