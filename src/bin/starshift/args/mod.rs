//! The command line's grammar. The doc comments are the text of `--help`.

mod find;
mod input;
mod values;

use std::path::PathBuf;
use std::time::Duration;

use clap::{Args, Parser, Subcommand, ValueEnum, value_parser};
use clap_complete::Shell;
use starshift::Options;

pub use find::{Find, Mirror};
pub use input::{Input, Place};
pub use values::Keep;

use crate::print::Format;

/// Finds every placement of a point pattern in a scene, exactly and deterministically.
#[derive(Parser)]
#[command(
    name = "starshift",
    version,
    max_term_width = 110,
    after_help = "\
Examples:
  starshift find pattern.csv scene.csv
  starshift find orion.csv sky.csv --tolerance 0.1 --rigid -k 1 --plot orion.svg
  starshift convolve x.csv y.csv
  starshift find --help

Exit status: 0 found, 1 certainly none, 2 bad input or usage, 3 stopped at --time-limit."
)]
pub struct Cli {
    #[command(subcommand)]
    pub command: Command,
}

#[derive(Subcommand)]
pub enum Command {
    /// List every placement of a pattern in a scene
    Find(Box<Find>),
    /// Convolve two sparse vectors of integers
    Convolve(Convolve),
    /// List the sums a + b, each with its number of pairs
    Sumset(Sumset),
    /// Count, for each element, the triples a + b + c = 0 that it takes part in
    ThreeSum(ThreeSum),
    /// List the positions where a pattern with wildcards matches a text
    Wildcard(Wildcard),
    /// Print a script that completes this command in a shell
    #[command(after_help = "Example:\n  source <(starshift completions bash)")]
    Completions {
        /// The shell
        shell: Shell,
    },
}

#[derive(Args)]
#[command(after_help = "\
Examples:
  starshift convolve x.csv y.csv                    Multiply two sparse polynomials
  starshift convolve x.csv y.csv --at wanted.csv    Only some coefficients
  starshift convolve x.csv y.csv --cyclic 1000")]
pub struct Convolve {
    /// Table of index,value; - is standard input
    pub x: PathBuf,
    /// Table of index,value
    pub y: PathBuf,
    /// Print the entries at the indices in this file alone, zeros included
    #[arg(long, value_name = "C")]
    pub at: Option<PathBuf>,
    /// Indices wrap modulo N
    #[arg(long, value_name = "N", value_parser = value_parser!(u64).range(1..))]
    pub cyclic: Option<u64>,
    #[command(flatten)]
    pub roles: Roles,
    #[command(flatten)]
    pub common: Common,
}

#[derive(Args)]
#[command(after_help = "Example:\n  seq 0 7 70 | starshift sumset - primes.txt")]
pub struct Sumset {
    /// Column of integers; - is standard input
    pub a: PathBuf,
    /// Column of integers
    pub b: PathBuf,
    #[command(flatten)]
    pub roles: Roles,
    #[command(flatten)]
    pub common: Common,
}

#[derive(Args)]
#[command(after_help = "Example:\n  starshift three-sum a.txt b.txt c.txt")]
pub struct ThreeSum {
    /// Column of integers; - is standard input
    pub a: PathBuf,
    /// Column of integers
    pub b: PathBuf,
    /// Column of integers
    pub c: PathBuf,
    #[command(flatten)]
    pub roles: Roles,
    #[command(flatten)]
    pub common: Common,
}

#[derive(Args)]
#[command(after_help = "\
Examples:
  starshift wildcard pattern.csv text.csv --text-length 1000000000000
  echo 'GA**ACA' | starshift wildcard --dense - genome.txt --count")]
pub struct Wildcard {
    /// Table of position,symbol, from position 0; a position not listed is a wildcard
    pub pattern: PathBuf,
    /// Table of position,symbol; a position not listed is blank
    pub text: PathBuf,
    /// Length of the pattern [default: its last position plus one]
    #[arg(long, value_name = "M")]
    pub pattern_length: Option<u64>,
    /// Length of the text [default: its last position plus one]
    #[arg(long, value_name = "N")]
    pub text_length: Option<u64>,
    /// Both files are plain text, and * in the pattern matches any character
    #[arg(long, conflicts_with_all = ["pattern_length", "text_length", "columns"])]
    pub dense: bool,
    #[command(flatten)]
    pub roles: Roles,
    #[command(flatten)]
    pub listing: Listing,
    #[command(flatten)]
    pub common: Common,
}

#[derive(Args)]
pub struct Roles {
    /// Columns by name or 1-based number; once for all files, or once per file
    #[arg(long, value_name = "A,B")]
    pub columns: Vec<String>,
}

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
    #[arg(long, default_value = "auto")]
    pub engine: Engine,
    /// Fields that the CRT driver draws on
    #[arg(long, default_value = "auto")]
    pub field: Field,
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

#[derive(Clone, Copy, ValueEnum)]
pub enum Engine {
    Auto,
    Direct,
    Folded,
    Scaling,
}

#[derive(Clone, Copy, ValueEnum)]
pub enum Field {
    Auto,
    Ntt,
    Cheng,
    Ark,
}

#[cfg(test)]
mod tests {
    #[test]
    fn the_grammar_is_consistent() {
        <super::Cli as clap::CommandFactory>::command().debug_assert();
    }
}
