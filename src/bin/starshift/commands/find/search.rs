//! What the exact and the tolerant search have in common.

use std::sync::Arc;

use starshift::job::{Chosen, PatternInput, PointTable, PreparedPattern, PreparedScene, Request};

use super::output::Output;
use crate::args::Find;
use crate::commands::job::Job;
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

    /// The table and the points of the pattern, and those of the scene.
    pub fn sides(&self) -> [(&PointTable, &Chosen); 2] {
        [(&self.input.input, &self.pattern.points), (&self.scene.input, &self.scene.points)]
    }
}
