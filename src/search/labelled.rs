//! Labels in exact matching, as one more coordinate.
//!
//! A pattern point gets the number of its class of labels as a first coordinate. A scene point is entered once under
//! the number of each class that agrees with it. The placements with labels are then those that do not move along
//! that axis.

use super::points::Points;
use crate::context::Context;
use crate::index::{Agreement, Labels};
use crate::runtime::{Limit, MAX_DIMENSIONS, Result};

/// The coordinates, with the class of each point before them.
pub(super) fn with_classes(
    name: &str,
    coordinates: &[i64],
    dimensions: usize,
    labels: &Labels,
) -> Result<Vec<i64>> {
    Limit::Dimensions.check(dimensions as u128, MAX_DIMENSIONS as u128 - 1)?;
    labels.check_count(name, Points::count(coordinates, dimensions)?)?;
    let rows = labels.classes().iter().zip(coordinates.chunks_exact(dimensions));
    Ok(rows.flat_map(|(&class, point)| [class.into()].into_iter().chain(point.iter().copied())).collect())
}

/// The points of a scene with its own classes, entered under the classes of the `pattern`.
pub(super) fn agreeing(scene: (&Points, &Labels), pattern: &Labels, context: &Context) -> Result<Points> {
    let (points, labels) = scene;
    let (agreement, dimensions) = (Agreement::new(pattern, labels)?, points.dimensions());
    let rows: Vec<_> = points.offsets.chunks_exact(dimensions).collect();
    let mut entries = Vec::new();
    for run in rows.chunk_by(|a, b| a[0] == b[0]) {
        context.charge((run.len() + pattern.class_count()) as u64)?;
        // Classes are numbered from 0, so an offset on their axis is a class.
        for class in
            (0..pattern.class_count() as u32).filter(|&class| agreement.holds(class, run[0][0] as u32))
        {
            // The list may double, and it is sorted in a copy.
            context.reserve(entries.len() + run.len() * dimensions, 3 * size_of::<i64>())?;
            for row in run {
                let position = points.corner.iter().zip(*row).skip(1);
                entries.push(class.into());
                entries.extend(position.map(|(least, &offset)| least.wrapping_add_unsigned(offset)));
            }
        }
    }
    Points::new(&entries, dimensions)
}
