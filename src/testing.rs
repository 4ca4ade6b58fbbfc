//! What the unit tests share.

use proptest::test_runner::{Config, RngSeed};

use crate::field::Field;

/// A fixed stream of well-mixed words.
pub(crate) fn words(seed: u64) -> impl Iterator<Item = u64> {
    (1..).map(move |i: u64| {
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
