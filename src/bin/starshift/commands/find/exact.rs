//! `find` on integers, or on a grid.

use std::ops::ControlFlow;

use starshift::Match;
use starshift::job::Chosen;
use starshift::pairs::SceneRows;

use super::matches;
use super::output::Output;
use super::search::{Answer, Search};
use super::turn::Turn;
use crate::failure::Failure;
use crate::plot::Plot;
use crate::print::numbered;

/// Takes the next match, and says whether it wants more.
type Visit<'a> = &'a mut dyn FnMut(&Match) -> ControlFlow<()>;

/// Unless the turn is ahead, the search is left to the answer, which can then print matches as they come.
pub fn answer<'a>(mut search: Search<'a>, turn: &Turn) -> Result<Answer<'a>, Failure> {
    if !search.args.pairs && search.args.plot.is_none() {
        // The scene's rows are not shown, so their memory is freed for the search.
        search.scene.points = search.scene.points.select(&[]);
    }
    if !turn.is_ahead() {
        let options = turn.options.clone();
        return Ok(Box::new(move |output| {
            print(&search, output, |visit| {
                search.pattern.each_match(search.request(), &search.scene, &options, visit)
            })
        }));
    }
    let (count, matches) = collect(&search, turn)?;
    search.scene.forget_index();
    Ok(Box::new(move |output| {
        let total = output.count + count.min(output.room());
        print(&search, output, |visit| {
            let _ = matches.iter().try_for_each(visit);
            Ok(())
        })?;
        output.count = total;
        Ok(())
    }))
}

/// Searches ahead of the scene's turn. Returns the number of matches, and those that may be printed.
fn collect(search: &Search, turn: &Turn) -> Result<(u64, Vec<Match>), Failure> {
    let (listing, size) =
        (&search.args.listing, 2 * size_of::<Match>() + search.pattern.points.dimensions * size_of::<i128>());
    let (mut count, mut matches, room) = (0, Vec::new(), turn.max_memory / size as u64);
    search.pattern.each_match(search.request(), &search.scene, &turn.options, &mut |found| {
        count += 1;
        matches.extend((count <= listing.rows()).then(|| found.clone()));
        let goes_on = count < listing.most() && matches.len() as u64 <= room;
        if goes_on { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
    })?;
    if matches.len() as u64 > room {
        return Err(Failure::refused("the matches are too many to hold until their turn"));
    }
    Ok((count, matches))
}

/// Prints and draws the matches that `each_match` visits.
fn print(
    search: &Search,
    output: &mut Output,
    each_match: impl FnOnce(Visit) -> starshift::Result<()>,
) -> Result<(), Failure> {
    let [(input, pattern), (scene_input, scene)] = search.sides();
    let Chosen { integers, dimensions, .. } = pattern;
    output.begin([numbered("shift", *dimensions), vec!["missing".into()]].concat());
    let (sides, labels) = (output.sides(search.sides()), scene_input.labels(scene)?);
    let mut rows = SceneRows::new(&scene.integers, *dimensions)?;
    if let Some((own, other)) = search.pattern.labels.as_ref().zip(labels.as_ref()) {
        rows = rows.labelled(own, other)?;
    }
    let to_draw = if output.plot.is_some() { Plot::matches_drawn(pattern.len()) } else { 0 };
    let (mut drawn, mut paired) = (Vec::new(), Ok(()));
    each_match(&mut |found| {
        if drawn.len() < to_draw {
            drawn.push(found.clone());
        }
        match (output.admit(), &sides) {
            (false, _) => {}
            (true, None) => output.row(|fields| matches::print(found, &input.steps, fields)),
            (true, Some(sides)) => {
                let partners = rows.pairs(integers, &found.shift);
                paired =
                    partners.map(|partners| output.pairs(sides, &partners, |fields, _| fields.integer(0)));
            }
        }
        if output.room() > 0 && paired.is_ok() { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
    })?;
    paired?;
    search.explain_no_match(output);
    match &mut output.plot {
        Some(plot) => matches::draw(plot, pattern, &input.steps, &scene.integers, &rows, &drawn),
        None => Ok(()),
    }
}
