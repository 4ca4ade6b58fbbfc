//! A scene that has been read and indexed.

use std::time::Instant;

use super::chosen::Chosen;
use super::note::Note;
use super::point_table::PointTable;
use super::request::Request;
use super::running::report_stage;
use super::sky::Projection;
use super::tolerance_hint::suggest_tolerance;
use crate::{Labels, Options, Result, Scene, geometry};

pub struct PreparedScene {
    pub input: PointTable,
    /// No search needs them, so a caller may take them away.
    pub points: Chosen,
    pub notes: Vec<Note>,
    /// How many points there are, repeats included.
    pub(super) point_count: usize,
    /// The plane that the points were projected onto.
    pub(super) projection: Option<Projection>,
    /// `None` for a table without columns, which has no number of dimensions.
    pub(super) index: Option<Index>,
}

pub(super) enum Index {
    Exact(Scene),
    Tolerant(geometry::Scene),
}

impl Index {
    pub(super) fn new(request: &Request, points: &Chosen, labels: Option<Labels>) -> Result<Self> {
        let Chosen { integers, reals, dimensions, .. } = points;
        Ok(match (request.has("tolerance"), labels) {
            (false, None) => Self::Exact(Scene::new(integers, *dimensions)?),
            (false, Some(labels)) => Self::Exact(Scene::labelled(integers, *dimensions, labels)?),
            (true, None) => Self::Tolerant(geometry::Scene::new(reals, *dimensions)?),
            (true, Some(labels)) => {
                Self::Tolerant(geometry::Scene::new(reals, *dimensions)?.labelled(labels)?)
            }
        })
    }
}

impl PreparedScene {
    /// Reads the points as `request` will match them: as integers, on its grid, or as reals.
    pub fn read(request: &Request, mut input: PointTable, options: &Options) -> Result<Self> {
        let points = input.read(request, options).map_err(|error| match input.met_fraction {
            true => suggest_tolerance(error, input.spacing()),
            false => error,
        })?;
        let (start, had_points) = (Instant::now(), !points.is_empty());
        let projection = (input.roles.is_sky && had_points)
            .then(|| Projection::new(request, &input.table, &points))
            .transpose()?;
        let (points, remarks) = input.choose(request, points, projection.as_ref())?;
        let index = (!input.table.is_void())
            .then(|| Index::new(request, &points, input.labels(&points)?))
            .transpose()?;
        let mut notes = if let Some(Index::Exact(scene)) = &index {
            report_stage(options, "prepare", start, format!("{} distinct scene points", scene.point_count()));
            input.notes(request, remarks, || points.len() - scene.point_count())
        } else {
            input.notes(request, remarks, || points.len() - input.count_distinct(&points))
        };
        if had_points && points.is_empty() {
            notes.push(Note::warning(&input.table.name, "it has no point within --radius of the centre"));
        }
        Ok(Self { input, point_count: points.len(), points, notes, projection, index })
    }

    /// Frees the index, after the last search.
    pub fn forget_index(&mut self) {
        self.index = None;
    }

    /// The RA and Dec at which the plane touches the sky.
    pub fn centre(&self) -> Option<[f64; 2]> {
        self.projection.as_ref().map(Projection::centre)
    }

    /// The typical distance between neighbours, if the points are real and do not all coincide.
    pub fn spacing(&self) -> Option<f64> {
        let Some(Index::Tolerant(scene)) = &self.index else { return None };
        scene.spacing()
    }
}
