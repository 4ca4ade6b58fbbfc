//! A sparse convolution circuit that needs no element of large order.
//!
//! Each round folds both operands by a new modulus, convolves them cyclically, subtracts the sums that
//! are known, and reads off every other sum that is then alone in its residue.

use std::sync::Arc;

use super::cyclic::Folding;
use crate::circuit::{Builder, NOWHERE, Wire};
use crate::field::Field;
use crate::index::{Fold, Key, Moduli, capacity_for, modulus_for, top};
use crate::runtime::{Result, Run};

/// A round that settles less than one in this many of the open sums has stalled. Unstructured sums
/// give about a half.
const LEAST_SHARE: usize = 8;
/// A round passes over all the indices, which costs about as much as a product this many times shorter. So a
/// modulus smaller than that saves nothing.
pub(crate) const PASS_RATIO: usize = 8;

/// Which sums each round reads off. It depends on the indices alone, not on values or the field.
#[derive(Clone, Debug)]
pub(super) struct Schedule(Vec<Round>);

#[derive(Clone, Debug)]
struct Round {
    folding: Folding,
    /// For each sum, its residue if an earlier round settled it.
    known: Arc<Vec<u32>>,
    /// For each sum, its residue if this round settles it.
    settled: Arc<Vec<u32>>,
}

impl Schedule {
    /// The schedule for `sums`, which hold every sum of the `operands`, or `None` if peeling stalls.
    pub(super) fn new<K: Key>(operands: [&[K]; 2], sums: &[K], run: &Run) -> Result<Option<Self>> {
        let mut schedule = Self(Vec::new());
        let indices = operands[0].len() + operands[1].len() + sums.len();
        let span = top(sums).max(top(operands[0])).max(top(operands[1])).saturated().saturating_add(1);
        let (mut open, mut is_open) = (sums.to_vec(), vec![true; sums.len()]);
        let mut moduli = Moduli::new(&operands);
        while !open.is_empty() {
            let capacity = capacity_for(modulus_for(open.len()).max(indices / PASS_RATIO))?;
            run.reserve(
                8 * indices * (schedule.0.len() + 1) + capacity + (size_of::<K>() + 1) * sums.len(),
                1,
            )?;
            // A span that is no longer than the fold's product is not folded at all.
            let fold = if span <= capacity * run.tuning.dense_span / 2 && capacity_for(span).is_ok() {
                Fold::new(span)
            } else {
                moduli.best(&open, capacity, run)?
            };
            let round = Round::new(fold, operands, sums, &mut is_open);
            run.charge(indices as u64 * 8)?;
            let before = open.len();
            open.clear();
            open.extend(sums.iter().zip(&is_open).filter_map(|(&sum, &is_open)| is_open.then_some(sum)));
            if (before - open.len()) * LEAST_SHARE < before {
                run.report("peeling", || format!("stalled with {} of {} sums open", open.len(), sums.len()));
                return Ok(None);
            }
            schedule.0.push(round);
        }
        run.report("peeling", || {
            format!("{} sums, moduli {:?}", sums.len(), Vec::from_iter(schedule.moduli()))
        });
        Ok(Some(schedule))
    }

    /// The memory of the rounds.
    pub(super) fn bytes(&self) -> usize {
        let indices = |Round { folding, known, settled }: &Round| {
            folding.residues[0].len() + folding.residues[1].len() + known.len() + settled.len()
        };
        size_of::<u32>() * self.0.iter().map(indices).sum::<usize>()
    }

    pub(super) fn moduli(&self) -> impl Iterator<Item = usize> {
        self.0.iter().map(|round| round.folding.cyclic.modulus)
    }

    /// The gates for z = x * y.
    pub(super) fn convolve<F: Field>(&self, builder: &mut Builder<F>, x: Wire, y: Wire) -> Result<Wire> {
        let mut z = None;
        for Round { folding, known, settled } in &self.0 {
            let mut open = folding.convolve(builder, x, y)?;
            if let Some(z) = z {
                let folded_z = builder.scatter_shared(z, known, folding.cyclic.modulus)?;
                open = builder.sub(open, folded_z)?;
            }
            let read = builder.gather_shared(open, settled)?;
            z = Some(z.map_or(Ok(read), |z| builder.add(z, read))?);
        }
        Ok(z.unwrap_or_else(|| builder.constant(&[])))
    }
}

impl Round {
    /// Settles the open sums that are alone in their residues.
    fn new<K: Key>(fold: Fold, operands: [&[K]; 2], sums: &[K], is_open: &mut [bool]) -> Self {
        let mut known = fold.residues(sums);
        let mut occupants = vec![0u8; fold.modulus];
        for (&residue, &is_open) in known.iter().zip(&*is_open) {
            occupants[residue as usize] = occupants[residue as usize].saturating_add(is_open.into());
        }
        let settled = known.iter_mut().zip(is_open).map(|(residue, is_open)| {
            let own = if *is_open { std::mem::replace(residue, NOWHERE) } else { NOWHERE };
            let alone = occupants.get(own as usize) == Some(&1);
            *is_open &= !alone;
            if alone { own } else { NOWHERE }
        });
        let settled = Arc::new(settled.collect());
        Self { folding: Folding::new(operands, fold), known: Arc::new(known), settled }
    }
}
