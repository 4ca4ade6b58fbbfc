//! What every command needs while it runs.

use std::path::Path;
use std::sync::{Arc, Mutex, PoisonError};
use std::time::Instant;

use starshift::{Engine, Family, Options};

use super::outcome::Outcome;
use crate::args::{self, Common, Place};
use crate::failure::Failure;
use crate::print::Printer;
use crate::read::{Settings, Table};
use crate::watch::Watch;
use crate::{console, memory};

/// One run of a command: its files, its limits and its output.
pub struct Job<'a> {
    pub common: &'a Common,
    pub files: &'a [&'a Path],
    pub max_memory: u64,
    pub options: Options,
    pub printer: Arc<Printer>,
    pub watch: Arc<Watch>,
    /// When the previous [`stage`](Self::stage) ended, which is when the current one began.
    last_stage: Mutex<Instant>,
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
        Ok(Self {
            common,
            files,
            max_memory,
            options,
            printer,
            watch,
            last_stage: Mutex::new(Instant::now()),
        })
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
        let keys = self.place(index).pick("--columns", &given.columns)?;
        let keys =
            if keys == "auto" { Vec::new() } else { keys.split_terminator(',').map(String::from).collect() };
        let columns = table.roles(&keys, roles)?;
        Ok((table, columns))
    }

    /// Reports under `--explain` a stage that the command ran outside the library, and starts timing the
    /// next.
    pub fn stage(&self, name: &str, detail: &str) {
        let mut last = self.last_stage.lock().unwrap_or_else(PoisonError::into_inner);
        self.watch.explain(name, std::mem::replace(&mut *last, Instant::now()).elapsed(), detail);
    }

    /// Says what was read from `table`.
    pub fn report(&self, table: &Table, columns: &[usize], repeated: usize, remarks: Vec<String>) {
        self.notes(table, columns, repeated, remarks).iter().for_each(console::note);
    }

    /// The lines of that report. Skipped rows and doubtful guesses are in it even under `--quiet`.
    pub fn notes(
        &self,
        table: &Table,
        columns: &[usize],
        repeated: usize,
        mut remarks: Vec<String>,
    ) -> Vec<String> {
        if repeated > 0 {
            remarks.push(format!("{repeated} repeated"));
        }
        let summary = (!self.common.quiet || table.has_skipped()).then(|| table.summary(columns, &remarks));
        summary.into_iter().chain(table.doubts().iter().map(|doubt| table.warning(doubt))).collect()
    }
}
