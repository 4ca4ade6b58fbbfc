//! The cells of one row, in each format.

use clap::ValueEnum;

use crate::console;

/// Parts the cells of a table until they are aligned. No cell holds it, since control characters are escaped.
pub(super) const TABLE_SEPARATOR: u8 = 0x1f;

#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
pub enum Format {
    Table,
    Csv,
    Jsonl,
}

/// A row being written. Only JSON has keys and brackets; in CSV and tables, each item of a list takes a
/// column.
pub struct Fields<'a> {
    text: &'a mut Vec<u8>,
    format: Format,
    is_terminal: bool,
    is_first: bool,
}

impl<'a> Fields<'a> {
    /// Appends to `text` the line that `fill` writes.
    pub(super) fn line(
        text: &'a mut Vec<u8>,
        format: Format,
        is_terminal: bool,
        fill: impl FnOnce(&mut Self),
    ) {
        let mut fields = Self { text, format, is_terminal, is_first: true };
        fields.enclose(*b"{}", fill);
        fields.text.push(b'\n');
    }

    fn is_json(&self) -> bool {
        self.format == Format::Jsonl
    }

    fn separate(&mut self) {
        if !std::mem::take(&mut self.is_first) {
            self.text.push(if self.format == Format::Table { TABLE_SEPARATOR } else { b',' });
        }
    }

    fn enclose(&mut self, brackets: [u8; 2], fill: impl FnOnce(&mut Self)) {
        if self.is_json() {
            self.separate();
            self.text.push(brackets[0]);
            self.is_first = true;
        }
        fill(self);
        if self.is_json() {
            self.text.push(brackets[1]);
            self.is_first = false;
        }
    }

    pub fn key(&mut self, name: &str) -> &mut Self {
        if self.is_json() {
            self.word(name);
            self.text.push(b':');
            self.is_first = true;
        }
        self
    }

    /// A key that may hold text from a file.
    pub fn escaped_key(&mut self, name: &str) -> &mut Self {
        if self.is_json() {
            self.text(name);
            self.text.push(b':');
            self.is_first = true;
        }
        self
    }

    pub fn list<T>(&mut self, items: impl IntoIterator<Item = T>, mut each: impl FnMut(&mut Self, T)) {
        self.enclose(*b"[]", |fields| items.into_iter().for_each(|item| each(fields, item)));
    }

    /// A value that is already spelled out, and needs no quotes.
    pub fn literal(&mut self, text: &str) {
        self.separate();
        self.text.extend_from_slice(text.as_bytes());
    }

    pub fn null(&mut self) {
        self.literal(if self.is_json() { "null" } else { "" });
    }

    /// A string of the program's own, which needs no escapes.
    pub fn word(&mut self, word: &str) {
        let quote = if self.is_json() { "\"" } else { "" };
        self.literal(quote);
        self.text.extend(word.bytes().chain(quote.bytes()));
    }

    /// Text from a file, which neither a terminal nor a spreadsheet may take for a command.
    pub fn text(&mut self, text: &str) {
        match self.format {
            Format::Jsonl => self.literal(&json_string(text)),
            Format::Table => self.literal(&console::escaped(text)),
            Format::Csv if self.is_terminal => self.literal(&csv_cell(&console::escaped(text))),
            Format::Csv => self.literal(&csv_cell(text)),
        }
    }

    /// A cell of a file, as it is spelled there. JSON gets it as a number if it `may_be_number`, and JSON
    /// allows that spelling.
    pub fn cell(&mut self, text: &str, may_be_number: bool) {
        match text {
            "" => self.null(),
            _ if may_be_number && is_json_number(text) => self.literal(text),
            _ => self.text(text),
        }
    }

    pub fn integer<T: itoa::Integer + TryInto<i64>>(&mut self, value: T) {
        let mut buffer = itoa::Buffer::new();
        // Most values fit a word, and are then spelled without wide divisions.
        self.literal(match value.try_into() {
            Ok(short) => buffer.format(short),
            Err(_) => buffer.format(value),
        });
    }

    /// The shortest decimal that reads back as `value`.
    pub fn real(&mut self, value: f64) {
        // Adding zero drops the sign of a negative zero.
        self.literal(zmij::Buffer::new().format(value + 0.0));
    }

    /// `value` with so many decimals, or in full if there is no such limit.
    pub fn rounded(&mut self, value: f64, decimals: Option<usize>) {
        let Some(decimals) = decimals else { return self.real(value) };
        let text = format!("{value:.decimals$}");
        let is_zero = text.bytes().all(|byte| b"-0.".contains(&byte));
        self.literal(if is_zero { text.trim_start_matches('-') } else { &text });
    }
}

fn json_string(text: &str) -> String {
    let mut string = String::from('"');
    for letter in text.chars() {
        match letter {
            '"' | '\\' => string.extend(['\\', letter]),
            _ if console::is_control(letter) => string += &format!("\\u{:04x}", u32::from(letter)),
            _ => string.push(letter),
        }
    }
    string + "\""
}

fn is_json_number(text: &str) -> bool {
    let is_digits = |part: &str| !part.is_empty() && part.bytes().all(|byte| byte.is_ascii_digit());
    let unsigned = text.strip_prefix('-').unwrap_or(text);
    let (mantissa, exponent) = unsigned.split_once(['e', 'E']).unwrap_or((unsigned, "0"));
    let (whole, fraction) = mantissa.split_once('.').unwrap_or((mantissa, "0"));
    [whole, fraction, exponent.strip_prefix(['+', '-']).unwrap_or(exponent)].into_iter().all(is_digits)
        && (whole == "0" || !whole.starts_with('0'))
}

/// A cell in quotes where it needs them. If a spreadsheet would run it as a formula, an apostrophe comes
/// first. A signed number is no formula, and neither is a sign alone.
fn csv_cell(text: &str) -> String {
    let is_number = || text.replace(',', ".").parse::<f64>().is_ok_and(f64::is_finite);
    let is_formula = text.starts_with(['\t', '\r'])
        || text.trim_start().starts_with(['=', '+', '-', '@']) && text.len() > 1 && !is_number();
    let guard = if is_formula { "'" } else { "" };
    // Some spreadsheets part cells at semicolons or tabs.
    if text.contains([',', ';', '\t', '"', '\n', '\r']) || text.trim() != text {
        format!("\"{guard}{}\"", text.replace('"', "\"\""))
    } else {
        format!("{guard}{text}")
    }
}

/// The names `stem_1` to `stem_count`.
pub fn numbered(stem: &str, count: usize) -> Vec<String> {
    (1..=count).map(|number| format!("{stem}_{number}")).collect()
}
