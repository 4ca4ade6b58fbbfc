//! A measured placement, and the search for the best fit near a given one.

use std::cmp::Reverse;

use crate::geometry::meter::{Meter, Metered, PROBE};
use crate::geometry::motion::fit::{Balance, Fit, Pair, balance, fit_work};
use crate::geometry::motion::pose::Pose;
use crate::geometry::problem::Problem;

/// The partner of a missing point.
pub(crate) const UNPAIRED: u32 = u32::MAX;

/// The most rounds of pairing and fitting. Pairs that are not ambiguous settle in two.
const REFITS: usize = 12;

/// The most attempts to bring points that just miss within the tolerance.
const RESCUES: usize = 6;

/// A fit is pulled away from least squares only to pair more than one part in this many of its weight.
const WORTHWHILE: u128 = 64;

/// Fits whose rms differs by fewer rounding errors than this are equally good.
const TIE: f64 = 16.0;

/// A sound placement.
#[derive(Clone, Debug)]
pub(crate) struct Row {
    pub(crate) pose: Pose,
    pub(crate) missing: u128,
    pub(crate) rms: f64,
    pub(crate) max_residual: f64,
    /// For each pattern point, its nearest scene point or [`UNPAIRED`].
    pub(crate) partners: Vec<u32>,
}

/// A pattern point and its nearest scene point.
#[derive(Clone, Copy)]
struct Link {
    point: u32,
    partner: u32,
    residual: f64,
}

impl Row {
    /// The row of exactly this pose, if it is sound.
    pub(crate) fn measure(problem: &Problem, pose: &Pose, meter: &mut Meter) -> Metered<Option<Self>> {
        let links = link(problem, pose, problem.radii.sound, meter)?;
        Ok(links.and_then(|links| Self::from_links(problem, pose, &links)))
    }

    fn from_links(problem: &Problem, pose: &Pose, links: &[Link]) -> Option<Self> {
        let paired = || links.iter().filter(|link| link.residual <= problem.radii.sound);
        let found: u128 = paired().map(|link| problem.weight(link.point)).sum();
        let missing = problem.total_weight - found;
        if missing > problem.mismatches {
            return None;
        }
        let mut partners = vec![UNPAIRED; problem.pattern.len()];
        paired().for_each(|link| partners[link.point as usize] = link.partner);
        let squares: f64 = paired().map(|link| link.residual * link.residual).sum();
        let max_residual = paired().map(|link| link.residual).fold(0.0, f64::max);
        let rms = (squares / paired().count() as f64).sqrt().min(max_residual);
        Some(Self { pose: pose.clone(), missing, rms, max_residual, partners })
    }

    /// The pattern points that have a partner.
    pub(crate) fn paired(&self) -> impl Iterator<Item = u32> {
        (0..).zip(&self.partners).filter_map(|(point, &partner)| (partner != UNPAIRED).then_some(point))
    }

    /// Lower is better: least missing, lowest rms, no reflection, the smallest turn.
    pub(crate) fn rank(&self, problem: &Problem) -> (u128, u64, bool, Reverse<i64>) {
        let trace: f64 = self.pose.rotation.iter().step_by(problem.dimensions + 1).sum();
        let rms = (self.rms / (TIE * problem.radii.noise)) as u64;
        (self.missing, rms, self.pose.mirrored, Reverse((trace * 1e6).round() as i64))
    }

    /// The best sound fit that a local search finds from `start`. `None` proves nothing.
    pub(crate) fn polish(problem: &Problem, start: &Pose, meter: &mut Meter) -> Metered<Option<Self>> {
        let mut search = Search { problem, mirrored: start.mirrored, best: None, links: Vec::new() };
        if search.visit(start, meter)? {
            search.refit(meter)?;
            search.rescue(meter)?;
        }
        Ok(search.best)
    }
}

