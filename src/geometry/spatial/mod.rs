//! Vector arithmetic, and the spatial indexes that answer range and nearest-neighbour queries.

pub(super) mod arrange;
pub(super) mod distinct;
mod grid;
pub(super) mod hash_grid;
pub(super) mod kd_tree;
pub(super) mod vector;
