//! The quadratic extension of BN254's base field.
// The derived code asks for a feature of arkworks that this crate does not declare.
#![allow(unexpected_cfgs)]

use ark_ff::{Fp2, Fp2Config, Fp256, MontBackend, MontConfig, MontFp};

#[derive(MontConfig)]
#[modulus = "21888242871839275222246405745257275088696311157297823662689037894645226208583"]
#[generator = "3"]
pub struct FqConfig;

pub type Fq = Fp256<MontBackend<FqConfig, 4>>;

/// Fq with a square root of -1.
pub struct Fq2Config;

impl Fp2Config for Fq2Config {
    type Fp = Fq;

    const NONRESIDUE: Fq = MontFp!("-1");
    const FROBENIUS_COEFF_FP2_C1: &[Fq] = &[MontFp!("1"), MontFp!("-1")];
}

pub type Fq2 = Fp2<Fq2Config>;
