//! Regions that no bound has refuted yet, and how a seed grows into one.

use super::anchors::Seed;
use super::groups::{Groups, Stage};
use super::hulls::Hulls;
use super::survey::{Survey, Targets, outward};
use crate::geometry::fit::Pair;
use crate::geometry::meter::{Meter, Metered, PROBE};
use crate::geometry::pose::Vector;
use crate::geometry::problem::Problem;
use crate::geometry::region::Region;

/// How many points a seed is tried on before anything is allocated for it.
const SCREENED: usize = 12;

/// The most fits on one stage, and the share of the play that a fit must remove to be followed by another.
const FITS: usize = 6;
const GAIN: f64 = 0.15;

/// A stage is worth surveying once it has this many times the points of the last one.
const GROWTH: f64 = 1.7;

/// Growth stops at a stage where fewer than one point in this many has a clear target.
const CLEAR: usize = 4;

/// What is known of the placements in a region, besides that they hold.
#[derive(Clone)]
pub(super) struct Premise {
    /// The leaf whose shares they keep to.
    pub(super) group: usize,
    /// Pattern points that they put within a distance of a position.
    pub(super) anchors: Vec<(Vector, Vector, f64)>,
    /// Pattern points that they do not match.
    pub(super) lost: Vec<u32>,
}

/// Placements that must be refuted or accounted for.
#[derive(Clone)]
pub(super) struct Suspect {
    pub(super) region: Region,
    pub(super) premise: Option<Box<Premise>>,
}

impl Suspect {
    /// Extends a seed over the stages of its group. `None` if that refutes it, or one of the hulls holds it.
    pub(super) fn grow(
        problem: &Problem,
        (groups, group): (&Groups, usize),
        seed: Seed,
        hulls: &Hulls,
        meter: &mut Meter,
    ) -> Metered<Option<Self>> {
        let Seed { mut region, anchors, lost } = seed;
        let stages: &[Stage] = &groups.leaves[group].stages;
        if !screen(problem, (&groups.order, stages), &region, meter)? {
            return Ok(None);
        }
        let mut surveyed: usize = 0;
        for (index, stage) in stages.iter().enumerate() {
            // Without rotations a seed is as sure of far points as of near ones.
            let is_step: bool = problem.turns() && stage.range.len() as f64 >= GROWTH * surveyed as f64;
            if !is_step && index + 1 < stages.len() {
                continue;
            }
            surveyed = stage.range.len();
            if hulls.hold(&region) {
                return Ok(None);
            }
            let Some(survey) =
                Survey::new(problem, (&groups.order, &stages[..=index]), &region, lost, meter)?
            else {
                return Ok(None);
            };
            let Some((survey, clear)) = tighten(&mut region, survey, meter)? else { return Ok(None) };
            if clear * CLEAR < survey.entries.len() {
                break;
            }
        }
        let keep = |pair: &Pair| (Vector::from_slice(pair.from), Vector::from_slice(pair.to), pair.radius);
        let premise =
            || Box::new(Premise { group, anchors: anchors.iter().map(keep).collect(), lost: lost.to_vec() });
        // With no mismatches and no rotation, the region says all there is to say.
        Ok(Some(Self { region, premise: (problem.turns() || problem.mismatches > 0).then(premise) }))
    }

    /// The survey of the whole pattern, unless it refutes the suspect.
    pub(super) fn survey<'a>(
        &self,
        problem: &'a Problem,
        groups: &Groups,
        meter: &mut Meter,
    ) -> Metered<Option<Survey<'a>>> {
        let (stages, lost): (&[Stage], &[u32]) = match &self.premise {
            Some(premise) => (&groups.leaves[premise.group].stages, &premise.lost),
            None => (&groups.whole, &[]),
        };
        Survey::new(problem, (&groups.order, stages), &self.region, lost, meter)
    }
}

/// Whether the first few points keep to their shares.
fn screen(
    problem: &Problem,
    (order, stages): (&[u32], &[Stage]),
    region: &Region,
    meter: &mut Meter,
) -> Metered<bool> {
    let mut lost: u128 = 0;
    // The first point is an anchor more often than not, and leaving one out only weakens the test.
    for (point, stage) in outward(order, stages).take(SCREENED).skip(1) {
        meter.count(PROBE)?;
        let position: &[f64] = problem.pattern.point(point);
        if !problem.scene.reaches(&region.pose.apply(position), problem.radii.hold + region.play(position)) {
            lost += problem.weight(point);
            if lost > stages[stage].share {
                return Ok(false);
            }
        }
    }
    Ok(true)
}

/// Shrinks a region by least squares, for as long as that pays. Returns its survey and the number of points
/// with a clear target, or `None` if it is refuted.
pub(super) fn tighten<'a>(
    region: &mut Region,
    mut survey: Survey<'a>,
    meter: &mut Meter,
) -> Metered<Option<(Survey<'a>, usize)>> {
    let mut clear: usize = 0;
    for _ in 0..FITS {
        let targets: Targets = survey.targets();
        clear = targets.len();
        if clear == 0 {
            break;
        }
        let Some(fitted) = targets.region(region.pose.mirrored, meter)? else { return Ok(None) };
        let (before, after): (f64, f64) = (survey.widest_play(), survey.widest_play_in(&fitted));
        if after >= before {
            break;
        }
        let locate = |point: &[f64]| (fitted.pose.apply(point), fitted.play(point));
        let Some(narrowed) = survey.narrow(&locate, meter)? else { return Ok(None) };
        (survey, *region) = (narrowed, fitted);
        if after > (1.0 - GAIN) * before {
            break;
        }
    }
    Ok(Some((survey, clear)))
}
