//! The certified sumset: fold, read a sum off each residue class, prove it, subtract it, and repeat.
//!
//! `docs/algorithms.md` has the proof of exactness.

use num_bigint::BigUint;

use super::certificate::{squares, squares_of_all, squares_of_some};
use super::moments::{Folded, PRIME, Restricted};
use super::{Outcome, Summands, Sumset};
use crate::convolution::exponents::Exponents;
use crate::convolution::key::Key;
use crate::convolution::moduli::{Fold, modulus_for, room_for};
use crate::convolution::peeling::PASS_RATIO;
use crate::convolution::run::Run;
use crate::convolution::sorted::{by_key, map_all, sort_by, top};
use crate::error::Result;
use crate::field::{Field, Ntt63};
use crate::kernel::{for_chunks, join};

/// Rounds that may prove fewer than an eighth of the occupied classes before the method gives up.
const MAX_STALLS: usize = 4;
/// Rounds in all. Unstructured sums take about ten.
const MAX_ROUNDS: usize = 48;

/// If fewer than one element in this many has a pair in a crowded class, their own sumset is found
/// instead of the squares there. It is the smaller job, and settles those classes too.
const FEW_INVOLVED: usize = 3;
/// The estimate may be far too high, so a modulus is at most this many times what is known to be needed.
const MAX_LEAP: usize = 16;

/// A residue class with pairs that no known sum accounts for.
struct Class<K> {
    /// The mean of those pairs' sums, rounded down, from the digits taken so far.
    mean: K,
    /// What the division by `pairs` left over.
    rest: u64,
    pairs: u64,
    residue: u32,
}

pub(super) fn find<K: Key>(summands: &Summands<K>, run: &Run) -> Result<Outcome<Sumset<K>>> {
    let [a, b]: [&[K]; 2] = summands.sets;
    // Counts, and sums of one-bit digits, must be told apart modulo the prime.
    if summands.pairs() >= PRIME / 6 {
        return Ok(Outcome::GaveUp);
    }
    let span: usize = top(a).plus(top(b)).saturated().saturating_add(1);
    let roomy: usize = modulus_for(summands.expected.min(summands.limit).max(a.len() + b.len()));
    let mut wanted: usize = roomy
        .min((MAX_LEAP * (a.len() + b.len())).max(summands.favourite.map_or(0, |fold: Fold| fold.modulus)));
    let mut known: Vec<(K, u64)> = Vec::new();
    let (mut unaccounted, mut next_modulus, mut stalls): (u64, usize, usize) = (summands.pairs(), 0, 0);
    for number in 0..MAX_ROUNDS {
        run.progress("sumset", summands.pairs() - unaccounted, summands.pairs())?;
        let room: usize = room_for(wanted.max((a.len() + b.len() + known.len()) / PASS_RATIO))?;
        if span <= room * run.options.tuning.dense_span && room_for(span).is_ok() {
            return dense(summands, span, run);
        }
        run.reserve(room, 80 + size_of::<Class<K>>())?;
        let suits = |fold: &Fold| -> bool { number == 0 && fold.modulus.next_power_of_two() == room };
        let fold: Fold = summands.favourite.filter(suits).unwrap_or_else(|| {
            next_modulus += 1;
            Fold::nth(room, next_modulus - 1)
        });
        let mut round: Round<K> = Round::new(Folded::new(summands.sets, fold, 2 * room, run)?, &known)?;
        let occupied: usize = round.classes.len();
        if known.len() + occupied > summands.limit {
            return Ok(Outcome::TooMany);
        }
        // So full a fold leaves few sums alone, and shows that there are at least this many.
        if occupied > fold.modulus / 8 * 7 {
            wanted = roomy.clamp(4 * room, MAX_LEAP * room);
            continue;
        }
        let proven: Vec<(K, u64)> = round.prove()?;
        drop(round);
        run.charge((a.len() + b.len() + known.len() + occupied) as u64 * 30 * K::WORDS as u64)?;
        run.report("sumset", || {
            format!("modulus {}: {} sums proven, from {occupied} classes", fold.modulus, proven.len())
        });
        if known.len() + proven.len() > summands.limit {
            return Ok(Outcome::TooMany);
        }
        unaccounted -= proven.iter().map(|(_, pairs): &(K, u64)| pairs).sum::<u64>();
        stalls += usize::from(8 * proven.len() < occupied);
        // Each class that is left holds two sums or more.
        wanted = (4 * occupied.saturating_sub(proven.len())).max(if 8 * proven.len() < occupied {
            room
        } else {
            0
        });
        if known.is_empty() {
            known = proven
        } else {
            known.extend(proven)
        }
        if unaccounted == 0 {
            sort_by(&mut known, by_key);
            let (sums, counts): (Vec<K>, Vec<u64>) = known.into_iter().unzip();
            return Ok(Outcome::Found(Sumset { sums, counts }));
        }
        if stalls > MAX_STALLS {
            break;
        }
    }
    run.report("sumset", || format!("stalled with {} sums known", known.len()));
    Ok(Outcome::GaveUp)
}

