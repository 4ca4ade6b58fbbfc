//! Finds the candidate regions in whichever way is quickest: by anchors in the pattern, by anchors in the scene, by
//! [`Bounds`], or straight from the limits on the pose.

use std::ops::ControlFlow;

use super::limited::allowed_regions;
use crate::Engine;
use crate::context::Context;
use crate::geometry::bounds::Bounds;
use crate::geometry::direct::{
    BoundingBalls, BranchAndBound, Decision, Goal, Node, Plan, Seeding, Sites, sure_matches,
};
use crate::geometry::meter::Meter;
use crate::geometry::motion::{Pose, Region};
use crate::geometry::problem::Problem;
use crate::geometry::results::approach;
use crate::runtime::{Attempt, GiveUp, Heuristic, Stop};

/// The scene's points are the anchors if the pattern has this many times as many. A margin: `best/partial_view`.
const REVERSING_RATIO: f64 = 1.25;
/// Among fewer scene points than this, any anchors are quick. A margin.
const FEWEST_REVERSED: usize = 16;
/// If a mere sample of the search for anchors takes more work than this, about 50 ms, an estimate counts on the bounds
/// where there are any. A margin.
const SAMPLE_WORK: u64 = 50_000_000;

fn bounds<'a>(problem: &'a Problem, run: &Context) -> Option<Bounds<'a>> {
    (run.strategy.requested == Engine::Auto).then(|| Bounds::plan(problem, run))?
}

/// Regions that together contain every placement that holds, unless the goal ends the search. If the goal then
/// `prefers_bounds`, those have made the regions, and no fit has been tried at their centres.
pub(crate) fn find_regions<'a, 'm: 'a>(
    problem: &'a Problem,
    sites: &'a Sites,
    goal: &mut Goal,
    meter: &mut Meter<'m>,
) -> Attempt<BranchAndBound<'a>> {
    let allowed = allowed_regions(problem).filter(|_| problem.switches.is_on(Heuristic::AllowedRegions));
    let by_limits = allowed.as_ref().map_or(u64::MAX, |allowed| allowed.1);
    let mut next = bounds(problem, meter.run).filter(|bounds| bounds.work() < by_limits);
    while let Some(bounds) = next.take() {
        if !goal.prefers_bounds && !problem.switches.is_eager(Heuristic::Bounds) {
            match by_anchors(problem, sites, (goal, bounds.work()), meter) {
                Err(Stop::GaveUp(GiveUp::Outpaced)) => {
                    meter.run.report("handover", || "to the bounds by correlation".into())
                }
                Err(Stop::Failed(error)) if error.is_over_memory() => {}
                done => return done,
            }
        }
        let mut propose =
            |pose: &Pose, meter: &mut Meter| goal.offer(Vec::from_iter(goal.fitter.fit(pose, meter)?), meter);
        let outcome = bounds.regions(problem.best.then_some(&mut propose), meter);
        goal.prefers_bounds = matches!(outcome, Ok(Ok(_)));
        match outcome {
            Ok(Ok(boxes)) => return of_boxes(problem, boxes, meter),
            Ok(Err(finer)) => next = Some(finer),
            Err(Stop::GaveUp(GiveUp::TooMany)) => {}
            Err(Stop::Failed(error)) if error.is_over_memory() => {}
            Err(stop) => return Err(stop),
        }
    }
    let is_decided = goal.prefers_bounds || problem.switches.is_eager(Heuristic::AllowedRegions);
    if allowed.is_none() || !is_decided {
        goal.prefers_bounds = false;
        match by_anchors(problem, sites, (goal, by_limits), meter) {
            Err(Stop::GaveUp(GiveUp::Outpaced)) if allowed.is_some() => {}
            done => return done,
        }
    }
    meter.run.report("handover", || "to the regions that the limits allow".into());
    goal.prefers_bounds = true;
    BranchAndBound::of_regions(problem, allowed.map_or(Vec::new(), |allowed| allowed.0), meter.run)
}

/// The least work of the bounds by correlation and of halving the allowed regions, if either applies.
pub(super) fn work_without_anchors(problem: &Problem, run: &Context) -> Option<u64> {
    bounds(problem, run)
        .map(|bounds| bounds.work())
        .into_iter()
        .chain(allowed_regions(problem).map(|allowed| allowed.1))
        .min()
}

/// The work that [`find_regions`] is expected to take.
pub(super) fn estimate(problem: &Problem, sites: &Sites, meter: &mut Meter) -> Attempt<u64> {
    let reversed = reversed(problem, meter.run);
    let own_sites = reversed.as_ref().map(|reversed| Sites::new(reversed, meter)).transpose()?;
    let (searched, sites) = (reversed.as_ref().unwrap_or(problem), own_sites.as_ref().unwrap_or(sites));
    let by_bounds = work_without_anchors(problem, meter.run);
    let sample = |meter: &mut Meter| Plan::new(searched, sites, meter)?.estimate(searched, sites, meter);
    let by_anchors = meter.within(by_bounds.map_or(u64::MAX, |_| SAMPLE_WORK), sample)?;
    Ok(by_anchors.map(|work| work as u64).into_iter().chain(by_bounds).min().unwrap_or(u64::MAX))
}

