//! The proof that the rows account for every candidate region, which adds rows where they do not.

use super::branch_and_bound::{BranchAndBound, Decision, Node};
use super::pairings::lacking_rows;
use super::reliance::{Pass, Reliance};
use super::seeding::grain;
use crate::geometry::meter::{Meter, PROBE};
use crate::geometry::results::{Hint, Occurrences, Row, Zone};
use crate::runtime::Attempt;

const TASK: &str = "proving that no row is lacking";

pub(super) struct Proof<'a> {
    solver: &'a BranchAndBound<'a>,
    /// One for each candidate region.
    reliances: Vec<Reliance>,
    zone: Zone<'a>,
}

impl<'a> Proof<'a> {
    pub(super) fn new(solver: &'a BranchAndBound<'a>) -> Self {
        Self {
            solver,
            reliances: solver.candidates.iter().map(|_| Reliance::default()).collect(),
            zone: Zone::new(solver.problem),
        }
    }

    /// Examines the regions that are new, or that relied on a row which is gone.
    ///
    /// A parallel pass, which cannot change the rows, disposes of the regions that need no new row. The others
    /// are then examined one at a time, so that the rows added do not depend on the threads.
    pub(super) fn complete(&mut self, found: &mut Occurrences, meter: &mut Meter) -> Attempt<()> {
        let solver = self.solver;
        let mut open: Vec<_> =
            (0..self.reliances.len()).filter(|&at| !self.reliances[at].stands(found)).collect();
        meter.run.progress(TASK, 0, 0)?;
        let outcomes = meter.gather(&open, grain(&open), |&index, outcomes, meter| {
            let mut pass = Pass::new(&self.reliances[index]);
            if solver.problem.is_translation()
                && found.has_row_around(&solver.candidates[index].region, &self.zone, &mut pass.hint)
            {
                found.rely_on_last(&mut pass.hint);
                outcomes.push(pass.finish(true));
                return meter.count(PROBE);
            }
            let mut decide = |node: &Node, meter: &mut Meter| {
                if pass.skips(node, found) {
                    return Ok(Decision::Prune);
                }
                Ok(match status(found, node, &mut pass.hint, meter)? {
                    Status::Accounted => Decision::Prune,
                    Status::Undecided => Decision::Split,
                    Status::New(_) | Status::Lacking(_) => Decision::Abort,
                })
            };
            let is_done = solver.examine(&solver.candidates[index], &mut decide, meter)?;
            outcomes.push(pass.finish(is_done));
            Ok(())
        })?;
        open.iter().zip(outcomes).for_each(|(&index, outcome)| self.reliances[index].update(outcome));
        open.retain(|&index| !self.reliances[index].stands(found));
        for (done, &index) in open.iter().enumerate() {
            meter.run.progress(TASK, done as u64, open.len() as u64)?;
            let mut pass = Pass::new(&self.reliances[index]);
            let mut decide = |node: &Node, meter: &mut Meter| {
                if pass.skips(node, found) {
                    return Ok(Decision::Prune);
                }
                settle(found, node, &mut pass.hint, meter)
            };
            solver.examine(&solver.candidates[index], &mut decide, meter)?;
            let learnt = pass.finish(true);
            self.reliances[index].update(learnt);
        }
        Ok(())
    }
}

/// Adds rows until the set is accounted for, or has to be split.
fn settle(found: &mut Occurrences, node: &Node, hint: &mut Hint, meter: &mut Meter) -> Attempt<Decision> {
    let problem = node.matches.problem;
    loop {
        match status(found, node, hint, meter)? {
            Status::Accounted => return Ok(Decision::Prune),
            Status::Undecided => return Ok(Decision::Split),
            // An unrefined centre is a poor row, so it may become one only if it pairs its points within δ, or if the
            // box is too small to split. Otherwise only its refined fit may.
            Status::New(row) if row.max_residual <= problem.radii.delta || node.is_within_mesh() => {
                found.insert(row, meter)?
            }
            Status::New(row) if found.add_fit(&row, meter)? => {}
            Status::New(_) => return Ok(Decision::Split),
            Status::Lacking(mut rows) if !problem.one_to_one => found.insert(rows.swap_remove(0), meter)?,
            Status::Lacking(rows) => {
                for row in rows {
                    found.add(row, meter)?;
                    found.rely_on_newest(hint);
                }
                return Ok(Decision::Prune);
            }
        }
    }
}

/// How a set of placements relates to the rows found so far.
enum Status {
    /// Every placement of the set that holds has a row within (2 + 3ε)δ.
    Accounted,
    /// The set is too large to tell.
    Undecided,
    /// The centre of the set is sound, and merges into no row.
    New(Row),
    /// With these rows, the set would be accounted for.
    Lacking(Vec<Row>),
}

/// Compares a set of placements with the rows found so far.
///
/// A set within εδ of its centre is never undecided, which is why the search ends. If its centre is not
/// sound, none of its placements holds. If the centre merges into a row, they are all within εδ + 2(1 + ε)δ
/// of that row. Otherwise the centre is new.
fn status(found: &Occurrences, node: &Node, hint: &mut Hint, meter: &mut Meter) -> Attempt<Status> {
    let (matches, pose, problem) = (node.matches, node.centre, node.matches.problem);
    if problem.one_to_one && node.least_missing(meter)? > problem.mismatches {
        return Ok(Status::Accounted);
    }
    if matches.can_be_accounted_for() && found.find_accounting(matches, hint, meter)?.is_some() {
        found.rely_on_last(hint);
        return Ok(Status::Accounted);
    }
    if let Some(rows) = lacking_rows(node, (found, hint), meter)? {
        return Ok(if rows.is_empty() { Status::Accounted } else { Status::Lacking(rows) });
    }
    let is_small = node.is_within_mesh();
    if !found.has_row_near(pose, hint) {
        let Some(row) = node.row(meter)? else {
            return Ok(if is_small { Status::Accounted } else { Status::Undecided });
        };
        if found.merge_target(&row, hint, meter)?.is_none() {
            return Ok(Status::New(row));
        }
    }
    if !is_small {
        return Ok(Status::Undecided);
    }
    found.rely_on_last(hint);
    Ok(Status::Accounted)
}
