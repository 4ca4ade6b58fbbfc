//! The course of a search, from the choice of columns to the exit status.

use std::collections::HashSet;

use starshift::job::{PatternInput, PointTable, Roles, advice, distinct_names};
use starshift::table::Table;

use super::output::Output;
use super::scenes::Scenes;
use crate::args::Find;
use crate::commands::job::Job;
use crate::commands::outcome::Outcome;
use crate::console;
use crate::failure::Failure;
use crate::plot::{self, Plot};

pub fn run(job: &Job, args: &Find) -> Result<Outcome, Failure> {
    match &args.plot {
        Some(_) if args.scenes.len() > 1 => {
            return Err(Failure::refused("--plot draws one scene. Give only one"));
        }
        Some(path) => plot::check_destination(path, job.files)?,
        None => {}
    }
    let (request, table) = (&args.matching.0, job.open(0)?);
    let mut roles = Roles::of_pattern(request, &table)?;
    let (scenes, mut output) = (Scenes::new(job, args), Output::new(args, &job.printer));

    // The pattern is read once, so the first sound scene settles the order of its axes for all.
    let mut guesses = Vec::from_iter(roles.guess(request, &table));
    let mut first_sound = None;
    for number in 0..scenes.count() {
        let fitted = scenes.peek(number, |scene| {
            let mut fitted = roles.clone();
            let own = Roles::of_scene(request, scene, &table, &mut fitted)?;
            guesses.extend(own.guess(request, scene));
            if scene.is_void() && scenes.count() == 1 {
                guesses.clear();
            }
            output.plot = args.plot.as_ref().map(|_| blank_plot([(&table, &fitted), (scene, &own)]));
            first_sound = Some((number, own));
            Ok(fitted)
        });
        if fitted.is_ok() || scenes.count() == 1 {
            roles = fitted?;
            break;
        }
    }
    if args.pairs {
        output.names = [distinct_names(&table), names_in_any(&scenes)];
    }

    let spacing = || first_sound.and_then(|(number, roles)| scenes.spacing(number, roles));
    let pattern =
        PatternInput::read(request, PointTable::new(request, table, roles)?, &job.options, spacing)?;
    pattern.notes.iter().for_each(console::note);
    let bad_scenes = scenes.search(&pattern, &mut output)?;
    if args.listing.count {
        job.printer.line(output.count.min(args.listing.most()));
    }
    let is_unproved = output.is_unproved && output.count == 0;
    if let Some((plot, path)) = output.plot.zip(args.plot.as_ref()).filter(|_| !is_unproved) {
        // The answer is complete, and the time limit must not leave half a plot behind.
        job.printer.finish()?;
        plot.save(path, output.count)?;
    }
    if bad_scenes > 0 {
        console::note(format_args!(
            "error: {bad_scenes} of the {} scenes could not be searched",
            scenes.count()
        ));
        return Ok(Outcome::BadScenes);
    }
    if is_unproved {
        return Ok(Outcome::Unproved);
    }
    if output.count == 0 {
        advice::after_no_match(request, &guesses).iter().for_each(console::note);
    }
    Ok(Outcome::of_matches(output.count))
}

/// The names of the columns that any scene has, in the order in which they first occur. A scene that cannot
/// be opened is reported in its turn.
fn names_in_any(scenes: &Scenes) -> Vec<String> {
    let names =
        (0..scenes.count()).filter_map(|scene| scenes.peek(scene, |table| Ok(distinct_names(table))).ok());
    let mut seen = HashSet::new();
    names.flatten().filter(|name| seen.insert(name.clone())).collect()
}

fn blank_plot([pattern, scene]: [(&Table, &Roles); 2]) -> Plot {
    let (table, roles) = if scene.0.is_void() { pattern } else { scene };
    let axes = if roles.is_sky {
        ["east (arcsec)", "north (arcsec)"].map(String::from).into()
    } else {
        roles.axes().iter().map(|column| table.label(*column)).collect()
    };
    Plot::new(&pattern.0.name, &scene.0.name, axes)
}