/// The links no longer than `radius`, unless too much weight has none.
fn link(problem: &Problem, pose: &Pose, radius: f64, meter: &mut Meter) -> Metered<Option<Vec<Link>>> {
    let mut links = Vec::with_capacity(problem.pattern.len());
    let mut lost = 0;
    for point in problem.pattern.indices() {
        meter.count(PROBE)?;
        match problem.scene.nearest(&pose.apply(problem.pattern.point(point)), radius) {
            Some((partner, residual)) => links.push(Link { point, partner, residual }),
            None => lost += problem.weight(point),
        }
        if lost > problem.mismatches {
            return Ok(None);
        }
    }
    Ok(Some(links))
}

/// The state of the local search.
struct Search<'a> {
    problem: &'a Problem,
    mirrored: bool,
    best: Option<Row>,
    /// The links, up to the merging distance, of the last pose visited.
    links: Vec<Link>,
}

impl<'a> Search<'a> {
    /// Moves to `pose`, unless it is far from sound. On a tie the later pose is the better fitted.
    fn visit(&mut self, pose: &Pose, meter: &mut Meter) -> Metered<bool> {
        let Some(links) = link(self.problem, pose, self.problem.radii.merge, meter)? else {
            return Ok(false);
        };
        if let Some(row) = Row::from_links(self.problem, pose, &links)
            && self.best.as_ref().is_none_or(|best| row.rank(self.problem) <= best.rank(self.problem))
        {
            self.best = Some(row);
        }
        self.links = links;
        Ok(true)
    }

    fn pairs(&self, links: &[Link]) -> Vec<Pair<'a>> {
        let Problem { pattern, scene, radii, .. } = self.problem;
        let radius = radii.sound - radii.noise;
        links
            .iter()
            .map(|link| Pair::new(pattern.point(link.point), scene.point(link.partner), radius))
            .collect()
    }

    /// The length up to which links must be kept, for the rest to weigh no more than `missing`.
    fn cutoff(&self, missing: u128) -> Option<f64> {
        let mut links = self.links.clone();
        links.sort_unstable_by(|a, b| a.residual.total_cmp(&b.residual));
        let mut rest = self.problem.total_weight;
        links.into_iter().find_map(|link| {
            rest -= self.problem.weight(link.point);
            (rest <= missing).then_some(link.residual)
        })
    }

    fn links_up_to(&self, length: f64) -> Vec<Link> {
        let mut links = self.links.clone();
        links.retain(|link| link.residual <= length);
        links
    }

    /// Alternates pairing and least squares until the pairs settle.
    fn refit(&mut self, meter: &mut Meter) -> Metered<()> {
        let mut fitted = Vec::new();
        for _ in 0..REFITS {
            let sound = self.problem.radii.sound;
            let all_sound = self.links.iter().all(|link| link.residual <= sound);
            let needed = if all_sound { None } else { self.cutoff(self.problem.mismatches) };
            let kept = self.links_up_to(needed.map_or(sound, |needed| needed.max(sound)));
            let ends = |link: &Link| (link.point, link.partner);
            if kept.iter().map(ends).eq(fitted.iter().map(ends)) {
                break;
            }
            meter.count(fit_work(self.problem, kept.len()))?;
            if !self.visit(&Fit::new(self.problem, &self.pairs(&kept), self.mirrored).pose, meter)? {
                break;
            }
            fitted = kept;
        }
        Ok(())
    }

    /// Gives up some rms to pair more points: first all that are near, else the fewest that gain anything.
    fn rescue(&mut self, meter: &mut Meter) -> Metered<()> {
        for attempt in 0..RESCUES {
            let goal = self.best.as_ref().map_or(Some(self.problem.mismatches), |best| {
                best.missing.checked_sub(1 + (self.problem.total_weight - best.missing) / WORTHWHILE)
            });
            let Some(needed) = goal.and_then(|missing| self.cutoff(missing)) else { break };
            let kept = self.links_up_to(if attempt == 0 { f64::INFINITY } else { needed });
            match balance(self.problem, &mut self.pairs(&kept), self.mirrored, meter)? {
                Balance::Within(pose) => drop(self.visit(&pose, meter)?),
                _ if attempt == 0 => {}
                _ => break,
            }
        }
        Ok(())
    }
}
