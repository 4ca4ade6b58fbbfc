//! Branch and bound over the cells of a suspect, until each is refuted or accounted for.

use std::rc::Rc;

use super::cell::{Cell, levers};
use super::groups::Groups;
use super::hulls::Hulls;
use super::survey::{Premise, Survey};
use super::suspect::{Suspect, steps};
use super::targets::{is_impossible, tighten};
use crate::geometry::meter::{Meter, Metered, STEP};
use crate::geometry::motion::fit::Pair;
use crate::geometry::motion::pose::Pose;
use crate::geometry::motion::region::Region;
use crate::geometry::problem::Problem;
use crate::geometry::results::occurrences::{Hint, Occurrences};
use crate::geometry::results::row::Row;
use crate::geometry::spatial::vector::{Vector, distance, largest};

/// The work of one cell, apart from its points.
const CELL_WORK: usize = 500;

/// Cells near a basin are first tried on at least this many points, and on more once the play of those is
/// down to this many tolerances.
const FIRST_POINTS: usize = 48;
const SHARP: f64 = 6.0;

/// What to do with a set of placements that no bound refutes.
pub(super) enum Verdict {
    Settled,
    Split,
    /// Give up on the suspect.
    Abandon,
}

/// Decides on the placements that a survey describes, given the one at their centre.
type Judge<'a> = &'a mut dyn FnMut(&Survey, &Pose, &mut Meter) -> Metered<Verdict>;

/// The suspects that hold every placement, with what it takes to examine them.
pub(super) struct Inquiry<'a> {
    pub(super) problem: &'a Problem,
    pub(super) groups: &'a Groups,
    /// Each hull is also a suspect, and one with no anchors.
    pub(super) hulls: Hulls<'a>,
    pub(super) suspects: Vec<Suspect<'a>>,
}

impl Inquiry<'_> {
    /// Shows the judge ever smaller cells, until it has settled all that hold a placement. False if it gave up.
    pub(super) fn examine(&self, suspect: &Suspect, judge: Judge, meter: &mut Meter) -> Metered<bool> {
        let (problem, premise) = (self.problem, suspect.premise(self.groups));
        // A suspect that ends in a basin, or is refuted nearby, may never need the far points.
        let is_large = |step: &Premise| {
            step.stages[step.stages.len() - 1].range.len() >= FIRST_POINTS.min(premise.order.len())
        };
        let steps = if self.groups.use_basins && !premise.anchors.is_empty() {
            steps(premise).filter(is_large).collect()
        } else {
            vec![premise]
        };
        let Some(mut survey) = Survey::of_region(problem, steps[0], &suspect.region, meter)? else {
            return Ok(true);
        };
        let mut region = suspect.region.clone();
        // A region is judged as it comes, and once more after least squares has narrowed it.
        for is_narrowed in [false, true] {
            if is_narrowed
                && (tighten(&mut region, &mut survey, meter)?.is_none()
                    || is_impossible(&survey, region.pose.mirrored, meter)?)
            {
                return Ok(true);
            }
            match if problem.cover || steps.len() > 1 {
                Verdict::Split
            } else {
                judge(&survey, &region.pose, meter)?
            } {
                Verdict::Split => {}
                verdict => return Ok(matches!(verdict, Verdict::Settled)),
            }
        }
        self.subdivide(&region, (&steps, survey), judge, meter)
    }

    /// Examines the cells of a region, given its survey on the first of the steps.
    fn subdivide<'a>(
        &'a self,
        region: &Region,
        (steps, survey): (&[Premise<'a>], Survey<'a>),
        judge: Judge,
        meter: &mut Meter,
    ) -> Metered<bool> {
        let (problem, anchors) = (self.problem, steps[0].anchors);
        let point_levers: Vec<_> = problem.pattern.points().map(|point| levers(region, point)).collect();
        let anchor_levers: Vec<_> = anchors.iter().map(|anchor| levers(region, anchor.from)).collect();
        meter.count(STEP * point_levers.len())?;
        let mut pending = vec![(Cell::around(problem, region), 0, Rc::new(survey))];
        while let Some((cell, mut step, outer)) = pending.pop() {
            meter.count(CELL_WORK)?;
            let pose = cell.pose();
            let play = cell.play();
            let breaks = |(anchor, levers): (&Pair, &Vector)| is_broken(problem, anchor, &pose, play(levers));
            if cell.is_outside(&pose, problem.radii.noise)
                || anchors.iter().zip(&anchor_levers).any(breaks)
                || (!anchors.is_empty() && self.hulls.hold(&cell.region(&pose)))
            {
                continue;
            }
            let play = |point| play(&point_levers[point as usize]);
            let survey = if step + 1 < steps.len() && outer.widest_play() <= SHARP * problem.radii.hold {
                step += 1;
                Survey::new(
                    problem,
                    steps[step],
                    |point| (pose.apply(problem.pattern.point(point)), play(point)),
                    meter,
                )?
            } else {
                outer.narrow(&pose, play, meter)?
            };
            let Some(survey) = survey else { continue };
            match if step + 1 < steps.len() { Verdict::Split } else { judge(&survey, &pose, meter)? } {
                Verdict::Settled => {}
                Verdict::Abandon => return Ok(false),
                Verdict::Split => {
                    let loosest = &survey.entries[largest(survey.entries.iter().map(|entry| entry.play))];
                    let halves = cell.halves(&point_levers[loosest.point as usize]);
                    let survey = Rc::new(survey);
                    pending.extend(halves.map(|half| (half, step, Rc::clone(&survey))));
                }
            }
        }
        Ok(true)
    }
}

/// Whether no motion within this play of `pose` keeps the anchor. A point is paired with the site of its
/// nearest scene point, so no other scene point may be certainly nearer.
fn is_broken(problem: &Problem, anchor: &Pair, pose: &Pose, play: f64) -> bool {
    let image = pose.apply(anchor.from);
    let excess = distance(&image, anchor.to) - anchor.radius - play;
    let nearer = excess + problem.radii.hold - play - 2.0 * problem.radii.noise;
    excess > 0.0 || (nearer > 0.0 && problem.scene.reaches(&image, nearer))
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
    let fine = is_fine(problem, survey);
    if !found.shadows(pose)
        && (fine || survey.looks_sound())
        && let Some(row) = Row::measure(problem, pose, meter)?
        && found.absorber(&row, hint, meter)?.is_none()
    {
        return Ok(Standing::New(row));
    }
    Ok(if fine { Standing::Accounted } else { Standing::Unclear })
}
