//! Matching within a tolerance, checked against the contract by all-pairs arithmetic.

mod chance;
mod contract;
mod engines;
mod exhaustive;
mod fits;
mod heuristics;
mod limits;
mod log;
mod measured;
mod options;
mod overlaps;
mod planting;
mod properties;
mod refusals;
mod space;
mod stalls;
mod stops;
mod troubles;
