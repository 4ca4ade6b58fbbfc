//! A static k-d tree in any dimension, with queries for balls and for spherical shells.

use std::ops::{ControlFlow, Range};

use super::arrange::{LEAF, arrange, widest};
use super::grid::Grid;
use super::vector::{ball_volume, bounds, squared_distance, unrolled};

/// The spacing is measured in balls that hold this many points besides their centre, at about `SPACING_SAMPLE` places.
/// On a square lattice that gives 0.89 of the true spacing, and on a cubic one 1.14.
const NEIGHBOURS: usize = 8;
const SPACING_SAMPLE: usize = 24;

/// A balanced k-d tree. The points are reordered so that those of each node are a range. The root is node 1,
/// and node i has children 2i and 2i + 1.
pub(crate) struct KdTree {
    dimensions: usize,
    coordinates: Vec<f64>,
    /// For each inner node: the axis that it splits, the largest coordinate on that axis in the lower half,
    /// and the smallest in the upper half.
    splits: Vec<(usize, f64, f64)>,
    /// For each node, the lowest and then the highest corner of its bounding box.
    boxes: Vec<f64>,
    grid: Option<Grid>,
}

impl KdTree {
    /// Indexes the points. Also returns each one's position in the input.
    pub(crate) fn new(mut coordinates: Vec<f64>, dimensions: usize) -> (Self, Vec<u32>) {
        let count = coordinates.len() / dimensions;
        let mut origins: Vec<_> = (0..count as u32).collect();
        let mut keys = vec![0.0; count];
        arrange(&mut coordinates, &mut origins, &mut keys, dimensions);
        let nodes = 2 * count.div_ceil(LEAF).next_power_of_two();
        let mut tree = Self {
            dimensions,
            coordinates,
            splits: vec![(0, 0.0, 0.0); nodes / 2],
            boxes: vec![0.0; nodes * 2 * dimensions],
            grid: None,
        };
        tree.compute_boxes(1, 0..count);
        tree.grid = Grid::new(&tree.coordinates, tree.bounds());
        (tree, origins)
    }

    /// Computes the bounding boxes and splits of a subtree whose points are already in order.
    fn compute_boxes(&mut self, node: usize, range: Range<usize>) {
        let dimensions = self.dimensions;
        let (low, high) = if let Some([lower, upper]) = halves(&range) {
            self.compute_boxes(2 * node, lower);
            self.compute_boxes(2 * node + 1, upper);
            let corners = &self.boxes[4 * node * dimensions..][..4 * dimensions];
            let (low, high) = bounds(corners.chunks_exact(dimensions), dimensions);
            let axis = widest(&low, &high);
            self.splits[node] = (axis, corners[dimensions + axis], corners[2 * dimensions + axis]);
            (low, high)
        } else {
            bounds(range.map(|index| self.point(index as u32)), dimensions)
        };
        self.boxes[2 * node * dimensions..][..dimensions].copy_from_slice(&low);
        self.boxes[(2 * node + 1) * dimensions..][..dimensions].copy_from_slice(&high);
    }

    pub(crate) fn len(&self) -> usize {
        self.coordinates.len() / self.dimensions
    }

    pub(crate) fn indices(&self) -> Range<u32> {
        0..self.len() as u32
    }

    #[inline]
    pub(crate) fn point(&self, index: u32) -> &[f64] {
        &self.coordinates[index as usize * self.dimensions..][..self.dimensions]
    }

    pub(crate) fn coordinates(&self) -> &[f64] {
        &self.coordinates
    }

    pub(crate) fn points(&self) -> impl Iterator<Item = &[f64]> {
        self.coordinates.chunks_exact(self.dimensions)
    }

    /// The lowest and the highest corner of the box around all points.
    pub(crate) fn bounds(&self) -> (&[f64], &[f64]) {
        self.corners(1)
    }

    fn corners(&self, node: usize) -> (&[f64], &[f64]) {
        self.boxes[2 * node * self.dimensions..][..2 * self.dimensions].split_at(self.dimensions)
    }

    /// The points of a leaf whose squared distance from `centre` is from `inner` to `outer`, with that
    /// squared distance. The hits are collected in a bit mask, so that the loop over the points does not
    /// branch on them.
    #[inline(always)]
    fn scan(
        &self,
        range: Range<usize>,
        centre: &[f64],
        (inner, outer): (f64, f64),
    ) -> impl Iterator<Item = (u32, f64)> {
        let mut squares = [0.0; LEAF];
        let mut hits = 0;
        unrolled(
            self.dimensions,
            #[inline(always)]
            |dimensions| {
                let points = &self.coordinates[range.start * dimensions..range.end * dimensions];
                for (index, (point, squared)) in points.chunks_exact(dimensions).zip(&mut squares).enumerate()
                {
                    *squared = squared_distance(point, &centre[..dimensions]);
                    hits |= u32::from((inner <= *squared) & (*squared <= outer)) << index;
                }
            },
        );
        std::iter::from_fn(move || {
            let index = hits.trailing_zeros() as usize;
            hits &= hits.wrapping_sub(1);
            Some(((range.start + index) as u32, *squares.get(index)?))
        })
    }

