//! Every way to multiply polynomials, against a double loop.

use starshift::field::ark::{Bls381Scalar, Goldilocks};
use starshift::field::typenum::{U6, U66};
use starshift::field::{Cheng, Field, Ntt, SmallPrime, TestField, defaults, multiply_lifted};

/// Elements that look random. In an extension field, they are not confined to the prime subfield.
fn elements<F: Field>(len: usize, seed: u64) -> Vec<F> {
    let step = F::large_order_element(0).pow(0x9e37_79b9_7f4a_7c15);
    let (mut word, mut element) = (seed, F::one());
    let mut next = move || {
        word = word.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1_442_695_040_888_963_407);
        element = element.clone() * step.clone() + F::from_u64(word >> 20);
        element.clone()
    };
    (0..len).map(|_| next()).collect()
}

fn double_loop<F: Field>(a: &[F], b: &[F], len: usize) -> Vec<F> {
    let mut product = vec![F::zero(); len];
    for (i, x) in a.iter().enumerate() {
        for (j, y) in b.iter().enumerate() {
            product[(i + j) % len] = product[(i + j) % len].clone() + x.clone() * y.clone();
        }
    }
    product
}

fn check<F: Field>(multiply: fn(&[F], &[F]) -> Vec<F>, shapes: &[(usize, usize)]) {
    for &(n, m) in shapes {
        let (a, b) = (elements::<F>(n, 1), elements::<F>(m, 2));
        let len = if n * m == 0 { 0 } else { n + m - 1 };
        assert!(multiply(&a, &b) == double_loop(&a, &b, len), "{} at {n} by {m}", F::name());
    }
}

const SHAPES: [(usize, usize); 10] =
    [(0, 40), (1, 1), (3, 90), (24, 24), (25, 25), (33, 64), (65, 66), (129, 26), (40, 530), (140, 150)];

fn check_field<F: Field>() {
    check(F::multiply, &SHAPES);
    for (n, m, len) in [(0, 5, 4), (40, 40, 1), (64, 64, 64), (50, 30, 64), (150, 70, 32), (70, 60, 100)] {
        let (a, b) = (elements::<F>(n, 3), elements::<F>(m, 4));
        assert!(F::multiply_cyclic(&a, &b, len) == double_loop(&a, &b, len), "{} mod X^{len} - 1", F::name());
    }
}

/// Also at lengths beyond those that even the smallest primes multiply term by term.
fn check_lifted<F: Field>() {
    check_field::<F>();
    check(F::multiply, &[(170, 180), (2900, 161)]);
    let (a, b) = (elements::<F>(300, 3), elements::<F>(600, 4));
    assert!(F::multiply_cyclic(&a, &b, 512) == double_loop(&a, &b, 512), "{}", F::name());
}

#[test]
fn lifted_products() {
    check_lifted::<SmallPrime<2>>();
    check_lifted::<TestField>();
    check_lifted::<SmallPrime<4_294_967_291>>();
    check_lifted::<Ntt<1_125_899_906_842_597>>();
    check_lifted::<Goldilocks>();
    check_lifted::<Bls381Scalar>();
    check_lifted::<Ntt<1_000_000_007>>();
    check_lifted::<Ntt<257>>();
}

#[test]
fn substituted_products() {
    check_field::<Cheng<U6>>();
    check_field::<Cheng<U66>>();
}

#[test]
fn coefficients_that_do_not_lift_fall_back() {
    check::<Cheng<U6>>(multiply_lifted, &SHAPES);
    let mut a = vec![Cheng::<U6>::from_u64(3); 600];
    a[599] = Cheng::large_order_element(0);
    assert_eq!(multiply_lifted(&a, &a[..30]), double_loop(&a, &a[..30], 629));
}

/// Products are computed over the integers, modulo as many NTT primes as their size needs. In the test
/// field, a sum of 1,125 terms (p - 1)² is the longest that stays below one prime.
#[test]
fn the_largest_sums_get_enough_primes() {
    fn check<F: Field>(len: usize) {
        let a = vec![-F::one(); len];
        let counts = (1..2 * len).map(|i| F::from_u64(i.min(2 * len - i) as u64));
        assert!(F::multiply(&a, &a).into_iter().eq(counts), "{} at {len}", F::name());
    }
    (1120..1130).for_each(check::<TestField>);
    check::<Goldilocks>(1 << 16);
    check::<Bls381Scalar>(1 << 13);
}

/// The products are long enough to use threads, and to meet the rare case in which recombining the residues
/// needs a final subtraction of the modulus.
#[test]
fn long_products_agree_at_a_point() {
    fn check<F: Field>(n: usize, m: usize) {
        let (a, b, point) = (elements::<F>(n, 5), elements::<F>(m, 6), F::from_u64(123_456_789));
        let value = |p: &[F]| p.iter().rfold(F::zero(), |sum, x| sum * point.clone() + x.clone());
        assert_eq!(value(&F::multiply(&a, &b)), value(&a) * value(&b));
    }
    check::<Goldilocks>(70_000, 66_000);
    check::<Bls381Scalar>(30_000, 25_000);
}

#[test]
fn default_products_in_characteristics_two_three_and_more() {
    fn check_default<F: Field>() {
        check::<F>(defaults::multiply, &SHAPES);
        for (n, m) in [(1025, 700), (2001, 8030), (2048, 2049), (3000, 2500), (20_000, 19_000)] {
            let (a, b) = (elements::<F>(n, 7), elements::<F>(m, 8));
            assert!(defaults::multiply(&a, &b) == F::multiply(&a, &b), "{} at {n} by {m}", F::name());
        }
    }
    check_default::<SmallPrime<2>>();
    check_default::<SmallPrime<3>>();
    check_default::<TestField>();
}
