//! An εδ-net of placements: the limit on its size, and the rows that come of it.

use std::collections::HashSet;
use std::sync::atomic::{AtomicUsize, Ordering};

use super::occurrences::Occurrences;
use super::row::Row;
use crate::convolution::run::Run;
use crate::geometry::meter::{Meter, Metered, PROBE};
use crate::geometry::motion::pose::Pose;
use crate::geometry::problem::Problem;
use crate::{Limit, Result};

/// The most members of an εδ-net. As rows they take a few gigabytes.
const MAX_NET: usize = 1 << 23;

/// The members that one thread takes at a time.
const GRAIN: usize = 256;

/// Counts the members of a net across threads. The count only grows, so a refusal does not depend on them.
#[derive(Default)]
pub(crate) struct NetSize(AtomicUsize);

impl NetSize {
    /// Counts one more member, if the limits on the net and on memory allow it.
    pub(crate) fn grow(&self, problem: &Problem, run: &Run) -> Result<()> {
        let size = (self.0.fetch_add(1, Ordering::Relaxed) + 1).min(MAX_NET + 1);
        Limit::Cells.check(size as u128, MAX_NET as u128)?;
        run.reserve(size, if problem.cover { problem.row_bytes() } else { 2 * size_of::<Pose>() })
    }
}

/// Refuses at once a net that must be too large: one that covers a ball of shifts of this radius.
pub(crate) fn check_size(problem: &Problem, radius: f64) -> Result<()> {
    let members = (radius.max(0.0) / problem.radii.mesh).powi(problem.dimensions as i32);
    Limit::Cells.check(members as u128, MAX_NET as u128)
}

/// The sound members of a net, measured.
pub(crate) fn rows(problem: &Problem, members: &[Pose], meter: &mut Meter) -> Metered<Vec<Row>> {
    let rows = meter.gather(members, GRAIN, |pose, rows, meter| {
        Row::measure(problem, pose, meter).map(|row| rows.extend(row))
    })?;
    meter.run.report("net", || format!("{} placements", rows.len()));
    Ok(rows)
}

/// The occurrences that a complete net stands for.
pub(crate) fn occurrences(problem: &Problem, members: &[Pose], meter: &mut Meter) -> Metered<Vec<Row>> {
    // Local search starts once from each coarse cell of placements.
    let coarse = |pose: &Pose| -> Vec<i64> {
        let turned = pose.rotation.iter().map(|entry| entry * problem.pattern_radius / 2.0);
        let values = pose.shift.iter().copied().chain(turned);
        let steps = values.map(|value| (value / problem.radii.delta).floor() as i64);
        steps.chain([i64::from(pose.mirrored)]).collect()
    };
    let mut seen = HashSet::new();
    let mut starts = Vec::new();
    for pose in members {
        meter.count(PROBE)?;
        starts.extend(seen.insert(coarse(pose)).then_some(pose));
    }
    meter.run.reserve(starts.len(), problem.row_bytes())?;
    let fits = meter.gather(&starts, GRAIN, |pose, fits, meter| {
        Row::refine(problem, pose, meter).map(|fit| fits.extend(fit))
    })?;
    Occurrences::build(problem, fits, meter, |found, meter| {
        for pose in members {
            meter.count(PROBE)?;
            if !found.has_row_near(pose)
                && let Some(row) = Row::measure(problem, pose, meter)?
            {
                found.insert(row, meter)?;
            }
        }
        Ok(())
    })
}
