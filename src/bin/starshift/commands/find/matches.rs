//! Printing and drawing exact matches.

use starshift::Match;
use starshift::job::{Chosen, Step};
use starshift::pairs::SceneRows;

use crate::failure::Failure;
use crate::plot::{Mark, Plot};
use crate::print::Fields;

pub fn print(found: &Match, steps: &[Step], fields: &mut Fields) {
    fields.key("shift").list(found.shift.iter().enumerate(), |fields, (axis, count)| match steps.get(axis) {
        Some(step) => match step.whole(*count) {
            Some(whole) => fields.integer(whole),
            None => fields.literal(&step.spell(*count)),
        },
        None => fields.integer(*count),
    });
    fields.key("missing").integer(found.missing);
}

pub fn draw(
    plot: &mut Plot,
    pattern: &Chosen,
    steps: &[Step],
    scene: &[i64],
    rows: &SceneRows,
    matches: &[Match],
) -> Result<(), Failure> {
    let (pattern, dimensions) = (&pattern.integers, pattern.dimensions);
    let mut sorted: Vec<_> = scene.chunks(dimensions).collect();
    sorted.sort_unstable();
    // Positions are taken from a nearby origin, so that large coordinates keep their differences.
    let origin: Vec<_> =
        (0..dimensions.min(2)).map(|axis| Plot::origin(sorted.iter().map(|point| point[axis]))).collect();
    let in_units = |axis, count| count as f64 * steps.get(axis).map_or(1.0, |step: &Step| step.real);
    let position = |point: &[i64], shift: &[i128]| {
        [0, 1].map(|axis| {
            origin
                .get(axis)
                .map_or(0.0, |origin| in_units(axis, i128::from(point[axis]) + shift[axis] - origin))
        })
    };
    for (axis, origin) in origin.iter().enumerate().filter(|(_, origin)| **origin != 0) {
        plot.measure_from(
            axis,
            &steps.get(axis).map_or_else(|| origin.to_string(), |step| step.spell(*origin)),
        );
    }
    plot.scene = sorted.iter().map(|point| position(point, &[0, 0])).collect();
    for found in matches {
        let mark = |(point, partner): (&[i64], Option<usize>)| Mark {
            position: position(point, &found.shift),
            is_missing: partner.is_none(),
        };
        plot.matches
            .push(pattern.chunks(dimensions).zip(rows.pairs(pattern, &found.shift)?).map(mark).collect());
    }
    Ok(())
}
