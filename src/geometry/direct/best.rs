//! The best placement: first find a good one, then prove that none is better.
//!
//! The proof is a search that allows less missing weight than the best row so far has. Whatever it finds is a better
//! row. If it ends, no placement pairs more weight at δ than that row pairs at (1 + ε)δ.

use std::ops::ControlFlow;

use super::branch_and_bound::{BranchAndBound, Decision, Node, is_within_mesh};
use super::correspondences::Correspondences;
use super::pairings::least_missing;
use super::plan::Plan;
use super::proposals::{is_convincing, propose};
use super::seeding::{find_candidates, grain};
use super::sites::Sites;
use crate::geometry::meter::Meter;
use crate::geometry::motion::Pose;
use crate::geometry::problem::Problem;
use crate::geometry::results::{Findings, Row};
use crate::runtime::Attempt;

/// Without a convincing row, each search asks for this fraction of the weight that the one before it did. A search
/// costs far more the less it asks for, so the earlier ones add little, and they find a good row where there is one.
const STEP_DOWN: f64 = 0.6;

/// A search starts over if a new row pairs more than one part in this many beyond what it asked for.
const RESTART_DIVISOR: u128 = 8;

/// The best row so far.
struct Best<'a, 'b> {
    problem: &'a Problem,
    findings: &'a Findings<'b>,
    row: Option<Row>,
}

impl Best<'_, '_> {
    /// The most weight that a better placement can miss, unless there can be none.
    fn to_beat(&self) -> Option<u128> {
        self.row.as_ref().map_or(Some(self.problem.mismatches), |row| row.missing.checked_sub(1))
    }

    fn offer(&mut self, row: &Row) -> Attempt<()> {
        if self.row.as_ref().is_none_or(|best| row.rank(self.problem) < best.rank(self.problem)) {
            self.findings.add(row)?;
            self.row = Some(row.clone());
        }
        Ok(())
    }
}

/// The best row, or none if every placement misses more than the mismatches allowed.
pub(super) fn search(problem: &Problem, findings: &Findings, meter: &mut Meter) -> Attempt<Vec<Row>> {
    let sites = Sites::new(problem, meter)?;
    let mut best = Best { problem, findings, row: None };
    propose(problem, &sites, &mut |row| best.offer(row), meter)?;
    meter.run.report("proposals", || {
        best.row.as_ref().map_or("none is sound".into(), |row| format!("the best misses {}", row.missing))
    });
    let mut asked = problem.total_weight as f64;
    while let Some(most) = best.to_beat().filter(|&most| most >= findings.least_missing()) {
        let least = (problem.total_weight - most) as f64;
        let is_last = asked * STEP_DOWN.sqrt() < least
            || best.row.as_ref().is_some_and(|row| is_convincing(problem, row));
        let step = problem.total_weight.saturating_sub(asked.ceil() as u128).max(findings.least_missing());
        let mismatches = if is_last { most } else { step.min(most) };
        let mut stricter = problem.allowing(mismatches);
        stricter.rival = best.row.as_ref().map(|row| row.missing_weights(problem));
        if prove(&stricter, &sites, &mut best, meter)? {
            if let Some(most) = best.to_beat() {
                findings.rule_out(mismatches.min(most));
            }
            asked *= STEP_DOWN;
        }
    }
    Ok(Vec::from_iter(best.row))
}

/// Makes `best` at least as good as every placement that holds. Returns false if it stopped early instead, because
/// `best` has become so good that a new search is quicker.
fn prove(problem: &Problem, sites: &Sites, best: &mut Best, meter: &mut Meter) -> Attempt<bool> {
    let asked = problem.total_weight - problem.mismatches;
    let is_outdated = |best: &Best| {
        best.to_beat()
            .is_none_or(|most| problem.mismatches.saturating_sub(most) > (asked / RESTART_DIVISOR).max(1))
    };
    let plan = Plan::new(problem, sites, meter)?;
    let findings = best.findings;
    let mut offer = |fits: Vec<Row>| {
        fits.iter().try_for_each(|fit| best.offer(fit))?;
        Ok(if is_outdated(best) { ControlFlow::Break(()) } else { ControlFlow::Continue(()) })
    };
    let task = "proving that none is better";
    let Some(solver) = find_candidates(problem, sites, &plan, (task, findings), &mut offer, meter)? else {
        return Ok(false);
    };
    meter.run.report("best", || {
        format!("{plan}, k = {}, {} regions to examine", problem.mismatches, solver.candidates.len())
    });
    improve(&solver, best, meter)?;
    Ok(true)
}

/// Examines the candidate regions. As in a proof of completeness, a parallel pass disposes of those that hold nothing
/// better, and the others are examined one at a time.
fn improve(solver: &BranchAndBound, best: &mut Best, meter: &mut Meter) -> Attempt<()> {
    let BranchAndBound { problem, candidates, .. } = solver;
    let to_beat = best.to_beat();
    let open = meter.gather(candidates, grain(candidates), |candidate, open, meter| {
        let mut decide = |&Node { matches, centre: pose, .. }: &Node, meter: &mut Meter| {
            Ok(better_row(to_beat, matches, pose, meter)?
                .map_or_else(|decision| decision, |_| Decision::Abort))
        };
        if !solver.examine(candidate, &mut decide, meter)? {
            open.push(candidate.clone());
        }
        Ok(())
    })?;
    let mut decide = |&Node { matches, centre: pose, .. }: &Node, meter: &mut Meter| {
        loop {
            match better_row(best.to_beat(), matches, pose, meter)? {
                Ok(row) => {
                    best.offer(&Row::refine(&problem.allowing(row.missing), pose, meter)?.unwrap_or(row))?
                }
                Err(decision) => return Ok(decision),
            }
        }
    };
    open.iter().try_for_each(|candidate| solver.examine(candidate, &mut decide, meter).map(drop))
}

/// The centre of a set of placements, if it misses at most `most`, and otherwise what to do with the set. A set within
/// εδ of its centre holds nothing better than that centre, which is why the search ends.
fn better_row(
    most: Option<u128>,
    matches: &Correspondences,
    pose: &Pose,
    meter: &mut Meter,
) -> Attempt<Result<Row, Decision>> {
    let Some(most) = most else { return Ok(Err(Decision::Prune)) };
    if least_missing(matches, meter)? > most {
        return Ok(Err(Decision::Prune));
    }
    let is_small = is_within_mesh(matches.problem, matches);
    let row =
        if is_small || matches.looks_sound() { Row::measure(matches.problem, pose, meter)? } else { None };
    Ok(row.filter(|row| row.missing <= most).ok_or(if is_small { Decision::Prune } else { Decision::Split }))
}
