//! Three well-known prime fields, each with a generator whose order a test proves.

// The derive expands to inline assembly under a feature `asm`, which this crate does not have.
#![allow(unexpected_cfgs)]

use std::any::TypeId;

use ark_ff::{Fp64, Fp256, MontBackend, MontConfig};

use super::{Ark, GoldilocksConfig};

/// The integers modulo 2^64 - 2^32 + 1.
pub type Goldilocks = Ark<Fp64<MontBackend<GoldilocksConfig, 1>>>;
/// The scalar field of the curve BN254, of 254 bits.
pub type Bn254Scalar = Ark<Fp256<MontBackend<Bn254ScalarConfig, 4>>>;
/// The scalar field of the curve BLS12-381, of 255 bits.
pub type Bls381Scalar = Ark<Fp256<MontBackend<Bls381ScalarConfig, 4>>>;

/// The modulus and generator of [`Bn254Scalar`].
#[derive(MontConfig)]
#[modulus = "21888242871839275222246405745257275088548364400416034343698204186575808495617"]
#[generator = "5"]
pub struct Bn254ScalarConfig;

/// The modulus and generator of [`Bls381Scalar`].
#[derive(MontConfig)]
#[modulus = "52435875175126190479447740508185965837690552500527637822603658699938581184513"]
#[generator = "7"]
pub struct Bls381ScalarConfig;

/// The name of `field`, if it is one of these.
pub(super) fn name(field: TypeId) -> Option<&'static str> {
    [
        (TypeId::of::<Goldilocks>(), "Goldilocks"),
        (TypeId::of::<Bn254Scalar>(), "BN254 scalar field"),
        (TypeId::of::<Bls381Scalar>(), "BLS12-381 scalar field"),
    ]
    .into_iter()
    .find_map(|(ready, name)| (ready == field).then_some(name))
}