/// The sumset from one unfolded product.
fn dense<K: Key>(summands: &Summands<K>, span: usize, run: &Run) -> Result<Outcome<Sumset<K>>> {
    run.reserve(span.next_power_of_two(), 32)?;
    let counts: Vec<Ntt63> =
        Folded::new(summands.sets, Fold::new(span), span.next_power_of_two(), run)?.counts()?;
    let entry = |(sum, count): (u64, Ntt63)| -> Option<(K, u64)> {
        (count.value() > 0).then(|| (K::from_u64(sum), count.value()))
    };
    let (sums, counts): (Vec<K>, Vec<u64>) = (0..).zip(counts).filter_map(entry).unzip();
    run.report("sumset", || format!("{} sums from a dense product of {span} terms", sums.len()));
    Ok(if sums.len() > summands.limit { Outcome::TooMany } else { Outcome::Found(Sumset { sums, counts }) })
}

/// One fold, less the sums that earlier rounds have proven.
struct Round<'a, K> {
    folded: Folded<'a, K>,
    known: &'a [(K, u64)],
    known_residues: Vec<u32>,
    classes: Vec<Class<K>>,
    /// The most pairs in any class, known ones included.
    most_pairs: u64,
}

impl<'a, K: Key> Round<'a, K> {
    fn new(folded: Folded<'a, K>, known: &'a [(K, u64)]) -> Result<Self> {
        let mut counts: Vec<Ntt63> = folded.counts()?;
        let most_pairs: u64 = counts.iter().map(|count: &Ntt63| count.value()).max().unwrap_or(1);
        let known_residues: Vec<u32> =
            known.iter().map(|&(sum, _): &(K, u64)| folded.fold.residue(sum) as u32).collect();
        let mut round: Self = Self { folded, known, known_residues, classes: Vec::new(), most_pairs };
        round.subtract_known(&mut counts, |_| Ntt63::from_u64(1));
        round.classes.reserve_exact(counts.iter().filter(|count: &&Ntt63| count.value() > 0).count());
        for (residue, count) in (0..).zip(counts).filter(|(_, count): &(u32, Ntt63)| count.value() > 0) {
            round.classes.push(Class { mean: K::default(), rest: 0, pairs: count.value(), residue });
        }
        Ok(round)
    }

    /// The sums that this round proves, with their numbers of pairs.
    fn prove(&mut self) -> Result<Vec<(K, u64)>> {
        self.find_means()?;
        let (fold, sets): (Fold, [&[K]; 2]) = (self.folded.fold, self.folded.sets);
        let plausible = |class: &Class<K>| -> bool {
            class.rest == 0 && fold.residue(class.mean) == class.residue as usize
        };
        let all_plausible: bool = self.classes.iter().all(plausible);
        let (of_all, claimed): (BigUint, BigUint) = join(
            self.classes.len(),
            || squares_of_all(sets),
            || {
                if all_plausible {
                    squares(self.known.iter().copied().chain(self.claims()))
                } else {
                    BigUint::ZERO
                }
            },
        );
        let mut besides: Vec<(K, u64)> = Vec::new();
        if !all_plausible || claimed != of_all {
            self.classes.retain(plausible);
            self.screen()?;
            if self.classes.is_empty() || !self.claims_hold(of_all, &mut besides)? {
                return Ok(Vec::new());
            }
        }
        // In this order, the classes' memory is used again.
        let mut proven: Vec<(K, u64)> = std::mem::take(&mut self.classes)
            .into_iter()
            .map(|class: Class<K>| (class.mean, class.pairs))
            .collect();
        proven.append(&mut besides);
        Ok(proven)
    }

    fn claims(&self) -> impl Iterator<Item = (K, u64)> {
        self.classes.iter().map(|class: &Class<K>| (class.mean, class.pairs))
    }

    /// Takes `pairs * value(index)` for each known sum off its residue.
    fn subtract_known(&self, by_residue: &mut [Ntt63], value: impl Fn(usize) -> Ntt63) {
        for (index, (&(_, pairs), &residue)) in self.known.iter().zip(&self.known_residues).enumerate() {
            by_residue[residue as usize] =
                by_residue[residue as usize] - Ntt63::from_u64(pairs) * value(index);
        }
    }

