//! Matching within a tolerance, on synthetic scenes.

mod scenes;

use std::time::Duration;

use criterion::Criterion;
use starshift::Options;

fn main() {
    let mut criterion = Criterion::default()
        .sample_size(10)
        .warm_up_time(Duration::from_millis(200))
        .measurement_time(Duration::from_secs(1))
        .configure_from_args();
    for workload in scenes::all() {
        let has_rows = !["best/unrelated", "near_miss"].contains(&workload.name.as_str());
        criterion.bench_function(&format!("geometry/{}", workload.name), |bencher| {
            bencher.iter(|| assert_eq!(workload.run(&Options::new()).unwrap() > 0, has_rows));
        });
    }
    criterion.final_summary();
}
