//! One search from its tables to its answer.

use super::advice;
use super::note::Note;
use super::pattern::PatternInput;
use super::point_table::PointTable;
use super::request::Request;
use super::roles::Roles;
use super::scene::PreparedScene;
use super::search::Found;
use crate::table::Table;
use crate::{Options, Result};

/// The result of [`Request::find`].
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Answer {
    /// The rows. Their `pairs` count the points that were matched, from 0.
    pub found: Found,
    /// For each point of the pattern that was matched, its data row in the table, from 1. Options such as `where` and `keep`
    /// leave rows out.
    pub pattern_rows: Vec<u64>,
    /// The same for the scene.
    pub scene_rows: Vec<u64>,
    /// What the command would print on standard error.
    pub notes: Vec<Note>,
}

impl Request {
    /// Reads both tables and searches for the first in the second. The [module's page](super) has an example.
    ///
    /// # Errors
    /// Options that do not go together, columns that do not exist or do not correspond, a bad row, and the errors of
    /// [`Scene::find`](crate::Scene::find) or [`geometry::Scene::find`](crate::geometry::Scene::find).
    pub fn find(&self, pattern: Table, scene: Table, options: &Options) -> Result<Answer> {
        self.check()?;
        let mut roles = Roles::of_pattern(self, &pattern)?;
        let scene_roles = Roles::of_scene(self, &scene, &pattern, &mut roles)?;
        let guesses = Vec::from_iter(
            [roles.guess(self, &pattern), scene_roles.guess(self, &scene)].into_iter().flatten(),
        );
        let mut scene = PointTable::new(self, scene, scene_roles)?;
        let pattern =
            PatternInput::read(self, PointTable::new(self, pattern, roles)?, options, || scene.spacing())?;
        let scene = PreparedScene::read(self, scene, options)?;
        let prepared = pattern.prepared_for(self, &scene)?;
        let found = prepared.search(self, &scene, options, None)?;
        let mut notes = [&pattern.notes[..], &prepared.notes, &scene.notes].concat();
        notes.extend(advice::on_rows(self, &scene.input.table.name, &found, None));
        if found.is_empty() && found.is_complete() {
            notes.extend(advice::ruled_out(self, &pattern, &prepared, &scene));
            notes.extend(advice::after_no_match(self, &guesses));
        }
        let (pattern_rows, scene_rows) =
            (pattern.input.data_rows(&prepared.points), scene.input.data_rows(&scene.points));
        Ok(Answer { found, pattern_rows, scene_rows, notes })
    }
}
