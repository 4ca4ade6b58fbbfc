//! The values that options take: sizes, times, shares.

use std::num::NonZero;
use std::str::FromStr;
use std::time::Duration;

use num_rational::BigRational;
use num_traits::ToPrimitive;
use starshift::sky::TangentPlane;

use crate::read::number::{Marks, Number, Role};

fn number(text: &str) -> Option<Number> {
    Number::parse(text.as_bytes(), Marks { point: Role::Decimal, comma: Role::Unsure }).ok()
}

pub fn positive(text: &str) -> Result<f64, &'static str> {
    number(text)
        .and_then(|value| value.to_real().ok())
        .filter(|value| *value > 0.0)
        .ok_or("expected a positive number")
}

/// A positive amount, and the unit after it in lower case.
pub(super) fn with_unit(text: &str) -> Option<(f64, String)> {
    let amount = text.trim_end_matches(char::is_alphabetic);
    Some((positive(amount).ok()?, text[amount.len()..].to_lowercase()))
}

pub fn duration(text: &str) -> Result<Duration, &'static str> {
    let seconds = with_unit(text).and_then(|(amount, unit)| match unit.as_str() {
        "ms" => Some(amount / 1e3),
        "" | "s" => Some(amount),
        "m" | "min" => Some(amount * 60.0),
        "h" => Some(amount * 3600.0),
        _ => None,
    });
    let seconds = seconds.ok_or("expected a positive time such as 10, 500ms, 2m or 1h")?;
    Ok(Duration::try_from_secs_f64(seconds).unwrap_or(Duration::MAX))
}

pub fn bytes(text: &str) -> Result<u64, &'static str> {
    let size = with_unit(text).and_then(|(amount, unit)| {
        let prefix = unit.strip_suffix("ib").or(unit.strip_suffix('b')).unwrap_or(&unit);
        let power = ["", "k", "m", "g", "t"].iter().position(|known| *known == prefix)?;
        Some(amount * 1024_f64.powi(power as i32))
    });
    size.map(|size| size as u64).ok_or("expected a size such as 512M or 4G")
}

/// The value of `--mismatches`.
#[derive(Clone)]
pub enum Mismatches {
    Weight(u128),
    Percent(BigRational),
}

impl FromStr for Mismatches {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let is_share = |percent: &BigRational| {
            (BigRational::default()..BigRational::from_integer(100.into())).contains(percent)
        };
        let parsed = match text.strip_suffix('%') {
            Some(percent) => {
                number(percent).as_ref().map(Number::to_rational).filter(is_share).map(Self::Percent)
            }
            None => number(text).and_then(|weight| weight.to_integer().ok()).map(Self::Weight),
        };
        parsed.ok_or("expected a whole number, or a share below 100% such as 20%")
    }
}

impl Mismatches {
    /// The weight that may be missing from `total`, unless that is all of it.
    pub fn of(&self, total: u128) -> Result<u128, String> {
        let weight = match self {
            Self::Weight(weight) => *weight,
            Self::Percent(percent) => {
                (percent.numer() * total / (percent.denom() * 100_u8)).to_u128().unwrap_or(total)
            }
        };
        if weight >= total {
            return Err(format!(
                "--mismatches {weight} would match everywhere. \
                 It must be below the pattern's total weight, {total}"
            ));
        }
        Ok(weight)
    }
}

/// The value of `--keep`.
#[derive(Clone)]
pub struct Keep {
    pub rows: NonZero<usize>,
    pub column: String,
    pub greatest: bool,
}

impl FromStr for Keep {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        const EXPECTED: &str =
            "expected a count and a column, such as 50:mag for the least or 50:-flux for the greatest";
        let (rows, column) = text.split_once(':').ok_or(EXPECTED)?;
        Ok(Self {
            rows: rows.parse().map_err(|_| EXPECTED)?,
            column: column.strip_prefix('-').unwrap_or(column).to_owned(),
            greatest: column.starts_with('-'),
        })
    }
}

/// The value of `--where`.
#[derive(Clone)]
pub struct Where {
    pub column: String,
    pub values: Vec<String>,
}

impl FromStr for Where {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let (column, values) =
            text.split_once('=').ok_or("expected a column and values, such as atom=CA,CB")?;
        Ok(Self { column: column.to_owned(), values: values.split(',').map(String::from).collect() })
    }
}

/// The value of `--scale`: the least scale and the greatest.
#[derive(Clone, Copy)]
pub struct Scales(pub f64, pub f64);

impl FromStr for Scales {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let (least, most) = text.split_once(':').unwrap_or((text, text));
        match (positive(least), positive(most)) {
            (Ok(least), Ok(most)) if least <= most => Ok(Self(least, most)),
            _ => Err("expected the least and the greatest scale, both positive, such as 0.5:2"),
        }
    }
}

/// The value of `--centre`.
pub fn centre(text: &str) -> Result<TangentPlane, String> {
    let real = |text| number(text)?.to_real().ok();
    let centre = text.split_once(',').and_then(|(ra, dec)| Some([real(ra)?, real(dec)?]));
    TangentPlane::new(centre.ok_or("expected RA and Dec in degrees, such as 83.8,-5.4")?)
        .map_err(|error| error.to_string())
}

/// The modulus of a cyclic convolution, which may be as large as the range of the indices.
pub fn modulus(text: &str) -> Result<u128, String> {
    let modulus = text.parse().ok().filter(|modulus| (1..=1 << 125).contains(modulus));
    modulus.ok_or_else(|| "the modulus must be a whole number from 1 to 2^125".to_owned())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn units_scale_their_amounts() {
        assert_eq!(
            ["10", "500ms", "1.5m", "1e3s"].map(|text| duration(text).unwrap().as_millis()),
            [10_000, 500, 90_000, 1_000_000]
        );
        assert_eq!(
            ["100", "2k", "1.5GiB", "3MB"].map(|text| bytes(text).unwrap()),
            [100, 2048, 3 << 29, 3 << 20]
        );
        for text in ["0", "-1", "NaN", "5 parsecs", ""] {
            assert!(duration(text).is_err() && bytes(text).is_err(), "{text}");
        }
    }

    #[test]
    fn shares_are_exact_and_rounded_down() {
        let of = |text: &str, total| text.parse::<Mismatches>().unwrap().of(total);
        assert_eq!([of("29%", 100), of("20%", 9), of("12.5%", 8), of("3", 4)], [Ok(29), Ok(1), Ok(1), Ok(3)]);
        assert!(of("4", 4).is_err());
        assert!(["100%", "-1%", "-1", "1.5"].iter().all(|text| text.parse::<Mismatches>().is_err()));
    }
}
