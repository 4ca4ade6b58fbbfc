//! A set of placements that has few pairings is settled one pairing at a time.
//!
//! A sound row with all the partners of a pairing accounts for every placement that keeps that pairing. So a pairing
//! needs one such row, or one bound that refutes it, and no boxes of motions. That is far quicker where a motion has many
//! coordinates.
//!
//! With distinct partners such a row can always be added. Otherwise it may merge into another row, which then has to
//! account for the pairing in its place. The placements that it does not account for put some point far from its image.
//! So that point's ball is divided into cubes, and each far cube is tried as one more constraint of a fit.

use super::branch_and_bound::Node;
use super::correspondences::Candidates;
use crate::geometry::meter::{Meter, STEP};
use crate::geometry::motion::{Feasibility, Fit, Pair, fit_work, max_squares, reweight};
use crate::geometry::problem::Problem;
use crate::geometry::results::{Hint, Image, Occurrences, Row, lands_near};
use crate::geometry::spatial::{Vector, largest, length, zeros};
use crate::runtime::{Attempt, Heuristic};

/// The most pairings that are tried in place of splitting a box, counted before any is ruled out, and the most points for
/// which they are counted. A margin: `small/distinct`.
const MAX_PAIRINGS: f64 = 512.0;
const MAX_POINTS: usize = 64;
/// A whole region of a pattern of up to `SMALL_PATTERN` points may have this many, since fits rule out most of them early.
/// A margin: `small/distinct`.
const MAX_PAIRINGS_OF_REGION: f64 = 5e6;
const SMALL_PATTERN: usize = 12;
/// The most cases for one pairing. If those do not settle it, the whole region is left to boxes. A margin.
const MAX_CASES: usize = 20_000;
/// The ball around a cube constrains a fit only if its radius is below this many tolerances. A margin.
const WIDEST_CUBE: f64 = 1.3;

/// Some rows that `found` lacks, or none if it accounts for the set. With distinct partners they are all that it lacks.
/// `None` if the pairings are too many, or do not settle the set.
pub(super) fn lacking_rows(
    node: &Node,
    (found, hint): (&Occurrences, &mut Hint),
    meter: &mut Meter,
) -> Attempt<Option<Vec<Row>>> {
    let (matches, problem) = (node.matches, node.matches.problem);
    // Without distinct partners, a pairing's cases would be gone through again in every box.
    if hint.needs_boxes
        || !uses_pairings(problem)
        || !(node.is_whole || problem.one_to_one)
        || matches.entries.len() > MAX_POINTS
    {
        return Ok(None);
    }
    let is_whole = node.is_whole && problem.pattern.len() <= SMALL_PATTERN;
    let Some(lists) = matches.all_candidates(is_whole) else { return Ok(None) };
    let spare = matches.spare[matches.spare.len() - 1];
    if pairings(problem, &lists, spare) > if is_whole { MAX_PAIRINGS_OF_REGION } else { MAX_PAIRINGS } {
        return Ok(None);
    }
    let mut search =
        Search { problem, mirrored: node.centre.mirrored, found, hint, pairs: Vec::new(), rows: Vec::new() };
    search.extend(&lists, spare, meter)?;
    Ok((!search.hint.needs_boxes).then_some(search.rows))
}

/// Boxes are quicker for a motion of few coordinates, unless partners are distinct.
fn uses_pairings(problem: &Problem) -> bool {
    problem.switches.applies(Heuristic::Pairings, problem.one_to_one || problem.determining() > 2)
}

/// The number of pairings of some points with their candidates, if all points weighed as little as the lightest.
fn pairings(problem: &Problem, lists: &[Candidates], spare: u128) -> f64 {
    let lightest = lists.iter().map(|list| problem.weight(list.0)).min().unwrap_or(1);
    // By the number of points that are missing.
    let mut ways = vec![0.0; (spare / lightest).min(lists.len() as u128) as usize + 1];
    ways[0] = 1.0;
    for (_, candidates) in lists {
        for missing in (0..ways.len()).rev() {
            ways[missing] =
                ways[missing] * candidates.len() as f64 + if missing > 0 { ways[missing - 1] } else { 0.0 };
        }
    }
    ways.iter().sum()
}

