//! The certified sumset: fold, read a sum off each residue class, prove it, subtract it, and repeat.
//!
//! `docs/algorithms.md` has the proof of exactness.

use num_bigint::BigUint;

use super::round::Round;
use super::summands::{Summands, Sumset};
use crate::context::Context;
use crate::convolution::circuits::{Cyclic, PASS_RATIO};
use crate::crt::Integers;
use crate::index::{Fold, Key, Moduli, capacity_for, modulus_for, top};
use crate::runtime::{Attempt, GiveUp, split_stop};

/// A round that proves fewer than one in this many of the occupied classes has stalled.
const LEAST_SHARE: usize = 8;
/// Rounds that may stall before the method gives up.
const MAX_STALLS: usize = 4;
/// Rounds in all. Unstructured sums take about ten.
const MAX_ROUNDS: usize = 48;
/// The estimate may be far too high, so a modulus is at most this many times what is known to be needed.
const MAX_LEAP: usize = 16;
/// The next modulus, for each class that a round leaves. Such a class holds two sums or more.
const RESIDUES_PER_CLASS: usize = 6;

impl<K: Key> Summands<'_, K> {
    /// The certified sumset, with no fallback.
    pub(crate) fn by_folds(&self, context: &Context) -> Attempt<Sumset<K>> {
        let [a, b] = self.sets;
        let (inputs, largest) = (a.len() + b.len(), top(a).plus(top(b)));
        let span = largest.saturated().saturating_add(1);
        let estimated = modulus_for(self.expected.min(self.limit).max(inputs));
        let mut wanted = estimated.min((MAX_LEAP * inputs).max(modulus_for(self.likeness.len())));
        let likeness = [a, b, self.likeness].into_iter().max_by_key(|keys| keys.len()).unwrap_or(a);
        let (mut known, mut known_squares) = (Vec::new(), BigUint::ZERO);
        let (mut open_pairs, mut moduli, mut stalls) = (self.pairs(), Moduli::new(&self.sets), 0);
        let mut held = context.memory.share();
        for _ in 0..MAX_ROUNDS {
            context.progress("sumset", self.pairs() - open_pairs, self.pairs())?;
            let capacity = capacity_for(wanted.max((inputs + known.len()) / PASS_RATIO))?;
            if span <= capacity * context.tuning.dense_span && capacity_for(span).is_ok() {
                return self.by_one_product(span, context);
            }
            // Nothing is known of the sums that a round leaves open, so only the first fold can be chosen.
            let fold = if known.is_empty() {
                moduli.best(likeness, capacity, context)?
            } else {
                moduli.next(capacity)
            };

            let Ok(round) = split_stop(Round::new(self.sets, fold, &known, context))? else {
                // One class is overfull, as when the modulus divides a common step. The next modulus may well part its sums.
                stalls += 1;
                if stalls > MAX_STALLS { break } else { continue }
            };
            let occupied = round.classes.len();
            if known.len() + occupied > self.limit {
                return Err(GiveUp::TooMany.into());
            }
            // So full a fold leaves few sums alone, and shows that there are at least this many.
            if occupied > fold.modulus / 8 * 7 {
                wanted = estimated.clamp(4 * capacity, MAX_LEAP * capacity);
                continue;
            }
            let fields = round.moments.fields();
            let proven = round.prove(&mut known_squares, &|fewer| fewer.by_folds(context))?;
            context.charge((inputs + known.len() + occupied) as u64 * 30 * K::WORDS as u64)?;
            let (modulus, count) = (fold.modulus, proven.len());
            let detail =
                || format!("modulus {modulus}: {count} sums proven, from {occupied} classes, {fields}");
            context.report("sumset", detail);
            if known.len() + proven.len() > self.limit {
                return Err(GiveUp::TooMany.into());
            }

            let stalled = LEAST_SHARE * proven.len() < occupied;
            stalls += usize::from(stalled);
            wanted = (RESIDUES_PER_CLASS * occupied.saturating_sub(proven.len())).max(if stalled {
                capacity
            } else {
                0
            });
            open_pairs -= proven.iter().map(|(_, pairs)| pairs).sum::<u64>();
            if known.is_empty() {
                known = proven
            } else {
                known.extend(proven)
            }
            held.resize(known.capacity(), size_of::<(K, u64)>())?;
            if open_pairs == 0 {
                context.reserve(known.len(), size_of::<K>() + 24)?;
                return Ok(Sumset::sorted(&known, largest.bits()));
            }
            if stalls > MAX_STALLS {
                break;
            }
        }
        context.report("sumset", || format!("stalled with {} sums known", known.len()));
        Err(GiveUp::Stalled.into())
    }

    /// The sumset from the product of the indicator vectors, with no folding.
    fn by_one_product(&self, span: usize, context: &Context) -> Attempt<Sumset<K>> {
        let cyclic = Cyclic::of_folded(self.sets, Fold::new(span));
        context.reserve(cyclic.footprint().vectors, size_of::<i64>())?;
        let [x, y] = self.sets.map(|set| {
            let mut indicator = vec![0; top(set).saturated() + 1];
            set.iter().for_each(|key| indicator[key.saturated()] = 1);
            Integers::from(indicator)
        });
        let mut driver = context.counting_driver(cyclic, cyclic.footprint());
        let counts = driver.evaluate_output(Cyclic::UNWRAPPED, &[&x, &y])?.into_words();
        let occupied = counts.iter().filter(|count| **count > 0).count();
        context.reserve(size_of::<i64>() * counts.capacity() + 2 * occupied * size_of::<(K, u64)>(), 1)?;
        let terms = (0..).zip(counts).filter(|(_, count)| *count > 0);
        let (sums, counts): (Vec<_>, _) = terms.map(|(sum, count)| (K::from_u64(sum), count as u64)).unzip();
        context.report("sumset", || {
            format!("{} sums from a dense product of {span} terms {driver}", sums.len())
        });
        if sums.len() > self.limit { Err(GiveUp::TooMany.into()) } else { Ok(Sumset { sums, counts }) }
    }
}
