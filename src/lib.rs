//! Exact, deterministic point pattern matching, after Nick Fischer's *Deterministic Sparse Pattern
//! Matching via the Baur-Strassen Theorem*.
//!
//! Find a triplet of primes, and then a turned triangle among measured points:
//!
//! ```
//! use starshift::geometry::{self, Query};
//! use starshift::{Options, Pattern, Scene};
//!
//! let primes = Scene::new(&[2, 3, 5, 7, 11, 13, 17, 19, 23], 1)?;
//! let triplets = primes.find(&Pattern::new(&[0, 2, 6], 1)?, 0, &Options::new())?;
//! assert_eq!(Vec::from_iter(triplets.iter().map(|found| found.shift[0])), [5, 11, 17]);
//!
//! let (triangle, stars) = ([0.0, 0.0, 3.0, 0.0, 0.0, 4.0], [50.0, 50.0, 10.0, 10.02, 9.99, 13.0, 6.0, 10.01]);
//! let found = geometry::find(&triangle, &stars, 2, &Query::new(0.05).rigid(true), &Options::new())?;
//! assert_eq!(found[0].pairs, [Some(1), Some(2), Some(3)]);
//! # Ok::<(), starshift::Error>(())
//! ```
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
//! The [`prelude`] has the usual imports.
//!
//! | Feature | Adds |
//! |---|---|
//! | `cli`, the default | The command, and `table` |
//! | `table` | The modules `table` and `job`: read points from files, and search them with the command's options |
//! | `laws` | The module `laws`: property tests for fields, and across them |
//! | `ff`, `plonky3` | Adapters for the fields of those crates |

pub mod circuit;
mod context;
pub mod convolution;
pub mod crt;
pub mod field;
pub mod geometry;
mod index;
#[cfg(feature = "table")]
pub mod job;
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
#[cfg(feature = "table")]
pub mod table;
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
