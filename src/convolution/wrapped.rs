//! The Vandermonde circuit for indices modulo M = 2^level.
//!
//! It has two outputs. The first is the cyclic convolution. The second is the negacyclic one, where a
//! term changes sign if its indices add up to M or more. A field with roots of unity needs one node for
//! each sum, and any other needs two.

use std::any::Any;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use num_bigint::BigUint;

use super::exponents::Exponents;
use super::key::Key;
use super::run::Run;
use super::sorted::Cursor;
use super::vandermonde::{Nodes, Trees};
use crate::circuit::{Builder, Graph, PowerSums, Wire};
use crate::error::{Error, Result};
use crate::field::Field;

/// The supports A and B, and T ⊇ A + B modulo M, all below M.
#[derive(Clone, Debug)]
pub(crate) struct Wrapped {
    pub(super) nodes: Nodes,
    level: u32,
    shelf: Arc<Shelf>,
    /// If the shelf is from a lower level, where each index of A, B and T is among the nodes there.
    places: Option<[Arc<Vec<u32>>; 3]>,
}

/// For each field that has had them, the [`Trees`] of one level on an ω with ω^M = 1.
#[derive(Debug, Default)]
struct Shelf(Mutex<Vec<Arc<dyn Any + Send + Sync>>>);

impl Shelf {
    fn trees(&self) -> MutexGuard<'_, Vec<Arc<dyn Any + Send + Sync>>> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

/// What a level leaves to the next. While each sum has only one lift, the nodes stay the same, and the
/// trees of an earlier level serve again.
#[derive(Default)]
pub(crate) struct Base<K> {
    sets: [Vec<K>; 3],
    level: u32,
    shelf: Arc<Shelf>,
    /// Where each key of `sets` is among the shelf's nodes, unless the shelf is of this very level.
    places: Option<[Arc<Vec<u32>>; 3]>,
    /// The sums that the shelf has nodes for.
    shelved_sums: usize,
}

impl<K: Key> Base<K> {
    /// Where the next level's `sets` lie among the shelf's nodes, if those serve and are not far too many.
    fn places(&self, sets: [&[K]; 3]) -> Option<[Arc<Vec<u32>>; 3]> {
        if self.shelf.trees().is_empty()
            || !(self.shelved_sums / 2..=self.sets[2].len()).contains(&sets[2].len())
        {
            return None;
        }
        let places = [self.locate(0, sets[0])?, self.locate(1, sets[1])?, self.locate(2, sets[2])?];
        let mut taken = vec![false; self.shelved_sums];
        let distinct = places[2].iter().all(|&place| !std::mem::replace(&mut taken[place as usize], true));
        distinct.then(|| places.map(Arc::new))
    }

    fn locate(&self, set: usize, lifts: &[K]) -> Option<Vec<u32>> {
        let (lower, upper) = lifts.split_at(lifts.partition_point(|key| key.digit(self.level, 1) == 0));
        let mut places = Vec::with_capacity(lifts.len());
        for half in [lower, upper] {
            let mut cursor = Cursor::new(&self.sets[set]);
            for key in half {
                let index = cursor.find(key.low_bits(self.level))?;
                places.push(self.places.as_ref().map_or(index as u32, |places| places[set][index]));
            }
        }
        Some(places)
    }
}

impl Wrapped {
    /// `sets` are A, B and T. `base` is from the level below, and is brought up to this one.
    pub(crate) fn new<K: Key>(sets: [&[K]; 3], level: u32, base: &mut Base<K>) -> Self {
        base.places = base.places(sets);
        if base.places.is_none() {
            (base.shelf, base.shelved_sums) = (Arc::default(), sets[2].len());
        }
        (base.sets, base.level) = (sets.map(<[K]>::to_vec), level);
        let nodes = Nodes { span: BigUint::ONE << (level + 1), ..Nodes::new(sets[0], sets[1], sets[2]) };
        Self { nodes, level, shelf: Arc::clone(&base.shelf), places: base.places.clone() }
    }

    pub(super) fn circuit<F: Field>(&self, run: &Run) -> Result<Graph<F>> {
        let mut builder = Builder::new();
        let [left, right, _] = self.nodes.lengths();
        let inputs = [builder.input(left), builder.input(right)];
        let shelved = self.shelf.trees().iter().find_map(|trees| Arc::clone(trees).downcast().ok());
        let outputs = match shelved {
            Some(trees) => self.by_carries(&trees, self.places.as_ref(), &mut builder, inputs)?,
            None => self.on_new_trees(&mut builder, inputs, run)?,
        };
        builder.finish(&outputs)
    }

