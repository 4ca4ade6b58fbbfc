//! The rows of totals and statistics that spreadsheets and ImageJ put under a table.

use super::record::Record;

const TOTALS: [&[u8]; 7] = [b"total", b"totals", b"subtotal", b"grand total", b"sum", b"mean", b"average"];

/// Labels that could as well name a point. They count only below another row of totals.
const SEQUELS: [&[u8]; 4] = [b"sd", b"min", b"max", b"median"];

fn is_among(cell: &[u8], labels: &[&[u8]]) -> bool {
    let label = cell.strip_suffix(b":").unwrap_or(cell);
    labels.iter().any(|word| label.eq_ignore_ascii_case(word))
}

/// Whether a cell could label such a row.
#[inline]
pub fn may_label(cell: &[u8]) -> bool {
    is_among(cell, &TOTALS) || is_among(cell, &SEQUELS)
}

/// Watches the rows of one table.
pub struct Totals {
    /// Where a label may stand.
    columns: Vec<usize>,
    /// The last data row that was one of totals.
    last: Option<u64>,
}

impl Totals {
    pub fn in_columns(columns: Vec<usize>) -> Self {
        Self { columns, last: None }
    }

    /// The column that labels data row number `row` as one of totals, if any does.
    pub fn label_of(&mut self, record: &Record, row: u64) -> Option<usize> {
        let follows_totals = self.last == Some(row - 1);
        let labels = |cell| is_among(cell, &TOTALS) || follows_totals && is_among(cell, &SEQUELS);
        let column = self.columns.iter().copied().find(|column| labels(record.cell(*column)))?;
        self.last = Some(row);
        Some(column)
    }
}
