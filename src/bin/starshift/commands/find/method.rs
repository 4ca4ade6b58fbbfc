//! What the exact and the tolerant search have in common.

use super::file::PointFile;
use super::output::Output;
use super::turn::Turn;
use crate::failure::Failure;

/// Prints the matches in one scene, when its turn has come.
pub type Answer<'a> = Box<dyn FnOnce(&mut Output) -> Result<(), Failure> + Send + 'a>;

/// A search whose pattern has been read.
pub trait Method: Sync {
    fn pattern(&self) -> &PointFile;

    /// Reads and searches a scene. Unless the turn is ahead, some of the search may be left to the answer,
    /// which can then print matches as they come.
    fn answer(&self, scene: PointFile, turn: &mut Turn) -> Result<Answer<'_>, Failure>;
}
