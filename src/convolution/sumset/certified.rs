//! The certified sumset: fold, read a sum off each residue class, prove it, subtract it, and repeat.
//!
//! `docs/algorithms.md` has the proof of exactness.

use num_bigint::BigUint;

use super::moments::{Folded, PRIME};
use super::round::{Class, Round};
use super::{Outcome, Summands, Sumset};
use crate::convolution::key::Key;
use crate::convolution::moduli::{Fold, modulus_for, room_for};
use crate::convolution::peeling::PASS_RATIO;
use crate::convolution::run::Run;
use crate::convolution::sorted::top;
use crate::error::Result;
use crate::field::Ntt63;

/// Rounds that may prove fewer than an eighth of the occupied classes before the method gives up.
const MAX_STALLS: usize = 4;
/// Rounds in all. Unstructured sums take about ten.
const MAX_ROUNDS: usize = 48;

/// The estimate may be far too high, so a modulus is at most this many times what is known to be needed.
const MAX_LEAP: usize = 16;

pub(super) fn find<K: Key>(summands: &Summands<K>, run: &Run) -> Result<Outcome<Sumset<K>>> {
    let [a, b] = summands.sets;
    // Counts, and sums of one-bit digits, must be told apart modulo the prime.
    if summands.pairs() >= PRIME / 6 {
        return Ok(Outcome::GaveUp);
    }
    let span = top(a).plus(top(b)).saturated().saturating_add(1);
    let roomy = modulus_for(summands.expected.min(summands.limit).max(a.len() + b.len()));
    let mut wanted =
        roomy.min((MAX_LEAP * (a.len() + b.len())).max(summands.favourite.map_or(0, |fold| fold.modulus)));
    let (mut known, mut known_squares) = (Vec::new(), BigUint::ZERO);
    let (mut unaccounted, mut next_modulus, mut stalls) = (summands.pairs(), 0, 0);
    for number in 0..MAX_ROUNDS {
        run.progress("sumset", summands.pairs() - unaccounted, summands.pairs())?;
        let room = room_for(wanted.max((a.len() + b.len() + known.len()) / PASS_RATIO))?;
        if span <= room * run.options.tuning.dense_span && room_for(span).is_ok() {
            return dense(summands, span, run);
        }
        run.reserve(room, 80 + size_of::<Class<K>>())?;
        let suits = |fold: &Fold| number == 0 && fold.modulus.next_power_of_two() == room;
        let fold = summands.favourite.filter(suits).unwrap_or_else(|| {
            next_modulus += 1;
            Fold::nth(room, next_modulus - 1)
        });
        let Some(mut round) = Round::new(Folded::new(summands.sets, fold, 2 * room, run)?, &known)? else {
            break;
        };
        let occupied = round.classes.len();
        if known.len() + occupied > summands.limit {
            return Ok(Outcome::TooMany);
        }
        // So full a fold leaves few sums alone, and shows that there are at least this many.
        if occupied > fold.modulus / 8 * 7 {
            wanted = roomy.clamp(4 * room, MAX_LEAP * room);
            continue;
        }
        let proven = round.prove(&mut known_squares)?;
        drop(round);
        run.charge((a.len() + b.len() + known.len() + occupied) as u64 * 30 * K::WORDS as u64)?;
        run.report("sumset", || {
            format!("modulus {}: {} sums proven, from {occupied} classes", fold.modulus, proven.len())
        });
        if known.len() + proven.len() > summands.limit {
            return Ok(Outcome::TooMany);
        }
        unaccounted -= proven.iter().map(|(_, pairs)| pairs).sum::<u64>();
        stalls += usize::from(8 * proven.len() < occupied);
        // Each class that is left holds two sums or more.
        wanted = (6 * occupied.saturating_sub(proven.len())).max(if 8 * proven.len() < occupied {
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
            return Ok(Outcome::Found(Sumset::of(&known, top(a).plus(top(b)).bits())));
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
    let counts = Folded::new(summands.sets, Fold::new(span), span.next_power_of_two(), run)?.counts()?;
    let entry = |(sum, count): (u64, Ntt63)| (count.value() > 0).then(|| (K::from_u64(sum), count.value()));
    let (sums, counts): (Vec<_>, Vec<_>) = (0..).zip(counts).filter_map(entry).unzip();
    run.report("sumset", || format!("{} sums from a dense product of {span} terms", sums.len()));
    Ok(if sums.len() > summands.limit { Outcome::TooMany } else { Outcome::Found(Sumset { sums, counts }) })
}
