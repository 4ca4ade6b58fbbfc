//! A pattern that has been read, and the same as it is searched for in one scene.

use std::sync::Arc;

use super::chosen::Chosen;
use super::note::{Note, NoteKind};
use super::point_table::PointTable;
use super::request::Request;
use super::scene::PreparedScene;
use super::sky::Projection;
use super::tolerance_hint::suggest_tolerance;
use crate::geometry::{self, Query};
use crate::runtime::ensure;
use crate::{Labels, Options, Pattern, Result};

/// A pattern that is read once, for any number of scenes.
pub struct PatternInput {
    pub input: PointTable,
    /// One, or one for each axis. There are none in exact matching.
    pub tolerances: Vec<f64>,
    pub notes: Vec<Note>,
    state: State,
}

enum State {
    Flat(Arc<PreparedPattern>),
    /// RA and Dec, which each scene projects onto its own plane.
    Sky(Chosen),
}

/// The points that are searched for, with what may be missing.
pub struct PreparedPattern {
    pub points: Chosen,
    pub labels: Option<Labels>,
    /// The notes that depend on the scene.
    pub notes: Vec<Note>,
    /// The RA and Dec at which the plane touches the sky, if the points were projected.
    pub centre: Option<[f64; 2]>,
    pub(super) form: Form,
}

pub(super) enum Form {
    /// With the weight that may be missing, if that was given.
    Exact(Pattern, Option<u128>),
    Tolerant(geometry::Pattern, Query),
}

impl PatternInput {
    /// Reads the points. If they turn out to need a tolerance, the refusal suggests one from the scene's `spacing`.
    pub fn read(
        request: &Request,
        mut input: PointTable,
        options: &Options,
        spacing: impl FnOnce() -> Option<f64>,
    ) -> Result<Self> {
        let (dimensions, mut tolerances, mut notes) = (input.roles.axes().len(), Vec::new(), Vec::new());
        if let Some(tolerance) = &request.tolerance {
            tolerances = tolerance.values(dimensions, request.has("rigid"));
            notes.extend(tolerance.single.filter(|_| tolerances.len() > 1).map(|single| {
                NoteKind::Warning.note(format!(
                    "--tolerance is read as one for each axis, {tolerances:?}. If the comma is a decimal \
                     mark, write {}. A point in any of the numbers settles it",
                    single.value()
                ))
            }));
            // A search of nothing refuses bad options once, and not for each scene.
            geometry::find(
                &vec![0.0; dimensions],
                &[],
                dimensions,
                &request.query(&tolerances),
                &Options::new(),
            )?;
        }
        let points = input.read(request, options);
        let points = points
            .map_err(|error| if input.met_fraction { suggest_tolerance(error, spacing()) } else { error })?;
        if points.is_empty() {
            let is_left_out = input.table.is_all_left_out();
            let cause =
                if is_left_out { "--where keeps none of its rows" } else { "it has no sound row of data" };
            return Err(input.table.error(format_args!("the pattern is empty: {cause}")));
        }
        let state = if input.roles.is_sky {
            State::Sky(points)
        } else {
            let mut prepared = PreparedPattern::new(request, &input, &tolerances, points, None)?;
            notes.append(&mut prepared.notes);
            State::Flat(prepared.into())
        };
        Ok(Self { input, tolerances, notes, state })
    }

    /// The pattern as it is matched with this scene.
    pub fn prepared_for(&self, request: &Request, scene: &PreparedScene) -> Result<Arc<PreparedPattern>> {
        let positions = match &self.state {
            State::Flat(prepared) => return Ok(prepared.clone()),
            State::Sky(positions) => positions,
        };
        let own_plane = || Projection::new(request, &self.input.table, positions);
        let projection = scene.projection.clone().map_or_else(own_plane, Ok)?;
        PreparedPattern::new(request, &self.input, &self.tolerances, positions.clone(), Some(&projection))
            .map(Arc::new)
    }
}

impl PreparedPattern {
    /// The weight of all the points, which were read from `input`.
    pub(super) fn total_weight(&self, input: &PointTable) -> u128 {
        match &self.form {
            Form::Exact(pattern, _) => pattern.total_weight(),
            Form::Tolerant(..) => total_weight(input, &self.points),
        }
    }

    fn new(
        request: &Request,
        input: &PointTable,
        tolerances: &[f64],
        points: Chosen,
        projection: Option<&Projection>,
    ) -> Result<Self> {
        let (points, remarks) = input.choose(request, points, projection)?;
        if points.is_empty() {
            return Err(input
                .table
                .error("the pattern is empty: it has no point within --radius of the centre"));
        }
        let labels = input.labels(&points)?;
        let (form, notes) = if tolerances.is_empty() {
            let pattern = exact(request, &points, labels.clone())?;
            let notes = input.notes(request, remarks, || points.len() - pattern.point_count());
            let mismatches = request.mismatches_of(|| pattern.total_weight())?;
            (Form::Exact(pattern, mismatches), notes)
        } else {
            let pattern = geometry::Pattern::new(&points.reals, points.dimensions)?;
            let pattern =
                labels.iter().try_fold(pattern, |pattern, labels| pattern.labelled(labels.clone()))?;
            let mismatches = request.mismatches_of(|| total_weight(input, &points))?;
            let query = points
                .weights
                .iter()
                .fold(request.query(tolerances), |query, weights| query.weights(weights));
            let query = if request.has("best") {
                query.best(mismatches)
            } else {
                query.mismatches(mismatches.unwrap_or(0))
            };
            (
                Form::Tolerant(pattern, query),
                input.notes(request, remarks, || points.len() - input.count_distinct(&points)),
            )
        };
        Ok(Self { points, labels, notes, centre: projection.map(Projection::centre), form })
    }
}

/// The weight of some real points. Without weights, each distinct point weighs 1.
fn total_weight(input: &PointTable, points: &Chosen) -> u128 {
    match &points.weights {
        Some(weights) => weights.iter().copied().map(u128::from).sum(),
        None => input.count_distinct(points) as u128,
    }
}

fn exact(request: &Request, points: &Chosen, labels: Option<Labels>) -> Result<Pattern> {
    let Chosen { integers, dimensions, weights, .. } = points;
    let unlabelled = || match weights {
        Some(weights) => Pattern::weighted(integers, *dimensions, weights),
        None => Pattern::new(integers, *dimensions),
    };
    let Some(labels) = labels else { return unlabelled() };
    let pattern = Pattern::labelled(integers, *dimensions, labels, weights.as_deref())?;
    // A shift gives different positions different partners, so only points at one position could share one.
    ensure!(
        !request.has("one-to-one") || unlabelled()?.point_count() == pattern.point_count(),
        "the pattern has points with different labels at one position, so --one-to-one needs --tolerance"
    );
    Ok(pattern)
}
