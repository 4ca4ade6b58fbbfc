//! A backtracking search that pairs a few points of a group, the *anchors*, with sites.
//!
//! Each step takes one point, and either pairs it with one of its candidates or counts it as missing. Each
//! new anchor filters the candidates of the other points, since a motion preserves distances, up to its scale. A branch
//! ends in a [`Seed`], or when too much weight is missing. So every placement that misses at most the group's
//! share belongs to some seed.

use std::ops::ControlFlow;

use super::domain::{Domain, Shell, keep_within};
use super::filter::Sector;
use super::shell_cache::ShellCache;
use super::sites::Sites;
use super::start::{Start, usefulness};
use crate::geometry::meter::{Meter, PROBE, STEP};
use crate::geometry::motion::{Fit, Pair, Pose, Region, fit_work, max_squares};
use crate::geometry::problem::Problem;
use crate::geometry::spatial::{Matrix, Vector, distance, largest};
use crate::runtime::{Attempt, Heuristic};

/// The most anchors beyond the d that determine a pose. With more, ambiguous pairs add branches faster than the extra
/// constraints prune them. A margin: `motif_in_space`.
const EXTRA_ANCHORS: usize = 8;

/// A pose is likely right if it puts the points of the pool within this many tolerances of a candidate. A margin:
/// `crowded`.
const NEAR: f64 = 1.5;

/// Under a pose that is likely right, a candidate this many tolerances away is likely wrong. A margin:
/// `motif_in_space`.
const FAR: f64 = 2.5;

/// In the plane, a site with more than this many sites within 2δ counts as dense. Each further dimension doubles the
/// number. A margin: `dense`.
const DENSE_IN_PLANE: usize = 7;

/// The outcome of one branch: the placements that keep the anchors paired and match none of the missing
/// points. They all lie in `region`.
pub(super) struct Seed<'a, 'b> {
    pub(super) region: Region,
    pub(super) anchors: &'b [Pair<'a>],
    pub(super) missing: &'b [u32],
}

/// Receives each seed.
type Emit<'a, 'b> = &'b mut dyn FnMut(Seed<'a, '_>, &mut Meter) -> Attempt<()>;

/// The depth-first search from one start.
pub(super) struct AnchorSearch<'a, 'b> {
    problem: &'a Problem,
    sites: &'a Sites<'a>,
    start: &'b Start<'b>,
    others: Vec<(u32, f64)>,
    /// If the pose is limited, balls that hold every allowed image of the first anchor.
    reach: Option<Vec<(Vector, f64)>>,
    anchors: Vec<Pair<'a>>,
    missing: Vec<u32>,
    domains: Vec<Domain>,
    candidates: Vec<u32>,
    emit: Emit<'a, 'b>,
    /// Behind a filter so much may be missing that growth hardly narrows a region, so anchors have to.
    pub(super) is_filtered: bool,
}

impl<'a, 'b> AnchorSearch<'a, 'b> {
    pub(super) fn new(
        problem: &'a Problem,
        sites: &'a Sites<'a>,
        start: &'b Start<'b>,
        emit: Emit<'a, 'b>,
    ) -> Self {
        let others = if problem.is_translation() { Vec::new() } else { start.others(problem, sites) };
        let (anchors, domains, candidates, is_filtered) = Default::default();
        let missing = start.before.to_vec();
        let locate = |region: &Region| region.locate(problem.pattern.point(start.first));
        let reach = Region::within_limits(problem).map(|regions| regions.iter().map(locate).collect());
        Self {
            problem,
            sites,
            start,
            others,
            reach,
            anchors,
            missing,
            domains,
            candidates,
            emit,
            is_filtered,
        }
    }

