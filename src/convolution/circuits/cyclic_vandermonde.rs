//! The Vandermonde circuit for indices modulo M = 2^level.
//!
//! It has two outputs. The first is the cyclic convolution. The second is the negacyclic one, where a
//! term changes sign if its indices add up to M or more. A field with roots of unity needs one node for
//! each sum, and any other needs two.

use std::any::Any;
use std::cell::RefCell;
use std::collections::BTreeMap;
use std::fmt;
use std::rc::Rc;
use std::sync::Arc;

use num_bigint::BigUint;

use super::bilinear::convolution_bounds;
use super::vandermonde::{Supports, Trees};
use crate::circuit::{Builder, Circuit, Wire};
use crate::crt::{Blueprint, Footprint, Norms};
use crate::field::Field;
use crate::index::{Cursor, Key};
use crate::runtime::{Error, Result, Run};

/// One item for each of A, B and T. The operands go by their numbers as inputs, 0 and 1.
type PerSet<T> = [T; 3];
/// The place of T in a [`PerSet`].
const SUMS: usize = 2;

/// For each index of A, B and T, the number of its node in trees that were built for a lower level.
type NodeNumbers = PerSet<Arc<Vec<u32>>>;

/// The [`Trees`] of one level on an ω with ω^M = 1, by the characteristic and name of their field.
type TreesByField = RefCell<BTreeMap<(BigUint, String), Rc<dyn Any>>>;

/// Trees that are kept from one level to the next.
///
/// If ω^M = 1, an index modulo 2M has the same node as its residue modulo M. So as long as each sum has only
/// one lift, the nodes stay distinct, and the trees of the lower level serve again.
#[derive(Default)]
pub(crate) struct TreeCache<K> {
    trees: Rc<TreesByField>,
    /// The number of sums that the trees have nodes for.
    node_count: usize,
    /// The latest level, and its sets.
    level: u32,
    sets: PerSet<Vec<K>>,
    /// `None` if the trees are of that very level.
    numbers: Option<NodeNumbers>,
}

impl<K: Key> TreeCache<K> {
    /// The nodes of the next level's `sets`, if they are distinct and at least half of those in the trees.
    fn numbers_for(&self, sets: PerSet<&[K]>) -> Option<NodeNumbers> {
        let sizes = self.node_count / 2..=self.sets[SUMS].len();
        if self.trees.borrow().is_empty() || !sizes.contains(&sets[SUMS].len()) {
            return None;
        }
        let numbers = [self.locate(0, sets[0])?, self.locate(1, sets[1])?, self.locate(SUMS, sets[SUMS])?];
        let mut taken = vec![false; self.node_count];
        let distinct = numbers[SUMS].iter().all(|&node| !std::mem::replace(&mut taken[node as usize], true));
        distinct.then(|| numbers.map(Arc::new))
    }

    /// The node of each of the ascending `lifts` of one set, which is the node of its residue.
    fn locate(&self, set: usize, lifts: &[K]) -> Option<Vec<u32>> {
        let (lower, upper) = lifts.split_at(lifts.partition_point(|key| key.digit(self.level, 1) == 0));
        let mut numbers = Vec::with_capacity(lifts.len());
        for half in [lower, upper] {
            let mut cursor = Cursor::new(&self.sets[set]);
            for key in half {
                let index = cursor.find(key.low_bits(self.level))?;
                numbers.push(self.numbers.as_ref().map_or(index as u32, |numbers| numbers[set][index]));
            }
        }
        Some(numbers)
    }
}

/// The circuit on supports A and B, and T ⊇ A + B modulo M, all below M.
pub(crate) struct CyclicVandermonde<'a> {
    supports: Supports,
    level: u32,
    cached: Rc<TreesByField>,
    /// `None` if the cached trees, if any, are of this very level.
    numbers: Option<NodeNumbers>,
    run: &'a Run,
}

impl<'a> CyclicVandermonde<'a> {
    /// `sets` are A, B and T. `cache` is from the level below, and is brought up to this one.
    pub(crate) fn new<K: Key>(sets: [&[K]; 3], level: u32, cache: &mut TreeCache<K>, run: &'a Run) -> Self {
        let [a, b, sums] = sets;
        cache.numbers = cache.numbers_for(sets);
        if cache.numbers.is_none() {
            (cache.trees, cache.node_count) = (Rc::default(), sums.len());
        }
        (cache.sets, cache.level) = (sets.map(<[K]>::to_vec), level);
        let supports = Supports { span: BigUint::ONE << (level + 1), ..Supports::new([a, b], sums) };
        Self { supports, level, cached: Rc::clone(&cache.trees), numbers: cache.numbers.clone(), run }
    }

    pub(crate) fn footprint(&self) -> Footprint {
        self.supports.footprint()
    }

