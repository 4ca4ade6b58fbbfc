//! Placing small patches of the pattern, in which a distortion is still nearly a similarity.
//!
//! A patch is a point with its nearest neighbours. As many of them as determine a motion are put on scene points at suitable
//! distances, in every way. A pose is proposed if the other neighbours then have partners within the gate. Nothing here is
//! exhaustive, so finding no patch proves nothing.

use std::ops::ControlFlow;

use super::growth::{distinct_pairs, gate, least_pairs};
use crate::geometry::meter::{Meter, PROBE, STEP};
use crate::geometry::motion::{Fit, Pair, Pose, Region, fit_work};
use crate::geometry::problem::Problem;
use crate::geometry::results::Neighbour;
use crate::geometry::spatial::{Vector, distance, squared_distance};
use crate::index::StableSort;
use crate::runtime::Attempt;

/// The neighbours that test a pose, besides its anchors. A margin.
const TESTED_POINTS: usize = 9;
/// The first anchor after the centre is this neighbour, counted from 1, since nearer ones fix the rotation poorly. A margin.
const FIRST_NEIGHBOUR: usize = 3;
/// A distortion may change a distance within a patch by this share. A margin.
const STRAIN: f64 = 0.08;

/// Is shown each pose that passes the test, with its pairs, and says whether to go on.
pub(super) type Propose<'a> =
    &'a mut dyn FnMut(&Pose, Vec<Neighbour>, &mut Meter) -> Attempt<ControlFlow<()>>;

pub(super) struct Patch<'a> {
    problem: &'a Problem,
    /// The anchors, with the centre first, and then the neighbours that test a pose.
    points: Vec<u32>,
    anchors: usize,
    gate: f64,
    /// The most of those neighbours that may lack a partner.
    spare: usize,
}

impl<'a> Patch<'a> {
    /// The patch around a `centre`. Each `turn` takes other neighbours for anchors.
    pub(super) fn new(problem: &'a Problem, centre: u32, turn: usize, meter: &mut Meter) -> Attempt<Self> {
        let (pattern, anchors) = (&problem.pattern, problem.determining().min(problem.pattern.len()));
        meter.count(STEP * pattern.len())?;
        let key = |point| {
            (point != centre, squared_distance(pattern.point(point), pattern.point(centre)).to_bits(), point)
        };
        let (mut keyed, count) =
            (Vec::from_iter(pattern.indices().map(key)), (anchors + TESTED_POINTS).min(pattern.len()));
        keyed.select_nth_unstable(count - 1);
        keyed[..count].sort_unstable();
        let mut points = Vec::from_iter(keyed[..count].iter().map(|key| key.2));
        points[1..].rotate_left((FIRST_NEIGHBOUR - 1 + turn) % (count - 1).max(1));
        points[anchors..].stable_sort_by_key(|&point| key(point));
        let spare = count - anchors - least_pairs(problem, count - anchors);
        Ok(Self { problem, points, anchors, gate: gate(problem), spare })
    }

    /// Proposes the poses of the patch, until `propose` breaks. Limits on the pose hold loosely here, and are for the caller
    /// to check on the whole map.
    pub(super) fn place(
        &self,
        allowed: Option<&[Region]>,
        propose: Propose,
        meter: &mut Meter,
    ) -> Attempt<ControlFlow<()>> {
        let (problem, centre) = (self.problem, self.problem.pattern.point(self.points[0]));
        let leeway = self.gate + STRAIN * problem.pattern_radius * problem.scale_range().1;
        let balls = allowed.map(|regions| Vec::from_iter(regions.iter().map(|region| region.locate(centre))));
        for site in problem.scene.indices().filter(|&site| problem.agrees(self.points[0], site)) {
            meter.count(STEP)?;
            let to = problem.scene.point(site);
            let is_allowed = |balls: &Vec<(Vector, f64)>| {
                balls.iter().any(|(image, radius)| distance(image, to) <= radius + leeway)
            };
            if balls.as_ref().is_none_or(is_allowed)
                && self.extend(&mut vec![Pair::new(centre, to, self.gate)], propose, meter)?.is_break()
            {
                return Ok(ControlFlow::Break(()));
            }
        }
        Ok(ControlFlow::Continue(()))
    }

    /// Pairs the anchors that are left in every way.
    fn extend(
        &self,
        pairs: &mut Vec<Pair<'a>>,
        propose: Propose,
        meter: &mut Meter,
    ) -> Attempt<ControlFlow<()>> {
        let problem = self.problem;
        let Some(&point) = self.points[..self.anchors].get(pairs.len()) else {
            return self.test(pairs, propose, meter);
        };
        let (from, mut partners) = (problem.pattern.point(point), Vec::new());
        let ring = |pair: &Pair| {
            let (middle, spread) = problem.scaled(distance(from, pair.from));
            (middle, spread + STRAIN * middle + problem.radii.delta)
        };
        let (middle, slack) = ring(&pairs[0]);
        let seen = problem.scene.shell(pairs[0].to, middle, slack, |partner, apart| {
            partners.extend((apart > 0.0 && problem.agrees(point, partner)).then_some(partner));
        });
        meter.count(PROBE + STEP * seen)?;
        for to in partners.into_iter().map(|partner| problem.scene.point(partner)) {
            // The first two anchors have set the scale for the others.
            let is_similar = |pair: &Pair| {
                let scale = distance(pairs[0].to, pairs[1].to) / distance(pairs[0].from, pairs[1].from);
                let expected = scale * distance(from, pair.from);
                (distance(to, pair.to) - expected).abs() <= 2.0 * (STRAIN * expected + problem.radii.delta)
            };
            if pairs.len() < 2 || pairs.iter().all(is_similar) {
                pairs.push(Pair::new(from, to, self.gate));
                let flow = self.extend(pairs, propose, meter)?;
                pairs.pop();
                if flow.is_break() {
                    return Ok(flow);
                }
            }
        }
        Ok(ControlFlow::Continue(()))
    }

    fn test(&self, anchors: &[Pair], propose: Propose, meter: &mut Meter) -> Attempt<ControlFlow<()>> {
        let problem = self.problem;
        for &mirrored in problem.orientations {
            let (pose, tested) = (Fit::new(problem, anchors, mirrored).pose, &self.points[self.anchors..]);
            let lacks_partner = |&&point: &&u32| {
                !problem.has_candidate(point, &pose.apply(problem.pattern.point(point)), self.gate)
            };
            meter.count(fit_work(problem, anchors.len()) + PROBE * (self.spare + 2))?;
            if tested.iter().filter(lacks_partner).nth(self.spare).is_some() {
                continue;
            }
            let pairs = distinct_pairs(problem, &pose, &self.points, self.gate);
            if pairs.len() + self.spare >= self.points.len() && propose(&pose, pairs, meter)?.is_break() {
                return Ok(ControlFlow::Break(()));
            }
        }
        Ok(ControlFlow::Continue(()))
    }
}
