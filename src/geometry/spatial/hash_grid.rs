//! A spatial hash that finds items by their position in the scene, and that can grow between queries.

use rustc_hash::FxHashMap as HashMap;

use super::kd_tree::KdTree;
use super::vector::{minus, squared_distance};
use crate::index::StableSort;

/// The grid divides only this many axes, those along which the scene is widest.
const AXES: usize = 3;

/// Items numbered 0, 1, ... in the order of insertion, in a list for each cubic bucket.
pub(crate) struct HashGrid {
    side: f64,
    axes: Vec<usize>,
    /// The last item inserted into each bucket.
    last: HashMap<[i64; AXES], usize>,
    /// For each item, the one before it in its bucket, and its position on the grid's axes.
    before: Vec<(Option<usize>, [f64; AXES])>,
}

impl HashGrid {
    pub(crate) fn new(scene: &KdTree, side: f64) -> Self {
        let (low, high) = scene.bounds();
        let widths = minus(high, low);
        let mut axes: Vec<_> = (0..widths.len()).collect();
        axes.stable_sort_by(|&a, &b| widths[b].total_cmp(&widths[a]));
        axes.truncate(AXES);
        Self { side, axes, last: HashMap::default(), before: Vec::new() }
    }

    fn key(&self, position: &[f64], offset: f64) -> [i64; AXES] {
        std::array::from_fn(|rank| {
            self.axes.get(rank).map_or(0, |&axis| ((position[axis] + offset) / self.side).floor() as i64)
        })
    }

    fn on_axes(&self, position: &[f64]) -> [f64; AXES] {
        std::array::from_fn(|rank| self.axes.get(rank).map_or(0.0, |&axis| position[axis]))
    }

    pub(crate) fn len(&self) -> usize {
        self.before.len()
    }

    pub(crate) fn clear(&mut self) {
        self.last.clear();
        self.before.clear();
    }

    /// Inserts the next item at this position.
    pub(crate) fn push(&mut self, position: &[f64]) {
        let before = self.last.insert(self.key(position, 0.0), self.before.len());
        self.before.push((before, self.on_axes(position)));
    }

    /// Finds an item that passes `test`. Every item within `radius` of `centre` is eligible.
    pub(crate) fn find_near(
        &self,
        centre: &[f64],
        radius: f64,
        mut test: impl FnMut(usize) -> bool,
    ) -> Option<usize> {
        let middle = self.on_axes(centre);
        let is_near = |item: usize| squared_distance(&self.before[item].1, &middle) <= radius * radius;
        self.find((centre, centre), radius, |item| is_near(item) && test(item))
    }

    /// Finds an item that passes `test`. Every item within `margin` of the box on each axis is eligible, and
    /// others may be tested too. The box may be inverted, with `low` above `high`, before the margin is
    /// added.
    pub(crate) fn find(
        &self,
        (low, high): (&[f64], &[f64]),
        margin: f64,
        mut test: impl FnMut(usize) -> bool,
    ) -> Option<usize> {
        let (low, high) = (self.key(low, -margin), self.key(high, margin));
        let buckets: f64 =
            (0..AXES).map(|rank| (high[rank] as f64 - low[rank] as f64 + 1.0).max(0.0)).product();
        if buckets > self.before.len() as f64 {
            return (0..self.before.len()).find(|&item| test(item));
        }
        for x in low[0]..=high[0] {
            for y in low[1]..=high[1] {
                for z in low[2]..=high[2] {
                    let last = self.last.get(&[x, y, z]).copied();
                    let mut items = std::iter::successors(last, |&item| self.before[item].0);
                    if let Some(item) = items.find(|&item| test(item)) {
                        return Some(item);
                    }
                }
            }
        }
        None
    }
}
