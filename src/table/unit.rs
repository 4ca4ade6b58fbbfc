//! The units that a column may declare.

use super::column::Column;
use super::names::unit_in;

/// What a unit measures.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Quantity {
    Angle,
    Length,
    Time,
    Frequency,
    Energy,
    Mass,
    Pixels,
}

/// A multiple of the degree, the metre, the second, the hertz, the electronvolt, the dalton or the pixel.
#[derive(Clone, Copy)]
pub struct Unit {
    pub quantity: Quantity,
    pub size: f64,
}

pub const DEGREES_PER_HOUR: f64 = 15.0;

/// The units that are known in any letter case, each with its spellings.
const WORDS: [(&[&str], Quantity, f64); 14] = [
    (&["deg", "degree", "degrees", "°"], Quantity::Angle, 1.0),
    (&["rad", "radian", "radians"], Quantity::Angle, 1_f64.to_degrees()),
    (&["hourangle"], Quantity::Angle, DEGREES_PER_HOUR),
    (&["arcmin"], Quantity::Angle, 1.0 / 60.0),
    (&["arcsec"], Quantity::Angle, 1.0 / 3600.0),
    (&["mas"], Quantity::Angle, 1.0 / 3.6e6),
    (&["uas"], Quantity::Angle, 1.0 / 3.6e9),
    (&["angstrom", "angstroms", "aa", "å"], Quantity::Length, 1e-10),
    (&["micron", "microns"], Quantity::Length, 1e-6),
    (&["sec", "second", "seconds"], Quantity::Time, 1.0),
    (&["min", "minute", "minutes"], Quantity::Time, 60.0),
    (&["h", "hr", "hour", "hours"], Quantity::Time, 3600.0),
    (&["d", "day", "days"], Quantity::Time, 86_400.0),
    (&["px", "pix", "pixel", "pixels"], Quantity::Pixels, 1.0),
];

/// The symbols that take a prefix.
const SYMBOLS: [(&str, Quantity, f64); 7] = [
    ("m", Quantity::Length, 1.0),
    ("pc", Quantity::Length, 3.085_677_581_491_367e16),
    ("s", Quantity::Time, 1.0),
    ("Hz", Quantity::Frequency, 1.0),
    ("eV", Quantity::Energy, 1.0),
    ("Da", Quantity::Mass, 1.0),
    ("rad", Quantity::Angle, 1_f64.to_degrees()),
];

/// Each with its power of ten. The micro sign and the Greek letter are different characters.
const PREFIXES: [(&str, i32); 13] = [
    ("", 0),
    ("f", -15),
    ("p", -12),
    ("n", -9),
    ("u", -6),
    ("\u{b5}", -6),
    ("\u{3bc}", -6),
    ("m", -3),
    ("c", -2),
    ("k", 3),
    ("M", 6),
    ("G", 9),
    ("T", 12),
];

impl Unit {
    /// Reads a unit such as `nm`, `Degrees` or `0.1 deg`.
    pub fn parse(text: &str) -> Option<Self> {
        let multiple =
            text.split_once(' ').and_then(|(factor, name)| Some((factor.parse::<f64>().ok()?, name)));
        let (factor, name) = multiple.unwrap_or((1.0, text));
        let lower = name.to_lowercase();
        let by_word = WORDS.iter().find(|(spellings, ..)| spellings.contains(&lower.as_str()));
        let by_symbol = |&(symbol, quantity, size): &(&str, Quantity, f64)| {
            let (_, power) = PREFIXES.iter().find(|(prefix, _)| name.strip_suffix(symbol) == Some(prefix))?;
            Some((quantity, size * 10_f64.powi(*power)))
        };
        let (quantity, size) =
            by_word.map(|word| (word.1, word.2)).or_else(|| SYMBOLS.iter().find_map(by_symbol))?;
        Some(Self { quantity, size: factor * size })
    }

    /// The degrees in this unit, if it can measure an RA or a Dec. There an hour is one of angle.
    pub fn degrees(self) -> Option<f64> {
        match self.quantity {
            Quantity::Angle => Some(self.size),
            _ => (self.quantity == Quantity::Time && self.size == 3600.0).then_some(DEGREES_PER_HOUR),
        }
    }

    pub fn equals(self, other: Self) -> bool {
        self.quantity == other.quantity && (self.size / other.size - 1.0).abs() < 1e-12
    }
}

/// The unit that a column declares, or else has in brackets in its name. It is empty if there is neither.
pub fn unit_of(column: &Column) -> &str {
    let unit = if column.unit.is_empty() { unit_in(&column.name) } else { &column.unit };
    unit.trim_matches(['[', ']', '(', ')', ' '])
}
