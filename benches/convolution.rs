//! Partial convolution: by the number of sums t, by circuit, against a dense product, and across the fields.

mod workloads;

use std::cell::LazyCell;
use std::time::Duration;

use criterion::{Criterion, criterion_group, criterion_main};
use starshift::convolution::PartialConvolution;
use starshift::field::ark::{Bn254Scalar, Goldilocks};
use starshift::field::typenum::U22;
use starshift::field::{Cheng, Field, Ntt63, Ntt247};
use starshift::{Engine, Options, poly};
use workloads::{elements, square};

/// Times building the circuit, differentiating it and evaluating it once. The circuit needs a set T that
/// holds every wanted index minus every index of `b`. Here `a` is given as T, and the library checks it.
fn partial<F: Field>(criterion: &mut Criterion, name: &str, sums: usize) {
    let side = sums.isqrt() / 2;
    let (a, wanted) = (square(2 * side - 1), square(side));
    let b: Vec<_> = wanted.iter().map(|index| -index).collect();
    for (circuit, engine) in [("peeling", Engine::Folded), ("vandermonde", Engine::Scaling)] {
        let options = Options::new().engine(engine);
        criterion.bench_function(&format!("{name}/{circuit}/{sums}"), |bencher| {
            let (x, y) = (elements::<F>(a.len(), 1), elements(b.len(), 2));
            let run =
                || PartialConvolution::with_superset(&a, &b, &wanted, &a, None, &options)?.evaluate(&x, &y);
            bencher.iter(|| run().expect("the superset holds every difference"));
        });
    }
}

fn sizes(criterion: &mut Criterion) {
    (10..=20).step_by(2).for_each(|log| partial::<Ntt63>(criterion, "partial", 1 << log));
}

/// Lattices with 900,601 sums, from scratch and prepared, beside one dense product of as many terms.
fn lattices(criterion: &mut Criterion) {
    const SIDE: usize = 475;
    let (a, wanted) = (square(2 * SIDE - 1), square(SIDE));
    let b: Vec<_> = wanted.iter().map(|index| -index).collect();
    let (x, y) = (elements::<Ntt63>(a.len(), 1), elements(b.len(), 2));
    let prepare =
        || PartialConvolution::new(&a, &b, &wanted, &Options::new()).expect("the indices are valid");
    let prepared = LazyCell::new(prepare);
    criterion.bench_function("lattices/dense product", |bencher| bencher.iter(|| poly::product(&x, &x)));
    criterion.bench_function("lattices/prepared", |bencher| {
        let prepared = &*prepared;
        bencher.iter(|| prepared.evaluate(&x, &y));
    });
    criterion.bench_function("lattices/from scratch", |bencher| bencher.iter(|| prepare().evaluate(&x, &y)));
}

fn fields(criterion: &mut Criterion) {
    const SUMS: usize = 1 << 12;
    partial::<Ntt247>(criterion, "field/ntt", SUMS);
    partial::<Goldilocks>(criterion, "field/goldilocks", SUMS);
    partial::<Bn254Scalar>(criterion, "field/bn254", SUMS);
    partial::<Cheng<U22>>(criterion, "field/cheng 23", SUMS);
}

criterion_group! {
    name = benches;
    config = Criterion::default().sample_size(10).warm_up_time(Duration::from_millis(200)).measurement_time(Duration::from_millis(500));
    targets = sizes, lattices, fields
}
criterion_main!(benches);
