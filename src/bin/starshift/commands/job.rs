//! What every command needs while it runs.

use std::path::Path;
use std::sync::Arc;
use std::time::Instant;

use starshift::Options;
use starshift::job::{self, Note, running};
use starshift::table::{Settings, Table};

use super::outcome::Outcome;
use crate::args::{self, Common, Place};
use crate::console;
use crate::failure::Failure;
use crate::print::Printer;
use crate::watch::Watch;

/// One run of a command: its files, its limits and its output.
pub struct Job<'a> {
    pub common: &'a Common,
    pub files: &'a [&'a Path],
    pub max_memory: u64,
    pub options: Options,
    pub printer: Arc<Printer>,
    pub watch: Arc<Watch>,
}

impl<'a> Job<'a> {
    pub fn run(
        common: &'a Common,
        files: &'a [&'a Path],
        work: impl FnOnce(&Self) -> Result<Outcome, Failure>,
    ) -> Result<Outcome, Failure> {
        let job = Self::new(common, files)?;
        let start = Instant::now();
        let outcome = match work(&job) {
            Err(Failure::Stopped) if job.watch.is_interrupted() => Err(Failure::Interrupted),
            outcome => outcome,
        };
        if let Ok(Outcome::NoMatch) = outcome {
            job.printer.no_match();
        }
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
        let options = running::options(&common.engine, &common.field)?;
        (0..files.len())
            .try_for_each(|index| common.input.settings(Place { index, files: files.len() }, 0).map(drop))?;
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
        let max_memory = common.max_memory.unwrap_or_else(job::allowance);
        let options = options.max_memory(max_memory).max_terms(common.max_terms).monitor(watch.clone());
        Ok(Self { common, files, max_memory, options, printer, watch })
    }

    fn place(&self, index: usize) -> Place {
        Place { index, files: self.files.len() }
    }

    pub fn settings(&self, index: usize) -> Result<Settings, Failure> {
        self.common.input.settings(self.place(index), self.max_memory)
    }

    pub fn open(&self, index: usize) -> Result<Table, Failure> {
        Ok(Table::open(self.files[index], self.settings(index)?)?)
    }

    /// Opens a file of an algebra command, and finds the column for each role.
    pub fn open_with<const N: usize>(
        &self,
        index: usize,
        given: &args::Roles,
        roles: [&str; N],
    ) -> Result<(Table, [usize; N]), Failure> {
        let table = self.open(index)?;
        let keys = self.place(index).pick("columns", &given.columns)?;
        let keys =
            if keys == "auto" { Vec::new() } else { keys.split_terminator(',').map(String::from).collect() };
        let columns = table.roles(&keys, roles)?;
        Ok((table, columns))
    }

    /// Says what has been read from `table` since `start`.
    pub fn report(&self, start: Instant, table: &Table, columns: &[usize], repeated: usize) {
        self.watch.explain("read", start.elapsed(), &table.name);
        Note::of_table(table, columns, self.common.quiet, Vec::new(), || repeated)
            .iter()
            .for_each(console::note);
    }
}
