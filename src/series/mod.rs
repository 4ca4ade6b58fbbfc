//! Power series over any [`Field`](crate::field::Field), as slices of coefficients with the lowest first.
//!
//! Each function returns the first `len` coefficients of its result. Coefficients beyond the end of an argument are zero.
//! M(n) is the cost of one product, as in [`poly`](crate::poly). Besides the errors that it names, each function refuses a
//! `len` that no memory holds.
//!
//! ```
//! use starshift::{prelude::*, series};
//!
//! // The inverse of X - X² under composition has the Catalan numbers as its coefficients.
//! let catalan = series::revert(&[Ntt63::zero(), Ntt63::one(), -Ntt63::one()], 7)?;
//! assert_eq!(catalan, [0, 1, 1, 2, 5, 14, 42].map(Ntt63::from));
//! # Ok::<(), starshift::Error>(())
//! ```

mod blocks;
mod composition;
mod exponential;
mod square_root;

pub use crate::poly::series_inverse as inverse;
pub use composition::{compose, revert};
pub use exponential::{exp, log, pow};
pub use square_root::sqrt;
