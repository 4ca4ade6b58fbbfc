//! The `starshift` command: reading tables, calling the library, printing and plotting.

mod args;
mod commands;
mod console;
mod failure;
mod grid;
mod memory;
mod plot;
mod print;
mod read;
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
