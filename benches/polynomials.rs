//! The transform on each back end, and dense polynomial work from 2^10 to 2^20 terms.

#[path = "workloads/bn254.rs"]
mod bn254;
mod workloads;

use std::time::Duration;

use criterion::{BenchmarkId, Criterion, criterion_group, criterion_main};
use starshift::field::ark::{Bn254Scalar, Goldilocks};
use starshift::field::typenum::U22;
use starshift::field::{Ark, Backend, Binary64, Cheng, Direction, Field, ModP, Ntt63, TestField, Transform};
use starshift::poly;
use workloads::elements;

const SIZES: [usize; 6] = [1 << 10, 1 << 12, 1 << 14, 1 << 16, 1 << 18, 1 << 20];

fn ntt(criterion: &mut Criterion) {
    for (backend, len) in Backend::available().into_iter().flat_map(|backend| SIZES.map(|len| (backend, len)))
    {
        let (mut data, forward) = (elements(len, 1), Transform::cyclic(len, Direction::Forward));
        criterion.bench_function(&format!("ntt/{backend}/{len}"), |bencher| {
            bencher.iter(|| Ntt63::transform_on(backend, &mut data, forward))
        });
    }
}

fn on_two_vectors<F: Field, T>(criterion: &mut Criterion, name: &str, len: usize, work: fn(&[F], &[F]) -> T) {
    criterion.bench_with_input(BenchmarkId::new(name, len), &(), |bencher, ()| {
        let (a, b) = (elements(len, 1), elements(len, 2));
        bencher.iter(|| work(&a, &b));
    });
}

fn polynomials(criterion: &mut Criterion) {
    for len in SIZES {
        on_two_vectors::<Ntt63, _>(criterion, "product", len, poly::product);
        on_two_vectors::<Ntt63, _>(criterion, "evaluation", len, poly::evaluate);
        on_two_vectors::<Ntt63, _>(criterion, "interpolation", len, poly::interpolate);
    }
}

fn fields(criterion: &mut Criterion) {
    const LEN: usize = 1 << 16;
    on_two_vectors::<Ntt63, _>(criterion, "field product/ntt", LEN, poly::product);
    on_two_vectors::<TestField, _>(criterion, "field product/test", LEN, poly::product);
    on_two_vectors::<Goldilocks, _>(criterion, "field product/goldilocks", LEN, poly::product);
    on_two_vectors::<Bn254Scalar, _>(criterion, "field product/bn254", LEN, poly::product);
    on_two_vectors::<Ark<bn254::Fq2>, _>(criterion, "field product/bn254 fq2", LEN, poly::product);
    on_two_vectors::<Binary64, _>(criterion, "field product/binary", LEN, poly::product);
    ModP::with(u64::MAX - 58, || {
        on_two_vectors::<ModP, _>(criterion, "field product/run time", LEN, poly::product)
    })
    .expect("2^64 - 59 is a prime");
    on_two_vectors::<Cheng<U22>, _>(criterion, "field product/cheng 23", LEN, poly::product);
    on_two_vectors::<TestField, _>(
        criterion,
        "field product/default",
        LEN,
        starshift::field::defaults::multiply,
    );
}

criterion_group! {
    name = benches;
    config = Criterion::default().sample_size(10).warm_up_time(Duration::from_millis(200)).measurement_time(Duration::from_millis(500));
    targets = ntt, polynomials, fields
}
criterion_main!(benches);
