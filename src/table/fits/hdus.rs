//! Finding the table among the HDUs.

use super::fields;
use super::header::{BLOCK, Header};
use crate::table::binary::array::Array;
use crate::table::contents::{Contents, Rows};
use crate::table::settings::Settings;
use crate::table::source::{Source, quote};

/// Tables that an error lists.
const TABLES_SHOWN: usize = 24;

/// SExtractor's FITS_LDAC puts the header of the image into a table of this name, before each catalogue.
const IMAGE_HEADER: &str = "LDAC_IMHEAD";

/// The number and name of an HDU, if it is a table. A compressed image is stored as a table of its tiles, but is none.
fn title_of_table(header: &Header) -> Option<String> {
    let is_table =
        ["BINTABLE", "A3DTABLE", "TABLE"].contains(&header.text("XTENSION")) && header.text("ZIMAGE") != "T";
    is_table.then(|| match header.text("EXTNAME") {
        "" => header.number.to_string(),
        name => format!("{} {}", header.number, quote(name.as_bytes())),
    })
}

/// The title of the first table of points from the HDU with this `number` on.
fn next_table(source: &mut Source, number: usize) -> Result<Option<String>, String> {
    for number in number.. {
        let header = Header::read(source, number)?;
        if let Some(title) = title_of_table(&header).filter(|_| header.text("EXTNAME") != IMAGE_HEADER) {
            return Ok(Some(title));
        }
        let size = header.data_size()?;
        if !finish_unit(source, number, size, size)? {
            break;
        }
    }
    Ok(None)
}

pub fn open(source: &mut Source, settings: &Settings) -> Result<Contents, String> {
    let mut tables = Vec::new();
    for number in 0.. {
        let header = Header::read(source, number)?;
        if let Some(title) = title_of_table(&header) {
            let name = header.text("EXTNAME");
            let is_chosen = match &settings.hdu {
                Some(key) => key.parse() == Ok(number) || key.eq_ignore_ascii_case(name),
                None => name != IMAGE_HEADER,
            };
            if is_chosen {
                return table(&header, &title, settings);
            }
            tables.extend((tables.len() < TABLES_SHOWN).then_some(title));
        }
        let size = header.data_size()?;
        if !finish_unit(source, number, size, size)? {
            break;
        }
    }
    Err(match &settings.hdu {
        Some(key) if !tables.is_empty() => {
            format!("HDU {key:?} is not a table of this FITS file. Give --hdu one of {}", tables.join(", "))
        }
        _ => "this FITS file has no table of points, or is cut short before it. \
              From an image, extract the points first, with SExtractor or photutils"
            .to_owned(),
    })
}

/// Passes over the last `left` bytes of data that has `size` bytes in all, and over its padding. Some
/// programs do not pad the last HDU, but a file that ends within the padding has been cut. Returns whether
/// another HDU follows.
fn finish_unit(source: &mut Source, number: usize, left: u64, size: u64) -> Result<bool, String> {
    let padding = (BLOCK as u64 - size % BLOCK as u64) % BLOCK as u64;
    if source.skip(left)? < left || ![0, padding].contains(&source.skip(padding)?) {
        return Err(format!("the FITS file is cut short in HDU {number}. Fetch or save it again"));
    }
    Ok(source.has(1)? && source.bytes()[0] != 0)
}

fn table(header: &Header, title: &str, settings: &Settings) -> Result<Contents, String> {
    if header.text("ZTABLE") == "T" {
        return Err(
            "this FITS table is compressed in tiles, which is not read. Unpack it with funpack".into()
        );
    }
    let (row_size, rows): (usize, u64) = (header.required("NAXIS1")?, header.required("NAXIS2")?);
    let (columns, fields) = fields::declared(header, row_size)?.into_iter().unzip();
    // The heap after the rows holds the arrays of variable length.
    let (number, heap, size) = (header.number, header.optional("PCOUNT")?.unwrap_or(0), header.data_size()?);
    let is_chosen = settings.hdu.is_some();
    let tail = Box::new(move |source: &mut Source| {
        if finish_unit(source, number, heap, size)? && !is_chosen {
            let doubt = match next_table(source, number + 1) {
                Ok(title) => title.map(|title| {
                    format!("only the table in HDU {number} was read, and HDU {title} is another. Choose one with --hdu")
                }),
                // Damage to packed data may have spoilt the table too.
                Err(problem) if source.is_gzipped => return Err(problem),
                Err(problem) => Some(format!("only the table in HDU {number} was read. After it, {problem}")),
            };
            source.doubts.extend(doubt);
        }
        Ok(())
    });
    let array = Array::new(fields, rows, row_size, tail, settings.memory())?;
    Ok(Contents { format: format!("FITS table in HDU {title}"), columns, rows: Rows::Array(array) })
}