/// A cube in which the image of a point lies.
#[derive(Clone)]
struct Cube {
    centre: Vector,
    half: Vector,
}

/// The placements that keep a pairing and put each of its points in a cube. Some row is known not to account for them at
/// each point that is `far`.
#[derive(Clone)]
struct Case<'a> {
    cubes: Vec<Cube>,
    far: Vec<(usize, &'a Row)>,
}

/// A depth-first search over the pairings.
struct Search<'a> {
    problem: &'a Problem,
    mirrored: bool,
    found: &'a Occurrences<'a>,
    hint: &'a mut Hint,
    /// Points and their partners.
    pairs: Vec<(u32, u32)>,
    rows: Vec<Row>,
}

impl<'a> Search<'a> {
    /// Settles every way to pair the `rest` of the points.
    fn extend(&mut self, rest: &[Candidates], mut spare: u128, meter: &mut Meter) -> Attempt<()> {
        let problem = self.problem;
        if self.hint.needs_boxes || !(problem.one_to_one || self.rows.is_empty()) {
            return Ok(());
        }
        let Some((&(point, ref candidates), rest)) = rest.split_first() else { return self.settle(meter) };
        for &partner in candidates {
            meter.count(2 * STEP)?;
            let (from, to) = (problem.pattern.point(point), problem.scene.point(partner));
            let admits = |(&(_, other), pair): (&(u32, u32), Pair)| {
                (other != partner || !problem.one_to_one) && pair.admits(problem, from, to)
            };
            if self.pairs.iter().zip(self.constraints()).all(admits) {
                self.pairs.push((point, partner));
                if rest.is_empty() || self.may_hold(meter)? {
                    self.extend(rest, spare, meter)?;
                }
                self.pairs.pop();
            }
        }
        if problem.spend(&mut spare, point) { self.extend(rest, spare, meter) } else { Ok(()) }
    }

