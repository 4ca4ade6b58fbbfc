//! The result of a command that ran to its end.

/// Whether a command that did not fail found anything. The values are the exit statuses.
#[derive(Clone, Copy)]
pub enum Outcome {
    Success = 0,
    NoMatch = 1,
    /// Some of several scenes were refused, and the others searched.
    BadScenes = 2,
    /// Nothing was found, by a search that could not have proved that there is nothing.
    Unproved = 3,
}

impl Outcome {
    pub fn of_matches(count: u64) -> Self {
        if count > 0 { Self::Success } else { Self::NoMatch }
    }
}
