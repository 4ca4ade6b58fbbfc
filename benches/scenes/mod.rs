//! Synthetic inputs for matching within a tolerance, the same on every run.

use starshift::geometry::{Pattern, Query, Scene, find};
use starshift::{Engine, Options, Result};

pub struct Workload {
    pub name: String,
    pattern: Vec<f64>,
    scene: Vec<f64>,
    dimensions: usize,
    query: Query,
    engine: Engine,
}

impl Workload {
    /// Searches, and returns the number of rows.
    pub fn run(&self, options: &Options) -> Result<usize> {
        let Self { name, pattern, scene, dimensions, query, engine } = self;
        let options = options.clone().engine(*engine);
        if name.ends_with("every_shift") {
            let (pattern, scene) = (Pattern::new(pattern, *dimensions)?, Scene::new(scene, *dimensions)?);
            return Ok(scene.find_shifts(&pattern, query, &options)?.shifts.len());
        }
        Ok(find(pattern, scene, *dimensions, query, &options)?.len())
    }
}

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

/// Points of the plane with about normal errors of deviation 0.1, without the share that is `lost`.
fn measured(seed: u64, points: &[f64], lost: f64) -> Vec<f64> {
    let (errors, fates) =
        (scatter(100 + seed, 3 * points.len(), 0.2), scatter(200 + seed, points.len(), 1.0));
    let moved =
        points.iter().zip(errors.chunks(3)).map(|(value, errors)| value + errors.iter().sum::<f64>() - 0.3);
    moved.enumerate().filter(|(index, _)| fates[index / 2] >= lost).map(|(_, value)| value).collect()
}

