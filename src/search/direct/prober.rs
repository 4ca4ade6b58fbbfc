//! Testing placements one pattern point at a time.
//!
//! The *anchors* are a few pattern points that weigh more than may be missing, so every match puts one of them
//! on a scene point. That gives the candidates. To *probe* a further point is to look it up in the scene.

use super::members::{Index, Members};
use crate::index::{Cursor, Key, Sweep, Window};
use crate::runtime::{Result, join, worth_sharing};
use crate::search::cost;
use crate::search::problem::{Candidate, Problem};

/// Anchors beyond the necessary ones. A match must then be met three times, which chance rarely does.
const SPARE_ANCHORS: usize = 2;
/// Candidates are merged with the scene while one in this many of the scene points they span is one.
const MERGE_DENSITY: usize = 8;
/// Work is counted, and the budget checked, after about this many probes.
const PROBES_PER_CHECK: usize = 1 << 14;

/// Which sums are worth looking at. It must admit every match.
pub(in crate::search) type Admit<'a, K> = Option<&'a (dyn Fn(K) -> bool + Sync)>;

pub(in crate::search) struct Prober<'a, K: Key> {
    pub(in crate::search) problem: &'a Problem<'a, K>,
    members: Members<'a, K>,
    /// The keys and weights of the first points in the order of probing.
    pub(in crate::search) anchors: Vec<K>,
    weights: Vec<u128>,
    anchor_weight: u128,
    /// The fewest anchors that a match has in the scene.
    least_hits: usize,
}

impl<'a, K: Key> Prober<'a, K> {
    pub(in crate::search) fn new(problem: &'a Problem<'a, K>) -> Self {
        let (least, all) = (problem.anchors, problem.pattern.len());
        // With most of the pattern as anchors, sweeping the rest is cheaper than probing it.
        let count = if least == 1 {
            1
        } else if 3 * least > 2 * all {
            all
        } else {
            all.min(least + SPARE_ANCHORS)
        };
        let (anchors, weights): (Vec<_>, Vec<_>) = (0..count).map(|depth| problem.point(depth)).unzip();
        let anchor_weight = weights.iter().sum();
        let least_hits = problem.points_to_reach(anchor_weight - problem.mismatches);
        Self { problem, members: Members::new(&problem.scene), anchors, weights, anchor_weight, least_hits }
    }

    /// The pairs of an anchor and a scene point.
    pub(in crate::search) fn pairs(&self) -> u64 {
        self.anchors.len() as u64 * self.problem.scene.len() as u64
    }

