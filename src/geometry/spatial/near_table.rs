//! A table that answers most queries for a small ball with one look-up.
//!
//! Space is cut into cubic cells, several for each point. A cell records which points lie within a fixed *reach* of
//! it: none, exactly one, or several. Only the last kind of cell sends a query on to the k-d tree.

use super::kd_tree::KdTree;
use super::vector::unrolled;

/// The most dimensions for which a table is built.
const AXES: usize = 3;

/// Cells along one axis between two neighbouring points. Counted: hardly a cell of a lattice whose spacing is five
/// times the reach then has two points in reach.
const CELLS_PER_SPACING: f64 = 2.25;
/// The table has an entry for each cell of the points' bounding box, if they fill at least this share of it. Counted: a
/// square that is turned by 45° fills half.
const LEAST_FILLED: f64 = 0.5;

/// What a cell holds in place of a point's index. No tree has that many points.
const NONE: u32 = u32::MAX;
const SEVERAL: u32 = u32::MAX - 1;

/// The points that may lie within a ball.
pub(crate) enum Near {
    None,
    Only(u32),
    /// The table cannot tell.
    Unknown,
}

/// Cells are numbered row after row, modulo the table's length. So cells that are far apart may share an entry, and a
/// stray point far from the others does not make the cells coarser.
pub(crate) struct NearTable {
    reach: f64,
    low: [f64; AXES],
    cells_per_unit: f64,
    strides: [i64; AXES],
    /// The length is a power of two.
    entries: Vec<u32>,
}

impl NearTable {
    /// A table that knows nothing.
    pub(crate) fn empty() -> Self {
        Self { reach: -1.0, low: [0.0; AXES], cells_per_unit: 0.0, strides: [0; AXES], entries: Vec::new() }
    }

    /// The table for points that each have a cube of side `spacing` to themselves, on average. It is empty if most cells
    /// would have several points in reach, or if it would take over `most_bytes`.
    pub(crate) fn new(tree: &KdTree, spacing: f64, reach: f64, most_bytes: u64) -> Self {
        let (low, high) = tree.bounds();
        let dimensions = low.len();
        let all: f64 = (0..dimensions)
            .map(|axis| ((high[axis] - low[axis]) / spacing + 2.5) * CELLS_PER_SPACING)
            .product();
        let filled = CELLS_PER_SPACING.powi(dimensions as i32) * tree.len() as f64;
        let len = (all.min(filled / LEAST_FILLED) as usize).min(1 << 40).next_power_of_two();
        if dimensions > AXES || 2.0 * reach > spacing || (len * size_of::<u32>()) as u64 > most_bytes {
            return Self::empty();
        }
        let mut table = Self {
            reach,
            cells_per_unit: CELLS_PER_SPACING / spacing,
            entries: vec![NONE; len],
            ..Self::empty()
        };
        let mut stride = 1_i64;
        for axis in 0..dimensions {
            (table.low[axis], table.strides[axis]) = (low[axis] - spacing, stride);
            // An odd factor keeps the stride from vanishing modulo the length.
            stride = stride.wrapping_mul(table.step(axis, high[axis] + spacing) | 1);
        }
        // A distance that is computed to be within the reach may truly be a little beyond it.
        let reach = reach * (1.0 + 8.0 * f64::EPSILON);
        for (index, point) in tree.indices().zip(tree.points()) {
            let span = |axis: usize| {
                let ends = |value: &f64| table.step(axis, value - reach)..table.step(axis, value + reach) + 1;
                point.get(axis).map_or(0..1, ends)
            };
            let (xs, ys, zs) = (span(0), span(1), span(2));
            for z in zs {
                for y in ys.clone() {
                    let row = y.wrapping_mul(table.strides[1]).wrapping_add(z.wrapping_mul(table.strides[2]));
                    for x in xs.clone() {
                        let entry = &mut table.entries[row.wrapping_add(x) as usize & (len - 1)];
                        *entry = if *entry == NONE { index } else { SEVERAL };
                    }
                }
            }
        }
        table
    }

    pub(crate) fn bytes(&self) -> usize {
        size_of_val(&self.entries[..])
    }

    /// The number of the cell along one axis. It is monotone in the coordinate, so rounding cannot put a position
    /// outside the cells between the two ends of a point's reach.
    #[inline(always)]
    fn step(&self, axis: usize, value: f64) -> i64 {
        i64::from(((value - self.low[axis]) * self.cells_per_unit) as i32)
    }

    /// Whether the table is of use for balls of this radius.
    #[inline(always)]
    pub(crate) fn reaches(&self, radius: f64) -> bool {
        radius <= self.reach
    }

    /// The points that may lie within `radius` of `centre`.
    #[inline(always)]
    pub(crate) fn near(&self, centre: &[f64], radius: f64) -> Near {
        if !self.reaches(radius) {
            return Near::Unknown;
        }
        let cell = unrolled(
            centre.len(),
            #[inline(always)]
            |dimensions| {
                let part = |axis: usize| self.step(axis, centre[axis]).wrapping_mul(self.strides[axis]);
                (0..dimensions).map(part).fold(0, i64::wrapping_add)
            },
        );
        match self.entries[cell as usize & (self.entries.len() - 1)] {
            NONE => Near::None,
            SEVERAL => Near::Unknown,
            only => Near::Only(only),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::geometry::spatial::vector::distance;
    use crate::testing::words;

    #[test]
    fn the_table_hides_no_point_in_reach() {
        for (dimensions, stray) in [(1, 0.0), (2, 0.0), (3, 0.0), (2, 1e7), (3, -1e13)] {
            let mut values = words(1).map(|word| word as f64 / u64::MAX as f64 * 10.0);
            let mut points = Vec::from_iter(values.by_ref().take(40 * dimensions));
            points[0] += stray;
            let tree = KdTree::new(points, dimensions).0;
            let spacing = 10.0 / 40_f64.powf(1.0 / dimensions as f64);
            let (table, mut decided) = (NearTable::new(&tree, spacing, spacing / 5.0, u64::MAX), 0);
            for _ in 0..2000 {
                let centre = Vec::from_iter(values.by_ref().take(dimensions));
                let mut inside =
                    tree.indices().filter(|&point| distance(tree.point(point), &centre) < spacing / 5.01);
                match table.near(&centre, spacing / 5.01) {
                    Near::None => assert_eq!(inside.next(), None),
                    Near::Only(only) => assert!(inside.all(|point| point == only)),
                    Near::Unknown => continue,
                }
                decided += 1;
            }
            assert!(decided > 1000 || stray < 0.0, "{decided}");
        }
    }
}
