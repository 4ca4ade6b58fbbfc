//! Turns the motions that an engine finds into the answer: measures, refines, merges and orders them.

pub(super) mod net;
pub(super) mod occurrences;
pub(super) mod placement;
pub(super) mod row;
