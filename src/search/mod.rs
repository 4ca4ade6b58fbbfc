//! Exact matching: every translation that puts a pattern into a scene, up to some missing weight.
//!
//! These are the paper's *Exact Point Pattern Matching with Translations* and *Exact Point Pattern Matching
//! with Mismatches*.

mod cache;
mod cost;
mod dense;
mod direct;
mod engine;
mod folded;
mod forecast;
mod labelled;
mod members;
mod packing;
mod pattern;
mod planner;
mod points;
mod problem;
mod scaling;
mod scene;
#[cfg(test)]
mod tests;

pub use pattern::Pattern;
pub(crate) use points::check_whole;
pub use scene::{Match, Scene};
