//! Every occurrence: the candidate regions, their fits, and the proof that those are complete.

use super::regions::find_regions;
use crate::geometry::direct::{BranchAndBound, Goal, Proof, Sites, cover};
use crate::geometry::meter::Meter;
use crate::geometry::problem::Problem;
use crate::geometry::results::{Findings, Row, merged_and_complete};
use crate::runtime::{Attempt, Held, Heuristic};

/// How many fits, and how many partners of each, are checked for another scene point close by. A margin.
const SAMPLED_FITS: usize = 32;

/// The stricter tolerance is the distance between such close scene points divided by this. A margin: `twins`.
const STRICTNESS: f64 = 6.0;

/// A stricter search runs if more than one sampled partner in this many has a neighbour within 2δ. A margin.
const AMBIGUOUS_DIVISOR: usize = 8;

/// Finds the rows of the answer: one for each occurrence, or a whole net with `cover`.
pub(crate) fn search(problem: &Problem, findings: &Findings, meter: &mut Meter) -> Attempt<Vec<Row>> {
    let (sites, mut fits, mut held) = (Sites::new(problem, meter)?, Vec::new(), meter.run.memory.share());
    let solver = regions_and_fits(problem, &sites, (&mut fits, &held), findings, meter)?;
    if problem.cover {
        return cover(&solver, &fits, findings, meter);
    }
    if let Some(strict) = stricter(problem, &fits) {
        regions_and_fits(&strict, &Sites::new(&strict, meter)?, (&mut fits, &held), findings, meter)?;
    }
    // From here on the rows that are kept count instead, though the findings still have the fits.
    held.resize(fits.len(), size_of::<Row>())?;
    let mut proof = Proof::new(&solver);
    merged_and_complete(problem, fits, findings, meter, |found, meter| proof.complete(found, meter))
}

/// All the candidate regions. What ICP finds in them is added to `fits`, whose memory is `held`.
fn regions_and_fits<'a, 'm: 'a>(
    problem: &'a Problem,
    sites: &'a Sites,
    (fits, held): (&mut Vec<Row>, &Held),
    findings: &Findings,
    meter: &mut Meter<'m>,
) -> Attempt<BranchAndBound<'a>> {
    let mut keep = |more: Vec<Row>, _: &mut Meter| {
        held.grow(more.len() * problem.fit_bytes())?;
        fits.extend(more);
        Ok(Some(problem.mismatches))
    };
    let mut goal = Goal::new("direct", problem, Some(findings), &mut keep);
    let solver = find_regions(problem, sites, &mut goal, meter)?;
    if goal.prefers_bounds {
        let (fitter, pending) = (&goal.fitter, meter.run.memory.share());
        let more = meter.gather(&solver.candidates, |candidate, fits, meter| {
            fits.extend(fitter.fit(&candidate.region.pose, meter)?);
            Ok(pending.grow(problem.fit_bytes())?)
        })?;
        drop(pending);
        goal.offer(more, meter)?;
    }
    Ok(solver)
}

/// The same problem at a smaller tolerance, if the partners of the fits are often ambiguous.
///
/// Where scene points lie within 2δ of each other, ICP may converge on a mixture of right and wrong partners.
/// A search at a tolerance that tells them apart finds any copy that is nearly exact, and so proposes better
/// fits.
fn stricter(problem: &Problem, fits: &[Row]) -> Option<Problem> {
    let sample = fits.iter().step_by(fits.len().div_ceil(SAMPLED_FITS).max(1));
    let partners =
        sample.flat_map(|fit| fit.paired().take(SAMPLED_FITS).map(|point| fit.partners[point as usize]));
    let gap_at = |partner| problem.scene.distance_to_neighbour(partner, 2.0 * problem.radii.delta);
    let mut gaps: Vec<_> = partners.map(gap_at).collect();
    gaps.sort_unstable_by(f64::total_cmp);
    let gap = gaps.get(gaps.len() / AMBIGUOUS_DIVISOR)?;
    problem.switches.applies(Heuristic::StricterSearch, gap.is_finite()).then_some(())?;
    let mut strict = problem.clone();
    strict.radii.delta = gap.min(2.0 * problem.radii.delta) / STRICTNESS + problem.radii.noise;
    Some(strict)
}
