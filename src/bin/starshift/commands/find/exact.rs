//! `find` on integers, or on a grid.

use std::ops::ControlFlow;

use starshift::pairs::SceneRows;
use starshift::{Match, Pattern, Scene};

use super::file::PointFile;
use super::method::{Answer, Method};
use super::output::Output;
use super::points::Points;
use super::turn::Turn;
use crate::args::Find;
use crate::commands::job::Job;
use crate::failure::Failure;
use crate::grid::{Snapper, Step};
use crate::plot::{Mark, Plot};
use crate::print::{Fields, numbered};
use crate::read::Fault;
use crate::read::number::Flaw;
use crate::read::plain::Integers;

/// Takes the next match, and says whether it wants more.
type Visit<'a> = &'a mut dyn FnMut(&Match) -> ControlFlow<()>;

pub struct Exact<'a> {
    job: &'a Job<'a>,
    args: &'a Find,
    /// Empty without `--grid`.
    steps: Vec<Step>,
    file: PointFile,
    points: Points<i64>,
    pattern: Pattern,
    mismatches: u128,
}

impl<'a> Exact<'a> {
    pub fn new(job: &'a Job<'a>, args: &'a Find, mut file: PointFile) -> Result<Self, Failure> {
        let dimensions = file.axes().len();
        let steps = match &args.grid[..] {
            [step] => vec![step.clone(); dimensions],
            steps if steps.is_empty() || steps.len() == dimensions => steps.to_vec(),
            steps => {
                return Err(Failure::refused(format!(
                    "--grid has {} steps for {dimensions} coordinates. Give one, or one each",
                    steps.len()
                )));
            }
        };
        let (points, remarks) = read(job, &mut file, &steps)?;
        file.check_pattern(&points)?;
        let pattern = match &points.weights {
            Some(weights) => Pattern::weighted(&points.coordinates, dimensions, weights)?,
            None => Pattern::new(&points.coordinates, dimensions)?,
        };
        Turn::now(job).say(file.notes(job, &points, pattern.point_count(), remarks));
        let mismatches = args.mismatches.of(pattern.total_weight()).map_err(Failure::Refused)?;
        Ok(Self { job, args, steps, file, points, pattern, mismatches })
    }

    /// Searches ahead of the scene's turn. Returns the number of matches, and those that may be printed.
    fn collect(&self, scene: &Scene, turn: &Turn) -> Result<(u64, Vec<Match>), Failure> {
        let size = 2 * size_of::<Match>() + self.points.dimensions * size_of::<i128>();
        let (mut count, mut matches, room) = (0, Vec::new(), turn.max_memory / size as u64);
        scene.find_each(&self.pattern, self.mismatches, &turn.options, |found| {
            count += 1;
            matches.extend((count <= self.args.listing.rows()).then(|| found.clone()));
            let goes_on = count < self.args.listing.most() && matches.len() as u64 <= room;
            if goes_on { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
        })?;
        if matches.len() as u64 > room {
            return Err(Failure::refused("the matches are too many to hold until their turn"));
        }
        Ok((count, matches))
    }

    /// Prints and draws the matches that `search` visits. `scene` is needed only for pairs and plots.
    fn print(
        &self,
        scene: Option<(PointFile, Points<i64>)>,
        output: &mut Output,
        search: impl FnOnce(Visit) -> starshift::Result<()>,
    ) -> Result<(), Failure> {
        let Points { coordinates, dimensions, .. } = &self.points;
        output.begin([numbered("shift", *dimensions), vec!["missing".into()]].concat());
        let sides = scene
            .as_ref()
            .and_then(|(file, points)| output.sides([(&self.file, &self.points), (file, points)]));
        let rows =
            SceneRows::new(scene.as_ref().map_or(&[], |(_, points)| &points.coordinates), *dimensions)?;
        let to_draw = if output.plot.is_some() { Plot::matches_drawn(self.points.len()) } else { 0 };
        let (mut drawn, mut paired) = (Vec::new(), Ok(()));
        search(&mut |found| {
            if drawn.len() < to_draw {
                drawn.push(found.clone());
            }
            match (output.admit(), &sides) {
                (false, _) => {}
                (true, None) => output.row(|fields| print(found, &self.steps, fields)),
                (true, Some(sides)) => {
                    let partners = rows.pairs(coordinates, found);
                    paired = partners
                        .map(|partners| output.pairs(sides, &partners, |fields, _| fields.integer(0)));
                }
            }
            if output.room() > 0 && paired.is_ok() {
                ControlFlow::Continue(())
            } else {
                ControlFlow::Break(())
            }
        })?;
        paired?;
        if let (Some(plot), Some((_, scene))) = (&mut output.plot, &scene) {
            self.draw(plot, &scene.coordinates, &rows, &drawn)?;
        }
        Ok(())
    }

    fn draw(
        &self,
        plot: &mut Plot,
        scene: &[i64],
        rows: &SceneRows,
        matches: &[Match],
    ) -> Result<(), Failure> {
        let (pattern, dimensions, steps) = (&self.points.coordinates, self.points.dimensions, &self.steps);
        let mut sorted: Vec<_> = scene.chunks(dimensions).collect();
        sorted.sort_unstable();
        // Positions are taken from a nearby origin, so that large coordinates keep their differences.
        let origin: Vec<_> =
            (0..dimensions.min(2)).map(|axis| Plot::origin(sorted.iter().map(|point| point[axis]))).collect();
        let in_units = |axis, count| count as f64 * steps.get(axis).map_or(1.0, |step: &Step| step.real);
        let position = |point: &[i64], shift: &[i128]| {
            [0, 1].map(|axis| {
                origin
                    .get(axis)
                    .map_or(0.0, |origin| in_units(axis, i128::from(point[axis]) + shift[axis] - origin))
            })
        };
        for (axis, origin) in origin.iter().enumerate().filter(|(_, origin)| **origin != 0) {
            plot.measure_from(
                axis,
                &steps.get(axis).map_or_else(|| origin.to_string(), |step| step.spell(*origin)),
            );
        }
        plot.scene = sorted.iter().map(|point| position(point, &[0, 0])).collect();
        for found in matches {
            let mark = |(point, partner): (&[i64], Option<usize>)| Mark {
                position: position(point, &found.shift),
                is_missing: partner.is_none(),
            };
            plot.matches
                .push(pattern.chunks(dimensions).zip(rows.pairs(pattern, found)?).map(mark).collect());
        }
        Ok(())
    }
}

impl Method for Exact<'_> {
    fn pattern(&self) -> &PointFile {
        &self.file
    }