    /// The sums of anchors and scene points, from `from` on.
    pub(in crate::search) fn sweep(&self, from: K) -> Result<Sweep<'_, K>> {
        Sweep::new(&self.anchors, &self.problem.scene, from, self.problem.context)
    }

    /// The window's sums that miss no more than is allowed among the anchors.
    pub(in crate::search) fn candidates(
        &self,
        window: &Window<K>,
        admit: Admit<K>,
    ) -> Result<Vec<Candidate<K>>> {
        self.problem.context.charge(cost::sweep(window.pairs as u64))?;
        let weight = |admitted: bool, anchor| admitted.then(|| self.weights[anchor]);
        let totals = if let Some(admit) = admit {
            window.totals(|sum, anchor, _| weight(admit(sum), anchor))
        } else if self.least_hits > 1 && !window.is_dense() {
            // Counting by hash can only overcount, and spares sorting the sums that are met too seldom.
            let bits = window.pairs.ilog2() + 3;
            let (mut hits, least): (Vec<u8>, u8) =
                (vec![0; 1 << bits], u8::try_from(self.least_hits).unwrap_or(u8::MAX));
            let slot = |sum: K| (sum.hashed() >> (64 - bits)) as usize;
            window.for_each(|sum, _, _| hits[slot(sum)] = hits[slot(sum)].saturating_add(1));
            window.totals(|sum, anchor, _| weight(hits[slot(sum)] >= least, anchor))
        } else {
            window.totals(|_, anchor, _| weight(true, anchor))
        };
        Ok(self.within_allowance(totals))
    }

    /// From sums with their weight among the anchors to those that can still be matches.
    pub(in crate::search) fn within_allowance(&self, mut totals: Vec<(K, u128)>) -> Vec<Candidate<K>> {
        totals.retain_mut(|(_, weight)| {
            *weight = self.anchor_weight - *weight;
            *weight <= self.problem.mismatches
        });
        totals
    }

    /// Probes the points from `depth` on, which leaves the matches. Returns the work, or `None` if it
    /// passed `allowance` first.
    pub(in crate::search) fn verify(
        &self,
        candidates: &mut Vec<Candidate<K>>,
        mut depth: usize,
        allowance: u64,
    ) -> Result<Option<u64>> {
        let mut work = 0;
        while depth < self.problem.pattern.len() && !candidates.is_empty() {
            if work > allowance {
                return Ok(None);
            }
            let mut probes = 0;
            let merging = self.merges_well(candidates);
            if !merging
                && depth > self.anchors.len() + PROBES_PER_CHECK / 64
                && candidates.len() * MERGE_DENSITY < self.problem.pattern.len()
                && self.scans_well()
            {
                return Ok(self.verify_each(candidates, allowance - work)?.map(|rest| work + rest));
            }
            let (before, stop) = (candidates.len(), self.problem.pattern.len().min(2 * depth + 64));
            while depth < stop && probes < PROBES_PER_CHECK && 2 * candidates.len() > before {
                probes += candidates.len();
                self.probe(candidates, depth, merging);
                depth += 1;
            }
            work += cost::probes::<K>(probes as u64);
            self.problem.context.charge(cost::probes::<K>(probes as u64))?;
        }
        Ok(Some(work))
    }

    /// Probes the point at `depth` for every candidate, and drops those that then miss too much.
    pub(in crate::search) fn probe(&self, candidates: &mut Vec<Candidate<K>>, depth: usize, merging: bool) {
        let index = if merging { None } else { self.members.index_for(candidates.len()) };
        let kept = self.sift(candidates, self.problem.point(depth), index);
        candidates.truncate(kept);
    }

    /// Moves the candidates that survive one point to the front, and returns their number.
    fn sift(&self, candidates: &mut [Candidate<K>], point: (K, u128), index: Option<&Index>) -> usize {
        if worth_sharing(candidates.len() / 4) {
            let middle = candidates.len() / 2;
            let (low, high) = candidates.split_at_mut(middle);
            let kept = join(middle, || self.sift(low, point, index), || self.sift(high, point, index));
            candidates.copy_within(middle..middle + kept.1, kept.0);
            return kept.0 + kept.1;
        }
        let mut cursor = Cursor::new(&self.problem.scene);
        let (mut kept, (key, weight)) = (0, point);
        for next in 0..candidates.len() {
            let (sum, missing) = candidates[next];
            let lands = match index {
                Some(index) => self.members.contains(index, sum.minus(key)),
                None => cursor.find_difference(sum, key).is_some(),
            };
            candidates[kept] = (sum, missing + if lands { 0 } else { weight });
            kept += usize::from(candidates[kept].1 <= self.problem.mismatches);
        }
        kept
    }

    /// Whether the candidates lie so thick that a scan of the scene beats looking each up.
    pub(in crate::search) fn merges_well(&self, candidates: &[Candidate<K>]) -> bool {
        let place = |candidate: Option<&Candidate<K>>| {
            candidate.map_or(0, |&(sum, _)| {
                self.problem.scene.partition_point(|&key| key.plus(self.anchors[0]) < sum)
            })
        };
        !self.members.is_dense()
            && candidates.len() > 4 * MERGE_DENSITY
            && candidates.len() * MERGE_DENSITY > place(candidates.last()) - place(candidates.first())
    }

    /// Whether the pattern is so large that a scan of the scene beats looking each of its points up.
    fn scans_well(&self) -> bool {
        !self.members.is_dense() && self.problem.pattern.len() * 2 * MERGE_DENSITY > self.problem.scene.len()
    }

    /// [`verify`](Self::verify) for a few likely matches: each anew, in one scan of the scene.
    fn verify_each(&self, candidates: &mut Vec<Candidate<K>>, allowance: u64) -> Result<Option<u64>> {
        let Problem { pattern, weights, mismatches, scene, .. } = self.problem;
        let mut work = 0;
        for (sum, missing) in candidates.iter_mut() {
            if work > allowance {
                return Ok(None);
            }
            let (mut cursor, mut probes) = (Cursor::new(scene), 0);
            *missing = 0;
            for (&key, weight) in pattern.iter().zip(weights).rev() {
                probes += 1;
                if cursor.find_difference(*sum, key).is_none() {
                    *missing += weight;
                    if *missing > *mismatches {
                        break;
                    }
                }
            }
            work += cost::probes::<K>(probes);
            self.problem.context.charge(cost::probes::<K>(probes))?;
        }
        candidates.retain(|(_, missing)| missing <= mismatches);
        Ok(Some(work))
    }
}
