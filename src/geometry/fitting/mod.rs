//! The transform that explains the true pairs of a row, also through a distortion.
//!
//! A row has the most pairs, and may drift by up to δ to gain some by chance. Here [`robust`] fits the true ones by
//! [`least_squares`]. Under a model that is richer than a similarity, [`growth`] extends a fit from a few pairs to all, and
//! [`patches`] finds those first pairs.

mod growth;
mod least_squares;
mod patches;
mod robust;

use std::ops::ControlFlow;

use self::least_squares::{Fitted, Weighted};
use self::patches::Patch;
use self::robust::{Estimate, Fitter};
use super::answer::Warning;
use super::map::{Map, Model};
use super::meter::Meter;
use super::motion::{Pose, Region};
use super::problem::Problem;
use super::results::{Mapping, Neighbour, Row};
use super::spatial::{distance, squared_distance, zeros};
use crate::index::spread;
use crate::runtime::{Attempt, Result, ensure};

/// A row has drifted if its fit moves a paired point by more than this share of the tolerance, and by more than the rms of
/// the true pairs. A margin.
const DRIFT: f64 = 0.1;
/// The most patches that are tried. A margin.
const MOST_PATCHES: usize = 256;
/// A convincing row has this many times the pairs that chance gives. The search ends after so many of those. Margins.
const CONVINCING: usize = 2;
const ENOUGH_ROWS: usize = 3;

/// A row whose pairs and residuals are those of `map`, if it has one. Its pose is then the nearest motion.
#[derive(Clone)]
pub(super) struct FittedRow {
    pub(super) row: Row,
    pub(super) map: Option<Map>,
}

/// A fitted row, or else why the model could not be fitted.
type Outcome = std::result::Result<FittedRow, Warning>;

/// Refuses a pattern that could not carry the model even if all its points were paired.
pub(super) fn check_pattern(problem: &Problem, model: Model) -> Result<()> {
    let (count, needed) = (problem.pattern.len(), model.fewest_pairs(problem.dimensions));
    ensure!(
        count >= needed,
        "fitting {model} takes at least {needed} pairs, but the pattern has only {count} distinct points"
    );
    // Whether pairs are degenerate for a polynomial does not depend on their partners.
    let pairs =
        Vec::from_iter(problem.pattern.indices().map(|point| Neighbour { point, partner: 0, squared: 0.0 }));
    let linear = if model == Model::Projective { Model::Affine } else { model };
    ensure!(
        Weighted { pairs: &pairs, weights: &vec![1.0; count] }
            .map(problem, linear, problem.scale_range().1)
            .is_some(),
        "the pattern's points do not determine {model}: within the tolerance, they lie on one line, plane or curve"
    );
    Ok(())
}

fn pairs_of(problem: &Problem, row: &Row) -> Vec<Neighbour> {
    let pair = |point: u32| {
        let partner = row.partners[point as usize];
        Neighbour {
            point,
            partner,
            squared: squared_distance(&row.pose.image(problem, point), problem.scene.point(partner)),
        }
    };
    row.paired().map(pair).collect()
}

/// Fits each of the rows. Those that cannot carry the model are left out, and the first of them is warned of.
pub(super) fn refit(
    problem: &Problem,
    rows: &[Row],
    model: Model,
    meter: &mut Meter,
) -> Attempt<(Vec<FittedRow>, Option<Warning>)> {
    let any = problem.allowing_any();
    let outcomes = meter.gather(rows, |row, outcomes, meter| {
        let (fitter, pairs) = (Fitter { problem: &any, near: &row.pose }, pairs_of(problem, row));
        if model == Model::Same {
            let fitted = match fitter.settle(model, pairs, meter)? {
                Some(Estimate { fitted: Fitted::Pose(pose), .. }) if pose.is_allowed(problem) => {
                    Row::measure(&any, &pose, meter)?
                }
                _ => None,
            };
            outcomes.push(Ok(FittedRow { row: fitted.unwrap_or_else(|| row.clone()), map: None }));
        } else if let Some(grown) = fitter.grow(
            Estimate { fitted: Fitted::Pose(row.pose.clone()), trusted: pairs },
            model,
            false,
            meter,
        )? {
            let pairs = fitter.pairs(&grown.fitted, meter)?;
            outcomes.push(finish(fitter, model, pairs, meter)?);
        }
        Ok(())
    })?;
    let warning = outcomes.iter().find_map(|outcome| outcome.as_ref().err().cloned());
    Ok((outcomes.into_iter().flatten().collect(), warning))
}

