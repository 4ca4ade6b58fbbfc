//! What the unit tests share.

use std::sync::{Arc, Mutex};

use proptest::test_runner::{Config, RngSeed};

use crate::field::{Field, SmallPrime, TestField};
use crate::index::key::{HASH_FACTOR, Key};
use crate::runtime::Tuning;
use crate::{Engine, Family, Monitor, Options, Stage};

/// A fixed stream of well-mixed words.
pub(crate) fn words(seed: u64) -> impl Iterator<Item = u64> {
    (1..).map(move |i| {
        let x = (i + (seed << 32)).wrapping_mul(0x9E37_79B9_7F4A_7C15);
        let x = (x ^ x >> 31).wrapping_mul(0xD6E8_FEB8_6659_FD93);
        x ^ x >> 32
    })
}

pub(crate) fn elements<F: Field>(len: usize, seed: u64) -> Vec<F> {
    words(seed).take(len).map(F::from_u64).collect()
}

pub(crate) fn dot<F: Field>(a: &[F], b: &[F]) -> F {
    assert_eq!(a.len(), b.len());
    a.iter().zip(b).fold(F::zero(), |sum, (a, b)| sum + a.clone() * b.clone())
}

/// Property tests run the same cases every time.
pub(crate) fn seeded(cases: u32) -> Config {
    Config { cases, rng_seed: RngSeed::Fixed(1983), failure_persistence: None, ..Config::default() }
}

/// Keeps every stage that is reported.
#[derive(Default)]
pub(crate) struct Recorder(Mutex<Vec<Stage>>);

impl Monitor for Recorder {
    fn stage(&self, stage: &Stage) {
        self.0.lock().unwrap().push(stage.clone());
    }
}

impl Recorder {
    pub(crate) fn attach(options: &Options) -> (Options, Arc<Self>) {
        let recorder = Arc::new(Self::default());
        (options.clone().monitor(recorder.clone()), recorder)
    }

    /// A line for each stage, as `name: detail`.
    pub(crate) fn log(&self) -> String {
        self.0.lock().unwrap().iter().map(|stage| format!("{}: {}\n", stage.name, stage.detail)).collect()
    }

    pub(crate) fn work(&self) -> u64 {
        self.0.lock().unwrap().last().unwrap().work
    }

    #[track_caller]
    pub(crate) fn assert_saw(&self, phrases: &[&str]) {
        let log = self.log();
        assert!(phrases.iter().all(|phrase| log.contains(phrase)), "wanted {phrases:?} in\n{log}");
    }
}

pub(crate) const ENGINES: [Engine; 4] = [Engine::Auto, Engine::Direct, Engine::Folded, Engine::Scaling];

/// Options under which tiny inputs take the paths of huge ones.
pub(crate) fn shrunk(engine: Engine) -> Options {
    let tuning = Tuning {
        window_pairs: 4,
        moduli_tried: 8,
        dense_span: 0,
        pairs_per_sum: 1,
        first_modulus: 0,
        algebra_percent: 0,
        ..Tuning::default()
    };
    Options { tuning, ..Options::new().engine(engine) }
}

/// Each engine as it ships, and shrunk.
pub(crate) fn every_engine() -> impl Iterator<Item = Options> {
    ENGINES.into_iter().flat_map(|engine| [Options::new().engine(engine), shrunk(engine)])
}

/// The engines that use fields, over each family but the default.
pub(crate) fn every_family() -> impl Iterator<Item = Options> {
    let families = [
        Family::cheng(),
        Family::ark(),
        Family::new("test").with::<TestField>().with::<SmallPrime<{ u32::MAX - 4 }>>(),
    ];
    families.into_iter().flat_map(|family| {
        [Engine::Folded, Engine::Scaling].map(|engine| shrunk(engine).family(family.clone()))
    })
}

/// Ascending keys below 2^60 whose hashes are all tiny, so that they share a slot in any table.
pub(crate) fn colliding_keys(count: usize) -> Vec<u64> {
    let inverse =
        (0..6).fold(HASH_FACTOR, |x, _| x.wrapping_mul(2u64.wrapping_sub(x.wrapping_mul(HASH_FACTOR))));
    let preimage = |hash: u64| hash.wrapping_mul(inverse);
    let mut keys: Vec<_> =
        (0..).map(preimage).map(|x| preimage(x ^ x >> 32)).filter(|key| key >> 60 == 0).take(count).collect();
    assert!(keys.iter().all(|key| key.hashed() >> 24 == 0));
    keys.sort_unstable();
    keys
}