    fn constraints(&self) -> impl Iterator<Item = Pair<'a>> {
        let problem = self.problem;
        self.pairs.iter().map(|&(point, partner)| {
            Pair::new(problem.pattern.point(point), problem.scene.point(partner), problem.radii.delta)
        })
    }

    /// Whether least squares leaves room for a motion that keeps the pairs so far.
    fn may_hold(&self, meter: &mut Meter) -> Attempt<bool> {
        let problem = self.problem;
        if self.pairs.len() < problem.determining().max(3) {
            return Ok(true);
        }
        let pairs: Vec<_> = self.constraints().collect();
        meter.count(fit_work(problem, pairs.len()))?;
        Ok(Fit::new(problem, &pairs, self.mirrored).region(max_squares(&pairs)).is_some())
    }

    fn has_all_partners(&self, row: &Row) -> bool {
        self.pairs.iter().all(|(_, partner)| row.partners.contains(partner))
    }

    fn settle(&mut self, meter: &mut Meter) -> Attempt<()> {
        let (problem, found) = (self.problem, self.found);
        meter.count(STEP * self.pairs.len() * (4 + self.rows.len()))?;
        if self.rows.iter().any(|row| self.has_all_partners(row)) {
            return Ok(());
        }
        if found.has_row_with(self.pairs.iter().map(|pair| pair.1), self.hint) {
            found.rely_on_last(self.hint);
            return Ok(());
        }
        let mut half = zeros(problem.dimensions);
        half.fill(problem.radii.delta);
        let cubes = self
            .constraints()
            .map(|pair| Cube { centre: Vector::from_slice(pair.to), half: half.clone() })
            .collect();
        let (mut cases, mut is_first) = (vec![Case { cubes, far: Vec::new() }], true);
        for _ in 0..MAX_CASES {
            let Some(case) = cases.pop() else { return Ok(()) };
            let pose = match self.fit(&case, meter)? {
                Feasibility::Infeasible => continue,
                Feasibility::Feasible(pose) => pose,
                Feasibility::Undecided => {
                    self.halve(largest(case.cubes.iter().map(|cube| length(&cube.half))), case, &mut cases);
                    continue;
                }
            };
            // A near twin of a row needs no row of its own.
            if std::mem::take(&mut is_first)
                && found
                    .find_accounting(&Image::of_partners(problem, &self.pairs), self.hint, meter)?
                    .is_some()
            {
                found.rely_on_last(self.hint);
                return Ok(());
            }
            let kept = if problem.one_to_one { &self.pairs[..] } else { &[] };
            let Some(row) = Row::keeping(problem, &pose, kept, meter)? else { break };
            let target =
                if problem.one_to_one { None } else { found.merge_target(&row, self.hint, meter)? };
            let Some(target) = target else {
                self.rows.push(row);
                return Ok(());
            };
            found.rely_on_last(self.hint);
            if let Some(&(item, _)) = case.far.iter().find(|(_, other)| std::ptr::eq(*other, target)) {
                // The fit lies outside the cube that is far from this row, which a smaller cube prevents.
                self.halve(item, case, &mut cases);
                continue;
            }
            for item in 0..self.pairs.len() {
                let mut case = case.clone();
                case.far.push((item, target));
                cases.extend(Some(case).filter(|case| self.is_possible(case, item)));
            }
        }
        self.hint.needs_boxes = true;
        Ok(())
    }

    /// Whether a motion keeps the pairs within (1 + ε)δ, and the points near their cubes, or none keeps them at δ.
    fn fit(&self, case: &Case, meter: &mut Meter) -> Attempt<Feasibility> {
        let problem = self.problem;
        let mut pairs: Vec<_> = self.constraints().collect();
        for (pair, cube) in self.constraints().zip(&case.cubes) {
            let radius = length(&cube.half) + problem.radii.noise;
            pairs.extend((radius < WIDEST_CUBE * pair.radius).then_some(Pair::new(
                pair.from,
                &cube.centre,
                radius,
            )));
        }
        let leeway = (problem.radii.sound - problem.radii.noise) / problem.radii.delta;
        reweight(problem, &mut pairs, self.mirrored, leeway, meter)
    }

    /// Whether the cube of a point meets its partner's ball, and lies near no row that it must be far from.
    fn is_possible(&self, case: &Case, item: usize) -> bool {
        let (problem, (point, partner)) = (self.problem, self.pairs[item]);
        let (Cube { centre, half }, partner, radii) =
            (&case.cubes[item], problem.scene.point(partner), &problem.radii);
        let is_near = |&(_, row): &(usize, &Row)| {
            let own = row.pose.apply(problem.pattern.point(point));
            let accounts =
                |position, radius: f64| lands_near(problem, row, &own, position, radii.complete - radius);
            accounts(centre, length(half) + radii.noise) || accounts(partner, radii.delta)
        };
        let gaps: Vector = centre
            .iter()
            .zip(partner)
            .zip(half)
            .map(|((a, b), half)| ((a - b).abs() - half).max(0.0))
            .collect();
        length(&gaps) <= radii.delta + radii.noise
            && !case.far.iter().filter(|far| far.0 == item).any(is_near)
    }

    fn halve(&self, item: usize, mut case: Case<'a>, cases: &mut Vec<Case<'a>>) {
        let axis = largest(case.cubes[item].half.iter().copied());
        case.cubes[item].half[axis] /= 2.0;
        for sign in [-1.0, 1.0] {
            let mut case = case.clone();
            case.cubes[item].centre[axis] += sign * case.cubes[item].half[axis];
            cases.extend(Some(case).filter(|case| self.is_possible(case, item)));
        }
    }
}
