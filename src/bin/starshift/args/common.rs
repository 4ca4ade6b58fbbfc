//! The options that several commands share.

use std::time::Duration;

use clap::{Args, value_parser};
use starshift::Options;
use starshift::job::running::{ENGINES, FIELDS};

use super::input::Input;
use super::values;
use crate::print::Format;

#[derive(Args)]
pub struct Listing {
    /// Print only the number of matches
    #[arg(long)]
    pub count: bool,
    /// Print or count at most N matches
    #[arg(long, value_name = "N")]
    limit: Option<u64>,
}

impl Listing {
    /// The most matches to print or count.
    pub fn most(&self) -> u64 {
        self.limit.unwrap_or(u64::MAX)
    }

    /// The most rows to print.
    pub fn rows(&self) -> u64 {
        if self.count { 0 } else { self.most() }
    }
}

#[derive(Args)]
#[command(next_help_heading = "Running")]
pub struct Common {
    /// Form of the results [default: table on a terminal, else csv]
    #[arg(long)]
    pub format: Option<Format>,
    /// Method; exact results are the same for all
    #[arg(long, default_value = "auto", value_parser = ENGINES)]
    pub engine: String,
    /// Fields that the CRT driver draws on
    #[arg(long, default_value = "auto", value_parser = FIELDS)]
    pub field: String,
    /// Threads to compute on [default: one per core]
    #[arg(long, value_name = "N", value_parser = value_parser!(u16).range(1..=1024))]
    pub threads: Option<u16>,
    /// Stop with exit status 3 after this long: seconds, or 500ms, 2m, 1h
    #[arg(long, value_name = "TIME", value_parser = values::duration)]
    pub time_limit: Option<Duration>,
    /// Refuse work that needs more: bytes, or 512M, 4G [default: what the process may use]
    #[arg(long, value_name = "SIZE", value_parser = values::bytes)]
    pub max_memory: Option<u64>,
    /// Refuse a product or sumset with more terms
    #[arg(long, value_name = "N", default_value_t = Options::DEFAULT_MAX_TERMS)]
    pub max_terms: u64,
    /// Report engines, fields, sizes and time per stage on standard error
    #[arg(long)]
    pub explain: bool,
    /// Show no progress bar, and do not report what was read
    #[arg(short, long)]
    pub quiet: bool,
    #[command(flatten)]
    pub input: Input,
}
