//! The paper's own answer under translation: the shifts alone, without their pairs.
//!
//! No step visits every pair of a row and a pattern point, so the time is near-linear however many rows there are.
//!
//! 1. The direct engine's candidate regions contain every shift that holds. On repetitive input they come from the
//!    bounds by correlation, each with a proposed shift at its centre.
//! 2. [`soundness`] proves most of the proposed shifts sound, all at once. The others are probed.
//! 3. A region that lies in the [`Zone`](super::results::Zone) of a shift needs nothing more. Branch and bound settles
//!    the rest.

mod lattice;
mod list;
mod soundness;

pub(super) use self::list::ShiftList;
use self::list::pose_of;
use super::direct::{BranchAndBound, CandidateRegion, Decision, Goal, Node, Sites};
use super::meter::{Meter, PROBE};
use super::motion::{Pose, Region};
use super::problem::Problem;
use super::results::{Row, approach};
use super::schedule::find_regions;
use super::spatial::{KdTree, Vector, largest, length, zeros};
use crate::runtime::Attempt;

/// A box of shifts that comes within this many tolerances of a listed shift is halved before any point is probed, since
/// probes would hardly refute it. A margin: residuals are seldom above a third of the tolerance.
const UNPROBED_DISTANCE: f64 = 1.35;
/// Beyond these dimensions so many boxes surround a shift that probing the whole pattern is quicker. A margin.
const MOST_HALVED_DIMENSIONS: usize = 3;

/// Completes the list by the direct engine and the bounds by correlation.
pub(super) fn search(problem: &Problem, list: &mut ShiftList, meter: &mut Meter) -> Attempt<()> {
    let sites = Sites::new(problem, meter)?;
    let mut collect = |fits: Vec<Row>, _: &mut Meter| {
        fits.iter().try_for_each(|fit| list.admit(&fit.pose.shift))?;
        Ok(Some(problem.mismatches))
    };
    let mut goal = Goal::new("direct", problem, None, &mut collect);
    let solver = find_regions(problem, &sites, &mut goal, meter)?;
    if goal.prefers_bounds {
        let centres = solver.candidates.iter().map(|candidate| candidate.region.pose.shift.clone());
        admit_sound(problem, centres.filter(|centre| !list.has_near(centre)).collect(), list, meter)?;
    }
    for (done, candidate) in solver.candidates.iter().enumerate() {
        meter.run.progress(
            "proving that no shift is lacking",
            done as u64,
            solver.candidates.len() as u64,
        )?;
        settle(problem, (&solver, &candidate.region), list, meter)?;
    }
    meter.flush()?;
    meter.run.report("shifts", || {
        format!("{} account for {} regions", list.shifts().len(), solver.candidates.len())
    });
    Ok(())
}

/// Adds those of the `proposed` shifts that are sound, or shifts close to them.
fn admit_sound(
    problem: &Problem,
    proposed: Vec<Vector>,
    list: &mut ShiftList,
    meter: &mut Meter,
) -> Attempt<()> {
    let (sound, open) = soundness::prove(problem, proposed, meter)?;
    sound.iter().try_for_each(|shift| list.admit(shift))?;
    let probed = meter.gather(&open, |shift, sound, meter| {
        Row::measure(problem, &pose_of(shift), meter).map(|row| sound.extend(row.map(|row| row.pose.shift)))
    })?;
    meter.run.report("probes", || format!("{} of {} shifts are sound", probed.len(), open.len()));
    Ok(probed.iter().try_for_each(|shift| list.admit(shift))?)
}

fn ball(problem: &Problem, centre: &[f64], radius: f64) -> Region {
    Region::ball(problem, pose_of(centre), zeros(problem.dimensions), (radius, 0.0))
}

/// Adds shifts until the list accounts for every one in the region that holds.
fn settle(
    problem: &Problem,
    (solver, region): (&BranchAndBound, &Region),
    list: &mut ShiftList,
    meter: &mut Meter,
) -> Attempt<()> {
    let mut half = zeros(problem.dimensions);
    half.fill(region.shift_radius);
    let mut boxes = vec![(region.pose.shift.clone(), half, region.shift_radius)];
    while let Some((centre, mut half, radius)) = boxes.pop() {
        meter.count(2 * PROBE)?;
        if list.accounts_for(&centre, radius) {
            continue;
        }
        let can_halve = problem.dimensions <= MOST_HALVED_DIMENSIONS && radius > problem.radii.mesh;
        if can_halve && list.has_within(&centre, radius + UNPROBED_DISTANCE * problem.radii.delta) {
            let axis = largest(half.iter().copied());
            half[axis] /= 2.0;
            boxes.extend([-1.0, 1.0].map(|sign| {
                let mut centre = centre.clone();
                centre[axis] += sign * half[axis];
                (centre, half.clone(), length(&half) + problem.radii.noise)
            }));
            continue;
        }
        let mut decide = |node: &Node, meter: &mut Meter| decide(problem, node, list, meter);
        solver.examine(&CandidateRegion::whole(ball(problem, &centre, radius)), &mut decide, meter)?;
    }
    Ok(())
}

/// A set within εδ of its centre is never split. If its centre is not sound, none of its shifts holds. Otherwise they
/// are all within εδ + 2(1 + ε)δ of a listed shift, once the centre has been admitted.
fn decide(problem: &Problem, node: &Node, list: &mut ShiftList, meter: &mut Meter) -> Attempt<Decision> {
    let (centre, radius) = (&node.centre.shift, (node.region)().shift_radius);
    if list.accounts_for(centre, radius) || node.least_missing(meter)? > problem.mismatches {
        return Ok(Decision::Prune);
    }
    if !list.has_near(centre) && node.row(meter)?.is_some() {
        Row::refine(problem, node.centre, meter)?.map_or(Ok(()), |fit| list.admit(&fit.pose.shift))?;
        list.admit(centre)?;
    }
    Ok(if node.is_within_mesh() || list.accounts_for(centre, radius) {
        Decision::Prune
    } else {
        Decision::Split
    })
}

/// Completes the list from an εδ-net, whose members are sound unless labels or distinct partners rule them out.
pub(super) fn thin(
    problem: &Problem,
    members: &[Pose],
    list: &mut ShiftList,
    meter: &mut Meter,
) -> Attempt<()> {
    let needs_probes = problem.has_labels() || problem.one_to_one;
    let admit = |shift: &[f64], list: &mut ShiftList, meter: &mut Meter| -> Attempt<()> {
        if !list.has_near(shift)
            && (!needs_probes || Row::measure(problem, &pose_of(shift), meter)?.is_some())
        {
            list.admit(shift)?;
        }
        Ok(())
    };
    if members.is_empty() {
        return Ok(());
    }
    let _tree = meter.run.hold(members.len(), Problem::point_bytes(problem.dimensions))?;
    let tree =
        KdTree::new(members.iter().flat_map(|pose| &pose.shift).copied().collect(), problem.dimensions).0;
    for shift in tree.points() {
        meter.count(2 * PROBE)?;
        if list.has_near(shift) {
            continue;
        }
        // The member that is nearest to a fit stands for the occurrence better than one at its rim does.
        let fit = approach(problem, &ball(problem, shift, problem.radii.delta), meter)?;
        if let Some((nearest, _)) = tree.nearest(&fit.shift, problem.radii.merge, |_| true) {
            admit(tree.point(nearest), list, meter)?;
        }
        admit(shift, list, meter)?;
    }
    Ok(())
}
