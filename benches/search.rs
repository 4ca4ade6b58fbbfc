//! Exact search under the planner. Each sample goes through several draws of a workload, since some lattices fold far
//! better than others. `benches/peers/run draws` has the median and the worst.

mod workloads;

use std::cell::LazyCell;
use std::time::Duration;

use criterion::{Criterion, criterion_group, criterion_main};
use starshift::Engine;
use workloads::{WORKLOADS, find};

fn search(criterion: &mut Criterion) {
    for ((name, workload), points) in
        WORKLOADS.into_iter().flat_map(|named| [(named, 10_000), (named, 1_000_000)])
    {
        let searches = LazyCell::new(|| [1, 2, 3].map(|draw| workload(points, draw)));
        criterion.bench_function(&format!("search/{name}/three of {points}"), |bencher| {
            let searches = &*searches;
            bencher.iter(|| {
                searches.each_ref().map(|search| find(search, Engine::Auto).expect("the workload is valid"))
            });
        });
    }
}

criterion_group! {
    name = benches;
    config = Criterion::default().sample_size(10).warm_up_time(Duration::from_millis(200)).measurement_time(Duration::from_millis(500));
    targets = search
}
criterion_main!(benches);
