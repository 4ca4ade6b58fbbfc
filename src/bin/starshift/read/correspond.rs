//! Matching the coordinates of the pattern with those of a scene.

use super::axes::Choice;
use super::error::ReadError;
use super::names::{axis, meaning, numbered_axis};
use super::table::Table;

/// Makes the coordinates of two tables correspond, x with x. Columns that are settled keep their order.
pub fn correspond(tables: [&Table; 2], choices: [&mut Choice; 2]) -> Result<(), ReadError> {
    if tables[1].is_void() {
        return Ok(());
    }
    let meanings: [Vec<_>; 2] = [0, 1].map(|side| {
        choices[side].columns.iter().map(|column| meaning(tables[side].trusted_name(*column))).collect()
    });
    let [first, second] = [0, 1].map(|side| {
        let columns = &choices[side].columns;
        format!("{} has {} (columns {})", tables[side].name, columns.len(), tables[side].list(columns))
    });
    let remedy = "Choose with --columns, or with --pattern-columns and --scene-columns";
    let refusal = |problem| ReadError(format!("the coordinates {problem}: {first}, and {second}. {remedy}"));
    if meanings[0].len() != meanings[1].len() {
        return Err(refusal("differ in number"));
    }
    let Some(free) = [1, 0].into_iter().find(|side| !choices[*side].is_given) else { return Ok(()) };
    let (own, other) = (&meanings[free], &meanings[1 - free]);
    let place = |name: &String| own.iter().position(|candidate| candidate == name && !name.is_empty());
    let places: Vec<_> = other.iter().filter_map(place).collect();
    if (0..own.len()).all(|at| places.contains(&at)) {
        if choices[free].is_settled && !places.is_sorted() {
            return Err(refusal("differ in order"));
        }
        choices[free].columns = places.iter().map(|at| choices[free].columns[*at]).collect();
        return Ok(());
    }
    if choices[1 - free].is_given {
        return Ok(());
    }
    let is_axis = |name: &String| axis(name).is_some();
    let clash = |(a, b)| a != b && (place(b).is_some() || is_axis(a) && is_axis(b));
    if own.iter().zip(other).any(clash) {
        return Err(refusal("differ in meaning"));
    }
    // In an image, axis 0 counts the rows, so it is y and not x.
    let is_of_image = |names: &[String]| names[0].ends_with('0') && numbered_axis(&names[0]).is_some();
    if own.len() > 1 && [[own, other], [other, own]].iter().any(|[a, b]| is_of_image(a) && b[0] == "x") {
        choices[1].doubts.push(format!(
            "the axes were matched in order, but those of an image usually end with y and x: \
             {first}, and {second}. {remedy}"
        ));
    }
    Ok(())
}
