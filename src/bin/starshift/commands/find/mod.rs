//! `find`. The pattern is read once. Each scene is then read and searched, and its answer is printed in its turn.

mod exact;
mod matches;
mod output;
mod placements;
mod run;
mod scenes;
mod search;
mod tolerant;
mod turn;

pub use run::run;
