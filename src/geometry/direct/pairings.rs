//! With distinct partners, a set of placements that has few pairings is settled one pairing at a time.
//!
//! A row may then be added for any pairing whose partners no other row has, and it accounts for all placements with
//! those partners. So each pairing needs one fit that is sound, or one bound that refutes it, and no boxes.

use super::correspondences::Correspondences;
use crate::geometry::meter::{Meter, STEP};
use crate::geometry::motion::{Feasibility, Pair, reweight};
use crate::geometry::results::{Hint, Image, Occurrences, Row};
use crate::runtime::Attempt;

/// The most pairings that are tried in place of splitting a set.
const MAX_PAIRINGS: f64 = 512.0;
/// The most points for which they are counted.
const MAX_POINTS: usize = 64;

/// The rows that `found` needs in order to account for the set, or `None` if its pairings do not settle that.
pub(super) fn lacking_rows(
    matches: &Correspondences,
    mirrored: bool,
    (found, hint): (&Occurrences, &mut Hint),
    meter: &mut Meter,
) -> Attempt<Option<Vec<Row>>> {
    if !has_few_pairings(matches) {
        return Ok(None);
    }
    let mut search = Search { matches, mirrored, found, hint, pairs: Vec::new(), rows: Vec::new() };
    let is_settled = search.extend(0, matches.spare[matches.spare.len() - 1], meter)?;
    Ok(is_settled.then_some(search.rows))
}

/// Counts as if all points weighed as little as the lightest.
fn has_few_pairings(matches: &Correspondences) -> bool {
    let entries = &matches.entries;
    if entries.len() > MAX_POINTS || entries.iter().any(|entry| matches.listed(entry).is_empty()) {
        return false;
    }
    let lightest = entries.iter().map(|entry| matches.problem.weight(entry.point)).min().unwrap_or(1);
    let most_missing =
        (matches.spare[matches.spare.len() - 1] / lightest).min(entries.len() as u128) as usize;
    // By the number of points that are missing.
    let mut ways = [0.0; MAX_POINTS + 1];
    ways[0] = 1.0;
    for entry in entries {
        for missing in (0..=most_missing).rev() {
            let without = if missing > 0 { ways[missing - 1] } else { 0.0 };
            ways[missing] = ways[missing] * matches.listed(entry).len() as f64 + without;
        }
    }
    ways.iter().sum::<f64>() <= MAX_PAIRINGS
}

/// A depth-first search over the pairings.
struct Search<'a> {
    matches: &'a Correspondences<'a>,
    mirrored: bool,
    found: &'a Occurrences<'a>,
    hint: &'a mut Hint,
    /// Points and their partners.
    pairs: Vec<(u32, u32)>,
    rows: Vec<Row>,
}

impl Search<'_> {
    /// Settles every way to pair the entries from `next` on. Returns false if one stays undecided.
    fn extend(&mut self, next: usize, mut spare: u128, meter: &mut Meter) -> Attempt<bool> {
        let Some(entry) = self.matches.entries.get(next) else { return self.settle(meter) };
        for &partner in self.matches.listed(entry) {
            meter.count(2 * STEP)?;
            if self.can_join(entry.point, partner) {
                self.pairs.push((entry.point, partner));
                let is_settled = self.extend(next + 1, spare, meter)?;
                self.pairs.pop();
                if !is_settled {
                    return Ok(false);
                }
            }
        }
        Ok(!self.matches.problem.spend(&mut spare, entry.point) || self.extend(next + 1, spare, meter)?)
    }

    /// Whether the partner is free, and at the right distance from the others.
    fn can_join(&self, point: u32, partner: u32) -> bool {
        let problem = self.matches.problem;
        let (from, to) = (problem.pattern.point(point), problem.scene.point(partner));
        self.pairs.iter().all(|&pair| pair.1 != partner && self.pair(pair).admits(problem, from, to))
    }

    fn pair(&self, (point, partner): (u32, u32)) -> Pair<'_> {
        let problem = self.matches.problem;
        Pair::new(problem.pattern.point(point), problem.scene.point(partner), problem.radii.delta)
    }

    fn settle(&mut self, meter: &mut Meter) -> Attempt<bool> {
        let (problem, partners) = (self.matches.problem, || self.pairs.iter().map(|pair| pair.1));
        let has_all = |row: &Row| partners().all(|partner| row.partners.contains(&partner));
        meter.count(STEP * self.pairs.len() * (4 + self.rows.len()))?;
        if self.rows.iter().any(has_all) {
            return Ok(true);
        }
        if self.found.has_row_with(partners(), self.hint) {
            self.found.rely_on_last(self.hint);
            return Ok(true);
        }
        let mut pairs: Vec<_> = self.pairs.iter().map(|&pair| self.pair(pair)).collect();
        let leeway = (problem.radii.sound - problem.radii.noise) / problem.radii.delta;
        let pose = match reweight(problem, &mut pairs, self.mirrored, leeway, meter)? {
            Feasibility::Feasible(pose) => pose,
            Feasibility::Infeasible => return Ok(true),
            Feasibility::Undecided => return Ok(false),
        };
        // A near twin of a row needs no row of its own.
        if self.found.find_accounting(&Image::of_partners(problem, &self.pairs), self.hint, meter)?.is_some()
        {
            self.found.rely_on_last(self.hint);
            return Ok(true);
        }
        let row = Row::keeping(problem, &pose, &self.pairs, meter)?.filter(has_all);
        Ok(row.map(|row| self.rows.push(row)).is_some())
    }
}
