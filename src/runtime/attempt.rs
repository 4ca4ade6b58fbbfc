//! The one way in which an engine or a shortcut gives up, so that another can take over.

use super::error::{Error, Result};

/// The result of a method that may give up.
pub(crate) type Attempt<T> = std::result::Result<T, Stop>;

/// Why a method ended without its result.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Stop {
    /// An error that ends the whole call.
    Failed(Error),
    /// Nothing is wrong, but the method does not suit this input.
    GaveUp(GiveUp),
}

/// The reasons for giving up.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
pub(crate) enum GiveUp {
    /// The counted work has passed a budget, or would.
    #[error("out of budget")]
    OverBudget,
    /// At its rate so far, the method would take longer than another that is at hand.
    #[error("outpaced")]
    Outpaced,
    /// There are certainly more sums, or candidates, than the caller allowed.
    #[error("too many candidates")]
    TooMany,
    /// The fixed moduli do not keep the sums apart.
    #[error("the sumset stalled")]
    Stalled,
}

impl From<Error> for Stop {
    fn from(error: Error) -> Self {
        Self::Failed(error)
    }
}

impl From<GiveUp> for Stop {
    fn from(reason: GiveUp) -> Self {
        Self::GaveUp(reason)
    }
}

/// Separates the two kinds of [`Stop`], so that `?` passes an error on and leaves giving up to the caller.
pub(crate) fn split_stop<T>(attempt: Attempt<T>) -> Result<std::result::Result<T, GiveUp>> {
    match attempt {
        Ok(value) => Ok(Ok(value)),
        Err(Stop::GaveUp(reason)) => Ok(Err(reason)),
        Err(Stop::Failed(error)) => Err(error),
    }
}
