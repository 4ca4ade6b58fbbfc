//! A caller's three lists of indices, as a [`Triple`] of keys with a + b + (-c) = 0.

use super::sumset::Summands;
use super::triple::{Differences, Set, Triple};
use crate::context::Context;
use crate::index::{Key, Support, Wrap, joint_span};
use crate::runtime::Result;

/// The supports A and B, and -C. A cyclic C has each index twice: as it is, and plus the modulus.
#[derive(Clone, Debug)]
pub(crate) struct Indices {
    pub(crate) supports: [Support; 3],
    wrap: Wrap,
}

impl Indices {
    pub(super) fn new(a: Support, b: Support, wanted: &[i128], wrap: Wrap) -> Result<Self> {
        let negated = Support::new(wrap.unrolled(wanted)?.iter().map(|index| -index))?;
        Ok(Self { supports: [a, b, negated], wrap })
    }

    /// Three sets whose triples add up to zero.
    pub(crate) fn zero_sum(supports: [Support; 3]) -> Self {
        Self { supports, wrap: Wrap::NONE }
    }

    /// The bits of the largest sum of three keys.
    pub(crate) fn bits(&self) -> u32 {
        joint_span(&self.supports.each_ref()).bits()
    }

    /// Calls `solve` on the keys.
    pub(crate) fn with_triple<K: Key, T>(
        &self,
        context: &Context,
        solve: impl FnOnce(&Triple<K>) -> Result<T>,
    ) -> Result<T> {
        let _held = Support::hold::<K>(&self.supports.each_ref(), context)?;
        let keys = self.supports.each_ref().map(Support::keys);
        let lowest: i128 = self.supports.iter().map(Support::low).sum();
        // If zero is out of reach, any total that no triple has will do.
        let beyond = joint_span(&self.supports.each_ref()) + 1;
        let total = u128::try_from(-lowest).map_or(beyond, |total| total.min(beyond));
        solve(&Triple { sets: keys.each_ref().map(Vec::as_slice), total: K::from_u128(total) })
    }

    /// The place in -C of each wanted index, in the caller's order. If cyclic, a second list follows for the
    /// indices plus the modulus, and the entries at the two places add up.
    pub(super) fn wanted_places(&self) -> impl Iterator<Item = &[u32]> {
        let places = &self.supports[Set::C].places;
        places.chunks((places.len() >> u32::from(self.wrap.is_cyclic())).max(1))
    }

    /// Checks a caller's superset of C - B, in time near its size. The check finds the difference set itself,
    /// which is no larger, so the circuit is built on that.
    pub(super) fn differences_within<K: Key>(
        &self,
        triple: &Triple<K>,
        superset: &[i128],
        context: &Context,
    ) -> Result<Differences<K>> {
        let superset = self.wrap.support(superset.iter().copied())?;
        let _held = Support::hold::<K>(&[&superset], context)?;
        // Before it is reduced, a cyclic difference has one of three values.
        let limit = superset.len() * if self.wrap.is_cyclic() { 3 } else { 1 };
        let low = self.supports[Set::B].low() + self.supports[Set::C].low();
        let difference = |sum: K| self.wrap.reduce(-(low + sum.to_u128() as i128));
        // The sums are the differences, negated. That does not change which of them collide.
        let summands = Summands {
            sets: triple.without(Set::A),
            expected: superset.len(),
            limit,
            likeness: &superset.keys(),
        };
        Ok(Differences { third: Set::A, sums: summands.find_within(&superset, difference, context)? })
    }
}
