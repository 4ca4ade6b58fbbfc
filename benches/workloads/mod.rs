//! Inputs that the benchmarks share. All are fixed by their arguments.
#![allow(dead_code, reason = "each benchmark uses only some of them")]

pub mod rough;

use starshift::field::Field;
use starshift::{Engine, Options, Pattern, Result, Scene};

/// A fixed stream of well-mixed words.
pub fn words(seed: u64) -> impl Iterator<Item = u64> {
    (1..).map(move |index| {
        let word = (index + (seed << 32)).wrapping_mul(0x9E37_79B9_7F4A_7C15);
        let word = (word ^ word >> 31).wrapping_mul(0xD6E8_FEB8_6659_FD93);
        word ^ word >> 32
    })
}

/// Elements of full size, even in a large field.
pub fn elements<F: Field>(len: usize, seed: u64) -> Vec<F> {
    let base = F::large_order_element(0).pow(u64::MAX);
    words(seed).take(len).map(|word| F::from_u64(word) * base.clone() + F::from_u64(word >> 32)).collect()
}

/// The integers i u + j v for i and j below `side`, with huge steps u and v: a square of a lattice, laid on
/// a line.
pub fn square(side: usize) -> Vec<i128> {
    let place = |cell| cell / side as i128 * 314_159_265_358_979 + cell % side as i128 * 27_182_818_284_591;
    (0..(side * side) as i128).map(place).collect()
}

/// A search to run.
pub struct Search {
    pub dimensions: usize,
    pub pattern: Vec<i64>,
    pub scene: Vec<i64>,
    pub mismatches: u128,
}

/// Makes a search of about this many scene points. The number of the draw chooses its steps, noise and pattern.
pub type Workload = fn(usize, u64) -> Search;

pub const WORKLOADS: [(&str, Workload); 7] = [
    ("scatter", scatter),
    ("lattice", |points, draw| lattice((points, draw), 2, 1, 0, 0)),
    ("holes", |points, draw| lattice((points, draw), 2, 1, 30.min(points / 100), 4)),
    ("crystal", |points, draw| lattice((points, draw), 3, 3, 0, 0)),
    ("rank 3", |points, draw| lattice((points, draw), 3, 1, 0, 0)),
    ("rank 4", |points, draw| lattice((points, draw), 4, 1, 0, 0)),
    ("dense", |points, _| dense(points)),
];

/// Unrelated points, and three copies of a pattern of a tenth as many.
pub fn scatter(points: usize, number: u64) -> Search {
    let draw =
        |seed: u64, count| words(seed + 100 * number).take(count).map(|word| word as i64 >> 8).collect();
    let pattern: Vec<_> = draw(1, points / 10);
    let mut scene = draw(2, points * 7 / 10);
    draw(3, 3).into_iter().for_each(|shift| scene.extend(pattern.iter().map(|point| point + shift)));
    Search { dimensions: 1, pattern, scene, mismatches: 0 }
}

/// The scene is a box of a lattice with `rank` huge steps, with up to `holes` points removed and a tenth as
/// many unrelated points added. The pattern is about half the points of a box half as wide.
pub fn lattice(
    (points, draw): (usize, u64),
    rank: u32,
    dimensions: usize,
    holes: usize,
    mismatches: u128,
) -> Search {
    let words = |seed: u64| words(seed + 100 * draw);
    let side = (points as f64 / 1.1).powf(1.0 / f64::from(rank)).round().max(4.0) as usize;
    let steps: Vec<_> = words(4)
        .take(rank as usize * dimensions)
        .map(|word| (word as i64 >> 5) / (side as i64 * i64::from(rank)))
        .collect();
    let point = |cell, side: usize| {
        let term =
            |axis, index| (cell / side.pow(index) % side) as i64 * steps[index as usize * dimensions + axis];
        (0..dimensions).map(|axis| (0..rank).map(|index| term(axis, index)).sum()).collect()
    };
    let cells = side.pow(rank);
    let absent: Vec<_> = words(5).take(holes).map(|word| word as usize % cells).collect();
    let mut scene: Vec<_> =
        (0..cells).filter(|cell| !absent.contains(cell)).map(|cell| point(cell, side)).collect();
    let noise: Vec<_> = words(6).take(cells / 10 * dimensions).map(|word| word as i64 >> 6).collect();
    scene.extend(noise.chunks(dimensions).map(<[i64]>::to_vec));
    for (index, word) in (0..scene.len()).zip(words(7)) {
        scene.swap(index, word as usize % (index + 1));
    }
    let chosen = (0..(side / 2).pow(rank)).zip(words(8)).filter(|(_, word)| word % 2 == 0);
    let pattern: Vec<_> = chosen.flat_map(|(cell, _)| point(cell, side / 2)).collect();
    Search { dimensions, pattern, scene: scene.concat(), mismatches }
}

/// Every third integer, and a stretch of them as the pattern.
pub fn dense(points: usize) -> Search {
    let multiples = |count| (0..count as i64).map(|index| 3 * index).collect();
    Search { dimensions: 1, pattern: multiples(points / 10), scene: multiples(points), mismatches: 0 }
}

/// The shifts that `engine` finds, laid end to end. Sorting the points is part of the job.
pub fn find(search: &Search, engine: Engine) -> Result<Vec<i128>> {
    let pattern = Pattern::new(&search.pattern, search.dimensions)?;
    let options = Options::new().engine(engine);
    let mut shifts = Vec::new();
    Scene::new(&search.scene, search.dimensions)?.find_each(
        &pattern,
        search.mismatches,
        &options,
        |found| {
            shifts.extend(&found.shift);
            std::ops::ControlFlow::Continue(())
        },
    )?;
    Ok(shifts)
}
