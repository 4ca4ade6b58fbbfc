//! Numbers as people write them, read exactly.

use std::borrow::Cow;

use num_bigint::{BigInt, BigUint};
use num_rational::BigRational;
use num_traits::{Euclid, ToPrimitive, Zero};

use super::source::to_text;

/// The most digits that a number may have, written out in full. Converting one takes about 10 ms.
pub const MAX_DIGITS: usize = 100_000;

/// Every integer up to this magnitude is an `f64`.
pub const EXACT_IN_F64: u128 = 1 << f64::MANTISSA_DIGITS;

/// What a point or a comma does inside a number.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    Decimal,
    Grouping,
    /// Not known for the file, so each number must settle it: `1,5` and `1,234,567` do, but `1,234` is
    /// ambiguous.
    Unsure,
}

/// The roles of the two marks in one file.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Marks {
    pub point: Role,
    pub comma: Role,
}

impl Marks {
    pub const POINT: Self = Self { point: Role::Decimal, comma: Role::Grouping };
    pub const COMMA: Self = Self { point: Role::Grouping, comma: Role::Decimal };
    pub const UNSURE: Self = Self { point: Role::Unsure, comma: Role::Unsure };

    fn role(self, mark: u8) -> Option<Role> {
        match mark {
            b'.' => Some(self.point),
            b',' => Some(self.comma),
            b'\'' => Some(Role::Grouping),
            _ => None,
        }
    }
}

/// Why a text is not the number that was asked for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Flaw {
    NotANumber,
    Ambiguous,
    TooLong,
    Fraction,
    OutOfRange,
}

/// A rational number with a positive denominator, not always in lowest terms.
#[derive(Clone, Debug)]
pub enum Number {
    Short(i128, i128),
    Long(BigRational),
}

impl Number {
    /// Reads forms such as `+5`, `3.000e+00`, `1.234,5` and `616/3`.
    pub fn parse(text: &[u8], marks: Marks) -> Result<Self, Flaw> {
        let text = to_ascii(text);
        let (negative, text) = split_sign(text.trim_ascii());
        let Some(slash) = text.iter().position(|byte| *byte == b'/') else {
            return parse_decimal(negative, text, marks);
        };
        let above = parse_decimal(negative, &text[..slash], marks)?.to_rational();
        let below = parse_decimal(false, &text[slash + 1..], marks)?.to_rational();
        if below.is_zero() {
            return Err(Flaw::NotANumber);
        }
        let (top, bottom) = (above.numer() * below.denom(), above.denom() * below.numer());
        Ok(match (top.to_i128(), bottom.to_i128()) {
            (Some(top), Some(bottom)) => Self::Short(top, bottom),
            _ => Self::Long(BigRational::new_raw(top, bottom)),
        })
    }

    pub fn to_rational(&self) -> BigRational {
        match self {
            Self::Short(top, bottom) => BigRational::new_raw((*top).into(), (*bottom).into()),
            Self::Long(ratio) => ratio.clone(),
        }
    }

    pub fn to_big_integer(&self) -> Result<BigInt, Flaw> {
        if let Self::Short(value, 1) = self {
            return Ok((*value).into());
        }
        let ratio = self.to_rational();
        let (quotient, remainder) = ratio.numer().div_rem_euclid(ratio.denom());
        if remainder.is_zero() { Ok(quotient) } else { Err(Flaw::Fraction) }
    }

    #[inline]
    pub fn to_integer<T: TryFrom<i128>>(&self) -> Result<T, Flaw> {
        let value = match self {
            Self::Short(value, 1) => *value,
            Self::Short(top, bottom) if top % bottom == 0 => top / bottom,
            _ => self.to_big_integer()?.to_i128().ok_or(Flaw::OutOfRange)?,
        };
        T::try_from(value).map_err(|_| Flaw::OutOfRange)
    }

    /// The nearest finite `f64`.
    pub fn to_real(&self) -> Result<f64, Flaw> {
        match self {
            Self::Short(top, bottom) if top.unsigned_abs().max(bottom.unsigned_abs()) <= EXACT_IN_F64 => {
                Ok(*top as i64 as f64 / *bottom as i64 as f64)
            }
            _ => self.to_rational().to_f64().filter(|real| real.is_finite()).ok_or(Flaw::OutOfRange),
        }
    }

    /// The nearest multiple of a positive `step`, counted in steps, and how many steps away it is.
    /// Ties go up, so that snapping commutes with shifts by whole steps.
    #[inline]
    pub fn snap(&self, step: &Self) -> Result<(i64, f64), Flaw> {
        if let (Self::Short(top, bottom), Self::Short(step_top, step_bottom)) = (self, step)
            && let (Some(top), Some(bottom)) = (top.checked_mul(*step_bottom), bottom.checked_mul(*step_top))
            && let Ok(bottom) = i64::try_from(bottom)
        {
            let floor = top.div_euclid(bottom.into());
            let below = top.wrapping_sub(floor.wrapping_mul(bottom.into())) as i64;
            let above = bottom - below;
            let nearest = (floor + i128::from(above <= below)).to_i64().ok_or(Flaw::OutOfRange)?;
            return Ok((nearest, above.min(below) as f64 / bottom as f64));
        }
        let (value, step) = (self.to_rational(), step.to_rational());
        let bottom = value.denom() * step.numer();
        let (floor, below) = (value.numer() * step.denom()).div_rem_euclid(&bottom);
        let above = &bottom - &below;
        let nearest = (floor + u8::from(above <= below)).to_i64().ok_or(Flaw::OutOfRange)?;
        Ok((nearest, Self::Long(BigRational::new_raw(above.min(below), bottom)).to_real()?))
    }
}

