//! One round of the certified sumset: claim a sum for each residue class, and prove the claims.

use std::sync::Arc;

use num_bigint::BigUint;

use super::certificate::{squares, squares_of_all, squares_of_some};
use super::moments::{MAX_CLASS_PAIRS, Moments};
use super::screen::Screen;
use super::summands::{Summands, Sumset};
use crate::context::Context;
use crate::convolution::circuits::{Exponents, Folding};
use crate::crt::Integers;
use crate::index::{Fold, Key, top};
use crate::kernel::{copies, map_all};
use crate::runtime::{Attempt, GiveUp, Held, Result, for_chunks, join, split_stop};

/// A first round has hardly failed if at most one class in this many has a mean that no sum can have.
const FEW_MIXED: usize = 32;
/// If then fewer than one element in this many has a pair in such a class, their own sumset settles the rest.
const FEW_INVOLVED: usize = 3;

/// Finds a smaller sumset on the way.
pub(super) type Recursion<'a, K> = &'a dyn Fn(Summands<K>) -> Attempt<Sumset<K>>;

/// A residue class with *open* pairs: those that no known sum accounts for.
#[derive(Clone, Default)]
pub(super) struct Class<K> {
    /// The mean of the open pairs' sums. While it is being found, the digits so far of its quotient.
    mean: K,
    /// What the division by `pairs` left over. In the end it is 0 if the mean is a key of this residue.
    rest: u32,
    pairs: u32,
    /// The pairs, known ones included, whose residues add up to the modulus or more. 0 if that is not known.
    carries: u32,
    residue: u32,
}

/// A sum that an earlier round has proven.
struct Known<K> {
    sum: K,
    pairs: u64,
    residue: u32,
}

/// One fold, less the sums that earlier rounds have proven.
pub(super) struct Round<'a, K> {
    sets: [&'a [K]; 2],
    fold: Fold,
    pub(super) moments: Moments<'a>,
    /// Only those that share a residue with open pairs.
    known: Vec<Known<K>>,
    is_first: bool,
    pub(super) classes: Vec<Class<K>>,
    /// The most pairs in any class, known ones included.
    most_pairs: u64,
    context: &'a Context<'a>,
    _held: Held<'a>,
}

