//! `--grid`: from the data's units to whole steps, and back.

use std::str::FromStr;
use std::sync::atomic::{AtomicU64, Ordering};

use num_bigint::BigUint;
use num_traits::{ToPrimitive, Zero};

use crate::table::number::{Flaw, Marks, Number};
use crate::table::plain::{self, Plain, Style};

/// The digits of an `f64`. A decimal that never ends is printed with at least so many.
const FLOAT_DIGITS: usize = 17;

/// A bound on the relative error of a float that is divided by a step, with a wide margin.
const TIE_MARGIN: f64 = 1e-14;

/// The step of one axis.
#[derive(Clone, Debug)]
pub struct Step {
    size: Number,
    /// The nearest float.
    pub real: f64,
    numerator: BigUint,
    denominator: BigUint,
    /// The decimal places to print. They give every multiple of the step exactly if its decimal ends, and
    /// otherwise tell each multiple from its neighbours.
    places: usize,
    /// Ten to the power of `places`.
    scale: BigUint,
}

impl FromStr for Step {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        const EXPECTED: &str = "a step is a positive number such as 0.01 or 1/24";
        let size = Number::parse(text.as_bytes(), Marks::POINT).map_err(|_| EXPECTED)?;
        let real = size.to_real().ok().filter(|real| *real > 0.0).ok_or(EXPECTED)?;
        let ratio = size.to_rational().reduced();
        let (numerator, denominator) = (ratio.numer().magnitude().clone(), ratio.denom().magnitude().clone());
        // The decimal ends if the denominator divides a power of ten. It is then 2^a 5^b, where a and b are
        // below its number of bits, so it is enough to try 10^bits.
        let (bits, ten) = (denominator.bits() as u32, BigUint::from(10_u8));
        let terminates = (ten.pow(bits) % &denominator).is_zero();
        let places = if terminates { bits as usize } else { denominator.to_string().len() + FLOAT_DIGITS };
        Ok(Self { size, real, numerator, denominator, places, scale: ten.pow(places as u32) })
    }
}

impl Step {
    /// The step as a fraction in lowest terms.
    pub fn ratio(&self) -> (&BigUint, &BigUint) {
        (&self.numerator, &self.denominator)
    }

    /// So many steps, if they make a whole number.
    pub fn whole(&self, count: i128) -> Option<i128> {
        let (top, bottom) = (self.numerator.to_i128()?.checked_mul(count)?, self.denominator.to_i128()?);
        (top % bottom == 0).then_some(top / bottom)
    }

    /// So many steps, as a decimal that reads back on this grid as the same count.
    pub fn spell(&self, count: i128) -> String {
        let scaled = &self.numerator * count.unsigned_abs() * &self.scale;
        let rounded = (scaled + (&self.denominator >> 1_u8)) / &self.denominator;
        let digits = rounded.to_string();
        let digits = "0".repeat((self.places + 1).saturating_sub(digits.len())) + &digits;
        let (whole, fraction) = digits.split_at(digits.len() - self.places);
        let sign = if count.is_negative() { "-" } else { "" };
        format!("{sign}{whole}.{fraction}").trim_end_matches('0').trim_end_matches('.').to_owned()
    }
}

/// Snaps the coordinates of one file, and notes how far it moved them.
pub struct Snapper<'a> {
    steps: &'a [Step],
    /// The largest move on each axis, in steps, as the bits of a float. The bits of non-negative floats
    /// sort as the floats do, so `fetch_max` works on them.
    largest: Vec<AtomicU64>,
    /// Whether the moves are reported. If not, most floats are snapped without exact arithmetic.
    measures: bool,
}

impl<'a> Snapper<'a> {
    pub fn new(steps: &'a [Step], measures: bool) -> Self {
        Self { steps, largest: steps.iter().map(|_| AtomicU64::new(0)).collect(), measures }
    }

