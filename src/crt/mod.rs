//! The CRT driver: any circuit over the integers, from its values over the fields of a [`Family`].
//!
//! Write the circuit once, for any field, as a [`Blueprint`]. A [`Driver`] builds it over as many fields as
//! the size of the results calls for, evaluates it or its derivatives in each, and recombines the residues
//! by the Chinese remainder theorem. That is the paper's step from *Partial Convolution modulo Prime* to
//! *Partial Convolution with Superset*, and every convolution and search in this crate takes it here.
//!
//! ```
//! use starshift::circuit::{Builder, Circuit};
//! use starshift::crt::{Blueprint, Driver, Integers};
//! use starshift::{BigInt, Family, Result, field::Field};
//!
//! /// The square of a polynomial of two terms.
//! struct Square;
//!
//! impl Blueprint for Square {
//!     fn build<F: Field>(&self) -> Result<impl Circuit<F>> {
//!         let mut builder = Builder::new();
//!         let x = builder.input(2);
//!         let square = builder.convolve(x, x)?;
//!         builder.finish(&[square])
//!     }
//! }
//!
//! let (x, weights) = (Integers::from(vec![3, -1 << 40]), Integers::from(vec![0, 1, 0]));
//! for family in [Family::ntt(), Family::ark()] {
//!     let mut driver = Driver::new(Square, &family);
//!     assert_eq!(driver.evaluate(&[&x])?[0].get(2), Some(BigInt::from(1) << 80));
//!     // The derivatives of the middle coefficient, 2 x₀ x₁.
//!     assert_eq!(driver.gradient(&[0], &[&x], &[&weights])?[0], vec![-1 << 41, 6].into());
//! }
//! # Ok::<(), starshift::Error>(())
//! ```
//!
//! # Bounds
//!
//! The number of fields follows from a bound on the results.
//!
//! - **Without a [`Blueprint::bound`]**, the driver builds the circuit over the rationals. If no gate divides and all
//!   constants are integers, it derives a bound from the gates. Otherwise it evaluates that circuit itself, which is
//!   slower. Either way the results are proved. A circuit with transforms or powers of ω has no such form, and needs a
//!   bound.
//! - **A bound of your own is a claim.** The driver guards it: each result must be within the bound, and be right in one
//!   more field, of at least 50 bits. If not, the circuit is evaluated over the rationals, or an error says that the bound
//!   fails. That is no proof. A result beyond the bound goes unseen if it is off by a multiple of all those primes.

mod blueprint;
mod choice;
mod driver;
mod erased;
mod exact;
mod family;
mod guard;
mod instance;
mod integers;
mod member;
mod parts;
mod plan;
pub(crate) mod product;
mod rational;
mod recombination;
mod solver;

pub use crate::circuit::norms::Norms;
pub use blueprint::Blueprint;
pub(crate) use choice::Footprint;
pub use driver::Driver;
pub use family::Family;
pub use integers::Integers;
pub(crate) use integers::big;
pub(crate) use solver::WIDE_BITS;
