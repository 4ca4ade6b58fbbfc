//! A sparse convolution circuit that needs no element of large order.
//!
//! Each round folds both operands modulo a prime, convolves them cyclically, subtracts the sums that
//! are known, and reads off every other sum that is then alone in its residue.

use std::sync::Arc;

use super::key::Key;
use super::moduli::{Fold, modulus_for, room_for};
use super::run::Run;
use super::sorted::top;
use crate::circuit::{Builder, Graph, NOWHERE, Wire};
use crate::error::Result;
use crate::field::Field;

/// A round that settles less than one in this many of the open sums has stalled. Unstructured sums
/// give about a half.
const LEAST_SHARE: usize = 8;
/// A round passes over all the indices, which costs about as much as a product this many times shorter.
pub(super) const PASS_RATIO: usize = 8;

/// Which sums each round reads off. It depends on the indices alone, not on values or the field.
#[derive(Clone, Debug)]
pub(crate) struct Schedule {
    rounds: Vec<Round>,
    pub(crate) lengths: [usize; 3],
}

#[derive(Clone, Debug)]
struct Round {
    modulus: usize,
    /// For each operand, the residues of its indices and a length that holds them.
    operands: [(Arc<Vec<u32>>, usize); 2],
    /// For each sum, its residue if an earlier round settled it.
    known: Arc<Vec<u32>>,
    /// For each sum, its residue if this round settles it.
    settled: Arc<Vec<u32>>,
}

impl Schedule {
    /// The schedule for `sums` ⊇ `left` + `right`, or `None` if peeling stalls.
    pub(crate) fn new<K: Key>(left: &[K], right: &[K], sums: &[K], run: &Run) -> Result<Option<Self>> {
        let mut schedule = Self { rounds: Vec::new(), lengths: [left.len(), right.len(), sums.len()] };
        let indices: usize = schedule.lengths.iter().sum();
        let (mut open, mut is_open) = (sums.to_vec(), vec![true; sums.len()]);
        let mut next_modulus = 0;
        while !open.is_empty() {
            let room = room_for(modulus_for(open.len()).max(indices / PASS_RATIO))?;
            run.reserve(indices * (schedule.rounds.len() + 1) + room, 8)?;
            // A span that is no longer than the fold's product is not folded at all.
            let span = top(sums).max(top(left)).max(top(right)).saturated().saturating_add(1);
            let fold = if span <= room * run.options.tuning.dense_span / 2 && room_for(span).is_ok() {
                Fold::new(span)
            } else {
                Fold::best(&open, room, &mut next_modulus, run)?
            };
            let round = Round::new(fold, [left, right], sums, &mut is_open);
            run.charge(indices as u64 * 8)?;
            let before = open.len();
            open.clear();
            open.extend(sums.iter().zip(&is_open).filter_map(|(&sum, &is_open)| is_open.then_some(sum)));
            if (before - open.len()) * LEAST_SHARE < before {
                run.report("peeling", || format!("stalled with {} of {} sums open", open.len(), sums.len()));
                return Ok(None);
            }
            schedule.rounds.push(round);
        }
        run.report("peeling", || {
            format!("{} sums, moduli {:?}", sums.len(), schedule.moduli().collect::<Vec<usize>>())
        });
        Ok(Some(schedule))
    }

    pub(crate) fn moduli(&self) -> impl Iterator<Item = usize> {
        self.rounds.iter().map(|round| round.modulus)
    }

    pub(crate) fn circuit<F: Field>(&self) -> Result<Graph<F>> {
        let mut builder = Builder::new();
        let (x, y) = (builder.input(self.lengths[0]), builder.input(self.lengths[1]));
        let mut z = None;
        for Round { modulus, operands: [left, right], known, settled } in &self.rounds {
            let folded_x = builder.scatter_shared(x, &left.0, left.1)?;
            let folded_y = builder.scatter_shared(y, &right.0, right.1)?;
            let product = builder.convolve(folded_x, folded_y)?;
            let mut open = builder.wrap(product, *modulus)?;
            if let Some(z) = z {
                let folded_z = builder.scatter_shared(z, known, *modulus)?;
                open = builder.sub(open, folded_z)?;
            }
            let read = builder.gather_shared(open, settled)?;
            z = Some(z.map_or(Ok(read), |z| builder.add(z, read))?);
        }
        let z = z.unwrap_or_else(|| builder.constant(&[]));
        builder.finish(&[z])
    }
}

impl Round {
    /// Settles the open sums that are alone in their residues.
    fn new<K: Key>(fold: Fold, operands: [&[K]; 2], sums: &[K], is_open: &mut [bool]) -> Self {
        let mut known = fold.residues(sums);
        let mut occupants: Vec<u8> = vec![0; fold.modulus];
        for (&residue, &is_open) in known.iter().zip(&*is_open) {
            occupants[residue as usize] = occupants[residue as usize].saturating_add(is_open.into());
        }
        let settle = |(residue, is_open): (&mut u32, &mut bool)| {
            let own = if *is_open { std::mem::replace(residue, NOWHERE) } else { NOWHERE };
            let alone = occupants.get(own as usize) == Some(&1);
            *is_open &= !alone;
            if alone { own } else { NOWHERE }
        };
        let settled: Vec<_> = known.iter_mut().zip(is_open).map(settle).collect();
        let folded =
            |keys: &[K]| (Arc::new(fold.residues(keys)), top(keys).saturated().min(fold.modulus - 1) + 1);
        Self {
            modulus: fold.modulus,
            operands: operands.map(folded),
            known: Arc::new(known),
            settled: Arc::new(settled),
        }
    }
}
