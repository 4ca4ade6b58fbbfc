//! `find` on integers, or on a grid.

use std::ops::ControlFlow;

use starshift::{Match, Pattern, Scene};

use super::job::Job;
use super::points::{PointFile, Points};
use crate::args::Find;
use crate::failure::Failure;
use crate::grid::{Snapper, Step};
use crate::plot::{Mark, Plot};
use crate::print::{Fields, numbered};
use crate::read::Fault;
use crate::read::number::Flaw;
use crate::read::plain::Integers;

/// Prints the matches and returns their number.
pub fn search(
    job: &Job,
    args: &Find,
    files: [PointFile; 2],
    plot: Option<&mut Plot>,
) -> Result<u64, Failure> {
    let [mut pattern_file, mut scene_file] = files;
    let dimensions = pattern_file.axes.len();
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

    let (pattern_points, remarks) = read(job, &mut pattern_file, &steps)?;
    let pattern = match &pattern_points.weights {
        Some(weights) => Pattern::weighted(&pattern_points.coordinates, dimensions, weights)?,
        None => Pattern::new(&pattern_points.coordinates, dimensions)?,
    };
    pattern_file.report(job, &pattern_points, pattern.point_count(), remarks);
    let mismatches = args.mismatches.of(pattern.total_weight()).map_err(Failure::Refused)?;

    let (scene_points, remarks) = read(job, &mut scene_file, &steps)?;
    let scene = Scene::new(&scene_points.coordinates, dimensions)?;
    job.stage("prepare", &format!("{} distinct scene points", scene.point_count()));
    scene_file.report(job, &scene_points, scene.point_count(), remarks);
    // Without a plot, this drops the scene's rows, which frees their memory for the search.
    let plotted = plot.zip(Some(scene_points));

    if !args.listing.count {
        job.printer.header(numbered("shift", dimensions) + ",missing");
    }
    let to_draw = if plotted.is_some() {
        Plot::matches_drawn(pattern_points.coordinates.len() / dimensions)
    } else {
        0
    };
    let (mut count, mut drawn) = (0, Vec::new());
    scene.find_each(&pattern, mismatches, &job.options, |found| {
        count += 1;
        if drawn.len() < to_draw {
            drawn.push(found.clone());
        }
        // A plot states the number of matches, so it needs them all even if the pipe is closed.
        let is_closed =
            count <= args.listing.rows() && job.printer.row(|fields| print(found, &steps, fields)).is_break();
        if is_closed && to_draw == 0 || count >= args.listing.most() {
            ControlFlow::Break(())
        } else {
            ControlFlow::Continue(())
        }
    })?;
    if let Some((plot, scene_points)) = plotted {
        draw(plot, &pattern_points.coordinates, &scene_points.coordinates, &drawn, &steps, dimensions);
    }
    Ok(count)
}

/// Reads a file's points, snapped to `steps` if there are any, with a remark on the largest snap.
fn read(job: &Job, file: &mut PointFile, steps: &[Step]) -> Result<(Points<i64>, Vec<String>), Failure> {
    let snapper = Snapper::new(steps);
    let points = if steps.is_empty() {
        file.read(&Integers, &mut |row, _, column| {
            row.number(column)?.to_integer().map_err(|flaw| Fault {
                remedy: (flaw == Flaw::Fraction)
                    .then_some("Snap to a step with --grid, or match within a distance with --tolerance"),
                ..row.flaw(column, flaw, "a 64-bit integer")
            })
        })?
    } else {
        file.read(&snapper, &mut |row, axis, column| {
            snapper
                .snap(&row.number(column)?, axis)
                .map_err(|flaw| row.flaw(column, flaw, "2^63 steps of --grid"))
        })?
    };
    job.stage("read", &file.table.name);
    Ok((points, snapper.remark().into_iter().collect()))
}

fn print(found: &Match, steps: &[Step], fields: &mut Fields) {
    fields.key("shift").list(found.shift.iter().enumerate(), |fields, (axis, count)| match steps.get(axis) {
        Some(step) => step.print(*count, fields),
        None => fields.integer(*count),
    });
    fields.key("missing").integer(found.missing);
}

fn draw(
    plot: &mut Plot,
    pattern: &[i64],
    scene: &[i64],
    matches: &[Match],
    steps: &[Step],
    dimensions: usize,
) {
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
        let mark = |point: &[i64]| {
            let moved =
                |(coordinate, shift): (&i64, &i128)| i64::try_from(i128::from(*coordinate) + shift).ok();
            let image: Option<Vec<_>> = point.iter().zip(&found.shift).map(moved).collect();
            let is_missing = image.is_none_or(|image| sorted.binary_search(&&image[..]).is_err());
            Mark { position: position(point, &found.shift), is_missing }
        };
        plot.matches.push(pattern.chunks(dimensions).map(mark).collect());
    }
}
