//! The commands, and the dispatch to the one that was asked for.

mod algebra;
mod find;
mod job;
mod outcome;
mod wildcard;

use clap::CommandFactory;
use clap_complete::Shell;

use crate::args::{Cli, Command};
use crate::failure::Failure;
use crate::print::{Format, Printer};
use job::Job;
use outcome::Outcome;

pub fn run(command: Command) -> Result<Outcome, Failure> {
    match &command {
        Command::Find(args) => {
            let files: Vec<_> = [&args.pattern].into_iter().chain(&args.scenes).map(|path| &**path).collect();
            Job::run(&args.common, &files, |job| find::run(job, args))
        }
        Command::Convolve(args) => {
            let files: Vec<_> = [&*args.x, &*args.y].into_iter().chain(args.at.as_deref()).collect();
            Job::run(&args.common, &files, |job| algebra::convolve(job, args))
        }
        Command::Sumset(args) => {
            Job::run(&args.common, &[&args.a, &args.b], |job| algebra::sumset(job, &args.roles))
        }
        Command::ThreeSum(args) => {
            Job::run(&args.common, &[&args.a, &args.b, &args.c], |job| algebra::three_sum(job, &args.roles))
        }
        Command::Wildcard(args) => {
            Job::run(&args.common, &[&args.pattern, &args.text], |job| wildcard::run(job, args))
        }
        Command::Completions { shell } => completions(*shell),
    }
}

fn completions(shell: Shell) -> Result<Outcome, Failure> {
    let mut script = Vec::new();
    clap_complete::generate(shell, &mut Cli::command(), "starshift", &mut script);
    let printer = Printer::new(Some(Format::Csv));
    printer.line(String::from_utf8_lossy(&script).trim_end());
    printer.finish().map(|()| Outcome::Success)
}
