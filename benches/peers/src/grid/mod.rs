//! Dense polynomial work against FLINT, on a grid of operations, fields and sizes.

mod flint;
mod plot;
mod work;

use starshift::field::{Backend, Ntt};
use starshift::prelude::*;

use self::flint::Ring;
use self::work::Work;
use crate::measure::{Outcome, SIZES, in_turns, least_and_median};

/// FLINT's time over ours, for one operation over one field.
pub struct Row {
    work: Work,
    field: &'static str,
    /// Sizes and their ratios.
    ratios: Vec<(usize, f64)>,
}

/// Races an operation at a size, and returns FLINT's seconds and ours.
type Race = fn(Work, usize) -> [f64; 2];

/// Each field with the most points that its trees and gcds are run on. 65537 has no more elements, and the
/// others would take FLINT minutes.
const FIELDS: [(&str, Race, usize); 6] = [
    ("50-bit", race_over::<Ntt63>, 1_100_000),
    ("65537", race_over::<Ntt<65_537>>, 65_537),
    ("998244353", race_over::<Ntt<998_244_353>>, 300_000),
    ("10^9+7", race_over::<Ntt<1_000_000_007>>, 300_000),
    ("Goldilocks", race_over::<Goldilocks>, 300_000),
    ("BN254", race_over::<Bn254Scalar>, 20_000),
];

/// Runs the whole grid and draws it. `choices` may narrow it to some operations, some fields and a largest size.
pub fn race(choices: &[String]) -> Outcome {
    let largest = choices.iter().find_map(|choice| choice.parse().ok().filter(|_| is_size(choice)));
    let chosen = |name: &str, names: &[&str]| {
        choices.iter().any(|choice| choice == name)
            || !choices.iter().any(|choice| names.contains(&&**choice))
    };
    let (works, fields) = (Work::ALL.map(Work::name), FIELDS.map(|field| field.0));
    if let Some(odd) =
        choices.iter().find(|x| !is_size(x) && !works.contains(&&***x) && !fields.contains(&&***x))
    {
        return Err(format!("{odd} is none of {works:?}, {fields:?} and {SIZES:?}").into());
    }
    println!("FLINT's time over ours, on {}", Backend::selected()?);
    println!("{:<37}{}", "least median", SIZES.map(|size| format!("{size:>8}")).concat());
    let mut rows = Vec::new();
    for work in Work::ALL.into_iter().filter(|work| chosen(work.name(), &works)) {
        for (field, race, most_points) in FIELDS.into_iter().filter(|field| chosen(field.0, &fields)) {
            let most = if work.is_recursive() { most_points } else { usize::MAX };
            let sizes = SIZES.into_iter().filter(|size| *size <= most.min(largest.unwrap_or(most)));
            let ratio = |size| {
                let [theirs, ours] = race(work, size);
                (size, theirs / ours)
            };
            let row = Row { work, field, ratios: sizes.map(ratio).collect() };
            let (least, median) = least_and_median(row.ratios.iter().map(|ratio| ratio.1));
            let cells: String = row.ratios.iter().map(|(_, ratio)| format!("{ratio:>8.2}")).collect();
            println!("{least:>5.2} {median:>5.2} {:<14}{field:<11}{cells}", work.name());
            rows.push(row);
        }
    }
    if choices.is_empty() {
        plot::draw("../../docs/flint.svg", &rows)?;
    }
    Ok(())
}

fn is_size(choice: &str) -> bool {
    choice.parse().is_ok_and(|size| SIZES.contains(&size))
}

fn race_over<F: Liftable>(work: Work, size: usize) -> [f64; 2] {
    let mut ring = Ring::new(&F::characteristic());
    let width = ring.width();
    let words = |elements: &[F]| {
        let mut words = vec![0; elements.len() * width];
        assert!(elements.iter().zip(words.chunks_exact_mut(width)).all(|(x, words)| x.lift_words(words)));
        words
    };
    let [a, b] = work.operands::<F>(size);
    let (their_a, their_b) = (words(a.coefficients()), words(b.coefficients()));
    let (mut want, mut got) = (Vec::new(), Vec::new());
    let seconds = in_turns([&mut || ring.run(work, &their_a, &their_b, &mut want), &mut || {
        // Freed first, as in a loop that keeps no results.
        got.clear();
        got = work.run(&a, &b).expect("the operands suit the operation");
    }]);
    if let Work::Division = work {
        // FLINT pads the remainder to one term less than the divisor has.
        got[1].resize(b.coefficients().len() - 1, F::zero());
    }
    assert!(words(&got.concat()) == want, "{} of size {size} over {} differs", work.name(), F::name());
    seconds
}
