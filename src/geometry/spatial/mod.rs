//! Vector arithmetic, and the spatial indexes that answer range and nearest-neighbour queries.

pub(super) mod arrange;
pub(super) mod distinct;
mod grid;
pub(super) mod hash_grid;
pub(super) mod kd_tree;
mod lens;
mod matching;
mod near_table;
mod neighbourhood;
pub(super) mod vector;

pub(super) use arrange::widest;
pub(super) use distinct::Distinct;
pub(super) use hash_grid::HashGrid;
pub(super) use kd_tree::KdTree;
pub(super) use lens::farthest_in_both;
pub(super) use matching::Matching;
pub(super) use near_table::{Near, NearTable};
pub(super) use neighbourhood::Neighbourhood;
pub(super) use vector::{
    Matrix, Vector, ball_volume, bounds, compare, distance, dot, identity, largest, length, mean, minus,
    plus, plus_times, squared_distance, times, times_transpose, transpose, unrolled, zero_matrix, zeros,
};
