//! Right ascension and declination, as decimals or in sexagesimal.

use super::column::Column;
use super::names::unit_in;
use super::row::{Fault, Row};
use super::source::to_text;

const DEGREES_PER_HOUR: f64 = 15.0;

/// Reads a column of RA or of Dec, in degrees.
#[derive(Clone, Copy)]
pub struct SkyAxis {
    column: usize,
    is_ra: bool,
    /// The degrees in the unit that the file declares, if it declares one of angle.
    unit: Option<f64>,
}

impl SkyAxis {
    pub(super) fn new(at: usize, column: &Column, is_ra: bool) -> Self {
        let unit = if column.unit.is_empty() { unit_in(&column.name) } else { &column.unit };
        let unit = match unit.trim_matches(['[', ']', '(', ')', ' ']).to_lowercase().as_str() {
            "deg" | "degree" | "degrees" | "°" => Some(1.0),
            "rad" | "radian" | "radians" => Some(1_f64.to_degrees()),
            "h" | "hr" | "hour" | "hours" | "hourangle" => Some(DEGREES_PER_HOUR),
            "arcmin" => Some(1.0 / 60.0),
            "arcsec" => Some(1.0 / 3600.0),
            "mas" => Some(1.0 / 3_600_000.0),
            _ => None,
        };
        Self { column: at, is_ra, unit }
    }

    pub fn degrees(&self, row: &Row) -> Result<f64, Fault> {
        let degrees =
            row.real(self.column).map(|value| value * self.unit.unwrap_or(1.0)).or_else(|fault| {
                let (value, marked) = sexagesimal(&to_text(row.text(self.column))).ok_or(fault)?;
                let usual = if self.is_ra { DEGREES_PER_HOUR } else { 1.0 };
                Ok(value * marked.or(self.unit).unwrap_or(usual))
            })?;
        let (name, most) = if self.is_ra { ("an RA", 360.0) } else { ("a Dec", 90.0) };
        if degrees.abs() > most {
            return Err(row.fault(self.column, format_args!("is {degrees}°, but {name} is within ±{most}°")));
        }
        Ok(degrees)
    }
}

/// The value of a text such as `-05:23:28.1`, `05 35 17` or `5h35m17s`, in the unit of its first part. With
/// it come the degrees in that unit, if the text marks one.
fn sexagesimal(text: &str) -> Option<(f64, Option<f64>)> {
    let text = text.trim();
    let unsigned = text.strip_prefix(['+', '-', '\u{2212}']).unwrap_or(text);
    let sign = if text.starts_with(['-', '\u{2212}']) { -1.0 } else { 1.0 };
    let marks: [&[char]; 3] = [&[':', 'h', 'd', '°'], &[':', 'm', '\'', '′'], &['s', '"', '″']];
    let is_in_number = |letter: char| letter.is_ascii_digit() || letter == '.';
    let (mut rest, mut parts) = (unsigned, Vec::new());
    while !rest.is_empty() {
        let (part, after) = rest.split_at(rest.find(|letter| !is_in_number(letter)).unwrap_or(rest.len()));
        rest = after.strip_prefix(*marks.get(parts.len())?).unwrap_or(after).trim_start();
        parts.push(part.parse::<f64>().ok()?);
    }
    let (_, leading) = parts.split_last()?;
    if leading.iter().any(|part| part.fract() != 0.0) || parts[1..].iter().any(|part| *part > 60.0) {
        return None;
    }
    let unit = match unsigned.trim_start_matches(is_in_number).chars().next()? {
        'h' => Some(DEGREES_PER_HOUR),
        'd' | '°' => Some(1.0),
        _ => None,
    };
    Some((sign * parts.iter().rev().fold(0.0, |finer, part| part + finer / 60.0), unit))
}
