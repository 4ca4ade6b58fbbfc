//! Sparse wildcard matching against a comparison at every position.

use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};
use starshift::{Engine, Family, Options, wildcard};

fn sparse(dense: &[Option<u8>]) -> Vec<(u64, u8)> {
    (0..).zip(dense).filter_map(|(position, symbol)| Some((position, (*symbol)?))).collect()
}

fn matches(pattern: &[Option<u8>], text: &[Option<u8>], options: &Options) -> Vec<u64> {
    let runs =
        wildcard::find(&sparse(pattern), pattern.len() as u64, &sparse(text), text.len() as u64, options)
            .unwrap();
    assert!(runs.is_sorted_by(|a, b| a.end < b.start) && runs.iter().all(|run| !run.is_empty()));
    runs.into_iter().flatten().collect()
}

proptest! {
    #![proptest_config(Config { cases: 100, rng_seed: RngSeed::Fixed(1974), failure_persistence: None, ..Config::default() })]

    #[test]
    fn every_engine_matches_brute_force(
        pattern in prop::collection::vec(prop::option::weighted(0.4, 0..3u8), 1..9),
        text in prop::collection::vec(prop::option::weighted(0.8, 0..3u8), 0..150),
    ) {
        let fits = |window: &[Option<u8>]| pattern.iter().zip(window).all(|(p, t)| p.is_none() || p == t);
        let want: Vec<_> = (0..).zip(text.windows(pattern.len())).filter(|(_, w)| fits(w)).map(|(s, _)| s).collect();
        for engine in [Engine::Auto, Engine::Direct, Engine::Folded, Engine::Scaling] {
            prop_assert_eq!(&matches(&pattern, &text, &Options::new().engine(engine)), &want);
        }
        prop_assert_eq!(matches(&pattern, &text, &Options::new().family(Family::cheng())), want);
    }

    #[test]
    fn gaps_in_the_text_can_be_wildcards_too(
        pattern in prop::collection::vec(prop::option::weighted(0.6, 0..5u8), 1..12),
        text in prop::collection::vec(prop::option::weighted(0.4, 0..6u8), 0..150),
    ) {
        let fits = |window: &[Option<u8>]| pattern.iter().zip(window).all(|(p, t)| p.is_none() || t.is_none() || p == t);
        let want: Vec<_> = (0..).zip(text.windows(pattern.len())).filter(|(_, w)| fits(w)).map(|(s, _)| s).collect();
        let engines = [Engine::Auto, Engine::Direct, Engine::Folded, Engine::Scaling].map(|engine| Options::new().engine(engine));
        for options in engines.into_iter().chain([Options::new().family(Family::ark())]) {
            let (pattern_len, text_len) = (pattern.len() as u64, text.len() as u64);
            let runs = wildcard::find_with_text_wildcards(&sparse(&pattern), pattern_len, &sparse(&text), text_len, &options)?;
            prop_assert!(runs.is_sorted_by(|a, b| a.end < b.start) && runs.iter().all(|run| !run.is_empty()));
            prop_assert_eq!(&Vec::from_iter(runs.into_iter().flatten()), &want);
        }
    }
}

/// The paper only intersects each symbol's shifts, which lets wildcards at either end of the pattern hang
/// over the text. The whole pattern must lie inside it.
#[test]
fn outer_wildcards_must_lie_inside_the_text() {
    let (a, options) = (Some(0), Options::new());
    assert_eq!(matches(&[None, a, None], &[a, a, a, a], &options), [0, 1]);
    assert_eq!(matches(&[None, None], &[a, None, None], &options), [0, 1]);
    assert_eq!(matches(&[None, None], &[a], &options), [0u64; 0]);
}

#[test]
fn texts_as_long_as_a_word_allows() {
    let options = Options::new();
    let everywhere = wildcard::find::<u8>(&[], 2, &[], 1 << 63, &options).unwrap();
    assert_eq!((everywhere.len(), &everywhere[0]), (1, &(0..(1 << 63) - 1)));
    let text = [(0, "do"), (5, "do"), (1 << 63, "re"), (u64::MAX - 1, "re"), ((1 << 63) - 2, "do")];
    let found = wildcard::find(&[(0, "do"), (1 << 63, "re")], (1 << 63) + 1, &text, u64::MAX, &options);
    assert_eq!(found, Ok(vec![0..1, (1 << 63) - 2..(1 << 63) - 1]));
    let found = wildcard::find_with_text_wildcards(&[(0, "do")], 1, &text, u64::MAX, &options);
    assert_eq!(found, Ok(vec![0..1 << 63, (1 << 63) + 1..u64::MAX - 1]));
}

#[test]
fn bad_input_is_named() {
    let cause =
        |pattern, length| wildcard::find(pattern, length, &[], 9, &Options::new()).unwrap_err().to_string();
    assert_eq!(cause(&[], 0), "the pattern is empty");
    assert_eq!(cause(&[(3, 0)], 3), "position 3 is outside the pattern, of length 3");
    assert_eq!(cause(&[(1, 0), (1, 1)], 3), "the pattern has two symbols at position 1");
}
