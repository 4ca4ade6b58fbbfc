//! The rows of a table of fixed row size, streamed from the file.

use super::element::Element;
use crate::table::plain::Plain;
use crate::table::record::Record;
use crate::table::settings::over_memory;
use crate::table::source::{CHUNK, Source};

/// Checks what follows the last row.
pub type Tail = Box<dyn FnOnce(&mut Source) -> Result<(), String> + Send + Sync>;

/// A column's type, and where its value starts within a row.
pub struct Field {
    pub element: Element,
    pub offset: usize,
}

pub struct Array {
    fields: Vec<Field>,
    rows: u64,
    row_size: usize,
    /// Whether the file holds column after column. It is then kept at hand as a whole.
    is_by_column: bool,
    taken: u64,
    tail: Option<Tail>,
}

impl Array {
    /// `rows` rows of `row_size` bytes each, within which every field must lie.
    pub fn new(
        fields: Vec<Field>,
        rows: u64,
        row_size: usize,
        tail: Tail,
        max_memory: u64,
    ) -> Result<Self, String> {
        if row_size == 0 && rows > 0 {
            return Err(format!("the header announces {rows} rows of no bytes, so it is damaged"));
        }
        if row_size as u64 > max_memory / 2 {
            return Err(over_memory(max_memory));
        }
        Ok(Self { fields, rows, row_size, is_by_column: false, taken: 0, tail: Some(tail) })
    }

    /// Reads the same values, stored column after column.
    pub fn by_column(self, source: &mut Source, max_memory: u64) -> Result<Self, String> {
        let size = self.rows.saturating_mul(self.row_size as u64);
        if !source.has(size.min(max_memory / 2).try_into().unwrap_or(usize::MAX))? {
            return Err(self.cut_short());
        }
        if size > max_memory / 2 {
            return Err(over_memory(max_memory));
        }
        Ok(Self { is_by_column: true, ..self })
    }

    fn cut_short(&self) -> String {
        let Self { rows, row_size, .. } = self;
        format!(
            "the file is cut short of the {rows} rows of {row_size} bytes that it announces. Fetch or save it again"
        )
    }

    /// The rows that a file of `size` bytes can hold.
    pub fn rows_within(&self, size: u64) -> u64 {
        self.rows.min(size / self.row_size.max(1) as u64)
    }

    /// Where a column's next value is among the bytes at hand, and the distance to the one after it.
    fn locate(&self, field: &Field) -> (usize, usize) {
        let size = field.element.size;
        if self.is_by_column {
            (field.offset * self.rows as usize + self.taken as usize * size, size)
        } else {
            (field.offset, self.row_size)
        }
    }

    fn advance(&mut self, source: &mut Source, rows: usize) {
        self.taken += rows as u64;
        if !self.is_by_column {
            source.consume(rows * self.row_size);
        }
    }

    /// Spells the needed cells of the next row into `record`, and returns its number.
    pub fn next(
        &mut self,
        source: &mut Source,
        is_needed: &[bool],
        record: &mut Record,
    ) -> Result<Option<u64>, String> {
        if self.taken == self.rows {
            if let Some(tail) = self.tail.take() {
                source.consume(if self.is_by_column { self.rows as usize * self.row_size } else { 0 });
                tail(source)?;
            }
            return Ok(None);
        }
        if !source.has(self.row_size)? {
            return Err(self.cut_short());
        }
        for (field, is_needed) in self.fields.iter().zip(is_needed) {
            if *is_needed {
                field.element.spell(&source.bytes()[self.locate(field).0..][..field.element.size], record);
            } else {
                record.push(&[]);
            }
        }
        self.advance(source, 1);
        Ok(Some(self.taken))
    }

    /// Appends the `wanted` values of the plain rows that are at hand, and returns how many rows they were.
    pub fn scan<T>(
        &mut self,
        source: &mut Source,
        wanted: &[usize],
        plain: &impl Plain<T>,
        values: &mut Vec<T>,
    ) -> u64 {
        let bytes = source.bytes();
        let at_hand = (bytes.len() / self.row_size.max(1)).min(CHUNK);
        let most = (self.rows - self.taken).min(at_hand as u64) as usize;
        let fields = wanted.iter().map(|column| &self.fields[*column]);
        let fields: Vec<_> = fields.map(|field| (&field.element, self.locate(field))).collect();
        let mut read_row = |row: &usize| {
            for (slot, (element, (start, stride))) in fields.iter().enumerate() {
                let Some(value) = element.plain(&bytes[start + row * stride..][..element.size], plain, slot)
                else {
                    values.truncate(values.len() - slot);
                    return false;
                };
                values.push(value);
            }
            true
        };
        let rows = (0..most).take_while(&mut read_row).count();
        self.advance(source, rows);
        rows as u64
    }
}
