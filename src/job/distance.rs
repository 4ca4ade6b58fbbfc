//! The values of `--tolerance`, `--radius` and `--max-shift`.

use std::str::FromStr;

use super::values::{Parsed, not_negative, with_unit};

/// A distance, which on the sky may have a unit.
#[derive(Clone, Copy, Debug)]
pub struct Distance {
    amount: f64,
    /// The arcseconds in its unit.
    unit: Option<f64>,
}

impl FromStr for Distance {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        const EXPECTED: &str =
            "expected a positive number, or with --sky an angle such as 1arcsec, 2arcmin or 0.1deg";
        let (amount, unit) = with_unit(text).ok_or(EXPECTED)?;
        let unit = match unit.as_str() {
            "" => None,
            "arcsec" => Some(1.0),
            "arcmin" => Some(60.0),
            "deg" => Some(3600.0),
            _ => return Err(EXPECTED),
        };
        Ok(Self { amount, unit })
    }
}

impl Distance {
    /// A positive distance, or 0.
    pub fn or_zero(text: &str) -> Result<Self, &'static str> {
        let is_zero = not_negative(text.trim_end_matches(char::is_alphabetic)) == Ok(0.0);
        if is_zero { Ok(Self { amount: 0.0, unit: None }) } else { text.parse() }
    }

    pub fn is_angle(self) -> bool {
        self.unit.is_some()
    }

    /// In the units of the points, which on the sky are arcseconds.
    pub fn value(self) -> f64 {
        self.amount * self.unit.unwrap_or(1.0)
    }

    /// This distance, in the unit of `other` if it has none of its own.
    pub fn or_unit_of(self, other: Option<Self>) -> Self {
        Self { unit: self.unit.or(other.and_then(|other| other.unit)), ..self }
    }
}

/// The value of `--tolerance`. A comma may part the axes or be a decimal mark, so `1,5` has both readings.
#[derive(Clone, Debug)]
pub struct Tolerance {
    pub single: Option<Distance>,
    /// Empty, or at least two.
    pub per_axis: Vec<Distance>,
}

impl FromStr for Tolerance {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let single = text.parse::<Distance>();
        // Nobody writes a tolerance of 5 as the `05` of `1,05`.
        let is_padded = |part: &str| matches!(part.as_bytes(), [b'0', b'0'..=b'9', ..]);
        let parts = text.split(',').map(|part| part.trim().parse().ok().filter(|_| !is_padded(part)));
        let per_axis = parts.collect::<Option<Vec<_>>>().filter(|parts| parts.len() > 1).unwrap_or_default();
        match single {
            Err(expected) if per_axis.is_empty() => Err(expected),
            _ => Ok(Self { single: single.ok(), per_axis }),
        }
    }
}

impl Tolerance {
    /// One text, which may have commas, or else a distance for each axis.
    pub fn new(parts: &[&str]) -> Parsed<Self> {
        match parts {
            [] => Err("expected a distance, or one for each axis".into()),
            [text] => Ok(text.parse()?),
            _ => Ok(Self {
                single: None,
                per_axis: parts.iter().map(|part| part.parse()).collect::<Result<_, _>>()?,
            }),
        }
    }

    /// The first distance that has a unit of angle.
    pub fn angle(&self) -> Option<Distance> {
        self.single.iter().chain(&self.per_axis).copied().find(|distance| distance.is_angle())
    }

    /// One distance, or one for each axis. Of two readings, this is the one for each axis if that can apply.
    pub fn values(&self, dimensions: usize, is_rigid: bool) -> Vec<f64> {
        let angle = self.angle();
        match self.single {
            Some(single) if is_rigid || self.per_axis.len() != dimensions => vec![single.value()],
            _ => self.per_axis.iter().map(|distance| distance.or_unit_of(angle).value()).collect(),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_comma_parts_the_axes_only_where_it_can() {
        let values =
            |text: &str, dimensions, rigid| text.parse::<Tolerance>().unwrap().values(dimensions, rigid);
        assert_eq!(values("1,5", 2, false), [1.0, 5.0]);
        assert_eq!(values("0.005,6", 3, true), [0.005, 6.0]);
        assert_eq!(values("1,2arcmin", 2, false), [60.0, 120.0]);
        assert_eq!([values("1,5", 2, true), values("1,5", 1, false), values("1,5", 3, false)], [[1.5]; 3]);
        assert_eq!([values("0,5", 2, false), values("1,05", 2, false)], [[0.5], [1.05]]);
        assert!(["1.5,0", "1.5,", "1,-2"].iter().all(|text| text.parse::<Tolerance>().is_err()));
    }
}
