//! The proof that the rows account for every candidate region, which adds rows where they do not.

use super::branch_and_bound::{BranchAndBound, Decision, Node};
use super::pairings::lacking_rows;
use crate::geometry::meter::{Meter, PROBE};
use crate::geometry::results::{Hint, Occurrences, Row, RowId, Zone};
use crate::runtime::Attempt;

const TASK: &str = "proving that no row is lacking";

pub(crate) struct Proof<'a> {
    solver: &'a BranchAndBound<'a>,
    /// For each candidate region that is proved, the rows that account for it.
    relied_on: Vec<Option<Vec<RowId>>>,
    zone: Zone<'a>,
}

impl<'a> Proof<'a> {
    pub(crate) fn new(solver: &'a BranchAndBound<'a>) -> Self {
        Self { solver, relied_on: vec![None; solver.candidates.len()], zone: Zone::new(solver.problem) }
    }

    /// Examines the regions that are new, or that relied on a row which is gone.
    ///
    /// A parallel pass, which cannot change the rows, disposes of the regions that need no new row. The others
    /// are then examined one at a time, so that the rows added do not depend on the threads.
    pub(crate) fn complete(&mut self, found: &mut Occurrences, meter: &mut Meter) -> Attempt<()> {
        let solver = self.solver;
        let stands = |at: usize| self.relied_on[at].as_ref().is_some_and(|rows| found.has_all(rows));
        let mut open: Vec<_> = (0..self.relied_on.len()).filter(|&at| !stands(at)).collect();
        meter.run.progress(TASK, 0, 0)?;
        let outcomes = meter.gather(&open, |&index, outcomes, meter| {
            let (candidate, mut hint) = (&solver.candidates[index], Hint::default());
            let in_zone = solver.problem.is_translation()
                && found.rely_on_zone(&candidate.region, &self.zone, &mut hint);
            let mut decide = |node: &Node, meter: &mut Meter| {
                Ok(match status(found, node, &mut hint, meter)? {
                    Status::Accounted => Decision::Prune,
                    Status::Undecided => Decision::Split,
                    Status::New(_) | Status::Lacking(_) => Decision::Abort,
                })
            };
            let is_done = in_zone || solver.examine(candidate, &mut decide, meter)?;
            outcomes.push(is_done.then(|| hint.into_relied_on()));
            meter.count(PROBE)
        })?;
        open.iter().zip(outcomes).for_each(|(&index, outcome)| self.relied_on[index] = outcome);
        open.retain(|&index| self.relied_on[index].is_none());
        for (done, &index) in open.iter().enumerate() {
            meter.run.progress(TASK, done as u64, open.len() as u64)?;
            let mut hint = Hint::default();
            solver.examine(
                &solver.candidates[index],
                &mut |node, meter| settle(found, node, &mut hint, meter),
                meter,
            )?;
            self.relied_on[index] = Some(hint.into_relied_on());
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
