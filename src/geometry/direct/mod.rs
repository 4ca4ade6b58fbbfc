//! The direct engine: anchors, least-squares bounds, and then branch and bound over cells of placements.
//!
//! Every placement that holds lies in some suspect. Local search from the suspects proposes the rows, and
//! the proof then shows that the rows account for every suspect, or adds those that are lacking.

mod anchors;
mod cell;
mod groups;
mod hulls;
mod proof;
mod sites;
mod survey;
mod suspect;

use std::collections::HashSet;
use std::ops::Range;

use self::anchors::{Anchoring, Seed};
use self::groups::{Group, Groups};
use self::hulls::Hulls;
use self::proof::{Standing, Verdict, examine, is_fine, standing};
use self::sites::Sites;
use self::survey::Survey;
use self::suspect::Suspect;
use super::meter::{Meter, Metered};
use super::net::NetSize;
use super::occurrences::Occurrences;
use super::pose::Pose;
use super::problem::Problem;
use super::row::Row;

/// The sites of one task, and the most tasks of a wave. A wave sees the hulls of the waves before it, so its
/// size must not depend on the threads. Waves start small, since the first seeds raise the hulls.
const TASK_SITES: usize = 128;
const WAVE_TASKS: usize = 1024;
const FIRST_WAVE_TASKS: usize = 32;

/// A lot of suspects for one thread holds about this many pattern points.
const LOT_POINTS: usize = 512;

pub(super) fn search(problem: &Problem, meter: &mut Meter) -> Metered<Vec<Row>> {
    let groups: Groups = Groups::new(problem);
    let sites: Sites = Sites::new(problem, problem.radii.hold, meter)?;
    let suspects: Vec<Suspect> = raise(problem, &groups, &sites, meter)?;
    meter.run.report("direct", || {
        format!(
            "{} groups, {} sites, {} regions to examine",
            groups.leaves.len(),
            sites.tree().len(),
            suspects.len()
        )
    });
    let grain: usize =
        LOT_POINTS.div_ceil(problem.pattern.len()).min(suspects.len().div_ceil(WAVE_TASKS).max(1));
    if problem.cover {
        return net(problem, &groups, &suspects, grain, meter);
    }
    meter.run.progress("fitting", 0, 0)?;
    let fits: Vec<Row> =
        meter.gather(&suspects, grain, |suspect: &Suspect, fits: &mut Vec<Row>, meter: &mut Meter| {
            Row::polish(problem, &suspect.region.pose, meter).map(|fit: Option<Row>| fits.extend(fit))
        })?;
    Occurrences::settle(problem, fits, meter, |found: &mut Occurrences, meter: &mut Meter| {
        complete(problem, &groups, (&suspects, grain), found, meter)
    })
}

/// The suspects that hold every placement.
fn raise(problem: &Problem, groups: &Groups, sites: &Sites, meter: &mut Meter) -> Metered<Vec<Suspect>> {
    // A start is a group, the first point of its window to be matched, and a hand.
    let mut starts: Vec<(usize, usize, bool)> = Vec::new();
    for (index, Group { stages, window }) in groups.leaves.iter().enumerate() {
        let mut lost: u128 = 0;
        for (lead, &point) in window.iter().enumerate() {
            starts.extend(problem.hands.iter().map(|&mirrored: &bool| (index, lead, mirrored)));
            lost += problem.weight(point);
            if lost > stages[0].share {
                break;
            }
        }
    }
    let lots: usize = sites.tree().len().div_ceil(TASK_SITES);
    let tasks: usize = starts.len() * lots;
    let (mut hulls, mut suspects): (Hulls, Vec<Suspect>) = (Hulls::new(problem), Vec::new());
    let mut wave: Range<usize> = 0..tasks.min(FIRST_WAVE_TASKS);
    while !wave.is_empty() {
        meter.run.progress("direct", wave.start as u64, tasks as u64)?;
        let task = |&task: &usize, raised: &mut Vec<Suspect>, meter: &mut Meter| -> Metered<()> {
            let (group, lead, mirrored): (usize, usize, bool) = starts[task / lots];
            let Group { stages, window } = &groups.leaves[group];
            let mut grow = |seed: Seed, meter: &mut Meter| -> Metered<()> {
                raised.extend(Suspect::grow(problem, (groups, group), seed, &hulls, meter)?);
                Ok(meter.run.reserve(raised.len(), size_of::<Suspect>())?)
            };
            let mut anchoring: Anchoring =
                Anchoring::new((problem, sites), (window, lead, stages[0].share), mirrored, &mut grow);
            let first: usize = task % lots * TASK_SITES;
            (first..sites.tree().len().min(first + TASK_SITES))
                .try_for_each(|site: usize| anchoring.start(site as u32, meter))
        };
        for suspect in meter.gather(&wave.clone().collect::<Vec<usize>>(), 1, task)? {
            if problem.mismatches == 0 || !hulls.take(&suspect.region) {
                suspects.push(suspect);
            }
        }
        meter.run.reserve(suspects.len() + hulls.len(), problem.row_bytes())?;
        wave = wave.end..tasks.min(wave.end + WAVE_TASKS.min(2 * wave.len()));
    }
    suspects.extend(hulls.into_suspects());
    Ok(suspects)
}