impl<'a, K: Key> Round<'a, K> {
    /// Counts the open pairs of each residue.
    pub(super) fn new(
        sets: [&'a [K]; 2],
        fold: Fold,
        known: &[(K, u64)],
        context: &'a Context<'a>,
    ) -> Attempt<Self> {
        // For each key its residue, quotient, digit and partners, and for each residue its count or mask.
        let keys = sets[0].len() + sets[1].len() + known.len();
        let fixed_bytes = keys * (size_of::<K>() + 28) + fold.modulus * 16;
        let mut held = context.hold(fixed_bytes, 1)?;
        let mut moments = Moments::new(Folding::new(sets, fold), context);
        let mut unreduced = moments.counts()?;
        let (counts, carries) = unreduced.split_at_mut(fold.modulus);
        counts.iter_mut().zip(&*carries).for_each(|(count, carries)| *count += carries);
        let most_pairs = counts.iter().copied().max().unwrap_or(1) as u64;
        if most_pairs > MAX_CLASS_PAIRS {
            return Err(GiveUp::Stalled.into());
        }
        let residues = map_all(known, |&(sum, _)| fold.residue(sum) as u32);
        let terms =
            || known.iter().zip(&residues).map(|(&(sum, pairs), &residue)| Known { sum, pairs, residue });
        terms().for_each(|term| counts[term.residue as usize] -= term.pairs as i64);
        let is_first = known.is_empty();
        let known = terms().filter(|term| counts[term.residue as usize] > 0).collect();
        // Every residue is written, and kept only if it is open, since a branch on that is unpredictable.
        let occupied = counts.iter().filter(|count| **count > 0).count();
        // The screen keeps a copy of each class, with a power of ω.
        held.resize(fixed_bytes + occupied * (size_of::<Class<K>>() + size_of::<K>() + 24), 1)?;
        let mut classes = copies(Class::default(), occupied + 1);
        let mut open = 0;
        for (residue, &count) in (0..).zip(&*counts) {
            let carries = carries.get(residue as usize).map_or(0, |&carries| carries as u32);
            classes[open] = Class { pairs: count as u32, carries, residue, ..Class::default() };
            open += usize::from(count > 0);
        }
        classes.truncate(open);
        Ok(Self { sets, fold, moments, known, is_first, classes, most_pairs, context, _held: held })
    }

    /// The sums that this round proves, with their numbers of pairs. Their squares are added to
    /// `known_squares`, which holds those of all earlier rounds.
    pub(super) fn prove(
        mut self,
        known_squares: &mut BigUint,
        recurse: Recursion<K>,
    ) -> Result<Vec<(K, u64)>> {
        self.find_means()?;
        let (sets, classes) = (self.sets, &self.classes);
        let all_integral = classes.iter().all(|class| class.rest == 0);
        let (of_all, of_claims) = join(
            classes.len(),
            || squares_of_all(sets),
            || if all_integral { squares(classes.iter().map(Class::claim)) } else { BigUint::ZERO },
        );
        if all_integral && of_claims + &*known_squares == of_all {
            *known_squares = of_all;
            return Ok(self.into_claims());
        }
        let occupied = self.classes.len();
        self.classes.retain(|class| class.rest == 0);
        let hardly_failed =
            self.is_first && !all_integral && (occupied - self.classes.len()) * FEW_MIXED <= occupied;
        if hardly_failed && let Some(all) = self.complete(&of_all, recurse)? {
            *known_squares = of_all;
            return Ok(all);
        }
        self.screen()?;
        if self.classes.is_empty() || !self.claims_hold(&of_all)? {
            return Ok(Vec::new());
        }
        *known_squares += squares(self.classes.iter().map(Class::claim));
        Ok(self.into_claims())
    }

    /// The claims, in the memory of the classes.
    fn into_claims(self) -> Vec<(K, u64)> {
        self.classes.into_iter().map(|class| class.claim()).collect()
    }

    /// A class's sums differ only in their quotients by the modulus, and a sum's quotient is those of its
    /// summands plus their carry. This divides each class's exact total of quotients by its pairs, as long
    /// division, from the highest digit down.
    ///
    /// A transform that wraps hides the carries. Then whole keys take the place of their quotients.
    fn find_means(&mut self) -> Result<()> {
        let (fold, whole_keys) = (self.fold, self.moments.folding.cyclic.wraps_in_transform());
        let quotient = |key: &K| if whole_keys { *key } else { key.div_rem(fold.modulus as u64).0 };
        let quotients = self.sets.map(|set| map_all(set, quotient));
        let known = map_all(&self.known, |term| quotient(&term.sum));
        let bits = top(&quotients[0]).plus(top(&quotients[1])).plus(K::from_u64(1)).bits();
        // Each pair adds two digits to its class's total.
        let places = bits.div_ceil(self.moments.digit_bits(2 * self.most_pairs));
        let width = bits.div_ceil(places);
        for offset in (0..places).rev().map(|place| place * width) {
            let digit = |quotient: &K| quotient.digit(offset, width) as i64;
            let digits = quotients.each_ref().map(|quotients| map_all(quotients, digit).into());
            let mut totals = self.moments.totals(digits, self.most_pairs)?;
            for (term, quotient) in self.known.iter().zip(&known) {
                totals[term.residue as usize] -= term.pairs as i64 * digit(quotient);
            }
            for_chunks(&mut self.classes, 1 << 14, &|_, classes| {
                for class in classes {
                    let carries = if offset == 0 { class.carries.into() } else { 0 };
                    let dividend =
                        (i64::from(class.rest) << width) + totals[class.residue as usize] + carries;
                    let digit = dividend.div_euclid(class.pairs.into());
                    class.rest = (dividend - digit * i64::from(class.pairs)) as u32;
                    let (high, step) = (class.mean.shl(width), K::from_u64(digit.unsigned_abs()));
                    class.mean = if digit < 0 { high.minus(step) } else { high.plus(step) };
                    if offset == 0 && whole_keys {
                        class.rest |= u32::from(fold.residue(class.mean) != class.residue as usize);
                    } else if offset == 0 {
                        class.mean =
                            class.mean.times(fold.modulus as u64).plus(K::from_u64(class.residue.into()));
                    }
                }
            });
        }
        Ok(())
    }

    /// Drops the claims that fail the [`Screen`].
    fn screen(&mut self) -> Result<()> {
        let known = self.known.iter().map(|term| (term.sum, term.pairs, term.residue));
        let claimed = self.classes.iter().map(|class| (class.mean, class.pairs.into(), class.residue));
        let (sums, pairs, residues): (Vec<_>, _, _) = known.chain(claimed).collect();
        let folding = &self.moments.folding;
        let (residues, known) = (Arc::new(residues), self.known.len());
        let exponents = |period| {
            [self.sets[0], self.sets[1], &sums].map(|keys| match period {
                Some(period) => Exponents::new(&map_all(keys, |key| key.div_rem(period).1)),
                None => Exponents::new(keys),
            })
        };
        let screen = Screen { exponents: &exponents, folding, pairs, residues, known };
        let mut driver = self.context.counting_driver(screen, folding.cyclic.footprint());
        let mut passed = driver.zeros_in_first_field()?.into_iter();
        self.classes.retain(|_| passed.next() == Some(true));
        Ok(())
    }

    /// 1 for each residue that has no claim, and 0 for the others.
    fn unclaimed(&self) -> Integers {
        let mut unclaimed = copies(1, self.fold.modulus);
        self.classes.iter().for_each(|class| unclaimed[class.residue as usize] = 0);
        unclaimed.into()
    }

    /// The certificate for the classes that are still claimed, given the squares `of_all` pairs.
    fn claims_hold(&mut self, of_all: &BigUint) -> Result<bool> {
        let unclaimed = self.unclaimed();
        let known_there = self.known.iter().filter(|term| unclaimed.count(term.residue as usize) == 0);
        let claims = self.classes.iter().map(Class::claim);
        let of_claimed = squares(known_there.map(|term| (term.sum, term.pairs)).chain(claims));
        let partners = self.moments.partners(&unclaimed)?;
        Ok(of_claimed + squares_of_some(self.sets, &self.moments, &unclaimed, &partners)? == *of_all)
    }

    /// The whole sumset from a first round, if few elements have a pair in an unclaimed class.
    ///
    /// Their own sumset holds all the pairs of those classes. It mostly holds all the pairs of the classes with a
    /// false claim too, which lie among them. The certificate then proves the claims that are left.
    fn complete(&mut self, of_all: &BigUint, recurse: Recursion<K>) -> Result<Option<Vec<(K, u64)>>> {
        let Self { sets, fold, .. } = *self;
        let partners = self.moments.partners(&self.unclaimed())?;
        let [a, b] = [0, 1].map(|side| {
            let involved = sets[side].iter().zip(&partners[side]).filter(|(_, count)| **count > 0);
            Vec::from_iter(involved.map(|(&key, _)| key))
        });
        if (a.len() + b.len()) * FEW_INVOLVED >= sets[0].len() + sets[1].len() {
            return Ok(None);
        }
        let Ok(Sumset { sums, counts }) = split_stop(recurse(Summands::new([&a, &b], fold.modulus)))? else {
            return Ok(None);
        };
        // For each residue, the pairs that the smaller sumset has found. A class of which it has missed some pairs gets 0
        // below, and keeps the sum that was claimed for it.
        let mut found = vec![0u32; fold.modulus];
        sums.iter().zip(&counts).for_each(|(&sum, &count)| found[fold.residue(sum)] += count as u32);
        let mut all = Vec::with_capacity(self.classes.len() + sums.len());
        for class in &self.classes {
            if found[class.residue as usize] < class.pairs {
                found[class.residue as usize] = 0;
                all.push(class.claim());
            }
        }
        all.extend(sums.into_iter().zip(counts).filter(|&(sum, _)| found[fold.residue(sum)] > 0));
        Ok((squares(all.iter().copied()) == *of_all).then_some(all))
    }
}

impl<K: Key> Class<K> {
    /// The sum that all the open pairs are claimed to have, and their number.
    fn claim(&self) -> (K, u64) {
        (self.mean, self.pairs.into())
    }
}
