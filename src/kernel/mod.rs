//! Vector arithmetic, the number-theoretic transform and polynomial products for primes below 2^50.
//!
//! Each algorithm is written once, over the [`lanes::Lanes`] trait, and compiled for every back end.
//! Slices hold canonical residues, in `0..p`, on entry and on exit. This is the crate's only `unsafe`.
#![allow(unsafe_code)]

#[cfg(feature = "cli")]
pub(crate) mod allocator;
#[cfg(target_arch = "x86_64")]
mod avx2;
#[cfg(target_arch = "x86_64")]
mod avx512;
mod backend;
mod butterflies;
mod carryless;
mod convolver;
mod divisor;
#[cfg(any(target_arch = "x86_64", target_arch = "aarch64"))]
mod doubles;
mod factors;
mod lanes;
mod method;
mod modulus;
#[cfg(target_arch = "aarch64")]
mod neon;
mod pages;
mod pairing;
#[cfg(any(target_arch = "x86_64", target_arch = "aarch64"))]
mod pairs;
mod passes;
mod portable;
mod prime;
mod product;
mod product_sum;
mod rows;
mod schoolbook;
mod slices;
#[cfg(test)]
mod tests;
mod transform;
mod word;

pub use backend::Backend;
pub(crate) use carryless::binary_product;
pub(crate) use divisor::Divisor;
pub(crate) use factors::prime_factors;
pub(crate) use method::Method;
pub(crate) use modulus::{Modulus, inverse_modulo, is_prime};
pub(crate) use pages::{copies, map_all, push_mapped, with_room, zero_words};
pub(crate) use prime::Prime;
pub(crate) use product_sum::ProductSum;
pub(crate) use rows::Rows;
pub(crate) use slices::Arithmetic;
pub use transform::Direction;
pub use word::Ntt;
pub(crate) use word::{DrawnPrime, downcast};
