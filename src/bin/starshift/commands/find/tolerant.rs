//! `find --tolerance`.

use std::borrow::Cow;

use starshift::Options;
use starshift::geometry::{self, Mirror, Placement, Query};

use super::file::PointFile;
use super::method::{Answer, Method};
use super::output::Output;
use super::placements::{self, Report};
use super::points::Points;
use super::sky::Projection;
use super::turn::Turn;
use crate::args::{self, Distance, Find};
use crate::commands::job::Job;
use crate::failure::Failure;
use crate::read::plain::Reals;

pub struct Tolerant<'a> {
    job: &'a Job<'a>,
    args: &'a Find,
    tolerance: f64,
    file: PointFile,
    pattern: Pattern,
}

enum Pattern {
    Flat(Points<f64>, Query),
    /// RA and Dec, which each scene projects onto its own plane.
    Sky(Points<f64>),
}

impl<'a> Tolerant<'a> {
    pub fn new(
        job: &'a Job<'a>,
        args: &'a Find,
        tolerance: Distance,
        mut file: PointFile,
    ) -> Result<Self, Failure> {
        let tolerance = tolerance.value();
        let points = read(job, &mut file)?;
        file.check_pattern(&points)?;
        if args.scenes.len() > 1 {
            // A search of nothing refuses bad options once, and not for each scene.
            let origin = vec![0.0; points.dimensions];
            geometry::find(&origin, &[], points.dimensions, &plain_query(args, tolerance), &Options::new())?;
        }
        let pattern = if file.roles.is_sky {
            Pattern::Sky(points)
        } else {
            let (points, distinct) = prepare(job, &file, points, None, &mut Turn::now(job))?;
            let query = query(args, tolerance, &points, distinct)?;
            Pattern::Flat(points, query)
        };
        Ok(Self { job, args, tolerance, file, pattern })
    }

    /// The pattern as it is matched with a scene that has this projection, and the query for it.
    fn pattern_on(
        &self,
        projection: Option<&Projection>,
        turn: &mut Turn,
    ) -> Result<(Cow<'_, Points<f64>>, Query), Failure> {
        match &self.pattern {
            Pattern::Flat(points, query) => Ok((Cow::Borrowed(points), query.clone())),
            Pattern::Sky(positions) => {
                let (points, distinct) = prepare(self.job, &self.file, positions.clone(), projection, turn)?;
                if points.len() == 0 {
                    let problem = "the pattern is empty: it has no point within --radius of the centre";
                    return Err(self.file.table.error(problem).into());
                }
                let query = query(self.args, self.tolerance, &points, distinct)?;
                Ok((Cow::Owned(points), query))
            }
        }
    }

    fn print(&self, files: [(&PointFile, &Points<f64>); 2], found: &[Placement], output: &mut Output) {
        let found = &found[..found.len().min(output.room().try_into().unwrap_or(usize::MAX))];
        let [(_, pattern), (_, scene)] = files;
        let report = Report::new(self.args, self.tolerance, output.printer, files, found);
        output.begin(report.header());
        let sides = output.sides(files);
        for placement in found {
            match (output.admit(), &sides) {
                (false, _) => {}
                (true, None) => output.row(|fields| report.print(placement, fields)),
                (true, Some(sides)) => output.pairs(sides, &placement.pairs, |fields, [point, partner]| {
                    report.print_residual(placement, pattern.point(point), scene.point(partner), fields);
                }),
            }
        }
        if let Some(plot) = &mut output.plot {
            placements::draw(plot, pattern, scene, found);
        }
    }
}

impl Method for Tolerant<'_> {
    fn pattern(&self) -> &PointFile {
        &self.file
    }

    fn answer(&self, mut file: PointFile, turn: &mut Turn) -> Result<Answer<'_>, Failure> {
        let scene = read(self.job, &mut file)?;
        let (Pattern::Flat(pattern, _) | Pattern::Sky(pattern)) = &self.pattern;
        let projection = Projection::choose(self.args, [(&file, &scene), (&self.file, pattern)])?;
        let (pattern, query) = self.pattern_on(projection.as_ref(), turn)?;
        let had_points = scene.len() > 0;
        let (scene, _) = prepare(self.job, &file, scene, projection.as_ref(), turn)?;
        if had_points && scene.len() == 0 {
            turn.say(vec![file.table.warning("it has no point within --radius of the centre")]);
        }
        let found = geometry::find(
            &pattern.coordinates,
            &scene.coordinates,
            pattern.dimensions,
            &query,
            &turn.options,
        )?;
        Ok(Box::new(move |output| {
            self.print([(&self.file, &pattern), (&file, &scene)], &found, output);
            Ok(())
        }))
    }
}

/// A file's points, or its RA and Dec in degrees.
fn read(job: &Job, file: &mut PointFile) -> Result<Points<f64>, Failure> {
    let points = match *file.axes() {
        [ra, dec] if file.roles.is_sky => {
            let axes = file.table.sky_axes([ra, dec]);
            file.read(None::<&Reals>, &mut |row, axis, _| axes[axis].degrees(row))?
        }
        _ => file.read(Some(&Reals), &mut |row, _, column| row.real(column))?,
    };
    job.stage("read", &file.table.name);
    Ok(points)
}

/// Chooses and projects the points that are matched, and reports them. Also returns how many are distinct.
fn prepare(
    job: &Job,
    file: &PointFile,
    points: Points<f64>,
    projection: Option<&Projection>,
    turn: &mut Turn,
) -> Result<(Points<f64>, usize), Failure> {
    let (points, remarks) = match projection.filter(|_| file.roles.is_sky) {
        Some(projection) => projection.apply(file, points).map(|(points, remark)| (points, vec![remark]))?,
        None => (file.keep(points), Vec::new()),
    };
    // Each slice is paired with a copy of its first coordinate, so that most comparisons in the sort need
    // not follow the slice's pointer.
    let mut distinct: Vec<_> =
        points.coordinates.chunks(points.dimensions).map(|point| (point[0], point)).collect();
    distinct.sort_unstable_by(|a, b| a.partial_cmp(b).unwrap_or(std::cmp::Ordering::Equal));
    distinct.dedup();
    let distinct = distinct.len();
    turn.say(file.notes(job, &points, distinct, remarks));
    Ok((points, distinct))
}

/// The part of the query that does not depend on the pattern.
fn plain_query(args: &Find, tolerance: f64) -> Query {
    let mirror = match args.tolerant.mirror {
        None | Some(args::Mirror::No) => Mirror::No,
        Some(args::Mirror::Allow) => Mirror::Allow,
        Some(args::Mirror::Only) => Mirror::Only,
    };
    let query = Query::new(tolerance).rigid(args.tolerant.rigid).cover(args.tolerant.cover).mirror(mirror);
    match args.tolerant.epsilon {
        Some(epsilon) => query.epsilon(epsilon),
        None => query,
    }
}

fn query(args: &Find, tolerance: f64, pattern: &Points<f64>, distinct: usize) -> Result<Query, Failure> {
    let query = plain_query(args, tolerance);
    let (query, total_weight) = match &pattern.weights {
        Some(weights) => (query.weights(weights), weights.iter().copied().map(u128::from).sum()),
        None => (query, distinct as u128),
    };
    Ok(query.mismatches(args.mismatches.of(total_weight).map_err(Failure::Refused)?))
}
