//! Pairs a few points of a group with sites, in every way that the bounds leave open.
//!
//! Each step takes one point, and either pairs it with one of its candidates or counts it as lost. So every
//! placement that keeps to the group's share follows some branch to a seed.

use std::ops::{ControlFlow, Range};

use super::sites::Sites;
use crate::geometry::fit::{FIT, Fit, Pair, allowance};
use crate::geometry::meter::{Meter, Metered, PROBE, STEP};
use crate::geometry::pose::{Vector, distance, largest, squared_distance};
use crate::geometry::problem::Problem;
use crate::geometry::region::Region;

/// The most anchors beyond those that fix a pose. Past it, ambiguous pairs multiply faster than they prune.
const EXTRA_ANCHORS: usize = 8;

/// A pose that puts a group within this many tolerances of its candidates is likely right, and more anchors
/// would not refute it.
const PROMISING: f64 = 1.5;

/// An anchor nearer than this many tolerances to another adds little about the rotation.
const LEVER: f64 = 8.0;

/// Placements that pair the anchors, and match none of the lost points.
pub(super) struct Seed<'a> {
    pub(super) region: Region,
    pub(super) anchors: &'a [Pair<'a>],
    pub(super) lost: &'a [u32],
}

/// A point of the window that is neither paired nor lost.
#[derive(Clone)]
struct Slot {
    point: u32,
    /// The sites that it may still match, as a range of the stack, or `None` before they are looked up.
    candidates: Option<Range<usize>>,
    /// Its distance from the nearest anchor.
    lever: f64,
}

/// The depth-first search from one first anchor.
pub(super) struct Anchoring<'a, 'b> {
    problem: &'a Problem,
    sites: &'a Sites<'a>,
    mirrored: bool,
    /// The rest of the window with its distances from the first anchor, nearest first.
    others: Vec<(u32, f64)>,
    first: u32,
    spare: u128,
    anchors: Vec<Pair<'a>>,
    lost: Vec<u32>,
    slots: Vec<Slot>,
    candidates: Vec<u32>,
    emit: &'b mut dyn FnMut(Seed, &mut Meter) -> Metered<()>,
}

impl<'a, 'b> Anchoring<'a, 'b> {
    /// For the placements whose first match in `window` is the point at `lead`, and that lose at most `share`.
    pub(super) fn new(
        (problem, sites): (&'a Problem, &'a Sites<'a>),
        (window, lead, share): (&[u32], usize, u128),
        mirrored: bool,
        emit: &'b mut dyn FnMut(Seed, &mut Meter) -> Metered<()>,
    ) -> Self {
        let first: u32 = window[lead];
        let apart =
            |&point: &u32| (point, distance(problem.pattern.point(point), problem.pattern.point(first)));
        let mut others: Vec<(u32, f64)> = window[lead + 1..].iter().map(apart).collect();
        let cost = |apart: f64| apart / usefulness(apart, sites);
        others.sort_by(|a: &(u32, f64), b: &(u32, f64)| cost(a.1).total_cmp(&cost(b.1)));
        let lost: Vec<u32> = window[..lead].to_vec();
        let spare: u128 = share - problem.weight_of(&lost);
        let (anchors, slots, candidates): (Vec<Pair>, Vec<Slot>, Vec<u32>) = Default::default();
        Self { problem, sites, mirrored, others, first, spare, anchors, lost, slots, candidates, emit }
    }

    /// Emits the seeds that pair the first anchor with `site`.
    pub(super) fn start(&mut self, site: u32, meter: &mut Meter) -> Metered<()> {
        self.anchors.clear();
        self.anchors.push(self.pair(self.first, site));
        if !self.problem.turns() {
            return self.finish(None, meter);
        }
        self.slots.clear();
        self.candidates.clear();
        let lost: usize = self.lost.len();
        if let Some(spare) = self.look_around(meter)? {
            // Among crowded sites, a second anchor would only repeat the same rotations many times over.
            let crowd: usize =
                3_usize.saturating_mul(4_usize.saturating_pow(self.problem.dimensions as u32 - 1));
            if self.candidates.len() > crowd && self.sites.is_crowded(site, crowd) {
                self.finish(None, meter)?;
            } else {
                self.branch(0, spare, meter)?;
            }
        }
        self.lost.truncate(lost);
        Ok(())
    }

    fn pair(&self, point: u32, site: u32) -> Pair<'a> {
        Pair::new(self.problem.pattern.point(point), self.sites.tree().point(site), self.sites.reach(site))
    }

    /// Fills the slots with the sites at the right distance from the first anchor. Returns the weight that
    /// may still be lost.
    fn look_around(&mut self, meter: &mut Meter) -> Metered<Option<u128>> {
        let (sites, anchor): (&Sites, Pair) = (self.sites, self.anchors[0]);
        let (mut spare, mut listed): (u128, u128) = (self.spare, 0);
        for &(point, lever) in &self.others {
            // In the plane a second anchor fixes the pose, and one of the points listed so far must match.
            if self.problem.dimensions == 2 && listed > spare {
                self.slots.push(Slot { point, candidates: None, lever });
                continue;
            }
            let start: usize = self.candidates.len();
            let keep = |site: u32, apart: f64| {
                if (apart - lever).abs() <= anchor.radius + sites.reach(site) {
                    self.candidates.push(site);
                }
            };
            let seen: usize = sites.tree().shell(anchor.to, lever, anchor.radius + sites.widest_reach, keep);
            meter.count(PROBE + 3 * seen)?;
            if self.candidates.len() > start {
                listed += self.problem.weight(point);
                self.slots.push(Slot { point, candidates: Some(start..self.candidates.len()), lever });
            } else if let Some(rest) = spare.checked_sub(self.problem.weight(point)) {
                spare = rest;
                self.lost.push(point);
            } else {
                return Ok(None);
            }
        }
        Ok(Some(spare))
    }

