//! Why a command ended without an answer, and the exit status that says so.

use starshift::Error;
use starshift::job::running::with_remedy;

use crate::console;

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

impl From<Error> for Failure {
    fn from(error: Error) -> Self {
        if error == Error::Cancelled { Self::Stopped } else { Self::Refused(with_remedy(&error)) }
    }
}
