//! The proof that no candidate region holds a better row than the best so far, which improves that row where one does.

use super::branch_and_bound::{BranchAndBound, Decision, Node};
use super::candidate::CandidateRegion;
use crate::geometry::meter::Meter;
use crate::geometry::results::{BestRow, Row};
use crate::runtime::Attempt;

/// The regions in the first batch. Later batches double, since the first regions are the likeliest to improve the row.
/// A margin.
const FIRST_BATCH: usize = 8;

/// Examines the candidate regions. As in a proof of completeness, a parallel pass disposes of those that hold nothing
/// better, and the others are examined one at a time.
pub(crate) fn improve(mut solver: BranchAndBound, best: &mut BestRow, meter: &mut Meter) -> Attempt<()> {
    let (candidates, mut done) = (std::mem::take(&mut solver.candidates), 0);
    while let Some(most) = best.to_beat().filter(|_| done < candidates.len()) {
        meter.run.progress("examining the regions that are left", done as u64, candidates.len() as u64)?;
        solver.most_missing = solver.most_missing.min(most);
        let batch = Vec::from_iter(done..candidates.len().min(2 * done + FIRST_BATCH));
        done += batch.len();
        let mut open = meter.gather(&batch, |&index, open, meter| {
            better_row(&solver, &candidates[index], meter).map(|row| open.extend(row.map(|_| index)))
        })?;
        open.reverse();
        while let Some((&index, most)) = open.last().zip(best.to_beat()) {
            solver.most_missing = solver.most_missing.min(most);
            match better_row(&solver, &candidates[index], meter)? {
                Some(row) => best.offer(
                    &Row::refine(&solver.problem.allowing(row.missing), &row.pose, meter)?.unwrap_or(row),
                )?,
                None => drop(open.pop()),
            }
        }
    }
    Ok(())
}

/// A row that misses at most what the solver allows, or `None` if no placement of the region does. A box within εδ of its
/// centre holds nothing better than that centre, which is why the search ends.
fn better_row(
    solver: &BranchAndBound,
    candidate: &CandidateRegion,
    meter: &mut Meter,
) -> Attempt<Option<Row>> {
    let mut found = None;
    let mut decide = |node: &Node, meter: &mut Meter| {
        if node.least_missing(meter)? > solver.most_missing {
            return Ok(Decision::Prune);
        }
        found = node.row(meter)?.filter(|row| row.missing <= solver.most_missing);
        Ok(if found.is_some() {
            Decision::Abort
        } else if node.is_within_mesh() {
            Decision::Prune
        } else {
            Decision::Split
        })
    };
    solver.examine(candidate, &mut decide, meter).map(|_| found)
}
