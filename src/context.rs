//! [`Options`] as one call uses them: the engine and the family resolved once, beside the call's [`Run`].

use std::ops::Deref;
use std::sync::LazyLock;

use crate::crt::{Blueprint, Driver, Family, Footprint};
use crate::options::{Engine, Options};
use crate::runtime::{Result, Run};

/// How many times slower a product is in a field of one word without transforms than in an NTT prime. It
/// grows as the 1.5th power of the words. From Goldilocks and BN254 in the `polynomials` benchmark.
const LIFTED_SLOWDOWN: f64 = 6.0;
/// The two-adicity from which a field has the transforms for most searches. Counted: 2^22 suits a million points.
const AMPLE_TWO_ADICITY: u32 = 22;

/// The methods and fields that a call uses.
#[derive(Clone, Copy)]
pub(crate) struct Strategy<'a> {
    /// The fields of every circuit.
    pub(crate) family: &'a Family,
    /// The fields of filters and sumsets: `family`, unless that cannot tell 1 from -1 and so counts nothing.
    pub(crate) counting_family: &'a Family,
    /// The engine as the caller named it.
    pub(crate) requested: Engine,
    /// What [`Engine::Auto`] stands for, given the family.
    pub(crate) automatic: Engine,
    /// The engine of exact searches, and of convolutions over a field.
    pub(crate) search: Engine,
    /// The engine of convolutions over the integers. The all-pairs method uses no field, so naming a family
    /// rules it out of the automatic choice.
    pub(crate) convolution: Engine,
}

/// One call of a public function.
pub(crate) struct Context<'a> {
    pub(crate) strategy: Strategy<'a>,
    run: Run,
}

impl<'a> Context<'a> {
    pub(crate) fn new(options: &'a Options) -> Self {
        static DEFAULT: LazyLock<Family> = LazyLock::new(Family::ntt);
        let named = options.family.as_ref();
        let family = named.unwrap_or_else(|| &DEFAULT);
        let counting_family = named.filter(|family| family.can_count()).unwrap_or_else(|| &DEFAULT);
        let requested = options.engine;
        let automatic = if family.paper_only { Engine::Scaling } else { Engine::Auto };
        let search = if requested == Engine::Auto { automatic } else { requested };
        let convolution = if search == Engine::Auto && named.is_some() { Engine::Folded } else { search };
        Self {
            strategy: Strategy { family, counting_family, requested, automatic, search, convolution },
            run: Run::new(options.limits, options.tuning.clone(), options.monitor.clone()),
        }
    }

    /// The same strategy on a [`Run::unwatched`].
    pub(crate) fn unwatched(&self) -> Self {
        Self { strategy: self.strategy, run: self.run.unwatched() }
    }

    /// The `outcome` of `engine`, unless that is [`Engine::Auto`] and has met the limit on memory. Then it is that
    /// of a `leaner` method, which may be far slower.
    pub(crate) fn or_leaner<T>(
        &self,
        engine: Engine,
        outcome: Result<T>,
        leaner: impl FnOnce() -> Result<T>,
    ) -> Result<T> {
        match outcome {
            Err(refusal) if engine == Engine::Auto && refusal.is_over_memory() => {
                self.report("planner", || format!("{refusal}, so a leaner method takes over"));
                leaner()
            }
            outcome => outcome,
        }
    }

    /// What `work` over an NTT prime is expected to cost in the family that counts.
    pub(crate) fn algebra_cost(&self, work: u64) -> u64 {
        let family = self.strategy.counting_family;
        let base = if family.two_adicity() < AMPLE_TWO_ADICITY { LIFTED_SLOWDOWN } else { 1.0 };
        let words = (family.element_bytes() / 8) as f64;
        let slowdown = (base * words * words.sqrt()) as u64;
        (work / 100).saturating_mul(self.tuning.algebra_percent * slowdown)
    }

    /// A driver over the family.
    pub(crate) fn driver<B: Blueprint>(&self, blueprint: B, footprint: Footprint) -> Driver<'_, B> {
        Driver::within(blueprint, self.strategy.family, &self.run, footprint)
    }

    /// A driver for filters and sumsets.
    pub(crate) fn counting_driver<B: Blueprint>(&self, blueprint: B, footprint: Footprint) -> Driver<'_, B> {
        Driver::within(blueprint, self.strategy.counting_family, &self.run, footprint)
    }
}

impl Deref for Context<'_> {
    type Target = Run;

    fn deref(&self) -> &Run {
        &self.run
    }
}
