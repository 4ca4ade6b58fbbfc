//! Counting what the candidates miss: by one partial convolution for the core, and by probes for the strays.

use super::strays;
use crate::convolution::partial::with_superset;
use crate::convolution::sumset::Summands;
use crate::convolution::triple::{Differences, Set, Triple};
use crate::crt::Integers;
use crate::index::{Cursor, Key, by_key, reflected, sort_by, top};
use crate::options::Engine;
use crate::runtime::{Attempt, Result};
use crate::search::cost;
use crate::search::direct::Prober;
use crate::search::problem::{Candidate, Problem};

/// A way to count, and its cost.
pub(super) struct Counting<'a, K: Key> {
    prober: &'a Prober<'a, K>,
    /// The sum c puts the pattern on the keys c - b. To keep them positive, all are raised by the core's largest
    /// b, so they are the sums of the candidates and these ascending offsets.
    offsets: Vec<K>,
    raise: K,
    /// The weight of each offset.
    weights: Integers,
    sums: Vec<K>,
    stray_points: Vec<(K, u128)>,
    stray_sums: Vec<K>,
    /// A guess at the number of keys that the core lands on.
    pub(super) keys: usize,
    /// The work of probing the strays.
    pub(super) probing: u64,
}

impl<'a, K: Key> Counting<'a, K> {
    /// Sets apart the strays among the pattern's points, and then among the ascending `sums`, which are not none.
    pub(super) fn new(prober: &'a Prober<'a, K>, sums: &[K]) -> Self {
        let problem = prober.problem;
        let keys_at = |places: &[usize]| Vec::from_iter(places.iter().map(|&place| problem.pattern[place]));
        let mut strays = strays::in_pattern(problem, sums);
        if strays.len() == problem.pattern.len() || !is_worth_probing(problem, &keys_at(&strays), sums) {
            strays.clear();
        }
        let core: Vec<_> =
            (0..problem.pattern.len()).filter(|place| strays.binary_search(place).is_err()).collect();
        let keys = keys_at(&core);
        let mut stray_sums = strays::in_candidates(problem, sums, &keys);
        if stray_sums.len() == sums.len() || !is_worth_probing(problem, &keys, &stray_sums) {
            stray_sums.clear();
        }
        let mut stray_sum = Cursor::new(&stray_sums);
        let sums: Vec<_> = sums.iter().copied().filter(|&sum| stray_sum.find(sum).is_none()).collect();
        let offsets = reflected(&keys);
        let probes =
            strays.len() as u64 * sums.len() as u64 + stray_sums.len() as u64 * problem.pattern.len() as u64;
        Self {
            prober,
            keys: Summands::new([&offsets, &sums], 0).like(problem.scene).expected,
            probing: cost::probes(problem, probes),
            offsets,
            raise: top(&keys),
            weights: Integers::of_counts(core.iter().rev().map(|&place| problem.weights[place] as i128)),
            sums,
            stray_points: strays
                .iter()
                .map(|&place| (problem.pattern[place], problem.weights[place]))
                .collect(),
            stray_sums,
        }
    }

    /// The matches, ascending, unless the core lands on more than `limit` keys. If it `may_probe`, a few gaps are
    /// counted without a circuit.
    pub(super) fn matches(&self, limit: usize, may_probe: bool) -> Attempt<Vec<Candidate<K>>> {
        let (prober, problem) = (self.prober, self.prober.problem);
        let missing = self.missing_in_core(limit, may_probe)?;
        let counted = self.sums.iter().enumerate().map(|(index, &sum)| (sum, missing.count(index) as u128));
        let mut found: Vec<_> = counted.filter(|(_, missing)| *missing <= problem.mismatches).collect();
        if !self.stray_points.is_empty() || !self.stray_sums.is_empty() {
            self.probe_strays(&mut found)?;
            prober.problem.context.report("folded", || {
                let (points, sums) = (self.stray_points.len(), self.stray_sums.len());
                format!("{points} stray pattern points and {sums} stray candidates probed")
            });
        }
        Ok(found)
    }

    /// The weight that each of the core's candidates misses among the core's points.
    fn missing_in_core(&self, limit: usize, may_probe: bool) -> Attempt<Integers> {
        let (problem, context) = (self.prober.problem, self.prober.problem.context);
        let sets = [&self.offsets[..], &self.sums];
        let summands = Summands { sets, expected: self.keys, limit, likeness: &[] }.like(problem.scene);
        let covered = summands.by_folds(context)?.sums;
        let _keys = context.hold(covered.len(), 2 * size_of::<K>())?;
        let mut scene = Cursor::new(problem.scene);
        let is_gap = |key: &&K| scene.find_difference(**key, self.raise).is_none();
        let mut gaps: Vec<_> = covered.iter().filter(is_gap).map(|&key| top(&covered).minus(key)).collect();
        gaps.reverse();
        context.report("folded", || {
            let (candidates, keys, gaps) = (self.sums.len(), covered.len(), gaps.len());
            format!("{candidates} candidates land on {keys} keys, {gaps} of them not in the scene; {} were expected", self.keys)
        });

        // What a candidate misses is the partial convolution of the gaps A with the weights on B, at C.
        let triple = Triple { sets: [&gaps, &self.offsets, &self.sums], total: top(&covered) };
        let values = [&Integers::ones(gaps.len()), &self.weights, &Integers::default()];
        let few_gaps = cost::gap_pairs::<K>(triple.fewest_pairs()) < cost::peeling(covered.len(), context);
        if gaps.is_empty() || may_probe && few_gaps {
            return Ok(triple.by_pairs(values, Set::C, context)?);
        }
        let differences = Differences { third: Set::A, sums: covered };
        Ok(with_superset(&triple, differences, values, &[Set::C], Engine::Folded, context)?.swap_remove(0))
    }

    /// Drops those of the core's candidates that the stray points refute, and adds the strays that are matches.
    fn probe_strays(&self, found: &mut Vec<Candidate<K>>) -> Result<()> {
        let (prober, problem) = (self.prober, self.prober.problem);
        for &point in &self.stray_points {
            problem.context.charge(cost::probes(problem, found.len() as u64))?;
            let merging = prober.merges_well(found);
            prober.probe(found, point, merging);
        }
        let mut strays = self.stray_sums.iter().map(|&sum| (sum, 0)).collect();
        prober.verify(&mut strays, 0, u64::MAX)?;
        found.append(&mut strays);
        sort_by(found, by_key);
        Ok(())
    }
}

/// Whether probing all pairs of the pattern's `keys` and the `sums` is cheaper than certifying where they land.
fn is_worth_probing<K: Key>(problem: &Problem<K>, keys: &[K], sums: &[K]) -> bool {
    let offsets = reflected(keys);
    let summands = Summands::new([&offsets, sums], 0);
    cost::probes(problem, summands.pairs()) <= cost::counting(problem, summands.expected)
}
