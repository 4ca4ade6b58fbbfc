//! Every stage that does algebra uses the chosen family, shown by a field that counts its multiplications.

use std::collections::BTreeSet;
use std::ops::{Add, Mul, Neg, Sub};
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::sync::{Arc, Mutex};

use starshift::field::ark::Goldilocks;
use starshift::field::{Field, Liftable, One, SmallPrime, Zero, multiply_cyclic_lifted, multiply_lifted};
use starshift::geometry::{self, Query};
use starshift::{
    BigUint, Engine, Family, Monitor, Options, Pattern, Scene, Stage, convolution, three_sum, wildcard,
};

/// Products of elements, and coefficients of products of polynomials. Only one test here uses it.
static PRODUCTS: AtomicU64 = AtomicU64::new(0);

#[derive(Clone, Copy, Debug, PartialEq)]
struct Counting(Goldilocks);

impl Add for Counting {
    type Output = Self;
    fn add(self, other: Self) -> Self {
        Self(self.0 + other.0)
    }
}

impl Sub for Counting {
    type Output = Self;
    fn sub(self, other: Self) -> Self {
        Self(self.0 - other.0)
    }
}

impl Mul for Counting {
    type Output = Self;
    fn mul(self, other: Self) -> Self {
        PRODUCTS.fetch_add(1, Relaxed);
        Self(self.0 * other.0)
    }
}

impl Neg for Counting {
    type Output = Self;
    fn neg(self) -> Self {
        Self(-self.0)
    }
}

impl Zero for Counting {
    fn zero() -> Self {
        Self(Goldilocks::zero())
    }
    fn is_zero(&self) -> bool {
        self.0.is_zero()
    }
}

impl One for Counting {
    fn one() -> Self {
        Self(Goldilocks::one())
    }
}

impl Field for Counting {
    fn characteristic() -> BigUint {
        Goldilocks::characteristic()
    }
    fn from_u64(value: u64) -> Self {
        Self(Goldilocks::from_u64(value))
    }
    fn inverse(&self) -> Option<Self> {
        self.0.inverse().map(Self)
    }
    fn name() -> String {
        "counting field".into()
    }
    fn large_order_element(attempt: u32) -> Self {
        Self(Goldilocks::large_order_element(attempt))
    }
    fn multiply(a: &[Self], b: &[Self]) -> Vec<Self> {
        PRODUCTS.fetch_add((a.len() + b.len()) as u64, Relaxed);
        multiply_lifted(a, b)
    }
    fn multiply_cyclic(a: &[Self], b: &[Self], len: usize) -> Vec<Self> {
        PRODUCTS.fetch_add(len as u64, Relaxed);
        multiply_cyclic_lifted(a, b, len)
    }
}

impl Liftable for Counting {
    fn lift(&self) -> Option<BigUint> {
        self.0.lift()
    }
    fn lift_words(&self, words: &mut [u64]) -> bool {
        self.0.lift_words(words)
    }
}

/// Each stage, with the products that were counted since the one before.
#[derive(Default)]
struct Log(Mutex<Vec<(Stage, u64)>>);

impl Monitor for Log {
    fn stage(&self, stage: &Stage) {
        self.0.lock().unwrap().push((stage.clone(), PRODUCTS.swap(0, Relaxed)));
    }
}

/// The names of the stages that say they ran over the counting field. Each must really have, the answer must
/// be that of the defaults, and no stage may name another field.
fn stages<T: PartialEq + std::fmt::Debug>(
    engine: Engine,
    job: impl Fn(&Options) -> T,
) -> BTreeSet<&'static str> {
    let log = Arc::new(Log::default());
    let options = Options::new().engine(engine);
    let expected = job(&options);
    assert_eq!(
        job(&options.family(Family::new("counting").with::<Counting>()).monitor(log.clone())),
        expected
    );
    let (mut names, mut so_far) = (BTreeSet::new(), 0);
    for (stage, products) in log.0.lock().unwrap().iter() {
        so_far += products;
        assert!(!stage.detail.contains("F("), "{stage:?}");
        if stage.detail.contains("over counting [counting field]") {
            // A reduction sums up the stages before it, and a round of a sumset those within it.
            let counted = if matches!(stage.name, "reduction" | "sumset") { so_far } else { *products };
            assert!(counted > 0, "{stage:?}");
            names.insert(stage.name);
        }
    }
    names
}

