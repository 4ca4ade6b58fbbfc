//! The crate's one error type.

use std::fmt;

use num_bigint::BigUint;

/// The result of every fallible function in this crate.
pub type Result<T> = std::result::Result<T, Error>;

/// Why a computation gave no answer.
///
/// ```
/// use starshift::{Error, Limit, Scene};
///
/// let refusal = Scene::new(&[0; 65], 65).unwrap_err();
/// assert!(matches!(refusal, Error::LimitExceeded { limit: Limit::Dimensions, allowed: 64, .. }));
/// # Ok::<(), Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// An argument breaks the function's contract. The text says which, and how.
    #[error("{0}")]
    InvalidInput(String),

    /// The input is valid, but larger than a stated limit.
    #[error("over the limit on {limit}: {needed} needed, {allowed} allowed")]
    #[non_exhaustive]
    LimitExceeded {
        /// Which limit.
        limit: Limit,
        /// What the input needs, in the limit's unit. The full need may be larger still.
        needed: u128,
        /// The limit's value.
        allowed: u128,
    },

    /// No element that the field offers has distinct powers at all the indices.
    #[error("{field} is too small for this input: it needs an element of order at least {needed_order}")]
    #[non_exhaustive]
    FieldTooSmall {
        /// The name of the field, or of the family of fields.
        field: String,
        /// An element of this multiplicative order is always enough.
        needed_order: BigUint,
    },

    /// A circuit divided by zero, or a series with no constant term was inverted.
    #[error("division by zero")]
    DivisionByZero,

    /// The [`Monitor`](crate::Monitor) asked to stop.
    #[error("cancelled")]
    Cancelled,
}

impl Error {
    /// [`Error::FieldTooSmall`], for a [`Blueprint`](crate::crt::Blueprint) whose nodes collide in `field`.
    pub fn field_too_small(field: String, needed_order: BigUint) -> Self {
        Self::FieldTooSmall { field, needed_order }
    }

    /// Whether a method that needs less memory may yet succeed.
    pub(crate) fn is_over_memory(&self) -> bool {
        matches!(self, Self::LimitExceeded { limit: Limit::Memory, .. })
    }

    pub(crate) fn invalid(cause: impl Into<String>) -> Self {
        Self::InvalidInput(cause.into())
    }
}

/// Returns [`Error::InvalidInput`] with a formatted cause, unless the condition holds.
macro_rules! ensure {
    ($condition:expr, $($cause:tt)+) => {
        let holds = $condition;
        if !holds {
            return Err($crate::runtime::Error::invalid(format!($($cause)+)));
        }
    };
}

pub(crate) use ensure;

/// The limits that [`Error::LimitExceeded`] can name.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Limit {
    /// Coordinates per point.
    Dimensions,
    /// Points in one set, or entries in one vector.
    Points,
    /// Bits of a point's coordinates, packed into one integer.
    PackedWidth,
    /// Terms of a product or sumset: see [`Options::max_terms`](crate::Options::max_terms).
    Terms,
    /// Cells of a geometric reduction.
    Cells,
    /// Bytes of memory: see [`Options::max_memory`](crate::Options::max_memory).
    Memory,
    /// Entries in one dense vector: a polynomial, or a wire of a circuit.
    Length,
}

impl Limit {
    /// Refuses a need above what is allowed.
    pub(crate) fn check(self, needed: u128, allowed: u128) -> Result<()> {
        if needed > allowed { Err(Error::LimitExceeded { limit: self, needed, allowed }) } else { Ok(()) }
    }
}

impl fmt::Display for Limit {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(match self {
            Self::Dimensions => "dimensions",
            Self::Points => "points",
            Self::PackedWidth => "packed width (bits)",
            Self::Terms => "terms of a product",
            Self::Cells => "cells of a reduction",
            Self::Memory => "memory (bytes)",
            Self::Length => "the length of a vector",
        })
    }
}