    /// Divides each class's exact total by its pairs, as long division, from the highest digit down.
    fn find_means(&mut self) -> Result<()> {
        let [a, b]: [&[K]; 2] = self.folded.sets;
        let bits: u32 = top(a).plus(top(b)).bits().max(1);
        // With X pairs and digits below D, a digit's total lies strictly between -X D and 2 X D.
        let places: u32 = bits.div_ceil((PRIME / (3 * self.most_pairs)).ilog2());
        let width: u32 = bits.div_ceil(places);
        let most_negative: u64 = self.most_pairs << width;
        for offset in (0..places).rev().map(|place: u32| place * width) {
            let mut totals: Vec<Ntt63> = self.folded.sums_of(|key: K| key.digit(offset, width))?;
            self.subtract_known(&mut totals, |index: usize| {
                Ntt63::from_u64(self.known[index].0.digit(offset, width))
            });
            for_chunks(&mut self.classes, 1 << 14, &|_, classes: &mut [Class<K>]| {
                for class in classes {
                    // Raised first, so that the residue modulo the prime is the value itself.
                    let raised: u64 =
                        (totals[class.residue as usize] + Ntt63::from_u64(most_negative)).value();
                    let dividend: i64 = ((class.rest << width) + raised) as i64 - most_negative as i64;
                    let digit: i64 = dividend.div_euclid(class.pairs as i64);
                    class.rest = (dividend - digit * class.pairs as i64) as u64;
                    let (high, step): (K, K) = (class.mean.shl(width), K::from_u64(digit.unsigned_abs()));
                    class.mean = if digit < 0 { high.minus(step) } else { high.plus(step) };
                }
            });
        }
        Ok(())
    }

    /// Drops the claims for which Σ ω^a ω^b is not `pairs` · ω^mean. This proves nothing, but it leaves
    /// the certificate little to reject, and one false claim would cost the whole round.
    fn screen(&mut self) -> Result<()> {
        let powers = |keys: &[K]| -> Vec<Ntt63> {
            Exponents::new(&map_all(keys, |key: &K| key.div_rem(PRIME - 1).1))
                .powers(&Ntt63::large_order_element(0))
        };
        let mut totals: Vec<Ntt63> = self.folded.products_of(&self.folded.sets.map(powers))?;
        let sums: Vec<K> =
            self.known.iter().copied().chain(self.claims()).map(|(sum, _): (K, u64)| sum).collect();
        let expected: Vec<Ntt63> = powers(&sums);
        self.subtract_known(&mut totals, |index: usize| expected[index]);
        let mut expected: std::slice::Iter<Ntt63> = expected[self.known.len()..].iter();
        self.classes.retain(|class: &Class<K>| {
            expected.next().is_some_and(|&power: &Ntt63| {
                totals[class.residue as usize] == power * Ntt63::from_u64(class.pairs)
            })
        });
        Ok(())
    }

    /// The certificate for the classes that are still claimed, given the squares `of_all` pairs. If it
    /// comes by the sums of all other classes, it adds them to `besides`.
    fn claims_hold(&self, of_all: BigUint, besides: &mut Vec<(K, u64)>) -> Result<bool> {
        let Folded { fold, sets, run, .. }: &Folded<K> = &self.folded;
        let mut claimed: Vec<bool> = vec![false; fold.modulus];
        self.classes.iter().for_each(|class: &Class<K>| claimed[class.residue as usize] = true);
        let known_there = self
            .known
            .iter()
            .zip(&self.known_residues)
            .filter_map(|(&term, &residue): (&(K, u64), &u32)| claimed[residue as usize].then_some(term));
        let of_claimed: BigUint = squares(known_there.chain(self.claims()));

        let others: Restricted<K> = self.folded.without(&claimed)?;
        let partners: [Vec<u64>; 2] = [others.partners(0)?, others.partners(1)?];
        // All pairs of the other classes are among those of the elements that have a partner there.
        let involved: [Vec<K>; 2] = std::array::from_fn(|side: usize| {
            sets[side]
                .iter()
                .zip(&partners[side])
                .filter_map(|(&key, &count): (&K, &u64)| (count > 0).then_some(key))
                .collect()
        });
        let few: bool =
            (involved[0].len() + involved[1].len()) * FEW_INVOLVED < sets[0].len() + sets[1].len();
        if few
            && self.known.is_empty()
            && !involved[0].is_empty()
            && let Outcome::Found(Sumset { sums, counts }) =
                find(&Summands::new([&involved[0], &involved[1]], fold.modulus), run)?
        {
            besides.extend(
                sums.into_iter().zip(counts).filter(|&(sum, _): &(K, u64)| !claimed[fold.residue(sum)]),
            );
            return Ok(of_claimed + squares(besides.iter().copied()) == of_all);
        }
        Ok(of_claimed + squares_of_some(&others, &partners)? == of_all)
    }
}
