//! Turns the motions that an engine finds into the answer: measures, refines, merges and orders them.

pub(super) mod net;
pub(super) mod occurrences;
pub(super) mod placement;
pub(super) mod row;

pub(super) use net::NetSize;
pub(super) use occurrences::{Hint, Occurrences, PlacementSet, lands_near};
pub(super) use row::Row;