    fn answer(&self, mut file: PointFile, turn: &mut Turn) -> Result<Answer<'_>, Failure> {
        let (points, remarks) = read(self.job, &mut file, &self.steps)?;
        let scene = Scene::new(&points.coordinates, self.points.dimensions)?;
        self.job.stage("prepare", &format!("{} distinct scene points", scene.point_count()));
        turn.say(file.notes(self.job, &points, scene.point_count(), remarks));
        // Unless they are to be shown, this drops the scene's rows, which frees their memory for the search.
        let shown = Some((file, points)).filter(|_| self.args.pairs || self.args.plot.is_some());
        if !turn.is_ahead() {
            let options = turn.options.clone();
            let search = move |visit: Visit| scene.find_each(&self.pattern, self.mismatches, &options, visit);
            return Ok(Box::new(move |output| self.print(shown, output, search)));
        }
        let (count, matches) = self.collect(&scene, turn)?;
        Ok(Box::new(move |output| {
            let total = output.count + count.min(output.room());
            self.print(shown, output, |visit| {
                matches.iter().find(|found| visit(found).is_break());
                Ok(())
            })?;
            output.count = total;
            Ok(())
        }))
    }
}

/// Reads a file's points, snapped to `steps` if there are any, with a remark on the largest snap.
fn read(job: &Job, file: &mut PointFile, steps: &[Step]) -> Result<(Points<i64>, Vec<String>), Failure> {
    let snapper = Snapper::new(steps);
    let points = if steps.is_empty() {
        file.read(Some(&Integers), &mut |row, _, column| {
            row.number(column)?.to_integer().map_err(|flaw| Fault {
                remedy: (flaw == Flaw::Fraction)
                    .then_some("Snap to a step with --grid, or match within a distance with --tolerance"),
                ..row.flaw(column, flaw, "a 64-bit integer")
            })
        })?
    } else {
        file.read(Some(&snapper), &mut |row, axis, column| {
            snapper
                .snap(&row.number(column)?, axis)
                .map_err(|flaw| row.flaw(column, flaw, "2^63 steps of --grid"))
        })?
    };
    job.stage("read", &file.table.name);
    Ok((file.keep(points), snapper.remark().into_iter().collect()))
}

fn print(found: &Match, steps: &[Step], fields: &mut Fields) {
    fields.key("shift").list(found.shift.iter().enumerate(), |fields, (axis, count)| match steps.get(axis) {
        Some(step) => step.print(*count, fields),
        None => fields.integer(*count),
    });
    fields.key("missing").integer(found.missing);
}
