//! Sparse polynomials in any number of variables, over the integers or any field.
//!
//! A [`SparsePolynomial`] packs the exponents of each term into one index, in a box that is chosen anew for each operation.
//! So nothing overflows, and a product is a [sparse convolution](crate::convolution), in time near the size of the result.
//!
//! ```
//! use starshift::{prelude::*, sparse::SparsePolynomial};
//!
//! let [x, y] = [0, 1].map(SparsePolynomial::<BigInt>::variable);
//! assert_eq!(((&x + &y) * (&x - &y)).to_string(), "x0^2 - x1^2");
//!
//! // One coefficient of (x + y)^200, without the other 200.
//! let half = (x + y).pow(100, &Options::new())?;
//! assert_eq!(half.coefficients_of_product(&half, [[198, 2]], &Options::new())?, [BigInt::from(19_900)]);
//! # Ok::<(), starshift::Error>(())
//! ```

mod coefficient;
mod grid;
mod interpolation;
mod logarithm;
mod operators;
mod polynomial;
mod products;
mod wide;

pub use coefficient::Coefficient;
pub use polynomial::SparsePolynomial;
