//! An εδ-net of placements: the limit on its size, and its conversion into rows.

use std::collections::HashSet;
use std::sync::atomic::{AtomicUsize, Ordering};

use super::findings::Findings;
use super::merging::merged_and_complete;
use super::occurrences::Hint;
use super::row::Row;
use crate::context::Context;
use crate::geometry::meter::{Meter, PROBE};
use crate::geometry::motion::Pose;
use crate::geometry::problem::Problem;
use crate::runtime::Attempt;
use crate::{Limit, Result};

/// The most members of an εδ-net. As rows they take a few gigabytes.
const MAX_NET: usize = 1 << 23;

/// How many members one task handles.
const GRAIN: usize = 256;

/// Counts the members of a net across threads. The count only grows, so whether it passes the limit does not
/// depend on the order in which the threads run.
#[derive(Default)]
pub(crate) struct NetSize(AtomicUsize);

impl NetSize {
    /// Counts one more member, if the limits on the net and on memory allow it.
    pub(crate) fn grow(&self, problem: &Problem, run: &Context) -> Result<()> {
        let size = (self.0.fetch_add(1, Ordering::Relaxed) + 1).min(MAX_NET + 1);
        Limit::Cells.check(size as u128, MAX_NET as u128)?;
        run.reserve(size, if problem.cover { problem.row_bytes() } else { 2 * size_of::<Pose>() })
    }
}

/// Refuses a net before it is built, if it must cover a ball of shifts of this radius and that alone takes
/// too many members. Each member covers a ball of radius εδ, so the ratio of volumes is a lower bound.
pub(crate) fn check_size(problem: &Problem, radius: f64) -> Result<()> {
    let members = (radius.max(0.0) / problem.radii.mesh).powi(problem.dimensions as i32);
    Limit::Cells.check(members as u128, MAX_NET as u128)
}

/// Measures the members of a net, and returns the sound ones as rows.
pub(crate) fn rows(
    problem: &Problem,
    members: &[Pose],
    findings: &Findings,
    meter: &mut Meter,
) -> Attempt<Vec<Row>> {
    let rows = meter.gather_chunks(members, GRAIN, |pose, rows, meter| {
        Row::measure(problem, pose, meter)?.map_or(Ok(()), |row| findings.add(&row).map(|()| rows.push(row)))
    })?;
    meter.run.report("net", || format!("{} placements", rows.len()));
    Ok(rows)
}

/// The best member of a net, refined. Each placement that holds has a member that pairs all its points.
pub(crate) fn best(
    problem: &Problem,
    members: &[Pose],
    findings: &Findings,
    meter: &mut Meter,
) -> Attempt<Vec<Row>> {
    let best = rows(problem, members, findings, meter)?.into_iter().min_by(|a, b| a.order(b, problem));
    if let Some(most) = best.as_ref().map_or(Some(problem.mismatches), |row| row.missing.checked_sub(1)) {
        findings.rule_out(most);
    }
    let Some(row) = best else { return Ok(Vec::new()) };
    Ok(vec![Row::refine(&problem.allowing(row.missing), &row.pose, meter)?.unwrap_or(row)])
}

/// Merges a complete net into one row for each occurrence. Every sound member ends up within the merging
/// distance of a row, so the rows are complete too.
pub(crate) fn occurrences(
    problem: &Problem,
    members: &[Pose],
    findings: &Findings,
    meter: &mut Meter,
) -> Attempt<Vec<Row>> {
    // Nearby members would refine to the same fit, so ICP starts from only one in each cell of a coarse grid
    // over the placements.
    let coarse = |pose: &Pose| -> Vec<i64> {
        let rotated = pose.rotation.iter().map(|entry| entry * problem.pattern_radius / 2.0);
        let values = pose.shift.iter().copied().chain(rotated);
        let steps = values.map(|value| (value / problem.radii.delta).floor() as i64);
        steps.chain([i64::from(pose.mirrored)]).collect()
    };
    let mut seen = HashSet::new();
    let mut starts = Vec::new();
    for pose in members {
        meter.count(PROBE)?;
        starts.extend(seen.insert(coarse(pose)).then_some(pose));
    }
    let _fits = meter.run.hold(starts.len(), problem.row_bytes())?;
    let fits = meter.gather_chunks(&starts, GRAIN, |pose, fits, meter| {
        Row::refine(problem, pose, meter)?.map_or(Ok(()), |fit| findings.add(&fit).map(|()| fits.push(fit)))
    })?;
    merged_and_complete(problem, fits, findings, meter, |found, meter| {
        for pose in members {
            meter.count(PROBE)?;
            if !found.has_row_near(pose, &mut Hint::default())
                && let Some(row) = Row::measure(problem, pose, meter)?
            {
                found.insert(row, meter)?;
            }
        }
        Ok(())
    })
}