    /// Whether the labels and the limits on the pose let the first anchor be paired with `site`.
    pub(super) fn agrees_with(&self, site: u32) -> bool {
        let is_in_reach = |(image, displacement): &(Vector, f64)| {
            distance(image, self.sites.tree().point(site)) <= displacement + self.sites.radii[site as usize]
        };
        self.problem.agrees(self.start.first, site)
            && self.reach.as_ref().is_none_or(|balls| balls.iter().any(is_in_reach))
    }

    /// Emits the seeds that pair the first anchor with a `site` that agrees with it.
    pub(super) fn try_site(&mut self, site: u32, shells: &ShellCache, meter: &mut Meter) -> Attempt<()> {
        self.anchors.clear();
        self.anchors.push(self.pair(self.start.first, site));
        if !self.problem.rigid && self.problem.scales.is_none() {
            let Pair { from, to, radius, .. } = self.anchors[0];
            let pose = Pose::through(Matrix::new(), false, from, to);
            return self.finish(
                Some(Region::ball(self.problem, pose, Vector::from_slice(from), (radius, 0.0))),
                meter,
            );
        }
        self.domains.clear();
        self.candidates.clear();
        self.missing.truncate(self.start.before.len());
        let Some(spare) = self.fill_domains(site, shells, meter)? else { return Ok(()) };
        // Where sites are dense, the many choices of a second anchor would give nearly the same rotations, so
        // the seed keeps a single anchor.
        let dense = DENSE_IN_PLANE
            .saturating_mul(2_usize.saturating_pow(self.problem.dimensions.saturating_sub(2) as u32));
        let pays = self.candidates.len() > 1 && self.sites.is_dense(site, dense);
        if self.problem.switches.applies(Heuristic::DenseSites, pays) {
            return self.finish(None, meter);
        }
        self.branch(0, spare, None, meter)
    }

    /// Pairs the first anchor with `site`, given sectors that contain all the motions about that pair.
    pub(super) fn try_sectors(&mut self, site: u32, sectors: &[Sector], meter: &mut Meter) -> Attempt<()> {
        let (anchors, missing) = (&[self.pair(self.start.first, site)], self.start.before);
        let region = |sector: &Sector| sector.region(self.problem, &anchors[0], self.start.mirrored);
        sectors
            .iter()
            .try_for_each(|sector| (self.emit)(Seed { region: region(sector), anchors, missing }, meter))
    }

