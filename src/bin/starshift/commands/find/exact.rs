//! `find` on integers, or on a grid.

use std::ops::ControlFlow;

use starshift::pairs::SceneRows;
use starshift::{Labels, Match, Options, Pattern, Scene};

use super::advice::FOR_FRACTIONS;
use super::file::PointFile;
use super::labels::labels_of;
use super::matches;
use super::method::{Answer, Method};
use super::output::Output;
use super::points::Points;
use super::turn::Turn;
use crate::args::Find;
use crate::commands::job::Job;
use crate::failure::Failure;
use crate::grid::{Snapper, Step};
use crate::plot::Plot;
use crate::print::numbered;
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
    labels: Option<Labels>,
    pattern: Pattern,
    mismatches: Option<u128>,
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
        let labels = labels_of(&file.labels, &points, args.labels()[0].len())?;
        let pattern = match (labels.clone(), points.weights.as_deref()) {
            (Some(labels), weights) => Pattern::labelled(&points.coordinates, dimensions, labels, weights)?,
            (None, Some(weights)) => Pattern::weighted(&points.coordinates, dimensions, weights)?,
            (None, None) => Pattern::new(&points.coordinates, dimensions)?,
        };
        // A shift gives different positions different partners, so only points at one position could share one.
        if args.one_to_one
            && labels.is_some()
            && Pattern::new(&points.coordinates, dimensions)?.point_count() < pattern.point_count()
        {
            return Err(Failure::refused(
                "the pattern has points with different labels at one position, so --one-to-one needs --tolerance",
            ));
        }
        Turn::now(job).say(file.notes(job, &points, pattern.point_count(), remarks));
        let mismatches = args.mismatches_of(pattern.total_weight())?;
        Ok(Self { job, args, steps, file, points, labels, pattern, mismatches })
    }

    fn search(&self, scene: &Scene, options: &Options, visit: Visit) -> starshift::Result<()> {
        if !self.args.best {
            return scene.find_each(&self.pattern, self.mismatches.unwrap_or(0), options, visit);
        }
        visit_all(&scene.find_best(&self.pattern, self.mismatches, options)?, visit)
    }

    /// Searches ahead of the scene's turn. Returns the number of matches, and those that may be printed.
    fn collect(&self, scene: &Scene, turn: &Turn) -> Result<(u64, Vec<Match>), Failure> {
        let size = 2 * size_of::<Match>() + self.points.dimensions * size_of::<i128>();
        let (mut count, mut matches, room) = (0, Vec::new(), turn.max_memory / size as u64);
        self.search(scene, &turn.options, &mut |found| {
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
        let mut rows =
            SceneRows::new(scene.as_ref().map_or(&[], |(_, points)| &points.coordinates), *dimensions)?;
        let labels =
            scene.as_ref().map(|(file, points)| self.scene_labels(file, points)).transpose()?.flatten();
        if let Some((own, other)) = self.labels.as_ref().zip(labels.as_ref()) {
            rows = rows.labelled(own, other)?;
        }
        let to_draw = if output.plot.is_some() { Plot::matches_drawn(self.points.len()) } else { 0 };
        let (mut drawn, mut paired) = (Vec::new(), Ok(()));
        search(&mut |found| {
            if drawn.len() < to_draw {
                drawn.push(found.clone());
            }
            match (output.admit(), &sides) {
                (false, _) => {}
                (true, None) => output.row(|fields| matches::print(found, &self.steps, fields)),
                (true, Some(sides)) => {
                    let partners = rows.pairs(coordinates, &found.shift);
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
            matches::draw(plot, &self.points, &self.steps, &scene.coordinates, &rows, &drawn)?;
        }
        Ok(())
    }

    fn scene_labels(&self, file: &PointFile, points: &Points<i64>) -> Result<Option<Labels>, Failure> {
        labels_of(&file.labels, points, self.args.labels()[1].len())
    }
}

impl Method for Exact<'_> {
    fn pattern(&self) -> &PointFile {
        &self.file
    }

    fn answer(&self, mut file: PointFile, turn: &mut Turn) -> Result<Answer<'_>, Failure> {
        let (points, remarks) = read(self.job, &mut file, &self.steps)?;
        let scene = match self.scene_labels(&file, &points)? {
            Some(labels) => Scene::labelled(&points.coordinates, self.points.dimensions, labels)?,
            None => Scene::new(&points.coordinates, self.points.dimensions)?,
        };
        self.job.stage("prepare", &format!("{} distinct scene points", scene.point_count()));
        turn.say(file.notes(self.job, &points, scene.point_count(), remarks));
        // Unless they are to be shown, this drops the scene's rows, which frees their memory for the search.
        let shown = Some((file, points)).filter(|_| self.args.pairs || self.args.plot.is_some());
        if !turn.is_ahead() {
            let options = turn.options.clone();
            let search = move |visit: Visit| self.search(&scene, &options, visit);
            return Ok(Box::new(move |output| self.print(shown, output, search)));
        }
        let (count, matches) = self.collect(&scene, turn)?;
        Ok(Box::new(move |output| {
            let total = output.count + count.min(output.room());
            self.print(shown, output, |visit| visit_all(&matches, visit))?;
            output.count = total;
            Ok(())
        }))
    }
}

fn visit_all(matches: &[Match], visit: Visit) -> starshift::Result<()> {
    let _ = matches.iter().try_for_each(visit);
    Ok(())
}

/// Reads a file's points, snapped to `steps` if there are any, with a remark on the largest snap.
fn read(job: &Job, file: &mut PointFile, steps: &[Step]) -> Result<(Points<i64>, Vec<String>), Failure> {
    let snapper = Snapper::new(steps);
    let points = if steps.is_empty() {
        file.read(Some(&Integers), &mut |row, _, column| {
            row.number(column)?.to_integer().map_err(|flaw| Fault {
                remedy: (flaw == Flaw::Fraction).then_some(FOR_FRACTIONS),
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
