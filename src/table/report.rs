//! What the user is told about a table.

use super::opening::Table;

/// Columns that a message lists before it trails off.
const COLUMNS_SHOWN: usize = 24;

#[doc(hidden)]
impl Table {
    /// A column's name, or else its number.
    pub fn label(&self, column: usize) -> String {
        match self.columns[column].name.as_str() {
            "" => format!("column {}", column + self.first_number()),
            name => name.to_owned(),
        }
    }

    /// The numbers and names of `columns`.
    pub fn list(&self, columns: &[usize]) -> String {
        let shown: Vec<_> = columns.iter().take(COLUMNS_SHOWN).map(|column| self.describe(*column)).collect();
        shown.join(", ") + if columns.len() > COLUMNS_SHOWN { ", ..." } else { "" }
    }

    /// The data rows that were met, bad ones included.
    pub fn row_count(&self) -> u64 {
        self.seen
    }

    pub fn has_skipped(&self) -> bool {
        !self.skipped.is_empty()
    }

    /// The 1-based data rows that were read and not skipped as bad.
    pub fn data_rows(&self) -> impl Iterator<Item = u64> {
        (1..=self.seen).filter(|row| self.skipped.binary_search(row).is_err())
    }

    /// The guesses about the layout that have a plausible rival, and what the file holds that was not read.
    pub fn doubts(&self) -> impl Iterator<Item = &String> {
        self.rows.as_text().into_iter().flat_map(|text| &text.layout.doubts).chain(&self.source.doubts)
    }

    /// Whether the file has sound rows, but the filters keep none of them.
    pub fn is_all_left_out(&self) -> bool {
        self.left_out > 0 && self.left_out + self.skipped.len() as u64 == self.seen
    }

    /// What was read, for standard error. `remarks` come from the caller.
    pub fn summary(&self, used: &[usize], remarks: &[String]) -> String {
        let count = |count, thing| format!("{count} {thing}{}", if count == 1 { "" } else { "s" });
        let read = self.seen - self.skipped.len() as u64;
        let mut parts = vec![format!("{} read", count(read, "row"))];
        if !self.filters.is_empty() {
            parts.push(format!("{} kept by --where", read - self.left_out));
        }
        parts.extend_from_slice(remarks);
        let mut passed = vec![(self.skipped.len() as u64, "bad row")];
        if let Some(text) = self.rows.as_text() {
            passed
                .extend([(text.layout.passed_over as u64, "title or unit line"), (text.comments, "comment")]);
        }
        for (number, thing) in passed.into_iter().filter(|(number, _)| *number > 0) {
            parts.push(format!("{} skipped", count(number, thing)));
        }
        let columns = if used.len() == 1 { "column" } else { "columns" };
        let columns = if self.is_void() { String::new() } else { format!("; {columns} {}", self.list(used)) };
        let packed = if self.source.is_gzipped { ", gzipped" } else { "" };
        let line = format!("{}: {}{columns}; {}{packed}", self.name, parts.join(", "), self.format);
        [&self.skip_reports[..], &[line]].concat().join("\n")
    }
}
