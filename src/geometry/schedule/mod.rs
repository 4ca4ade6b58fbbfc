//! The order in which the direct engine and the bounds by correlation are put to work, and the choice between them.

pub(super) mod best;
mod limited;
pub(super) mod listing;
mod regions;

pub(super) use regions::find_regions;
