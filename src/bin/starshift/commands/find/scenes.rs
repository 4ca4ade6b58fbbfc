//! Searching the scenes, several at a time, and printing their answers in order.

use std::collections::HashMap;
use std::path::Path;
use std::sync::atomic::Ordering;
use std::sync::{Mutex, PoisonError};

use rayon::prelude::*;

use super::file::PointFile;
use super::method::{Answer, Method};
use super::output::Output;
use super::roles::Roles;
use super::turn::Turn;
use crate::args::Find;
use crate::commands::job::Job;
use crate::failure::Failure;
use crate::read::{Settings, Table};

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
            let settings = Settings { max_memory, ..self.job.settings(1 + scene)? };
            Ok(Table::open(&self.args.scenes[scene], settings)?)
        })
    }

    /// A scene from its start, unless it is a pipe that has been read.
    pub fn reopen(&self, scene: usize) -> Option<Table> {
        let is_unread = self.opened.lock().unwrap_or_else(PoisonError::into_inner).contains_key(&scene);
        (is_unread || self.size_if_file(scene).is_some())
            .then(|| self.open(scene, self.job.max_memory).ok())?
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
    pub fn search(&self, method: &dyn Method, output: &mut Output) -> Result<usize, Failure> {
        if self.count() == 1 {
            return self.answer(0, method, &mut Turn::now(self.job))?(output).map(|()| 0);
        }
        self.job.watch.scenes.store(self.count() as u64, Ordering::Relaxed);
        let threads = rayon::current_num_threads();
        let batch = if threads == 1 { 1 } else { MOST_AHEAD.min(AHEAD_PER_THREAD * threads) };
        let mut bad = 0;
        for scenes in (0..self.count()).collect::<Vec<_>>().chunks(batch) {
            let ahead: Vec<_> =
                scenes.par_iter().with_max_len(1).map(|scene| self.ahead(*scene, method)).collect();
            let mut stopped = Ok(());
            for (&scene, ahead) in scenes.iter().zip(ahead) {
                output.scene = Some(self.args.scenes[scene].display().to_string());
                match self.print(scene, ahead, method, output) {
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

    fn answer<'m>(
        &self,
        scene: usize,
        method: &'m dyn Method,
        turn: &mut Turn,
    ) -> Result<Answer<'m>, Failure> {
        let table = self.open(scene, turn.max_memory)?;
        let pattern = method.pattern();
        let roles = Roles::of_scene(self.args, &table, &pattern.table, &mut pattern.roles.clone())?;
        method.answer(PointFile::new(self.args, table, roles), turn)
    }

    /// Works on a scene before its turn, within a share of half the memory. The share does not depend on
    /// the threads, so neither does the answer. A scene that fails here gets a second try in its turn.
    fn ahead<'m>(&self, scene: usize, method: &'m dyn Method) -> Option<(Turn, Answer<'m>)> {
        let share = self.job.max_memory / (2 * self.count().min(MOST_AHEAD) as u64);
        self.size_if_file(scene)
            .filter(|size| *size <= share / MEMORY_PER_BYTE && !self.job.watch.is_stopped())?;
        let mut turn = Turn::ahead(self.job, share);
        let answer = self.answer(scene, method, &mut turn).ok()?;
        self.job.watch.scenes_done.fetch_add(1, Ordering::Relaxed);
        Some((turn, answer))
    }

    fn print(
        &self,
        scene: usize,
        ahead: Option<(Turn, Answer)>,
        method: &dyn Method,
        output: &mut Output,
    ) -> Result<(), Failure> {
        if let Some((turn, answer)) = ahead {
            turn.begin();
            return answer(output);
        }
        if self.job.watch.is_stopped() {
            return Err(Failure::Stopped);
        }
        let printed = self.answer(scene, method, &mut Turn::now(self.job)).and_then(|answer| answer(output));
        self.job.watch.scenes_done.fetch_add(1, Ordering::Relaxed);
        printed
    }

    /// A refusal that names its scene, as those of the library do not.
    fn about(&self, scene: usize, message: String) -> Failure {
        let path = self.args.scenes[scene].display().to_string();
        Failure::Refused(if message.starts_with(&path) { message } else { format!("{path}: {message}") })
    }
}
