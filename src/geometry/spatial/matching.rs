//! Matchings in a bipartite graph, by augmenting paths.

use rustc_hash::FxHashMap as HashMap;
use std::collections::hash_map::Entry;

/// Gives items distinct partners from their lists of candidates. An item that has a partner keeps one, and a partner
/// that is taken stays taken. So adding items from the heaviest down gives the greatest weight.
pub(crate) struct Matching<'a> {
    candidates: &'a dyn Fn(usize) -> &'a [u32],
    /// The item that has each partner.
    owners: HashMap<u32, usize>,
    pub(crate) partners: Vec<Option<u32>>,
    /// The candidates looked at so far.
    pub(crate) steps: usize,
}

impl<'a> Matching<'a> {
    /// `candidates` lists those of each of `items` items, the preferred first.
    pub(crate) fn new(items: usize, candidates: &'a dyn Fn(usize) -> &'a [u32]) -> Self {
        Self {
            candidates,
            owners: HashMap::with_capacity_and_hasher(items, <_>::default()),
            partners: vec![None; items],
            steps: 0,
        }
    }

    /// Pairs an item that has no partner with this one, if it is free.
    pub(crate) fn take(&mut self, item: usize, partner: u32) -> bool {
        self.steps += 1;
        let Entry::Vacant(free) = self.owners.entry(partner) else { return false };
        free.insert(item);
        self.partners[item] = Some(partner);
        true
    }

    /// Finds a partner for an item that has none, moving as few others as it can. Returns false if there is no way.
    pub(crate) fn add(&mut self, item: usize) -> bool {
        if (self.candidates)(item).iter().any(|&partner| self.take(item, partner)) {
            return true;
        }
        // A breadth-first search, which notes for each partner the item that would take it.
        let (mut queue, mut takers, mut next) = (vec![item], HashMap::default(), 0);
        while let Some(&taker) = queue.get(next) {
            next += 1;
            for &partner in (self.candidates)(taker) {
                self.steps += 1;
                let Entry::Vacant(unseen) = takers.entry(partner) else { continue };
                unseen.insert(taker);
                if let Some(&owner) = self.owners.get(&partner) {
                    queue.push(owner);
                    continue;
                }
                let mut free = Some(partner);
                while let Some(partner) = free {
                    self.owners.insert(partner, takers[&partner]);
                    free = self.partners[takers[&partner]].replace(partner);
                }
                return true;
            }
        }
        false
    }
}
