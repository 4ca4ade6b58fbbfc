//! NumPy's `.npy` files.

use super::array::{Array, Field};
use super::element::{Element, Kind};
use super::python::Literal;
use crate::table::column::{Column, MAX_COLUMNS, MAX_VECTOR};
use crate::table::contents::{Contents, Rows};
use crate::table::settings::Settings;
use crate::table::source::{MAX_LINE, Source, to_text};

pub const SIGNATURE: &[u8] = b"\x93NUMPY";

const DAMAGED: &str = "the .npy header is damaged or cut short. Save the array again with numpy.save";

pub fn open(source: &mut Source, settings: &Settings) -> Result<Contents, String> {
    let header = read_header(source)?;
    let header = Literal::parse(&header).ok_or(DAMAGED)?;
    let shape = header.get("shape").and_then(Literal::sizes).ok_or(DAMAGED)?;
    let is_fortran = matches!(header.get("fortran_order").ok_or(DAMAGED)?, Literal::Word("True"));
    let dtype = header.get("descr").ok_or(DAMAGED)?;

    let mut row = RowType::default();
    match (&shape[..], dtype) {
        ([_], _) => row.add("", dtype)?,
        (&[_, width], Literal::Text(_)) if (1..=MAX_COLUMNS as u64).contains(&width) => {
            (0..width).try_for_each(|_| row.add("", dtype))?;
        }
        _ => {
            return Err(format!(
                "an array of shape {shape:?} is not a table of 1 to {MAX_COLUMNS} columns. \
                 Reshape or transpose it to a row per point"
            ));
        }
    }
    if let Some(kind) = row.columns.iter().map(|column| column.unread.as_ref()).reduce(Option::and).flatten()
    {
        return Err(format!("{kind} is not read. Save the array as float64 or int64"));
    }
    let surplus =
        format!("the file goes on past an array of shape {shape:?}. Save one whole array with numpy.save");
    let tail = Box::new(|source: &mut Source| if source.has(1)? { Err(surplus) } else { Ok(()) });
    let mut array = Array::new(row.fields, shape[0], row.size, tail, settings.memory())?;
    if is_fortran && shape.len() == 2 {
        array = array.by_column(source, settings.memory())?;
    }
    Ok(Contents { format: "NumPy array".into(), columns: row.columns, rows: Rows::Array(array) })
}

fn read_header(source: &mut Source) -> Result<String, String> {
    let (start, length) = match *source.bytes().get(SIGNATURE.len()..).unwrap_or_default() {
        [1, _, a, b, ..] => (10, usize::from(u16::from_le_bytes([a, b]))),
        [2 | 3, _, a, b, c, d, ..] => (12, u32::from_le_bytes([a, b, c, d]) as usize),
        _ => return Err(DAMAGED.into()),
    };
    if !source.has(start + length.min(MAX_LINE))? {
        return Err(DAMAGED.into());
    }
    if length > MAX_LINE {
        return Err(format!("the .npy header is over the limit of {MAX_LINE} bytes. Save fewer fields"));
    }
    let header = to_text(&source.bytes()[start..][..length]).into_owned();
    source.consume(start + length);
    Ok(header)
}

/// The dtype of a row, flattened.
#[derive(Default)]
struct RowType {
    columns: Vec<Column>,
    fields: Vec<Field>,
    size: usize,
}

impl RowType {
    /// Appends a dtype such as `'<f8'`, or the fields of a record such as `[('id', '<i4'), ('pos', '<f8', (3,))]`.
    fn add(&mut self, name: &str, dtype: &Literal) -> Result<(), String> {
        let fields = match dtype {
            Literal::Text(text) => {
                let element = element(text)?;
                let is_padding = name.is_empty() && text.contains('V');
                let unread =
                    (element.kind == Kind::Opaque && !is_padding).then(|| format!("the dtype {text:?}"));
                let column =
                    Column { unread, is_blank: is_padding, ..Column::new(name, element.is_numeric()) };
                return self.push(column, element);
            }
            Literal::Group(fields) => fields,
            Literal::Word(_) => return Err(DAMAGED.into()),
        };
        for field in fields {
            let Literal::Group(parts) = field else { return Err(DAMAGED.into()) };
            let (own, dtype, shape) = match &parts[..] {
                [own, dtype] => (own, dtype, Vec::new()),
                [own, dtype, shape] => (own, dtype, shape.sizes().ok_or(DAMAGED)?),
                _ => return Err(DAMAGED.into()),
            };
            // A field with a title has the pair of title and name.
            let own = if let Literal::Group(titled) = own { titled.last() } else { Some(own) };
            let Some(Literal::Text(own)) = own else { return Err(DAMAGED.into()) };
            let name = if name.is_empty() { (*own).to_owned() } else { format!("{name}.{own}") };
            let length =
                shape.into_iter().try_fold(1, u64::checked_mul).and_then(|length| length.try_into().ok());
            self.add_repeated(&name, dtype, length.ok_or(DAMAGED)?)?;
        }
        Ok(())
    }

    /// Appends a field that holds `length` values.
    fn add_repeated(&mut self, name: &str, dtype: &Literal, length: usize) -> Result<(), String> {
        match (length, dtype) {
            (1, _) => self.add(name, dtype),
            (2..=MAX_VECTOR, Literal::Text(_)) => {
                Column::new(name, true).elements(length).try_for_each(|element| {
                    self.add(&element.name, dtype)?;
                    self.columns.last_mut().into_iter().for_each(|added| added.vector = name.to_owned());
                    Ok(())
                })
            }
            _ => {
                let mut one = Self::default();
                one.add("", dtype)?;
                let column =
                    Column { unread: Some(format!("an array of {length}")), ..Column::new(name, false) };
                self.push(
                    column,
                    Element::new(Kind::Opaque, one.size.checked_mul(length).ok_or(DAMAGED)?, false),
                )
            }
        }
    }

    fn push(&mut self, column: Column, element: Element) -> Result<(), String> {
        if self.columns.len() == MAX_COLUMNS {
            return Err(format!("the dtype is over the limit of {MAX_COLUMNS} columns. Save fewer fields"));
        }
        let offset = self.size;
        self.size = offset.checked_add(element.size).ok_or(DAMAGED)?;
        self.columns.push(column);
        self.fields.push(Field { element, offset });
        Ok(())
    }
}

/// The element for a dtype such as `<f8` or `<M8[ns]`.
fn element(text: &str) -> Result<Element, String> {
    let bare = text.trim_start_matches(['<', '>', '|', '=']).split('[').next().unwrap_or_default();
    if bare.starts_with('O') {
        return Err("the array holds pickled Python objects, which are never loaded. \
                    Save it as numbers, with astype(float) or astype(int)"
            .into());
    }
    let count = bare.get(1..).and_then(|count| count.parse::<u32>().ok());
    let count =
        count.ok_or_else(|| format!("the dtype {text:?} is not read. Save the array as float64 or int64"))?;
    let (kind, unit) = match (bare.as_bytes()[0], count) {
        (b'i', 1 | 2 | 4 | 8) => (Kind::Signed, 1),
        (b'u', 1 | 2 | 4 | 8) | (b'b', 1) => (Kind::Unsigned, 1),
        (b'f', 2 | 4 | 8) => (Kind::Float, 1),
        (b'S', _) => (Kind::Bytes, 1),
        (b'U', _) => (Kind::Utf32, 4),
        _ => (Kind::Opaque, 1),
    };
    Ok(Element::new(kind, (count as usize).checked_mul(unit).ok_or(DAMAGED)?, text.starts_with('>')))
}
