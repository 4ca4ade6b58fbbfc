//! The edges from a few sites to all the sites around them, found by their length.

use std::ops::Range;

use crate::geometry::direct::sites::Sites;
use crate::geometry::meter::{Meter, PROBE, STEP};
use crate::geometry::spatial::minus;
use crate::runtime::Attempt;

/// Buckets of lengths are no narrower than this, in units of the slack. A margin: `best/overlap_20`.
const NARROWEST: f64 = 1.0 / 8.0;

/// Edges in buckets of rising length. Lengths are in units of the *slack*, the most by which the distance of two
/// sites can differ from that of the points that they match.
pub(super) struct Edges<T> {
    edges: Vec<T>,
    /// Where each bucket starts, and where the last ends.
    starts: Vec<u32>,
    buckets_per_unit: f64,
}

pub(super) fn slack(sites: &Sites) -> f64 {
    2.0 * sites.max_radius
}

impl<T: Copy + Default> Edges<T> {
    /// The edges up to the length `longest` from at most 256 sites. `describe` gets the place of an edge's site among
    /// those, the edge and its length.
    pub(super) fn new(
        sites: &Sites,
        (from, longest): (Range<usize>, f64),
        describe: impl Fn(u8, &[f64], f64) -> T,
        meter: &mut Meter,
    ) -> Attempt<Self> {
        let (tree, unit, mut found) = (sites.tree(), slack(sites), Vec::new());
        for (place, site) in from.enumerate() {
            let (centre, before) = (tree.point(site as u32), found.len());
            tree.shell(centre, 0.0, longest * unit, |other, length| {
                if other as usize != site {
                    let mut edge = minus(tree.point(other), centre);
                    edge.iter_mut().for_each(|part| *part /= unit);
                    found.push((length / unit, describe(place as u8, &edge, length / unit)));
                }
            });
            meter.count(2 * PROBE + 5 * STEP * (found.len() - before))?;
        }
        let buckets = ((longest / NARROWEST) as usize).min(found.len()) + 1;
        let (edges, starts) = (vec![T::default(); found.len()], vec![0; buckets + 2]);
        let mut table = Self { edges, starts, buckets_per_unit: buckets as f64 / longest };
        // A counting sort, in which filling a bucket advances its start to that of the next.
        for &(length, _) in &found {
            let bucket = table.bucket(length);
            table.starts[bucket + 2] += 1;
        }
        (1..buckets + 2).for_each(|bucket| table.starts[bucket] += table.starts[bucket - 1]);
        for (length, edge) in found {
            let bucket = table.bucket(length);
            table.edges[table.starts[bucket + 1] as usize] = edge;
            table.starts[bucket + 1] += 1;
        }
        Ok(table)
    }

    fn bucket(&self, length: f64) -> usize {
        ((length * self.buckets_per_unit) as usize).min(self.starts.len() - 3)
    }

    /// All edges with a length in this range, and perhaps a few more.
    #[inline]
    pub(super) fn between(&self, (shortest, longest): (f64, f64)) -> &[T] {
        &self.edges
            [self.starts[self.bucket(shortest)] as usize..self.starts[self.bucket(longest) + 1] as usize]
    }
}