    pub fn snap(&self, number: &Number, axis: usize) -> Result<i64, Flaw> {
        let (count, moved) = number.snap(&self.steps[axis].size)?;
        if moved.to_bits() > self.largest[axis].load(Ordering::Relaxed) {
            self.largest[axis].fetch_max(moved.to_bits(), Ordering::Relaxed);
        }
        Ok(count)
    }

    /// The largest move on each axis, in the data's units and to three digits, if there is a grid.
    pub fn remark(&self) -> Option<String> {
        let spell = |(largest, step): (&AtomicU64, &Step)| {
            let largest = f64::from_bits(largest.load(Ordering::Relaxed));
            let rounded = format!("{:.2e}", largest * step.real).parse().unwrap_or(f64::NAN);
            format!("{rounded:?}").trim_end_matches(".0").to_owned()
        };
        let moves: Vec<_> = self.largest.iter().zip(self.steps).map(spell).collect();
        (self.measures && !moves.is_empty()).then(|| format!("largest snap {}", moves.join(" and ")))
    }
}

impl Plain<i64> for Snapper<'_> {
    fn text(&self, text: &[u8], style: Style, axis: usize) -> Option<(i64, usize)> {
        let (number, length) = plain::decimal(text, style.point)?;
        // Snap only if the number fills its cell. Otherwise the `616` of `616/3`, or a number cut off by
        // the end of the chunk, would be recorded in `largest`.
        let is_whole = *text.get(length)? == style.delimiter || text[length].is_ascii_whitespace();
        Some((self.snap(is_whole.then_some(&number)?, axis).ok()?, length))
    }

    fn integer(&self, integer: i64, axis: usize) -> Option<i64> {
        self.snap(&Number::Short(integer.into(), 1), axis).ok()
    }

    fn real(&self, real: f64, axis: usize) -> Option<i64> {
        // Far from a tie, the rounding of this estimate cannot change the count.
        let estimate = real / self.steps[axis].real + 0.5;
        if !self.measures && (estimate - estimate.round()).abs() > TIE_MARGIN * (1.0 + estimate.abs()) {
            return Some(estimate.floor() as i64);
        }
        let mut buffer = zmij::Buffer::new();
        let text = plain::spell(real.is_finite().then_some(real)?, &mut buffer);
        let quickly = plain::decimal(text.as_bytes(), true).map(|(number, _)| number);
        self.snap(&quickly.or_else(|| Number::parse(text.as_bytes(), Marks::POINT).ok())?, axis).ok()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn multiples_are_exact_where_a_decimal_can_be() {
        let spell = |step: &str, count| step.parse::<Step>().unwrap().spell(count);
        assert_eq!(spell("0.01", -7), "-0.07");
        assert_eq!(spell("1/24", 6), "0.25");
        assert_eq!(spell("1/24", 240), "10");
        assert_eq!(spell("1/1024", 1), "0.0009765625");
        assert_eq!(spell("1/3", 2), "0.666666666666666667");
        assert_eq!(spell("0.1", (1 << 64) + 1), "1844674407370955161.7");
    }

    #[test]
    fn the_estimate_snaps_as_exact_arithmetic_does() {
        let steps = ["0.1", "1/3", "7"].map(|step| step.parse().unwrap());
        let [quick, exact] = [false, true].map(|measures| Snapper::new(&steps, measures));
        for real in (-999..999).map(|count| f64::from(count) / 20.0).chain([1e-30, 1e15 + 0.5, f64::NAN]) {
            (0..3).for_each(|axis| assert_eq!(quick.real(real, axis), exact.real(real, axis), "{real}"));
        }
    }

    #[test]
    fn multiples_read_back_unchanged() {
        for step in ["1/24", "7/3", "1e-30", "1/700000000000000000001", "2.5e40"] {
            let step: Step = step.parse().unwrap();
            for count in [0, 1, -1, 12345, i64::MAX, i64::MIN] {
                let read = Number::parse(step.spell(count.into()).as_bytes(), Marks::POINT).unwrap();
                assert_eq!(read.snap(&step.size).unwrap().0, count);
            }
        }
    }
}
