//! The grid that the pattern and its shifts are rounded to, and its division into tiles.
//!
//! A *cell* is a point of the grid, in steps from the origin. A *box* is the shifts that round to one cell, where the
//! shift of a placement is the image of the pivot. A *tile* is a block of boxes that one cyclic correlation bounds.

use std::array::from_fn;
use std::ops::Range;

use super::counted::Counted;
use crate::geometry::problem::Problem;
use crate::geometry::spatial::Neighbourhood;
use crate::runtime::Heuristic;

/// The most dimensions that a grid has. In more, nearly every cell would be near a scene point.
pub(super) const AXES: usize = 3;

/// Axes that the problem lacks have the step 0.
pub(super) type Cell = [i64; AXES];

/// A tile's correlation is about this many times as wide as the pattern, so that most of its entries are boxes of the
/// tile. Counted: in the plane 56% are.
const TILE_WIDTHS: i64 = 4;
/// It has at least and, unless the pattern is wider, at most about this many entries. Below the first a circuit's set-up
/// takes most of the time, and at the second its vectors take 200 MB. Counted.
const TILE_ENTRIES: Range<f64> = 16_384.0..4_194_304.0;
/// The most boxes of a tile that share one entry, on average. A margin.
const MAX_ALIASES: f64 = 16.0;

#[derive(Clone)]
pub(super) struct Grid {
    /// The cells that a scene point marks.
    pub(super) marks: Neighbourhood,
    /// How far a term may be from its image at the middle of an interval of angles.
    pub(super) slack: f64,
    /// How many cells a term's image can lie from the pivot's, and a mark from its scene point.
    pattern_reach: Cell,
    mark_reach: Cell,
    /// The first box of the first tile, the boxes of a tile along each axis, and the tiles along each.
    first_box: Cell,
    tile_boxes: Cell,
    tiles: Cell,
    strides: Cell,
    /// The length of a correlation: a power of two, or infinite if that would be absurd.
    pub(super) len: f64,
}

impl Grid {
    /// The marks are the cells to which a term can be rounded, together with its shift, if it has a partner.
    pub(super) fn marks(problem: &Problem, step: f64, slack: f64) -> Neighbourhood {
        // Turning a term and dividing by the step each round once more.
        Neighbourhood {
            spacing: step,
            radius: problem.radii.delta + slack + 2.0 * problem.radii.noise,
            margin: 1.0,
        }
    }

    pub(super) fn new(problem: &Problem, counted: &Counted, step: f64, slack: f64) -> Self {
        let (dimensions, marks) = (problem.dimensions, Self::marks(problem, step, slack));
        let on_axes =
            |value: &dyn Fn(usize) -> i64| from_fn(|axis| if axis < dimensions { value(axis) } else { 0 });
        let pattern_reach: Cell = on_axes(&|axis| (counted.reach[axis] / step) as i64 + 1);
        let mark_reach: Cell = on_axes(&|_| (marks.radius / step) as i64 + 2);
        let (low, high) = problem.scene.bounds();
        let first_mark: Cell = on_axes(&|axis| (low[axis] / step).round() as i64 - mark_reach[axis]);
        let last_mark: Cell = on_axes(&|axis| (high[axis] / step).round() as i64 + mark_reach[axis]);

        let (mut tile_boxes, mut tiles, mut strides, mut entries) = ([1; AXES], [1; AXES], [0; AXES], 1.0);
        let [least, most] =
            [TILE_ENTRIES.start, TILE_ENTRIES.end].map(|len| len.powf(1.0 / dimensions as f64) as i64);
        let (least, most) = if problem.switches.is_eager(Heuristic::Bounds) { (1, 1) } else { (least, most) };
        for axis in 0..dimensions {
            let (scene, pattern) = (last_mark[axis] - first_mark[axis] + 1, 2 * pattern_reach[axis]);
            let width = (TILE_WIDTHS * pattern).clamp(least, most).max(2 * pattern);
            // A scene that one tile can nearly span is not padded. Placements that hang over its edge then wrap around,
            // which can only raise their bounds.
            let is_whole = 2 * scene <= 3 * width;
            tile_boxes[axis] = if is_whole { scene + pattern } else { width - pattern };
            tiles[axis] = (scene + pattern - 1) / tile_boxes[axis] + 1;
            strides[axis] = entries as i64;
            entries *= if is_whole { scene } else { width } as f64;
        }
        let boxes: f64 = tile_boxes.iter().map(|&boxes| boxes as f64).product();
        let len = entries.max(boxes / MAX_ALIASES).log2().ceil().exp2();
        let len = if len <= f64::from(1 << 30) { len } else { f64::INFINITY };
        let first_box = from_fn(|axis| first_mark[axis] - pattern_reach[axis]);
        Self { marks, slack, pattern_reach, mark_reach, first_box, tile_boxes, tiles, strides, len }
    }

