//! Finds the sites at a given distance from a site.
//!
//! Every group makes such queries around every site. When there are many groups, it is cheaper to cache each
//! site's neighbours, sorted by distance, than to search the k-d tree each time.

use super::sites::{SITES, Sites};
use super::start::Start;
use crate::geometry::meter::{Meter, PROBE};
use crate::geometry::problem::Problem;
use crate::geometry::spatial::KdTree;
use crate::runtime::{Attempt, Heuristic};

/// A query of the tree costs about as much as building this many entries of the table. A margin: `motif_in_space`.
const ENTRIES_PER_QUERY: usize = 8;

/// With fewer queries for each site than this, the table is not worth building. A margin.
const FEWEST_QUERIES: usize = 8;

/// The most entries of the table: 256 MB. A margin.
const MAX_ENTRIES: usize = 1 << 24;

/// The most entries for one site, as a multiple of the mean. A site in a dense spot has no list, and its queries go to
/// the tree. A margin.
const SKEW: usize = 4;

/// The table may take one part in this many of the spare memory. That leaves room for its rows to grow, and for the
/// search. A margin.
const MEMORY_SHARE: usize = 4;

/// How many starts are sampled to choose the table's radius. A margin.
const SAMPLED_STARTS: usize = 1024;

/// How many sites the table's size is estimated from. A margin.
const SAMPLE: usize = 32;

pub(super) struct ShellCache<'a> {
    tree: &'a KdTree,
    /// The distance up to which the table is complete.
    radius: f64,
    /// For each site, its neighbours by rising distance, or nothing if they are too many.
    table: Vec<Vec<(f64, u32)>>,
}

impl<'a> ShellCache<'a> {
    /// No table: every query goes to the tree.
    pub(super) fn none(sites: &'a Sites) -> Self {
        Self { tree: sites.tree(), radius: 0.0, table: Vec::new() }
    }

    /// Prepares for the queries of these starts around every site. While a table for all of them is too costly, the
    /// largest quarter of their radii is left to the tree.
    pub(super) fn new(
        sites: &'a Sites,
        problem: &Problem,
        starts: &[Start],
        meter: &mut Meter,
    ) -> Attempt<Self> {
        let (tree, mut shells) = (sites.tree(), Self::none(sites));
        let sample = starts.iter().step_by(starts.len().div_ceil(SAMPLED_STARTS).max(1));
        let mut radii: Vec<_> = sample.flat_map(|start| start.shell_radii(problem, sites)).collect();
        radii.sort_unstable_by(f64::total_cmp);
        let applies = |pays| problem.switches.applies(Heuristic::ShellCache, pays);
        while !radii.is_empty() && applies(radii.len() >= FEWEST_QUERIES) {
            let radius = radii[radii.len() - 1];
            let affordable = (ENTRIES_PER_QUERY * radii.len()).min(MAX_ENTRIES / tree.len());
            let mean = tree.mean_count(0.0, radius, SAMPLE).ceil() as usize;
            meter.count(SAMPLE * (PROBE + mean))?;
            if applies(mean <= affordable)
                && meter.run.reserve(tree.len(), MEMORY_SHARE * size_of::<(f64, u32)>() * (mean + 2)).is_ok()
            {
                let list = |&site: &u32, table: &mut Vec<_>, meter: &mut Meter| {
                    let mut row = Vec::with_capacity(mean);
                    let seen =
                        tree.shell(tree.point(site), 0.0, radius, |other, apart| row.push((apart, other)));
                    if row.len() > SKEW * mean {
                        row = Vec::new();
                    }
                    // Distances are not negative, so their bits sort as they do.
                    row.sort_unstable_by_key(|entry| entry.0.to_bits());
                    let work = PROBE + 5 * seen + 20 * row.len();
                    table.push(row);
                    meter.count(work)
                };
                shells.table = meter.gather_chunks(&tree.indices().collect::<Vec<_>>(), SITES, list)?;
                shells.radius = radius;
                break;
            }
            radii.truncate(radii.len() * 3 / 4);
        }
        Ok(shells)
    }

    /// The memory of the table.
    pub(super) fn bytes(&self) -> usize {
        self.table.iter().map(|row| size_of_val(row) + row.capacity() * size_of::<(f64, u32)>()).sum()
    }

    /// Visits the sites whose distance from `site` is within `slack` of `radius`. Returns the work done.
    #[inline]
    pub(super) fn visit(&self, site: u32, radius: f64, slack: f64, mut visit: impl FnMut(u32, f64)) -> usize {
        match self.table.get(site as usize) {
            Some(row) if !row.is_empty() && radius + slack <= self.radius => {
                let first = row.partition_point(|entry| entry.0 < radius - slack);
                let inside = row[first..].iter().take_while(|entry| entry.0 <= radius + slack);
                20 + 3 * inside.map(|&(apart, other)| visit(other, apart)).count()
            }
            _ => 2 * PROBE + 5 * self.tree.shell(self.tree.point(site), radius, slack, visit),
        }
    }
}
