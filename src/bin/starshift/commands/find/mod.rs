//! `find`. The pattern is read once. Each scene is then read and searched by the exact or the tolerant
//! method, and its answer is printed in its turn.

mod advice;
mod cells;
mod exact;
mod file;
mod labels;
mod matches;
mod method;
mod output;
mod placements;
mod points;
mod progress;
mod query;
mod roles;
mod run;
mod scenes;
mod sky;
mod tolerant;
mod turn;

pub use run::run;