/// The row of the whole `model`, from the pairs that growth has ended with.
fn finish(fitter: Fitter, model: Model, pairs: Vec<Neighbour>, meter: &mut Meter) -> Attempt<Outcome> {
    let (problem, needed) = (fitter.problem, model.fewest_pairs(fitter.problem.dimensions));
    let refusal = Warning::NotDetermined { model, pairs: pairs.len(), needed };
    let Some(Estimate { fitted, trusted }) =
        fitter.settle(model, pairs, meter)?.filter(|fit| fit.trusted.len() >= needed)
    else {
        return Ok(Err(refusal));
    };
    let pose =
        Weighted { pairs: &trusted, weights: &vec![1.0; trusted.len()] }.pose(problem, fitter.near.mirrored);
    let row = Row::from_neighbours(problem, &pose, &fitter.pairs(&fitted, meter)?);
    let map = if let Fitted::Map(map) = fitted { Some(map) } else { None };
    Ok(row.map(|row| FittedRow { row, map }).ok_or(refusal))
}

/// A warning if the robust fit of the row's own pairs lies well off the row.
pub(super) fn drift(problem: &Problem, row: &Row, meter: &mut Meter) -> Attempt<Option<Warning>> {
    let fitter = Fitter { problem: &problem.allowing_any(), near: &row.pose };
    let Some(Estimate { fitted: Fitted::Pose(pose), trusted }) =
        fitter.settle(Model::Same, pairs_of(problem, row), meter)?
    else {
        return Ok(None);
    };
    let apart =
        |pair: &Neighbour| distance(&pose.image(problem, pair.point), &row.pose.image(problem, pair.point));
    let distance = trusted.iter().map(apart).fold(0.0, f64::max);
    let rms = (trusted.iter().map(|pair| pair.squared).sum::<f64>() / trusted.len() as f64).sqrt();
    let has_drifted = distance > rms.max(DRIFT * problem.radii.delta) && pose.is_allowed(problem);
    Ok(has_drifted.then_some(Warning::Drifted { distance }))
}

/// The search for the best row under a rich model, which holds what it has found if it is stopped.
#[derive(Default)]
pub(super) struct PatchSearch {
    pub(super) best: Option<FittedRow>,
    /// Why a patch that is beyond chance gave no row.
    pub(super) warning: Option<Warning>,
}

impl PatchSearch {
    /// Grows patches until some give rows that are convincing. `chance` is about the most pairs that chance gives a motion.
    pub(super) fn run(
        &mut self,
        problem: &Problem,
        model: Model,
        chance: usize,
        meter: &mut Meter,
    ) -> Attempt<()> {
        let (any, allowed, mut convincing) = (problem.allowing_any(), Region::within_limits(problem), 0);
        let mut propose = |pose: &Pose, trusted: Vec<Neighbour>, meter: &mut Meter| {
            let fitter = Fitter { problem: &any, near: pose };
            let start = Estimate { fitted: Fitted::Pose(pose.clone()), trusted };
            let Some(grown) = fitter.grow(start, model, true, meter)? else {
                return Ok(ControlFlow::Continue(()));
            };
            // Each further parameter of a map lets it pair one more point by chance.
            let free = if let Fitted::Map(map) = &grown.fitted {
                map.model.determining(problem.dimensions)
            } else {
                0
            };
            let pairs = fitter.pairs(&grown.fitted, meter)?;
            let evidence = pairs
                .len()
                .min(grown.trusted.len())
                .saturating_sub(free.saturating_sub(problem.determining()));
            if evidence <= chance && pairs.len() < problem.pattern.len() {
                return Ok(ControlFlow::Continue(()));
            }
            match finish(fitter, model, pairs, meter)? {
                Ok(found) if is_within_query(problem, &found) => {
                    convincing += usize::from(evidence >= CONVINCING * chance);
                    if self.best.as_ref().is_none_or(|best| found.row.order(&best.row, problem).is_lt()) {
                        self.best = Some(found);
                    }
                }
                Ok(_) => {}
                Err(warning) => self.warning = Some(warning),
            }
            let is_whole = self.best.as_ref().is_some_and(|best| best.row.missing == 0);
            Ok(if is_whole || convincing >= ENOUGH_ROWS {
                ControlFlow::Break(())
            } else {
                ControlFlow::Continue(())
            })
        };
        let count = problem.pattern.len();
        let patches = MOST_PATCHES.min(4 * count);
        for number in 0..patches {
            meter.run.progress("growing patches", number as u64, patches as u64)?;
            let centre = if count <= MOST_PATCHES { number % count } else { spread(number, 0, count) };
            let patch = Patch::new(&any, centre as u32, number / count, meter)?;
            if patch.place(allowed.as_deref(), &mut propose, meter)?.is_break() {
                break;
            }
        }
        meter.flush()
    }
}

/// Whether a row misses no more than is allowed, and its map keeps to the limits on the pose.
fn is_within_query(problem: &Problem, FittedRow { row, map }: &FittedRow) -> bool {
    let centroid =
        map.as_ref().map_or_else(|| row.pose.shift.clone(), |map| map.image(&zeros(problem.dimensions)));
    row.missing <= problem.mismatches && Pose { shift: centroid, ..row.pose.clone() }.is_allowed(problem)
}
