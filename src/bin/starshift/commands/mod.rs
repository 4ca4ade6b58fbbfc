//! The commands, and what they share.

mod algebra;
mod exact;
mod find;
mod points;
mod tolerant;
mod wildcard;

use std::cell::Cell;
use std::path::Path;
use std::sync::Arc;
use std::time::Instant;

use clap::CommandFactory;
use clap_complete::Shell;
use starshift::{Engine, Family, Options};

use crate::args::{self, Cli, Command, Common, Place};
use crate::failure::Failure;
use crate::print::{Format, Printer};
use crate::read::{Settings, Table};
use crate::watch::Watch;
use crate::{console, memory};

/// How a command ended well. The values are the exit statuses.
#[derive(Clone, Copy)]
pub enum Outcome {
    Success = 0,
    NoMatch = 1,
}

impl Outcome {
    fn of_matches(count: u64) -> Self {
        if count > 0 { Self::Success } else { Self::NoMatch }
    }
}

pub fn run(command: Command) -> Result<Outcome, Failure> {
    match &command {
        Command::Find(args) => {
            Job::run(&args.common, &[&args.pattern, &args.scene], |job| find::run(job, args))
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

/// One run of a command: its files, its limits and its output.
struct Job<'a> {
    common: &'a Common,
    files: &'a [&'a Path],
    max_memory: u64,
    options: Options,
    printer: Arc<Printer>,
    watch: Arc<Watch>,
    /// When the last of the command's own stages ended.
    last_stage: Cell<Instant>,
}

impl<'a> Job<'a> {
    fn run(
        common: &'a Common,
        files: &'a [&'a Path],
        work: impl FnOnce(&Self) -> Result<Outcome, Failure>,
    ) -> Result<Outcome, Failure> {
        let job = Self::new(common, files)?;
        let start = job.last_stage.get();
        let outcome = work(&job);
        match outcome {
            Err(Failure::Refused(_)) => job.printer.abandon(),
            _ => job.printer.finish()?,
        }
        job.watch.explain(
            "total",
            start.elapsed(),
            &format!("within a memory limit of {} bytes", job.max_memory),
        );
        outcome
    }

    fn new(common: &'a Common, files: &'a [&'a Path]) -> Result<Self, Failure> {
        if files.iter().filter(|file| **file == Path::new("-")).count() > 1 {
            return Err(Failure::refused("only one file can be standard input"));
        }
        starshift::field::Backend::selected()?;
        let printer = Arc::new(Printer::new(common.format));
        let watch = Watch::start(common, printer.clone())?;
        // This thread is one of the pool, so that `--threads 1` spawns none.
        rayon::ThreadPoolBuilder::new()
            .num_threads(common.threads.map_or(0, usize::from))
            .use_current_thread()
            .build_global()
            .map_err(|error| {
                Failure::refused(format!("cannot start the threads: {error}. Lower --threads"))
            })?;
        let max_memory = common.max_memory.unwrap_or_else(memory::allowance);
        let options =
            Options::new().max_memory(max_memory).max_terms(common.max_terms).monitor(watch.clone());
        let options = options.engine(match common.engine {
            args::Engine::Auto => Engine::Auto,
            args::Engine::Direct => Engine::Direct,
            args::Engine::Folded => Engine::Folded,
            args::Engine::Scaling => Engine::Scaling,
        });
        let options = match common.field {
            args::Field::Auto => options,
            args::Field::Ntt => options.family(Family::ntt()),
            args::Field::Cheng => options.family(Family::cheng()),
            args::Field::Ark => options.family(Family::ark()),
        };
        Ok(Self { common, files, max_memory, options, printer, watch, last_stage: Cell::new(Instant::now()) })
    }

    fn place(&self, index: usize) -> Place {
        Place { index, files: self.files.len() }
    }

    fn settings(&self, index: usize) -> Result<Settings, Failure> {
        self.common.input.settings(self.place(index), self.max_memory)
    }

    fn open(&self, index: usize) -> Result<Table, Failure> {
        Ok(Table::open(self.files[index], self.settings(index)?)?)
    }

    /// Opens a file of an algebra command, and finds the column for each role.
    fn open_with<const N: usize>(
        &self,
        index: usize,
        given: &args::Roles,
        roles: [&str; N],
    ) -> Result<(Table, [usize; N]), Failure> {
        let table = self.open(index)?;
        let keys = self.place(index).pick("--columns", &given.columns)?;
        let keys =
            if keys == "auto" { Vec::new() } else { keys.split_terminator(',').map(String::from).collect() };
        let columns = table.roles(&keys, roles)?;
        Ok((table, columns))
    }

    /// Ends one of the command's own stages.
    fn stage(&self, name: &str, detail: &str) {
        self.watch.explain(name, self.last_stage.replace(Instant::now()).elapsed(), detail);
    }

    /// Says what was read from `table`. Skipped rows are reported even under `--quiet`.
    fn report(&self, table: &Table, columns: &[usize], repeated: usize, mut remarks: Vec<String>) {
        if repeated > 0 {
            remarks.push(format!("{repeated} repeated"));
        }
        if !self.common.quiet || table.has_skipped() {
            console::note(table.summary(columns, &remarks));
        }
    }
}
