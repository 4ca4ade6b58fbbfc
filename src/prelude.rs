//! The traits and the most used types, for `use starshift::prelude::*`.
//!
//! It leaves out [`Result`](crate::Result) and [`Error`](crate::Error), which would hide the standard ones.

pub use crate::circuit::{Builder, Circuit, Differentiable};
pub use crate::crt::{Blueprint, Driver, Integers, Norms};
pub use crate::field::ark::{Bn254Scalar, Goldilocks};
pub use crate::field::{Arithmetic, BigModP, Field, Liftable, ModP, Ntt63, One, TestField, Zero};
pub use crate::poly::Polynomial;
pub use crate::{BigInt, BigUint, Engine, Family, Options, Pattern, Scene};
