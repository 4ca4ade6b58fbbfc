//! One round of the certified sumset: claim a sum for each residue class, and prove the claims.

use num_bigint::BigUint;

use super::certificate::{squares, squares_of_all, squares_of_some};
use super::moments::{Folded, PRIME, Restricted};
use super::{Outcome, Summands, Sumset};
use crate::convolution::exponents::Exponents;
use crate::convolution::key::Key;

use crate::convolution::sorted::{map_all, top};
use crate::error::Result;
use crate::field::{Field, Ntt63};
use crate::kernel::{for_chunks, join};

/// If fewer than one element in this many has a pair in a crowded class, their own sumset is found
/// instead of the squares there. It is the smaller job, and settles those classes too.
const FEW_INVOLVED: usize = 3;

/// A residue class with pairs that no known sum accounts for.
#[derive(Clone, Default)]
pub(super) struct Class<K> {
    /// The mean of those pairs' sums. While it is being found, the digits so far of its quotient.
    mean: K,
    /// What the division by `pairs` left over.
    rest: u32,
    pairs: u32,
    /// The pairs, known ones included, whose residues add up to the modulus or more.
    carries: u32,
    residue: u32,
}

/// One fold, less the sums that earlier rounds have proven.
pub(super) struct Round<'a, K> {
    folded: Folded<'a, K>,
    /// The known sums that share a residue with open pairs, with their pairs and residues.
    known: Vec<(K, u64, u32)>,
    is_first: bool,
    pub(super) classes: Vec<Class<K>>,
    /// The most pairs in any class, known ones included.
    most_pairs: u64,
}

impl<'a, K: Key> Round<'a, K> {
    /// `None` if a class has more pairs than 32 bits count, which no useful fold has.
    pub(super) fn new(folded: Folded<'a, K>, known: &[(K, u64)]) -> Result<Option<Self>> {
        let mut unreduced = folded.counts()?;
        let (counts, carries) = unreduced.split_at_mut(folded.fold.modulus);
        Ntt63::add_slices(counts, carries);
        let most_pairs = counts.iter().map(|count| count.value()).max().unwrap_or(1);
        if most_pairs > u32::MAX.into() {
            return Ok(None);
        }
        let residues = map_all(known, |&(sum, _)| folded.fold.residue(sum) as u32);
        let terms = || known.iter().zip(&residues).map(|(&(sum, pairs), &residue)| (sum, pairs, residue));
        for (_, pairs, residue) in terms() {
            counts[residue as usize] = counts[residue as usize] - Ntt63::from_u64(pairs);
        }
        let is_open = |count: &Ntt63| count.value() > 0;
        let (is_first, known) =
            (known.is_empty(), terms().filter(|&(.., residue)| is_open(&counts[residue as usize])).collect());
        // Every residue is written, and kept only if it is open, since a branch on that is unpredictable.
        let mut classes = vec![Class::default(); counts.iter().filter(|count| is_open(count)).count() + 1];
        let mut open = 0;
        for (residue, (count, carries)) in (0..).zip(counts.iter().zip(&*carries)) {
            classes[open] = Class {
                pairs: count.value() as u32,
                carries: carries.value() as u32,
                residue,
                ..Class::default()
            };
            open += usize::from(is_open(count));
        }
        classes.truncate(open);
        Ok(Some(Self { folded, known, is_first, classes, most_pairs }))
    }

    /// The sums that this round proves, with their numbers of pairs. Their squares are added to
    /// `known_squares`, which holds those of all earlier rounds.
    pub(super) fn prove(&mut self, known_squares: &mut BigUint) -> Result<Vec<(K, u64)>> {
        self.find_means()?;
        let sets = self.folded.sets;
        let plausible = |class: &Class<K>| class.rest == 0;
        let all_plausible = self.classes.iter().all(plausible);
        let (of_all, of_claims) = join(
            self.classes.len(),
            || squares_of_all(sets),
            || if all_plausible { squares(self.claims()) } else { BigUint::ZERO },
        );
        let mut besides = Vec::new();
        if !all_plausible || of_claims + &*known_squares != of_all {
            self.classes.retain(plausible);
            self.screen()?;
            if self.classes.is_empty() || !self.claims_hold(of_all, &mut besides)? {
                return Ok(Vec::new());
            }
            *known_squares += squares(self.claims().chain(besides.iter().copied()));
        } else {
            *known_squares = of_all;
        }
        // In this order, the classes' memory is used again.
        let mut proven: Vec<_> = std::mem::take(&mut self.classes)
            .into_iter()
            .map(|class| (class.mean, class.pairs.into()))
            .collect();
        proven.append(&mut besides);
        Ok(proven)
    }

    fn claims(&self) -> impl Iterator<Item = (K, u64)> {
        self.classes.iter().map(|class| (class.mean, class.pairs.into()))
    }

    /// Takes `pairs * value(index)` for each known sum off its residue.
    fn subtract_known(&self, by_residue: &mut [Ntt63], value: impl Fn(usize) -> Ntt63) {
        for (index, &(_, pairs, residue)) in self.known.iter().enumerate() {
            by_residue[residue as usize] =
                by_residue[residue as usize] - Ntt63::from_u64(pairs) * value(index);
        }
    }