/// A square of a lattice with huge steps, less every `hole`-th point.
fn square(side: i64, hole: i64) -> Vec<i64> {
    let cells = (0..side * side).filter(|cell| cell % hole != 7);
    cells.map(|cell| cell / side * 3_141_592_653 + cell % side * 27_182_819).collect()
}

#[test]
fn every_stage_that_does_algebra_uses_the_family() {
    let set = |names: &[&'static str]| BTreeSet::from_iter(names.iter().copied());
    let search = |pattern: Vec<i64>, scene: Vec<i64>, k| {
        move |options: &Options| Scene::new(&scene, 1)?.find(&Pattern::new(&pattern, 1)?, k, options)
    };
    let lattice = search(square(12, 1000), square(24, 200), 2);
    assert_eq!(stages(Engine::Folded, &lattice), set(&["filter", "sumset", "convolution"]));
    assert_eq!(stages(Engine::Scaling, &lattice), set(&["scaling"]));
    let dense = search((0..1500).collect(), (0..4000).collect(), 0);
    for engine in [Engine::Auto, Engine::Direct, Engine::Folded] {
        assert_eq!(stages(engine, &dense), set(&["dense"]));
    }

    let indices: Vec<i128> = square(9, 1000).into_iter().map(i128::from).collect();
    let negated: Vec<i128> = indices.iter().map(|index| -index).collect();
    let terms: Vec<_> = indices.iter().map(|&index| (index, index % 100)).collect();
    for (engine, sumset) in [(Engine::Auto, "sumset"), (Engine::Scaling, "scaling sumset")] {
        let both = set(&[sumset, "convolution"]);
        assert_eq!(
            stages(engine, |options| convolution::sumset(&indices, &indices, options)),
            set(&[sumset])
        );
        assert_eq!(
            stages(engine, |options| convolution::sumset(&[0, 1, 2], &[5, 9], options)),
            set(&[sumset])
        );
        assert_eq!(stages(engine, |options| convolution::convolve(&terms, &terms, options)), both);
        assert_eq!(
            stages(engine, |options| convolution::convolve_at(&terms, &terms, &indices, options)),
            both
        );
        assert_eq!(stages(engine, |options| three_sum::count(&indices, &indices, &negated, options)), both);
    }

    let text: Vec<_> = (0..300).map(|position| (position, 'a')).collect();
    let (pattern, scene) = ([0.0, 0.0, 3.0, 0.0], [1.0, 1.0, 4.0, 1.0]);
    for (engine, stage) in [(Engine::Folded, "dense"), (Engine::Scaling, "scaling")] {
        assert_eq!(
            stages(engine, |options| wildcard::find(&text[..50], 50, &text, 300, options)),
            set(&[stage])
        );
        for rigid in [false, true] {
            let query = Query::new(0.5).epsilon(0.45).rigid(rigid);
            assert!(
                stages(engine, |options| geometry::find(&pattern, &scene, 2, &query, options))
                    .contains("reduction")
            );
        }
    }
}

#[test]
fn families_too_small_for_one_count_still_find_sumsets_and_matches() {
    let indices: Vec<i128> = square(4, 1000).into_iter().map(i128::from).collect();
    let (scene, pattern) =
        (Scene::new(&square(5, 20), 1).unwrap(), Pattern::new(&square(3, 1000), 1).unwrap());
    let (sums, matches) =
        (convolution::sumset(&indices, &indices, &Options::new()), scene.find(&pattern, 0, &Options::new()));
    for family in [
        Family::new("none"),
        Family::new("two").with::<SmallPrime<2>>(),
        Family::new("five").with::<SmallPrime<5>>(),
    ] {
        let options = Options::new().family(family);
        assert_eq!(convolution::sumset(&indices, &indices, &options), sums);
        assert_eq!(scene.find(&pattern, 0, &options), matches);
    }
}
