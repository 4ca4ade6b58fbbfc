//! IPAC tables: keywords after `\`, then up to four lines of names, types, units and null values. The bars
//! in those lines mark the columns of the rows.

use std::ops::Range;

use super::column::Column;
use super::contents::{Contents, Records, Rows};
use super::fixed_width;
use super::record::{Record, lines};
use super::source::{Source, to_text};

/// The types of text columns. Any type may be shortened, but `d` means `double`.
const TEXT_TYPES: [&str; 2] = ["char", "date"];

/// Whether `head` opens an IPAC table. Other tables that have bars in the header have them in the rows too.
pub fn starts(head: &[u8]) -> bool {
    let mut lines = lines(head).filter(|line| !line.trim_ascii().is_empty()).peekable();
    let has_keywords = lines.peek().is_some_and(|line| line.starts_with(b"\\"));
    let mut lines = lines.skip_while(|line| line.starts_with(b"\\"));
    let is_header = |line: &&[u8]| line.starts_with(b"|");
    let is_closed = |line: &[u8]| line.trim_ascii_end().ends_with(b"|");
    // With no row to go by, only a header that was cut is told from that of another table.
    let has_no_bars = |row: Option<&[u8]>| row.map_or(!is_closed(head), |row| !row.contains(&b'|'));
    lines.next().is_some_and(|names| is_header(&names) && is_closed(names))
        && (has_keywords || has_no_bars(lines.find(|line| !is_header(line))))
}

pub fn open(source: &mut Source) -> Result<Contents, String> {
    let (mut header, mut spans) = (Vec::<Vec<_>>::new(), Vec::new());
    while header.len() < 4
        && let Some(line) = source.peek_line()?
    {
        let line = line.trim_ascii_end();
        if line.starts_with(b"|") {
            let own = fixed_width::runs(line, |byte| byte != b'|');
            let cell = |span: &Range<usize>| to_text(&line[span.clone()]).trim().to_owned();
            header.push(own.iter().map(cell).collect());
            if header.len() == 1 {
                spans = own;
            } else if own.len() != spans.len() || !line.ends_with(b"|") {
                let (line, named) = (source.lines + 1, spans.len());
                return Err(format!(
                    "line {line} of the IPAC header is cut short, or does not have {named} columns"
                ));
            }
        } else if !line.is_empty() && !line.starts_with(b"\\") {
            break;
        }
        source.line()?;
    }
    if spans.is_empty() {
        return Err("the IPAC table has no line of names between bars".into());
    }
    let entry = |line: usize, column: usize| header.get(line).map_or("", |cells| cells[column].as_str());
    // Dashes may stand for the spaces around a name or a type.
    let word = |line, column| entry(line, column).trim_matches(['-', ' ']);
    let column = |at| {
        let kind = word(1, at).to_lowercase();
        let is_text =
            !["", "d"].contains(&kind.as_str()) && TEXT_TYPES.iter().any(|text| text.starts_with(&kind));
        Column { unit: word(2, at).to_owned(), ..Column::new(word(0, at), !is_text) }
    };
    let columns = (0..spans.len()).map(column).collect();
    let nulls = (0..spans.len()).map(|at| if header.len() == 4 { entry(3, at) } else { "null" }.to_owned());
    let rows = Ipac { nulls: nulls.collect(), spans };
    Ok(Contents { format: "IPAC table".into(), columns, rows: Rows::Other(Box::new(rows)) })
}

struct Ipac {
    spans: Vec<Range<usize>>,
    /// What stands for a missing value in each column.
    nulls: Vec<String>,
}

impl Records for Ipac {
    fn next(&mut self, source: &mut Source, record: &mut Record) -> Result<Option<u64>, String> {
        while let Some(line) = source.line()? {
            if line.trim_ascii().is_empty() {
                continue;
            }
            fixed_width::split(line, &self.spans, record);
            let is_short = self.spans.last().is_some_and(|last| line.len() < last.end);
            if is_short && source.ends_in_mid_line() {
                return Err(format!(
                    "the file is cut short in line {}. If that line is whole, add a line end",
                    source.lines
                ));
            }
            for (column, null) in self.nulls.iter().enumerate() {
                if record.cell(column) == null.as_bytes() {
                    record.blank(column);
                }
            }
            return Ok(Some(source.lines));
        }
        Ok(None)
    }
}
