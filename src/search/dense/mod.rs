//! The dense engine: one product over the whole span, for when that is short.
//!
//! A matched weight seldom needs a whole field element. So the scene is cut into *stretches* that share the
//! entries of one shorter vector, each with a digit of its own.

use super::cost;
use super::engine::{Matches, SearchEngine};
use super::problem::Problem;
use crate::convolution::circuits::Cyclic;
use crate::crt::Integers;
use crate::index::{Key, capacity_for, top};
use crate::kernel::copies;
use crate::runtime::Attempt;

/// The most bits of the total weight. The product's entries then fit words.
const MAX_WEIGHT_BITS: u32 = 62;

pub(super) struct Dense<'a, K: Key>(pub(super) &'a Problem<'a, K>);

impl<K: Key> Dense<'_, K> {
    /// The work of the product, if it is exact and fits in memory.
    pub(super) fn cost(&self) -> Option<u64> {
        let (problem, context) = (self.0, self.0.context);
        let span = problem.largest_sum().saturated().saturating_add(1);
        capacity_for(span).ok()?;
        let (cyclic, bytes) = (self.product(), context.strategy.counting_family.element_bytes());
        let fits = context.reserve(cyclic.footprint().vectors, bytes).is_ok();
        (fits && problem.total_weight.bits() <= MAX_WEIGHT_BITS && context.tuning.dense_span > 0)
            .then(|| cost::dense(cyclic.modulus, span, context))
    }

    /// The product of one stretch with the pattern, which does not wrap around. A stretch is no shorter than the
    /// pattern unless it is the whole scene, so its sums reach only into the next.
    fn product(&self) -> Cyclic {
        let [scene, pattern] = [self.0.scene, &self.0.pattern].map(|keys| top(keys).saturated() + 1);
        let word_bits = self.0.context.strategy.counting_family.word_bound().max(1).ilog2();
        let stretches = (word_bits / self.0.total_weight.bits()).max(1) as usize;
        let stretch = scene.div_ceil(stretches).max(pattern.min(scene));
        Cyclic { lengths: [stretch, pattern], modulus: stretch + pattern - 1 }
    }
}

impl<K: Key> SearchEngine<K> for Dense<'_, K> {
    fn search(&self, matches: &mut Matches<K>) -> Attempt<()> {
        let (problem, context) = (self.0, self.0.context);
        let (cyclic, width) = (self.product(), problem.total_weight.bits());
        let stretch = cyclic.lengths[0];
        context.reserve(cyclic.footprint().vectors, size_of::<i64>())?;
        let [mut present, mut weights] = cyclic.lengths.map(|len| copies(0, len));
        for key in problem.scene.iter().map(|key| key.saturated()) {
            present[key % stretch] |= 1 << (width as usize * (key / stretch));
        }
        for (key, &weight) in problem.pattern.iter().zip(&problem.weights) {
            weights[key.saturated()] = weight as i64;
        }
        let mut driver = context.counting_driver(cyclic, cyclic.footprint());
        let inputs = [present, weights].map(Integers::from);
        let product = driver.evaluate_output(Cyclic::UNWRAPPED, &inputs.each_ref())?.into_words();
        drop(inputs);
        let span = problem.largest_sum().saturated() + 1;
        context
            .report("dense", || format!("one product of {} terms for {span} sums, {driver}", product.len()));

        let _product = context.hold(product.capacity(), size_of::<i64>())?;
        // The weight that the points of one stretch give to a sum.
        let digit = |sum: usize, number: usize| {
            let entry = product.get(sum.wrapping_sub(number * stretch)).copied().unwrap_or(0);
            entry.unbounded_shr(width * number as u32) & ((1 << width) - 1)
        };
        let stretches = (top(problem.scene).saturated() + 1).div_ceil(stretch);
        let placements = (0..stretches).flat_map(|number| {
            let end = if number + 1 == stretches { span } else { (number + 1) * stretch };
            (number * stretch..end).map(move |sum| {
                (sum, digit(sum, number) + if number > 0 { digit(sum, number - 1) } else { 0 })
            })
        });
        let needed = problem.needed() as i64;
        let found = placements.filter(|(_, matched)| *matched >= needed);
        matches.finish(
            found.map(|(sum, matched)| (K::from_u64(sum as u64), problem.total_weight - matched as u128)),
        )
    }
}
