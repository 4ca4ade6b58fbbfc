//! Matching within a tolerance, checked against the contract by all-pairs arithmetic.

mod contract;
mod engines;
mod properties;
mod refusals;
mod space;
mod troubles;