/// Respells typographic signs, full-width digits and the spaces between thousands.
fn to_ascii(text: &[u8]) -> Cow<'_, [u8]> {
    if text.is_ascii() {
        return Cow::Borrowed(text);
    }
    let respell = |letter| match letter {
        '\u{2212}' | '\u{2013}' => b'-',
        '\u{a0}' | '\u{2009}' | '\u{202f}' | '\u{2019}' => b'\'',
        '\u{ff01}'..='\u{ff5e}' => (u32::from(letter) - 0xfee0) as u8,
        _ => u8::try_from(letter).unwrap_or(b'?'),
    };
    let invisible = |letter: char| letter.is_whitespace() || matches!(letter, '\u{feff}' | '\u{200b}');
    Cow::Owned(to_text(text).trim_matches(invisible).chars().map(respell).collect())
}

fn split_sign(text: &[u8]) -> (bool, &[u8]) {
    match text {
        [b'-', rest @ ..] => (true, rest),
        [b'+', rest @ ..] => (false, rest),
        _ => (false, text),
    }
}

fn all_digits(text: &[u8]) -> bool {
    text.iter().all(u8::is_ascii_digit)
}

/// Whether `text` is digits in groups of three, parted by one mark that may do that.
fn is_grouped(text: &[u8], marks: Marks) -> bool {
    let lead = text.iter().take_while(|byte| byte.is_ascii_digit()).count();
    let Some(&mark) = text.get(lead) else { return false };
    (1..=3).contains(&lead)
        && text[0] != b'0'
        && matches!(marks.role(mark), Some(Role::Grouping | Role::Unsure))
        && text[lead..].chunks(4).all(|group| group.len() == 4 && group[0] == mark && all_digits(&group[1..]))
}

/// Splits off `e+03`, or Fortran's `D+03`. A huge exponent saturates.
fn split_exponent(text: &[u8]) -> Result<(&[u8], Option<i64>), Flaw> {
    let Some(at) = text.iter().position(u8::is_ascii_alphabetic) else { return Ok((text, None)) };
    let (negative, digits) = split_sign(&text[at + 1..]);
    let marked = matches!(text[at..], [b'e' | b'E', ..] | [b'd' | b'D', b'+' | b'-', ..]);
    if !marked || digits.is_empty() || !all_digits(digits) {
        return Err(Flaw::NotANumber);
    }
    let size =
        digits.iter().fold(0, |size, digit| (size * 10 + i64::from(digit - b'0')).min(i32::MAX.into()));
    Ok((&text[..at], Some(if negative { -size } else { size })))
}

/// The parts before and after the decimal mark. The first may still hold grouping marks.
fn split_mantissa(text: &[u8], has_exponent: bool, marks: Marks) -> Result<(&[u8], &[u8]), Flaw> {
    let Some(at) = text.iter().rposition(|byte| !byte.is_ascii_digit()) else {
        return if text.is_empty() { Err(Flaw::NotANumber) } else { Ok((text, &[])) };
    };
    let (whole, fraction) = (&text[..at], &text[at + 1..]);
    let role = marks.role(text[at]).ok_or(Flaw::NotANumber)?;
    if !has_exponent && is_grouped(text, marks) {
        return if role == Role::Unsure && all_digits(whole) {
            Err(Flaw::Ambiguous)
        } else {
            Ok((text, &[]))
        };
    }
    let has_digits = !whole.is_empty() && !fraction.is_empty() || text[at] == b'.' && text.len() > 1;
    let whole_reads = all_digits(whole) || is_grouped(whole, marks) && !whole.contains(&text[at]);
    if role != Role::Grouping && has_digits && whole_reads {
        Ok((whole, fraction))
    } else {
        Err(Flaw::NotANumber)
    }
}

fn parse_decimal(negative: bool, text: &[u8], marks: Marks) -> Result<Number, Flaw> {
    let (mantissa, exponent) = split_exponent(text)?;
    let (whole, mut fraction) = split_mantissa(mantissa, exponent.is_some(), marks)?;
    while let [rest @ .., b'0'] = fraction {
        fraction = rest;
    }
    let digits = || whole.iter().chain(fraction).filter(|byte| byte.is_ascii_digit()).map(|byte| byte - b'0');
    let exponent = exponent.unwrap_or(0) - fraction.len() as i64;
    let length = whole.len() + fraction.len();
    if (length as i64 + exponent.max(0)).max(-exponent) > MAX_DIGITS as i64 {
        return Err(Flaw::TooLong);
    }
    let (up, down) = (exponent.max(0) as u32, (-exponent).max(0) as u32);
    let sign = if negative { -1 } else { 1 };
    if (length as u32 + up).max(down) <= i128::MAX.ilog10() {
        let value = digits().fold(0, |value, digit| value * 10 + i128::from(digit));
        return Ok(Number::Short(sign * value * 10_i128.pow(up), 10_i128.pow(down)));
    }
    let value = BigUint::from_radix_be(&digits().collect::<Vec<_>>(), 10).ok_or(Flaw::NotANumber)?;
    let ten = BigInt::from(10);
    Ok(Number::Long(BigRational::new_raw(BigInt::from(value) * sign * ten.pow(up), ten.pow(down))))
}
