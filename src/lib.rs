//! Exact, deterministic point pattern matching.

pub mod circuit;
pub mod convolution;
mod error;
pub mod field;
pub mod geometry;
mod kernel;
#[cfg(feature = "laws")]
pub mod laws;
mod monitor;
pub mod poly;
mod search;
#[cfg(test)]
mod testing;
pub mod three_sum;
pub mod wildcard;

pub use convolution::family::Family;
pub use convolution::options::{Engine, Options};
pub use error::{Error, Limit, Result};
#[cfg(feature = "cli")]
#[doc(hidden)]
pub use kernel::allocator::Allocator;
pub use monitor::{Monitor, Progress, Stage};
pub use num_bigint::{BigInt, BigUint};
pub use search::{Match, Pattern, Scene};
