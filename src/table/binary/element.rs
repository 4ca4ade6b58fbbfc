//! One stored value. A value that the fast path declines is turned into text, and then parsed like a cell
//! of a text table.

use crate::table::number::Number;
use crate::table::plain::{self, Plain};
use crate::table::record::Record;
use crate::table::source::to_text;

/// What the bytes of a value mean.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Kind {
    Signed,
    Unsigned,
    Float,
    /// A number spelled out as Fortran does. If it has no point, its last digits are these decimals.
    Spelled {
        decimals: u16,
    },
    /// Text of a byte per character, up to the first NUL.
    Bytes,
    /// The same, without the spaces at its end.
    Padded,
    Utf32,
    /// Padding, or a type that is not decoded.
    Opaque,
}

/// How the values of one column are stored.
#[derive(Clone)]
pub struct Element {
    pub kind: Kind,
    pub size: usize,
    pub big_endian: bool,
    /// What is stored in place of a missing value.
    pub null: Option<Null>,
    pub scaling: Option<Scaling>,
}

#[derive(Clone)]
pub enum Null {
    Integer(i128),
    Text(String),
}

/// A stored number stands for `zero + scale · stored`.
#[derive(Clone)]
pub struct Scaling {
    pub zero: Number,
    pub scale: Number,
}

enum Value<'a> {
    Integer(i128),
    Real(f64),
    Text(&'a [u8]),
}

impl Element {
    pub fn new(kind: Kind, size: usize, big_endian: bool) -> Self {
        Self { kind, size, big_endian, null: None, scaling: None }
    }

    pub fn is_numeric(&self) -> bool {
        matches!(self.kind, Kind::Signed | Kind::Unsigned | Kind::Float | Kind::Spelled { .. })
    }

    #[inline]
    fn bits(&self, bytes: &[u8]) -> u64 {
        let append = |bits, byte: &u8| bits << 8 | u64::from(*byte);
        match (bytes.try_into(), self.big_endian) {
            (Ok(word), false) => u64::from_le_bytes(word),
            (Ok(word), true) => u64::from_be_bytes(word),
            (_, false) => bytes.iter().rev().fold(0, append),
            (_, true) => bytes.iter().fold(0, append),
        }
    }

    /// The value as it is stored.
    #[inline(always)]
    fn stored<'a>(&self, bytes: &'a [u8]) -> Value<'a> {
        match self.kind {
            Kind::Signed => {
                let spare = 64 - 8 * self.size;
                Value::Integer(((self.bits(bytes) << spare) as i64 >> spare).into())
            }
            Kind::Unsigned => Value::Integer(self.bits(bytes).into()),
            Kind::Float => Value::Real(real(self.bits(bytes), self.size)),
            Kind::Spelled { decimals } => fortran(bytes, decimals).unwrap_or(Value::Text(bytes.trim_ascii())),
            Kind::Bytes => Value::Text(before_nul(bytes)),
            Kind::Padded => Value::Text(before_nul(bytes).trim_ascii_end()),
            Kind::Utf32 | Kind::Opaque => Value::Text(&[]),
        }
    }

    /// The value that is meant. A missing one is an empty text.
    #[inline(always)]
    fn value<'a>(&self, bytes: &'a [u8]) -> Value<'a> {
        match (self.stored(bytes), &self.null, &self.scaling) {
            (stored, None, None) => stored,
            (Value::Integer(stored), Some(Null::Integer(null)), _) if stored == *null => Value::Text(&[]),
            (_, Some(Null::Text(null)), _) if bytes.trim_ascii() == null.as_bytes() => Value::Text(&[]),
            (Value::Integer(stored), _, Some(scaling)) => {
                scaling.exactly(stored).unwrap_or_else(|| scaling.roughly(stored as f64))
            }
            (Value::Real(stored), _, Some(scaling)) => scaling.roughly(stored),
            (stored, ..) => stored,
        }
    }

    /// The value, if it is an integer.
    pub fn integer(&self, bytes: &[u8]) -> Option<i128> {
        if let Value::Integer(integer) = self.value(bytes) { Some(integer) } else { None }
    }

    #[inline(always)]
    pub fn plain<T>(&self, bytes: &[u8], plain: &impl Plain<T>, slot: usize) -> Option<T> {
        match self.value(bytes) {
            Value::Integer(integer) => plain.integer(integer.try_into().ok()?, slot),
            Value::Real(real) => plain.real(real, slot),
            Value::Text(_) => None,
        }
    }

    pub fn spell(&self, bytes: &[u8], record: &mut Record) {
        match self.value(bytes) {
            _ if self.kind == Kind::Utf32 => {
                let letter =
                    |unit| char::from_u32(self.bits(unit) as u32).unwrap_or(char::REPLACEMENT_CHARACTER);
                record
                    .push(bytes.chunks(4).map(letter).collect::<String>().trim_end_matches('\0').as_bytes());
            }
            Value::Integer(integer) => record.push(itoa::Buffer::new().format(integer).as_bytes()),
            Value::Real(real) => record.push(plain::spell(real, &mut zmij::Buffer::new()).as_bytes()),
            Value::Text(text) => record.push(text),
        }
    }
}

