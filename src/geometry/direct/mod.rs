//! The direct engine: anchors, least-squares bounds, and then branch and bound over cells of placements.
//!
//! Every placement that holds lies in some suspect. Local search from the suspects proposes the rows, and
//! the proof then shows that the rows account for every suspect, or adds those that are lacking.

mod anchors;
mod cell;
mod groups;
mod hulls;
mod proof;
mod shells;
mod sites;
mod start;
mod survey;
mod suspect;
mod targets;
mod window;

use std::collections::HashSet;

use self::anchors::{Anchoring, Seed};
use self::groups::{Group, Groups};
use self::hulls::Hulls;
use self::proof::{Inquiry, Standing, Verdict, is_fine, standing};
use self::shells::Shells;
use self::sites::Sites;
use self::start::Start;
use self::survey::Survey;
use self::suspect::Suspect;
use crate::geometry::meter::{Meter, Metered};
use crate::geometry::motion::pose::Pose;
use crate::geometry::problem::Problem;
use crate::geometry::results::net::{self, NetSize};
use crate::geometry::results::occurrences::{Hint, Occurrences};
use crate::geometry::results::row::Row;

/// The sites of one task, and the most tasks of a wave. A wave sees the hulls of the waves before it, so its
/// size must not depend on the threads. Waves start small, since the first seeds raise the hulls.
const TASK_SITES: usize = 128;
const WAVE_TASKS: usize = 1024;
const FIRST_WAVE_TASKS: usize = 32;

/// How many starts the size of the table of shells is chosen from.
const SAMPLED_STARTS: usize = 1024;

/// How many fits, and how many points of each, are checked for rival partners.
const SAMPLED_FITS: usize = 32;

/// The stricter tolerance is the gap between close rivals divided by this.
const STRICTNESS: f64 = 6.0;

pub(super) fn search(problem: &Problem, meter: &mut Meter) -> Metered<Vec<Row>> {
    let groups = Groups::new(problem);
    let sites = Sites::new(problem, meter)?;
    let inquiry = raise(problem, &groups, &sites, meter)?;
    meter.run.report("direct", || {
        format!(
            "{} groups, {} sites, {} regions to examine",
            groups.leaves.len(),
            sites.tree().len(),
            inquiry.suspects.len()
        )
    });
    if problem.cover {
        return net(&inquiry, meter);
    }
    let mut fits = propose(problem, &inquiry.suspects, meter)?;
    if let Some(strict) = stricter(problem, &fits) {
        let sites = Sites::new(&strict, meter)?;
        fits.extend(propose(problem, &raise(&strict, &groups, &sites, meter)?.suspects, meter)?);
    }
    Occurrences::settle(problem, fits, meter, |found, meter| complete(&inquiry, found, meter))
}

/// How many suspects one thread takes at a time.
fn grain(suspects: &[Suspect]) -> usize {
    suspects.len().div_ceil(WAVE_TASKS).max(1)
}

/// The best fits near the suspects. A basin stands in for the suspects around it.
fn propose(problem: &Problem, suspects: &[Suspect], meter: &mut Meter) -> Metered<Vec<Row>> {
    meter.run.progress("fitting", 0, 0)?;
    meter.gather(suspects, grain(suspects), |suspect, fits, meter| {
        if suspect.basin.is_none() {
            fits.extend(Row::polish(problem, &suspect.region.pose, meter)?);
        }
        Ok(())
    })
}

/// Where partners have rivals within two tolerances, local search may settle on a mixture of them. The same
/// problem at a tolerance that tells the rivals apart then finds any copy that is nearly exact.
fn stricter(problem: &Problem, fits: &[Row]) -> Option<Problem> {
    let sample = fits.iter().step_by(fits.len().div_ceil(SAMPLED_FITS).max(1));
    let partners =
        sample.flat_map(|fit| fit.paired().take(SAMPLED_FITS).map(|point| fit.partners[point as usize]));
    let mut gaps: Vec<_> =
        partners.map(|partner| problem.scene.gap(partner, 2.0 * problem.radii.hold)).collect();
    gaps.sort_unstable_by(f64::total_cmp);
    let gap = gaps.get(gaps.len() / 8).copied().filter(|gap| gap.is_finite())?;
    let mut strict = problem.clone();
    strict.radii.hold = gap / STRICTNESS + problem.radii.noise;
    Some(strict)
}

