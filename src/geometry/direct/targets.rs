//! Least-squares bounds from the points whose correspondence is unambiguous.
//!
//! If all candidates of a point lie close together, the point must land in one small ball, its *target*, or
//! be missing. A fit to the targets then bounds the motion, although the exact partners are not known.

use super::correspondences::{Correspondences, Entry};
use crate::geometry::meter::{Meter, STEP};
use crate::geometry::motion::{Feasibility, Fit, Pair, Region, fit_work, max_squares, reweight};
use crate::geometry::problem::Problem;
use crate::geometry::results::PlacementSet;
use crate::geometry::spatial::{Vector, distance, mean};
use crate::runtime::{Attempt, Heuristic};

/// The most fits in one call of [`tighten`]. A margin: `two_epochs`.
const FITS: usize = 16;

/// Another fit follows if the last one cut the sum of the displacement bounds by this fraction. A margin.
const GAIN: f64 = 0.1;

/// Another fit also follows if the targets have grown by more than one part in this many. A margin.
const MIN_GROWTH_DIVISOR: usize = 64;

/// A ball that a point lands in if it is matched.
struct Target<'a> {
    entry: &'a Entry,
    image: &'a [f64],
    centre: Vector,
    radius: f64,
}

impl Target<'_> {
    fn pair<'a>(&'a self, problem: &'a Problem) -> Pair<'a> {
        Pair::new(problem.pattern.point(self.entry.point), &self.centre, self.radius)
    }
}

/// The targets of the points whose candidates all lie within δ of their mean.
fn targets<'a>(matches: &'a Correspondences) -> Vec<Target<'a>> {
    let Problem { scene, radii, dimensions, .. } = matches.problem;
    let mut targets = Vec::with_capacity(matches.entries.len());
    for (entry, image) in matches.entries.iter().zip(matches.positions().chunks_exact(*dimensions)) {
        let positions = || matches.listed(entry).iter().map(|&candidate| scene.point(candidate));
        let (centre, spread) = match matches.listed(entry) {
            [] => continue,
            &[only] => (Vector::from_slice(scene.point(only)), 0.0),
            _ => {
                let centre = mean(positions(), *dimensions);
                let spread = positions().map(|position| distance(position, &centre)).fold(0.0, f64::max);
                (centre, spread)
            }
        };
        if spread <= radii.delta {
            targets.push(Target { entry, image, centre, radius: radii.delta + spread });
        }
    }
    targets
}

/// A region that contains all the placements, from a fit to the targets, or `None` if there are none.
///
/// A point with a target may still be missing, and then its residual can exceed the target's radius. But its
/// displacement bound limits that residual, and only so many points can be missing. So the bound on the sum
/// of squares is raised by the largest excesses that the shares allow.
fn region(matches: &Correspondences, targets: &[Target], mirrored: bool) -> Option<Region> {
    let problem = matches.problem;
    let mut lightest = u128::MAX;
    let mut excesses = Vec::new();
    for Target { entry, image, centre, radius } in
        targets.iter().filter(|target| !matches.must_match(target.entry))
    {
        lightest = lightest.min(problem.weight(entry.point));
        let residual = distance(image, centre) + entry.displacement + problem.radii.noise;
        excesses.push(((residual * residual - radius * radius).max(0.0), entry.stage));
    }
    // The stages are nested, so the worst case is found greedily: going outward, keep as many of the largest
    // excesses as each stage can miss points of the lightest weight.
    let (mut worst, mut rest) = (Vec::new(), excesses.as_slice());
    for (stage, spare) in (0..).zip(&matches.spare) {
        let added;
        (added, rest) = rest.split_at(rest.partition_point(|excess| excess.1 == stage));
        worst.extend(added.iter().map(|excess| excess.0));
        let count = usize::try_from(spare / lightest).unwrap_or(usize::MAX);
        if count < worst.len() {
            worst.select_nth_unstable_by(count, |a: &f64, b| b.total_cmp(a));
            worst.truncate(count);
        }
    }
    let pairs: Vec<_> = targets.iter().map(|target| target.pair(problem)).collect();
    Fit::new(problem, &pairs, mirrored).region(max_squares(&pairs) + worst.iter().sum::<f64>())
}

/// Alternates between fitting the targets, which shrinks the region, and filtering the candidates, which
/// gives more targets, for as long as either makes progress. Returns the last count of targets, or `None` if
/// the region is refuted.
pub(super) fn tighten(
    known: &mut Region,
    matches: &mut Correspondences,
    meter: &mut Meter,
) -> Attempt<Option<usize>> {
    let problem = matches.problem;
    let (mut usable, mut is_shrinking) = (0, true);
    for _ in 0..FITS {
        let targets = targets(matches);
        let has_grown = targets.len() > usable + usable / MIN_GROWTH_DIVISOR;
        usable = targets.len();
        if usable == 0 || !(has_grown || is_shrinking) {
            break;
        }
        meter.count(fit_work(problem, usable) + 5 * STEP * matches.entries.len())?;
        let Some(fitted) = region(matches, &targets, known.pose.mirrored) else { return Ok(None) };
        let displacement = |point| fitted.displacement(problem.pattern.point(point));
        let before = matches.entries.iter().map(|entry| entry.displacement).sum();
        let after: f64 = matches.entries.iter().map(|entry| displacement(entry.point)).sum();
        if after >= before {
            break;
        }
        let Some(narrowed) = matches.narrow(&fitted.pose, displacement, meter)? else { return Ok(None) };
        (*matches, *known) = (narrowed, fitted);
        is_shrinking = after <= (1.0 - GAIN) * before;
    }
    Ok(Some(usable))
}

/// Whether reweighted least squares proves that no motion keeps the pairs that every placement must keep: the
/// anchors, and the targets of the points that cannot be missing. One pair that is just too far apart hardly shows in a
/// plain fit, and would take many boxes to refute.
pub(super) fn is_infeasible(matches: &Correspondences, mirrored: bool, meter: &mut Meter) -> Attempt<bool> {
    let (problem, targets) = (matches.problem, targets(matches));
    let required = targets.iter().filter(|target| matches.must_match(target.entry));
    let mut pairs: Vec<_> =
        required.map(|target| target.pair(problem)).chain(matches.anchors.iter().copied()).collect();
    let applies = pairs.len() > 1 && problem.switches.is_on(Heuristic::Reweighting);
    Ok(applies && matches!(reweight(problem, &mut pairs, mirrored, 1.0, meter)?, Feasibility::Infeasible))
}
