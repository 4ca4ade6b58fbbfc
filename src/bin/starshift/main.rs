//! The `starshift` command: arguments, printing, plots and progress. The library reads the tables and gives the options their
//! meaning.

mod args;
mod commands;
mod console;
mod failure;
mod plot;
mod print;
mod watch;

use std::process::ExitCode;

use clap::Parser;

use failure::Failure;

#[global_allocator]
static ALLOCATOR: starshift::Allocator = starshift::Allocator;

fn main() -> ExitCode {
    let status = commands::run(args::Cli::parse().command);
    console::end_bar();
    ExitCode::from(status.map_or_else(Failure::report, |outcome| outcome as u8))
}
