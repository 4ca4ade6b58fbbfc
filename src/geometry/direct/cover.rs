//! The εδ-net for `cover`.

use std::collections::HashSet;

use super::branch_and_bound::{BranchAndBound, Decision, Node};
use super::motion_box::cube_side;
use crate::geometry::meter::Meter;
use crate::geometry::motion::Pose;
use crate::geometry::results::net::{self, NetSize};
use crate::geometry::results::{Findings, Row};
use crate::runtime::Attempt;

/// The centres of all the boxes of size εδ that no bound refutes.
pub(crate) fn cover(
    solver: &BranchAndBound,
    fits: &[Row],
    findings: &Findings,
    meter: &mut Meter,
) -> Attempt<Vec<Row>> {
    let BranchAndBound { problem, candidates, .. } = solver;
    for fit in fits {
        net::check_size(problem, problem.radii.delta - fit.max_residual)?;
    }
    meter.run.progress("covering", 0, 0)?;
    let size = NetSize::default();
    let mut members = meter.gather(candidates, |candidate, members, meter| {
        let mut decide = |node: &Node, meter: &mut Meter| {
            if !node.is_within_mesh() {
                return Ok(Decision::Split);
            }
            size.grow(problem, meter.run)?;
            members.push(node.centre.clone());
            Ok(Decision::Prune)
        };
        solver.examine(candidate, &mut decide, meter).map(drop)
    })?;
    if problem.is_translation() {
        // Under translation the boxes are cubes of one grid, so overlapping regions yield the same centres.
        let side = cube_side(problem);
        let cube = |pose: &Pose| Vec::from_iter(pose.shift.iter().map(|x| (2.0 * x / side).round() as i64));
        let mut seen = HashSet::new();
        members.retain(|pose| seen.insert((cube(pose), pose.mirrored)));
    }
    net::rows(problem, &members, findings, meter)
}
