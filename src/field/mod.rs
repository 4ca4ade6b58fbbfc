//! The [`Field`] trait, and the fields that come with the crate.

pub mod ark;
mod cheng;
pub mod defaults;
mod lifted;
mod ntt;
mod operators;
pub(crate) mod product;
mod small_prime;
mod traits;
mod transform;

pub use crate::kernel::{Backend, Direction, Ntt};
pub use ark::Ark;
pub use cheng::Cheng;
pub use lifted::{multiply_cyclic_lifted, multiply_lifted};
pub use ntt::{Ntt63, Ntt207, Ntt247};
pub use num_traits::{One, Zero};
pub(crate) use operators::ring_operators;
pub use small_prime::{SmallPrime, TestField};
pub use traits::{Field, Liftable};
pub use transform::Transform;
pub use typenum;