    /// Visits the points within `radius` of `centre`, until `visit` breaks.
    pub(crate) fn ball(
        &self,
        centre: &[f64],
        radius: f64,
        mut visit: impl FnMut(u32) -> ControlFlow<()>,
    ) -> ControlFlow<()> {
        self.search(centre, radius, |index, _, _| visit(index))
    }

    /// Whether some point lies within `radius` of `centre`.
    pub(crate) fn any_within(&self, centre: &[f64], radius: f64) -> bool {
        if self.len() <= 2 * LEAF {
            return self.points().any(|point| squared_distance(point, centre) <= radius * radius);
        }
        self.ball(centre, radius, |_| ControlFlow::Break(())).is_break()
    }

    /// The nearest point within `radius` of `centre` that `is_wanted`, and its squared distance.
    pub(crate) fn nearest(
        &self,
        centre: &[f64],
        radius: f64,
        is_wanted: impl Fn(u32) -> bool,
    ) -> Option<(u32, f64)> {
        let mut found = None;
        let _ = self.search(centre, radius, |index, squared, limit| {
            if is_wanted(index) {
                (found, *limit) = (Some((index, squared)), squared);
            }
            ControlFlow::Continue(())
        });
        found
    }

    /// The distance from a point to the nearest other, or infinity if that is above `radius`.
    pub(crate) fn distance_to_neighbour(&self, index: u32, radius: f64) -> f64 {
        self.nearest(self.point(index), radius, |other| other != index)
            .map_or(f64::INFINITY, |found| found.1.sqrt())
    }

    /// The median of that distance, over up to `sample` points. It is infinite for a single point.
    pub(crate) fn median_gap(&self, sample: usize) -> f64 {
        let points = self.indices().step_by(self.len().div_ceil(sample));
        let mut gaps: Vec<_> = points.map(|point| self.distance_to_neighbour(point, f64::INFINITY)).collect();
        gaps.sort_unstable_by(f64::total_cmp);
        gaps[gaps.len() / 2]
    }

    /// Visits the points within `radius`, through the grid if it can answer and otherwise through the tree.
    /// `visit` gets each point's squared distance, and the squared radius, which it may lower to prune the
    /// search.
    #[inline]
    fn search(
        &self,
        centre: &[f64],
        radius: f64,
        mut visit: impl FnMut(u32, f64, &mut f64) -> ControlFlow<()>,
    ) -> ControlFlow<()> {
        let mut limit = radius * radius;
        let within = |index, squared| {
            if squared <= limit { visit(index, squared, &mut limit) } else { ControlFlow::Continue(()) }
        };
        let quick = self.grid.as_ref().and_then(|grid| grid.ball(centre, radius, within));
        quick.unwrap_or_else(|| self.descend(1, 0..self.len(), centre, &mut limit, &mut visit))
    }

    /// Searches a subtree for the points within the squared distance `limit`, which `visit` may lower. The
    /// nearer half comes first, since it is the more likely to lower the limit.
    fn descend(
        &self,
        mut node: usize,
        mut range: Range<usize>,
        centre: &[f64],
        limit: &mut f64,
        visit: &mut impl FnMut(u32, f64, &mut f64) -> ControlFlow<()>,
    ) -> ControlFlow<()> {
        while let Some([lower, upper]) = halves(&range) {
            let (axis, top, bottom) = self.splits[node];
            let (above, below) = (centre[axis] - top, bottom - centre[axis]);
            let (side, near, far, gap) =
                if above <= below { (0, lower, upper, below) } else { (1, upper, lower, above) };
            if gap * gap > *limit {
                (node, range) = (2 * node + side, near);
                continue;
            }
            self.descend(2 * node + side, near, centre, limit, visit)?;
            (node, range) = (2 * node + 1 - side, far);
            if self.distance_range(node, centre).0 > *limit {
                return ControlFlow::Continue(());
            }
        }
        for (index, squared) in self.scan(range, centre, (0.0, *limit)) {
            if squared <= *limit {
                visit(index, squared, limit)?;
            }
        }
        ControlFlow::Continue(())
    }

    /// The least and the greatest squared distance from `centre` to a node's box.
    #[inline]
    fn distance_range(&self, node: usize, centre: &[f64]) -> (f64, f64) {
        let (low, high) = self.corners(node);
        let (mut least, mut greatest) = (0.0, 0.0);
        for ((low, high), value) in low.iter().zip(high).zip(centre) {
            let (below, above) = (low - value, value - high);
            let (outside, inside) = if below > above { (below, above) } else { (above, below) };
            least += if outside > 0.0 { outside * outside } else { 0.0 };
            greatest += inside * inside;
        }
        (least, greatest)
    }

