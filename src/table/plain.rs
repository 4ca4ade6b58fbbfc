//! The fast path's numbers: the spellings that programs write, parsed eight digits at a time.
//!
//! Any other spelling is declined, and goes to [`Number::parse`]. On the spellings that are accepted here,
//! the two give the same value.

use std::borrow::Cow;

use super::number::{EXACT_IN_F64, Number};

/// What the fast path knows of a file's spelling.
#[derive(Clone, Copy)]
pub struct Style {
    /// Whether a point is known to be the decimal mark.
    pub point: bool,
    pub delimiter: u8,
}

/// Turns plain numbers into the values of a table, or declines them.
pub trait Plain<T>: Sync {
    /// The value of the number that starts `text`, and its length. `slot` is its place in its row.
    fn text(&self, text: &[u8], style: Style, slot: usize) -> Option<(T, usize)>;

    /// The value of an integer from an array.
    fn integer(&self, integer: i64, slot: usize) -> Option<T>;

    /// The value of a float from an array.
    fn real(&self, real: f64, slot: usize) -> Option<T> {
        let integer = real as i64;
        let is_exact = integer as f64 == real && u128::from(integer.unsigned_abs()) <= EXACT_IN_F64;
        self.integer(is_exact.then_some(integer)?, slot)
    }

    /// Whether this parser would give all these values of an array back unchanged, so that they need no copy.
    fn keeps(&self, _values: &[T]) -> bool {
        false
    }
}

/// Takes integers of 64 bits, such as `-12`, `12.0` and `1.2e+01`.
pub struct Integers;

impl<T: From<i64>> Plain<T> for Integers {
    #[inline(always)]
    fn text(&self, text: &[u8], style: Style, _: usize) -> Option<(T, usize)> {
        let negative = *text.first()? == b'-';
        let (magnitude, length) = digits(&text[usize::from(negative)..])?;
        let end = usize::from(negative) + length;
        if length == 0 || matches!(text.get(end), Some(b'.' | b'e' | b'E')) {
            let (number, end) = decimal(text, style.point)?;
            return Some((number.to_integer::<i64>().ok()?.into(), end));
        }
        Some(((i64::try_from(magnitude).ok()? * (1 - 2 * i64::from(negative))).into(), end))
    }

    fn integer(&self, integer: i64, _: usize) -> Option<T> {
        Some(integer.into())
    }

    fn keeps(&self, _: &[T]) -> bool {
        true
    }
}

/// Takes finite numbers, each to the nearest float.
pub struct Reals;

impl Plain<f64> for Reals {
    #[inline]
    fn text(&self, text: &[u8], style: Style, _: usize) -> Option<(f64, usize)> {
        /// A longer spelling is cut here, and so declined: the general path checks the limit on digits.
        const LONGEST: usize = 64;
        let (value, length) = fast_float2::parse_partial::<f64, _>(&text[..text.len().min(LONGEST)]).ok()?;
        (value.is_finite() && (style.point || !text[..length].contains(&b'.'))).then_some((value, length))
    }

    fn integer(&self, integer: i64, _: usize) -> Option<f64> {
        Some(integer as f64)
    }

    fn real(&self, real: f64, _: usize) -> Option<f64> {
        real.is_finite().then_some(real)
    }

    fn keeps(&self, values: &[f64]) -> bool {
        values.iter().all(|value| value.is_finite())
    }
}

/// A float from an array, as text: an integer in full, anything else by the shortest spelling.
pub fn spell(real: f64, buffer: &mut zmij::Buffer) -> Cow<'_, str> {
    if real.abs() >= EXACT_IN_F64 as f64 { format!("{real:.0}").into() } else { buffer.format(real).into() }
}

/// The powers of ten that fit a word.
const POWERS: [u64; 20] = {
    let mut powers = [1; 20];
    let mut exponent = 1;
    while exponent < powers.len() {
        powers[exponent] = 10 * powers[exponent - 1];
        exponent += 1;
    }
    powers
};

/// The exact value of a number such as `-1.25e+03` that starts `text`, and its length.
#[inline(always)]
pub fn decimal(text: &[u8], point: bool) -> Option<(Number, usize)> {
    let sign_at = |at| match text.get(at) {
        Some(b'-') => (-1, at + 1),
        Some(b'+') => (1, at + 1),
        _ => (1, at),
    };
    let (sign, start) = sign_at(0);
    let (whole, length @ 1..) = digits(&text[start..])? else { return None };
    let (mut mantissa, mut exponent, mut end) = (u128::from(whole), 0_i64, start + length);
    if point && text.get(end) == Some(&b'.') {
        let (fraction, length) = digits(&text[end + 1..])?;
        if fraction > 0 {
            mantissa = mantissa * u128::from(POWERS[length]) + u128::from(fraction);
            exponent = -(length as i64);
        }
        end += 1 + length;
    }
    if let Some(b'e' | b'E') = text.get(end) {
        let (sign, start) = sign_at(end + 1);
        let (size, length @ 1..=3) = digits(&text[start..])? else { return None };
        (exponent, end) = (exponent + sign * size as i64, start + length);
    }
    let power = *POWERS.get(exponent.unsigned_abs() as usize)?;
    let (top, bottom) =
        if exponent > 0 { (mantissa.checked_mul(power.into())?, 1) } else { (mantissa, power) };
    Some((Number::Short(i128::try_from(top).ok()? * i128::from(sign), bottom.into()), end))
}

/// The value and the number of the digits that start `text`, unless there are more than 19.
#[inline(always)]
fn digits(text: &[u8]) -> Option<(u64, usize)> {
    let Some(window) = text.first_chunk::<24>() else {
        let length = text.iter().take_while(|byte| byte.is_ascii_digit()).count();
        let value = || text[..length].iter().fold(0, |value, digit| 10 * value + u64::from(digit - b'0'));
        return (length < POWERS.len()).then(|| (value(), length));
    };
    let words = window.as_chunks().0;
    let (first, count) = leading_digits(words[0]);
    if count < 8 {
        return Some((first, count));
    }
    let (second, count) = leading_digits(words[1]);
    let value = first * POWERS[count] + second;
    if count < 8 {
        return Some((value, 8 + count));
    }
    let (third, count) = leading_digits(words[2]);
    (count < 4).then(|| (value * POWERS[count] + third, 16 + count))
}

/// The value and the number of the digits that start eight bytes.
#[inline(always)]
fn leading_digits(bytes: [u8; 8]) -> (u64, usize) {
    const EACH_BYTE: u64 = u64::MAX / 0xff;
    let digits = u64::from_le_bytes(bytes) ^ (EACH_BYTE * 0x30);
    // Digits are now the bytes 0 to 9, and this sets the top bit of every other byte. The addition may
    // carry out of such a byte, but only into later ones, which are not used.
    let others = (digits.wrapping_add(EACH_BYTE * 0x76) | digits) & (EACH_BYTE * 0x80);
    let count = others.trailing_zeros() / 8;
    let ones = digits.unbounded_shl(64 - 8 * count);
    let twos = (ones.wrapping_mul(10 << 8 | 1) >> 8) & 0x00ff_00ff_00ff_00ff;
    let fours = (twos.wrapping_mul(100 << 16 | 1) >> 16) & 0x0000_ffff_0000_ffff;
    (fours.wrapping_mul(10_000 << 32 | 1) >> 32, count as usize)
}
