//! Branch and bound over the cells of a suspect, until each is refuted or accounted for.

use std::rc::Rc;

use super::cell::Cell;
use super::groups::Groups;
use super::survey::{Entry, Survey};
use super::suspect::{Suspect, tighten};
use crate::geometry::fit::{Balance, FIT, Pair, balance};
use crate::geometry::meter::{Meter, Metered};
use crate::geometry::occurrences::Occurrences;
use crate::geometry::pose::{Pose, Vector, distance, largest};
use crate::geometry::problem::Problem;
use crate::geometry::region::Region;
use crate::geometry::row::Row;

/// What to do with a set of placements that no bound refutes.
pub(super) enum Verdict {
    Settled,
    Split,
    /// Give up on the suspect.
    Abandon,
}

/// Decides on the placements that a survey describes, given the one at their centre.
type Judge<'a> = &'a mut dyn FnMut(&Survey, &Pose, &mut Meter) -> Metered<Verdict>;

/// Shows the judge ever smaller cells, until it has settled all that hold a placement. False if it gave up.
pub(super) fn examine(
    problem: &Problem,
    groups: &Groups,
    suspect: &Suspect,
    judge: Judge,
    meter: &mut Meter,
) -> Metered<bool> {
    let Some(survey) = suspect.survey(problem, groups, meter)? else { return Ok(true) };
    if !problem.cover {
        match judge(&survey, &suspect.region.pose, meter)? {
            Verdict::Split => {}
            verdict => return Ok(matches!(verdict, Verdict::Settled)),
        }
    }
    let mut region: Region = suspect.region.clone();
    let Some((survey, _)) = tighten(&mut region, survey, meter)? else { return Ok(true) };
    if is_impossible(problem, &survey, region.pose.mirrored, meter)? {
        return Ok(true);
    }
    if !problem.cover {
        match judge(&survey, &region.pose, meter)? {
            Verdict::Split => {}
            verdict => return Ok(matches!(verdict, Verdict::Settled)),
        }
    }
    let anchors: &[(Vector, Vector, f64)] = suspect.premise.as_ref().map_or(&[], |premise| &premise.anchors);
    let mut pending: Vec<(Cell, Rc<Survey>)> = vec![(Cell::around(problem, &region), Rc::new(survey))];
    while let Some((cell, outer)) = pending.pop() {
        if cell.is_outside(problem.radii.noise) {
            continue;
        }
        meter.count(FIT)?;
        let pose: Pose = cell.pose();
        let play = cell.play();
        if anchors.iter().any(|(from, to, radius): &(Vector, Vector, f64)| {
            distance(&pose.apply(from), to) > radius + play(from)
        }) {
            continue;
        }
        let Some(survey) = outer.narrow(&|point: &[f64]| (pose.apply(point), play(point)), meter)? else {
            continue;
        };
        match judge(&survey, &pose, meter)? {
            Verdict::Settled => {}
            Verdict::Abandon => return Ok(false),
            Verdict::Split => {
                let loosest: u32 =
                    survey.entries[largest(survey.entries.iter().map(|entry: &Entry| entry.play))].point;
                let survey: Rc<Survey> = Rc::new(survey);
                pending.extend(
                    cell.halves(problem.pattern.point(loosest)).map(|half: Cell| (half, Rc::clone(&survey))),
                );
            }
        }
    }
    Ok(true)
}

/// Whether a weighted fit refutes the pairs that every placement must keep.
fn is_impossible(problem: &Problem, survey: &Survey, mirrored: bool, meter: &mut Meter) -> Metered<bool> {
    let targets: super::survey::Targets = survey.targets();
    let mut pairs: Vec<Pair> = targets.firm_pairs();
    Ok(pairs.len() > 1 && matches!(balance(problem, &mut pairs, mirrored, meter)?, Balance::Impossible))
}

/// Whether the centre is within εδ of every placement, on the points that it may match. It is then sound.
pub(super) fn is_fine(problem: &Problem, survey: &Survey) -> bool {
    survey.widest_play() <= problem.radii.fine
}

/// What the rows so far say about a cell.
pub(super) enum Standing {
    Accounted,
    Unclear,
    /// Its centre is sound, and no row absorbs it.
    New(Row),
}

pub(super) fn standing(
    problem: &Problem,
    found: &Occurrences,
    survey: &Survey,
    pose: &Pose,
    meter: &mut Meter,
) -> Metered<Standing> {
    if survey.can_be_met() && found.meeting(survey, meter)?.is_some() {
        return Ok(Standing::Accounted);
    }
    let fine: bool = is_fine(problem, survey);
    if (fine || survey.looks_sound())
        && let Some(row) = Row::measure(problem, pose, meter)?
        && found.absorber(&row, meter)?.is_none()
    {
        return Ok(Standing::New(row));
    }
    Ok(if fine { Standing::Accounted } else { Standing::Unclear })
}
