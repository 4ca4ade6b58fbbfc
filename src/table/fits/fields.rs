//! The columns that a table's header declares, with the keywords `TFORMn`, `TTYPEn` and so on.

use super::header::Header;
use crate::table::binary::array::Field;
use crate::table::binary::element::{Element, Kind, Null, Scaling};
use crate::table::column::{Column, MAX_VECTOR};
use crate::table::number::Number;

/// The standard's limit on `TFIELDS`.
const MAX_FIELDS: usize = 999;

/// The meaning of a `TFORMn`: so many values of a kind and a size in bytes.
struct Form {
    kind: Kind,
    size: usize,
    count: usize,
}

pub fn declared(header: &Header, row_size: usize) -> Result<Vec<(Column, Field)>, String> {
    let is_ascii = header.text("XTENSION") == "TABLE";
    let count @ 1..=MAX_FIELDS = header.required("TFIELDS")? else { return Err(header.invalid("TFIELDS")) };
    let (mut fields, mut end) = (Vec::new(), 0_usize);
    for number in 1..=count {
        let keyword = |stem| format!("{stem}{number}");
        let text = header.text(&keyword("TFORM"));
        let form = if is_ascii { ascii_form(text) } else { binary_form(text) };
        let Form { kind, size, count } = form.ok_or_else(|| header.invalid(&keyword("TFORM")))?;
        let start = if is_ascii { header.required::<usize>(&keyword("TBCOL"))?.wrapping_sub(1) } else { end };
        end = start.checked_add(size * count).filter(|end| *end <= row_size).ok_or_else(|| {
            header.damaged(format_args!("column {number} does not lie within a row of {row_size} bytes"))
        })?;

        let mut element = Element::new(kind, size, true);
        element.null = match (header.text(&keyword("TNULL")), kind) {
            ("", _) => None,
            (null, _) if is_ascii => Some(Null::Text(null.to_owned())),
            (_, Kind::Signed | Kind::Unsigned) => header.optional(&keyword("TNULL"))?.map(Null::Integer),
            _ => None,
        };
        element.scaling = match (header.decimal(&keyword("TZERO"))?, header.decimal(&keyword("TSCAL"))?) {
            (None, None) => None,
            (zero, scale) => Some(Scaling {
                zero: zero.unwrap_or(Number::Short(0, 1)),
                scale: scale.unwrap_or(Number::Short(1, 1)),
            }),
        };
        let column = Column {
            unit: header.text(&keyword("TUNIT")).to_owned(),
            unread: (kind == Kind::Opaque).then(|| format!("the FITS type {text:?}")),
            ..Column::new(header.text(&keyword("TTYPE")), element.is_numeric())
        };
        let field = |at| Field { element: element.clone(), offset: start + at * size };
        fields.extend(column.elements(count).zip((0..).map(field)));
    }
    if !is_ascii && end != row_size {
        return Err(header.damaged(format_args!("its columns take {end} bytes, but NAXIS1 is {row_size}")));
    }
    Ok(fields)
}

/// Reads a form such as `E`, `3D` or `20A`.
fn binary_form(text: &str) -> Option<Form> {
    let (count, code) = text.split_at(text.find(|letter: char| !letter.is_ascii_digit())?);
    let count = if count.is_empty() { 1 } else { count.parse::<u32>().ok()? as usize };
    let one = |kind, size| Some(Form { kind, size, count: 1 });
    let (kind, size) = match code.as_bytes()[0].to_ascii_uppercase() {
        b'A' => return one(Kind::Padded, count),
        b'X' => return one(Kind::Opaque, count.div_ceil(8)),
        b'L' => (Kind::Padded, 1),
        b'B' => (Kind::Unsigned, 1),
        b'I' => (Kind::Signed, 2),
        b'J' => (Kind::Signed, 4),
        b'K' => (Kind::Signed, 8),
        b'E' => (Kind::Float, 4),
        b'D' => (Kind::Float, 8),
        // Complex numbers, and pointers to arrays of variable length.
        b'C' | b'P' => (Kind::Opaque, 8),
        b'M' | b'Q' => (Kind::Opaque, 16),
        _ => return None,
    };
    if kind == Kind::Opaque || !(1..=MAX_VECTOR).contains(&count) {
        return one(Kind::Opaque, count.checked_mul(size)?);
    }
    Some(Form { kind, size, count })
}

/// Reads a form such as `A20`, `I6` or `F8.3`.
fn ascii_form(text: &str) -> Option<Form> {
    let (code, rest) = text.split_at_checked(1)?;
    let (width, decimals) = rest.split_once('.').unwrap_or((rest, "0"));
    let kind = match code {
        "A" => Kind::Padded,
        "I" => Kind::Spelled { decimals: 0 },
        "F" | "E" | "D" => Kind::Spelled { decimals: decimals.parse().ok()? },
        _ => return None,
    };
    Some(Form { kind, size: width.parse().ok()?, count: 1 })
}
