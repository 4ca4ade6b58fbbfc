//! What every layer runs on: errors, the monitor, limits, counted work and threads.

mod attempt;
mod error;
mod lengths;
mod memory;
mod monitor;
mod run;
pub(crate) mod scope;
pub(crate) mod switches;
mod threads;
mod tuning;
pub(crate) mod work;

pub(crate) use attempt::{Attempt, GiveUp, Stop, split_stop};
pub(crate) use error::ensure;
pub use error::{Error, Limit, Result};
pub(crate) use lengths::{check_allocation, check_len};
pub(crate) use memory::Held;
pub use monitor::{Monitor, Progress, Stage};
pub(crate) use run::{Limits, MAX_DIMENSIONS, MAX_POINTS, Run, default_most_missing};
pub(crate) use switches::{Heuristic, Switches};
pub(crate) use threads::{both, for_chunks, join, map_tasks, thread_count, worth_sharing};
pub(crate) use tuning::Tuning;