    /// An ω with ω^M = 1 makes the convolution cyclic. If its order is less than M, it is worth trying
    /// only when chance is unlikely to make two nodes equal.
    fn on_new_trees<F: Field>(&self, builder: &mut Builder<F>, inputs: [Wire; 2]) -> Result<[Wire; 2]> {
        let Self { supports, level, run, .. } = self;
        let has_twist = F::two_adicity() > *level;
        let root = squared(F::root_of_unity(), F::two_adicity().saturating_sub(level + 1));
        let omega = squared(root.clone(), has_twist.into());
        let worth_trying = has_twist || F::two_adicity() > 2 * supports.sums.len().max(1).ilog2() + 2;
        let cyclic =
            if worth_trying { supports.trees(&omega, &supports.sums.powers(&omega), run)? } else { None };
        let Some(trees) = cyclic.map(Rc::new) else { return self.by_unrolling(builder, inputs) };
        if self.numbers.is_none() {
            self.cached.borrow_mut().insert((F::characteristic(), F::name()), trees.clone());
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
        let twisted_x = builder.scale(x, &self.supports.operands[0].powers(zeta))?;
        let twisted_y = builder.scale(y, &self.supports.operands[1].powers(zeta))?;
        let twisted_z = trees.convolve(builder, twisted_x, twisted_y)?;
        let untwist = self.supports.sums.powers(&zeta.inverse().ok_or(Error::DivisionByZero)?);
        Ok([trees.convolve(builder, x, y)?, builder.scale(twisted_z, &untwist)?])
    }

    /// If a + b = c modulo M, then a + b - c is 0 or M, and the term's sign is 1 + f(a) + f(b) - f(c) with
    /// f(i) = -2i / M. So the negacyclic convolution is x * y + fx * y + x * fy - f(x * y), all cyclic.
    fn by_carries<F: Field>(
        &self,
        trees: &Trees<F>,
        numbers: Option<&NodeNumbers>,
        builder: &mut Builder<F>,
        [x, y]: [Wire; 2],
    ) -> Result<[Wire; 2]> {
        let slope =
            -F::from_u64(2) * F::from_u64(2).pow(self.level.into()).inverse().ok_or(Error::DivisionByZero)?;
        let Supports { operands: [a, b], sums, .. } = &self.supports;
        let [f_on_a, f_on_b, f_on_sums] = [a, b, sums].map(|indices| {
            let mut values = indices.images();
            F::scale_slice(&mut values, &slope);
            values
        });
        let (fx, fy) = (builder.scale(x, &f_on_a)?, builder.scale(y, &f_on_b)?);
        let mut power_sums = |operand: usize, wire| {
            let gates = &trees.operands[operand];
            let on_nodes = numbers.map_or(Ok(wire), |numbers| {
                builder.scatter_shared(wire, &numbers[operand], gates.node_count())
            })?;
            gates.apply(builder, on_nodes)
        };
        let (x_hat, fx_hat) = (power_sums(0, x)?, power_sums(0, fx)?);
        let (y_hat, fy_hat) = (power_sums(1, y)?, power_sums(1, fy)?);
        let z_hat = builder.mul(x_hat, y_hat)?;
        let (from_x, from_y) = (builder.mul(fx_hat, y_hat)?, builder.mul(x_hat, fy_hat)?);
        let from_operands = builder.add(from_x, from_y)?;
        let three_terms_hat = builder.add(z_hat, from_operands)?;
        let mut solve = |power_sums| {
            let solved = builder.solve_power_sums(power_sums, &trees.sums)?;
            numbers.map_or(Ok(solved), |numbers| builder.gather_shared(solved, &numbers[SUMS]))
        };
        let (z, three_terms) = (solve(z_hat)?, solve(three_terms_hat)?);
        let fz = builder.scale(z, &f_on_sums)?;
        Ok([z, builder.sub(three_terms, fz)?])
    }

    /// The plain convolution on T and T + M, with the two halves added or subtracted.
    fn by_unrolling<F: Field>(&self, builder: &mut Builder<F>, [x, y]: [Wire; 2]) -> Result<[Wire; 2]> {
        let (sums, Footprint { tables, vectors }) = (self.supports.sums.len(), self.footprint());
        self.run.reserve(2 * (tables + vectors), size_of::<F>().max(8))?;
        let unrolled = |omega: &F| {
            let mut nodes = self.supports.sums.powers(omega);
            nodes.extend_from_within(..);
            F::scale_slice(&mut nodes[sums..], &squared(omega.clone(), self.level));
            nodes
        };
        let z = self.supports.first_distinct(unrolled, self.run)?.convolve(builder, x, y)?;
        let below = builder.gather(z, &Vec::from_iter(0..sums))?;
        let above = builder.gather(z, &Vec::from_iter(sums..2 * sums))?;
        Ok([builder.add(below, above)?, builder.sub(below, above)?])
    }
}

impl Blueprint for CyclicVandermonde<'_> {
    fn build<F: Field>(&self) -> Result<impl Circuit<F>> {
        let mut builder = Builder::new();
        let inputs = self.supports.operands.each_ref().map(|operand| builder.input(operand.len()));
        let cached = self.cached.borrow().get(&(F::characteristic(), F::name())).cloned();
        let outputs = match cached.and_then(|trees| trees.downcast::<Trees<F>>().ok()) {
            Some(trees) => self.by_carries(&trees, self.numbers.as_ref(), &mut builder, inputs)?,
            None => self.on_new_trees(&mut builder, inputs)?,
        };
        builder.finish(&outputs)
    }

    convolution_bounds!();
}

impl fmt::Display for CyclicVandermonde<'_> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "Vandermonde circuit of {} sums", self.supports.sums.len())
    }
}

/// `value` to the power 2^`times`.
fn squared<F: Field>(value: F, times: u32) -> F {
    (0..times).fold(value, |power, _| power.clone() * power)
}