    /// The length, or infinity if there are several tiles.
    pub(super) fn len_of_one_tile(&self) -> f64 {
        if self.tiles == [1; AXES] { self.len } else { f64::INFINITY }
    }

    pub(super) fn step(&self) -> f64 {
        self.marks.spacing
    }

    pub(super) fn cell(&self, position: &[f64]) -> Cell {
        from_fn(|axis| position.get(axis).map_or(0, |value| (value / self.step()).round() as i64))
    }

    /// The entry of a correlation that stands for a cell. The entry of a sum of cells is the sum of their entries,
    /// modulo the length, and nothing else is relied on.
    #[inline]
    pub(super) fn entry(&self, cell: &[i64]) -> usize {
        let parts = cell.iter().zip(&self.strides).map(|(step, &stride)| step.wrapping_mul(stride));
        parts.fold(0, i64::wrapping_add) as usize & (self.len as usize - 1)
    }

    /// The tiles with a box in which some term can land on a mark of this scene point.
    pub(super) fn tiles_of(&self, point: &[f64]) -> impl Iterator<Item = Cell> + use<> {
        let cell = self.cell(point);
        let [xs, ys, zs] = from_fn(|axis| {
            let reach = self.pattern_reach[axis] + self.mark_reach[axis];
            let tile = |step: i64| {
                ((step - self.first_box[axis]) / self.tile_boxes[axis]).clamp(0, self.tiles[axis] - 1)
            };
            tile(cell[axis] - reach)..tile(cell[axis] + reach) + 1
        });
        zs.flat_map(move |z| {
            let xs = xs.clone();
            ys.clone().flat_map(move |y| xs.clone().map(move |x| [x, y, z]))
        })
    }

    /// The boxes of a tile along each axis.
    pub(super) fn boxes_of(&self, tile: Cell) -> [Range<i64>; AXES] {
        from_fn(|axis| {
            let first = self.first_box[axis] + tile[axis] * self.tile_boxes[axis];
            first..first + self.tile_boxes[axis]
        })
    }

    /// The same, narrowed to the boxes in which the terms at these cells leave no more than the `allowed` weight beyond
    /// any one side of the scene's marks.
    pub(super) fn overlapping(
        &self,
        problem: &Problem,
        tile: Cell,
        terms: &mut [(Cell, i64)],
        allowed: i64,
    ) -> [Range<i64>; AXES] {
        let (low, high) = problem.scene.bounds();
        let (low, high, mut boxes) = (self.cell(low), self.cell(high), self.boxes_of(tile));
        for axis in 0..problem.dimensions {
            terms.sort_unstable_by_key(|(cell, _)| cell[axis]);
            let first_beyond_allowed = |terms: &mut dyn Iterator<Item = &(Cell, i64)>| {
                let mut sums = terms.scan(0, |sum, (cell, weight)| {
                    Some((cell[axis], std::mem::replace(sum, *sum + weight) + weight))
                });
                sums.find(|&(_, sum)| sum > allowed).map(|(step, _)| step)
            };
            if let Some((first, last)) =
                first_beyond_allowed(&mut terms.iter()).zip(first_beyond_allowed(&mut terms.iter().rev()))
            {
                boxes[axis].start = boxes[axis].start.max(low[axis] - self.mark_reach[axis] - first);
                boxes[axis].end = boxes[axis].end.min(high[axis] + self.mark_reach[axis] - last + 1);
            }
        }
        boxes
    }

    /// About how many tiles the scene takes: all of them, or as many as a sample of its points shows.
    pub(super) fn tile_count(&self, problem: &Problem) -> f64 {
        const SAMPLE: usize = 256;
        let all = self.tiles.iter().map(|&tiles| tiles as f64).product();
        if all == 1.0 {
            return all;
        }
        let sample = problem.scene.points().step_by(problem.scene.len().div_ceil(SAMPLE));
        let mut seen: Vec<_> = sample.flat_map(|point| self.tiles_of(point)).collect();
        seen.sort_unstable();
        let (distinct, rare) = seen
            .chunk_by(|a, b| a == b)
            .fold((0, 0), |(all, rare), run| (all + 1, rare + usize::from(run.len() == 1)));
        // Where half the tiles were seen only once, the sample is too small to have met most of them.
        if 2 * rare > distinct { all.min(problem.scene.len() as f64) } else { distinct as f64 }
    }
}
