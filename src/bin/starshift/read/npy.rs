//! NumPy's `.npy` files. A value that the fast path declines is turned into text, and then parsed like a
//! cell of a text table.

use std::io::Read;

use super::column::Column;
use super::error::over_memory;
use super::plain::{self, Plain};
use super::record::Record;
use super::source::{CHUNK, Source, to_text};

pub const SIGNATURE: &[u8] = b"\x93NUMPY";

/// Far more than any table of points has.
const MAX_COLUMNS: usize = 100_000;

/// How the values of one column are stored.
#[derive(Clone, Copy)]
struct Element {
    /// NumPy's letter: `i`, `u`, `b`, `f`, `S`, `U` or `V`.
    kind: u8,
    size: usize,
    big_endian: bool,
}

impl Element {
    fn parse(text: &str) -> Result<Self, String> {
        let bare = text.trim_start_matches(['<', '>', '|', '=']);
        let count = bare.get(1..).and_then(|count| count.parse::<u16>().ok()).unwrap_or(0).into();
        let kind = bare.bytes().next().unwrap_or(0);
        let size = match (kind, count) {
            (b'O', _) => {
                return Err("the array holds pickled Python objects, which are never loaded. \
                 Save it as numbers, with astype(float) or astype(int)"
                    .into());
            }
            (b'i' | b'u', 1 | 2 | 4 | 8) | (b'b', 1) | (b'f', 2 | 4 | 8) | (b'S' | b'V', 1..) => count,
            (b'U', 1..) => 4 * count,
            _ => return Err(format!("the dtype {text:?} is not read. Save the array as float64 or int64")),
        };
        Ok(Self { kind, size, big_endian: text.starts_with('>') })
    }

    fn bits(self, bytes: &[u8]) -> u64 {
        let append = |bits, byte: &u8| bits << 8 | u64::from(*byte);
        match (bytes.try_into(), self.big_endian) {
            (Ok(word), false) => u64::from_le_bytes(word),
            (_, false) => bytes.iter().rev().fold(0, append),
            (_, true) => bytes.iter().fold(0, append),
        }
    }

    fn signed(self, bytes: &[u8]) -> i64 {
        let spare = 64 - 8 * self.size;
        (self.bits(bytes) << spare) as i64 >> spare
    }

    fn plain<T>(self, bytes: &[u8], plain: &impl Plain<T>, slot: usize) -> Option<T> {
        match self.kind {
            b'i' => plain.integer(self.signed(bytes), slot),
            b'u' => plain.integer(self.bits(bytes).try_into().ok()?, slot),
            b'f' => plain.real(real(self.bits(bytes), self.size), slot),
            _ => None,
        }
    }

