//! Lines of units, of types and of dashes, between the names and the rows.

use super::sample::{Kind, Line, names_of};

const UNITS: [&str; 48] = [
    "px", "pix", "pixel", "pixels", "deg", "degree", "degrees", "°", "rad", "arcmin", "arcsec", "mas", "mag",
    "adu", "count", "counts", "ct", "km", "m", "cm", "mm", "um", "µm", "μm", "micron", "microns", "nm", "pm",
    "å", "angstrom", "pc", "kpc", "mpc", "s", "sec", "ms", "min", "hz", "khz", "mhz", "ghz", "jy", "mjy",
    "ev", "kev", "kg", "%", "unit",
];

fn is_dashes(cell: &str) -> bool {
    cell.chars().all(|letter| "-=: ".contains(letter))
}

fn is_unit(cell: &str) -> bool {
    cell.starts_with(['[', '(']) && cell.ends_with([']', ')'])
        || UNITS.contains(&cell.to_lowercase().as_str())
}

/// Whether a line holds only the dashes that underline names.
pub fn is_rule(line: &Line) -> bool {
    names_of(&line.record).iter().all(|cell| is_dashes(cell))
}

/// Whether a line holds dashes, or mostly units that are known.
pub fn is_units(line: &Line) -> bool {
    let mut cells = names_of(&line.record);
    cells.retain(|cell| !is_dashes(cell));
    let known = cells.iter().filter(|cell| is_unit(cell)).count();
    known == cells.len() || 2 * known > cells.len() && has_only_words(line)
}

/// Whether a line holds the types of the columns, as astropy prints them.
fn is_types(line: &Line) -> bool {
    let is_type = |cell: &String| {
        let kind = cell.trim_end_matches(|letter: char| letter.is_ascii_digit());
        ["", "int", "uint", "float", "str", "bytes", "bool", "object", "<U"].contains(&kind)
    };
    names_of(&line.record).iter().all(is_type)
}

/// Whether a line has the same word in two neighbouring `numeric` columns, as the unit of x and y would be.
pub fn repeats_a_word(line: &Line, numeric: &[usize]) -> bool {
    let cell = |column: usize| line.record.cell(column);
    let is_twin = |pair: &[usize]| {
        cell(pair[0]) == cell(pair[1]) && cell(pair[0]).first().is_some_and(u8::is_ascii_alphabetic)
    };
    has_only_words(line) && numeric.windows(2).any(is_twin)
}

fn has_only_words(line: &Line) -> bool {
    line.kinds.iter().all(|kind| matches!(kind, Kind::Word | Kind::Empty))
}

/// How many of the lines below a header hold units, types or dashes. No list has all units, so a line of words
/// also counts if types or dashes follow it, or if it has a known unit in one of the `numeric` columns.
pub fn count_below(lines: &[Line], numeric: &[usize]) -> usize {
    let words = lines.iter().take_while(|line| has_only_words(line)).count();
    let underlined =
        lines[..words].iter().rposition(|line| is_rule(line) || is_types(line)).map_or(0, |rule| rule + 1);
    let has_unit = |line: &Line| {
        let cells = names_of(&line.record);
        has_only_words(line)
            && numeric.iter().any(|column| cells.get(*column).is_some_and(|cell| is_unit(cell)))
    };
    underlined + lines[underlined..].iter().take_while(|line| is_units(line) || has_unit(line)).count()
}
