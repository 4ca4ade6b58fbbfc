//! Searching the scenes, several at a time, and printing their answers in order.

use std::collections::HashMap;
use std::path::Path;
use std::sync::atomic::Ordering;
use std::sync::{Mutex, PoisonError};

use rayon::prelude::*;
use starshift::job::{PatternInput, PointTable, PreparedScene, Roles};
use starshift::table::Table;

use super::output::Output;
use super::search::{Answer, Search};
use super::turn::Turn;
use super::{exact, tolerant};
use crate::args::Find;
use crate::commands::job::Job;
use crate::failure::Failure;

/// The most scenes that are worked on, or wait to be printed, at one time.
const MOST_AHEAD: usize = 32;

/// Scenes per thread in a batch. With more than one, a slow scene leaves fewer threads idle.
const AHEAD_PER_THREAD: usize = 8;

/// A file is worked on ahead only if its share of the memory is this many times its size. Short of memory,
/// a search may turn to a slower engine, and a large search keeps the threads busy by itself.
const MEMORY_PER_BYTE: u64 = 64;

pub struct Scenes<'a> {
    job: &'a Job<'a>,
    args: &'a Find,
    /// The scenes that were opened for a look at their columns, and stay open for their turn.
    opened: Mutex<HashMap<usize, Result<Table, Failure>>>,
}

impl<'a> Scenes<'a> {
    pub fn new(job: &'a Job<'a>, args: &'a Find) -> Self {
        Self { job, args, opened: Mutex::default() }
    }

    pub fn count(&self) -> usize {
        self.args.scenes.len()
    }

    /// The size of a scene, if it is a file that can be read again, unlike a pipe.
    fn size_if_file(&self, scene: usize) -> Option<u64> {
        let path = &self.args.scenes[scene];
        let metadata = path.metadata().ok().filter(|metadata| metadata.is_file())?;
        (path != Path::new("-")).then_some(metadata.len())
    }

    fn open(&self, scene: usize, max_memory: u64) -> Result<Table, Failure> {
        let opened = self.opened.lock().unwrap_or_else(PoisonError::into_inner).remove(&scene);
        opened.unwrap_or_else(|| {
            Ok(Table::open(&self.args.scenes[scene], self.job.settings(1 + scene)?.max_memory(max_memory))?)
        })
    }

    /// The typical distance between the points of a scene whose turn will not come.
    pub fn spacing(&self, scene: usize, roles: Roles) -> Option<f64> {
        PointTable::new(&self.args.matching.0, self.open(scene, self.job.max_memory).ok()?, roles)
            .ok()?
            .spacing()
    }

    /// Looks at the columns of a scene before its turn.
    pub fn peek<T>(
        &self,
        scene: usize,
        look: impl FnOnce(&Table) -> Result<T, Failure>,
    ) -> Result<T, Failure> {
        let table = self.open(scene, self.job.max_memory);
        let seen = table.as_ref().map_err(Failure::clone).and_then(look);
        if self.count() == 1 || self.size_if_file(scene).is_none() {
            self.opened.lock().unwrap_or_else(PoisonError::into_inner).insert(scene, table);
        }
        seen
    }

    /// Prints the matches in every scene. Of several scenes, the bad ones are reported and counted.
    pub fn search(&self, pattern: &'a PatternInput, output: &mut Output) -> Result<usize, Failure> {
        if self.count() == 1 {
            return self.answer(0, pattern, &mut Turn::now(self.job))?(output).map(|()| 0);
        }
        self.job.watch.scenes.store(self.count() as u64, Ordering::Relaxed);
        let threads = rayon::current_num_threads();
        let batch = if threads == 1 { 1 } else { MOST_AHEAD.min(AHEAD_PER_THREAD * threads) };
        let mut bad = 0;
        for scenes in (0..self.count()).collect::<Vec<_>>().chunks(batch) {
            let ahead: Vec<_> =
                scenes.par_iter().with_max_len(1).map(|scene| self.ahead(*scene, pattern)).collect();
            let mut stopped = Ok(());
            for (&scene, ahead) in scenes.iter().zip(ahead) {
                output.scene = Some(self.args.scenes[scene].display().to_string());
                match self.print(scene, ahead, pattern, output) {
                    Ok(()) => {}
                    Err(Failure::Refused(message)) => {
                        bad += 1;
                        self.about(scene, message).report();
                    }
                    // The other scenes of the batch may have rows already.
                    stop => stopped = stop,
                }
                if output.room() == 0 {
                    return stopped.map(|()| bad);
                }
            }
            stopped?;
        }
        Ok(bad)
    }

    fn answer(&self, scene: usize, input: &'a PatternInput, turn: &mut Turn) -> Result<Answer<'a>, Failure> {
        let (request, table) = (&self.args.matching.0, self.open(scene, turn.max_memory)?);
        let roles = Roles::of_scene(request, &table, &input.input.table, &mut input.input.roles.clone())?;
        let scene = PreparedScene::read(request, PointTable::new(request, table, roles)?, &turn.options)?;
        let pattern = input.prepared_for(request, &scene)?;
        turn.say(&[&pattern.notes[..], &scene.notes].concat());
        let search = Search { job: self.job, args: self.args, input, pattern, scene };
        if request.has("tolerance") { tolerant::answer(search, turn) } else { exact::answer(search, turn) }
    }

    /// Works on a scene before its turn, within a share of half the memory. The share does not depend on
    /// the threads, so neither does the answer. A scene that fails here gets a second try in its turn.
    fn ahead(&self, scene: usize, pattern: &'a PatternInput) -> Option<(Turn, Answer<'a>)> {
        let share = self.job.max_memory / (2 * self.count().min(MOST_AHEAD) as u64);
        self.size_if_file(scene)
            .filter(|size| *size <= share / MEMORY_PER_BYTE && !self.job.watch.is_stopped())?;
        let mut turn = Turn::ahead(self.job, share);
        let answer = self.answer(scene, pattern, &mut turn).ok()?;
        self.job.watch.scenes_done.fetch_add(1, Ordering::Relaxed);
        Some((turn, answer))
    }

    fn print(
        &self,
        scene: usize,
        ahead: Option<(Turn, Answer)>,
        pattern: &'a PatternInput,
        output: &mut Output,
    ) -> Result<(), Failure> {
        if let Some((turn, answer)) = ahead {
            turn.begin();
            return answer(output);
        }
        if self.job.watch.is_stopped() {
            return Err(Failure::Stopped);
        }
        let printed = self.answer(scene, pattern, &mut Turn::now(self.job)).and_then(|answer| answer(output));
        self.job.watch.scenes_done.fetch_add(1, Ordering::Relaxed);
        printed
    }

    /// A refusal that names its scene, as those of the library do not.
    fn about(&self, scene: usize, message: String) -> Failure {
        let path = self.args.scenes[scene].display().to_string();
        Failure::Refused(if message.starts_with(&path) { message } else { format!("{path}: {message}") })
    }
}
