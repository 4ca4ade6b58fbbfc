//! Every back end against the portable one, and that one against the definitions.

use super::*;

/// Among them are the largest that fit two to a word and the smallest that do not, and some on either side of 2^30.
const PRIMES: [u64; 9] = [
    63 << 44 | 1,
    207 << 42 | 1,
    3 << 30 | 1,
    2_147_352_577,
    33 << 25 | 1,
    1_073_479_681,
    998_244_353,
    65_537,
    17,
];
const DIRECTIONS: [Direction; 4] =
    [Direction::Forward, Direction::Inverse, Direction::ForwardTransposed, Direction::InverseTransposed];

fn primes() -> Vec<&'static Prime> {
    PRIMES.into_iter().chain([Prime::nth(0)]).map(Prime::get).collect()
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
            check(&|t| arithmetic.add_scaled(t, b, b[3]), &|a, c| a + mul(c, b[3], p));
            assert_eq!(arithmetic.dot(a, &b[..990]), dot(a, &b[..990], p));
            let inverted: Vec<_> = b.iter().map(|word| !word).collect();
            check(&|t| arithmetic.reduce(t, &inverted), &|_, b| !b);
            let wide: Vec<_> = inverted.iter().map(|word| word >> 14).collect();
            check(&|t| arithmetic.add_scaled(t, &wide, p / 2), &|a, b| a + mul(!b >> 14, p / 2, p));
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
fn inverses_and_sums_of_products_match_wide_integers() {
    for p in [3, 65_537, 63 << 44 | 1, u64::MAX - 58] {
        for values in inputs(300, p) {
            for &value in values.iter().filter(|value| **value != 0) {
                assert_eq!(mul(value, inverse_modulo(value, p), p), 1);
            }
            let want = values.iter().map(|&x| u128::from(mul(x, x, p))).sum::<u128>() % u128::from(p);
            assert_eq!(u128::from(ProductSum::of(values.iter().map(|&x| (x, x))).modulo(p)), want);
        }
    }
}

/// Coefficient `power` of the product modulo X^len - 1, by its definition.
fn coefficient([a, b]: [&[u64]; 2], power: usize, len: usize, p: u64) -> u64 {
    let partners =
        |i| b.iter().skip((power + len - i % len) % len).step_by(len).fold(0, |sum, y| (sum + y) % p);
    dot(a, &(0..a.len()).map(partners).collect::<Vec<_>>(), p)
}

#[test]
fn schoolbook_products_match_the_definition() {
    for p in PRIMES.into_iter().chain([3, 1_000_000_007, (1 << 31) - 1]) {
        for (n, m) in [(1, 1), (1, 40), (3, 5), (16, 17), (33, 33), (19, 150), (70, 64)] {
            for (a, b) in inputs(n, p).iter().zip(&inputs(m, p)) {
                let want: Vec<_> = (0..n + m - 1).map(|power| coefficient([a, b], power, n + m, p)).collect();
                for backend in Backend::available() {
                    let arithmetic = Arithmetic { modulus: &Modulus::new(p), backend };
                    assert_eq!(arithmetic.schoolbook(a, b), want, "{backend} {p}");
                }
            }
        }
    }
}

/// Checks `len` coefficients against the definition at a few powers, and the back ends against each other at all.
fn check_product(
    prime: &Prime,
    lens: (usize, usize),
    len: usize,
    choose: &dyn Fn(Backend) -> Option<Method>,
) {
    let p = prime.modulus.value;
    let (left, right) = (inputs(lens.0, p), inputs(lens.1, p));
    for operands in [(0, 1), (2, 2)].map(|(i, j)| [&left[i][..], &right[j]]) {
        let product = |backend| choose(backend).map(|method| prime.product(backend, method, operands, len));
        let products: Vec<_> = Backend::available().into_iter().filter_map(product).collect();
        for power in (0..len).step_by(len / 6 + 1).chain([len - 1]) {
            let want = coefficient(operands, power, len, p);
            assert!(products.iter().all(|product| product[power] == want), "{p} {lens:?} {len}");
        }
        assert!(
            products.iter().all(|product| *product == products[0] && product.len() == len),
            "{p} {lens:?}"
        );
    }
}

#[test]
fn cyclic_products_match_the_definition() {
    for prime in primes() {
        for log in (6..15).chain([17]).filter(|log| *log <= prime.modulus.two_adicity()) {
            let len = 1usize << log;
            let shapes =
                [(len / 2 - 1, len - 1), (len, len), (len / 2, len / 2), (len / 5, 2 * len + 3), (0, 9)];
            for lens in shapes.into_iter().take(if log < 15 { 5 } else { 1 }) {
                check_product(prime, lens, len, &|backend| prime.modulus.cyclic_method(backend, len));
            }
        }
    }
}

#[test]
fn products_of_every_shape_match_the_definition() {
    let balanced = (20..400).step_by(7).chain([700, 1025, 1400, 2500, 3600, 9000]).map(|n| (n, n + n % 5));
    let shapes: Vec<_> =
        balanced.chain([(29, 1000), (2100, 65), (300, 5000), (30, 70_000), (900, 3300)]).collect();
    for (prime, &(n, m)) in
        primes().into_iter().flat_map(|prime| shapes.iter().map(move |shape| (prime, shape)))
    {
        check_product(prime, (n, m), n + m - 1, &|backend| prime.modulus.product_method(backend, n, m));
    }
    let methods: Vec<_> = shapes.iter().filter_map(|&(n, m)| Method::cheapest(n, m, usize::MAX)).collect();
    assert!(methods.iter().any(|method| matches!(method, Method::Windows(_))));
    for moduli in 1..=3 {
        assert!(
            methods
                .iter()
                .any(|method| matches!(method, Method::Truncated(len) if len.count_ones() == moduli))
        );
    }
}
