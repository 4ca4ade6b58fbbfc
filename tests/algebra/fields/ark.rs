//! The arkworks adapter on fields that users define.
#![allow(unexpected_cfgs)]

use ark_ff::{Fp64, Fp256, MontBackend, MontConfig, PrimeField};
use starshift::field::ark::Bn254ScalarConfig;
use starshift::field::{Ark, Field, Zero};
use starshift::{BigUint, laws};

#[derive(MontConfig)]
#[modulus = "1000000007"]
#[generator = "5"]
struct Billion;

#[derive(MontConfig)]
#[modulus = "21888242871839275222246405745257275088696311157297823662689037894645226208583"]
#[generator = "3"]
struct Bn254Base;

/// The generator is a square, so the roots of unity that arkworks derives from it are wrong.
#[derive(MontConfig)]
#[modulus = "998244353"]
#[generator = "9"]
struct FalseGenerator;

#[derive(ark_ff::SmallFpConfig)]
#[modulus = "18446744069414584321"]
#[generator = "7"]
struct SmallConfig;

type SmallGoldilocks = ark_ff::SmallFp<SmallConfig>;

fn powers<F: PrimeField>(base: u64, len: usize) -> Vec<Ark<F>> {
    std::iter::successors(Some(Ark::from_u64(1)), |&x| Some(x * Ark::from_u64(base))).take(len).collect()
}

#[test]
fn fields_with_no_usable_domain_multiply_all_the_same() {
    fn check<F: PrimeField>() {
        let (a, b) = (powers::<F>(3, 300), powers::<F>(7, 200));
        assert_eq!(Ark::multiply_by_fft(&a, &b), None);
        let expected = Ark::to_polynomial(&a).naive_mul(&Ark::to_polynomial(&b));
        assert_eq!(Ark::multiply(&a, &b), Ark::from_polynomial(&expected));
        assert_eq!(Ark::<F>::proven_order(), BigUint::ONE);
        laws::fast_paths(&laws::elements::<Ark<F>>()).unwrap();
    }
    check::<Fp64<MontBackend<Billion, 1>>>();
    check::<Fp256<MontBackend<Bn254Base, 4>>>();
    check::<Fp64<MontBackend<FalseGenerator, 1>>>();
}

#[test]
fn both_ways_agree_with_ark_poly() {
    fn check<F: PrimeField>() {
        for (n, m) in [(3, 50), (64, 64), (260, 26), (1030, 1025)] {
            let (a, b) = (powers::<F>(3, n), powers::<F>(7, m));
            let expected = Ark::from_polynomial(&(&Ark::to_polynomial(&a) * &Ark::to_polynomial(&b)));
            assert_eq!(Ark::multiply(&a, &b), expected);
            assert_eq!(Ark::multiply_by_fft(&a, &b), Some(expected));
        }
    }
    check::<SmallGoldilocks>();
    check::<Fp256<MontBackend<Bn254ScalarConfig, 4>>>();
}

#[test]
fn leading_zeros_are_dropped_for_ark_poly() {
    let coefficients = [Ark::<SmallGoldilocks>::zero(), Ark::from_u64(4), Ark::zero()];
    assert_eq!(Ark::from_polynomial(&Ark::to_polynomial(&coefficients)), coefficients[..2]);
}

/// Only the portable back end leaves products to the FFT. The back end is chosen once per process, so this
/// runs the other tests again in a new one.
#[test]
fn the_tests_hold_where_the_fft_is_chosen() {
    let output = std::process::Command::new(std::env::current_exe().unwrap())
        .args(["--skip", "where_the_fft_is_chosen"])
        .env("STARSHIFT_BACKEND", "portable")
        .output()
        .unwrap();
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stdout));
}

#[test]
fn a_field_with_a_domain_has_lawful_fast_paths() -> laws::Verdict {
    laws::fast_paths(&laws::elements::<Ark<SmallGoldilocks>>())
}
