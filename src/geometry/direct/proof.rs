//! Branch and bound over the cells of a suspect, until each is refuted or accounted for.

use std::rc::Rc;

use super::cell::{Cell, levers};
use super::groups::Groups;
use super::survey::{Entry, Premise, Survey};
use super::suspect::Suspect;
use super::targets::{is_impossible, tighten};
use crate::geometry::fit::Pair;
use crate::geometry::meter::{Meter, Metered};
use crate::geometry::occurrences::{Hint, Occurrences};
use crate::geometry::pose::{Pose, Vector, distance, largest};
use crate::geometry::problem::Problem;
use crate::geometry::region::Region;
use crate::geometry::row::Row;

/// The work of one cell, apart from its points.
const CELL_WORK: usize = 500;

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
    let premise: Premise = suspect.premise(groups);
    let Some(mut survey) = Survey::new(problem, premise, &suspect.region, meter)? else { return Ok(true) };
    let mut region: Region = suspect.region.clone();
    // A region is judged as it comes, and once more after least squares has narrowed it.
    for is_narrowed in [false, true] {
        if is_narrowed
            && (tighten(&mut region, &mut survey, meter)?.is_none()
                || is_impossible(&survey, region.pose.mirrored, meter)?)
        {
            return Ok(true);
        }
        match if problem.cover { Verdict::Split } else { judge(&survey, &region.pose, meter)? } {
            Verdict::Split => {}
            verdict => return Ok(matches!(verdict, Verdict::Settled)),
        }
    }
    let point_levers: Vec<Vector> =
        problem.pattern.points().map(|point: &[f64]| levers(&region, point)).collect();
    let anchor_levers: Vec<Vector> =
        premise.anchors.iter().map(|anchor: &Pair| levers(&region, anchor.from)).collect();
    let mut pending: Vec<(Cell, Rc<Survey>)> = vec![(Cell::around(problem, &region), Rc::new(survey))];
    while let Some((cell, outer)) = pending.pop() {
        let pose: Pose = cell.pose();
        if cell.is_outside(&pose, problem.radii.noise) {
            continue;
        }
        meter.count(CELL_WORK)?;
        let play = cell.play();
        // A point is paired with the site of its nearest scene point, so no other may be certainly nearer.
        let is_broken = |(anchor, levers): (&Pair, &Vector)| {
            let image: Vector = pose.apply(anchor.from);
            let excess: f64 = distance(&image, anchor.to) - anchor.radius - play(levers);
            let nearer: f64 = excess + problem.radii.hold - play(levers) - 2.0 * problem.radii.noise;
            excess > 0.0 || (nearer > 0.0 && problem.scene.reaches(&image, nearer))
        };
        if premise.anchors.iter().zip(&anchor_levers).any(is_broken) {
            continue;
        }
        let Some(survey) = outer.narrow(&pose, |point: u32| play(&point_levers[point as usize]), meter)?
        else {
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
                    cell.halves(&point_levers[loosest as usize]).map(|half: Cell| (half, Rc::clone(&survey))),
                );
            }
        }
    }
    Ok(true)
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
    hint: &mut Hint,
    meter: &mut Meter,
) -> Metered<Standing> {
    if survey.can_be_met() && found.meeting(survey, hint, meter)?.is_some() {
        return Ok(Standing::Accounted);
    }
    let fine: bool = is_fine(problem, survey);
    if !found.shadows(pose)
        && (fine || survey.looks_sound())
        && let Some(row) = Row::measure(problem, pose, meter)?
        && found.absorber(&row, hint, meter)?.is_none()
    {
        return Ok(Standing::New(row));
    }
    Ok(if fine { Standing::Accounted } else { Standing::Unclear })
}