impl Scaling {
    /// Scales with one rounding at most, so that 30 steps of 0.1 are 3 and unsigned integers keep every digit.
    fn exactly(&self, stored: i128) -> Option<Value<'static>> {
        let (&Number::Short(zero, below_zero), &Number::Short(scale, below_scale)) =
            (&self.zero, &self.scale)
        else {
            return None;
        };
        // Both denominators are powers of ten, so the larger is a multiple of the other.
        let bottom = below_zero.max(below_scale);
        let scaled = stored.checked_mul(scale)?.checked_mul(bottom / below_scale)?;
        let top = zero.checked_mul(bottom / below_zero)?.checked_add(scaled)?;
        match top % bottom {
            0 => Some(Value::Integer(top / bottom)),
            _ => Number::Short(top, bottom).to_real().ok().map(Value::Real),
        }
    }

    fn roughly(&self, stored: f64) -> Value<'static> {
        let real = |number: &Number| number.to_real().unwrap_or(f64::NAN);
        Value::Real(real(&self.zero) + real(&self.scale) * stored)
    }
}

fn before_nul(bytes: &[u8]) -> &[u8] {
    bytes.split(|byte| *byte == 0).next().unwrap_or(bytes)
}

fn real(bits: u64, size: usize) -> f64 {
    match size {
        8 => f64::from_bits(bits),
        4 => f32::from_bits(bits as u32).into(),
        _ if bits & 0x7c00 == 0x7c00 => f64::NAN,
        // Half precision, moved into a double's fields and then corrected for the exponent's bias.
        _ => f64::from_bits((bits & 0x8000) << 48 | (bits & 0x7fff) << 42) * 2_f64.powi(1023 - 15),
    }
}

/// Reads a number as Fortran does, for which `1.5D3`, `1.5+3` and, with two decimals, `150000` are all 1500.
fn fortran(bytes: &[u8], decimals: u16) -> Option<Value<'static>> {
    let text = to_text(bytes.trim_ascii());
    if let Some(integer) = text.parse().ok().filter(|_| decimals == 0) {
        return Some(Value::Integer(integer));
    }
    let letters = ['E', 'e', 'D', 'd'];
    let end = text.get(1..)?.find(|mark| letters.contains(&mark) || "+-".contains(mark));
    let (mantissa, exponent) = text.split_at(end.map_or(text.len(), |end| end + 1));
    let exponent: i32 = match exponent {
        "" => 0,
        _ => exponent.strip_prefix(letters).unwrap_or(exponent).parse().ok()?,
    };
    let implied = if mantissa.contains('.') { 0 } else { decimals };
    format!("{mantissa}e{}", i64::from(exponent) - i64::from(implied)).parse().ok().map(Value::Real)
}
