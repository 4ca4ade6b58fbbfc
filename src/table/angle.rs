//! Right ascension and declination, as decimals or in sexagesimal.

use super::column::Column;
use super::plain::{Plain, Reals, Style};
use super::row::{Fault, Row};
use super::source::to_text;
use super::unit::{DEGREES_PER_HOUR, Unit, unit_of};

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
        Self { column: at, is_ra, unit: Unit::parse(unit_of(column)).and_then(Unit::degrees) }
    }

    /// The largest magnitude that is allowed, in degrees.
    fn most(&self) -> f64 {
        if self.is_ra { 360.0 } else { 90.0 }
    }

    pub fn degrees(&self, row: &Row) -> Result<f64, Fault> {
        let degrees =
            row.real(self.column).map(|value| value * self.unit.unwrap_or(1.0)).or_else(|fault| {
                let (value, marked) = sexagesimal(&to_text(row.text(self.column))).ok_or(fault)?;
                let usual = if self.is_ra { DEGREES_PER_HOUR } else { 1.0 };
                Ok(value * marked.or(self.unit).unwrap_or(usual))
            })?;
        let (name, most) = (if self.is_ra { "an RA" } else { "a Dec" }, self.most());
        if degrees.abs() > most {
            return Err(row.fault(self.column, format_args!("is {degrees}°, but {name} is within ±{most}°")));
        }
        Ok(degrees)
    }
}

/// Takes an RA and a Dec that are decimals within their ranges.
impl Plain<f64> for [SkyAxis; 2] {
    fn text(&self, text: &[u8], style: Style, axis: usize) -> Option<(f64, usize)> {
        let (value, length) = Reals.text(text, style, axis)?;
        Some((self.real(value, axis)?, length))
    }

    fn integer(&self, integer: i64, axis: usize) -> Option<f64> {
        self.real(integer as f64, axis)
    }

    fn real(&self, real: f64, axis: usize) -> Option<f64> {
        Some(real * self[axis].unit.unwrap_or(1.0)).filter(|degrees| degrees.abs() <= self[axis].most())
    }
}

/// The value of a text such as `-05:23:28.1`, `05 35 17` or `5h35m17s`, in the unit of its first part. With
/// it come the degrees in that unit, if the text marks one.
fn sexagesimal(text: &str) -> Option<(f64, Option<f64>)> {
    // Catalogues raise the letters, and may put the mark of the seconds before the decimals, as in 17ˢ.3.
    let letters = [("ʰ", "h"), ("ᵈ", "d"), ("ᵐ", "m"), ("ˢ", "s"), ("s.", "."), ("″.", ".")];
    let text = letters.iter().fold(text.trim().to_owned(), |text, (from, to)| {
        if text.contains(from) { text.replace(from, to) } else { text }
    });
    let text = text.as_str();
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