    /// Visits the points whose distance from `centre` is within `slack` of `radius`, with that distance.
    /// Returns how many points it looked at.
    pub(crate) fn shell(
        &self,
        centre: &[f64],
        radius: f64,
        slack: f64,
        mut visit: impl FnMut(u32, f64),
    ) -> usize {
        let squares = ((radius - slack).max(0.0).powi(2), (radius + slack).powi(2));
        self.descend_shell(1, 0..self.len(), centre, squares, &mut visit)
    }

    /// The mean number of points in such a shell around a point of the tree, estimated from up to `sample`
    /// evenly spaced centres.
    pub(crate) fn mean_count(&self, radius: f64, slack: f64, sample: usize) -> f64 {
        let (mut centres, mut count) = (0_usize, 0_usize);
        for centre in self.points().step_by(self.len().div_ceil(sample)) {
            self.shell(centre, radius, slack, |_, _| count += 1);
            centres += 1;
        }
        count as f64 / centres as f64
    }

    /// The side of the cube that a typical point has to itself: the median, over a sample, of what the distance to the
    /// [`NEIGHBOURS`]th nearest point implies. Points within `least` of each other count as that far apart.
    pub(crate) fn spacing(&self, least: f64) -> f64 {
        let (wanted, dimensions) = (NEIGHBOURS.min(self.len() - 1), self.dimensions);
        let radius_around = |centre: &[f64]| {
            // The squared distances of the nearest so far, ascending. The centre itself is one of them.
            let mut nearest = [f64::INFINITY; NEIGHBOURS + 1];
            let _ =
                self.descend(1, 0..self.len(), centre, &mut { f64::INFINITY }, &mut |_, squared, limit| {
                    nearest[wanted] = squared;
                    nearest[..=wanted].sort_unstable_by(f64::total_cmp);
                    *limit = nearest[wanted];
                    ControlFlow::Continue(())
                });
            nearest[wanted].sqrt()
        };
        let sample = self.points().step_by((self.len() / SPACING_SAMPLE).max(NEIGHBOURS));
        let mut radii: Vec<_> = sample.map(radius_around).collect();
        radii.sort_unstable_by(f64::total_cmp);
        let per_point = ball_volume(dimensions) / wanted.max(1) as f64;
        radii[radii.len() / 2].max(least) * per_point.powf(1.0 / dimensions as f64)
    }

    fn descend_shell(
        &self,
        node: usize,
        range: Range<usize>,
        centre: &[f64],
        (inner, outer): (f64, f64),
        visit: &mut impl FnMut(u32, f64),
    ) -> usize {
        let Some([lower, upper]) = halves(&range) else {
            self.scan(range.clone(), centre, (inner, outer))
                .for_each(|(index, squared)| visit(index, squared.sqrt()));
            return range.len();
        };
        let (axis, top, bottom) = self.splits[node];
        let mut seen = 0;
        for (child, half, gap) in
            [(2 * node, lower, centre[axis] - top), (2 * node + 1, upper, bottom - centre[axis])]
        {
            if gap > 0.0 && gap * gap > outer {
                continue;
            }
            let (least, greatest) = self.distance_range(child, centre);
            if least <= outer && greatest >= inner {
                seen += self.descend_shell(child, half, centre, (inner, outer), visit);
            }
        }
        seen
    }
}

/// The ranges of a node's two children, or `None` for a leaf.
#[inline]
fn halves(range: &Range<usize>) -> Option<[Range<usize>; 2]> {
    let count = range.end - range.start;
    let middle = range.start + count / 2;
    (count > LEAF).then_some([range.start..middle, middle..range.end])
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;
    use proptest::test_runner::RngSeed;

    use super::*;

    proptest! {
        #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Default::default() })]

        /// Cubes of small integers give ties on every axis, and clusters that overfill the grid.
        #[test]
        fn queries_agree_with_a_scan(
            dimensions in 1..=4_usize,
            values in prop::collection::vec(-6..6_i32, 8..800),
            radius in 0..60_i32,
        ) {
            let values: Vec<_> = values.iter().map(|value| value.pow(3).into()).collect();
            let (centre, points) = values[..values.len() / dimensions * dimensions].split_at(dimensions);
            let (tree, origins) = KdTree::new(points.to_vec(), dimensions);
            prop_assert!(tree.points().eq(origins.iter().map(|&row| &points[row as usize * dimensions..][..dimensions])));
            let (radius, apart) = (f64::from(radius), |index| squared_distance(tree.point(index), centre).sqrt());
            let (mut ball, mut shell) = (vec![], vec![]);
            let _ = tree.ball(centre, radius, |index| {
                ball.push(index);
                ControlFlow::Continue(())
            });
            tree.shell(centre, radius, 9.0, |index, _| shell.push(index));
            ball.sort_unstable();
            prop_assert!(tree.indices().filter(|&index| apart(index) <= radius).eq(ball.iter().copied()));
            prop_assert!(tree.indices().filter(|&index| (apart(index) - radius).abs() <= 9.0).eq(shell));
            prop_assert_eq!(tree.nearest(centre, radius, |_| true).map(|found| found.1.sqrt()), ball.into_iter().map(apart).reduce(f64::min));
        }
    }
}
