//! Rigid motions, regions of them, and least-squares fits to corresponding points.

pub(super) mod fit;
pub(super) mod pose;
mod procrustes;
pub(super) mod region;

pub(super) use fit::{Feasibility, Fit, Pair, fit_work, max_squares, reweight};
pub(super) use pose::Pose;
pub(super) use region::{Region, Rotations};
