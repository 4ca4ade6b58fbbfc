//! The filter for rigid motion in space. A site passes if enough of its edges agree with a ray each, and the ends of
//! every two of them are as far apart as the ends of their rays: a clique in the graph of such agreements.

use super::edges::Edges;
use super::star::Star;
use crate::geometry::direct::sites::SITES;
use crate::geometry::spatial::distance;

/// A site with more agreeing edges than this passes untested, and so does one that takes more steps.
const MAX_ENDS: usize = 64;
const MAX_STEPS: usize = 20_000;
/// Distances are compared in 32 bits, and widened by this fraction of the longest edge for that.
const MARGIN: f64 = 1e-5;

#[derive(Clone, Copy, Default)]
pub(super) struct Edge {
    place: u8,
    end: [f32; 3],
}

pub(super) fn describe(place: u8, edge: &[f64], _: f64) -> Edge {
    Edge { place, end: [0, 1, 2].map(|axis| edge[axis] as f32) }
}

/// The ends of one site's agreeing edges, in the order of their rays.
#[derive(Clone)]
pub(super) struct Ends {
    axes: [[f32; MAX_ENDS]; 3],
    rays: [u8; MAX_ENDS],
    /// May be more than there is room for.
    count: usize,
}

/// A bit for each site that passes, and the work done. `sites` is scratch space.
pub(super) fn passing(star: &Star, edges: &Edges<Edge>, sites: &mut Vec<Ends>) -> (u128, usize) {
    let rays = &star.rays;
    if rays.len() > MAX_ENDS {
        return (u128::MAX, 0);
    }
    sites.resize(SITES, Ends { axes: [[0.0; MAX_ENDS]; 3], rays: [0; MAX_ENDS], count: 0 });
    sites.iter_mut().for_each(|ends| ends.count = 0);
    for (number, ray) in rays.iter().enumerate() {
        for edge in edges.between(ray.lengths) {
            let ends = &mut sites[usize::from(edge.place)];
            let slot = ends.count % MAX_ENDS;
            (0..3).for_each(|axis| ends.axes[axis][slot] = edge.end[axis]);
            (ends.rays[slot], ends.count) = (number as u8, ends.count + 1);
        }
    }
    let slack = 1.0 + MARGIN * star.reach();
    let mut squares = vec![[[0.0; 2]; MAX_ENDS]; rays.len()];
    for (row, first) in squares.iter_mut().zip(rays) {
        for (range, second) in row.iter_mut().zip(rays) {
            let apart = distance(&first.edge, &second.edge);
            *range = [(apart - slack).max(0.0), apart + slack].map(|length| (length * length) as f32);
        }
    }
    let (mut passed, mut work) = (0, 10 * rays.len() * rays.len());
    for (place, ends) in sites.iter().enumerate() {
        let mut search = Search { ends, squares: &squares, steps: 0 };
        if ends.count >= MAX_ENDS || search.has_clique((1 << ends.count) - 1, star.needed) {
            passed |= 1 << place;
        }
        work += 10 + 3 * ends.count + 2 * search.steps;
    }
    (passed, work)
}

struct Search<'a> {
    ends: &'a Ends,
    /// For two rays, the least and the greatest squared distance of ends that match theirs.
    squares: &'a [[[f32; 2]; MAX_ENDS]],
    steps: usize,
}

impl Search<'_> {
    /// Whether the ends with a bit in `among` may hold a clique of `size`, from different rays.
    fn has_clique(&mut self, mut among: u64, size: usize) -> bool {
        if size <= 1 || self.steps > MAX_STEPS {
            return among != 0;
        }
        let Ends { axes: [xs, ys, zs], rays, .. } = self.ends;
        let lowest = |bits: u64| bits.trailing_zeros() as usize % MAX_ENDS;
        let last_ray = usize::from(rays[(among | 1).ilog2() as usize]);
        while among != 0 && usize::from(rays[lowest(among)]) + size <= last_ray + 1 {
            // The ends of the first ray, each against those of the later rays.
            let (ray, mut own) = (rays[lowest(among)], 0_u64);
            while among != 0 && rays[lowest(among)] == ray {
                (own, among) = (own | 1 << lowest(among), among & (among - 1));
            }
            let squares = &self.squares[usize::from(ray)];
            while own != 0 {
                let (first, mut rest, mut agreeing) = (lowest(own), among, 0_u64);
                own &= own - 1;
                while rest != 0 {
                    let other = lowest(rest);
                    let (x, y, z) = (xs[other] - xs[first], ys[other] - ys[first], zs[other] - zs[first]);
                    let (squared, [least, most]) =
                        (x * x + y * y + z * z, squares[usize::from(rays[other]) % MAX_ENDS]);
                    agreeing |= u64::from((least <= squared) & (squared <= most)) << other;
                    (rest, self.steps) = (rest & (rest - 1), self.steps + 1);
                }
                if agreeing.count_ones() as usize + 1 >= size && self.has_clique(agreeing, size - 1) {
                    return true;
                }
            }
        }
        false
    }
}
