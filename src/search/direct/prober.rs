//! Testing placements one pattern point at a time.
//!
//! The *anchors* are a few pattern points that weigh more than may be missing, so every match puts one of them
//! on a scene point. That gives the candidates. To *probe* a further point is to look it up in the scene.

use crate::index::{Cursor, Key, Sweep, Window};
use crate::runtime::{Held, Result, join, worth_sharing};
use crate::search::cost;
use crate::search::members::Index;
use crate::search::problem::{Candidate, Problem};

/// Anchors beyond the necessary ones. A match must then be met three times, which chance rarely does.
const SPARE_ANCHORS: usize = 2;
/// Candidates are merged with the scene while one in this many of the scene points they span is one.
const MERGE_DENSITY: usize = 8;
/// Work is counted, and the budget checked, after about this many probes.
const PROBES_PER_CHECK: usize = 1 << 14;
/// The index may take one part in this many of the spare memory.
const INDEX_SHARE: usize = 2;
/// Candidates that have mostly survived a doubling of the depth are expected to get this many times deeper.
const OUTLOOK: usize = 4;

/// Which sums are worth looking at. It must admit every match.
pub(in crate::search) type Admit<'a, K> = Option<&'a (dyn Fn(K) -> bool + Sync)>;

pub(in crate::search) struct Prober<'a, K: Key> {
    pub(in crate::search) problem: &'a Problem<'a, K>,
    /// The memory for the scene's index. With too little to spare, keys are looked up in the sorted scene.
    index_memory: Option<Held<'a>>,
    /// The keys and weights of the first points in the order of probing.
    pub(in crate::search) anchors: Vec<K>,
    pub(in crate::search) weights: Vec<u128>,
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
        let (context, words) = (problem.context, Index::words(problem.scene));
        let index_memory = context.reserve(words, 8 * INDEX_SHARE).and_then(|()| context.hold(words, 8)).ok();
        Self { problem, index_memory, anchors, weights, anchor_weight, least_hits }
    }

    /// The pairs of an anchor and a scene point.
    pub(in crate::search) fn pairs(&self) -> u64 {
        self.anchors.len() as u64 * self.problem.scene.len() as u64
    }

    /// The sums of anchors and scene points, from `from` on.
    pub(in crate::search) fn sweep(&self, from: K) -> Result<Sweep<'_, K>> {
        Sweep::new(&self.anchors, self.problem.scene, from, self.problem.context)
    }

    /// The window's sums that miss no more than is allowed among the anchors.
    pub(in crate::search) fn candidates(
        &self,
        window: &Window<K>,
        admit: Admit<K>,
    ) -> Result<Vec<Candidate<K>>> {
        self.problem.context.charge(cost::sweep(self.problem, window.pairs as u64))?;
        let weight = |sum, anchor| admit.is_none_or(|admit| admit(sum)).then(|| self.weights[anchor]);
        let totals = if self.least_hits > 1 && !window.is_dense() {
            // Counting by hash can only overcount, and spares sorting the sums that are met too seldom.
            let bits = window.pairs.ilog2() + 3;
            let (mut hits, least): (Vec<u8>, u8) =
                (vec![0; 1 << bits], u8::try_from(self.least_hits).unwrap_or(u8::MAX));
            let slot = |sum: K| (sum.hashed() >> (64 - bits)) as usize;
            window.for_each(|sum, _, _| hits[slot(sum)] = hits[slot(sum)].saturating_add(1));
            window.totals(|sum, anchor, _| if hits[slot(sum)] >= least { weight(sum, anchor) } else { None })
        } else {
            window.totals(|sum, anchor, _| weight(sum, anchor))
        };
        Ok(totals.into_iter().filter_map(|total| self.candidate(total)).collect())
    }

    /// A sum with its weight among the anchors, if it can still be a match.
    #[inline]
    pub(in crate::search) fn candidate(&self, (sum, weight): (K, u128)) -> Option<Candidate<K>> {
        let missing = self.anchor_weight - weight;
        (missing <= self.problem.mismatches).then_some((sum, missing))
    }

    /// Probes the points from `depth` on, which leaves the matches. Returns the work, or `None` if it
    /// passed `allowance` first, or looked bound to.
    pub(in crate::search) fn verify(
        &self,
        candidates: &mut Vec<Candidate<K>>,
        mut depth: usize,
        allowance: u64,
    ) -> Result<Option<u64>> {
        // The landmark is the last depth at which the candidates were counted, and their number.
        let (mut work, mut landmark) = (0u64, (depth.max(1), candidates.len()));
        while depth < self.problem.pattern.len() && !candidates.is_empty() {
            let mut outlook = 0;
            if depth >= 2 * landmark.0 {
                if 4 * candidates.len() > 3 * landmark.1 {
                    let further = (OUTLOOK * depth).min(self.problem.pattern.len()) - depth;
                    outlook = cost::probes(self.problem, (candidates.len() * further) as u64);
                }
                landmark = (depth, candidates.len());
            }
            if work.saturating_add(outlook) > allowance {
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
                self.probe(candidates, self.problem.point(depth), merging);
                depth += 1;
            }
            work += cost::probes(self.problem, probes as u64);
            self.problem.context.charge(cost::probes(self.problem, probes as u64))?;
        }
        Ok(Some(work))
    }

    /// Probes one `point`, a key with its weight, for every candidate, and drops those that then miss too much.
    pub(in crate::search) fn probe(
        &self,
        candidates: &mut Vec<Candidate<K>>,
        point: (K, u128),
        merging: bool,
    ) {
        let Problem { members, scene, .. } = self.problem;
        let uses_index = !merging && self.index_memory.is_some();
        let index = if uses_index { members.index_for(scene, candidates.len()) } else { None };
        let kept = self.sift(candidates, point, index);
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
        let mut cursor = Cursor::new(self.problem.scene);
        let (mut kept, (key, weight)) = (0, point);
        for next in 0..candidates.len() {
            let (sum, missing) = candidates[next];
            let lands = match index {
                Some(index) => index.contains(self.problem.scene, sum.minus(key)),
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
        !Index::is_bitmap(self.problem.scene)
            && candidates.len() > 4 * MERGE_DENSITY
            && candidates.len() * MERGE_DENSITY > place(candidates.last()) - place(candidates.first())
    }

    /// Whether the pattern is so large that a scan of the scene beats looking each of its points up.
    fn scans_well(&self) -> bool {
        !Index::is_bitmap(self.problem.scene)
            && self.problem.pattern.len() * 2 * MERGE_DENSITY > self.problem.scene.len()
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
            work += cost::probes(self.problem, probes);
            self.problem.context.charge(cost::probes(self.problem, probes))?;
        }
        candidates.retain(|(_, missing)| missing <= mismatches);
        Ok(Some(work))
    }
}
