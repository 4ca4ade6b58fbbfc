//! Every back end against the portable one, and that one against the definitions.

use super::*;

const PRIMES: [u64; 5] = [63 << 44 | 1, 207 << 42 | 1, 998_244_353, 65_537, 17];
const DIRECTIONS: [Direction; 4] =
    [Direction::Forward, Direction::Inverse, Direction::ForwardTransposed, Direction::InverseTransposed];

fn primes() -> Vec<&'static Prime> {
    PRIMES.into_iter().map(Prime::get).chain(Prime::sequence(1)).collect()
}

fn mul(a: u64, b: u64, p: u64) -> u64 {
    (u128::from(a) * u128::from(b) % u128::from(p)) as u64
}

fn dot(a: &[u64], b: &[u64], p: u64) -> u64 {
    a.iter().zip(b).fold(0, |sum, (a, b)| (sum + mul(*a, *b, p)) % p)
}

/// Scattered residues, and the extremes that stress the lazy reductions.
fn inputs(len: usize, p: u64) -> Vec<Vec<u64>> {
    let scattered = |i| (i as u64 + 7).wrapping_pow(5).wrapping_mul(0x9E37_79B9_7F4A_7C15) >> 7;
    vec![
        (0..len).map(|i| scattered(i) % p).collect(),
        (0..len).map(|i| [0, 1, p / 2, p / 2 + 1, p - 1][scattered(i) as usize % 5]).collect(),
        vec![p - 1; len],
        vec![0; len],
    ]
}

fn transformed(prime: &Prime, backend: Backend, data: &[u64], shape: (usize, bool, Direction)) -> Vec<u64> {
    let mut data = data.to_vec();
    prime.transform(backend, &mut data, shape.0, shape.1, shape.2);
    data
}

#[test]
fn primality_agrees_with_trial_division() {
    for n in 0..3000u64 {
        assert_eq!(is_prime(n), n > 1 && (2..n).all(|d| n % d != 0), "{n}");
    }
    assert!(!is_prime(3_215_031_751) && !is_prime(3_825_123_056_546_413_051) && is_prime(u64::MAX - 58));
}

#[test]
fn generators_are_the_known_ones() {
    let generators = [63 << 44 | 1, 247 << 42 | 1, 207 << 42 | 1].map(|p| Prime::get(p).generator);
    assert_eq!(generators, [11, 3, 7]);
}

#[test]
fn slice_arithmetic_matches_wide_integers() {
    for (prime, backend) in
        primes().into_iter().flat_map(|p| Backend::available().into_iter().map(move |b| (p, b)))
    {
        let (p, arithmetic) = (prime.modulus.value, Arithmetic { modulus: &prime.modulus, backend });
        let all = inputs(1003, p);
        for (a, b) in all.iter().flat_map(|a| all.iter().map(move |b| (a, b))) {
            let check = |apply: &dyn Fn(&mut [u64]), rule: &dyn Fn(u64, u64) -> u64| {
                let mut got = a.clone();
                apply(&mut got);
                assert_eq!(
                    got,
                    a.iter().zip(b).map(|(a, b)| rule(*a, *b) % p).collect::<Vec<_>>(),
                    "{backend} {p}"
                );
            };
            check(&|t| arithmetic.add(t, b), &|a, b| a + b);
            check(&|t| arithmetic.sub(t, b), &|a, b| a + p - b);
            check(&|t| arithmetic.mul(t, b), &|a, b| mul(a, b, p));
            check(&|t| arithmetic.mul_add(t, a, b), &|a, b| a + mul(a, b, p));
            check(&|t| arithmetic.scale(t, b[3]), &|a, _| mul(a, b[3], p));
        }
    }
}

#[test]
fn forward_transform_evaluates_at_bit_reversed_roots() {
    for prime in primes() {
        let p = prime.modulus.value;
        for log in 1..prime.modulus.two_adicity().min(8) {
            let (len, data) = (1 << log, &inputs(1 << log, p)[0]);
            let values = [false, true]
                .map(|odd| transformed(prime, Backend::PORTABLE, data, (len, odd, Direction::Forward)));
            for (i, value) in values.concat().into_iter().enumerate() {
                let node = prime.modulus.pow(prime.root(log + 1), (i as u64).reverse_bits() >> (63 - log));
                assert_eq!(value, data.iter().rev().fold(0, |sum, c| (mul(sum, node, p) + c) % p));
            }
        }
    }
}

#[test]
fn inverses_invert_and_transposes_transpose() {
    for (prime, negacyclic) in primes().into_iter().flat_map(|p| [(p, false), (p, true)]) {
        let p = prime.modulus.value;
        for log in 0..prime.modulus.two_adicity().min(15) {
            let all = inputs(1 << log, p);
            let apply =
                |data: &[u64], way| transformed(prime, Backend::PORTABLE, data, (1 << log, negacyclic, way));
            assert_eq!(apply(&apply(&all[0], Direction::Forward), Direction::Inverse), all[0]);
            for way in DIRECTIONS {
                assert_eq!(
                    dot(&apply(&all[0], way), &all[1], p),
                    dot(&all[0], &apply(&all[1], way.transposed()), p)
                );
            }
        }
    }
}

#[test]
fn every_back_end_transforms_like_the_portable_one() {
    for prime in primes() {
        for log in (0..15).chain([18]).filter(|log| *log < prime.modulus.two_adicity()) {
            let all = inputs(if log < 15 { 3 << log } else { 1 << log }, prime.modulus.value);
            for (data, way) in
                all.iter().take(if log < 15 { 4 } else { 1 }).flat_map(|d| DIRECTIONS.map(|w| (d, w)))
            {
                for shape in [(1 << log, false, way), (1 << log, true, way)] {
                    let want = transformed(prime, Backend::PORTABLE, data, shape);
                    for backend in Backend::available() {
                        assert!(transformed(prime, backend, data, shape) == want, "{backend} {shape:?}");
                    }
                }
            }
        }
    }
}

#[test]
fn cyclic_products_match_the_definition() {
    for prime in primes() {
        let p = prime.modulus.value;
        for log in (1..16).chain([19]).filter(|log| *log <= prime.modulus.two_adicity()) {
            let len = 1usize << log;
            for (a_len, b_len) in [(len, len), (len / 2, len / 2), (len / 2 - 1, len - 1), (len / 5, len / 3)]
            {
                let (a, b) = (&inputs(a_len, p)[0], &inputs(b_len, p)[1]);
                let want = prime.cyclic_product(Backend::PORTABLE, a, b, len);
                for k in (0..len).step_by(len / 8 + 1) {
                    let turned: Vec<_> =
                        (0..a_len).map(|i| *b.get((k + len - i) % len).unwrap_or(&0)).collect();
                    assert_eq!(want[k], dot(a, &turned, p));
                }
                for backend in Backend::available() {
                    assert!(prime.cyclic_product(backend, a, b, len) == want, "{backend} {len}");
                }
            }
        }
    }
}