    /// An ω with ω^M = 1 makes the convolution cyclic. If its order is less than M, it is worth trying
    /// only when chance is unlikely to make two nodes equal.
    fn on_new_trees<F: Field>(
        &self,
        builder: &mut Builder<F>,
        inputs: [Wire; 2],
        run: &Run,
    ) -> Result<[Wire; 2]> {
        let has_twist = F::two_adicity() > self.level;
        let root = squared(F::root_of_unity(), F::two_adicity().saturating_sub(self.level + 1));
        let omega = squared(root.clone(), has_twist.into());
        let worth_trying = has_twist || F::two_adicity() > 2 * self.nodes.sums.len().max(1).ilog2() + 2;
        let cyclic =
            if worth_trying { self.nodes.trees(&omega, &self.nodes.sums.powers(&omega), run)? } else { None };
        let Some(trees) = cyclic.map(Arc::new) else { return self.by_unrolling(builder, inputs, run) };
        if self.places.is_none() {
            self.shelf.trees().push(trees.clone());
        }
        if has_twist {
            self.by_twisting(&trees, &root, builder, inputs)
        } else {
            self.by_carries(&trees, None, builder, inputs)
        }
    }

    /// With ζ^M = -1, scaling entry i by ζ^i turns a negacyclic convolution into a cyclic one.
    fn by_twisting<F: Field>(
        &self,
        trees: &Trees<F>,
        zeta: &F,
        builder: &mut Builder<F>,
        [x, y]: [Wire; 2],
    ) -> Result<[Wire; 2]> {
        let twisted_x = builder.scale(x, &self.nodes.operands[0].powers(zeta))?;
        let twisted_y = builder.scale(y, &self.nodes.operands[1].powers(zeta))?;
        let twisted_z = trees.convolve(builder, twisted_x, twisted_y)?;
        let untwist = self.nodes.sums.powers(&zeta.inverse().ok_or(Error::DivisionByZero)?);
        Ok([trees.convolve(builder, x, y)?, builder.scale(twisted_z, &untwist)?])
    }

    /// If a + b = c modulo M, the term's sign is 1 + f(a) + f(b) - f(c) with f(i) = -2i / M, so the
    /// negacyclic convolution is a combination of cyclic ones.
    fn by_carries<F: Field>(
        &self,
        trees: &Trees<F>,
        places: Option<&[Arc<Vec<u32>>; 3]>,
        builder: &mut Builder<F>,
        [x, y]: [Wire; 2],
    ) -> Result<[Wire; 2]> {
        let slope =
            -F::from_u64(2) * F::from_u64(2).pow(self.level.into()).inverse().ok_or(Error::DivisionByZero)?;
        let [on_left, on_right, on_sums] =
            [&self.nodes.operands[0], &self.nodes.operands[1], &self.nodes.sums].map(|indices| {
                let mut values = indices.images();
                F::scale_slice(&mut values, &slope);
                values
            });
        let (sloped_x, sloped_y) = (builder.scale(x, &on_left)?, builder.scale(y, &on_right)?);
        let mut power_sums = |side, wire| {
            let gates: &PowerSums<F> = &trees.operands[side];
            let placed = places
                .map_or(Ok(wire), |places| builder.scatter_shared(wire, &places[side], gates.node_count()))?;
            gates.apply(builder, placed)
        };
        let (x_hat, sloped_x_hat) = (power_sums(0, x)?, power_sums(0, sloped_x)?);
        let (y_hat, sloped_y_hat) = (power_sums(1, y)?, power_sums(1, sloped_y)?);
        let z_hat = builder.mul(x_hat, y_hat)?;
        let (from_x, from_y) = (builder.mul(sloped_x_hat, y_hat)?, builder.mul(x_hat, sloped_y_hat)?);
        let from_operands = builder.add(from_x, from_y)?;
        let raised_hat = builder.add(z_hat, from_operands)?;
        let mut solve = |power_sums| {
            let solved = builder.solve_power_sums(power_sums, &trees.sums)?;
            places.map_or(Ok(solved), |places| builder.gather_shared(solved, &places[2]))
        };
        let (z, raised) = (solve(z_hat)?, solve(raised_hat)?);
        let from_sums = builder.scale(z, &on_sums)?;
        Ok([z, builder.sub(raised, from_sums)?])
    }

    /// The plain convolution on T and T + M, with the two halves added or subtracted.
    fn by_unrolling<F: Field>(
        &self,
        builder: &mut Builder<F>,
        [x, y]: [Wire; 2],
        run: &Run,
    ) -> Result<[Wire; 2]> {
        let sums = self.nodes.sums.len();
        run.reserve(2 * self.nodes.elements(), size_of::<F>().max(8))?;
        let unrolled = |omega: &F| {
            let mut nodes = self.nodes.sums.powers(omega);
            nodes.extend_from_within(..);
            F::scale_slice(&mut nodes[sums..], &squared(omega.clone(), self.level));
            nodes
        };
        let z = self.nodes.first_distinct(unrolled, run)?.convolve(builder, x, y)?;
        let below = builder.gather(z, &Vec::from_iter(0..sums))?;
        let above = builder.gather(z, &Vec::from_iter(sums..2 * sums))?;
        Ok([builder.add(below, above)?, builder.sub(below, above)?])
    }
}

/// `value` to the power 2^`times`.
fn squared<F: Field>(value: F, times: u32) -> F {
    (0..times).fold(value, |power, _| power.clone() * power)
}
