//! Why a command ended without an answer, and the exit status that says so.

use starshift::{Error, Limit};

use crate::console;
use crate::read::ReadError;

#[derive(Clone, Debug)]
pub enum Failure {
    /// Bad input or usage, a limit, or output that cannot be written.
    Refused(String),
    /// At the time limit.
    Stopped,
    /// By Ctrl-C.
    Interrupted,
}

impl Failure {
    pub fn refused(message: impl Into<String>) -> Self {
        Self::Refused(message.into())
    }

    /// Tells the user, and returns the exit status.
    pub fn report(self) -> u8 {
        match self {
            Self::Refused(message) => {
                console::note(format_args!("error: {message}"));
                2
            }
            Self::Stopped => {
                console::note("stopped at --time-limit: the rows printed are true, but there may be more");
                3
            }
            Self::Interrupted => {
                console::note("interrupted: the rows printed are true, but there may be more");
                130
            }
        }
    }
}

impl From<ReadError> for Failure {
    fn from(error: ReadError) -> Self {
        Self::Refused(error.0)
    }
}

impl From<Error> for Failure {
    fn from(error: Error) -> Self {
        let remedy = match error {
            Error::Cancelled => return Self::Stopped,
            Error::FieldTooSmall { .. } => "Use --field auto",
            Error::LimitExceeded { limit: Limit::Memory, .. } => {
                "Raise --max-memory, if the machine has more"
            }
            Error::LimitExceeded { limit: Limit::Terms, .. } => {
                "Raise --max-terms if it set this limit, or split the input"
            }
            Error::LimitExceeded { limit: Limit::Dimensions, .. } => {
                "Choose fewer coordinates with --columns"
            }
            Error::LimitExceeded { limit: Limit::PackedWidth, .. } => {
                "Use a coarser --grid, or fewer --columns"
            }
            Error::LimitExceeded { limit: Limit::Cells, .. } => {
                "Raise --epsilon, or use --engine direct without --cover"
            }
            Error::LimitExceeded { limit: Limit::Points, .. } => "Split the input",
            _ => return Self::Refused(error.to_string()),
        };
        Self::Refused(format!("{error}. {remedy}"))
    }
}
