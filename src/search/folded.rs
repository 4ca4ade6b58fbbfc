//! The folded engine: thin the candidates, certify where they put the pattern, and count by one
//! partial convolution.

use std::cell::Cell;
use std::ops::ControlFlow;

use super::direct::Direct;
use super::filter::Filter;
use super::problem::{Candidate, Ending, Problem, Sink, deliver};
use super::{candidates, witnesses};
use crate::convolution::blueprint::Blueprint;
use crate::convolution::integers::Integers;
use crate::convolution::key::Key;
use crate::convolution::moduli::{Fold, modulus_for, room_for};
use crate::convolution::options::Engine;
use crate::convolution::run::Run;
use crate::convolution::sorted::{Cursor, reflected, top};
use crate::convolution::sumset::{Outcome, Summands, Sumset};
use crate::convolution::triple::{Layout, Triple, contract_on};
use crate::convolution::tuning::{PAIR_COST, probe_cost, transform_cost};
use crate::error::Result;

/// Candidates per input point that are stored. The paper bounds true matches by n W / (W - k).
const MAX_CANDIDATES: usize = 16;
/// Filters that are tried on one search. Each lets through a third or less of the chance survivors.
const MAX_FILTERS: usize = 8;
/// What the rounds of a sumset cost for each digit, however small they are.
const DIGIT_OVERHEAD: u64 = 40_000;
/// Candidates that are probed together, within the second-level cache.
const PROBED_TOGETHER: usize = 1 << 13;

/// The work of certifying a sumset of `sums` keys and counting over it, roughly.
pub(super) fn certify_cost<K: Key>(problem: &Problem<K>, sums: usize) -> u64 {
    let digits: u64 = problem.largest_sum().bits().saturating_sub(sums.max(1).ilog2()).div_ceil(31).into();
    room_for(modulus_for(sums)).map_or(u64::MAX / 1024, |room| {
        (7 + 3 * digits) * transform_cost(2 * room)
            + (40 + 30 * digits) * sums as u64
            + DIGIT_OVERHEAD * digits
    })
}

pub(super) struct Folded<'a, K: Key> {
    pub(super) problem: &'a Problem<'a, K>,
    pub(super) direct: &'a Direct<'a, K>,
    /// Whether plain probing may finish the job once that is cheaper.
    pub(super) may_probe: bool,
    pub(super) run: &'a Run<'a>,
}

