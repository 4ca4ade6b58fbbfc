//! The limits under which one scene is worked on, and where its notes go.

use starshift::Options;
use starshift::job::Note;

use crate::commands::job::Job;
use crate::console;

pub struct Turn {
    pub options: Options,
    pub max_memory: u64,
    /// For a scene that is worked on ahead of its turn, the notes that wait to be shown.
    waiting: Option<Vec<Note>>,
}

impl Turn {
    /// For work that has the machine and the output to itself.
    pub fn now(job: &Job) -> Self {
        Self { options: job.options.clone(), max_memory: job.max_memory, waiting: None }
    }

    /// For work beside other scenes, within a share of the memory.
    pub fn ahead(job: &Job, max_memory: u64) -> Self {
        Self { options: job.options.clone().max_memory(max_memory), max_memory, waiting: Some(Vec::new()) }
    }

    pub fn is_ahead(&self) -> bool {
        self.waiting.is_some()
    }

    pub fn say(&mut self, notes: &[Note]) {
        match &mut self.waiting {
            Some(waiting) => waiting.extend_from_slice(notes),
            None => notes.iter().for_each(console::note),
        }
    }

    /// Shows the notes that have waited.
    pub fn begin(self) {
        self.waiting.iter().flatten().for_each(console::note);
    }
}