/// Proves that the rows account for the suspects. Those that call for more rows are done one at a time.
fn complete(
    problem: &Problem,
    groups: &Groups,
    (suspects, grain): (&[Suspect], usize),
    found: &mut Occurrences,
    meter: &mut Meter,
) -> Metered<()> {
    meter.run.progress("proving", 0, 0)?;
    let lacking: Vec<Suspect> = meter.gather(
        suspects,
        grain,
        |suspect: &Suspect, lacking: &mut Vec<Suspect>, meter: &mut Meter| {
            let mut judge = |survey: &Survey, pose: &Pose, meter: &mut Meter| -> Metered<Verdict> {
                Ok(match standing(problem, found, survey, pose, meter)? {
                    Standing::Accounted => Verdict::Settled,
                    Standing::Unclear => Verdict::Split,
                    Standing::New(_) => Verdict::Abandon,
                })
            };
            if !examine(problem, groups, suspect, &mut judge, meter)? {
                lacking.push(suspect.clone());
            }
            Ok(())
        },
    )?;
    let mut judge = |survey: &Survey, pose: &Pose, meter: &mut Meter| -> Metered<Verdict> {
        loop {
            match standing(problem, found, survey, pose, meter)? {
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
        examine(problem, groups, suspect, &mut judge, meter)?;
    }
    Ok(())
}

/// The centres of all the fine cells that no bound refutes.
fn net(
    problem: &Problem,
    groups: &Groups,
    suspects: &[Suspect],
    grain: usize,
    meter: &mut Meter,
) -> Metered<Vec<Row>> {
    meter.run.progress("covering", 0, 0)?;
    let size: NetSize = NetSize::default();
    let mut members: Vec<Pose> =
        meter.gather(suspects, grain, |suspect: &Suspect, members: &mut Vec<Pose>, meter: &mut Meter| {
            let mut judge = |survey: &Survey, pose: &Pose, meter: &mut Meter| -> Metered<Verdict> {
                if !is_fine(problem, survey) {
                    return Ok(Verdict::Split);
                }
                size.grow(problem, meter.run)?;
                members.push(pose.clone());
                Ok(Verdict::Settled)
            };
            examine(problem, groups, suspect, &mut judge, meter).map(drop)
        })?;
    if !problem.turns() {
        // Suspects that overlap end in the same cubes.
        let mesh: f64 = cell::mesh(problem);
        let cube = |pose: &Pose| -> Vec<i64> {
            pose.shift.iter().map(|shift: &f64| (shift / mesh).floor() as i64).collect()
        };
        let mut seen: HashSet<(Vec<i64>, bool)> = HashSet::new();
        members.retain(|pose: &Pose| seen.insert((cube(pose), pose.mirrored)));
    }
    super::net::rows(problem, &members, meter)
}
