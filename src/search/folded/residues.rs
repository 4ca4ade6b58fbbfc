//! Listing the candidates in the few residues that pass a filter.

use super::filter::Filter;
use crate::index::{Fold, Key, by_key, merge_repeats, sort_by};
use crate::runtime::{Attempt, GiveUp};
use crate::search::cost;
use crate::search::direct::Prober;
use crate::search::problem::Candidate;

/// Nearly all residues hold at most this many scene points. So many are read from each without a branch.
const USUAL_POINTS: usize = 2;
/// Residues are taken in blocks of about this many lookups, whose sums stay in the second-level cache...
const LOOKUPS_PER_BLOCK: usize = 1 << 14;
/// ...but at least so many at a time, for each anchor to read a stretch of the scene in order.
const LEAST_BLOCK: usize = 32;

/// For each admitted residue and each anchor, the scene points that complete them to a sum from `from` on.
pub(super) fn list<K: Key>(
    prober: &Prober<K>,
    filter: &Filter,
    from: K,
    limit: usize,
) -> Attempt<Vec<Candidate<K>>> {
    let (problem, context, modulus) = (prober.problem, prober.problem.context, filter.fold.modulus);
    let block_len = (LOOKUPS_PER_BLOCK / prober.anchors.len()).max(LEAST_BLOCK);
    let lookups = block_len.min(filter.count()) * prober.anchors.len();
    let _groups =
        context.hold(4 * (modulus + filter.count()) + (4 + size_of::<K>()) * problem.scene.len(), 1)?;
    let _tally = context.hold(lookups, 8 + size_of::<Candidate<K>>())?;
    let (groups, offsets) = (Groups::new(problem.scene, filter.fold), filter.fold.residues(&prober.anchors));
    let (mut buffer, mut tally) = (Vec::new(), Tally::new(lookups));
    let (mut all, mut held, mut visited) = (Vec::new(), context.memory.share(), 0);
    for block in filter.residues().chunks(block_len) {
        let mut pairs = 0;
        for ((&anchor, &weight), &offset) in prober.anchors.iter().zip(&prober.weights).zip(&offsets) {
            let rest = |residue: &u32| {
                let difference = residue.wrapping_sub(offset);
                difference.min(difference.wrapping_add(modulus as u32)) as usize
            };
            let points = groups.gather(block.iter().map(rest), &mut buffer);
            points.iter().for_each(|point| tally.add(point.plus(anchor), weight));
            pairs += points.len();
        }
        all.extend(tally.drain().filter_map(|total| prober.candidate(total)).filter(|(sum, _)| *sum >= from));
        visited += pairs;
        context.charge(cost::residue_lookups::<K>(pairs.max(block.len() * offsets.len()) as u64))?;
        held.resize(all.capacity(), size_of::<Candidate<K>>())?;
        if all.len() > limit {
            return Err(GiveUp::TooMany.into());
        }
    }
    context.report("candidates", || format!("{} from {visited} pairs in the residues that pass", all.len()));
    sort_by(&mut all, by_key);
    Ok(all)
}

/// Keys in the order of their residues.
struct Groups<K> {
    /// With [`USUAL_POINTS`] of padding at the end.
    keys: Vec<K>,
    /// Where each residue starts, and where the last one ends.
    starts: Vec<u32>,
}

impl<K: Key> Groups<K> {
    fn new(keys: &[K], fold: Fold) -> Self {
        let (residues, mut starts) = (fold.residues(keys), vec![0u32; fold.modulus + 1]);
        residues.iter().for_each(|&residue| starts[residue as usize] += 1);
        let mut end = 0;
        for start in &mut starts {
            end += *start;
            *start = end;
        }
        let mut grouped = vec![K::default(); keys.len() + USUAL_POINTS];
        for (&key, &residue) in keys.iter().zip(&residues) {
            starts[residue as usize] -= 1;
            grouped[starts[residue as usize] as usize] = key;
        }
        Self { keys: grouped, starts }
    }

    /// The keys of all the `residues`, written to `buffer`.
    fn gather<'a>(&self, residues: impl Iterator<Item = usize>, buffer: &'a mut Vec<K>) -> &'a [K] {
        let mut len = 0;
        for residue in residues {
            let (start, end) = (self.starts[residue] as usize, self.starts[residue + 1] as usize);
            let room = len + (end - start) + USUAL_POINTS;
            if buffer.len() < room {
                buffer.resize(2 * room, K::default());
            }
            // Keys of later residues may come along, and are overwritten.
            buffer[len..][..USUAL_POINTS].copy_from_slice(&self.keys[start..][..USUAL_POINTS]);
            if end - start > USUAL_POINTS {
                buffer[len..][..end - start].copy_from_slice(&self.keys[start..end]);
            }
            len += end - start;
        }
        &buffer[..len]
    }
}

/// Adds up the weights of equal sums. The first sum that hashes to a slot owns it, and the few others are
/// sorted, so no choice of keys costs more than a sort.
struct Tally<K> {
    /// The place of each slot's owner, or `u32::MAX`.
    slots: Vec<u32>,
    owners: Vec<(K, u128)>,
    others: Vec<(K, u128)>,
}

impl<K: Key> Tally<K> {
    /// A tally for about this many `terms` at a time.
    fn new(terms: usize) -> Self {
        Self {
            slots: vec![u32::MAX; (terms + 2).next_power_of_two()],
            owners: Vec::new(),
            others: Vec::new(),
        }
    }

    #[inline]
    fn add(&mut self, sum: K, weight: u128) {
        let slot = (sum.hashed() >> (u64::BITS - self.slots.len().ilog2())) as usize;
        match self.owners.get_mut(self.slots[slot] as usize) {
            Some((owner, total)) if *owner == sum => *total += weight,
            Some(_) => self.others.push((sum, weight)),
            None => {
                self.slots[slot] = self.owners.len() as u32;
                self.owners.push((sum, weight));
            }
        }
    }

    /// Each sum with its total weight, in any order. That empties the tally.
    fn drain(&mut self) -> impl Iterator<Item = (K, u128)> {
        self.slots.fill(u32::MAX);
        merge_repeats(&mut self.others);
        self.owners.drain(..).chain(self.others.drain(..))
    }
}
