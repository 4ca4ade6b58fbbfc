//! The command line's grammar. The doc comments are the text of `--help`.

mod common;
mod find;
mod input;
mod values;

use std::path::PathBuf;

use clap::{Args, Parser, Subcommand};
use clap_complete::Shell;

pub use common::{Common, Listing};
pub use find::Find;
pub use input::Place;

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
    /// Indices wrap modulo N, from 1 to 2^125
    #[arg(long, value_name = "N", value_parser = values::modulus)]
    pub cyclic: Option<u128>,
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
    /// The text has wildcards too: its positions that are not listed, or with --dense each *
    #[arg(long)]
    pub text_wildcards: bool,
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

#[cfg(test)]
mod tests {
    #[test]
    fn the_grammar_is_consistent() {
        <super::Cli as clap::CommandFactory>::command().debug_assert();
    }
}
