//! What the exact and the tolerant search have in common.

use std::sync::Arc;

use starshift::job::{Chosen, PatternInput, PointTable, PreparedPattern, PreparedScene, Request, advice};

use super::output::Output;
use crate::args::Find;
use crate::commands::job::Job;
use crate::console;
use crate::failure::Failure;

/// Prints the matches in one scene, when its turn has come.
pub type Answer<'a> = Box<dyn FnOnce(&mut Output) -> Result<(), Failure> + Send + 'a>;

/// The search of one scene, which has been read.
pub struct Search<'a> {
    pub job: &'a Job<'a>,
    pub args: &'a Find,
    pub input: &'a PatternInput,
    pub pattern: Arc<PreparedPattern>,
    pub scene: PreparedScene,
}

impl Search<'_> {
    pub fn request(&self) -> &Request {
        &self.args.matching.0
    }

    /// If the only scene has had no match, says what that rules out.
    pub fn explain_no_match(&self, output: &Output) {
        if output.count == 0 && self.args.scenes.len() == 1 {
            advice::ruled_out(self.request(), self.input, &self.pattern, &self.scene)
                .iter()
                .for_each(console::note);
        }
    }

    /// The table and the points of the pattern, and those of the scene.
    pub fn sides(&self) -> [(&PointTable, &Chosen); 2] {
        [(&self.input.input, &self.pattern.points), (&self.scene.input, &self.scene.points)]
    }
}
