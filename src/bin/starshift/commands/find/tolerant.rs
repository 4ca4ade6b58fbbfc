//! `find --tolerance`.

use std::borrow::Cow;
use std::cmp::Ordering;

use starshift::Options;
use starshift::geometry::{self, Placement, Query};

use super::file::PointFile;
use super::labels::{labels_at, labels_of};
use super::method::{Answer, Method};
use super::output::Output;
use super::placements::{self, Report};
use super::points::Points;
use super::progress;
use super::query::{plain_query, query};
use super::sky::Projection;
use super::turn::Turn;
use crate::args::{Find, Tolerance};
use crate::commands::job::Job;
use crate::console;
use crate::failure::Failure;
use crate::read::plain::Reals;

pub struct Tolerant<'a> {
    job: &'a Job<'a>,
    args: &'a Find,
    /// One, or one for each axis.
    tolerances: Vec<f64>,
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
        tolerance: &Tolerance,
        mut file: PointFile,
    ) -> Result<Self, Failure> {
        let tolerances = tolerance.values(file.axes().len(), args.tolerant.rigid);
        if let Some(single) = tolerance.single.filter(|_| tolerances.len() > 1) {
            console::note(format_args!(
                "warning: --tolerance is read as one for each axis, {tolerances:?}. If the comma is a decimal \
                 mark, write {}. A point in any of the numbers settles it",
                single.value()
            ));
        }
        let points = read(job, &mut file)?;
        file.check_pattern(&points)?;
        if args.scenes.len() > 1 {
            // A search of nothing refuses bad options once, and not for each scene.
            let origin = vec![0.0; points.dimensions];
            geometry::find(
                &origin,
                &[],
                points.dimensions,
                &plain_query(args, &tolerances),
                &Options::new(),
            )?;
        }
        let pattern = if file.roles.is_sky {
            Pattern::Sky(points)
        } else {
            let (points, distinct) = prepare(job, &file, points, None, &mut Turn::now(job))?;
            let query = query(args, &tolerances, &points, distinct)?;
            Pattern::Flat(points, query)
        };
        Ok(Self { job, args, tolerances, file, pattern })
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
                let query = query(self.args, &self.tolerances, &points, distinct)?;
                Ok((Cow::Owned(points), query))
            }
        }
    }

    fn prepared(
        &self,
        [(pattern_file, points), (scene_file, scene_points)]: [(&PointFile, &Points<f64>); 2],
    ) -> Result<(geometry::Pattern, geometry::Scene), Failure> {
        let mut pattern = geometry::Pattern::new(&points.coordinates, points.dimensions)?;
        let mut scene = geometry::Scene::new(&scene_points.coordinates, points.dimensions)?;
        let columns = self.args.labels()[0].len();
        let own = labels_of(&pattern_file.labels, points, columns)?;
        if let Some((own, other)) = own.zip(labels_of(&scene_file.labels, scene_points, columns)?) {
            (pattern, scene) = (pattern.labelled(own)?, scene.labelled(other)?);
        }
        Ok((pattern, scene))
    }

    fn search(
        &self,
        (pattern, scene): (geometry::Pattern, geometry::Scene),
        query: &Query,
        options: &Options,
    ) -> Result<geometry::Answer, Failure> {
        // Telling new rows from repeats takes time, so it is done only for a bar that shows them.
        if !self.job.watch.has_bar() || self.args.scenes.len() > 1 {
            return Ok(scene.find(&pattern, query, options)?);
        }
        let mut count = 0;
        Ok(scene.find_each(&pattern, query, options, |row| {
            count += 1;
            self.job.watch.show(&progress::so_far(self.args, count, row));
        })?)
    }

    fn print(&self, files: [(&PointFile, &Points<f64>); 2], found: &[Placement], output: &mut Output) {
        let found = &found[..found.len().min(output.room().try_into().unwrap_or(usize::MAX))];
        let [(_, pattern), (_, scene)] = files;
        let report = Report::new(self.args, &self.tolerances, output.printer, files, found);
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
            placements::draw(
                plot,
                scene,
                found.iter().map(|row| placements::marks(row, pattern)),
                pattern.len(),
            );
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
        let prepared = self.prepared([(&self.file, &pattern), (&file, &scene)])?;
        if self.args.tolerant.shifts_only {
            let found = prepared.1.find_shifts(&prepared.0, &query, &turn.options)?;
            return Ok(Box::new(move |output| {
                placements::print_shifts(&self.tolerances, [&pattern, &scene], &found.shifts, output);
                if found.complete { Ok(()) } else { Err(Failure::Stopped) }
            }));
        }
        let found = self.search(prepared, &query, &turn.options)?;
        turn.say(found.warnings.iter().map(|warning| progress::warning(&file.table.name, warning)).collect());
        turn.say(Vec::from_iter(progress::verdict(
            self.args,
            &file.table.name,
            &found,
            self.job.watch.outlook(),
        )));
        Ok(Box::new(move |output| {
            self.print([(&self.file, &pattern), (&file, &scene)], &found.placements, output);
            if found.complete { Ok(()) } else { Err(Failure::Stopped) }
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
    // Each row is paired with a copy of its first coordinate, so that most comparisons in the sort need
    // not look the row up.
    let mut distinct: Vec<_> = (0..points.len()).map(|row| (points.point(row)[0], row)).collect();
    let labels = |row| labels_at(&file.labels, points.place(row));
    let compare = |&(first, a): &(f64, usize), &(second, b): &(f64, usize)| {
        let by_position = (first, points.point(a)).partial_cmp(&(second, points.point(b)));
        by_position.unwrap_or(Ordering::Equal).then_with(|| labels(a).cmp(labels(b)))
    };
    distinct.sort_unstable_by(compare);
    distinct.dedup_by(|a, b| compare(a, b).is_eq());
    let distinct = distinct.len();
    turn.say(file.notes(job, &points, distinct, remarks));
    Ok((points, distinct))
}