    fn spell(self, bytes: &[u8], record: &mut Record) {
        match self.kind {
            b'i' => record.push(itoa::Buffer::new().format(self.signed(bytes)).as_bytes()),
            b'u' | b'b' => record.push(itoa::Buffer::new().format(self.bits(bytes)).as_bytes()),
            b'f' => record
                .push(plain::spell(real(self.bits(bytes), self.size), &mut zmij::Buffer::new()).as_bytes()),
            b'U' => {
                let letter =
                    |unit| char::from_u32(self.bits(unit) as u32).unwrap_or(char::REPLACEMENT_CHARACTER);
                record
                    .push(bytes.chunks(4).map(letter).collect::<String>().trim_end_matches('\0').as_bytes());
            }
            _ => record.push(bytes.split(|byte| *byte == 0).next().unwrap_or(bytes)),
        }
    }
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

/// A whole array, in memory.
pub struct Array {
    pub columns: Vec<Column>,
    pub rows: usize,
    /// For each column: its type, the offset of its first value, and the distance between values.
    fields: Vec<(Element, usize, usize)>,
    data: Vec<u8>,
}

impl Array {
    pub fn read(mut source: Source, file_size: u64, max_memory: u64) -> Result<Self, String> {
        let damaged =
            || "the .npy header is damaged or cut short. Save the array again with numpy.save".to_owned();
        let (start, length) = match *source.bytes().get(SIGNATURE.len()..).unwrap_or_default() {
            [1, _, low, high, ..] => (10, usize::from(u16::from_le_bytes([low, high]))),
            [2 | 3, _, low, high, 0, 0, ..] => (12, usize::from(u16::from_le_bytes([low, high]))),
            _ => return Err(damaged()),
        };
        let header = to_text(source.bytes().get(start..start + length).ok_or_else(damaged)?).into_owned();
        source.consume(start + length);
        let entry =
            |key| Some(header.split_once(key)?.1.get(1..)?.trim_start().strip_prefix(':')?.trim_start());
        let shape = entry("shape").and_then(parse_shape).ok_or_else(damaged)?;
        let fortran_order = entry("fortran_order").ok_or_else(damaged)?.starts_with("True");
        let mut named = parse_fields(entry("descr").ok_or_else(damaged)?)?;
        let rows = match (&shape[..], &named[..]) {
            (&[rows], [_, ..]) => rows,
            (&[rows, width @ 1..=MAX_COLUMNS], &[("", element)]) => {
                named = vec![("", element); width];
                rows
            }
            _ => {
                return Err(format!(
                    "an array of shape {shape:?} is not a table of 1 to {MAX_COLUMNS} columns. \
                 Reshape or transpose it to a row per point"
                ));
            }
        };

        let row_size = named.iter().map(|(_, element)| element.size).sum();
        let size = rows as u128 * row_size as u128;
        let mut data = Vec::with_capacity(file_size.min(max_memory / 2) as usize);
        let wanted = u64::try_from(size + 1).unwrap_or(u64::MAX).min(max_memory / 2);
        source.into_stream().take(wanted).read_to_end(&mut data).map_err(|error| error.to_string())?;
        if data.len() as u64 == max_memory / 2 {
            return Err(over_memory(max_memory));
        }
        if data.len() as u128 != size {
            let state = if data.len() as u128 > size { "goes on past" } else { "is cut short of" };
            return Err(format!(
                "the file {state} the {size} bytes of an array of shape {shape:?}. \
                 Save one whole array with numpy.save"
            ));
        }

        let mut array = Self { columns: Vec::new(), rows, fields: Vec::new(), data };
        let mut offset = 0;
        for (name, element) in named {
            let by_column = fortran_order && shape.len() == 2;
            array.fields.push(if by_column {
                (element, offset * rows, element.size)
            } else {
                (element, offset, row_size)
            });
            let (is_numeric, is_blank) = (element.kind.is_ascii_lowercase(), element.kind == b'V');
            array.columns.push(Column { name: name.to_owned(), is_numeric, is_blank });
            offset += element.size;
        }
        Ok(array)
    }

    fn value(&self, row: usize, column: usize) -> (Element, &[u8]) {
        let (element, offset, stride) = self.fields[column];
        (element, &self.data[offset + row * stride..][..element.size])
    }

    pub fn spell_row(&self, row: usize, record: &mut Record) {
        record.clear();
        for column in 0..self.fields.len() {
            let (element, bytes) = self.value(row, column);
            element.spell(bytes, record);
        }
    }

    /// Appends the `wanted` values of the plain rows from `first` on, a chunk's worth at most.
    pub fn scan<T>(&self, first: usize, wanted: &[usize], plain: &impl Plain<T>, values: &mut Vec<T>) {
        for row in (first..self.rows).take(CHUNK / size_of::<u64>()) {
            for (slot, column) in wanted.iter().enumerate() {
                let (element, bytes) = self.value(row, *column);
                match element.plain(bytes, plain, slot) {
                    Some(value) => values.push(value),
                    None => return values.truncate(values.len() - slot),
                }
            }
        }
    }
}

/// Reads the tuple that starts `text`, such as `(6, 2)`.
fn parse_shape(text: &str) -> Option<Vec<usize>> {
    let sizes = text.strip_prefix('(')?.split_once(')')?.0;
    sizes
        .split(',')
        .map(str::trim)
        .filter(|size| !size.is_empty())
        .map(|size| size.trim_end_matches('L').parse().ok())
        .collect()
}

/// Reads the dtype that starts `text`: `'<f8'`, or a list such as `[('x', '<f8'), ('y', '<f8')]`.
fn parse_fields(text: &str) -> Result<Vec<(&str, Element)>, String> {
    let nested =
        || "the dtype has nested fields, which are not read. Save a plain array of two dimensions".to_owned();
    let parts: Vec<_> = text.split(['\'', '"']).collect();
    if !text.starts_with('[') {
        return Ok(vec![("", Element::parse(parts.get(1).unwrap_or(&""))?)]);
    }
    let mut fields = Vec::new();
    for field in parts[1..].chunks(4) {
        let &[name, between, element, after] = field else { break };
        if between.trim() != "," || !after.starts_with(')') {
            break;
        }
        fields.push((name, Element::parse(element)?));
        if after.contains(']') {
            return Ok(fields);
        }
    }
    Err(nested())
}
