//! Matching the coordinates of the pattern with those of a scene.

use super::request::Side;
use crate::runtime::{Error, Result, ensure};
use crate::table::names::{axis, meaning, numbered_axis};
use crate::table::unit::{Unit, unit_of};
use crate::table::{Choice, Table};

/// Makes the coordinates of the pattern and a scene correspond, x with x, and returns a doubt if there is one. The columns
/// of the `follower` are reordered, unless the user chose them. Columns that are settled keep their order.
pub(super) fn correspond(
    tables: [&Table; 2],
    choices: [&mut Choice; 2],
    follower: Side,
) -> Result<Option<String>> {
    let meanings: [Vec<_>; 2] = [0, 1].map(|side| {
        choices[side].columns.iter().map(|column| meaning(tables[side].trusted_name(*column))).collect()
    });
    let [first, second] = [0, 1].map(|side| {
        let columns = &choices[side].columns;
        format!("{} has {} (columns {})", tables[side].name, columns.len(), tables[side].list(columns))
    });
    let remedy = "Choose with --columns, or with --pattern-columns and --scene-columns";
    let refusal =
        |problem| Error::invalid(format!("the coordinates {problem}: {first}, and {second}. {remedy}"));
    if meanings[0].len() != meanings[1].len() {
        return Err(refusal("differ in number"));
    }
    let sides = [follower as usize, 1 - follower as usize];
    let Some(free) = sides.into_iter().find(|side| !choices[*side].is_given) else { return Ok(None) };
    let (own, other) = (&meanings[free], &meanings[1 - free]);
    let place = |name: &String| own.iter().position(|candidate| candidate == name && !name.is_empty());
    let places: Vec<_> = other.iter().filter_map(place).collect();
    if (0..own.len()).all(|at| places.contains(&at)) {
        if choices[free].is_settled && !places.is_sorted() {
            return Err(refusal("differ in order"));
        }
        choices[free].columns = places.iter().map(|at| choices[free].columns[*at]).collect();
        return Ok(None);
    }
    if choices[1 - free].is_given {
        return Ok(None);
    }
    let is_axis = |name: &String| axis(name).is_some();
    let clash = |(a, b)| a != b && (place(b).is_some() || is_axis(a) && is_axis(b));
    if own.iter().zip(other).any(clash) {
        return Err(refusal("differ in meaning"));
    }
    // In an image, axis 0 counts the rows, so it is y and not x.
    let is_of_image = |names: &[String]| names[0].ends_with('0') && numbered_axis(&names[0]).is_some();
    let is_odd =
        own.len() > 1 && [[own, other], [other, own]].iter().any(|[a, b]| is_of_image(a) && b[0] == "x");
    Ok(is_odd.then(|| {
        format!(
            "the axes were matched in order, but those of an image usually end with y and x: \
             {first}, and {second}. {remedy}"
        )
    }))
}

/// Compares the units that corresponding axes declare. Each table comes with its axes, and whether those are projected into
/// arcseconds. Two sizes of one quantity are refused, and any other difference is a doubt.
pub(super) fn check_units(tables: [&Table; 2], axes: [(&[usize], bool); 2]) -> Result<Option<String>> {
    let mut doubt = None;
    for axis in 0..axes[0].0.len() {
        let [own, other] = [0, 1].map(|side| match axes[side] {
            (_, true) => "arcsec",
            (columns, false) => unit_of(&tables[side].columns()[columns[axis]]),
        });
        let units = Unit::parse(own).zip(Unit::parse(other));
        if own.is_empty()
            || other.is_empty()
            || own == other
            || units.is_some_and(|(own, other)| own.equals(other))
        {
            continue;
        }
        let [first, second] = [0, 1].map(|side| {
            format!("{} of {}", tables[side].list(&axes[side].0[axis..=axis]), tables[side].name)
        });
        let difference = format!("column {first} is in {own:?}, but column {second} is in {other:?}");
        let remedy = "Convert one of them, or allow for the factor with --scale";
        ensure!(units.is_none_or(|(own, other)| own.quantity != other.quantity), "{difference}. {remedy}");
        doubt.get_or_insert(format!("{difference}, and they are matched as bare numbers. {remedy}"));
    }
    Ok(doubt)
}