fn of_boxes<'a, 'm: 'a>(
    problem: &'a Problem,
    boxes: Vec<Region>,
    meter: &mut Meter<'m>,
) -> Attempt<BranchAndBound<'a>> {
    if problem.best {
        return BranchAndBound::of_regions(problem, boxes, meter.run);
    }
    // Each occurrence leaves several boxes, which are joined in a ball around it.
    let _boxes = meter.run.hold(boxes.len(), size_of::<Region>())?;
    let mut balls = BoundingBalls::for_boxes_like(problem, boxes.first());
    for region in &boxes {
        balls.enclose_box(region, || approach(problem, region, meter))?;
    }
    BranchAndBound::of_regions(problem, balls.regions().collect(), meter.run)
}

/// Gives up with [`GiveUp::Outpaced`] once it seems that the rest would take more than the `rival` work.
fn by_anchors<'a, 'm: 'a>(
    problem: &'a Problem,
    sites: &'a Sites,
    (goal, rival): (&mut Goal, u64),
    meter: &mut Meter<'m>,
) -> Attempt<BranchAndBound<'a>> {
    let reversed = reversed(problem, meter.run);
    match reversed
        .map(|reversed| by_anchors_in_scene(problem, &reversed, (goal, rival), meter))
        .transpose()?
        .flatten()
    {
        Some(regions) => BranchAndBound::of_regions(problem, regions, meter.run),
        None => Seeding { problem, sites, rival, is_reversed: false }.run(goal, meter),
    }
}

/// The inverses of the `reversed` problem's regions. `None` if one of those cannot be narrowed, because the scene's
/// matched points leave the rotation open.
fn by_anchors_in_scene(
    problem: &Problem,
    reversed: &Problem,
    (goal, rival): (&mut Goal, u64),
    meter: &mut Meter,
) -> Attempt<Option<Vec<Region>>> {
    let (_table, held) = (meter.run.hold(reversed.near.bytes(), 1)?, meter.run.memory.share());
    let sites = Sites::new(reversed, meter)?;
    let solver = Seeding { problem: reversed, sites: &sites, rival, is_reversed: true }.run(goal, meter)?;
    let candidates = if goal.is_ended { &[] } else { &solver.candidates[..] };
    let regions = meter.gather(candidates, |candidate, regions, meter| {
        // The anchors do not carry over to the inverse motions, so they have to narrow the regions here.
        let mut decide = |node: &Node, _: &mut Meter| {
            let region = (node.region)();
            if candidate.has_anchors() && solver.balls.is_too_wide(&region) {
                return Ok(if node.is_within_mesh() { Decision::Abort } else { Decision::Split });
            }
            let (pivot, size) = (
                region.pose.apply(&region.pivot),
                (region.shift_radius + problem.radii.noise, region.chord()),
            );
            regions.push(Some(Region::ball(problem, region.pose.inverse(), pivot, size)));
            Ok(held.grow(size_of::<Region>()).map(|()| Decision::Prune)?)
        };
        solver
            .examine(candidate, &mut decide, meter)
            .map(|is_done| regions.extend((!is_done).then_some(None)))
    })?;
    Ok(regions.into_iter().collect())
}

/// Whether anchors are better chosen among the scene's points: far more of those must then be matched.
pub(super) fn is_better_reversed(problem: &Problem) -> bool {
    let is_larger = problem.pattern.len() as f64 >= REVERSING_RATIO * problem.scene.len() as f64;
    let pays = is_larger && problem.scene.len() >= FEWEST_REVERSED;
    problem.switches.applies(Heuristic::Reversal, pays)
        && problem.rotates()
        && problem.scales.is_none()
        && problem.limits.is_none()
        && !problem.cover
}

/// If that is better, the reversed problem in which the inverse of every placement that holds does too.
fn reversed(problem: &Problem, run: &Context) -> Option<Problem> {
    if !is_better_reversed(problem) {
        return None;
    }
    // Of the points that share a partner, all but the first have an earlier point within 2δ.
    let (pattern, points) = (&problem.pattern, Vec::from_iter(problem.pattern.indices()));
    let may_share = |&&point: &&u32| {
        let is_earlier =
            |other| if other < point { ControlFlow::Break(()) } else { ControlFlow::Continue(()) };
        !problem.one_to_one
            && pattern.ball(pattern.point(point), 2.0 * problem.radii.delta, is_earlier).is_break()
    };
    let matched = sure_matches(problem, &points, problem.mismatches);
    let partners = matched.saturating_sub(points.iter().filter(may_share).count());
    let is_better = partners as f64 / problem.scene.len() as f64
        >= REVERSING_RATIO * matched as f64 / points.len() as f64;
    (partners > 0 && problem.switches.applies(Heuristic::Reversal, is_better))
        .then(|| problem.reversed(problem.scene.len().saturating_sub(partners) as u128, run))
}
