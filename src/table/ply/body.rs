//! The items that follow the header.

use super::header::{Encoding, Header, Property, Section};
use crate::table::binary::array::{Array, Field};
use crate::table::column::Column;
use crate::table::contents::{Contents, Records, Rows};
use crate::table::record::{Record, words};
use crate::table::settings::Settings;
use crate::table::source::{Source, to_text};

pub fn open(source: &mut Source, settings: &Settings) -> Result<Contents, String> {
    let Header { encoding, mut sections } = Header::read(source)?;
    let is_vertices = |section: &Section| section.name == "vertex" && !section.properties.is_empty();
    let at = sections.iter().position(is_vertices).ok_or("the PLY header declares no vertices")?;
    let (later, vertices) = (sections.split_off(at + 1), sections.remove(at));
    if let Some(flaw) = pass_over(source, encoding, &sections)? {
        return Err(flaw);
    }

    let column = |property: &Property| Column {
        unread: property.length.as_ref().map(|_| "a list".to_owned()),
        ..Column::new(&property.name, property.length.is_none())
    };
    let columns = vertices.properties.iter().map(column).collect();
    let has_lists = vertices.properties.iter().any(|property| property.length.is_some());
    let rows = if encoding == Encoding::Text || has_lists {
        Rows::Other(Box::new(Vertices { encoding, vertices, later, taken: 0 }))
    } else {
        let (mut fields, mut offset) = (Vec::new(), 0);
        for property in &vertices.properties {
            fields.push(Field { element: property.value.clone(), offset });
            offset += property.value.size;
        }
        let tail = Box::new(move |source: &mut Source| finish(source, encoding, &later));
        Rows::Array(Array::new(fields, vertices.count, offset, tail, settings.memory())?)
    };
    Ok(Contents { format: "PLY".into(), columns, rows })
}

/// Vertices that do not all take the same number of bytes.
struct Vertices {
    encoding: Encoding,
    vertices: Section,
    /// The sections after them.
    later: Vec<Section>,
    taken: u64,
}

impl Records for Vertices {
    fn next(&mut self, source: &mut Source, record: &mut Record) -> Result<Option<u64>, String> {
        if self.taken == self.vertices.count {
            return finish(source, self.encoding, &self.later).map(|()| None);
        }
        self.taken += 1;
        read_item(source, self.encoding, &self.vertices, record)?;
        Ok(Some(if self.encoding == Encoding::Text { source.lines } else { self.taken }))
    }

    fn counts(&self) -> &'static str {
        if self.encoding == Encoding::Text { "line" } else { "row" }
    }
}

/// Returns the words for the first item that is not as declared.
fn pass_over(
    source: &mut Source,
    encoding: Encoding,
    sections: &[Section],
) -> Result<Option<String>, String> {
    let (mut record, mut flaw) = (Record::default(), None);
    for section in sections.iter().filter(|section| !section.properties.is_empty()) {
        for _ in 0..section.count {
            record.clear();
            read_item(source, encoding, section, &mut record)?;
            if record.flaw.is_some() && flaw.is_none() {
                flaw = Some(format!(
                    "line {} is no {:?} as the PLY header declares it",
                    source.lines, section.name
                ));
            }
        }
    }
    Ok(flaw)
}

/// Checks that the file ends with `sections`. If more follows, the header has undercounted.
fn finish(source: &mut Source, encoding: Encoding, sections: &[Section]) -> Result<(), String> {
    let flaw = pass_over(source, encoding, sections)?;
    source.doubts.extend(flaw.map(|flaw| flaw + ". Only the vertices were read"));
    while source.has(1)? {
        if !source.bytes().iter().all(|byte| byte.is_ascii_whitespace() || *byte == 0) {
            return Err("the file goes on past what its PLY header announces. Correct the counts".into());
        }
        source.consume(source.bytes().len());
    }
    Ok(())
}

/// Pushes a cell for each property of the next item. That of a list is empty.
fn read_item(
    source: &mut Source,
    encoding: Encoding,
    section: &Section,
    record: &mut Record,
) -> Result<(), String> {
    let is_whole = match encoding {
        Encoding::Text => read_line(source, &section.properties, record)?,
        _ => read_bytes(source, &section.properties, record)?,
    };
    if is_whole {
        return Ok(());
    }
    let Section { name, count, .. } = section;
    Err(format!("the PLY file is cut short of its {count} of {name:?}, or damaged. Fetch or save it again"))
}

/// Returns whether the file still held the item.
fn read_line(source: &mut Source, properties: &[Property], record: &mut Record) -> Result<bool, String> {
    while source.peek_line()?.is_some_and(|line| line.trim_ascii().is_empty()) {
        source.line()?;
    }
    let Some(line) = source.line()? else { return Ok(false) };
    let fits = {
        let mut words = words(line);
        let read = |property: &Property| {
            let word = words.next()?;
            if property.length.is_none() {
                record.push(word);
                return Some(());
            }
            record.push(&[]);
            let length = to_text(word).parse().ok()?;
            (words.by_ref().take(length).count() == length).then_some(())
        };
        properties.iter().try_for_each(read).is_some() && words.next().is_none()
    };
    record.flaw = (!fits).then_some("the vertex does not have the properties that the header declares");
    Ok(fits || !source.ends_in_mid_line())
}

/// Returns whether the file still held the item.
fn read_bytes(source: &mut Source, properties: &[Property], record: &mut Record) -> Result<bool, String> {
    for Property { value, length, .. } in properties {
        let first = length.as_ref().unwrap_or(value);
        if !source.has(first.size)? {
            return Ok(false);
        }
        let (bytes, mut size) = (&source.bytes()[..first.size], first.size as u64);
        if length.is_some() {
            record.push(&[]);
            let Some(length) = first.integer(bytes).and_then(|length| u32::try_from(length).ok()) else {
                return Ok(false);
            };
            size += u64::from(length) * value.size as u64;
        } else {
            value.spell(bytes, record);
        }
        if source.skip(size)? < size {
            return Ok(false);
        }
    }
    Ok(true)
}
