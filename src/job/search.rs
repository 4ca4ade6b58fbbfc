//! Searching for a prepared pattern in a prepared scene.

use std::ops::ControlFlow;

use super::chosen::Chosen;
use super::pattern::{Form, PreparedPattern};
use super::request::Request;
use super::scene::{Index, PreparedScene};
use crate::geometry::{self, Placement};
use crate::{Error, Labels, Match, Options, Result};

/// The rows of an answer. The [module's page](super) has an example.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Found {
    /// Without `tolerance`. With `grid`, the shifts count its steps.
    Exact(Vec<Match>),
    /// With `tolerance`.
    Placements(geometry::Answer),
    /// With `shifts-only`.
    Shifts(geometry::Shifts),
}

impl Found {
    /// Whether the search ran to its end. If a monitor stopped it, the rows are true, but there may be more.
    pub fn is_complete(&self) -> bool {
        match self {
            Self::Exact(_) => true,
            Self::Placements(answer) => answer.complete,
            Self::Shifts(found) => found.complete,
        }
    }

    /// Whether there is no row.
    pub fn is_empty(&self) -> bool {
        match self {
            Self::Exact(matches) => matches.is_empty(),
            Self::Placements(answer) => answer.placements.is_empty(),
            Self::Shifts(found) => found.shifts.is_empty(),
        }
    }
}

/// Is shown each new placement as soon as it is found.
pub type Listener<'a> = &'a mut (dyn FnMut(&Placement) + Send);

impl PreparedPattern {
    /// All the rows. Telling new placements from repeats takes time, so give a `listener` only if they are shown.
    pub fn search(
        &self,
        request: &Request,
        scene: &PreparedScene,
        options: &Options,
        listener: Option<Listener>,
    ) -> Result<Found> {
        let Form::Tolerant(pattern, query) = &self.form else {
            let mut matches = Vec::new();
            self.each_match(request, scene, options, &mut |found| {
                matches.push(found.clone());
                ControlFlow::Continue(())
            })?;
            return Ok(Found::Exact(matches));
        };
        self.with_index(request, scene, |index| match (index, listener) {
            (Index::Exact(_), _) => Err(mixed()),
            (Index::Tolerant(scene), _) if request.has("shifts-only") => {
                scene.find_shifts(pattern, query, options).map(Found::Shifts)
            }
            (Index::Tolerant(scene), Some(listener)) => {
                scene.find_each(pattern, query, options, listener).map(Found::Placements)
            }
            (Index::Tolerant(scene), None) => scene.find(pattern, query, options).map(Found::Placements),
        })
    }

    /// Shows `visit` the exact matches, by ascending shift, until it breaks.
    pub fn each_match(
        &self,
        request: &Request,
        scene: &PreparedScene,
        options: &Options,
        visit: &mut dyn FnMut(&Match) -> ControlFlow<()>,
    ) -> Result<()> {
        self.with_index(request, scene, |index| match (index, &self.form) {
            (Index::Exact(scene), Form::Exact(pattern, mismatches)) if request.has("best") => {
                scene.find_best(pattern, *mismatches, options).map(|all| _ = all.iter().try_for_each(visit))
            }
            (Index::Exact(scene), Form::Exact(pattern, mismatches)) => {
                scene.find_each(pattern, mismatches.unwrap_or(0), options, visit)
            }
            _ => Err(mixed()),
        })
    }

    /// Runs `search` on the scene's index. A scene without columns is searched as an empty one of the pattern's kind.
    fn with_index<T>(
        &self,
        request: &Request,
        scene: &PreparedScene,
        search: impl FnOnce(&Index) -> Result<T>,
    ) -> Result<T> {
        if let Some(index) = &scene.index {
            return search(index);
        }
        let labels = self.labels.as_ref().map(Labels::emptied);
        search(&Index::new(
            request,
            &Chosen { dimensions: self.points.dimensions, ..Chosen::default() },
            labels,
        )?)
    }
}

fn mixed() -> Error {
    Error::invalid("the pattern and the scene were read for different kinds of matching")
}
