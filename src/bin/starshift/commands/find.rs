//! `find`: choosing the columns, before the exact or the tolerant search.

use super::job::Job;
use super::outcome::Outcome;
use super::points::PointFile;
use super::{exact, tolerant};
use crate::args::{Find, Keep};
use crate::failure::Failure;
use crate::plot::{self, Plot};
use crate::read::{self, Choice, Table};

pub fn run(job: &Job, args: &Find) -> Result<Outcome, Failure> {
    if let Some(path) = &args.plot {
        plot::check_destination(path, job.files)?;
    }
    let pattern = job.open(0)?;
    if pattern.is_void() {
        return Err(pattern.error("the pattern is empty").into());
    }
    let scene = job.open(1)?;
    let weight = args.weight.as_deref().map(|key| pattern.column(key)).transpose()?;
    // If the pattern was cut from the scene's table, the scene has the column of weights too. It must not
    // be taken for a coordinate.
    let scene_weight = weight.map(|column| scene.named(&pattern.label(column))).transpose()?.flatten();

    let choose = |table: &Table, own: &[String], weight: Option<_>| {
        table.coordinates(if own.is_empty() { &args.columns } else { own }, weight.as_slice())
    };
    let mut pattern_axes = choose(&pattern, &args.pattern_columns, weight)?;
    let mut scene_axes = choose(&scene, &args.scene_columns, scene_weight)?;
    read::correspond([&pattern, &scene], [&mut pattern_axes, &mut scene_axes])?;

    let file = |table: Table, axes: Choice, weight, own: &Option<Keep>| -> Result<_, Failure> {
        let keep = match own.as_ref().or(args.keep.as_ref()) {
            Some(keep) if !table.is_void() => Some((keep.clone(), table.column(&keep.column)?)),
            _ => None,
        };
        Ok(PointFile { table, is_pattern: false, axes: axes.columns, weight, keep })
    };
    let pattern = PointFile { is_pattern: true, ..file(pattern, pattern_axes, weight, &args.pattern_keep)? };
    let scene = file(scene, scene_axes, None, &args.scene_keep)?;
    let mut plot = args.plot.as_ref().map(|_| blank_plot(&pattern, &scene));
    let count = match args.tolerance {
        Some(tolerance) => tolerant::search(job, args, tolerance, [pattern, scene], plot.as_mut())?,
        None => exact::search(job, args, [pattern, scene], plot.as_mut())?,
    };
    if args.listing.count {
        job.printer.line(count.min(args.listing.most()));
    }
    if let Some((plot, path)) = plot.zip(args.plot.as_ref()) {
        // The answer is complete, and the time limit must not leave half a plot behind.
        job.printer.finish()?;
        plot.save(path, count)?;
    }
    Ok(Outcome::of_matches(count))
}

fn blank_plot(pattern: &PointFile, scene: &PointFile) -> Plot {
    let named = if scene.axes.is_empty() { pattern } else { scene };
    let axes = named.axes.iter().map(|column| named.table.label(*column)).collect();
    Plot::new(&pattern.table.name, &scene.table.name, axes)
}
