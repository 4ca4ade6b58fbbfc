//! The [`Field`] trait, and the fields that come with the crate.

mod arithmetic;
pub mod ark;
mod binary;
mod cheng;
pub mod defaults;
#[cfg(feature = "ff")]
mod ff;
pub(crate) mod group;
mod inversion;
mod kronecker;
mod lifted;
mod ntt;
mod operators;
#[cfg(feature = "plonky3")]
mod plonky3;
pub(crate) mod product;
mod run_time;
mod small_prime;
mod traits;
mod transform;

#[cfg(feature = "ff")]
pub use self::ff::Ff;
pub use crate::kernel::{Backend, Direction, Ntt};
pub use crate::runtime::scope::Scope;
pub use arithmetic::Arithmetic;
#[doc(hidden)]
pub use arithmetic::{Shown, ShownByDebug};
pub use ark::Ark;
pub use binary::Binary64;
pub use cheng::Cheng;
pub(crate) use cheng::RunTimeCheng;
pub use inversion::batch_inverse;
pub use kronecker::{ExtensionField, multiply_cyclic_kronecker, multiply_kronecker};
pub(crate) use lifted::LiftedSpectrum;
pub use lifted::{Lifting, multiply_cyclic_lifted, multiply_lifted};
pub use ntt::{Ntt63, Ntt207, Ntt247};
pub use num_traits::{One, Zero};
pub(crate) use operators::ring_operators;
#[cfg(feature = "plonky3")]
pub use plonky3::{Plonky3, Plonky3Field};
pub use run_time::{BigModP, ModP};
pub use small_prime::{SmallPrime, TestField};
pub use traits::{Field, Liftable};
pub use transform::Transform;
pub use typenum;
