//! What the proof of one candidate region relies on.
//!
//! When a row is replaced, whatever it accounted for has to be proved again. A long proof is therefore recorded in
//! *parts*, each a box with all the boxes inside it, and a part whose rows still stand is skipped the next time.

use std::collections::HashMap;

use super::branch_and_bound::Node;
use crate::geometry::results::{Hint, Occurrences, RowId};

/// A part is a largest box whose displacement bound is at most this many tolerances.
const PART_SIZE: f64 = 1.0;
/// A part is recorded if it has this many boxes, which keeps the record small beside the work that it may save.
const FEWEST_BOXES: usize = 16;

#[derive(Default)]
pub(super) struct Reliance {
    /// The rows that account for the whole region, once it is proved.
    whole: Option<Vec<RowId>>,
    /// Those for each part that is proved, by its path.
    parts: HashMap<u64, Vec<RowId>>,
}

impl Reliance {
    pub(super) fn stands(&self, found: &Occurrences) -> bool {
        self.whole.as_ref().is_some_and(|rows| found.has_all(rows))
    }

    /// Takes in what a later examination has learnt.
    pub(super) fn update(&mut self, later: Self) {
        self.whole = later.whole;
        self.parts.extend(later.parts);
    }
}

/// One examination of a region.
pub(super) struct Pass<'a> {
    /// The parts from earlier examinations.
    known: &'a Reliance,
    learnt: Reliance,
    pub(super) hint: Hint,
    /// The rows relied on before those in `hint`.
    rows: Vec<RowId>,
    /// The part that the search is in: its depth, its path, and its boxes so far.
    part: Option<(u32, u64, usize)>,
}

impl<'a> Pass<'a> {
    pub(super) fn new(known: &'a Reliance) -> Self {
        Self { known, learnt: Reliance::default(), hint: Hint::default(), rows: Vec::new(), part: None }
    }

    /// Whether the node is a part whose proof stands. Nodes must come in the order of the depth-first search.
    pub(super) fn skips(&mut self, node: &Node, found: &Occurrences) -> bool {
        match &mut self.part {
            Some((depth, _, boxes)) if node.depth > *depth => {
                *boxes += 1;
                return false;
            }
            _ => self.end_part(),
        }
        let is_small = node.matches.max_displacement() <= PART_SIZE * node.matches.problem.radii.delta;
        if !is_small || !(1..u64::BITS).contains(&node.depth) {
            return false;
        }
        let rows = self.known.parts.get(&node.path).filter(|rows| found.has_all(rows));
        match rows {
            Some(rows) => self.rely_on(rows),
            None => self.part = Some((node.depth, node.path, 0)),
        }
        rows.is_some()
    }

    fn end_part(&mut self) {
        let rows = self.hint.take_relied_on();
        self.rely_on(&rows);
        if let Some((_, path, FEWEST_BOXES..)) = self.part.take() {
            self.learnt.parts.insert(path, rows);
        }
    }

    fn rely_on(&mut self, rows: &[RowId]) {
        for row in rows {
            if let Err(place) = self.rows.binary_search(row) {
                self.rows.insert(place, *row);
            }
        }
    }

    /// What has been learnt. If the examination was aborted, the part that it was in is not proved.
    pub(super) fn finish(mut self, is_done: bool) -> Reliance {
        if is_done {
            self.end_part();
            self.learnt.whole = Some(self.rows);
        }
        self.learnt
    }
}
