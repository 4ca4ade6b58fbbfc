//! Matching within a tolerance, on synthetic scenes.

use std::time::Duration;

use criterion::Criterion;
use starshift::geometry::{Query, find};
use starshift::{Engine, Options};

/// Evenly scattered coordinates from 0 to `width`, the same on every run.
fn scatter(seed: u64, count: usize, width: f64) -> Vec<f64> {
    let value = |index: u64| {
        let mixed = (seed << 32 | index).wrapping_mul(0x9e37_79b9_7f4a_7c15);
        let mixed = (mixed ^ mixed >> 29).wrapping_mul(0xbf58_476d_1ce4_e5b9);
        width * ((mixed ^ mixed >> 32) as u32 as f64) / f64::from(u32::MAX)
    };
    (0..count as u64).map(value).collect()
}

/// The points turned in their first two axes, each coordinate then off by up to `noise`.
fn observed(points: &[f64], dimensions: usize, angle: f64, noise: f64) -> Vec<f64> {
    let (sin, cos) = angle.sin_cos();
    let mut moved = points.to_vec();
    for point in moved.chunks_exact_mut(dimensions) {
        (point[0], point[1]) = (cos * point[0] - sin * point[1], sin * point[0] + cos * point[1]);
    }
    moved.iter().zip(scatter(99, points.len(), noise)).map(|(value, error)| value + error).collect()
}

/// The points whose coordinates are all below `width`.
fn corner(points: &[f64], dimensions: usize, width: f64) -> Vec<f64> {
    let is_inside = |point: &&[f64]| point.iter().all(|&value| value < width);
    points.chunks_exact(dimensions).filter(is_inside).flatten().copied().collect()
}

fn lattice(columns: u32, rows: u32) -> Vec<f64> {
    (0..columns * rows)
        .flat_map(|index| [index % columns, index / columns])
        .map(|step| f64::from(10 * step))
        .collect()
}

fn main() {
    let mut criterion = Criterion::default()
        .sample_size(10)
        .warm_up_time(Duration::from_millis(200))
        .measurement_time(Duration::from_secs(1))
        .configure_from_args();
    let mut bench = |name: &str, (pattern, scene, dimensions): (&[f64], &[f64], usize), query, engine| {
        let options = Options::new().engine(engine);
        criterion.bench_function(&format!("geometry/{name}"), |bencher| {
            bencher.iter(|| assert!(!find(pattern, scene, dimensions, &query, &options).unwrap().is_empty()));
        });
    };
    let rigid = |tolerance| Query::new(tolerance).rigid(true);

    let million = scatter(1, 2_000_000, 1e4);
    bench("million", (&observed(&million[..100], 2, 0.0, 0.05), &million, 2), Query::new(0.1), Engine::Auto);

    let sky = scatter(2, 12_000, 50.0);
    bench("constellation", (&observed(&sky[..14], 2, 1.0, 0.002), &sky, 2), rigid(0.005), Engine::Auto);

    let field = scatter(3, 9_200, 1800.0);
    let epoch = observed(&field[..8_000], 2, 0.14, 0.3);
    bench("two_epochs", (&epoch, &field[1_200..], 2), rigid(0.5).mismatches(800), Engine::Auto);

    let atoms = scatter(4, 9_000, 40.0);
    bench(
        "motif_in_space",
        (&observed(&corner(&atoms, 3, 8.0), 3, 2.0, 0.3), &atoms, 3),
        rigid(0.5),
        Engine::Auto,
    );

    bench("lattice", (&lattice(3, 4), &lattice(300, 300), 2), Query::new(1.0), Engine::Auto);
    bench("lattice_rigid", (&lattice(3, 4), &lattice(100, 100), 2), rigid(1.0), Engine::Auto);

    // Two lists of `count` points that have `shared` in common: a strip along the first axis, or points all over.
    let lists = |seed, (count, shared): (usize, usize), widths: &[f64], is_strip: bool| {
        let (dimensions, all) = (widths.len(), 2 * count - shared);
        let coordinates = scatter(seed, all * dimensions, 1.0).into_iter().zip(widths.iter().cycle());
        let coordinates: Vec<_> = coordinates.map(|(value, width)| value * width).collect();
        let mut points: Vec<_> = coordinates.chunks(dimensions).collect();
        if is_strip {
            points.sort_by(|a, b| a[0].total_cmp(&b[0]));
        }
        (observed(&points[..count].concat(), dimensions, 1.0, 0.7), points[all - count..].concat())
    };
    let best = |tolerance| rigid(tolerance).best(None);
    let (first, second) = lists(6, (1000, 300), &[1.7 * 2048.0, 2048.0], true);
    bench("best/overlap_30", (&first, &second, 2), best(1.0), Engine::Auto);
    let (first, second) = lists(7, (4000, 800), &[1.8 * 2048.0, 2048.0], true);
    bench("best/overlap_20", (&first, &second, 2), best(1.0), Engine::Auto);
    let (first, second) = lists(8, (4000, 2000), &[600.0, 600.0, 300.0], false);
    bench("best/beads", (&first, &second, 3), best(1.2), Engine::Auto);
    let (first, second) = lists(9, (300, 285), &[2048.0; 2], false);
    let first: Vec<_> = first.iter().map(|value| value / 1.6).collect();
    bench("best/scale", (&first, &second, 2), best(1.0).scale(0.5, 2.0), Engine::Auto);

    let few = scatter(5, 2_000, 500.0);
    for (name, engine) in
        [("direct", Engine::Direct), ("folded", Engine::Folded), ("scaling", Engine::Scaling)]
    {
        bench(&format!("{name}/shift"), (&few[..40], &few, 2), Query::new(1.0).epsilon(0.25), engine);
        bench(&format!("{name}/turn"), (&few[..10], &few[..40], 2), rigid(1.0).epsilon(0.45), engine);
    }
    criterion.final_summary();
}
