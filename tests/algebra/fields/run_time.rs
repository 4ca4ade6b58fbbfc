//! Primes that are chosen at run time.

use std::sync::Barrier;

use starshift::laws::{self, Verdict};
use starshift::prelude::*;
use starshift::{convolution, poly};

fn all_laws<F: Liftable>() -> Verdict {
    let elements = laws::elements::<F>();
    laws::axioms(&elements)?;
    laws::integers::<F>()?;
    laws::lifting(&elements)?;
    laws::roots_of_unity::<F>()?;
    laws::fast_paths(&elements)?;
    laws::partial_convolution(&elements)
}

fn mersenne(exponent: u32) -> BigUint {
    (BigUint::from(1u8) << exponent) - 1u8
}

/// Squaring -1 - X - X² - … gives the largest sums that a lifted product can meet.
fn check_square<F: Field>(terms: u64) {
    let minus_ones = vec![-F::one(); terms as usize];
    let counts: Vec<_> = (1..2 * terms).map(|power| F::from_u64(power.min(2 * terms - power))).collect();
    assert_eq!(poly::product(&minus_ones, &minus_ones), counts, "{}", F::name());
}

#[test]
fn the_laws_hold_for_primes_of_one_word() -> Verdict {
    [2, 3, 65_537, 998_244_353, u64::MAX - 58]
        .into_iter()
        .try_for_each(|prime| ModP::with(prime, all_laws::<ModP>).unwrap())
}

#[test]
fn the_laws_hold_for_primes_of_any_size() -> Verdict {
    [5u8.into(), mersenne(127)]
        .iter()
        .try_for_each(|prime| BigModP::with(prime, all_laws::<BigModP>).unwrap())
}

#[test]
fn a_hundred_primes_in_a_loop() {
    // The sizes vary, so that the products take different numbers of NTT primes.
    for step in 0..100 {
        let start = 3u64 << (step * 7 % 62);
        (start + step..)
            .find(|&candidate| ModP::with(candidate, || check_square::<ModP>(300)).is_ok())
            .unwrap();
    }
    for exponent in [521, 3, 127, 1279, 61, 2203, 89] {
        BigModP::with(&mersenne(exponent), || check_square::<BigModP>(200)).unwrap();
    }
}

#[test]
fn two_primes_at_once_share_the_pool_of_threads() {
    let barrier = Barrier::new(2);
    let work = || {
        for _ in 0..3 {
            barrier.wait();
            check_square::<ModP>(70_000);
        }
        let points: Vec<_> = (0..20_000).map(ModP::from).collect();
        let values = poly::evaluate(&points, &points);
        assert_eq!(values[12_345], Polynomial::new(points.clone()).evaluate(&points[12_345]));
    };
    std::thread::scope(|threads| {
        for prime in [1_000_003, u64::MAX - 58] {
            threads.spawn(move || ModP::with(prime, work).unwrap());
        }
    });
}

#[test]
fn an_outer_prime_returns_after_an_inner_one_even_if_that_panics() {
    let names = ModP::with(7, || {
        let inner = ModP::with(11, ModP::name).unwrap();
        assert!(std::panic::catch_unwind(|| ModP::with(13, || ModP::one() / ModP::zero())).is_err());
        [inner, ModP::name()]
    });
    assert_eq!(names.unwrap(), ["F(11)", "F(7)"]);
}

#[test]
fn a_family_keeps_the_prime_of_each_member() {
    let with_prime = |family: Family, prime| ModP::with(prime, || family.with::<ModP>()).unwrap();
    let family = [1_000_003, 1_000_000_007].into_iter().fold(Family::new("mine"), with_prime);
    assert_eq!(family.members(), ["F(1000003)", "F(1000000007)"]);
    let x: Vec<_> = (0..60).map(|index| (index * index, index * 4_001 - 99_999)).collect();
    let over = |family| convolution::convolve(&x, &x, &Options::new().family(family)).unwrap();
    assert_eq!(over(family), over(Family::ntt()));
}

#[test]
fn composites_are_refused() {
    // The last passes the Miller-Rabin test to the bases from 2 to 23.
    for composite in [0, 1, 561, 3_215_031_751, 3_825_123_056_546_413_051] {
        assert!(ModP::with(composite, || ()).unwrap_err().to_string().contains("not a prime"));
    }
    for composite in [mersenne(67), mersenne(128), mersenne(89) * mersenne(107)] {
        assert!(BigModP::with(&composite, || ()).is_err());
    }
}

#[test]
#[should_panic(expected = "no prime is chosen")]
fn an_element_needs_a_prime() {
    ModP::one();
}

#[test]
#[should_panic(expected = "an element modulo 7 was used modulo 11")]
fn elements_of_two_primes_do_not_mix() {
    let [a, b] = [11, 7].map(|prime| ModP::with(prime, ModP::one).unwrap());
    let _ = a + b;
}

#[test]
#[should_panic(expected = "an element modulo 7 was used modulo 127")]
fn polynomials_of_another_prime_are_not_multiplied() {
    let stale = BigModP::with(&mersenne(3), || vec![BigModP::one(); 500]).unwrap();
    BigModP::with(&mersenne(7), || poly::product(&stale, &stale)).unwrap();
}
