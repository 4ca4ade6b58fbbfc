//! The filter for rigid motion in space. A site passes if enough of its edges agree with a ray each, and the ends of
//! every two of them are as far apart as the ends of their rays: a clique in the graph of such agreements.

use wide::f32x8;

use super::edges::Edges;
use super::star::Star;
use crate::geometry::spatial::distance;

/// How many sites are filtered together: so few that their ends stay in the first-level cache. A margin: `best/beads`.
pub(super) const SITES: usize = 32;
/// A site with more agreeing edges than there are bits for passes untested, and so does one that takes more steps.
/// Margins.
const MAX_ENDS: usize = u64::BITS as usize;
const MAX_STEPS: usize = 5_000;
/// Ends that are compared at once. Counted.
const LANES: usize = 8;
/// Distances are compared in 32 bits, and widened by this fraction of the longest edge for that. A margin.
const MARGIN: f64 = 1e-5;

#[derive(Clone, Copy, Default)]
pub(super) struct Edge {
    place: u8,
    end: [f32; 3],
}

pub(super) fn describe(place: u8, edge: &[f64], _: f64) -> Edge {
    Edge { place, end: [0, 1, 2].map(|axis| edge[axis] as f32) }
}

/// For two rays, the least and the greatest squared distance of ends that match theirs.
pub(super) struct Distances(Vec<[[f32; 2]; MAX_ENDS]>);

impl Distances {
    pub(super) fn new(star: &Star) -> Self {
        let (rays, slack) = (&star.rays[..star.rays.len().min(MAX_ENDS)], 1.0 + MARGIN * star.reach());
        let mut squares = vec![[[0.0; 2]; MAX_ENDS]; rays.len()];
        for (row, first) in squares.iter_mut().zip(rays) {
            for (range, second) in row.iter_mut().zip(rays) {
                let apart = distance(&first.edge, &second.edge);
                *range = [(apart - slack).max(0.0), apart + slack].map(|length| (length * length) as f32);
            }
        }
        Self(squares)
    }
}

/// The ends of one site's agreeing edges, in the order of their rays.
#[derive(Clone)]
pub(super) struct Ends {
    axes: [[f32; MAX_ENDS]; 3],
    rays: [u8; MAX_ENDS],
    /// For each ray, the ends of it and of those before it. A count may be more than there is room for.
    up_to: [u8; MAX_ENDS],
    count: usize,
}

/// A bit for each site that passes, and the work done. `sites` is scratch space.
pub(super) fn passing(
    star: &Star,
    distances: &Distances,
    edges: &Edges<Edge>,
    sites: &mut Vec<Ends>,
) -> (u128, usize) {
    if star.rays.len() > MAX_ENDS {
        return (u128::MAX >> (u128::BITS as usize - SITES), 0);
    }
    sites.resize_with(SITES, || Ends {
        axes: [[0.0; MAX_ENDS]; 3],
        rays: [0; MAX_ENDS],
        up_to: [0; MAX_ENDS],
        count: 0,
    });
    let sites = &mut sites[..SITES];
    sites.iter_mut().for_each(|ends| ends.count = 0);
    for (number, ray) in star.rays.iter().enumerate() {
        for edge in edges.between(ray.lengths) {
            let ends = &mut sites[usize::from(edge.place) % SITES];
            let slot = ends.count % MAX_ENDS;
            (0..3).for_each(|axis| ends.axes[axis][slot] = edge.end[axis]);
            (ends.rays[slot], ends.count) = (number as u8, ends.count + 1);
        }
        sites.iter_mut().for_each(|ends| ends.up_to[number] = ends.count as u8);
    }
    let (mut passed, mut work) = (0, 0);
    for (place, ends) in sites.iter().enumerate() {
        let mut search = Search { ends, distances, steps: 0 };
        if ends.count >= MAX_ENDS || search.has_clique_among_all(star) {
            passed |= 1 << place;
        }
        work += 20 + 3 * ends.count + 4 * search.steps;
    }
    (passed, work)
}

struct Search<'a> {
    ends: &'a Ends,
    distances: &'a Distances,
    steps: usize,
}

impl Search<'_> {
    /// Tries each end as the first of a clique. Most agree with too few later ones, and finding those has no branch.
    fn has_clique_among_all(&mut self, star: &Star) -> bool {
        let Ends { axes: [xs, ys, zs], rays, up_to, count } = self.ends;
        let (mut least, mut most, mut first) = ([0.0; MAX_ENDS], [0.0; MAX_ENDS], 0);
        let groups = count.div_ceil(LANES).min(MAX_ENDS / LANES);
        for (squares, &later) in self.distances.0[..=star.rays.len() - star.needed].iter().zip(up_to) {
            let (later, start) = (usize::from(later), usize::from(later) / LANES);
            if later == first {
                continue;
            }
            for other in later..(*count).min(MAX_ENDS) {
                [least[other], most[other]] = squares[usize::from(rays[other]) % MAX_ENDS];
            }
            for own in std::mem::replace(&mut first, later)..later {
                let (origin, mut agreeing) = ([xs, ys, zs].map(|axis| f32x8::splat(axis[own])), 0);
                for group in start..groups {
                    let load = |all: &[f32; MAX_ENDS]| f32x8::from(all.as_chunks().0[group]);
                    let (x, y, z) = (load(xs) - origin[0], load(ys) - origin[1], load(zs) - origin[2]);
                    let squared = x * x + y * y + z * z;
                    let bits = (load(&least).simd_le(squared) & squared.simd_le(load(&most))).to_bitmask();
                    agreeing |= u64::from(bits) << (group * LANES);
                }
                self.steps += groups - start;
                if self.has_clique(agreeing & ((1 << count) - (1 << later)), star.needed - 1) {
                    return true;
                }
            }
        }
        false
    }

    /// Whether the ends with a bit in `among` may hold a clique of `size`, from different rays.
    #[inline(always)]
    fn has_clique(&mut self, among: u64, size: usize) -> bool {
        // Clearing the lowest bits is quicker than counting them, where the processor is not known to have that.
        size == 0
            || ((1..size).fold(among, |bits, _| bits & bits.wrapping_sub(1)) != 0 && self.branch(among, size))
    }

    fn branch(&mut self, mut among: u64, size: usize) -> bool {
        let Ends { axes: [xs, ys, zs], rays, .. } = self.ends;
        let lowest = |bits: u64| bits.trailing_zeros() as usize % MAX_ENDS;
        for _ in size..=among.count_ones() as usize {
            let first = lowest(among);
            among &= among - 1;
            let (squares, mut rest, mut agreeing) = (&self.distances.0[usize::from(rays[first])], among, 0);
            while rest != 0 {
                let other = lowest(rest);
                let (x, y, z) = (xs[other] - xs[first], ys[other] - ys[first], zs[other] - zs[first]);
                let (squared, [least, most]) =
                    (x * x + y * y + z * z, squares[usize::from(rays[other]) % MAX_ENDS]);
                agreeing |=
                    u64::from((least <= squared) & (squared <= most) & (rays[other] != rays[first])) << other;
                (rest, self.steps) = (rest & (rest - 1), self.steps + 1);
            }
            if self.steps > MAX_STEPS || self.has_clique(agreeing, size - 1) {
                return true;
            }
        }
        false
    }
}
