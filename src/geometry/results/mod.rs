//! Turns the motions that an engine finds into the answer: measures, refines, merges and orders them.

mod accounting;
mod approach;
mod best_row;
pub(super) mod findings;
mod merging;
mod neighbours;
pub(super) mod net;
pub(super) mod occurrences;
pub(super) mod placement;
pub(super) mod row;
mod zone;

pub(super) use accounting::{Image, PlacementSet, lands_near};
pub(super) use approach::{approach, chance_of_a_partner, follow};
pub(super) use best_row::BestRow;
pub(super) use findings::Findings;
pub(super) use merging::merged_and_complete;
pub(super) use neighbours::{Mapping, Neighbour, neighbours};
pub(super) use net::NetSize;
pub(super) use occurrences::{Hint, Occurrences, RowId};
pub(super) use row::Row;
pub(super) use zone::Zone;
