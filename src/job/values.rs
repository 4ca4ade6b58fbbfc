//! The values that options take: shares, rankings, conditions and scales.

use std::num::NonZero;
use std::str::FromStr;

use num_rational::BigRational;
use num_traits::ToPrimitive;

use crate::geometry::Model;
use crate::sky::TangentPlane;
use crate::table::number::{Marks, Number, Role};

/// A value, or else the words for what was expected.
pub(super) type Parsed<T> = Result<T, String>;

/// The one of the `choices` that has this `name`.
pub(super) fn one_of<T, const N: usize>(name: &str, choices: [(&str, T); N]) -> Parsed<T> {
    let names = choices.each_ref().map(|choice| choice.0).join(", ");
    let chosen = choices.into_iter().find(|choice| choice.0 == name);
    chosen.map(|choice| choice.1).ok_or(format!("expected one of {names}"))
}

fn number(text: &str) -> Option<Number> {
    Number::parse(text.as_bytes(), Marks { point: Role::Decimal, comma: Role::Unsure }).ok()
}

pub(super) fn positive(text: &str) -> Result<f64, &'static str> {
    number(text)
        .and_then(|value| value.to_real().ok())
        .filter(|value| *value > 0.0)
        .ok_or("expected a positive number")
}

pub(super) fn not_negative(text: &str) -> Result<f64, &'static str> {
    number(text)
        .and_then(|value| value.to_real().ok())
        .filter(|value| *value >= 0.0)
        .ok_or("expected a number from 0 up")
}

/// The value of `--fit`.
pub(super) fn model(text: &str) -> Parsed<Model> {
    match (text, text.strip_prefix("polynomial:").map(str::parse)) {
        ("same", _) => Ok(Model::Same),
        ("affine", _) => Ok(Model::Affine),
        ("projective", _) => Ok(Model::Projective),
        (_, Some(Ok(degree @ 2..=5))) => Ok(Model::Polynomial(degree)),
        _ => Err("expected same, affine, projective, or polynomial:N with a degree N from 2 to 5".into()),
    }
}

/// A positive amount, and the unit after it in lower case.
pub fn with_unit(text: &str) -> Option<(f64, String)> {
    let amount = text.trim_end_matches(char::is_alphabetic);
    Some((positive(amount).ok()?, text[amount.len()..].to_lowercase()))
}

/// The value of `--mismatches`.
#[derive(Clone, Debug)]
pub(super) enum Mismatches {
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
    pub(super) fn of(&self, total: u128) -> Result<u128, String> {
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
#[derive(Clone, Debug)]
pub(super) struct Keep {
    pub(super) rows: NonZero<usize>,
    pub(super) column: String,
    pub(super) greatest: bool,
}

impl Keep {
    pub(super) fn new(parts: &[&str]) -> Parsed<Self> {
        const EXPECTED: &str =
            "expected a count and a column, such as 50:mag for the least or 50:-flux for the greatest";
        let [rows, column] = parts else { return Err(EXPECTED.into()) };
        Ok(Self {
            rows: rows.parse().map_err(|_| EXPECTED)?,
            column: column.strip_prefix('-').unwrap_or(column).to_owned(),
            greatest: column.starts_with('-'),
        })
    }
}

/// The value of `--where`.
#[derive(Clone, Debug)]
pub(super) struct Where {
    pub(super) column: String,
    pub(super) values: Vec<String>,
}

impl Where {
    pub(super) fn new(parts: &[&str]) -> Parsed<Self> {
        let (column, values) =
            parts.split_first().ok_or("expected a column and values, such as atom=CA,CB")?;
        Ok(Self {
            column: (*column).to_owned(),
            values: values.iter().map(|value| (*value).to_owned()).collect(),
        })
    }
}

/// The value of `--scale`: the least scale and the greatest.
pub(super) fn scales(parts: &[&str]) -> Parsed<(f64, f64)> {
    match Vec::from_iter(parts.iter().map(|part| positive(part)))[..] {
        [Ok(least), Ok(most)] if least <= most => Ok((least, most)),
        _ => Err("expected the least and the greatest scale, both positive, such as 0.5:2".into()),
    }
}

/// The value of `--centre`.
pub(super) fn centre(parts: &[&str]) -> Parsed<TangentPlane> {
    match Vec::from_iter(parts.iter().map(|part| number(part)?.to_real().ok()))[..] {
        [Some(ra), Some(dec)] => TangentPlane::new([ra, dec]).map_err(|error| error.to_string()),
        _ => Err("expected RA and Dec in degrees, such as 83.8,-5.4".into()),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn shares_are_exact_and_rounded_down() {
        let of = |text: &str, total| text.parse::<Mismatches>().unwrap().of(total);
        assert_eq!([of("29%", 100), of("20%", 9), of("12.5%", 8), of("3", 4)], [Ok(29), Ok(1), Ok(1), Ok(3)]);
        assert!(of("4", 4).is_err());
        assert!(["100%", "-1%", "-1", "1.5"].iter().all(|text| text.parse::<Mismatches>().is_err()));
    }
}
