//! The header, which lists the elements and their properties.

use crate::table::binary::element::{Element, Kind};
use crate::table::column::MAX_COLUMNS;
use crate::table::record::lines;
use crate::table::source::{Source, quote, to_text};

pub struct Header {
    pub encoding: Encoding,
    pub sections: Vec<Section>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Encoding {
    Text,
    LittleEndian,
    BigEndian,
}

/// What PLY calls an element: so many items, such as vertices or faces, with the same properties.
pub struct Section {
    pub name: String,
    pub count: u64,
    pub properties: Vec<Property>,
}

pub struct Property {
    pub name: String,
    pub value: Element,
    /// For a list, how its length is stored before its values.
    pub length: Option<Element>,
}

/// Whether decoded text opens a PLY file. An editor may have hidden the signature behind a byte-order mark.
pub fn starts(head: &[u8]) -> bool {
    lines(head).next().is_some_and(|line| line.trim_ascii() == b"ply")
}

impl Header {
    pub fn read(source: &mut Source) -> Result<Self, String> {
        let (mut format, mut sections) = (None, Vec::<Section>::new());
        for _ in 0..MAX_COLUMNS {
            let Some(line) = source.line()? else { break };
            let line = to_text(line).into_owned();
            let damaged =
                || format!("line {} of the PLY header, {}, is damaged", source.lines, quote(line.as_bytes()));
            let property = |length: Option<&str>, value, name: &[&str]| {
                let element = |name| element(name, format? == Encoding::BigEndian);
                let length = match length {
                    Some(length) => Some(element(length).filter(|length| length.kind != Kind::Float)?),
                    None => None,
                };
                (!name.is_empty()).then_some(Property {
                    name: name.join(" "),
                    value: element(value)?,
                    length,
                })
            };
            let property = match line.split_whitespace().collect::<Vec<_>>()[..] {
                ["property", "list", length, value, ref name @ ..] => property(Some(length), value, name),
                ["property", value, ref name @ ..] => property(None, value, name),
                ["element", name, count] => {
                    let count = count.parse().map_err(|_| damaged())?;
                    sections.push(Section { name: name.to_owned(), count, properties: Vec::new() });
                    continue;
                }
                ["format", name, "1.0"] if format.is_none() => {
                    format = Some(match name {
                        "ascii" => Encoding::Text,
                        "binary_little_endian" => Encoding::LittleEndian,
                        "binary_big_endian" => Encoding::BigEndian,
                        _ => return Err(damaged()),
                    });
                    continue;
                }
                ["end_header"] => {
                    return Ok(Self { encoding: format.ok_or("the PLY header names no format")?, sections });
                }
                [] | ["ply"] | ["comment" | "obj_info", ..] => continue,
                ["property" | "element" | "format", ..] => None,
                // Some programs write a remark without the word `comment`.
                _ if sections.is_empty() => continue,
                _ => {
                    let remark = quote(line.as_bytes());
                    let doubt =
                        format!("line {} of the PLY header, {remark}, was taken for a remark", source.lines);
                    source.doubts.extend(source.doubts.is_empty().then_some(doubt));
                    continue;
                }
            };
            let (section, property) = sections.last_mut().zip(property).ok_or_else(damaged)?;
            section.properties.push(property);
        }
        Err("the PLY header is cut short, or has no line end_header. Fetch or save the file again".into())
    }
}

fn element(name: &str, big_endian: bool) -> Option<Element> {
    let (kind, size) = match name {
        "char" | "int8" => (Kind::Signed, 1),
        "short" | "int16" => (Kind::Signed, 2),
        "int" | "int32" => (Kind::Signed, 4),
        "int64" => (Kind::Signed, 8),
        "uchar" | "uint8" => (Kind::Unsigned, 1),
        "ushort" | "uint16" => (Kind::Unsigned, 2),
        "uint" | "uint32" => (Kind::Unsigned, 4),
        "uint64" => (Kind::Unsigned, 8),
        "float" | "float32" => (Kind::Float, 4),
        "double" | "float64" => (Kind::Float, 8),
        _ => return None,
    };
    Some(Element::new(kind, size, big_endian))
}
