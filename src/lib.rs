//! Exact, deterministic point pattern matching, after Nick Fischer's *Deterministic Sparse Pattern
//! Matching via the Baur-Strassen Theorem*.
//!
//! | To | Use |
//! |---|---|
//! | Find a pattern among integer points | [`Scene`] and [`Pattern`] |
//! | Find one among real points, perhaps turned | [`geometry`] |
//! | Tell which rows an exact match pairs | [`pairs`] |
//! | Turn RA and Dec into points of a plane | [`sky`] |
//! | Match a sparse text, or count 3-sums | [`wildcard`], [`three_sum`] |
//! | Convolve sparse vectors, wholly or in part | [`convolution`] |
//! | Choose the engine, fields and limits, or watch progress | [`Options`], [`Family`], [`Monitor`] |
//! | Work over any field | [`field`], [`poly`], [`series`], [`circuit`] |
//! | Multiply sparse polynomials in many variables | [`sparse`] |
//! | Run a circuit of your own over the integers | [`crt`] |
//!
//! The feature `cli`, on by default, builds the command. The feature `laws` adds property tests for fields,
//! and `ff` and `plonky3` adapters for the fields of those crates. The [`prelude`] has the usual imports.

pub mod circuit;
mod context;
pub mod convolution;
pub mod crt;
pub mod field;
pub mod geometry;
mod index;
mod kernel;
#[cfg(feature = "laws")]
pub mod laws;
mod options;
pub mod pairs;
pub mod poly;
pub mod prelude;
mod runtime;
mod search;
pub mod series;
pub mod sky;
pub mod sparse;
#[cfg(test)]
mod testing;
pub mod three_sum;
pub mod wildcard;

pub use crt::Family;
pub use index::Labels;
#[cfg(feature = "cli")]
#[doc(hidden)]
pub use kernel::allocator::Allocator;
pub use num_bigint::{BigInt, BigUint};
pub use num_rational::BigRational;
pub use options::{Engine, Options};
#[cfg(feature = "tuning")]
#[doc(hidden)]
pub use runtime::switches::{Heuristic, Setting};
pub use runtime::{Error, Limit, Monitor, Progress, Result, Stage};
pub use search::{Match, Pattern, Scene};

/// Runs the code in the manual.
#[cfg(doctest)]
#[doc = include_str!("../README.md")]
#[doc = include_str!("../docs/circuits.md")]
#[doc = include_str!("../docs/fields.md")]
#[doc = include_str!("../docs/polynomials.md")]
#[doc = include_str!("../docs/walkthrough.md")]
struct Manual;
