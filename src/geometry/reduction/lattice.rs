//! What both reductions need: the lattice points near a scene, and exact patterns with 128-bit weights.

use crate::geometry::meter::{Meter, STEP};
use crate::geometry::spatial::{KdTree, Neighbourhood};
use crate::runtime::Attempt;
use crate::{Pattern, Result};

/// The memory that exact matching takes for a cell, besides its coordinates.
pub(super) const CELL_BYTES: usize = 96;

/// The coordinates of the lattice points near each scene point in turn. A lattice point near several scene points is
/// repeated.
pub(super) fn cells_near(grid: &Neighbourhood, scene: &KdTree, meter: &mut Meter) -> Attempt<Vec<i64>> {
    let (mut cells, mut cell) = (Vec::new(), vec![0; scene.bounds().0.len()]);
    for point in scene.points() {
        let before = cells.len();
        grid.each(point, &mut cell, &mut |cell| cells.extend_from_slice(cell));
        meter.count(STEP * (cells.len() - before))?;
    }
    Ok(cells)
}

/// The pattern of these cells for exact matching. That takes `u64` weights but adds up those of repeated
/// points, so a larger weight is spread over repeats of its cell.
pub(super) fn weighted_pattern(cells: &[i64], dimensions: usize, weights: &[u128]) -> Result<Pattern> {
    let (mut repeated, mut parts) = (Vec::new(), Vec::new());
    for (cell, &weight) in cells.chunks_exact(dimensions).zip(weights) {
        let mut rest = weight;
        while rest > 0 {
            let part = u64::try_from(rest).unwrap_or(u64::MAX);
            repeated.extend_from_slice(cell);
            parts.push(part);
            rest -= u128::from(part);
        }
    }
    Pattern::weighted(&repeated, dimensions, &parts)
}
