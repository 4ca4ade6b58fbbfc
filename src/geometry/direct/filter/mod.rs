//! A quick test of each site as the partner of a first anchor, for searches with many mismatches.
//!
//! Every start is tried at every site, and nearly all of those trials fail. The search for anchors takes microseconds
//! to see that. A filter sees it from a table of the scene's edges, which it reads in runs of one length. It passes
//! every site that a placement of the start uses, and few others if the groups are large enough.

mod cliques;
mod edges;
mod star;
mod votes;

use std::ops::Range;
use std::sync::OnceLock;

use self::cliques::Distances;
use self::edges::{Edges, slack};
use self::star::Star;
use self::votes::Ballot;
pub(super) use self::votes::Sector;
use super::sites::Sites;
use super::start::Start;
use crate::geometry::meter::{Meter, PROBE};
use crate::geometry::problem::Problem;
use crate::runtime::{Attempt, Heuristic};

/// The most edges in all the tables, and the bytes of each. Margins.
const MAX_EDGES: usize = 1 << 24;
const EDGE_BYTES: usize = 16;
/// The tables may take one part in this many of the spare memory. A margin.
const MEMORY_SHARE: u64 = 4;
/// While they would take more, the longest edge is cut to this share. A margin.
const SHORTENING: f64 = 0.8;
/// How many stars one task makes. A margin.
const STAR_GRAIN: usize = 128;
/// How many sites their size is estimated from. A margin.
const SAMPLE: usize = 32;

/// The sure matches of a group for which a filter is tried. Margins: `best/overlap_20` and `best/beads`.
const SIZES_IN_PLANE: &[usize] = &[4, 6, 9, 13, 19, 28];
const SIZES_IN_SPACE: &[usize] = &[5, 6, 8];
/// With fewer votes than this, sectors are too wide, and the search for anchors gives better seeds. A margin:
/// `best/overlap_30`.
const FEWEST_VOTES: usize = 3;

/// For each run of sites, its edges. They are found on first use, so that a trial of the filter costs little.
type Tables<T> = Vec<OnceLock<Attempt<Edges<T>>>>;

enum Test {
    Votes(Ballot, Tables<votes::Edge>),
    Cliques(Tables<cliques::Edge>),
}

/// What a thread reuses from one query to the next.
#[derive(Default)]
pub(super) struct Scratch(Vec<u8>, Vec<cliques::Ends>);

pub(super) struct Filter<'a> {
    sites: &'a Sites<'a>,
    method: Test,
    /// For each start, the edges from its first anchor.
    stars: Vec<Star>,
    /// The length of the longest edge in the tables.
    longest: f64,
    /// An estimate for all the tables.
    pub(super) bytes: usize,
}

impl<'a> Filter<'a> {
    /// The numbers of sure matches in a group for which a filter is worth a trial, rising. There are none for motions
    /// that have no filter.
    pub(super) fn group_sizes(problem: &Problem) -> &'static [usize] {
        match problem.dimensions {
            2 if problem.rotates() => SIZES_IN_PLANE,
            3 if problem.rotates() && problem.scales.is_none() => SIZES_IN_SPACE,
            _ => &[],
        }
    }

    /// For starts in groups that are sure to match `wanted` points.
    pub(super) fn new(
        problem: &Problem,
        sites: &'a Sites,
        starts: &[Start],
        wanted: usize,
        meter: &mut Meter,
    ) -> Attempt<Self> {
        let (tree, unit) = (sites.tree(), slack(sites));
        let mut stars = meter.gather_chunks(starts, STAR_GRAIN, |start, stars, meter| {
            stars.push(Star::new(problem, start, wanted - 1, unit));
            meter.count(PROBE * start.after.len())
        })?;
        let room = MAX_EDGES.min((meter.run.memory.spare() / MEMORY_SHARE) as usize / EDGE_BYTES) as f64;
        let count = |longest: f64| (tree.mean_count(0.0, longest * unit, SAMPLE) - 1.0) * tree.len() as f64;
        let mut longest = stars.iter().map(Star::reach).fold(1.0, f64::max);
        while longest > 1.0 && count(longest) > room {
            longest *= SHORTENING;
        }
        stars.iter_mut().for_each(|star| star.shorten(longest));
        fn tables<T>(count: usize) -> Tables<T> {
            (0..count).map(|_| OnceLock::new()).collect()
        }
        let method = if problem.dimensions == 2 {
            let ballot = Ballot::new(problem);
            Test::Votes(ballot, tables(tree.len().div_ceil(ballot.sites())))
        } else {
            Test::Cliques(tables(tree.len().div_ceil(cliques::SITES)))
        };
        Ok(Self { sites, method, stars, longest, bytes: count(longest) as usize * EDGE_BYTES })
    }

    /// A bit for each of the sites that passes for start number `start`. They begin at the start of a run.
    pub(super) fn passing(
        &self,
        start: usize,
        sites: Range<usize>,
        scratch: &mut Scratch,
        meter: &mut Meter,
    ) -> Attempt<u128> {
        let star = &self.stars[start];
        if star.needed == 0 {
            return Ok(u128::MAX);
        }
        let step = if let Test::Votes(ballot, _) = &self.method { ballot.sites() } else { cliques::SITES };
        let (mut passed, mut distances) = (0, None);
        for first in sites.clone().step_by(step) {
            let wanted = (first..self.sites.tree().len().min(first + step), self.longest);
            let (bits, work) = match &self.method {
                Test::Votes(ballot, tables) => {
                    let describe = |place, edge: &[f64], length| ballot.describe(place, edge, length);
                    let edges =
                        tables[first / step].get_or_init(|| Edges::new(self.sites, wanted, describe, meter));
                    ballot.passing(star, edges.as_ref().map_err(Clone::clone)?, &mut scratch.0)
                }
                Test::Cliques(tables) => {
                    let edges = tables[first / step]
                        .get_or_init(|| Edges::new(self.sites, wanted, cliques::describe, meter));
                    cliques::passing(
                        star,
                        distances.get_or_insert_with(|| Distances::new(star)),
                        edges.as_ref().map_err(Clone::clone)?,
                        &mut scratch.1,
                    )
                }
            };
            passed |= bits << (first - sites.start);
            meter.count(work)?;
        }
        Ok(passed)
    }

    /// For a site that has passed, the rotations and scales that are left, if this filter can tell.
    pub(super) fn sectors(
        &self,
        start: usize,
        site: usize,
        meter: &mut Meter,
    ) -> Attempt<Option<Vec<Sector>>> {
        let (star, Test::Votes(ballot, tables)) = (&self.stars[start], &self.method) else {
            return Ok(None);
        };
        let applies = star.needed > 0
            && meter.run.tuning.switches.applies(Heuristic::Sectors, star.needed >= FEWEST_VOTES);
        let Some(Ok(edges)) = tables[site / ballot.sites()].get().filter(|_| applies) else {
            return Ok(None);
        };
        let (sectors, work) = ballot.sectors(star, edges, (site % ballot.sites()) as u8);
        meter.count(work / 3).map(|()| Some(sectors))
    }
}
