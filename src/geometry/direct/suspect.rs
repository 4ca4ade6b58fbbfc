//! Regions that no bound has refuted yet, and how a seed grows into one.

use super::anchors::Seed;
use super::groups::{Groups, Stage, outward};
use super::hulls::Hulls;
use super::start::Start;
use super::survey::{Premise, Survey};
use super::targets::tighten;
use crate::geometry::meter::{Meter, Metered, PROBE};
use crate::geometry::motion::fit::{Fit, Pair, fit_work};
use crate::geometry::motion::pose::Pose;
use crate::geometry::motion::region::Region;
use crate::geometry::problem::Problem;
use crate::geometry::results::row::Row;

/// How many points of a seed must find a candidate before anything is allocated for it.
const SCREENED: usize = 12;

/// A stage is worth surveying once it has this many times the points of the last one.
const GROWTH: f64 = 1.7;

/// Growth stops at a stage where fewer than one point in this many has a clear target.
const CLEAR: usize = 8;

/// Placements that must be refuted or accounted for.
#[derive(Clone)]
pub(super) struct Suspect<'a> {
    pub(super) region: Region,
    /// A guess at the occurrence that it holds, if it is too wide for a hull.
    pub(super) basin: Option<Pose>,
    /// The parts of its [`Premise`].
    stages: &'a [Stage],
    anchors: Vec<Pair<'a>>,
    lost: Vec<u32>,
}

impl<'a> Suspect<'a> {
    /// All the placements of a region that hold.
    pub(super) fn whole(region: Region, groups: &'a Groups) -> Self {
        Self { region, basin: None, stages: &groups.whole, anchors: Vec::new(), lost: Vec::new() }
    }

    /// Extends a seed over the stages of its group. `None` if that refutes it, or one of the hulls holds it.
    pub(super) fn grow(
        problem: &Problem,
        (groups, start): (&'a Groups, &Start),
        Seed { mut region, anchors, lost }: Seed<'a, '_>,
        hulls: &Hulls,
        meter: &mut Meter,
    ) -> Metered<Option<Self>> {
        let stages = &groups.leaves[start.group].stages;
        // Without rotations, the region says all that the one anchor does.
        let anchors = if problem.turns() { anchors } else { &[] };
        let premise = Premise { stages, order: &groups.order, anchors, lost };
        if !screen(problem, premise, (start.first, &region), meter)? {
            return Ok(None);
        }
        // Without rotations a seed is as sure of far points as of near ones, and has nothing to gain.
        for so_far in steps(premise).take_while(|_| problem.turns()) {
            if hulls.hold(&region) {
                return Ok(None);
            }

            let Some(mut survey) = Survey::of_region(problem, so_far, &region, meter)? else {
                return Ok(None);
            };
            let Some(clear) = tighten(&mut region, &mut survey, meter)? else { return Ok(None) };
            if clear * CLEAR < survey.entries.len() {
                break;
            }
        }
        let basin = if groups.use_basins && hulls.is_too_wide(&region) {
            guess(problem, premise, &region.pose, hulls, meter)?
        } else {
            None
        };
        Ok(Some(Self { region, basin, stages, anchors: anchors.to_vec(), lost: lost.to_vec() }))
    }

    pub(super) fn premise<'b>(&'b self, groups: &'b Groups) -> Premise<'b> {
        Premise { stages: self.stages, order: &groups.order, anchors: &self.anchors, lost: &self.lost }
    }
}

/// The premise on ever more of its stages, and at last on all.
pub(super) fn steps(premise: Premise) -> impl Iterator<Item = Premise> {
    let mut last = 0;
    (0..premise.stages.len()).filter_map(move |index| {
        let count = premise.stages[index].range.len();
        (count as f64 >= GROWTH * last as f64 || index + 1 == premise.stages.len()).then(|| {
            last = count;
            Premise { stages: &premise.stages[..=index], ..premise }
        })
    })
}

/// Follows a pose outward by nearest points and least squares, until it fits the whole pattern or a hull
/// surrounds it. This proves nothing: it only says where a basin would help.
fn guess(
    problem: &Problem,
    premise: Premise,
    start: &Pose,
    hulls: &Hulls,
    meter: &mut Meter,
) -> Metered<Option<Pose>> {
    let mut pose = start.clone();
    for Premise { stages, order, .. } in steps(premise) {
        if hulls.surround(&pose) {
            break;
        }
        let Stage { range, share } = &stages[stages.len() - 1];
        let (mut pairs, mut spare) = (Vec::with_capacity(range.len()), *share);
        meter.count(PROBE * range.len() + fit_work(problem, range.len()))?;
        for &point in &order[range.clone()] {
            let position = problem.pattern.point(point);
            match problem.scene.nearest(&pose.apply(position), problem.radii.merge) {
                Some((partner, _)) => pairs.push(Pair::new(position, problem.scene.point(partner), 0.0)),
                None if problem.spend(&mut spare, point) => {}
                None => return Ok(None),
            }
        }
        pose = Fit::new(problem, &pairs, pose.mirrored).pose;
    }
    let is_sound = hulls.surround(&pose) || Row::measure(problem, &pose, meter)?.is_some();
    Ok(is_sound.then_some(pose))
}

/// Whether the points keep to their shares until a few have found a candidate.
fn screen(
    problem: &Problem,
    premise: Premise,
    (first, region): (u32, &Region),
    meter: &mut Meter,
) -> Metered<bool> {
    let (mut lost, mut passed) = (problem.weight_of(premise.lost), 0);
    // Under rigid motion the first stage has been through the search for anchors.
    let known = if problem.turns() { premise.stages[0].range.len() } else { 0 };
    for (point, stage) in outward(premise.order, premise.stages).skip(known) {
        if point == first || premise.lost.contains(&point) {
            continue;
        }
        meter.count(PROBE)?;
        let (image, play) = region.locate(problem.pattern.point(point));
        if problem.scene.reaches(&image, problem.radii.hold + play) {
            passed += 1;
        } else {
            lost += problem.weight(point);
        }
        if lost > premise.stages[stage].share || passed == SCREENED {
            return Ok(passed == SCREENED);
        }
    }
    Ok(true)
}