/// The suspects that hold every placement.
fn raise<'a>(
    problem: &'a Problem,
    groups: &'a Groups,
    sites: &'a Sites,
    meter: &mut Meter,
) -> Metered<Inquiry<'a>> {
    let mut starts: Vec<_> = Vec::new();
    for (group, Group { stages, window }) in groups.leaves.iter().enumerate() {
        for (first, after, spare) in problem.in_turn(window, stages[0].share) {
            let before = &window[..window.len() - after.len() - 1];
            starts.extend(problem.hands.iter().map(|&mirrored| Start {
                group,
                mirrored,
                first,
                before,
                after,
                spare,
            }));
        }
    }
    let radii = starts
        .iter()
        .step_by(starts.len().div_ceil(SAMPLED_STARTS))
        .flat_map(|start| start.shell_radii(problem, sites));
    let shells = Shells::new(sites, radii.collect(), meter)?;
    let lots = sites.tree().len().div_ceil(TASK_SITES);
    let tasks = starts.len() * lots;
    let (mut hulls, mut suspects) = (Hulls::new(problem), Vec::new());
    let mut wave = 0..tasks.min(FIRST_WAVE_TASKS);
    while !wave.is_empty() {
        meter.run.progress("direct", wave.start as u64, tasks as u64)?;
        let task = |&task: &usize, raised: &mut Vec<Suspect<'a>>, meter: &mut Meter| {
            let start = &starts[task / lots];
            let mut grow = |seed: Seed<'a, '_>, meter: &mut Meter| -> Metered<()> {
                raised.extend(Suspect::grow(problem, (groups, start), seed, &hulls, meter)?);
                Ok(meter.run.reserve(raised.len(), size_of::<Suspect>())?)
            };
            let mut anchoring: Anchoring = Anchoring::new(problem, sites, start, &mut grow);
            let first = task % lots * TASK_SITES;
            (first..sites.tree().len().min(first + TASK_SITES))
                .try_for_each(|site| anchoring.try_site(site as u32, &shells, meter))
        };
        for suspect in meter.gather(&wave.clone().collect::<Vec<usize>>(), 1, task)? {
            if let Some(pose) = &suspect.basin {
                hulls.add_basin(pose);
            }
            if problem.mismatches == 0 || hulls.is_too_wide(&suspect.region) {
                suspects.push(suspect);
            } else {
                hulls.take(&suspect.region);
            }
        }
        meter.run.reserve(suspects.len() + hulls.len(), problem.row_bytes())?;
        wave = wave.end..tasks.min(wave.end + WAVE_TASKS.min(2 * wave.len()));
    }
    suspects.extend(hulls.regions().map(|region| Suspect::whole(region, groups)));
    Ok(Inquiry { problem, groups, hulls, suspects })
}

/// Proves that the rows account for the suspects. Those that call for more rows are done one at a time.
fn complete<'a>(inquiry: &Inquiry<'a>, found: &mut Occurrences, meter: &mut Meter) -> Metered<()> {
    let Inquiry { problem, suspects, .. } = inquiry;
    meter.run.progress("proving", 0, 0)?;
    let lacking: Vec<_> = meter.gather(suspects, grain(suspects), |suspect, lacking, meter| {
        let mut hint = Hint::default();
        let mut judge = |survey: &Survey, pose: &Pose, meter: &mut Meter| {
            Ok(match standing(problem, found, survey, pose, &mut hint, meter)? {
                Standing::Accounted => Verdict::Settled,
                Standing::Unclear => Verdict::Split,
                Standing::New(_) => Verdict::Abandon,
            })
        };
        if !inquiry.examine(suspect, &mut judge, meter)? {
            lacking.push(suspect.clone());
        }
        Ok(())
    })?;
    let mut hint = Hint::default();
    let mut judge = |survey: &Survey, pose: &Pose, meter: &mut Meter| -> Metered<Verdict> {
        loop {
            match standing(problem, found, survey, pose, &mut hint, meter)? {
                Standing::Accounted => return Ok(Verdict::Settled),
                Standing::Unclear => return Ok(Verdict::Split),
                // A centre that is no best fit becomes a row only if it holds, or if the cell is too fine to split.
                Standing::New(row) if row.max_residual <= problem.radii.hold || is_fine(problem, survey) => {
                    found.absorb(row, meter)?
                }
                Standing::New(row) if found.add_fit(&row, meter)? => {}
                Standing::New(_) => return Ok(Verdict::Split),
            }
        }
    };
    for (done, suspect) in lacking.iter().enumerate() {
        meter.run.progress("proving", done as u64, lacking.len() as u64)?;
        inquiry.examine(suspect, &mut judge, meter)?;
    }
    Ok(())
}

/// The centres of all the fine cells that no bound refutes.
fn net(inquiry: &Inquiry, meter: &mut Meter) -> Metered<Vec<Row>> {
    let Inquiry { problem, suspects, .. } = inquiry;
    for fit in propose(problem, suspects, meter)? {
        net::check_room(problem, problem.radii.hold - fit.max_residual)?;
    }
    meter.run.progress("covering", 0, 0)?;
    let size = NetSize::default();
    let mut members: Vec<_> = meter.gather(suspects, grain(suspects), |suspect, members, meter| {
        let mut judge = |survey: &Survey, pose: &Pose, meter: &mut Meter| {
            if !is_fine(problem, survey) {
                return Ok(Verdict::Split);
            }
            size.grow(problem, meter.run)?;
            members.push(pose.clone());
            Ok(Verdict::Settled)
        };
        inquiry.examine(suspect, &mut judge, meter).map(drop)
    })?;
    if !problem.turns() {
        // Suspects that overlap end in the same cubes.
        let mesh = cell::mesh(problem);
        let cube = |pose: &Pose| -> Vec<i64> {
            pose.shift.iter().map(|shift| (2.0 * shift / mesh).round() as i64).collect()
        };
        let mut seen = HashSet::new();
        members.retain(|pose| seen.insert((cube(pose), pose.mirrored)));
    }
    net::rows(problem, &members, meter)
}