    /// Takes the slots from `base` on, the most constrained first, and pairs or loses each.
    fn branch(&mut self, mut base: usize, mut spare: u128, meter: &mut Meter) -> Metered<()> {
        loop {
            let merit = |slot: &Slot| match &slot.candidates {
                Some(candidates) => usefulness(slot.lever, self.sites) / candidates.len() as f64,
                None => -1.0,
            };
            let best: usize = base + largest(self.slots[base..].iter().map(merit));
            let Some(Slot { point, candidates: Some(candidates), .. }) = self.slots.get(best).cloned() else {
                return self.finish(None, meter);
            };
            self.slots[base..=best].rotate_right(1);
            base += 1;
            for index in candidates {
                let marks: (usize, usize, usize) = (self.slots.len(), self.candidates.len(), self.lost.len());
                self.anchors.push(self.pair(point, self.candidates[index]));
                self.descend(base, spare, meter)?;
                self.anchors.pop();
                self.slots.truncate(marks.0);
                self.candidates.truncate(marks.1);
                self.lost.truncate(marks.2);
            }
            let Some(rest) = spare.checked_sub(self.problem.weight(point)) else { return Ok(()) };
            spare = rest;
            self.lost.push(point);
        }
    }

    /// Copies the slots from `base` on, less the candidates that the newest anchor rules out, and goes on.
    fn descend(&mut self, base: usize, mut spare: u128, meter: &mut Meter) -> Metered<()> {
        let (problem, sites): (&Problem, &Sites) = (self.problem, self.sites);
        let newest: Pair = self.anchors[self.anchors.len() - 1];
        let mut region: Option<Region> = None;
        if self.anchors.len() >= problem.dimensions {
            region = self.region(meter)?;
            if region.is_none() {
                return Ok(());
            }
        }
        let top: usize = self.slots.len();
        // The weight that the fitted pose itself leaves without a candidate nearby.
        let mut doubtful: u128 = 0;
        for index in base..top {
            let Slot { point, candidates, lever } = self.slots[index].clone();
            let position: &[f64] = problem.pattern.point(point);
            let apart: f64 = distance(position, newest.from);
            let ball: Option<(Vector, f64)> =
                region.as_ref().map(|region: &Region| (region.pose.apply(position), region.play(position)));
            let mut nearest: f64 = f64::INFINITY;
            let mut fits = |site: u32| -> bool {
                let (target, reach): (&[f64], f64) = (sites.tree().point(site), sites.reach(site));
                if let Some((image, play)) = &ball {
                    let squared: f64 = squared_distance(target, image);
                    if squared > (reach + play).powi(2) {
                        return false;
                    }
                    nearest = nearest.min(squared);
                }
                (distance(target, newest.to) - apart).abs() <= reach + newest.radius
            };
            let start: usize = self.candidates.len();
            if let Some(candidates) = candidates {
                meter.count(STEP + 3 * candidates.len())?;
                for index in candidates {
                    let site: u32 = self.candidates[index];
                    if fits(site) {
                        self.candidates.push(site);
                    }
                }
            } else if let Some((image, play)) = &ball {
                let _: ControlFlow<()> = sites.tree().ball(image, sites.widest_reach + play, |site: u32| {
                    self.candidates.extend(fits(site).then_some(site));
                    ControlFlow::Continue(())
                });
                meter.count(PROBE + STEP * (self.candidates.len() - start))?;
            }
            if self.candidates.len() > start {
                self.slots.push(Slot {
                    point,
                    candidates: Some(start..self.candidates.len()),
                    lever: lever.min(apart),
                });
                if nearest > (PROMISING * sites.widest_reach).powi(2) {
                    doubtful += problem.weight(point);
                }
            } else if let Some(rest) = spare.checked_sub(problem.weight(point)) {
                spare = rest;
                self.lost.push(point);
            } else {
                return Ok(());
            }
        }
        if region.is_some() && (doubtful <= spare || self.anchors.len() >= problem.dimensions + EXTRA_ANCHORS)
        {
            return self.finish(region, meter);
        }
        self.branch(top, spare, meter)
    }

    fn region(&self, meter: &mut Meter) -> Metered<Option<Region>> {
        meter.count(if self.problem.turns() { FIT } else { STEP })?;
        Ok(Fit::new(self.problem, &self.anchors, self.mirrored).region(allowance(&self.anchors)))
    }

    fn finish(&mut self, known: Option<Region>, meter: &mut Meter) -> Metered<()> {
        let Some(region) = (if known.is_some() { known } else { self.region(meter)? }) else { return Ok(()) };
        (self.emit)(Seed { region, anchors: &self.anchors, lost: &self.lost }, meter)
    }
}

/// How much an anchor at this distance from the others is worth, from 0 to 1.
fn usefulness(lever: f64, sites: &Sites) -> f64 {
    (lever / (LEVER * sites.widest_reach)).clamp(1e-3, 1.0).powi(3)
}