impl<K: Key> Folded<'_, K> {
    /// Finds the matches from the sum `from` on, unless a shortcut fails.
    pub(super) fn search(&self, from: K, sink: Sink<K>) -> Result<Ending<K>> {
        let Self { problem, direct, run, .. } = self;
        run.progress("folded", 0, 0)?;
        let modulus = Filter::modulus_for(problem);
        let (room, filter_cost) =
            (room_for(modulus.unwrap_or(0))?, self.scaled(Filter::cost(modulus.unwrap_or(0))));
        // A modulus that keeps the scene apart makes the sharpest filter, and suits the sumset too.
        let (favourite, mut next) = (Cell::new(None), 0);
        let mut filters = (0..modulus.map_or(0, |_| MAX_FILTERS)).map(|_| {
            let fold = Fold::best(&problem.scene, room, &mut next, run)?;
            favourite.set(favourite.get().or(Some(fold)));
            Filter::new(problem, fold, run)
        });

        let first = if direct.pairs() * PAIR_COST > filter_cost { filters.next().transpose()? } else { None };
        let Some(mut candidates) =
            candidates::list(problem, direct, first.as_ref(), from, MAX_CANDIDATES * problem.size(), run)?
        else {
            return Ok(self.give_up(from, "too many candidates"));
        };
        let listed = candidates.len();
        let chosen = witnesses::choose(problem, &candidates, direct.anchors.len(), filter_cost);
        for &depth in chosen.iter().flatten() {
            run.charge(candidates.len() as u64 * probe_cost::<K>())?;
            let merging = direct.merges_well(&candidates);
            direct.probe(&mut candidates, depth, merging);
        }
        run.report("probes", || {
            format!(
                "{listed} candidates, {} after {} probes",
                candidates.len(),
                chosen.as_ref().map_or(0, Vec::len)
            )
        });
        let mut sums: Vec<_> = candidates.into_iter().map(|(sum, _)| sum).collect();
        sums.shrink_to_fit();

        // With only true matches left, the pattern lands on the scene and on few points per match besides.
        let mut limit = 4 * problem.size();
        // One filter always pays: it keeps the sumset small, and often leaves no gaps to count.
        let mut thinning = chosen.is_none() || first.is_none();
        loop {
            let probing =
                (sums.len() as u64 * problem.pattern.len() as u64).saturating_mul(probe_cost::<K>());
            let certifying = self.scaled(certify_cost(
                problem,
                (limit / 4).min(sums.len().saturating_mul(problem.pattern.len())),
            ));
            if sums.is_empty()
                || self.may_probe
                    && probing
                        <= if thinning && chosen.is_none() { filter_cost.min(certifying) } else { certifying }
            {
                return self.probe_all(&sums, sink);
            }
            if let Some(filter) = thinning.then(|| filters.next()).flatten().transpose()? {
                let before = sums.len();
                let rejected: Vec<_> = sums.extract_if(.., |sum| !filter.admits(*sum)).collect();
                witnesses::follow_up(problem, &rejected, &mut sums, run)?;
                thinning = sums.len() < before / 4;
                continue;
            }
            if std::mem::take(&mut thinning) {
                continue;
            }
            match self.count(&sums, limit, favourite.get())? {
                Outcome::Found(missing) => {
                    let placements =
                        sums.iter().enumerate().map(|(index, &sum)| (sum, missing.count(index) as u128));
                    let _ = deliver(placements.filter(|(_, missing)| *missing <= problem.mismatches), sink);
                    return Ok(Ending::Finished);
                }
                Outcome::TooMany if limit < 8 * problem.size() * self.most_missed() => {
                    (limit, thinning) = (4 * limit, true)
                }
                Outcome::TooMany => return Ok(self.give_up(from, "false candidates pass every filter")),
                Outcome::GaveUp => return Ok(self.give_up(from, "the sumset stalled")),
            }
        }
    }

    /// The weight that each of `sums` misses, unless they put the pattern on more than `limit` keys.
    fn count(&self, sums: &[K], limit: usize, favourite: Option<Fold>) -> Result<Outcome<Integers>> {
        let Self { problem, run, .. } = self;
        // The sum c puts the pattern on the keys c - b, which are taken plus the largest b.
        let (offsets, lift) = (reflected(&problem.pattern), top(&problem.pattern));
        let expected = (limit / 4).min(sums.len().saturating_mul(offsets.len()));
        let landed = match (Summands { sets: [sums, &offsets], expected, limit, favourite }).by_folds(run)? {
            Outcome::Found(Sumset { sums, .. }) => sums,
            Outcome::TooMany => return Ok(Outcome::TooMany),
            Outcome::GaveUp => return Ok(Outcome::GaveUp),
        };
        let mut cursor = Cursor::new(&problem.scene);
        let is_gap = |key: &&K| **key < lift || cursor.find(key.minus(lift)).is_none();
        let mut gaps: Vec<_> = landed.iter().filter(is_gap).map(|&key| top(&landed).minus(key)).collect();
        gaps.reverse();
        run.report("folded", || {
            format!(
                "{} candidates land on {} keys, {} of them not in the scene",
                sums.len(),
                landed.len(),
                gaps.len()
            )
        });

        // What a candidate misses is the partial convolution of the gaps with the weights.
        let triple = Triple { sets: [sums, &offsets, &gaps], total: top(&landed) };
        let weights = problem.weights.iter().rev().map(|&weight| weight as i128).collect();
        let values = [&Integers::ones(0), &weights, &Integers::ones(gaps.len())];
        let few_gaps = triple.fewest_pairs().saturating_mul(2 * probe_cost::<K>())
            < self.scaled(Filter::cost(landed.len()) + 30 * landed.len() as u64);
        let mut missing = if gaps.is_empty() || self.may_probe && few_gaps {
            triple.contract(values, &[0], Engine::Direct, run)?
        } else {
            let (layout, blueprint) = triple.lay_out(2, &landed, Engine::Folded, run)?;
            contract_on(&layout, blueprint, values, &[0], run)?
        };
        Ok(Outcome::Found(missing.swap_remove(0)))
    }

    fn probe_all(&self, sums: &[K], sink: Sink<K>) -> Result<Ending<K>> {
        for part in sums.chunks(PROBED_TOGETHER) {
            let mut candidates: Vec<_> = part.iter().map(|&sum| (sum, 0)).collect();
            self.direct.verify(&mut candidates, 0, u64::MAX)?;
            if deliver(candidates, sink).is_break() {
                break;
            }
        }
        self.run.report("direct", || format!("{} candidates probed", sums.len()));
        Ok(Ending::Finished)
    }

    /// One more than the points that a match can miss.
    fn most_missed(&self) -> usize {
        (self.problem.mismatches + 1).min(self.problem.pattern.len() as u128) as usize
    }

    fn scaled(&self, cost: u64) -> u64 {
        self.run.options.tuning.algebra(cost)
    }

    fn give_up(&self, from: K, reason: &str) -> Ending<K> {
        self.run.report("folded", || format!("gave up: {reason}"));
        Ending::OpenFrom(from)
    }
}