    /// A class's sums differ only in their quotients by the modulus, and a sum's quotient is those of its
    /// summands plus their carry. This divides each class's exact total of quotients by its pairs, as long
    /// division, from the highest digit down.
    fn find_means(&mut self) -> Result<()> {
        let modulus = self.folded.fold.modulus as u64;
        let quotients = self.folded.sets.map(|set| map_all(set, |key| key.div_rem(modulus).0));
        let known = map_all(&self.known, |(sum, ..)| sum.div_rem(modulus).0);
        let bits = top(&quotients[0]).plus(top(&quotients[1])).plus(K::from_u64(1)).bits();
        // With X pairs and digits below D, a digit's total lies strictly between -X D and 2 X D.
        let places = bits.div_ceil((PRIME / (3 * self.most_pairs)).ilog2());
        let width = bits.div_ceil(places);
        let most_negative = self.most_pairs << width;
        for offset in (0..places).rev().map(|place| place * width) {
            let mut totals =
                self.folded.sums_of(|side, index| quotients[side][index].digit(offset, width))?;
            self.subtract_known(&mut totals, |index| Ntt63::from_u64(known[index].digit(offset, width)));
            for_chunks(&mut self.classes, 1 << 14, &|_, classes| {
                for class in classes {
                    // Raised first, so that the residue modulo the prime is the value itself.
                    let raised = (totals[class.residue as usize] + Ntt63::from_u64(most_negative)).value();
                    let carries = if offset == 0 { class.carries.into() } else { 0 };
                    let dividend =
                        ((u64::from(class.rest) << width) + raised + carries) as i64 - most_negative as i64;
                    let digit = dividend.div_euclid(class.pairs.into());
                    class.rest = (dividend - digit * i64::from(class.pairs)) as u32;
                    let (high, step) = (class.mean.shl(width), K::from_u64(digit.unsigned_abs()));
                    class.mean = if digit < 0 { high.minus(step) } else { high.plus(step) };
                    if offset == 0 {
                        class.mean = class.mean.times(modulus).plus(K::from_u64(class.residue.into()));
                    }
                }
            });
        }
        Ok(())
    }

    /// Drops the claims for which Σ ω^a ω^b is not `pairs` · ω^mean. This proves nothing, but it leaves
    /// the certificate little to reject, and one false claim would cost the whole round.
    fn screen(&mut self) -> Result<()> {
        let powers = |keys: &[K]| {
            Exponents::new(&map_all(keys, |key| key.div_rem(PRIME - 1).1))
                .powers(&Ntt63::large_order_element(0))
        };
        let mut totals = self.folded.products_of(&self.folded.sets.map(powers))?;
        let known = self.known.iter().map(|(sum, ..)| *sum);
        let sums: Vec<_> = known.chain(self.classes.iter().map(|class| class.mean)).collect();
        let expected = powers(&sums);
        self.subtract_known(&mut totals, |index| expected[index]);
        let mut expected = expected[self.known.len()..].iter();
        self.classes.retain(|class| {
            expected.next().is_some_and(|&power| {
                totals[class.residue as usize] == power * Ntt63::from_u64(class.pairs.into())
            })
        });
        Ok(())
    }

    /// The certificate for the classes that are still claimed, given the squares `of_all` pairs. If it
    /// comes by the sums of all other classes, it adds them to `besides`.
    fn claims_hold(&self, of_all: BigUint, besides: &mut Vec<(K, u64)>) -> Result<bool> {
        let Folded { fold, sets, run, .. } = &self.folded;
        let mut claimed = vec![false; fold.modulus];
        self.classes.iter().for_each(|class| claimed[class.residue as usize] = true);
        let known_there = self
            .known
            .iter()
            .filter_map(|&(sum, pairs, residue)| claimed[residue as usize].then_some((sum, pairs)));
        let of_claimed = squares(known_there.chain(self.claims()));

        let others = self.folded.without(&claimed)?;
        let partners = [others.partners(0)?, others.partners(1)?];
        // All pairs of the other classes are among those of the elements that have a partner there.
        let involved: [Vec<K>; 2] = std::array::from_fn(|side| {
            sets[side]
                .iter()
                .zip(&partners[side])
                .filter_map(|(&key, &count)| (count > 0).then_some(key))
                .collect()
        });
        let few = (involved[0].len() + involved[1].len()) * FEW_INVOLVED < sets[0].len() + sets[1].len();
        if few
            && self.is_first
            && !involved[0].is_empty()
            && let Outcome::Found(Sumset { sums, counts }) =
                Summands::new([&involved[0], &involved[1]], fold.modulus).by_folds(run)?
        {
            besides.extend(sums.into_iter().zip(counts).filter(|&(sum, _)| !claimed[fold.residue(sum)]));
            return Ok(of_claimed + squares(besides.iter().copied()) == of_all);
        }
        Ok(of_claimed + squares_of_some(&others, &partners)? == of_all)
    }
}
