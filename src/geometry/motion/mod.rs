//! Rigid motions, regions of them, and least-squares fits to corresponding points.

pub(super) mod fit;
pub(super) mod pose;
mod procrustes;
pub(super) mod region;
