//! The indices of a partial convolution, as a [`Triple`]: a + b + (-c) = 0.

use super::blueprint::Blueprint;
use super::key::{Key, with_key};
use super::options::Engine;
use super::run::Run;
use super::sumset::Summands;
use super::support::{Support, Wrap, joint_span};
use super::triple::{Layout, Triple};
use crate::error::{Error, Result};

/// The number of the set of wanted indices. The operands are sets 0 and 1.
pub(super) const WANTED: usize = 2;

/// The supports A and B, and -C. A cyclic C has each index twice: as it is, and plus the modulus.
#[derive(Clone, Debug)]
pub(crate) struct Partial {
    pub(crate) supports: [Support; 3],
    wrap: Wrap,
}

impl Partial {
    pub(super) fn new(a: Support, b: Support, wanted: &[i128], wrap: Wrap) -> Result<Self> {
        let negated = Support::new(wrap.unrolled(wanted, 1)?.into_iter().map(|index| -index))?;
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
    pub(crate) fn with_triple<K: Key, T>(&self, solve: impl FnOnce(&Triple<K>) -> T) -> T {
        let keys = self.supports.each_ref().map(Support::keys);
        let lowest: i128 = self.supports.iter().map(Support::low).sum();
        // If zero is out of reach, any total that no triple has will do.
        let beyond = joint_span(&self.supports.each_ref()) + 1;
        let total = u128::try_from(-lowest).map_or(beyond, |total| total.min(beyond));
        solve(&Triple { sets: keys.each_ref().map(Vec::as_slice), total: K::from_u128(total) })
    }

    /// For each wanted index in the caller's order, its places in -C: one, or two if cyclic.
    pub(super) fn wanted_places(&self) -> std::slice::Chunks<'_, u32> {
        let places = &self.supports[WANTED].places;
        places.chunks((places.len() >> u32::from(self.wrap.is_cyclic())).max(1))
    }

    /// The circuit whose derivative is this partial convolution. It is on C - B if a `superset` of that
    /// is given, and otherwise on the smaller of C - B and C - A.
    pub(super) fn lay_out(
        &self,
        superset: Option<&[i128]>,
        engine: Engine,
        run: &Run,
    ) -> Result<(Layout, Blueprint)> {
        with_key!(self.bits(), K => self.with_triple(|triple: &Triple<K>| {
            let (third, sums) = match superset {
                Some(superset) => (0, self.sums_within(triple, superset, run)?),
                None => triple.smallest_sumset(&[0, 1], u64::MAX, engine, run)?.unwrap_or_default(),
            };
            triple.lay_out(third, &sums, engine, run)
        }))
    }

    /// B - C, checked against a caller's superset of C - B, whose size bounds the work. The check is
    /// no part of the algorithm that was asked for, so it takes the quickest way.
    fn sums_within<K: Key>(&self, triple: &Triple<K>, superset: &[i128], run: &Run) -> Result<Vec<K>> {
        let superset = self.wrap.support(superset.iter().copied())?;
        let limit = superset.len() * if self.wrap.is_cyclic() { 3 } else { 1 };
        let summands = Summands {
            sets: [triple.sets[1], triple.sets[WANTED]],
            expected: superset.len(),
            limit,
            favourite: None,
        };
        let low = self.supports[1].low() + self.supports[WANTED].low();
        superset.check_holds(summands.find(run.search_engine(Engine::Auto), run)?, |sum| {
            self.wrap.reduce(-(low + sum.to_u128() as i128))
        })
    }
}

impl Support {
    /// The sums of a sumset that was limited to this set's size, if this set holds the `index` of each.
    pub(super) fn check_holds<K: Key>(
        &self,
        sumset: Option<super::sumset::Sumset<K>>,
        index: impl Fn(K) -> i128,
    ) -> Result<Vec<K>> {
        let sums = sumset
            .ok_or_else(|| Error::invalid("the superset is smaller than the set that it must hold"))?
            .sums;
        match sums.iter().map(|&sum| index(sum)).find(|index| self.indices.binary_search(index).is_err()) {
            Some(absent) => Err(Error::invalid(format!("the superset lacks {absent}"))),
            None => Ok(sums),
        }
    }
}