    #[inline]
    fn pair(&self, point: u32, site: u32) -> Pair<'a> {
        let radius = self.sites.radii[site as usize];
        Pair::new(self.problem.pattern.point(point), self.sites.tree().point(site), radius)
    }

    /// Counts a point as missing. Returns false if `spare` is too small for its weight.
    fn mark_missing(&mut self, point: u32, spare: &mut u128) -> bool {
        self.missing.push(point);
        self.problem.spend(spare, point)
    }

    /// Gives the other points of the pool the sites at the right distance from the first anchor. Returns the
    /// weight that may still be missing, or `None` if too many points have no such site.
    fn fill_domains(&mut self, site: u32, shells: &ShellCache, meter: &mut Meter) -> Attempt<Option<u128>> {
        let (radii, radius) = (&self.sites.radii, self.anchors[0].radius);
        let (mut spare, mut listed) = (self.start.spare, 0);
        for index in 0..self.others.len() {
            let ((point, baseline), start) = (self.others[index], self.candidates.len());
            // In the plane a second anchor determines the pose. Once the points with candidates outweigh
            // `spare`, one of them must be that anchor, and the rest can be looked up by position later.
            if self.problem.determining() == 2 && listed > spare {
                self.domains.push(Domain { point, candidates: 0..0, baseline });
                continue;
            }
            let (expected, spread) = self.problem.scaled(baseline);
            let slack = radius + spread;
            meter.count(shells.visit(site, expected, slack + self.sites.max_radius, |other, apart| {
                if (apart - expected).abs() <= slack + radii[other as usize]
                    && self.problem.agrees(point, other)
                {
                    self.candidates.push(other);
                }
            }))?;
            if self.candidates.len() > start {
                listed += self.problem.weight(point);
                self.domains.push(Domain { point, candidates: start..self.candidates.len(), baseline });
            } else if !self.mark_missing(point, &mut spare) {
                return Ok(None);
            }
        }
        Ok(Some(spare))
    }

    /// Branches on the domains from `base` on. Each in turn is paired with each of its candidates, and then
    /// counted as missing. `chosen` goes first, and after it the point that constrains the pose most for its
    /// number of candidates.
    fn branch(
        &mut self,
        mut base: usize,
        mut spare: u128,
        mut chosen: Option<usize>,
        meter: &mut Meter,
    ) -> Attempt<()> {
        loop {
            let priority = |domain: &Domain| match domain.candidates.len() {
                0 => -1.0,
                count => usefulness(domain.baseline, self.sites) / count as f64,
            };
            let best =
                chosen.take().unwrap_or_else(|| base + largest(self.domains[base..].iter().map(priority)));
            let Some(domain) = self.domains.get(best).filter(|domain| !domain.candidates.is_empty()).cloned()
            else {
                return self.finish(None, meter);
            };
            self.domains.swap(base, best);
            base += 1;
            // Short lists are the most likely to become empty, so filtering them first ends a bad branch
            // soonest.
            self.domains[base..].sort_unstable_by_key(|domain| domain.candidates.len());
            for index in domain.candidates {
                let lengths = (self.domains.len(), self.candidates.len(), self.missing.len());
                self.anchors.push(self.pair(domain.point, self.candidates[index]));
                self.descend(base, spare, meter)?;
                self.anchors.pop();
                self.domains.truncate(lengths.0);
                self.candidates.truncate(lengths.1);
                self.missing.truncate(lengths.2);
            }
            if !self.mark_missing(domain.point, &mut spare) {
                return Ok(());
            }
        }
    }

    /// Forward checking: copies the domains from `base` on without the candidates that the newest anchor
    /// rules out, and then branches further or emits a seed.
    fn descend(&mut self, base: usize, mut spare: u128, meter: &mut Meter) -> Attempt<()> {
        let (problem, sites) = (self.problem, self.sites);
        let newest = self.anchors[self.anchors.len() - 1];
        let mut region = None;
        if self.anchors.len() >= problem.determining() {
            region = self.region(meter)?;
            if region.is_none() {
                return Ok(());
            }
        }
        let (top, (least, most)) = (self.domains.len(), self.scale_range());
        let ring_around = |anchor: &Pair<'a>, apart: f64| Shell {
            centre: anchor.to,
            radius: least.midpoint(most) * apart,
            slack: anchor.radius + (most - least) / 2.0 * apart,
        };
        for index in base..top {
            let Domain { point, candidates, baseline } = self.domains[index].clone();
            let (position, start) = (problem.pattern.point(point), self.candidates.len());
            let apart = distance(position, newest.from);
            let ring = ring_around(&newest, apart);
            meter.count(4 * STEP + 2 * candidates.len() + if candidates.is_empty() { PROBE } else { 0 })?;
            if let Some(region) = &region {
                let (image, displacement) = region.locate(position);
                if candidates.is_empty() {
                    let _ = sites.tree().ball(&image, sites.max_radius + displacement, |site| {
                        self.candidates.extend(problem.agrees(point, site).then_some(site));
                        ControlFlow::Continue(())
                    });
                }
                self.candidates.extend_from_within(candidates);
                let ball = Shell { centre: &image, radius: 0.0, slack: displacement };
                keep_within(&mut self.candidates, start, sites, &ball);
            } else {
                self.candidates.extend_from_within(candidates);
                if problem.scales.is_some() {
                    let first = ring_around(&self.anchors[0], distance(position, self.anchors[0].from));
                    keep_within(&mut self.candidates, start, sites, &first);
                }
            }
            keep_within(&mut self.candidates, start, sites, &ring);
            if self.candidates.len() > start {
                let candidates = start..self.candidates.len();
                self.domains.push(Domain { point, candidates, baseline: baseline.min(apart) });
            } else if !self.mark_missing(point, &mut spare) {
                return Ok(());
            }
        }
        let Some(region) = region else { return self.branch(top, spare, None, meter) };
        if problem.switches.is_on(Heuristic::ExtraAnchors)
            && self.anchors.len() < problem.determining() + EXTRA_ANCHORS
        {
            let rest: u128 = self.domains[top..].iter().map(|domain| problem.weight(domain.point)).sum();
            let pays = (self.is_filtered && rest > spare) || !self.is_promising(&region, top, spare);
            if problem.switches.applies(Heuristic::ExtraAnchors, pays) {
                return self.branch(top, spare, None, meter);
            }
            if let Some(domain) = self.decisive_domain(&region, top, spare) {
                return self.branch(top, spare, Some(domain), meter);
            }
        }
        self.finish(Some(region), meter)
    }

    /// The scales that the distance between the first anchor and the newest allows.
    fn scale_range(&self) -> (f64, f64) {
        let Some((least, most)) = self.problem.scales else { return (1.0, 1.0) };
        let (first, newest) = (self.anchors[0], self.anchors[self.anchors.len() - 1]);
        let (apart, found) = (distance(first.from, newest.from), distance(first.to, newest.to));
        // If the two coincide in the pattern, `max` and `min` ignore what is not a number.
        let slack = first.radius + newest.radius;
        (least.max((found - slack) / apart).min(most), most.min((found + slack) / apart).max(least))
    }

    /// How many of a point's candidates lie within this many tolerances of its image.
    fn count_within(&self, region: &Region, domain: &Domain, tolerances: f64) -> usize {
        let image = region.pose.apply(self.problem.pattern.point(domain.point));
        let is_within = |&&site: &&u32| {
            distance(self.sites.tree().point(site), &image) <= tolerances * self.sites.radii[site as usize]
        };
        self.candidates[domain.candidates.clone()].iter().filter(is_within).count()
    }

    /// Whether the fitted pose nearly holds on the remaining points, so that more anchors are unlikely to
    /// refute it.
    fn is_promising(&self, region: &Region, base: usize, mut spare: u128) -> bool {
        self.domains[base..].iter().all(|domain| {
            self.count_within(region, domain, NEAR) > 0 || self.problem.spend(&mut spare, domain.point)
        })
    }

    /// Among the points that must be matched and have one likely candidate beside unlikely ones, the farthest
    /// from the anchors. Making it an anchor narrows the region, and its wrong branches end quickly.
    fn decisive_domain(&self, region: &Region, base: usize, spare: u128) -> Option<usize> {
        let is_decisive = |&index: &usize| {
            let domain = &self.domains[index];
            domain.candidates.len() > 1
                && self.problem.weight(domain.point) > spare
                && self.count_within(region, domain, FAR) == 1
        };
        (base..self.domains.len())
            .filter(is_decisive)
            .max_by(|&a, &b| self.domains[a].baseline.total_cmp(&self.domains[b].baseline))
    }

    /// The region of the motions that keep all anchors paired, or `None` if there are none.
    #[inline]
    fn region(&self, meter: &mut Meter) -> Attempt<Option<Region>> {
        meter.count(fit_work(self.problem, self.anchors.len()))?;
        Ok(Fit::new(self.problem, &self.anchors, self.start.mirrored).region(max_squares(&self.anchors)))
    }

    /// Emits the seed of the current anchors. `known` is their region, if it has been computed already.
    fn finish(&mut self, known: Option<Region>, meter: &mut Meter) -> Attempt<()> {
        let Some(region) = (if known.is_some() { known } else { self.region(meter)? }) else { return Ok(()) };
        (self.emit)(Seed { region, anchors: &self.anchors, missing: &self.missing }, meter)
    }
}
