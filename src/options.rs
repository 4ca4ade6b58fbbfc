//! The settings that every algorithm over the integers takes.

use std::fmt;
use std::sync::Arc;

use crate::crt::Family;
use crate::runtime::{Limits, Monitor, Tuning};

/// Which method does the work. All give the same exact answer.
///
/// ```
/// use starshift::{Engine, Options, Pattern, Scene};
///
/// let (scene, pattern) = (Scene::new(&[1, 2, 3], 1)?, Pattern::new(&[0, 1], 1)?);
/// let by = |engine| scene.find(&pattern, 0, &Options::new().engine(engine));
/// assert_eq!(by(Engine::Scaling)?, by(Engine::Direct)?);
/// # Ok::<(), starshift::Error>(())
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Engine {
    /// Tries the cheap engines under budgets of counted work and ends in [`Scaling`](Self::Scaling).
    #[default]
    Auto,
    /// Visits pairs of points. About linear on ordinary input, quadratic on repetitive input.
    Direct,
    /// Folds by fixed moduli and certifies what it finds. The fastest on repetitive input.
    Folded,
    /// The paper's recursion on the Vandermonde circuit. Slower, but it cannot give up.
    Scaling,
}

/// The engine, fields, limits and monitor of a computation.
///
/// ```
/// use starshift::{Engine, Family, Options};
///
/// let as_in_the_paper = Options::new().engine(Engine::Scaling).family(Family::cheng());
/// ```
#[derive(Clone)]
pub struct Options {
    pub(crate) engine: Engine,
    pub(crate) family: Option<Family>,
    pub(crate) limits: Limits,
    pub(crate) monitor: Option<Arc<dyn Monitor>>,
    pub(crate) tuning: Tuning,
}

impl Options {
    /// The default for [`max_terms`](Self::max_terms).
    pub const DEFAULT_MAX_TERMS: u64 = 100_000_000;

    /// The defaults: [`Engine::Auto`], the fastest fields, no limit on memory and no monitor.
    pub fn new() -> Self {
        Self {
            engine: Engine::Auto,
            family: None,
            limits: Limits { memory: u64::MAX, terms: Self::DEFAULT_MAX_TERMS },
            monitor: None,
            tuning: Tuning::default(),
        }
    }

    /// Forces an engine.
    #[must_use]
    pub fn engine(mut self, engine: Engine) -> Self {
        self.engine = engine;
        self
    }

    /// Chooses the fields of every stage that does algebra. A convolution under [`Engine::Auto`] then runs
    /// through a circuit over them even where visiting all pairs would be quicker.
    #[must_use]
    pub fn family(mut self, family: Family) -> Self {
        self.family = Some(family);
        self
    }

    /// Refuses any stage whose working memory, with all that the call already holds, is estimated at above
    /// `bytes`. [`Engine::Auto`] then turns to a leaner method if there is one, and that may take quadratic time.
    #[must_use]
    pub fn max_memory(mut self, bytes: u64) -> Self {
        self.limits.memory = bytes;
        self
    }

    /// Refuses a product or sumset with more than `terms` terms.
    #[must_use]
    pub fn max_terms(mut self, terms: u64) -> Self {
        self.limits.terms = terms;
        self
    }

    /// Reports progress and stages to `monitor`, which can also cancel.
    #[must_use]
    pub fn monitor(mut self, monitor: Arc<dyn Monitor>) -> Self {
        self.monitor = Some(monitor);
        self
    }

    /// Sets the switch of a heuristic. This is for the crate's own tests and benchmarks, and any release may change it.
    #[cfg(feature = "tuning")]
    #[doc(hidden)]
    #[must_use]
    pub fn switch(
        mut self,
        heuristic: crate::runtime::Heuristic,
        setting: crate::runtime::switches::Setting,
    ) -> Self {
        self.tuning.switches.0[heuristic as usize] = setting;
        self
    }
}

impl Default for Options {
    fn default() -> Self {
        Self::new()
    }
}

impl fmt::Debug for Options {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter
            .debug_struct("Options")
            .field("engine", &self.engine)
            .field("family", &self.family)
            .field("max_memory", &self.limits.memory)
            .field("max_terms", &self.limits.terms)
            .finish_non_exhaustive()
    }
}