pub fn all() -> Vec<Workload> {
    let mut workloads = Vec::new();
    let mut add = |name: &str, (pattern, scene, dimensions): (&[f64], &[f64], usize), query, engine| {
        let (name, pattern, scene) = (name.to_owned(), pattern.to_vec(), scene.to_vec());
        workloads.push(Workload { name, pattern, scene, dimensions, query, engine });
    };
    let rigid = |tolerance| Query::new(tolerance).rigid(true);

    let million = scatter(1, 2_000_000, 1e4);
    add("million", (&observed(&million[..100], 2, 0.0, 0.05), &million, 2), Query::new(0.1), Engine::Auto);

    let sky = scatter(2, 12_000, 50.0);
    add("constellation", (&observed(&sky[..14], 2, 1.0, 0.002), &sky, 2), rigid(0.005), Engine::Auto);

    let field = scatter(3, 9_200, 1800.0);
    let epoch = observed(&field[..8_000], 2, 0.14, 0.3);
    add("two_epochs", (&epoch, &field[1_200..], 2), rigid(0.5).mismatches(800), Engine::Auto);

    let atoms = scatter(4, 9_000, 40.0);
    add(
        "motif_in_space",
        (&observed(&corner(&atoms, 3, 8.0), 3, 2.0, 0.3), &atoms, 3),
        rigid(0.5),
        Engine::Auto,
    );

    add("lattice", (&lattice(3, 4), &lattice(300, 300), 2), Query::new(1.0), Engine::Auto);
    add("lattice_rigid", (&lattice(3, 4), &lattice(100, 100), 2), rigid(1.0), Engine::Auto);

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
    add("best/overlap_30", (&first, &second, 2), best(1.0), Engine::Auto);
    let (first, second) = lists(7, (4000, 800), &[1.8 * 2048.0, 2048.0], true);
    add("best/overlap_20", (&first, &second, 2), best(1.0), Engine::Auto);
    let (first, second) = lists(8, (4000, 2000), &[600.0, 600.0, 300.0], false);
    add("best/beads", (&first, &second, 3), best(1.2), Engine::Auto);
    let (first, second) = lists(9, (300, 285), &[2048.0; 2], false);
    let first: Vec<_> = first.iter().map(|value| value / 1.6).collect();
    add("best/scale", (&first, &second, 2), best(1.0).scale(0.5, 2.0), Engine::Auto);

    let unrelated = [10, 11].map(|seed| scatter(seed, 2_000, 1000.0));
    add("best/unrelated", (&unrelated[0], &unrelated[1], 2), best(1.58), Engine::Auto);
    let (frame, mut catalogue) = (scatter(15, 3_000, 100.0), scatter(16, 560, 100.0));
    catalogue.extend(frame[..40].iter().map(|value| value + 0.7));
    let limited = Query::new(0.06).rigid(true).best(Some(1485)).max_shift(2.0).max_angle(0.0035);
    add("best/limited", (&frame, &catalogue, 2), limited, Engine::Auto);
    let (first, second) = lists(12, (4000, 3400), &[1.15 * 2048.0, 2048.0], true);
    add("best/overlap_85", (&first, &second, 2), best(0.8), Engine::Auto);
    let (first, second) = lists(13, (1000, 850), &[600.0, 600.0, 300.0], false);
    add("beads", (&first, &second, 3), rigid(1.2).mismatches(200), Engine::Auto);
    let model = scatter(14, 6_000, 300.0);
    let view = observed(&corner(&model, 3, 210.0), 3, 1.0, 0.3);
    add("best/partial_view", (&model, &view, 3), best(1.0), Engine::Auto);

    let (part, whole) = (measured(1, &lattice(50, 50), 0.0), measured(2, &lattice(100, 100), 0.0));
    add("measured/rows", (&part, &whole, 2), Query::new(1.0), Engine::Auto);
    let (part, whole) = (measured(1, &lattice(100, 100), 0.0), measured(2, &lattice(200, 200), 0.0));
    add("measured/every_shift", (&part, &whole, 2), Query::new(1.0), Engine::Auto);
    for (name, side, angle) in [("measured/best_shift", 200, 0.0), ("measured/best_motion", 100, 1.0)] {
        let atoms = measured(3, &lattice(side, side), 0.03);
        let part = observed(&corner(&atoms, 2, f64::from(5 * side)), 2, angle, 0.1);
        let query = Query::new(1.0).rigid(angle != 0.0).best(None);
        add(name, (&part, &measured(4, &atoms, 0.005), 2), query, Engine::Auto);
    }

    let central = |points: &[f64], dimensions, count: usize| {
        let mut points: Vec<_> = points.chunks(dimensions).collect();
        points.sort_by_key(|point| point.iter().map(|value| (value - 50.0).powi(2)).sum::<f64>().to_bits());
        points[..count].concat()
    };
    let (many, few) = (scatter(15, 510, 100.0), scatter(16, 30, 100.0));
    let query = rigid(1.6).mismatches(1).scale(0.5, 2.0);
    add("small/scale", (&observed(&central(&many, 3, 6), 3, 1.0, 0.5), &many, 3), query, Engine::Auto);
    let query = rigid(14.0).mismatches(1).one_to_one(true);
    add("small/distinct", (&observed(&central(&few, 3, 6), 3, 1.0, 4.0), &few, 3), query, Engine::Auto);
    let crowd = scatter(17, 400, 100.0);
    add("crowded", (&central(&crowd, 2, 12), &crowd, 2), rigid(1.5).mismatches(3), Engine::Auto);
    let dense = scatter(18, 500, 8.0);
    add("dense", (&dense[..10], &dense, 2), rigid(1.0), Engine::Auto);
    let stars = scatter(19, 800, 500.0);
    let twins: Vec<_> = (20..26).flat_map(|seed| measured(seed, &stars, 0.0)).collect();
    add("twins", (&observed(&stars[..60], 2, 1.0, 0.0), &twins, 2), rigid(1.0).mismatches(3), Engine::Auto);
    let (points, mut off) = (scatter(26, 1_500, 1000.0), scatter(26, 1_500, 1000.0));
    off[0] += 2.6;
    add("near_miss", (&points, &off, 3), rigid(1.0), Engine::Auto);

    let points = scatter(27, 42, 1000.0);
    add("noisy_copy", (&observed(&points, 3, 1.0, 2.2), &points, 3), rigid(1.0).mismatches(7), Engine::Auto);

    let few = scatter(5, 2_000, 500.0);
    for (name, engine) in
        [("direct", Engine::Direct), ("folded", Engine::Folded), ("scaling", Engine::Scaling)]
    {
        add(&format!("{name}/shift"), (&few[..40], &few, 2), Query::new(1.0).epsilon(0.25), engine);
        add(&format!("{name}/turn"), (&few[..10], &few[..40], 2), rigid(1.0).epsilon(0.45), engine);
    }
    workloads
}
