//! Matching within a tolerance, checked against the contract by all-pairs arithmetic.

mod contract;
mod engines;
mod exhaustive;
mod options;
mod overlaps;
mod planting;
mod properties;
mod refusals;
mod space;
mod stops;
mod troubles;
